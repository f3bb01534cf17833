"""Tempering on networks, from the config to the summary."""

import os
import subprocess
import sys

import numpy as np
import pytest
import rival_networks
from estimates import assert_mean, draws_of, read
from harness import MMHMC, ROOT, real_data, run, summary

TEN_NODES = "0-1 0-2 1-2 2-3 0-3 4-7 4-8 4-9 5-7 5-8 6-8 6-9 5-9 3-4"


def ten_nodes(folder, draws, **tempering):
    network = folder / "ten.txt"
    network.write_text(TEN_NODES.replace(" ", "\n").replace("-", " ") + "\n")
    return {
        "model": {"name": "eigenmodel", "network": str(network)},
        "tempering": tempering,
        "run": {"draws": draws},
    }


@pytest.fixture(scope="module")
def tempered(tmp_path_factory):
    """A probability's error is about 0.005 at this length."""
    output = tmp_path_factory.mktemp("ten") / "out.h5"
    run(ten_nodes(output.parent, 40_000, temperatures="auto"), output)
    return output


def test_signatures_that_share_the_mass_get_their_probabilities(tempered):
    found = {mode["positive"]: mode["probability"] for mode in summary(tempered)["modes"]}
    assert found == pytest.approx({0: 0.086, 1: 0.384, 2: 0.410, 3: 0.120}, abs=0.02)
    # The expected values have the error of 600,000 scans and of their rounding.
    assert_mean(draws_of(tempered, "eigenvalues"), [3.79, 0.16, -2.96], 0.01)
    assert_mean(draws_of(tempered, "intercept"), -0.569, 0.001)


def test_the_evidence_counts_every_signature(tempered):
    assert summary(tempered)["tempering"]["log_evidence"] == pytest.approx(-31.33, abs=0.1)


def test_the_summary_says_what_the_search_may_have_missed(tempered):
    result = summary(tempered)
    assert f"The search made {result['search']['starts']} starts" in " ".join(result["notes"])


def test_the_rungs_are_about_twice_the_barrier_and_their_fields_differ(tempered):
    betas = read(tempered, "tempering/beta")[0]
    assert (betas[0], betas[-1]) == (1, 0)
    assert abs(len(betas) - 1 - 2 * summary(tempered)["tempering"]["barrier"]) < 1
    assert np.all(read(tempered, "magnetic/strength") > 0)
    assert len({row.tobytes() for row in read(tempered, "magnetic/frequency")[0]}) == len(betas)


def test_the_power_path_gives_the_same_evidence_where_it_mixes(tmp_path):
    output = tmp_path / "out.h5"
    run(ten_nodes(tmp_path, 16_000, temperatures="auto", path="power"), output)
    tempering = summary(output)["tempering"]
    allowed = 4 * np.hypot(tempering["log_evidence_se"], 0.01)
    assert allowed < 0.2
    assert tempering["log_evidence"] == pytest.approx(-31.33, abs=allowed)


def test_a_ladder_from_random_starts_finds_the_proteins_main_mode(tmp_path):
    output = tmp_path / "out.h5"
    config = {
        "model": {
            "name": "eigenmodel",
            "network": str(real_data("hoff.dat")),
            "largest_component": True,
        },
        "tempering": {"temperatures": 24},
        "run": {"init": "random", "draws": 1000},
    }
    run(config, output, ranks=2)
    # The expected values are rounded.
    assert_mean(draws_of(output, "eigenvalues"), [124.4, 86.3, -99.0], 0.1, precision=0.1)
    assert_mean(draws_of(output, "intercept"), -2.563, 0.001, precision=0.1)
    assert_mean(-read(output, "sample_stats/lp")[0], 1904, 0.5, precision=0.1)


NOTHING_SET = {
    "tempering": {"temperatures": "auto"},
    "run": {"warmup": "auto", "draws": "auto"},
}


def test_modes_of_one_signature_are_told_apart_and_weighed(tmp_path):
    config = rival_networks.config(rival_networks.three_copies(), **NOTHING_SET)
    run(config, tmp_path / "out.h5", {"run.target_ess": 4000})
    result = summary(tmp_path / "out.h5")
    assert result["verdict"].startswith("The run looks sound")
    modes = [mode for mode in result["search"]["modes"] if mode["could_matter"]]
    assert len(modes) == 3
    for mode in modes:
        assert abs(mode["probability"] - 1 / 3) < 4 * mode["probability_se"] < 0.15


def test_rival_signatures_get_the_weights_of_the_reference_path(tmp_path):
    network = rival_networks.clique_or_two_sides()
    results = []
    for path in ["modes", "reference"]:
        settings = {"tempering.path": path, "run.target_ess": 800}
        run(rival_networks.config(network, **NOTHING_SET), tmp_path / f"{path}.h5", settings)
        result = summary(tmp_path / f"{path}.h5")
        results.append(result["modes"][0] | result["tempering"])
    for key in ["probability", "log_evidence"]:
        error = np.hypot(*(result[f"{key}_se"] for result in results))
        assert abs(results[0][key] - results[1][key]) < 4 * error
    assert 0.6 < results[0]["probability"] < 0.9


def test_a_short_calibration_on_the_path_of_modes():
    """The ranks of the true values among the draws are uniform."""
    options = ["--trials", "60", "--nodes", "14", "--rank", "2", "--warmup", "150", "--thin", "6"]
    done = subprocess.run(
        [sys.executable, ROOT / "tools/dev/calibrate", *options, "--set", "tempering.path=modes"],
        env={**os.environ, "PATH": f"{MMHMC.parent}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "consistent with uniform" in done.stdout
