#include "models/eigenmodel/kernels/likelihood.h"

#include "base/memory.h"

#include <stdlib.h>

/* The force's error adds to a trajectory's energy error in proportion to the number of nodes. Up to
 * this many, the cheaper fit adds a standard deviation of at most 0.25, and typically 0.07. */
#define MOST_COARSE_NODES 300

const struct kernel *kernel_for(enum simd_path path)
{
#ifdef __x86_64__
    if (path == SIMD_AVX512)
        return &kernel_avx512;
    if (path == SIMD_AVX2)
        return &kernel_avx2;
#endif
    (void)path;
    return &kernel_portable;
}

enum status likelihood_create(struct likelihood *likelihood, const struct kernel *kernel,
                              const struct design *design, struct error *error)
{
    const struct state_layout *at = &design->at;
    *likelihood = (struct likelihood){.kernel = kernel, .at = *at, .threads = threads_count()};
    likelihood->is_coarse = at->nodes <= MOST_COARSE_NODES;
    TRY(tiling_create(&likelihood->tiling, design, kernel->lanes, error));
    for (size_t p = 0; p < at->coefficient_count; p++)
        TRY(plane_create(&likelihood->planes[p], &design->covariates[p], at->nodes,
                         &likelihood->tiling, error));
    TRY(series_create(&likelihood->series, design, likelihood->threads, error));
    const size_t size = likelihood->tiling.padded_nodes * (at->factors + 1);
    likelihood->pieces = memory_allocate(PROBIT_PIECES, sizeof *likelihood->pieces);
    likelihood->u = doubles_allocate(2 * size);
    likelihood->single_u = memory_allocate((3 + likelihood->threads) * size, sizeof(float));
    likelihood->task_sums = doubles_allocate(MOST_JOB_TASKS * (at->factors + at->global_count + 1));
    if (!likelihood->pieces || !likelihood->u || !likelihood->single_u || !likelihood->task_sums)
        return OUT_OF_MEMORY(error);
    likelihood->scaled_u = likelihood->u + size;
    likelihood->single_scaled_u = likelihood->single_u + size;
    likelihood->product = likelihood->single_scaled_u + size;
    probit_tabulate(likelihood->pieces);
    return STATUS_OK;
}

void likelihood_free(struct likelihood *likelihood)
{
    tiling_free(&likelihood->tiling);
    for (size_t p = 0; p < likelihood->at.coefficient_count; p++)
        plane_free(&likelihood->planes[p]);
    series_free(likelihood->series);
    free(likelihood->task_sums);
    free(likelihood->pieces);
    free(likelihood->u);
    free(likelihood->single_u);
    *likelihood = (struct likelihood){0};
}

double likelihood_origin(const struct likelihood *likelihood, const double *parameters)
{
    const struct state_layout *at = &likelihood->at;
    double origin = parameters[at->intercept];
    for (size_t p = 0; p < at->coefficient_count; p++)
        origin += parameters[at->coefficients + p] * likelihood->planes[p].offset;
    return origin;
}
