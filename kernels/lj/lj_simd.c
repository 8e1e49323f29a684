#include "kernels/lj/lj.h"

#include "kernels/lj/formula.h"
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
    Real energy;
    const Real force = lj_formula(c, pairs.distance_squared, &energy);
    return (PairTerms){.force = force, .energy = energy};
}

void SIMD_NAME(lj_forces)(const PairWork *work) {
    const LjModel *lj = (const LjModel *)work->model;
    Coefficients coefficients = {.table = lj->coefficients};
    for (int value = 0; value < TYPE_VALUES; value++)
        coefficients.alike[value] = simd_set(type_table_get(&lj->coefficients, value, 1, 1));
    traverse(work, lj_terms, &coefficients, lj->types_alike ? NULL : &lj->coefficients, false);
}
