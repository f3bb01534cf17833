import subprocess

import h5py
import numpy as np
from compiler import STRICT, build_program
from estimates import assert_mean, draws_of
from harness import BUILD, ROOT, summary


def test_the_example_samples_its_own_model(tmp_path):
    program = build_program(ROOT / "configs" / "library" / "sample.c", tmp_path / "sample")
    output = tmp_path / "out.h5"
    done = subprocess.run([program, output], capture_output=True, text=True, check=True)
    draws = draws_of(output, "direction")
    printed = [float(line.split()[1]) for line in done.stdout.splitlines()]
    np.testing.assert_allclose(printed, draws.mean(axis=0), atol=1e-4)

    pull = 2 * np.array([1.4, 0.6, 3.2])
    kappa = np.linalg.norm(pull)
    assert_mean(draws, (1 / np.tanh(kappa) - 1 / kappa) * pull / kappa)


def test_each_header_compiles_alone():
    for header in (ROOT / "include" / "mmhmc").iterdir():
        subprocess.run(["cc", *STRICT, "-fsyntax-only", "-xc", header], check=True)


def test_only_the_public_functions_are_exported():
    command = ["nm", "-D", "--defined-only", BUILD / "src" / "libmmhmc.so"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    public = ["check", "create", "free", "message", "read", "run", "stop", "version"]
    assert sorted(line.split()[-1] for line in lines) == [f"mmhmc_{name}" for name in public]


KEYLESS = """
#include <mmhmc/mmhmc.h>
static int create(struct mmhmc_setup *setup, void **data)
{
    (void)data;
    const struct mmhmc_block block = {.name = "x", .manifold = MMHMC_SPHERE, .rows = 3};
    return setup->add_block(setup, &block);
}
static double log_likelihood(void *data, const double *q, double *gradient)
{
    (void)data;
    if (gradient)
        gradient[2] = 2;
    return 2 * q[2];
}
int main(int argc, char **argv)
{
    const struct mmhmc_model model = {.version = MMHMC_MODEL_VERSION, .name = "pull",
                                      .create = create, .log_likelihood = log_likelihood};
    struct mmhmc *sampler = mmhmc_create(&model, NULL);
    const int status = (int)mmhmc_run(sampler, argv[argc - 1], argv[1], MMHMC_NEW);
    mmhmc_free(sampler);
    return status;
}
"""


def test_the_files_of_a_model_that_reads_no_keys_open_and_pool(tmp_path):
    (tmp_path / "keyless.c").write_text(KEYLESS)
    program = build_program(tmp_path / "keyless.c", tmp_path / "keyless")
    outputs = [tmp_path / "one.h5", tmp_path / "two.h5"]
    for output, config in zip(outputs, ["", "run: {seed: 2}"], strict=True):
        subprocess.run([program, output, config], check=True)
    with h5py.File(outputs[1], "r+") as file:  # as the first release saved it
        file.attrs["config"] = "run:\n  seed: 2\n  draws: 1000\n"
    assert summary(*outputs)["chains"] == 2


def test_a_program_can_leave_the_number_of_draws_to_the_run(tmp_path):
    (tmp_path / "keyless.c").write_text(KEYLESS)
    program, output = build_program(tmp_path / "keyless.c", tmp_path / "keyless"), tmp_path / "o.h5"
    subprocess.run([program, output, "run: {draws: auto, target_ess: 3000}"], check=True)
    assert 3000 <= summary(output)["variables"]["x[2]"]["ess_bulk"] < 15000
