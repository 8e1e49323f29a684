// The one formula of a Lennard-Jones pair, for the SIMD kernels and for devices.
#pragma once

#include "kernels/simd/simd.h"

// The repulsion is LJ_REPULSIVE / r^13 - LJ_ATTRACTIVE / r^7.
enum { LJ_CUTOFF_SQUARED, LJ_REPULSIVE, LJ_ATTRACTIVE, LJ_ENERGY_AT_CUTOFF };

// Returns the repulsion over the distance.
SIMD_INLINE Real lj_formula(const Real c[TYPE_VALUES], Real distance_squared, Real *energy) {
    const Mask inside = simd_less(distance_squared, c[LJ_CUTOFF_SQUARED]);
    const Real inverse2 = simd_keep(inside, 1.0 / distance_squared);
    const Real inverse4 = inverse2 * inverse2;
    const Real inverse6 = inverse4 * inverse2;
    *energy = inverse6 * (c[LJ_REPULSIVE] * (1.0 / 12) * inverse6 - c[LJ_ATTRACTIVE] * (1.0 / 6)) -
              simd_keep(inside, c[LJ_ENERGY_AT_CUTOFF]);
    return inverse4 * inverse4 * (c[LJ_REPULSIVE] * inverse6 - c[LJ_ATTRACTIVE]);
}
