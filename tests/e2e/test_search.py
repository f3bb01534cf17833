"""The search for modes and the verdicts that rest on it, on models whose answers are known."""

import shutil
from dataclasses import replace

import h5py
import known_answers as known
import numpy as np
import pytest
from estimates import assert_evidence, read
from harness import ROOT, mmhmc, real_data, run, summary
from known_answers import CASES

NOTHING_SET = {"tempering.temperatures": "auto", "run.warmup": "auto", "run.draws": "auto"}
UNTEMPERED = {"tempering.temperatures": 1, "run.draws": 1000}
SOUND = "The run looks sound: replicas crossed"
MIXTURES = {
    "wide": CASES["mix_wide"],
    "far": CASES["mix_far"],
    "opposite a needle": CASES["vmf"],
    "narrow, at the prior's centre": known.mixture(
        n=12, weight=0.7, c1=12, c2=0, sd1=5, sd2=1, prior_sd=15
    ),
    "two poles": known.vmf(n=7, weight=0.54, kappa1=420, kappa2=55),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("search")


def sample(case, folder, settings=None, name="out.h5", **options):
    run(case.config(folder), folder / name, settings, "--force", **options)
    return summary(folder / name)


def warnings_of(result):
    return " ".join(result["warnings"])


def assert_first(result, case):
    first = result["variables"]["first"]
    assert first["mcse_mean"] < 0.02
    assert abs(first["mean"] - case.means["first"]) < 4 * first["mcse_mean"]


@pytest.mark.parametrize("name", MIXTURES)
def test_two_modes_get_their_weights_and_the_evidence(name, folder):
    case = MIXTURES[name]
    result = sample(case, folder)
    assert result["verdict"].startswith(SOUND) or result["transitions"]["diverging"]
    assert result["tempering"]["path"] == "modes"
    assert_first(result, case)
    assert_evidence(result, 0)
    heavy, light = result["search"]["modes"]
    weight = max(case.means["first"], 1 - case.means["first"])
    assert abs(heavy["probability"] - weight) < 4 * heavy["probability_se"] < 0.08
    assert heavy["found"] + light["found"] <= result["search"]["starts"]
    assert len(light["structures"]) == light["found"] > 1


@pytest.mark.parametrize("path", ["reference", "power"])
def test_the_other_paths_agree(path, folder):
    result = sample(CASES["mix_far"], folder, {"tempering.path": path, "run.draws": 20_000})
    assert result["tempering"]["path"] == path
    assert_first(result, CASES["mix_far"])
    assert_evidence(result, 0)


def test_a_given_state_leads_the_search_to_a_mode_that_it_would_miss(folder):
    """What the note on the search's reach advises."""
    case = known.mixture(n=10, weight=0.5, c1=0, c2=300, sd1=1, sd2=1, prior_sd=10)
    missed = sample(case, folder, {"run.draws": 500})
    assert len(missed["search"]["modes"]) == 1
    assert "give a state in it as run.init" in " ".join(missed["notes"])
    result = sample(case, folder, {"run.init": [300] * 10})
    assert_first(result, case)
    assert_evidence(result, 0)


def test_a_mode_without_round_trips_of_its_own_is_named(folder):
    assert sample(CASES["mix_far"], folder)["converged"]
    shutil.copy(folder / "out.h5", folder / "spoilt.h5")
    with h5py.File(folder / "spoilt.h5", "r+") as file:
        file["tempering/mode"][...] = 0
    result = summary(folder / "spoilt.h5")
    assert not result["converged"]
    assert "round trips of its own, but mode 1, at potential" in warnings_of(result)
    assert result["tempering"]["log_evidence"] is None
    assert [mode["probability"] for mode in result["search"]["modes"]] == [None, None]


def test_a_heavy_mode_needs_round_trips_even_if_the_search_is_not_saturated(folder):
    """The search is told of the narrow pole, to which the broad reference never leads."""
    case = known.vmf(n=20, weight=0.6, kappa1=43, kappa2=444)
    sample(case, folder, {"tempering.path": "reference", "run.init": [-1] + [0] * 19})
    with h5py.File(folder / "out.h5", "r+") as file:
        file["search"].attrs.modify("saturated", 0)
    result = summary(folder / "out.h5")
    assert "round trips of its own" in warnings_of(result)
    assert result["tempering"]["log_evidence"] is None


def test_a_mode_that_warm_up_finds_light_is_planted_again(folder):
    """About one search in twenty overrates the tutorial's weak mode, and warm-up then lowers its
    mass to 2% of the other's. Only replicas planted in it can show that it needs no round trips."""
    config, output = ROOT / "docs" / "tutorial" / "run.yaml", folder / "light.h5"
    for seed in range(1, 300):
        run(config, output, {"run.seed": seed, "run.draws": 1}, "--force")
        shares = read(output, "search/share")
        if len(shares) > 1 and shares[1] / shares[0] == pytest.approx(0.02):
            break
    else:
        pytest.fail("no search overrated a mode")
    assert np.isfinite(read(output, "search/held")[:2]).all()
    run(config, output, {"run.seed": seed}, "--resume")
    assert summary(output)["converged"]


def test_a_slow_ladder_is_waited_for_while_a_mode_lacks_round_trips(folder):
    """The ESS is had long before a replica has crossed so many rungs."""
    settings = {"tempering.temperatures": 600, "tempering.path": "reference", "run.draws": "auto"}
    result = sample(CASES["mix_far"], folder, settings | {"run.target_ess": 10})
    assert result["tempering"]["round_trips"] >= 10
    assert result["converged"]


def test_pieces_of_an_implicit_manifold_are_not_weighed(folder):
    result = sample(CASES["circles"], folder)
    assert not result["converged"]
    assert "in 2 pieces of the manifold" in warnings_of(result)
    assert result["tempering"]["log_evidence"] is None


@pytest.mark.parametrize("seed", range(8))
def test_rare_hops_between_pieces_are_waited_for(seed, folder):
    """Rung 0 changes circle at nearly every swap, but the replicas seldom do."""
    case = known.circles(pull=5, tilt=-1.2, centre=1.3)
    result = sample(case, folder, {"run.seed": seed, "run.draws": "auto", "run.target_ess": 100})
    right = result["variables"]["right"]
    if result["converged"]:
        assert abs(right["mean"] - case.means["right"]) < 4 * right["mcse_mean"]
        assert right["mcse_mean"] > 0
    else:
        assert "pieces of the manifold" in warnings_of(result)


def test_a_ladder_that_keeps_its_states_is_named(folder):
    sample(known.circles(pull=5, tilt=0, centre=1.05), folder, {"run.draws": 20_000})
    assert summary(folder / "out.h5")["converged"]
    with h5py.File(folder / "out.h5", "r+") as file:
        right = file["tempered/right"]
        right[0, :, 1:] = (np.arange(right.shape[1]) > 10_000)[:, None]
    result = summary(folder / "out.h5")
    assert not result["converged"]
    assert "For right, the ladder as a whole changes too slowly" in warnings_of(result)


@pytest.mark.parametrize("name", ["bingham", "bingham_wrong_pole"])
def test_binghams_poles_are_a_fault_until_they_are_tempered(name, folder):
    case = CASES[name]
    assert not sample(case, folder)["converged"]
    result = sample(
        case, folder, NOTHING_SET | {"run.target_evidence_error": 0.05, "run.target_ess": 1000}
    )
    x = result["variables"]["x[0]"]
    assert result["verdict"].startswith(SOUND)
    assert abs(x["mean"] - case.means["x"][0]) < 4 * x["mcse_mean"] < 0.2
    assert_evidence(result, case.log_evidence)


def test_an_untempered_run_warns_if_its_starts_end_apart(folder):
    case = known.mixture(n=2, weight=0.9, c1=10, c2=-10, sd1=1, sd2=1, prior_sd=20)
    result = sample(case, folder, UNTEMPERED)
    assert not result["converged"]
    assert "ended apart, in 2 modes" in warnings_of(result)


def test_slow_chains_on_one_slope_are_one_mode(folder):
    case = known.gaussian(np.diag(np.geomspace(1, 1e6, 10)))
    result = sample(case, folder, {"sampler.metric": "identity", "run.draws": 10})
    assert [mode["found"] for mode in result["search"]["modes"]] == [result["search"]["starts"]]


@pytest.mark.parametrize("settings", [{}, {"tempering.temperatures": "auto", "run.draws": 10_000}])
def test_a_funnel_gets_no_evidence_and_is_named(settings, folder):
    result = sample(CASES["funnel"], folder, settings)
    assert not result["converged"]
    assert "funnel" in warnings_of(result)
    assert result["tempering"]["log_evidence"] is None


def test_the_search_and_an_automatic_warm_up_are_the_same_on_any_number_of_ranks(folder):
    case = replace(CASES["mix_far"], sections={})
    settings = NOTHING_SET | {"tempering.ladders": 2}
    sample(case, folder, settings, "one.h5")
    sample(case, folder, settings, "three.h5", ranks=3)
    for name in ["search/start_potential", "search/share", "posterior/x", "tempering/mode"]:
        assert np.array_equal(read(folder / "one.h5", name), read(folder / "three.h5", name), True)


def test_the_summary_shows_each_mode_with_its_starts(folder):
    modes = sample(CASES["mix_far"], folder)["search"]["modes"]
    lines = mmhmc("summary", folder / "out.h5").stdout.split("\nSearch: ")[1].splitlines()
    assert lines[0].endswith("starts found 2 modes")
    for mode, line in zip(modes, lines[2:4], strict=True):
        _, _, found, by_field, _, probability, *_ = line.split()
        assert int(found) == mode["found"] == sum(map(int, by_field.split("/")))
        assert probability == f"{mode['probability']:.3f}"


def test_the_protein_network_with_nothing_set(folder):
    network = {"network": str(real_data("hoff.dat")), "largest_component": True}
    run({"model": {"name": "eigenmodel", **network}}, folder / "protein.h5", NOTHING_SET)
    result = summary(folder / "protein.h5")
    tempering, (main, second, *_) = result["tempering"], result["search"]["modes"]
    assert result["verdict"].startswith(SOUND)
    assert tempering["log_evidence_se"] <= 0.15
    assert abs(tempering["log_evidence"] + 2477.1) < 4 * np.hypot(
        tempering["log_evidence_se"], 0.05
    )
    # A mode's potential is the mean of 256 draws whose sd is 19.
    assert [main["potential"], second["potential"]] == pytest.approx([1904, 1931], abs=8)
    assert (main["probability"], second["probability"]) == (1, 0)
    for k, expected in enumerate([124.4, 86.3, -99.0]):
        of = result["variables"][f"eigenvalues[{k}]"]
        assert abs(of["mean"] - expected) < 4 * np.hypot(of["mcse_mean"], 0.1)


def test_the_error_of_the_evidence_allows_for_the_trips_of_each_mode(folder):
    """Where replicas are seldom exchanged, the series look steadier than they are."""
    sample(CASES["mix_far"], folder, {"tempering.path": "reference", "run.draws": 20_000})
    with h5py.File(folder / "out.h5", "r+") as file:
        terms = file["tempering/tempered_term"]
        terms[...] = np.broadcast_to(np.median(terms, axis=1, keepdims=True), terms.shape)
    result = summary(folder / "out.h5")
    assert result["tempering"]["barrier"] > 1
    modes = result["search"]["modes"]
    of_trips = np.sqrt(sum(mode["probability"] ** 2 / mode["round_trips"] for mode in modes))
    assert result["tempering"]["log_evidence_se"] == pytest.approx(of_trips, rel=0.01)
