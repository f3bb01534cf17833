import shutil

import numpy as np
import pytest
from compiler import build_plugin
from estimates import assert_evidence, assert_mean, draws_of, read
from harness import ROOT, mmhmc, overrides, run, summary
from scipy.stats import truncnorm

SOURCE = ROOT / "tests" / "e2e" / "plugins" / "ellipse.c"


@pytest.fixture(scope="module")
def ellipse(tmp_path_factory):
    """Its three data make `mu` normal, with mean 0.75 and sd 0.5."""
    folder = tmp_path_factory.mktemp("ellipse")
    build_plugin(SOURCE, folder / "ellipse.so")
    (folder / "y.csv").write_text("0.5\n1\n1.5\n")
    (folder / "ellipse.yaml").write_text("model: {name: plugin, library: ellipse.so, y: y.csv}\n")
    return folder / "ellipse.yaml"


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ring")
    build_plugin(ROOT / "configs/plugin/ring.c", folder / "ring.so")
    return shutil.copy(ROOT / "configs" / "ring.yaml", folder)


@pytest.mark.parametrize("ambient", [False, True])
def test_a_density_is_by_area_or_ambient(ambient, ellipse, tmp_path):
    """Conditioning a constant makes the angle uniform; by area it is weighted by the speed."""
    output = tmp_path / "out.h5"
    run(ellipse, output, {"model.ambient": ambient, "run.draws": 10000})
    angle = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    weights = None if ambient else np.hypot(3 * np.sin(angle), np.cos(angle))
    assert_mean(draws_of(output, "point")[:, 1] ** 2, np.average(np.sin(angle) ** 2, 0, weights))
    assert_mean(draws_of(output, "mu"), 0.75)
    assert list(read(output, "observed_data/y")) == [0.5, 1, 1.5]


def test_it_is_tempered_spread_over_ranks_and_resumed(ellipse, tmp_path):
    whole, parts = tmp_path / "whole.h5", tmp_path / "parts.h5"
    settings = {"model.ambient": True, "tempering.temperatures": 3, "run.draws": 2000}
    run(ellipse, whole, settings)
    run(ellipse, parts, {**settings, "run.draws": 100}, ranks=2)
    run(ellipse, parts, settings, "--resume")
    np.testing.assert_array_equal(read(whole, "tempered/point"), read(parts, "tempered/point"))
    assert_evidence(summary(whole), -np.log(2) - (3.5 - 9 / 4) / 2)


def test_a_resume_on_other_data_is_refused(ellipse, tmp_path):
    output = tmp_path / "out.h5"
    run(ellipse, output, {"run": {"warmup": 10, "draws": 10}})
    changed = {"run": {"warmup": 10, "draws": 20}, "model.y": [1, 2, 3]}
    assert "model.y" in run(ellipse, output, changed, "--resume", status=2).stderr


def test_a_prior_that_may_be_improper_is_tempered_without_an_evidence(ellipse, tmp_path):
    output = tmp_path / "out.h5"
    run(ellipse, output, {"model.proper": False, "tempering.temperatures": 3, "run.draws": 2000})
    assert_mean(draws_of(output, "mu"), 0.75)
    assert summary(output)["tempering"]["log_evidence"] is None


@pytest.mark.parametrize("steps", ["auto", "nuts"])
@pytest.mark.parametrize("fault", ["nan_density", "nan_gradient"])
def test_a_nan_is_a_counted_rejection(fault, steps, ellipse, tmp_path):
    output = tmp_path / "out.h5"
    done = run(ellipse, output, {"model.fault": fault, "sampler.steps": steps, "run.draws": 5000})
    mu = draws_of(output, "mu")
    assert mu.max() <= 1
    assert_mean(mu, truncnorm.mean(-np.inf, 0.5, loc=0.75, scale=0.5))
    count = read(output, "sample_stats/non_finite").sum()
    assert count > 0
    assert "not finite" in done.stderr
    assert any("not finite" in warning for warning in summary(output)["warnings"])


