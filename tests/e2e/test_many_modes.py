"""Networks of more communities than factors, where each grouping of them is a mode."""

from itertools import combinations

import numpy as np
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
