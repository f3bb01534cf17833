"""The effects of coaching in eight schools (Rubin 1981), flat and lifted onto a manifold."""

import mmhmc


def eight_schools(*, lifted: bool) -> mmhmc.Model:
    model = mmhmc.Model("eight schools")
    school = model.axis("school", list("ABCDEFGH"))
    y = model.data("y", [28, 8, -3, 7, -1, 1, 18, 12], school)
    sigma = model.data("sigma", [15, 10, 16, 11, 9, 11, 10, 18], school)

    mu, tau, z = model.real("mu"), model.positive("tau"), model.real("z", school)
    model.log_prior(mmhmc.normal(mu, 0, 5), mmhmc.half_cauchy(tau, 5), mmhmc.normal(z))
    theta = model.output("theta", mu + tau * z, school)
    if lifted:
        # With the noise as a parameter, the data are 8 equations on 18 coordinates.
        noise = model.real("noise", school)
        model.log_prior(mmhmc.normal(noise))
        model.constrain(theta + sigma * noise == y, density="ambient")
    else:
        model.log_likelihood(mmhmc.normal(y, theta, sigma))
    return model


if __name__ == "__main__":
    print(mmhmc.summary(mmhmc.sample(eight_schools(lifted=False), "schools.h5")))
    print(mmhmc.summary(mmhmc.sample(eight_schools(lifted=True), "schools-lifted.h5")))
