import subprocess

import numpy as np
from compiler import STRICT, build_program
from estimates import assert_mean, draws_of
from harness import BUILD, ROOT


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
