// The one set of formulas of the embedded-atom method, for the SIMD kernels and for devices.
// Splines have four coefficients per interval, from the constant term up.
#pragma once

#include "kernels/simd/simd.h"

// The functions of the distance that a pair of types needs.
enum { EAM_DENSITY_AT_I, EAM_DENSITY_AT_J, EAM_PAIR };

// Past the last sample, the value and the slope stay as they are there.
PORTABLE double spline_value(GLOBAL const double *spline, int64_t count, double step, double x,
                             double *slope) {
    const double position = x * (1 / step), last = (double)(count - 2);
    const int64_t k = position > 0 ? (int64_t)(position < last ? position : last) : 0;
    const double u = position - (double)k < 1 ? position - (double)k : 1;
    GLOBAL const double *c = spline + 4 * k;
    *slope = ((3 * c[3] * u + 2 * c[2]) * u + c[1]) * (1 / step);
    return ((c[3] * u + c[2]) * u + c[1]) * u + c[0];
}

typedef struct {
    int64_t samples;
    double step, max_density;
} EmbeddingGrid;

PORTABLE double eam_embedding(GLOBAL const double *splines, const EmbeddingGrid *grid,
                              int64_t element, double density, double *slope) {
    const double energy = spline_value(splines + 4 * element * grid->samples, grid->samples,
                                       grid->step, density, slope);
    return density > grid->max_density ? energy + *slope * (density - grid->max_density) : energy;
}

// Of a distance in the tables.
typedef struct {
    Real inverse, interval, u; // one over the distance; and u is from 0 to 1 within the interval
} EamPlace;

SIMD_INLINE EamPlace eam_locate(Real squared, Real per_step, Real last_interval) {
    EamPlace place;
    place.inverse = simd_inverse_sqrt(squared);
    // Coincident atoms give a NaN, which must not become an index.
    const Real position = squared * per_step * place.inverse;
    place.interval =
        simd_truncate(simd_select(simd_less(position, last_interval), position, last_interval));
    place.u = simd_min(position - place.interval, simd_set(1));
    return place;
}

typedef struct {
    Real value, slope; // the slope is per table step
} Sample;

// Horner's scheme, whose partial sums give the slope too.
SIMD_INLINE Sample eam_cubic(const Real c[4], Real u) {
    const Real linear = c[3] * u + c[2], quadratic = linear * u + c[1];
    const Sample sample = {quadratic * u + c[0], (c[3] * u + linear) * u + quadratic};
    return sample;
}

// Times the receiving atom's embedding slope, this is a repulsion over the distance.
SIMD_INLINE Real eam_density_force(Sample density, Real per_step, Real inverse) {
    return -density.slope * per_step * inverse;
}

// Returns the repulsion over the distance. The table has the pair energy times the distance.
SIMD_INLINE Real eam_pair_force(Sample pair, Real per_step, Real inverse, Real *energy) {
    *energy = pair.value * inverse;
    return (*energy - pair.slope * per_step) * inverse * inverse;
}
