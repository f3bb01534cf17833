/* Written by tools/dev/fit_hazard.py, which explains the fits and their error e.
 *
 * Let y = scale (x - floor), z = y - centre and p = y (z^(degree - 1) + terms[0] z^(degree - 2) +
 * ...). The hazard phi(x) / Phi(-x) is taken as 0 below the floor, and up to HAZARD_TOP as p,
 * squared so many times. Above, it is x + HAZARD_FAR_TERMS[0] / x^5 + ... down to
 * 1 / x. */
#ifndef MODELS_EIGENMODEL_KERNELS_HAZARD_FIT_H
#define MODELS_EIGENMODEL_KERNELS_HAZARD_FIT_H

#define HAZARD_TOP 2.5F

struct hazard_fit {
    float floor, scale, centre;
    int degree, squarings;
    float terms[10];
};

static const struct hazard_fit HAZARD_COARSE = {
    /* e = 1.1e-03 */
    .floor = -5.7F, .scale = 0.187918944F,
    .centre = 0.0F, .degree = 6,
    .squarings = 2, .terms = {-5.61460705F, 11.7585624F, -10.6480724F, 3.24091682F, -0.606971058F},
};

static const struct hazard_fit HAZARD_FINE = {
    /* e = 1.3e-05 */
    .floor = -6.65F,
    .scale = 0.187674164F,
    .centre = 0.86F,
    .degree = 11,
    .squarings = 3,
    .terms = {-2.9151553F, 2.24920606F, 1.09049115F, -1.94183305F, -0.32271833F, 1.34055736F,
              -0.153002087F, -0.70816239F, 0.195858707F, 0.795507657F},
};

static const float HAZARD_FAR_TERMS[] = {-2.52377786F, 4.3940843F, -2.67093425F, 0.0468585253F,
                                         0.998857651F};

#endif