def test_a_nan_in_a_constraint_is_a_failed_projection(ellipse, tmp_path):
    output = tmp_path / "out.h5"
    run(ellipse, output, {"model.fault": "nan_constraint"})
    assert draws_of(output, "point")[:, 0].max() <= 2
    assert read(output, "sample_stats/projection_failed").sum() > 0


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"model.fault": "jacobian"}, "Jacobian is wrong for constraint 0 at point[1]"),
        ({"model.fault": "inconsistent"}, "constraints"),
        ({"model.fault": "no_support"}, "no finite density"),
        ({"model.fault": "nan_density", "run.init": [3, 0, 2]}, "no finite density"),
        ({"model.fault": "other"}, "there is no fault 'other'"),
        ({"model.ambeint": True}, "model.ambient"),
        ({"model.library": "y.csv"}, "cannot load the plug-in"),
    ],
)
def test_a_bad_model_is_refused_by_check_and_by_run(settings, cause, ellipse, tmp_path):
    assert cause in mmhmc("check", ellipse, *overrides(settings), status=2).stderr
    assert cause in run(ellipse, tmp_path / "out.h5", settings, status=2).stderr
    assert not (tmp_path / "out.h5").exists()


def test_check_names_the_coordinate_of_a_wrong_gradient(ellipse):
    done = mmhmc("check", ellipse, "--set", "model.fault=gradient", status=2)
    assert "log likelihood is wrong at mu[0] (coordinate 2 of the state)" in done.stderr


def test_check_says_how_much_data_was_read(ellipse):
    assert "y: 3 numbers" in mmhmc("check", ellipse).stdout


def test_a_library_beside_the_config_is_found_from_its_own_folder(ellipse):
    assert "ellipse" in mmhmc("check", ellipse.name, cwd=ellipse.parent).stdout


@pytest.mark.parametrize(
    ("flag", "cause"),
    [("-DVERSION=7", "interface version 7"), ("-Dmmhmc_plugin=other", "is not a plug-in")],
)
def test_a_foreign_library_is_refused(flag, cause, ellipse, tmp_path):
    library = build_plugin(SOURCE, tmp_path / "foreign.so", flag)
    assert cause in mmhmc("check", ellipse, "--set", f"model.library={library}", status=2).stderr


def test_the_ring_has_sound_derivatives(ring):
    report = mmhmc("check", ring, "--set", "model.atoms=9").stdout
    assert "Jacobian of positions agrees" in report
    assert "all 27 coordinates" in report


def test_a_ring_without_energy_is_a_random_polygon(ring, tmp_path):
    """A closed walk of n unit steps has a mean squared radius of gyration of (n + 1) / 12."""
    output = tmp_path / "out.h5"
    free = {"model.atoms": 5, "model.bond_length": 1, "model.bend_stiffness": 0}
    run(ring, output, {**free, "model.torsion": [0], "tempering": {}, "run.draws": 5000})
    assert_mean(draws_of(output, "gyration_radius") ** 2, 6 / 12)


def test_tempering_finds_both_chairs_of_cyclohexane(ring, tmp_path):
    output = tmp_path / "out.h5"
    run(ring, output, {"sampler.steps": 6, "run": {"warmup": 300, "draws": 1000}})
    atoms = read(output, "posterior/positions")[0]
    bonds = np.linalg.norm(atoms - np.roll(atoms, 1, axis=1), axis=2)
    np.testing.assert_allclose(bonds, 0.153, rtol=1e-8)
    pucker = draws_of(output, "pucker")
    assert min(np.mean(pucker > 0.04), np.mean(pucker < -0.04)) > 0.1


def test_the_manuals_first_model_runs(tmp_path):
    manual = (ROOT / "docs" / "plugins.md").read_text()
    for language in ["c", "yaml"]:
        (tmp_path / f"pull.{language}").write_text(
            manual.split(f"```{language}\n")[1].split("```")[0]
        )
    build_plugin(tmp_path / "pull.c", tmp_path / "pull.so")
    output = tmp_path / "out.h5"
    run(tmp_path / "pull.yaml", output, {"tempering.temperatures": 3, "run.draws": 2000})
    assert_mean(draws_of(output, "x"), [0, 0, 1 / np.tanh(5) - 1 / 5])
    assert_evidence(summary(output), np.log(np.sinh(5) / 5))


def test_a_model_that_says_it_is_multimodal_must_be_tempered(ellipse, tmp_path):
    library = build_plugin(SOURCE, tmp_path / "modes.so", "-DMULTIMODAL")
    run(ellipse, tmp_path / "plain.h5", {"run.draws": 4000})
    run(ellipse, tmp_path / "modes.h5", {"run.draws": 4000, "model.library": str(library)})
    assert summary(tmp_path / "plain.h5")["converged"]
    assert not summary(tmp_path / "modes.h5")["converged"]
