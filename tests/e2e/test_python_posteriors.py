"""Python models with known answers, sampled as a user would."""

import re
import runpy

import mmhmc as m
import numpy as np
import pytest
from compiled import Compiled
from compiler import build_plugin
from estimates import assert_evidence, assert_mean, draws_of, read
from harness import ROOT, run, summary
from scipy import integrate, special, stats

pytestmark = pytest.mark.usefixtures("python_package")


def example(name):
    return runpy.run_path(ROOT / "configs" / "python" / f"{name}.py")


def sample(model, folder, draws=4000, **tempering):
    config = {"run": {"draws": draws}, "tempering": tempering}
    return m.sample(model, folder / "out.h5", ranks=1, config=config)


def test_the_eight_schools(tmp_path):
    """The means are posteriordb's. Given tau, the data are normal, which gives the evidence."""
    output = sample(example("eight_schools")["eight_schools"](lifted=False), tmp_path, 10_000)
    assert_mean(draws_of(output, "mu"), 4.41, 0.03)
    assert_mean(draws_of(output, "tau"), 3.60, 0.03)
    y, sigma = read(output, "observed_data/y"), read(output, "observed_data/sigma")

    def joint(tau):
        covariance = 25 + np.diag(sigma**2 + tau**2)
        return stats.multivariate_normal.pdf(y, None, covariance) * stats.halfcauchy.pdf(tau, 0, 5)

    assert_evidence(m.summary(output), np.log(integrate.quad(joint, 0, 300, epsabs=0)[0]))
    assert "theta[H]" in m.summary(output)["variables"]


def test_the_eight_schools_lifted(tmp_path):
    with pytest.warns(UserWarning, match="conditional on these equations"):
        model = example("eight_schools")["eight_schools"](lifted=True)
    output = sample(model, tmp_path, 15_000, temperatures=1)
    assert_mean(draws_of(output, "mu"), 4.41, 0.03)
    assert_mean(draws_of(output, "tau"), 3.60, 0.03)


def test_an_unidentified_binomial_needs_nothing_set(tmp_path):
    model = m.Model()
    p = model.real("p", 2, lower=0, upper=1)
    model.log_likelihood(m.binomial(50_000, 100_000, p[0] * p[1]))
    result = m.summary(m.sample(model, tmp_path / "out.h5", ranks=1))
    assert result["converged"]
    evidence = result["tempering"]
    assert abs(evidence["log_evidence"] + 11.879) < 4 * evidence["log_evidence_se"] < 0.6
    for estimate in result["variables"].values():  # on p0 p1 = 1/2, p0 has the density 1 / p0
        assert abs(estimate["mean"] - 0.5 / np.log(2)) < 4 * estimate["mcse_mean"]


def test_both_poles_of_a_bingham_are_found(tmp_path):
    model = m.Model(multimodal=True)
    x = model.sphere("x", 5)
    model.log_likelihood(x @ np.diag([-20, -10, 0, 10, 20]) @ x)
    output = sample(model, tmp_path, 10_000)
    assert_mean(1.0 * (draws_of(output, "x")[:, 4] > 0), 0.5)
    assert m.summary(output)["converged"]


def test_a_prior_of_the_users_own_on_a_bounded_value(tmp_path):
    model = m.Model()
    x, kappa = model.sphere("x", 3), model.real("kappa", lower=0)
    model.log_prior(-kappa, normalised=True)
    model.log_likelihood(kappa * x[2] - kappa**2)
    output = sample(model, tmp_path)

    def moment(n):
        return integrate.quad(lambda k: k ** (n - 1) * np.sinh(k) * np.exp(-k - k * k), 0, 9)[0]

    assert_mean(draws_of(output, "kappa"), moment(1) / moment(0))
    assert_evidence(m.summary(output), np.log(moment(0)))


@pytest.mark.parametrize("path", ["power", "auto"])
def test_blocks_side_by_side_have_their_posteriors_and_evidences(tmp_path, path):
    model, counts = m.Model(), np.array([3, 0, 6])
    shares, turn = model.simplex("shares", 3), model.rotation("turn", 2)
    frame, rate = model.stiefel("frame", 3, 2), model.positive("rate")
    model.log_prior(m.dirichlet(shares, 0.5), m.gamma(rate, 2, 1))
    model.log_likelihood(m.multinomial(counts, shares), m.poisson(3, rate))
    model.log_likelihood(turn[1, 0], 2 * frame[0, 1])
    output = sample(model, tmp_path, path=path)
    assert_mean(draws_of(output, "shares"), (counts + 0.5) / 10.5)
    assert_mean(draws_of(output, "rate"), 5 / 2)
    sine = special.i1(1) / special.i0(1)
    assert_mean(draws_of(output, "turn"), [0, -sine, sine, 0])
    assert_mean(draws_of(output, "frame"), [0, 1 / np.tanh(2) - 1 / 2, 0, 0, 0, 0])
    evidence = stats.dirichlet_multinomial.pmf(counts, [0.5] * 3, 9) * stats.nbinom.pmf(3, 2, 0.5)
    assert_evidence(m.summary(output), np.log(evidence * special.i0(1) * np.sinh(2) / 2))


