"""A site unlike ours: clang, MPICH, and an OpenBLAS in the user's prefix that has no .pc file."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import slurm
from harness import MMHMC, ROOT, overrides
from job_site import Site
from runs import SPHERE, draws_in, save_config, saved_scans, wait_for

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["mpicc.mpich", "clang"])), reason="needs Debian's MPICH, and clang"
)
needs_slurm = pytest.mark.skipif(bool(slurm.obstacle()), reason=str(slurm.obstacle()))


def call(*words, env=None, cwd=None):
    done = subprocess.run(
        list(map(str, words)),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        cwd=cwd,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def about(package, variable):
    return Path(call("pkg-config", f"--variable={variable}", package).strip())


def install_openblas(prefix):
    """One library with LAPACKE in it, under a name that only a run path can find."""
    (prefix / "lib").mkdir(parents=True)
    used = re.findall(r"\b(?:cblas|openblas|LAPACKE)_\w+", call("nm", "-Du", MMHMC))
    wanted = [f"-Wl,-u,{name}" for name in [*used, "LAPACKE_dsyev", "openblas_get_corename"]]
    archives = [
        about("lapacke", "libdir") / "liblapacke.a",
        *about("openblas", "libdir").glob("*p-*.a"),
    ]
    library = ["-shared", "-Wl,-soname,libopenblas-own.so", "-o", prefix / "lib/libopenblas-own.so"]
    call("cc", *library, *wanted, *archives, "-l:libgfortran.so.5", "-lm", "-pthread")
    (prefix / "lib/libopenblas.so").symlink_to("libopenblas-own.so")
    shutil.copytree(about("openblas", "includedir"), prefix / "include/openblas")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds build/ and prefix/."""
    folder = tmp_path_factory.mktemp("site")
    install_openblas(folder / "prefix")
    (folder / "pkgconfig").mkdir()
    for name in ["hdf5", "yaml-0.1", "jansson", "expat", "zlib", "ompi-c"]:
        shutil.copy(about(name, "pcfiledir") / f"{name}.pc", folder / "pkgconfig")
    # As a module would put them first on PATH.
    (folder / "mpich").mkdir()
    for name in ["mpicc", "mpirun"]:
        (folder / "mpich" / name).symlink_to(shutil.which(f"{name}.mpich"))
    env = {
        "CC": "clang",
        "PKG_CONFIG_LIBDIR": str(folder / "pkgconfig"),
        "PATH": f"{folder / 'mpich'}:{os.environ['PATH']}",
    }
    options = ["-Dtests=disabled", "-Dwerror=true", "-Ddebug=false", "-Doptimization=0"]
    call("meson", "setup", folder / "build", ROOT, f"--prefix={folder}/prefix", *options, env=env)
    # Configured again without the module, the build must keep its MPI.
    del env["PATH"]
    call("meson", "setup", "--reconfigure", folder / "build", ROOT, env=env)
    call("meson", "install", "-C", folder / "build", env=env)
    return folder


@pytest.fixture
def program(folder):
    return folder / "prefix/bin/mmhmc"


def test_the_installed_files_find_their_libraries(folder, program):
    for path in [program, *(folder / "prefix").rglob("libmmhmc.so")]:
        libraries = call("ldd", path)
        assert f"{folder}/prefix/lib/libopenblas-own.so" in libraries
        assert "libmpich" in libraries
        assert not re.search(r"liblapacke|libmpi\.so|not found", libraries)
    assert "/mpiexec.hydra\nsrun: srun --mpi=pmi2\n" in call(program, "--build")


def test_mpicc_in_the_environment_chooses_the_mpi(tmp_path):
    log = call("meson", "setup", tmp_path, ROOT, "-Dtests=disabled", env={"MPICC": "mpicc.mpich"})
    assert re.search(r"MPI launcher *: \S+/mpirun.mpich", log)
    assert "openmpi" not in (tmp_path / "build.ninja").read_text()


