"""pip builds and installs the committed tree, and the package works with nothing else of ours."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest
from harness import ROOT
from test_install import call, clone

SCRIPT = """
import mmhmc
model = mmhmc.Model()
model.log_likelihood(model.sphere("x", 3)[2])
short = {"run": {"warmup": 30, "draws": 20}, "tempering": {"temperatures": 2}}
print(mmhmc.__file__, mmhmc.summary(mmhmc.sample(model, "out.h5", ranks=2, config=short))["draws"])
"""
# With the depth and the flags of the build in tools/check, ccache has the objects already.
CACHED = [
    f"--config-settings={x}" for x in ("build-dir=build-check/release", "setup-args=-Dwerror=true")
]


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """A new environment with the tools that build, which borrows NumPy and the like from this."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    folder = tmp_path_factory.mktemp("environment")
    call(sys.executable, "-m", "venv", "--without-pip", folder)
    (site,) = folder.glob("lib/python*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(folder / "bin/python", "-m", "pip", "install", "--no-compile", "build", "meson-python")
    return folder / "bin/python"


def users(python, **more):
    """The meson is the system's, since another version may choose other flags."""
    kept = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    folders = [f for f in kept["PATH"].split(os.pathsep) if not shutil.which("mmhmc", path=f)]
    return {**kept, "PATH": os.pathsep.join(folders), "MESON": shutil.which("meson"), **more}


def install(python, source):
    flags = ["--no-build-isolation", "--no-cache-dir", "--no-compile", "--force-reinstall"]
    return [python, "-m", "pip", "install", "--no-deps", *flags, *CACHED, source]


def archive(python, work):
    command = [python, "-m", "build", "--sdist", "--no-isolation", "-x", "-o", work / "dist"]
    call(*command, clone(work), env=users(python))
    (made,) = (work / "dist").iterdir()
    return made


def git_url(_, work):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [archive, git_url])
def test_the_package_carries_the_program(python, source, tmp_path):
    (work := tmp_path / "work").mkdir()
    call(*install(python, source(python, work)), env=users(python))
    shutil.rmtree(work)
    options = {"cwd": tmp_path, "env": users(python, MMHMC_CACHE=str(tmp_path / "cache"))}
    file, draws = call(python, "-c", SCRIPT, **options).split()
    prefix = python.parents[1]
    assert (file.startswith(str(prefix)), draws) == (True, "20")
    assert list(prefix.glob("lib/*/site-packages/mmhmc/py.typed"))
    assert "Usage" in call(prefix / "share/mmhmc/jobs/submit", "--help")
    if source is archive:
        call(prefix / "bin/mmhmc-report", "out.h5", "-o", "out.html", **options)
        assert "x[2]" in (tmp_path / "out.html").read_text()


def test_a_missing_library_is_named_with_its_packages(python, tmp_path):
    hidden = users(python, PKG_CONFIG_LIBDIR=str(tmp_path), PKG_CONFIG_PATH="")
    command = install(python, clone(tmp_path))
    done = subprocess.run(command, env=hidden, capture_output=True, text=True, check=False)
    assert done.returncode != 0
    assert "apt" in done.stderr
    assert "-dev" in done.stderr
