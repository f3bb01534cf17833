"""Other people's readers open the output as it is, and the examples in the docs run."""

import re
import shutil
import subprocess
import warnings

import arviz as az
import h5py
import numpy as np
import pytest
import xarray as xr
from compiler import build_plugin
from harness import ROOT, mmhmc, run, summary
from runs import Job, network_config

EXAMPLES, LARGE_EXAMPLES = (
    re.findall(r"```(python|r)\n(.*?)```", part, re.DOTALL)
    for part in (ROOT / "docs" / "python-and-r.md").read_text().split("## A large network")
)
SHORT = {"tempering.ladders": 2, "run.warmup": 40, "run.draws": 31}


def assert_opens_everywhere(path):
    """Readers pad a variable that is shorter than its scale, so every value is compared."""
    stored = {}
    with h5py.File(path) as file:
        for group in file:
            for name, dataset in file[group].items():
                if not dataset.is_scale:
                    stored[group, name] = dataset[()]
    inference = az.from_netcdf(path)
    trees = [xr.open_datatree(path, engine=engine) for engine in ("h5netcdf", "netcdf4")]
    for reader in [inference, *trees]:
        for (group, name), values in stored.items():
            np.testing.assert_array_equal(reader[group][name].values, values, err_msg=name)
            assert not any(axis.startswith("phony") for axis in reader[group][name].dims)
        assert reader["sample_stats"]["diverging"].dtype == bool
    for tree in trees:
        tree.close()

    with warnings.catch_warnings():
        # ArviZ passes keywords that pandas deprecates, whatever the file.
        warnings.filterwarnings("ignore", "The (inplace|copy) keyword")
        table = inference.to_dataframe(groups=["posterior", "sample_stats"])
    np.testing.assert_array_equal(table["sample_stats", "lp"], stored["sample_stats", "lp"].ravel())
    assert any(column[0] == "posterior" for column in table.columns)

    ours = summary(path)["variables"]
    names = list({name.partition("[")[0] for name in ours})
    means = az.summary(inference, var_names=names, kind="stats", round_to="none")["mean"]
    assert {name: of["mean"] for name, of in ours.items()} == pytest.approx(dict(means))


@pytest.fixture(scope="module")
def network_output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network")
    run(network_config(folder), folder / "out.h5", {"run.draws": 10})
    run(network_config(folder), folder / "out.h5", None, "--resume")
    return folder / "out.h5"


@pytest.mark.filterwarnings("error")
class TestOutputOpensWithoutWarning:
    @pytest.mark.parametrize(
        ("name", "settings"),
        [
            ("linear_gaussian", {}),
            ("bingham_vmf", {"tempering.temperatures": 3, "sampler.magnetic.structure": "dense"}),
            ("team_skill", {"tempering.temperatures": 2}),
            ("matrix_bingham_vmf", {"sampler.method": "canonical"}),
            ("torus", {"sampler.method": "metropolis", "tempering.ladders": 1}),
        ],
    )
    def test_of_each_model(self, tmp_path, name, settings):
        run(ROOT / "configs" / f"{name}.yaml", tmp_path / "out.h5", SHORT | settings)
        assert_opens_everywhere(tmp_path / "out.h5")

    def test_of_a_plugin(self, tmp_path):
        build_plugin(ROOT / "configs/plugin/ring.c", tmp_path / "ring.so", "-O0")
        config = shutil.copy(ROOT / "configs" / "ring.yaml", tmp_path)
        run(config, tmp_path / "out.h5", SHORT | {"tempering.temperatures": 2, "sampler.steps": 2})
        assert_opens_everywhere(tmp_path / "out.h5")

    def test_when_thinned_and_resumed(self, network_output):
        assert_opens_everywhere(network_output)
        with h5py.File(network_output) as file:
            assert file["tempered/U"].shape[1] < file["posterior/U"].shape[1]

    def test_when_killed_and_collected(self, tmp_path):
        output = tmp_path / "out.h5"
        endless = {"run.draws": 10**6, "run.checkpoint_every": "0.05s"}
        with Job(network_config(tmp_path), output, endless) as job:
            job.wait_until_saved(80)
        uncollected = summary(output)
        assert "The run is unfinished" in " ".join(uncollected["warnings"])
        mmhmc("collect", output)
        assert summary(output) == uncollected
        assert_opens_everywhere(output)


def test_exported_draws_of_a_hot_rung_follow_its_thinning(network_output):
    flags = ["--rung", 2, "--var", "intercept", "--var", "U"]
    lines = mmhmc("export", "draws", network_output, *flags).stdout.splitlines()
    table = np.loadtxt(lines[1:], delimiter=",")
    with h5py.File(network_output) as file:
        kept = file["tempered/thinned_draw"][()]
        assert np.array_equal(table[:, 1], np.tile(kept, 2))
        assert np.array_equal(table[:, 2], file["tempered/intercept"][:, kept, 2].ravel())
        assert np.array_equal(table[:, 3:].ravel(), file["tempered/U"][:, :, 2].ravel())


@pytest.mark.parametrize(("language", "code"), EXAMPLES, ids=["arviz", "xarray", "h5py", "r"])
def test_the_examples_in_the_docs(network_output, monkeypatch, language, code):
    monkeypatch.chdir(network_output.parent)
    if language == "python":
        names = {}
        exec(code, names)
        intercept = names["intercept"]
    else:
        if not shutil.which("Rscript"):
            pytest.skip("R is not installed")
        script = f"{code}\ncat(format(intercept, digits = 15))"
        printed = subprocess.check_output(["Rscript", "-"], input=script, text=True)
        assert "eigenmodel on 16 nodes" in printed
        intercept = float(printed.split()[-1])
    assert intercept == pytest.approx(summary(network_output)["variables"]["intercept"]["mean"])