def test_without_openmp_threads_are_refused_with_advice(tmp_path):
    log = call("meson", "setup", tmp_path / "build", ROOT, "-Dtests=disabled", "-Dopenmp=disabled")
    assert "OpenMP was not found" in log
    (tmp_path / "main.c").write_text(
        '#include "base/threads.h"\n#include <stdio.h>\n'
        "int main(void) { struct error error; threads_set_count(2, &error); puts(error.message); }"
    )
    sources = [tmp_path / "main.c", ROOT / "src/base/threads.c", ROOT / "src/base/error.c"]
    call("clang", "-Wall", "-Werror", "-I", ROOT / "src", *sources, "-o", tmp_path / "main")
    assert "--threads 2 needs OpenMP" in call(tmp_path / "main")


def test_a_missing_library_is_named_with_its_packages(tmp_path):
    env = {**os.environ, "PKG_CONFIG_LIBDIR": str(tmp_path), "CMAKE": "false"}
    line = ["meson", "setup", tmp_path / "build", ROOT]
    log = subprocess.run(line, env=env, capture_output=True, text=True, check=False).stdout
    assert re.search(r"ERROR: .* was not found.*\n.*apt-get install", log), log


def test_the_quick_start_takes_the_builds_launcher(folder, tmp_path):
    small = {"model.network": str(ROOT / "docs/tutorial/edges.csv"), "tempering.temperatures": 2}
    short = overrides({**small, "run.warmup": 10, "run.draws": 10})
    env = {"MMHMC_BUILD": str(folder / "build")}
    assert "eigenvalues[0]" in call(
        ROOT / "tools/quickstart", "--ranks", 2, *short, env=env, cwd=tmp_path
    )
    assert draws_in(tmp_path / "synthetic.h5") == 10


def test_a_hangup_stays_ignored_under_nohup(program, tmp_path):
    """MPICH brings UCX, which takes SIGHUP before the program begins."""
    output, endless = tmp_path / "out.h5", {"run.draws": 10**9, "run.checkpoint_every": 0.1}
    line = [program, "run", save_config(tmp_path, SPHERE), "-o", output, *overrides(endless), "-q"]
    with subprocess.Popen(["nohup", *line], stdout=subprocess.DEVNULL, cwd=tmp_path) as process:
        try:
            for _ in range(4):
                scans = saved_scans(output)
                wait_for(lambda scans=scans: saved_scans(output) > scans, "a checkpoint", 30)
                process.send_signal(signal.SIGHUP)
            assert process.poll() is None
        finally:
            process.terminate()
    assert process.returncode == 75


@pytest.fixture(scope="module")
def cluster():
    with slurm.private_cluster() as cluster:
        yield cluster


@pytest.fixture
def site(cluster, program, tmp_path):
    yield Site(cluster, tmp_path, program)
    cluster.cancel_all()


@needs_slurm
def test_the_default_launcher_fails_at_once_with_advice_for_mpich(site):
    job, _ = site.submit("protein", "--ntasks=2")
    site.assert_stopped_at_launch(job, "protein", "uses MPICH", "'srun --mpi=pmi2'")


@needs_slurm
def test_a_job_under_mpichs_mpirun_is_warned_and_requeued(cluster, site):
    env = {"MMHMC_LAUNCHER": "mpirun.mpich", "MMHMC_PARTITION": "single"}
    options = {"settings": {"tempering.temperatures": 2}, "env": env, "is_endless": True}
    job, _ = site.submit("protein", "--nodes=1", "--ntasks=2", **options)
    site.sampling(job, "protein")
    cluster.call("scancel", "--batch", "--signal=USR1", job)
    site.assert_requeued_exactly(job, "protein", rungs=2)


def test_the_package_has_no_strict_zip():
    """It would fail under Python 3.9, which RHEL 9 has, and ruff does not look for it."""
    files = (ROOT / "python").rglob("*.py")
    assert [file.name for file in files if re.search(r"\bstrict=", file.read_text())] == []
