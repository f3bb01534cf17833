"""A mistake in a Python model is refused in the user's terms, and at their line."""

import math
import re

import mmhmc as m
import numpy as np
import pandas as pd
import pytest
from scipy import stats

pytestmark = pytest.mark.usefixtures("python_package")


@pytest.mark.parametrize(
    ("words", "mistake"),
    [
        ("np.where", lambda k, x, s: 1 if s > 2 else 0),
        ("depends on 's'", lambda k, x, s: max(s, 2)),
        ("in place of math's", lambda k, x, s: math.exp(s)),
        ("np.stack", lambda k, x, s: np.array([s, s])),
        ("mmhmc's densities", lambda k, x, s: stats.norm.logpdf(x)),
        ("cannot be an index", lambda k, x, s: x[s]),
        ("changed in place", lambda k, x, s: x.__setitem__(0, 1)),
        ("a = a + b", lambda k, x, s: np.zeros(3).__iadd__(x)),
        ("(3,) and (4,) do not match", lambda k, x, s: x + np.ones(4)),
        ("(4,) and (3,) do not match", lambda k, x, s: pd.Series([1, 2, 3, 4]) * x),
        ("(5, 2) and (3,)", lambda k, x, s: np.ones((5, 2)) @ x),
        ("index 3 is out of bounds", lambda k, x, s: x[[0, 3]]),
        ("no axis 1", lambda k, x, s: x.sum(1)),
        ("median cannot be used", lambda k, x, s: np.median(x)),
        ("pair every row", lambda k, x, s: m.normal(np.ones((3, 1)), x)),
        ("pair every row", lambda k, x, s: np.ones((3, 1)) - x),
        ("pair every row", lambda k, x, s: pd.Series([0, 1, 1]) * x[:, None]),
        ("count many times", lambda k, x, s: k.log_prior(m.normal(x) + m.gamma(s, 2))),
        ("count many times", lambda k, x, s: k.log_likelihood(m.poisson(2, s) + m.normal(x))),
        ("missing value (NaN) at [1]", lambda k, x, s: m.normal([1, np.nan, 2], x)),
        ("missing value (NaN) at [1]", lambda k, x, s: x * np.ma.array([1, 2, 3], mask=[0, 1, 0])),
        ("array of numbers", lambda k, x, s: k.data("y", ["1", "2"])),
        (
            "whole number, 0 or more, but is not so at [2]",
            lambda k, x, s: m.poisson([1, 2, 2.5], s),
        ),
        ("cannot be discrete", lambda k, x, s: m.poisson(s, 2)),
        ("`sd` must be positive", lambda k, x, s: m.normal(x, 0, -1)),
        ("must be a letter", lambda k, x, s: k.real('a"); abort(); //')),
        ("must be a letter", lambda k, x, s: k.real("σ")),
        ("output file's own use", lambda k, x, s: k.output("draw", s)),
        ("'x' was taken at", lambda k, x, s: k.data("x", 1)),
        ("label 'a' is empty, repeated", lambda k, x, s: k.axis("group", ["a", "a"])),
        ("cannot be 'pair', of length 2", lambda k, x, s: k.output("y", x, k.axis("pair", 2))),
        ("scalar, vector or matrix", lambda k, x, s: k.real("cube", (2, 2, 2))),
        ("below its upper bound", lambda k, x, s: k.real("y", lower=1, upper=1)),
        ("cannot be orthonormal", lambda k, x, s: k.stiefel("U", 2, 3)),
        ("must be independent", lambda k, x, s: k.affine("y", [[1, 1, 1], [2, 2, 2]], [0, 1])),
        ("of another model", lambda k, x, s: k.log_prior(m.Model().real("y"))),
        ("is an inequality", lambda k, x, s: k.constrain(x.sum() < 1, density="area")),
        ("3 equations on 3 numbers", lambda k, x, s: k.constrain(x**2 == 1, density="area")),
        ("reals with no bounds", lambda k, x, s: k.constrain(x @ x == s, density="area")),
        ("manifold of its own", lambda k, x, s: k.constrain(k.sphere("y", 3) @ x, density="area")),
        ("not strictly within", lambda k, x, s: k.start(s, 0)),
        ("declare 'x' with lower=0", lambda k, x, s: [k.log_prior(m.gamma(x, 2)), m.check(k)]),
    ],
)
def test_a_mistake_is_named_where_it_is_made(words, mistake):
    model = m.Model()
    with pytest.raises(m.ModelError, match=re.escape(words)) as caught:
        mistake(model, model.real("x", 3), model.positive("s"))
    lines = {line for _, _, line in mistake.__code__.co_lines()}
    file, line, _ = str(caught.value).split(":", 2)
    assert (file, int(line) in lines) == (__file__, True)
