"""run.thin_unidentified: which draws of U a file keeps, and that everything else is unchanged."""

import h5py
import numpy as np
import pytest
from harness import mmhmc, overrides, run, summary
from runs import SPHERE, Job, assert_resumes_exactly, assert_same_draws, network_config, save_config

COMMON = {"model.node_effects": True, "run.thin_tempered": 6, "run.draws": 50, "sampler.steps": 3}
THINNED = {**COMMON, "run.thin_unidentified": 3}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Its node effects are a large variable too, and an identified one."""
    folder = tmp_path_factory.mktemp("thinning")
    config = network_config(folder, nodes=34)
    assert "one draw in" not in run(config, folder / "whole.h5", COMMON).stderr
    assert "keeps U at one draw in 3" in run(config, folder / "thin.h5", THINNED).stderr
    return folder


def test_only_u_loses_draws(folder):
    with h5py.File(folder / "whole.h5") as whole, h5py.File(folder / "thin.h5") as thin:
        assert "posterior_thinned" not in whole
        assert set(whole["posterior"]) - set(thin["posterior"]) == {"U"}
        assert thin["posterior_thinned/draw"][:].tolist() == list(range(0, 50, 3))
        np.testing.assert_array_equal(thin["posterior_thinned/U"], whole["posterior/U"][:, ::3])
        for group in ("posterior", "tempered", "tempering", "sample_stats"):
            for name in thin[group]:
                np.testing.assert_array_equal(thin[group][name], whole[group][name])


def test_the_summary_says_so_and_keeps_its_verdict(folder):
    whole, thin = summary(folder / "whole.h5"), summary(folder / "thin.h5")
    assert any("one draw in 3 of: U" in note for note in thin["notes"])
    assert thin["warnings"] == whole["warnings"]
    assert len(summary(folder / "thin.h5", "--var", "U")["variables"]) == 34 * 3


@pytest.mark.parametrize("table", ["pairs", "positions", "fit"])
def test_tables_pair_each_u_with_its_own_draw(folder, table):
    for asked, used in [(1, 3), (4, 6)]:
        ours = mmhmc("export", table, folder / "thin.h5", "--thin", asked)
        assert ours.stdout == mmhmc("export", table, folder / "whole.h5", "--thin", used).stdout


def test_exported_draws_keep_their_numbers(folder):
    flags = ["--var", "U", "--var", "intercept"]
    ours = mmhmc("export", "draws", folder / "thin.h5", *flags)
    assert ours.stdout == mmhmc("export", "draws", folder / "whole.h5", *flags, "--thin", 3).stdout


def test_an_extension_on_other_ranks_is_the_same_run(folder, tmp_path):
    config, output = folder / "config.yaml", tmp_path / "out.h5"
    run(config, output, {**THINNED, "run.draws": 20})
    run(config, output, THINNED, "--resume", ranks=3)
    assert_same_draws(output, folder / "thin.h5")


def test_a_killed_run_resumes(folder, tmp_path):
    config, output = folder / "config.yaml", tmp_path / "out.h5"
    with Job(
        config, output, {**THINNED, "run.draws": 10**8, "run.checkpoint_every": "0.05s"}
    ) as job:
        job.wait_until_saved(80)
    assert_resumes_exactly(config, output, THINNED)


def test_automatic_draws_are_reviewed_and_extended(folder, tmp_path):
    config, settings = folder / "config.yaml", {**THINNED, "tempering.temperatures": 1}
    run(config, tmp_path / "auto.h5", {**settings, "run.draws": "auto", "run.max_draws": 290})
    run(config, tmp_path / "fixed.h5", {**settings, "run.draws": 290})
    assert_same_draws(tmp_path / "auto.h5", tmp_path / "fixed.h5")


@pytest.fixture
def wide(tmp_path):
    """A ring whose U takes 202 kB."""
    (tmp_path / "ring.txt").write_text("".join(f"a{i} a{(i + 1) % 2100}\n" for i in range(2100)))
    config = {
        "model": {"name": "eigenmodel", "network": "ring.txt", "rank": 12},
        "sampler": {"steps": 1, "step_size": 1e-3},
        "run": {"warmup": 0, "draws": 7},
    }
    return save_config(tmp_path, config)


@pytest.mark.parametrize(
    ("given", "strides"),
    [
        ({}, (5, 500)),
        ({"run.thin_tempered": 8}, (4, 8)),
        ({"run.thin_unidentified": 1}, (1, 20)),
    ],
)
def test_the_default_follows_the_size_of_u(wide, given, strides):
    run(wide, wide.with_suffix(".h5"), given)
    with h5py.File(wide.with_suffix(".h5")) as file:
        for key, stride in zip(("unidentified", "tempered"), strides, strict=True):
            assert f"thin_{key}: {stride}\n" in file.attrs["config"]
        group = "posterior" if strides[0] == 1 else "posterior_thinned"
        assert file[group]["U"].shape[1] == len(range(0, 7, strides[0]))


def test_a_run_that_began_unthinned_stays_so(wide):
    """As one that an earlier release began."""
    run(wide, wide.with_suffix(".h5"), {"run.thin_unidentified": 1})
    run(wide, wide.with_suffix(".h5"), {"run.draws": 9}, "--resume")
    with h5py.File(wide.with_suffix(".h5")) as file:
        assert file["posterior/U"].shape[1] == 9


def test_strides_that_do_not_fit_are_explained(folder, tmp_path):
    flags = overrides({**THINNED, "run.thin_tempered": 7})
    assert (
        "multiple of run.thin_u" in mmhmc("check", folder / "config.yaml", *flags, status=2).stderr
    )
    done = run(SPHERE, tmp_path / "out.h5", {"run.thin_unidentified": 3})
    assert "has no effect" in done.stderr
