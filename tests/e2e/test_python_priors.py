"""What the package concludes of a prior: its kind, its constant and its exact draws."""

import mmhmc as m
import numpy as np
import pytest
from compiled import Compiled
from mmhmc.compiler.build import Plugin
from mmhmc.modelling.priors import Kind
from scipy import stats

pytestmark = pytest.mark.usefixtures("python_package")
COUNT = 4000


def scalar_laws(model):
    for i, (law, arguments) in enumerate(
        [(m.normal, (1, 2)), (m.student_t, (3, 1, 2)), (m.laplace, (1, 2)), (m.logistic, (1, 2))]
    ):
        model.log_prior(law(model.real(f"real{i}"), *arguments))


def positive_laws(model):
    for i, law in enumerate([m.gamma, m.inverse_gamma, m.weibull, m.log_normal, m.half_student_t]):
        model.log_prior(law(model.positive(f"positive{i}"), 3, 0.7))


def tiny_shapes(model):
    """Their draws are often below the least double, or within rounding of 1."""
    model.log_prior(m.gamma(model.positive("x"), 0.002, 2))
    model.log_prior(m.beta(model.real("p", lower=0, upper=1), 0.02, 0.01))


def truncations(model):
    model.log_prior(m.cauchy(model.real("x", lower=0), 1, 2) + np.log(2))
    model.log_prior(m.gamma(model.real("y", 2, lower=[1, 0.5], upper=4), 2, 1))
    model.log_prior(m.normal(model.real("z", upper=-1)))
    model.real("flat", lower=-1, upper=4)


def hierarchy(model):
    x, mean, sd = model.real("x", 3), model.real("mean"), model.positive("sd")
    model.log_prior(m.normal(x[[2, 0]], mean, sd).sum() + m.normal(x[1], 3, 1))
    model.log_prior(m.normal(mean) + m.gamma(sd, 9, 9))
    model.log_prior(
        m.uniform(model.real("between", lower=mean, upper=(top := mean + sd)), mean, top)
    )


def vectors(model):
    model.log_prior(m.dirichlet(model.simplex("shares", 3), [0.5, 2, 4]))
    model.log_prior(m.multivariate_normal(model.real("pair", 2), [1, 2], [[2, 1], [1, 3]]))
    model.simplex("rows", (2, 2))


def orders(model):
    model.log_prior(m.normal(model.ordered("cuts", 3), 1, 2))
    model.log_prior(m.half_normal(model.ordered("sizes", 2, lower=0), 2))


@pytest.mark.parametrize(
    "build", [scalar_laws, positive_laws, tiny_shapes, truncations, hierarchy, vectors, orders]
)
def test_draws_follow_the_density_which_integrates_to_one(build):
    model = m.Model()
    build(model)
    compiled = Compiled(model)
    assert compiled.prior.kind == Kind.NORMALISED
    q = compiled.draws(COUNT, np.random.default_rng(1))

    def assert_mean(terms, expected):
        assert np.all(abs(terms.mean(0) - expected) < 4.5 * terms.std(0) / np.sqrt(COUNT))

    # Stein's identity, for the functions 1 and tanh.
    scores = np.array([compiled.gradient(state, "log_prior") for state in q])
    centred = (q - np.median(q, 0)) / stats.iqr(q, 0)
    assert_mean(scores, 0)
    assert_mean(scores * np.tanh(centred) + (1 - np.tanh(centred) ** 2) / stats.iqr(q, 0), 0)
    # The mean of r / p is 1 for any density r, here one that is narrower than p.
    narrow = stats.norm.logpdf(q, np.median(q, 0), stats.iqr(q, 0) / 2.5).sum(1)
    ratios = np.exp(narrow - [compiled.value(state, "log_prior") for state in q])
    assert ratios.std() / np.sqrt(COUNT) < 0.08
    assert_mean(ratios, 1)


def test_a_direction_is_drawn_about_its_mean():
    model, mean = m.Model(), np.array([0.6, 0, 0.8])
    model.log_prior(m.von_mises_fisher(model.sphere("x", 3), mean, 4))
    x = Compiled(model).draws(COUNT, np.random.default_rng(1))
    np.testing.assert_allclose(np.linalg.norm(x, axis=1), 1)
    assert stats.kstest(4 * (1 - x @ mean), stats.truncexpon(8).cdf).pvalue > 1e-3
    assert np.all(abs(x.mean(0) - (1 / np.tanh(4) - 1 / 4) * mean) < 4 * x.std(0) / COUNT**0.5)


def constrained(model, x, y, s):
    model.log_prior(m.normal(x) + m.normal(y) + m.exponential(s))
    model.constrain(x * s == y, density="ambient")


@pytest.mark.parametrize(
    ("kind", "build"),
    [
        (Kind.IMPROPER, lambda k, x, y, s: k.log_prior(m.normal(x) + m.exponential(s))),
        (Kind.IMPROPER, lambda k, x, y, s: k.log_prior(-x * x - y * y - s)),
        (Kind.IMPROPER, lambda k, x, y, s: k.log_prior(-x * x - s, normalised=True)),
        (
            Kind.IMPROPER,
            lambda k, x, y, s: k.log_prior(m.normal(x, y) + m.normal(y, x) + m.gamma(s, 1)),
        ),
        (
            Kind.IMPROPER,
            lambda k, x, y, s: k.log_prior(m.normal(x) + m.normal(y) + m.normal(np.log(s))),
        ),
        (Kind.PROPER, lambda k, x, y, s: k.log_prior(-x * x - y * y - s, proper=True)),
        (Kind.PROPER, lambda k, x, y, s: k.log_prior(m.normal(x) + m.normal(y) + m.normal(s, x))),
        (
            Kind.PROPER,
            lambda k, x, y, s: k.log_prior(
                m.normal(x, [1, 2]), m.normal(y), m.gamma(s, 2), proper=True
            ),
        ),
        (
            Kind.PROPER,
            lambda k, x, y, s: k.log_prior(m.normal(x) + m.normal(y) + m.gamma(s, 2) + m.normal(x)),
        ),
        (Kind.PROPER, constrained),
        (
            Kind.NORMALISED,
            lambda k, x, y, s: k.log_prior(m.normal(x) + m.normal(y) - s, normalised=True),
        ),
    ],
)
def test_no_more_is_claimed_than_is_known(kind, build):
    model = m.Model()
    build(model, model.real("x"), model.real("y"), model.positive("s"))
    prior = Plugin(model.definition).prior
    assert (prior.kind, prior.draws) == (kind, None)
