"""Runs the built program as a user would. $MMHMC_BUILD names the build folder."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MMHMC_BUILD", ROOT / "build")).resolve()
MMHMC = BUILD / "src" / "mmhmc"


def command(*arguments, ranks=None):
    """The command line, under mpirun if `ranks` is given."""
    launcher = []
    if ranks:
        launcher = ["mpirun", "-n", str(ranks), "--bind-to", "none"]
        if os.geteuid() == 0:
            launcher.append("--allow-run-as-root")
        if ranks > 1:  # tests must pass on a machine with one core
            launcher += ["--oversubscribe", "--mca", "mpi_yield_when_idle", "1"]
    return [*launcher, str(MMHMC), *map(str, arguments)]


def mmhmc(*arguments, ranks=None, status=0, env=None, cwd=None):
    """Runs the program and asserts its exit status."""
    done = subprocess.run(
        command(*arguments, ranks=ranks),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=900,
        env={**os.environ, **(env or {})},
        cwd=cwd,
        check=False,
    )
    assert done.returncode == status, done.stderr
    return done


def overrides(settings):
    """--set flags for a dictionary of dotted keys."""
    return [word for k, v in settings.items() for word in ("--set", f"{k}={json.dumps(v)}")]


def run(config, output, settings=None, *flags, **options):
    """`mmhmc run` on a config file, or on a dictionary that is saved beside the output."""
    if isinstance(config, dict):
        path = Path(output).with_suffix(".yaml")
        path.write_text(json.dumps(config))
        config = path
    return mmhmc("run", config, "-o", output, *overrides(settings or {}), *flags, **options)


def summary(*arguments):
    return json.loads(mmhmc("summary", *arguments, "--json").stdout)


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / name).read_text())


def real_data(name):
    """A file of third-party data. Skips the test unless it is in the folder $MMHMC_DATA."""
    folder = os.environ.get("MMHMC_DATA")
    if not folder:
        pytest.skip("MMHMC_DATA is not set")
    path = Path(folder).resolve() / name
    if not path.is_file():
        pytest.skip(f"MMHMC_DATA has no {name}")
    return path
