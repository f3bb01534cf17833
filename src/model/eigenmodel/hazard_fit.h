/* Written by tools/fit_hazard.py, which explains the fit.
 *
 * With y = SCALE (x - FLOOR) and p(y) = y^6 + TERMS[0] y^5 + ... + TERMS[4] y, the hazard
 * phi(x) / Phi(-x) is taken as 0 below FLOOR, as p(y)^4 up to TOP, and from there on as
 * x + GAP / (1 + DECAY (x - TOP)). */
#ifndef MODEL_EIGENMODEL_HAZARD_FIT_H
#define MODEL_EIGENMODEL_HAZARD_FIT_H

#define HAZARD_FLOOR (-5.3F)
#define HAZARD_TOP 2.5F
#define HAZARD_SCALE 0.195521868F
#define HAZARD_GAP 0.316397561F
#define HAZARD_DECAY 0.2706F

static const float HAZARD_TERMS[] = {
    -5.3757075F, 10.7293716F, -9.15385164F, 2.51925634F, -0.628779636F,
};

#endif
