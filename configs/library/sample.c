/* A program that samples its own model through libmmhmc: the mean direction of some unit vectors,
 * under a von Mises-Fisher likelihood and a uniform prior.
 *
 *     cc sample.c $(pkg-config --cflags --libs mmhmc) -o sample
 *     ./sample direction.h5
 */
#include <mmhmc/mmhmc.h>

#include <stdio.h>

struct readings {
    size_t count;
    const double (*directions)[3];
    double concentration;
};

static int create(struct mmhmc_setup *setup, void **data)
{
    struct readings *readings = *data;
    const struct mmhmc_block block = {.name = "direction", .manifold = MMHMC_SPHERE, .rows = 3};
    return setup->read_real(setup, "concentration", &readings->concentration) ||
           setup->add_block(setup, &block);
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    const struct readings *readings = data;
    double sum = 0;
    for (size_t i = 0; i < readings->count; i++)
        for (int axis = 0; axis < 3; axis++) {
            const double pull = readings->concentration * readings->directions[i][axis];
            sum += pull * q[axis];
            if (gradient)
                gradient[axis] += pull;
        }
    return sum;
}

static const struct mmhmc_model model = {
    .version = MMHMC_MODEL_VERSION,
    .name = "mean direction",
    .create = create,
    .log_likelihood = log_likelihood,
};

static void print_means(const struct mmhmc_matrix *draws)
{
    for (size_t column = 0; column < draws->columns; column++) {
        double sum = 0;
        for (size_t row = 0; row < draws->rows; row++)
            sum += draws->values[row * draws->columns + column];
        printf("direction[%zu] %.4f\n", column, sum / draws->rows);
    }
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s OUT.h5\n", argv[0]);
        return MMHMC_BAD_INPUT;
    }
    static const double directions[][3] = {{0.6, 0, 0.8}, {0, 0.6, 0.8}, {0, 0, 1}, {0.8, 0, 0.6}};
    struct readings readings = {4, directions, 1};
    struct mmhmc *sampler = mmhmc_create(&model, &readings);
    if (!sampler)
        return MMHMC_FAILED;

    const char *config = "model: {concentration: 2}\n"
                         "run: {seed: 1, draws: 4000}\n";
    struct mmhmc_matrix draws;
    enum mmhmc_status status = mmhmc_check(sampler, config);
    if (status == MMHMC_OK)
        status = mmhmc_run(sampler, config, argv[1], MMHMC_RESUME);
    fprintf(stderr, "%s\n", mmhmc_message(sampler));
    if (status == MMHMC_OK) {
        status = mmhmc_read(sampler, argv[1], "direction", &draws);
        if (status == MMHMC_OK)
            print_means(&draws);
        else
            fprintf(stderr, "%s\n", mmhmc_message(sampler));
    }
    mmhmc_free(sampler);
    return (int)status;
}
