"""Compiled expressions against NumPy and SciPy, and their gradients against differences."""

import mmhmc
import numpy as np
import pytest
from compiled import Compiled
from mmhmc.compiler.build import Plugin
from mmhmc.modelling.operations import OPERATIONS
from scipy import special, stats

pytestmark = pytest.mark.usefixtures("python_package")
RNG = np.random.default_rng(1)


def assert_same(formulas, *shapes):
    """Each formula is a pair of functions of the parameters, ours and SciPy's, or one for both."""
    pairs = [f if isinstance(f, tuple) else (f, f) for f in formulas]
    rng, model = np.random.default_rng(2), mmhmc.Model()
    unknowns = [model.real(f"x{i}", shape) for i, shape in enumerate(shapes)]
    values = [rng.uniform(0.1, 0.9, shape) for shape in shapes]
    total = 0
    for i, (ours, theirs) in enumerate(pairs):
        result, expected = ours(*unknowns), theirs(*values)
        assert result.shape == np.shape(expected), i
        weights = rng.uniform(0.5, 1.5, result.shape)
        model.output(f"y{i}", result.ravel())
        model.log_likelihood(weights * result)
        total += np.sum(weights * expected)
    compiled, q = Compiled(model), np.concatenate([np.ravel(v, "F") for v in values])
    written = compiled.write(q)
    for i, (_, theirs) in enumerate(pairs):
        expected = np.ravel(theirs(*values))
        np.testing.assert_allclose(written[f"y{i}"], expected, 1e-11, 1e-13, err_msg=f"formula {i}")
    assert compiled.value(q) == pytest.approx(total, rel=1e-12)
    error = 1e-9 * (abs(total) + 1e3)
    np.testing.assert_allclose(compiled.gradient(q), compiled.differences(q), 1e-6, error)


def test_every_operation():
    def formula(name, operation):
        count = sum(f"{{{i}}}" in operation.code for i in range(3))
        is_fixed = [i < len(operation.slopes) and not operation.slopes[i] for i in range(count)]

        def operands(x):
            x = -x if name == "log1m_exp" else x
            return [1.5 if fixed else x[i] for i, fixed in enumerate(is_fixed)]

        apply = mmhmc.modelling.expression.apply
        return lambda x: apply(name, *operands(x)), lambda x: 1.0 * operation.fold(*operands(x))

    assert_same([formula(*item) for item in OPERATIONS.items()], 3)


@pytest.mark.filterwarnings("ignore:invalid value")  # NumPy takes both branches of `where`
@pytest.mark.parametrize("n", [3, 37])
def test_arrays_both_written_out_and_in_loops(n):
    data, group = RNG.normal(size=(50, n)), RNG.integers(n, size=50)
    assert_same(
        [
            lambda a, b, s: data @ (b @ (a[:2] * s)),
            lambda a, b, s: np.linalg.cholesky(b @ b.T + np.diag(a)),
            lambda a, b, s: np.exp(a)[group] * s + b[group, group % 2],
            lambda a, b, s: (b * s) @ b.T - np.outer(a, a) + np.diag(a),
            lambda a, b, s: np.outer(np.arange(n), a) + (a[:, None] - a) + np.ones(n) @ a[:, None],
            lambda a, b, s: np.roll(a, 1) / a[::-1] - a.mean() ** 3 + a**-2 + 2**a,
            lambda a, b, s: np.cumsum(b, 0) * np.cumsum(b, 1) + b.cumsum().reshape(-1, 2),
            lambda a, b, s: np.cross(np.column_stack([b, a]), np.stack([a, a * a, b[:, 0]], 1)),
            lambda a, b, s: np.concatenate([a, [s], np.diff(a)]) * np.linalg.norm(b),
            lambda a, b, s: b.max(0) * a.min() + b.prod(1).std(ddof=1) + np.trace(b.T @ b),
            lambda a, b, s: np.where(a > 0.5, np.sqrt(a - 0.5), np.clip(a, 0.2, 0.4)),
            lambda a, b, s: a[data[0] > 0].sum() / s - np.tril(b).sum(0, keepdims=True),
            (lambda a, b, s: mmhmc.softmax(900 * b), lambda a, b, s: special.softmax(900 * b, 1)),
            (
                lambda a, b, s: mmhmc.log_sum_exp(data * a, 1),
                lambda a, b, s: special.logsumexp(data * a, 1),
            ),
        ],
        n,
        (n, 2),
        (),
    )


