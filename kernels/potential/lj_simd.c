// The truncated Lennard-Jones potential, U = 4 epsilon ((sigma / r)^12 - (sigma / r)^6).
#include "kernels/potential/define.h"
#include "kernels/potential/lj_formula.h"

static double energy(const PairCoefficients *pair, double distance, double *repulsion) {
    const double sixth = pow(pair->sigma / distance, 6);
    *repulsion = 24 * pair->epsilon * (2 * sixth * sixth - sixth) / distance;
    return 4 * pair->epsilon * (sixth * sixth - sixth);
}

static void prepare(const PairCoefficients *pair, double values[TYPE_VALUES]) {
    const double sigma6 = pow(pair->sigma, 6);
    values[POTENTIAL_REPULSIVE] = 48 * pair->epsilon * sigma6 * sigma6;
    values[POTENTIAL_ATTRACTIVE] = 24 * pair->epsilon * sigma6;
}

DEFINE_POTENTIAL(lj, "lj/cut", energy, prepare, lj_formula, lj_on_device)
