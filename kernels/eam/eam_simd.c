#include "kernels/eam/eam.h"

#include "kernels/traverse.h"

typedef struct {
    Real cutoff_squared, per_step, last_interval;
    const double *splines;
    const double *alike[TYPE_VALUES]; // each function's spline, if all types are one element
    const double *embedding_slope;
    TypeTable offsets;
} Tables;

// Where the pairs fall in the tables. Lanes beyond the cutoff read interval 0.
typedef struct {
    Mask inside;
    Real distance, interval, fraction;
} Place;

SIMD_INLINE Place locate(const Tables *tables, Pairs pairs) {
    Place place = {simd_less(pairs.distance_squared, tables->cutoff_squared)};
    place.distance = simd_sqrt(pairs.distance_squared);
    const Real position = simd_keep(place.inside, place.distance * tables->per_step);
    place.interval = simd_truncate(simd_min(position, tables->last_interval));
    place.fraction = simd_min(position - place.interval, simd_set(1));
    return place;
}

typedef struct {
    Real value, slope; // the slope is per table step
} Sample;

SIMD_INLINE Sample sample(const Tables *tables, int function, Pairs pairs, Place place,
                          TypeMode mode) {
    Real c[4];
    if (mode == TYPES_ALIKE)
        simd_gather4(tables->alike[function], place.interval, c);
    else
        simd_gather4(tables->splines,
                     place.interval + by_type(&tables->offsets, function, pairs, mode), c);
    // Horner's scheme, whose partial sums give the slope too.
    const Real u = place.fraction;
    const Real linear = c[3] * u + c[2], quadratic = linear * u + c[1];
    return (Sample){quadratic * u + c[0], (c[3] * u + linear) * u + quadratic};
}

SIMD_INLINE PairTerms density_terms(const void *tables, Pairs pairs, TypeMode mode) {
    const Place place = locate(tables, pairs);
    const Sample at_i = sample(tables, EAM_DENSITY_AT_I, pairs, place, mode);
    const Sample at_j =
        mode == TYPES_ALIKE ? at_i : sample(tables, EAM_DENSITY_AT_J, pairs, place, mode);
    return (PairTerms){.to_i = simd_keep(place.inside, at_i.value),
                       .to_j = simd_keep(place.inside, at_j.value)};
}

SIMD_INLINE PairTerms force_terms(const void *constants, Pairs pairs, TypeMode mode) {
    const Tables *tables = constants;
    const Place place = locate(tables, pairs);
    const Real slope_i = simd_set(tables->embedding_slope[pairs.i]);
    const Real slope_j = simd_load(tables->embedding_slope + pairs.j);
    const Real at_i = sample(tables, EAM_DENSITY_AT_I, pairs, place, mode).slope;
    const Real embedding =
        mode == TYPES_ALIKE
            ? (slope_i + slope_j) * at_i
            : slope_i * at_i + slope_j * sample(tables, EAM_DENSITY_AT_J, pairs, place, mode).slope;
    const Sample product = sample(tables, EAM_PAIR, pairs, place, mode);
    const Real inverse = simd_keep(place.inside, 1.0 / place.distance);
    const Real phi = product.value * inverse;
    return (PairTerms){
        .force =
            (phi * inverse - (embedding + product.slope * inverse) * tables->per_step) * inverse,
        .energy = phi,
    };
}

SIMD_INLINE void run(const PairWork *work, PairFormula *formula, bool scalar) {
    const EamModel *eam = (const EamModel *)work->model;
    Tables tables = {
        .cutoff_squared = simd_set(eam->grid.cutoff * eam->grid.cutoff),
        .per_step = simd_set(1 / eam->grid.distance_step),
        .last_interval = simd_set((double)(eam->grid.distance_samples - 2)),
        .splines = eam->distance_splines,
        .embedding_slope = work->particles->embedding_slope,
        .offsets = eam->offsets,
    };
    for (int function = 0; function < TYPE_VALUES; function++)
        tables.alike[function] =
            tables.splines + 4 * (int64_t)type_table_get(&eam->offsets, function, 1, 1);
    traverse(work, formula, &tables, eam->types_alike ? NULL : &eam->offsets, scalar);
}

void SIMD_NAME(eam_density)(const PairWork *work) {
    run(work, density_terms, true);
}

void SIMD_NAME(eam_forces)(const PairWork *work) {
    run(work, force_terms, false);
}