def test_a_plane_and_two_curves(tmp_path):
    model = m.Model()
    plane = model.affine("plane", [1, 1, 1], 3)
    model.log_prior(m.normal(plane, [3, 0, 3]))
    for density in ("area", "ambient"):
        point = model.real(density, 2)
        model.constrain(point**2 @ [1 / 9, 1] == 1, density=density, compact=True)
        model.start(point, [3, 0], spread=0.1)
    output = sample(model, tmp_path, 10_000, temperatures=1)
    assert_mean(draws_of(output, "plane"), [2, -1, 2])
    angle = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    speed = np.hypot(3 * np.sin(angle), np.cos(angle))
    assert_mean(draws_of(output, "area")[:, 1] ** 2, np.average(np.sin(angle) ** 2, 0, speed))
    assert_mean(draws_of(output, "ambient")[:, 1] ** 2, 0.5)


def test_many_equations_have_the_right_jacobian():
    """The program compares it with differences. This many are a loop, with a stored array."""
    model = m.Model()
    x, y = model.real("x", 40), model.real("y", 40)
    model.log_prior(m.normal(x), m.normal(y))
    model.constrain(y == np.sin(np.cumsum(x) / 9) * np.roll(x, 1), density="ambient")
    assert "Jacobian of x_and_y agrees" in m.check(model)


def test_the_ring_is_that_of_the_c_plug_in(tmp_path):
    """At the C model's draws the densities agree, with the constraints' factor in them."""
    assert len((ROOT / "configs/python/ring.py").read_text().splitlines()) < 30
    library = build_plugin(ROOT / "configs/plugin/ring.c", tmp_path / "ring.so")
    short = {"tempering.temperatures": 1, "sampler.steps": 10, "run.warmup": 200, "run.draws": 200}
    theirs, model = tmp_path / "c.h5", example("ring")["model"]
    run(ROOT / "configs/ring.yaml", theirs, short | {"model.library": str(library)})
    compiled = Compiled(model)
    ours = [compiled.write(x.ravel("F")) for x in read(theirs, "posterior/positions")[0]]
    for name in ("energy", "pucker", "gyration_radius"):
        np.testing.assert_allclose([x[name] for x in ours], draws_of(theirs, name)[:, 0], 1e-9)

    def stretch(x):
        """Half the log determinant of G G', up to a constant."""
        bonds, rows = np.roll(x, -1, 0) - x, np.zeros((6, 6, 3))
        rows[range(6), range(6)], rows[range(6), np.roll(range(6), -1)] = -bonds, bonds
        return np.linalg.slogdet(rows.reshape(6, -1) @ rows.reshape(6, -1).T)[1] / 2

    for output in (theirs, m.sample(model, tmp_path / "python.h5", ranks=1, config=short)):
        positions = read(output, "posterior/positions")[0]
        energy = draws_of(output, "energy")[:, 0] / (0.008314462618 * 300)
        rest = read(output, "sample_stats/lp")[0] + energy + [stretch(x) for x in positions]
        assert np.ptp(rest) < 1e-6
        np.testing.assert_allclose(np.linalg.norm(np.diff(positions, axis=1), axis=2), 0.153, 1e-7)


def test_the_evidence_of_pca(tmp_path):
    """At rank 1 the mean over U is a one-dimensional integral, and the rest is summed on a grid."""
    script = example("pca")
    outputs = [m.sample(script["pca"](k), tmp_path / f"{k}.h5", ranks=1) for k in (1, 2)]
    values = np.linalg.eigvalsh(read(outputs[0], "observed_data/correlation"))
    signal, noise = np.meshgrid(np.linspace(0.8, 6, 60), np.linspace(0.4, 0.85, 40))
    half = (script["PEOPLE"] - 1) / 2
    # The mean of exp(k u'Su) on the sphere, by the inverse Laplace transform along a parabola.
    k, t = half * signal / (signal + noise) / noise, np.linspace(-7, 7, 141)[:, None, None]
    z = (1 + 1j * t) ** 2
    kernel = (
        np.exp(z) * (1 + 1j * t) / np.prod([np.sqrt(z + k * (values[-1] - v)) for v in values], 0)
    )
    log_mean = k * values[-1] + np.log(special.gamma(3) * kernel.sum(0).real * 0.1 / np.pi)
    rest = 6 * np.log(2 * np.pi) + np.log(signal + noise) + 5 * np.log(noise) + 6 / noise
    log_joint = log_mean - half * rest + np.log(0.5) - signal / 2 - noise
    exact = special.logsumexp(log_joint) + np.log(5.2 / 59 * 0.45 / 39)
    found = summary(outputs[0])["tempering"]
    assert abs(found["log_evidence"] - exact) < 4 * found["log_evidence_se"] < 0.6
    assert re.search(
        r"favours \(.*PCA of rank 2.*\) over", " ".join(str(m.summary(*outputs)).split())
    )
