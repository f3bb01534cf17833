"""A square Stiefel block has two components, and a chain must weigh both."""

import pytest
from estimates import assert_evidence, assert_mean, draws_of
from harness import run, summary
from known_answers import CASES, orthogonal


def test_the_quadrature_gives_the_answer_found_by_other_means():
    assert CASES["o3"].means["is_rotation"] == pytest.approx(0.8931, abs=1e-4)
    assert CASES["o3"].log_evidence == pytest.approx(2.861, abs=1e-3)


@pytest.mark.parametrize("temperatures", [1, 4])
@pytest.mark.parametrize(
    "case", [CASES["o3"], orthogonal(2, 0, 1), orthogonal(4, -0.3, 2)], ids=["o3", "o2", "o4"]
)
def test_both_components_are_weighed(case, temperatures, tmp_path):
    output = tmp_path / "out.h5"
    run(
        case.config(tmp_path),
        output,
        {"tempering": {"temperatures": temperatures, "path": "power"}},
    )
    for name, mean in case.means.items():
        assert_mean(draws_of(output, name), mean)
    if temperatures > 1:
        assert_evidence(summary(output), case.log_evidence)