def test_sums_in_a_term_are_split_without_changing_it():
    data = RNG.normal(size=40)

    def formula(x, s):
        squares = ((data - x) ** 2).sum()
        return 3 - squares / s - 0.5 * (np.sin(x).sum() * s) + -(x.sum() * x.sum()) + s / squares

    model = mmhmc.Model()
    model.log_likelihood(formula(model.real("x", 40), model.real("s")))
    compiled, q = Compiled(model), RNG.uniform(1, 2, 41)
    assert compiled.value(q) == pytest.approx(formula(q[:40], q[40]), rel=1e-13)
    np.testing.assert_allclose(compiled.gradient(q), compiled.differences(q), 1e-6)


def test_a_long_recurrence_compiles():
    def formula(x):
        level = x
        for _ in range(300):
            level = np.sin(level) + x / 100
        return level

    assert_same([formula], ())


def test_densities_are_scipys():
    m, y, p = mmhmc, np.array([0, 1, 4]), np.array([0.2, 0.3, 0.5])

    def covariance(a):
        return np.outer(a, a) + np.diag(a)

    def unit(x):
        return x / np.linalg.norm(x)

    pairs = {
        m.normal: stats.norm.logpdf,
        m.cauchy: stats.cauchy.logpdf,
        m.laplace: stats.laplace.logpdf,
        m.logistic: stats.logistic.logpdf,
        m.beta: stats.beta.logpdf,
        m.gamma: lambda x, a, b: stats.gamma.logpdf(x, a, 0, 1 / b),
        m.inverse_gamma: lambda x, a, b: stats.invgamma.logpdf(x, a, 0, b),
        m.weibull: lambda x, a, b: stats.weibull_min.logpdf(x, a, 0, b),
        m.log_normal: lambda x, a, b: stats.lognorm.logpdf(x, b, 0, np.exp(a)),
        m.von_mises: lambda x, a, b: stats.vonmises.logpdf(x, b, a),
        lambda x, a, b: m.student_t(x, a, b, 2): lambda x, a, b: stats.t.logpdf(x, a, b, 2),
        lambda x, a, b: m.half_normal(x, a): lambda x, a, b: stats.halfnorm.logpdf(x, 0, a),
        lambda x, a, b: m.half_cauchy(x, a): lambda x, a, b: stats.halfcauchy.logpdf(x, 0, a),
        lambda x, a, b: m.exponential(x, a): lambda x, a, b: stats.expon.logpdf(x, 0, 1 / a),
        lambda x, a, b: m.uniform(x, -a, 1 + b): lambda x, a, b: -np.log(1 + a + b),
        lambda x, a, b: m.poisson(y, a): lambda x, a, b: stats.poisson.logpmf(y, a),
        lambda x, a, b: m.binomial(y, 4, a): lambda x, a, b: stats.binom.logpmf(y, 4, a),
        lambda x, a, b: m.bernoulli(y > 0, m.expit(a)): lambda x, a, b: stats.bernoulli.logpmf(
            y > 0, special.expit(a)
        ),
        lambda x, a, b: m.bernoulli(y > 0, m.ndtr(a)): lambda x, a, b: stats.bernoulli.logpmf(
            y > 0, special.ndtr(a)
        ),
        lambda x, a, b: m.negative_binomial(y, a, b): lambda x, a, b: stats.nbinom.logpmf(
            y, b, b / (a + b)
        ),
        lambda x, a, b: m.categorical(y % 3, a / a.sum()): lambda x, a, b: np.log(a / a.sum())[
            y % 3
        ],
        lambda x, a, b: m.multinomial(y, a / a.sum()): lambda x, a, b: stats.multinomial.logpmf(
            y, 5, a / a.sum()
        ),
        lambda x, a, b: m.dirichlet(p, a): lambda x, a, b: stats.dirichlet.logpdf(p, a),
        lambda x, a, b: m.multivariate_normal(x, b, covariance(a)): lambda x, a, b: (
            stats.multivariate_normal.logpdf(x - b, None, covariance(a))
        ),
        lambda x, a, b: m.von_mises_fisher(unit(x), unit(a), b): lambda x, a, b: (
            stats.vonmises_fisher.logpdf(unit(x), unit(a), float(b)) + np.log(4 * np.pi)
        ),
    }
    assert_same(pairs.items(), 3, 3, ())


