#include "trace/series.h"

#include "dynamics/integrator.h"

static double negate(double value)
{
    return -value;
}

static double has_no_projection(double failure)
{
    return failure == OUTCOME_NO_PROJECTION;
}

static double has_no_return(double failure)
{
    return failure == OUTCOME_NO_RETURN;
}

static double is_not_finite(double failure)
{
    return failure == OUTCOME_NOT_FINITE;
}

const struct series cold_series[] = {
    {"lp", NETCDF_REAL, STATISTIC_POTENTIAL, negate},
    {"acceptance_rate", NETCDF_REAL, STATISTIC_ACCEPTANCE, NULL},
    {"step_size", NETCDF_REAL, STATISTIC_STEP_SIZE, NULL},
    {"n_steps", NETCDF_INTEGER, STATISTIC_STEPS, NULL},
    {"energy", NETCDF_REAL, STATISTIC_ENERGY, NULL},
    {"diverging", NETCDF_BOOLEAN, STATISTIC_DIVERGING, NULL},
    {"projection_failed", NETCDF_BOOLEAN, STATISTIC_FAILURE, has_no_projection},
    {"return_failed", NETCDF_BOOLEAN, STATISTIC_FAILURE, has_no_return},
    {"non_finite", NETCDF_BOOLEAN, STATISTIC_FAILURE, is_not_finite},
    {0},
};

const struct series rung_series[] = {
    {"tempered_term", NETCDF_REAL, STATISTIC_TEMPERED_TERM, NULL},
    {"potential", NETCDF_REAL, STATISTIC_POTENTIAL, NULL},
    {"replica", NETCDF_INTEGER, STATISTIC_REPLICA, NULL},
    {"acceptance_rate", NETCDF_REAL, STATISTIC_ACCEPTANCE, NULL},
    {"n_steps", NETCDF_INTEGER, STATISTIC_STEPS, NULL},
    {"diverging", NETCDF_BOOLEAN, STATISTIC_DIVERGING, NULL},
    {"failure", NETCDF_CODE, STATISTIC_FAILURE, NULL},
    {"swap_probability", NETCDF_REAL, STATISTIC_SWAP_PROBABILITY, NULL},
    {"swapped", NETCDF_BOOLEAN, STATISTIC_SWAPPED, NULL},
    {"mode", NETCDF_INTEGER, STATISTIC_MODE, NULL},
    {0},
};
