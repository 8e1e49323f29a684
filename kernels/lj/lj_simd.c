#include "kernels/lj/lj.h"

#include "kernels/traverse.h"

typedef struct {
    Real alike[TYPE_VALUES];
    TypeTable table;
} Coefficients;

SIMD_INLINE PairTerms lj_terms(const void *constants, Pairs pairs, TypeMode mode) {
    const Coefficients *coefficients = constants;
    Real c[TYPE_VALUES];
    for (int value = 0; value < TYPE_VALUES; value++)
        c[value] = mode == TYPES_ALIKE ? coefficients->alike[value]
                                       : by_type(&coefficients->table, value, pairs, mode);
    const Mask inside = simd_less(pairs.distance_squared, c[LJ_CUTOFF_SQUARED]);
    const Real inverse2 = simd_keep(inside, 1.0 / pairs.distance_squared);
    const Real inverse4 = inverse2 * inverse2;
    const Real inverse6 = inverse4 * inverse2;
    return (PairTerms){
        .force = inverse4 * inverse4 * (c[LJ_REPULSIVE] * inverse6 - c[LJ_ATTRACTIVE]),
        .energy =
            inverse6 * (c[LJ_REPULSIVE] * (1.0 / 12) * inverse6 - c[LJ_ATTRACTIVE] * (1.0 / 6)) -
            simd_keep(inside, c[LJ_ENERGY_AT_CUTOFF]),
    };
}

void SIMD_NAME(lj_forces)(const PairWork *work) {
    const LjModel *lj = (const LjModel *)work->model;
    Coefficients coefficients = {.table = lj->coefficients};
    for (int value = 0; value < TYPE_VALUES; value++)
        coefficients.alike[value] = simd_set(type_table_get(&lj->coefficients, value, 1, 1));
    traverse(work, lj_terms, &coefficients, lj->types_alike ? NULL : &lj->coefficients, false);
}