def test_special_functions_hold_in_the_tails():
    points = np.array([-1e4, -300, -38, -30.01, -29.99, -9, -1.5, 1e-9, 0.5, 9, 30, 41, 700, 1e6])
    model = mmhmc.Model()
    x = model.real("x", len(points))
    size = abs(points)
    expected = {
        mmhmc.log_ndtr(x): special.log_ndtr(points),
        mmhmc.log_gamma(abs(x)): special.gammaln(size),
        mmhmc.log1p_exp(x): np.logaddexp(0, points),
        np.log(special.expit(x)): special.log_expit(points),
        mmhmc.log_sum_exp(np.stack([x, x - 1]), 0): points + np.log1p(np.exp(-1)),
        mmhmc.von_mises(0, 0, abs(x)): -np.log(2 * np.pi * special.i0e(size)),
        mmhmc.negative_binomial(3, 2, 1e15 * size.max() + abs(x)): stats.poisson.logpmf(3, 2),
    }
    for i, formula in enumerate(expected):
        model.output(f"y{i}", formula)
    model.log_likelihood(mmhmc.log_ndtr(x))
    model.log_prior(mmhmc.log_gamma(abs(x)))
    compiled = Compiled(model)
    for i, values in enumerate(expected.values()):
        np.testing.assert_allclose(compiled.write(points)[f"y{i}"], values, 1e-10, err_msg=str(i))
    slopes = compiled.gradient(points, "log_prior")
    np.testing.assert_allclose(slopes, np.sign(points) * special.digamma(size), 1e-12)
    hazards = np.sqrt(2 / np.pi) / special.erfcx(-points / np.sqrt(2))
    np.testing.assert_allclose(compiled.gradient(points), hazards, 1e-11, 1e-300)


def regression(rows, name="y", labels=("a", "b")):
    model = mmhmc.Model(name)
    y = model.data(name, RNG.integers(2, size=rows))
    beta = model.real(f"{name}_beta", model.axis(f"{name}_axis", labels))
    model.log_prior(mmhmc.normal(beta, 0, RNG.uniform(1, 2)))
    model.log_likelihood(mmhmc.bernoulli(y, mmhmc.expit(RNG.normal(size=(rows, 2)) @ beta)))
    return model


def test_the_c_is_the_same_for_any_data_and_names():
    few, many = regression(100), regression(100_000, "double", ['"; abort(); /*', "*/ }"])
    assert Plugin(few.definition).source == Plugin(many.definition).source


def test_a_second_build_needs_no_compiler(tmp_path, monkeypatch):
    model = regression(100)
    model.compile(tmp_path / "first.so")
    monkeypatch.setenv("PATH", str(tmp_path))
    model.compile(tmp_path / "second.so")
    assert (tmp_path / "first.so").read_bytes() == (tmp_path / "second.so").read_bytes()
    model.output("more", 1)
    with pytest.raises(mmhmc.Error, match="needs a C compiler"):
        model.compile(tmp_path / "third.so")
