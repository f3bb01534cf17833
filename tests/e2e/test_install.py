"""Installs the committed tree, deletes the checkout, and uses what is left from elsewhere."""

import os
import re
import shlex
import shutil
import subprocess

import pytest
from harness import ROOT, command, overrides, summary

MANUAL = "share/man/man1/mmhmc.1"
SHORT = overrides({"run.warmup": 30, "run.draws": 20, "tempering.temperatures": 2})


def call(*words, **options):
    done = subprocess.run(
        words, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def clone(work):
    call("git", "clone", "--quiet", ROOT.as_uri(), work / "clone")
    return work / "clone"


def tarball(work):
    call("meson", "setup", work / "dist", clone(work), "-Dtests=disabled")
    call("meson", "dist", "-C", work / "dist", "--no-tests", "--formats", "gztar")
    (archive,) = (work / "dist" / "meson-dist").glob("*.tar.gz")
    call("tar", "-xf", archive, "-C", work)
    return work / archive.name.removesuffix(".tar.gz")


@pytest.fixture(scope="module", params=[clone, tarball])
def prefix(request, tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    work, prefix = tmp_path_factory.mktemp("work"), tmp_path_factory.mktemp("prefix")
    source = request.param(work)
    # With the depth and the flags of the build in tools/check, ccache has the objects already.
    build = source / "build-check" / "release"
    options = ["--libdir=lib", "-Dtests=disabled", "-Dwerror=true", "-Ddebug=false"]
    call("meson", "setup", build, source, f"--prefix={prefix}", *options)
    call("meson", "install", "-C", build)
    shutil.rmtree(work)
    return prefix


@pytest.fixture
def user(prefix):
    return {**os.environ, "PATH": f"{prefix / 'bin'}:{os.environ['PATH']}"}


def test_runs_the_main_job(prefix, user, tmp_path):
    launcher = command(ranks=2)[:-1]
    config = prefix / "share/mmhmc/configs/synthetic.yaml"
    call(*launcher, "mmhmc", "run", config, "-o", "out.h5", *SHORT, cwd=tmp_path, env=user)
    assert "eigenvalues[0]" in call("mmhmc", "summary", "out.h5", cwd=tmp_path, env=user)


def test_reports(prefix, user, tmp_path):
    config = prefix / "share/mmhmc/configs/torus.yaml"
    call("mmhmc", "run", config, "-o", "out.h5", "--set=run.draws=20", cwd=tmp_path, env=user)
    call("mmhmc-report", "out.h5", "-o", "out.html", cwd=tmp_path, env=user)
    assert "x[0]" in (tmp_path / "out.html").read_text()


def test_has_the_configs_jobs_manual_and_completion(prefix):
    for folder in ["configs", "jobs"]:
        for name in call("git", "ls-tree", "-r", "--name-only", "HEAD", folder, cwd=ROOT).split():
            installed = prefix / "share/mmhmc" / name
            assert installed.is_file()
            assert os.access(installed, os.X_OK) == os.access(ROOT / name, os.X_OK)
    assert "--from" in call(prefix / "share/mmhmc/tools/get-data", "--help")
    assert "--resume" in call("groff", "-man", "-Tascii", "-P-cbou", prefix / MANUAL)
    assert "_mmhmc" in (prefix / "share/bash-completion/completions/mmhmc").read_text()


def test_library_exports_its_headers_and_nothing_else(prefix):
    headers = "".join(path.read_text() for path in (prefix / "include/mmhmc").iterdir())
    symbols = call("nm", "--dynamic", "--defined-only", "-j", prefix / "lib/libmmhmc.so").split()
    assert symbols
    assert set(symbols) <= set(re.findall(r"\b(mmhmc_\w+)\(", headers))


def test_a_program_builds_with_pkg_config(prefix, tmp_path):
    paths = {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}
    user = {**os.environ, **paths}
    flags = shlex.split(call("pkg-config", "--cflags", "--libs", "mmhmc", env=user))
    source = prefix / "share/mmhmc/configs/library/sample.c"
    call("cc", "-std=c11", source, "-o", tmp_path / "sample", *flags, "-lm")
    call(tmp_path / "sample", "out.h5", cwd=tmp_path, env=user)
    assert summary(tmp_path / "out.h5")["variables"]
