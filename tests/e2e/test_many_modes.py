"""Crowds of modes, as in a network of more communities than factors: each grouping is one."""

from itertools import combinations

import known_answers as known
import numpy as np
import pytest
from harness import run, summary

NOTHING_SET = {"tempering.temperatures": "auto", "run.warmup": "auto", "run.draws": "auto"}
STILL_FINDING = "the search was still finding modes"


def sample(folder, sizes, inside=1, between=0, settings=None):
    group = np.repeat(np.arange(len(sizes)), sizes)
    random = np.random.default_rng(1)
    edges = [
        f"n{i} n{j}\n"
        for i, j in combinations(range(len(group)), 2)
        if random.random() < (inside if group[i] == group[j] else between)
    ]
    (folder / "edges.txt").write_text("".join(edges))
    config = {"model": {"name": "eigenmodel", "network": "edges.txt"}}
    done = run(config, folder / "out.h5", NOTHING_SET | (settings or {}))
    return summary(folder / "out.h5"), done.stderr


def test_six_cliques_are_paired_in_fifteen_equal_ways(tmp_path):
    """Each of three factors sets two cliques against each other."""
    result, _ = sample(tmp_path, [10] * 6)
    assert result["converged"]
    modes = sorted(result["search"]["modes"], key=lambda mode: -mode["probability"])[:15]
    assert sum(mode["probability"] for mode in modes) > 0.99
    for mode in modes:
        assert abs(mode["probability"] - 1 / 15) < 4 * mode["probability_se"]


def test_a_crowd_of_modes_is_left_to_the_reference(tmp_path):
    result, _ = sample(tmp_path, [12] * 8, settings={"run.draws": 10})
    assert result["tempering"]["path"] == "reference"
    assert STILL_FINDING in " ".join(result["notes"])


def test_a_crowd_that_no_short_ladder_covers_ends_the_run_with_a_fault(tmp_path):
    """The reference's barrier is about 63 here, and is taken up to 50."""
    settings = {"run.warmup": 200, "run.max_draws": 400}
    result, messages = sample(tmp_path, range(24, 38), 0.95, 0.01, settings)
    assert result["tempering"]["path"] == "modes"
    assert not result["converged"]
    assert result["tempering"]["log_evidence"] is None
    assert "the run ended at 200 draws" in messages
    (warning,) = [text for text in result["warnings"] if STILL_FINDING in text]
    assert "found only once" in warning
    assert "tempering.path: reference, which would need about" in warning


@pytest.mark.parametrize(("wells", "is_listed"), [(10, True), (200, False)])
def test_the_best_of_a_crowd_is_not_trusted_though_it_outweighs_the_rest(
    wells, is_listed, tmp_path
):
    """The first well has all the mass. Among 200 it is often missed, and the next then seems to."""
    case = known.wells(wells, tilt=50)
    for seed in range(6):
        settings = NOTHING_SET | {"tempering.path": "modes", "run.seed": seed}
        run(case.config(tmp_path), tmp_path / "out.h5", settings, "--force")
        result = summary(tmp_path / "out.h5")
        assert result["converged"] == is_listed
        assert (STILL_FINDING in " ".join(result["warnings"])) != is_listed
        if is_listed:
            assert result["variables"]["well"]["mean"] == 0


def test_a_ladder_that_was_not_crossed_is_a_fault_among_a_crowd(tmp_path):
    """Only one of the listed modes matters, but the list is incomplete."""
    run(known.wells(200, tilt=50).config(tmp_path), tmp_path / "out.h5", {"run.draws": 500})
    result = summary(tmp_path / "out.h5")
    assert result["tempering"]["path"] == "reference"
    assert not result["converged"]
    assert "The draws may be from a wrong mode" in " ".join(result["warnings"])
