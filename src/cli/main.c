#include "base/memory.h"
#include "cli/commands.h"
#include "cluster/launch.h"
#include "models/registry.h"

#include <cblas.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static const struct command commands[] = {
    {"run", command_run, "sample a model into an HDF5 file"},
    {"check", command_check, "validate a config, describe its run and test its derivatives"},
    {"summary", command_summary, "print a run's estimates, diagnostics and warnings"},
    {"cross-validate", command_cross_validate, "score a model's predictions of hidden data"},
    {"export", command_export, "print draws, edge probabilities or positions as CSV"},
    {"status", command_status, "say whether a run is finished"},
    {"collect", command_collect, "make a whole file from a running, stopped or killed run"},
    {"trajectory", command_trajectory, "print one trajectory as CSV"},
};

/* The models' own follow these. NULL past the last. */
static const struct command *command_at(size_t index)
{
    return index < COUNT_OF(commands) ? &commands[index]
                                      : model_command(index - COUNT_OF(commands));
}

static void print_help(void)
{
    printf("Usage: mmhmc COMMAND [ARGUMENT]...\n\n"
           "Samples distributions on manifolds by tempered magnetic Hamiltonian Monte Carlo.\n\n"
           "Commands:\n");
    for (size_t i = 0; command_at(i); i++)
        printf("  %-16s%s\n", command_at(i)->name, command_at(i)->about);
    printf("\nOptions:\n"
           "  -h, --help      print this help, or a command's own after its name\n"
           "  --version       print the version\n"
           "  --build         print the MPI and the BLAS in use, and how to start ranks\n\n"
           "Examples:\n"
           "  mmhmc check configs/synthetic.yaml\n"
           "  mpirun -n 2 mmhmc run configs/synthetic.yaml -o out.h5\n"
           "  mmhmc summary out.h5\n"
           "  mmhmc-report out.h5 -o report.html\n\n"
           "Exit status: 0 done, 1 failed, 2 bad input or usage, 75 stopped early and "
           "resumable.\n");
}

static void print_build(void)
{
    struct text mpi = {0};
    launch_name_mpi(&mpi);
    printf("mpi: %s\nmpirun: %s\nsrun: %s\nblas: %s\n", text_string(&mpi), launch_mpirun(),
           launch_srun(), openblas_get_config());
    text_free(&mpi);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static enum status dispatch(int argc, char **argv, struct error *error)
{
    if (argc < 2)
        return BAD_INPUT(error, "expected a command; see 'mmhmc --help'");
    const char *word = argv[1];
    for (size_t i = 0; command_at(i); i++)
        if (strcmp(word, command_at(i)->name) == 0)
            return command_at(i)->run(argc - 1, argv + 1, error);

    if (asks_for_help(word))
        print_help();
    else if (strcmp(word, "--version") == 0)
        printf("mmhmc %s\n", MMHMC_VERSION);
    else if (strcmp(word, "--build") == 0)
        print_build();
    else
        return BAD_INPUT(error, "unknown %s '%s'; see 'mmhmc --help'",
                         word[0] == '-' ? "option" : "command", word);
    return STATUS_OK;
}

/* Results cut short by a full disk must not pass for whole ones. */
static enum status finish_output(struct error *error)
{
    if (fflush(stdout) != 0)
        return FAILED(error, "cannot write to standard output: %s", strerror(errno));
    if (ferror(stdout))
        return FAILED(error, "cannot write to standard output");
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    struct error error = {""};
    enum status status = dispatch(argc, argv, &error);
    if (status == STATUS_OK)
        status = finish_output(&error);
    if (status != STATUS_OK && error.message[0])
        fprintf(stderr, "mmhmc: %s\n", error.message);
    return (int)status;
}
