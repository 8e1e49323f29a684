// For a potential's own file, which ends with
//
//     DEFINE_POTENTIAL(name, style, energy, prepare, formula, on_device)
//
// The formula is a PotentialFormula, and is inlined into the traversal. The others are the members
// of a Potential.
#pragma once

#include "kernels/potential/potential.h"
#include "kernels/traverse.h"

// Returns the repulsion over the distance. That and the energy are zero from the cutoff on.
typedef Real PotentialFormula(const Real values[TYPE_VALUES], Real distance_squared, Real *energy);

typedef struct {
    Real alike[TYPE_VALUES];
    TypeTable table;
} PotentialValues;

SIMD_INLINE PairTerms potential_terms(PotentialFormula *formula, const PotentialValues *all,
                                      Pairs pairs, TypeMode mode) {
    Real values[TYPE_VALUES], energy;
    for (int value = 0; value < TYPE_VALUES; value++)
        if (mode == TYPES_ALIKE)
            values[value] = all->alike[value];
        else
            values[value] = by_type(&all->table, value, pairs, mode);
    const Real force = formula(values, pairs.distance_squared, &energy);
    return (PairTerms){.force = force, .energy = energy};
}

SIMD_INLINE void potential_traverse(const PairWork *work, PairFormula *terms) {
    const PotentialModel *model = (const PotentialModel *)work->model;
    PotentialValues all = {.table = model->values};
    for (int value = 0; value < TYPE_VALUES; value++)
        all.alike[value] = simd_set(type_table_get(&model->values, value, 1, 1));
    traverse(work, terms, &all, model->types_alike ? NULL : &model->values);
}

// One of the file's builds has the Potential itself.
#if defined(SIMD_SCALAR) && !defined(SIMD_MIXED)
#define DEFINE_ONCE(name, style, energy, prepare, on_device)                                       \
    const Potential name##_potential = {                                                           \
        style,                                                                                     \
        energy,                                                                                    \
        prepare,                                                                                   \
        {CLUSTER_VERSIONS(name##_forces), FIELD_FORCE, true, true},                                \
        on_device};
#else
#define DEFINE_ONCE(name, style, energy, prepare, on_device)                                       \
    static inline __attribute__((unused)) Potential unused(void) {                                 \
        return (Potential){style, energy, prepare};                                                \
    }
#endif

#define DEFINE_POTENTIAL(name, style, energy, prepare, formula, on_device)                         \
    CLUSTER_DECLARE(PairKernel, name##_forces);                                                    \
    SIMD_INLINE PairTerms terms(const void *values, Pairs pairs, TypeMode mode) {                  \
        return potential_terms(formula, values, pairs, mode);                                      \
    }                                                                                              \
    void CLUSTER_NAME(name##_forces)(const PairWork *work) {                                       \
        potential_traverse(work, terms);                                                           \
    }                                                                                              \
    DEFINE_ONCE(name, style, energy, prepare, on_device)
