// The one loop over the masked cluster list, for *_simd.c files. A model supplies its pair formula,
// which is inlined; the loop is specialised on half or full list, energy or not, and the number of
// types.
#pragma once

#include "kernels/pair_pass.h"
#include "kernels/simd/simd.h"

// Particle i, and the cluster that starts at particle j. Lanes that are not in the list look far
// away, so a formula has only its cutoff to test.
typedef struct {
    int64_t i, j;
    const Entry *entry;
    int type_i;
    const int32_t *types_j;
    Real distance_squared;
} Pairs;

// All are zero beyond the cutoff. A formula sets the first two, or the last two.
typedef struct {
    Real force; // repulsion over distance
    Real energy;
    Real to_i, to_j; // what the pair adds to a scalar of each particle
} PairTerms;

// How a formula finds its coefficients: one set for all, or from a TypeTable.
typedef enum { TYPES_ALIKE, TYPES_FEW, TYPES_MANY } TypeMode;

SIMD_INLINE Real by_type(const TypeTable *table, int value, Pairs pairs, TypeMode mode) {
    return simd_by_type(table, value, pairs.type_i, pairs.types_j, mode == TYPES_FEW);
}

typedef PairTerms PairFormula(const void *constants, Pairs pairs, TypeMode mode);

// Sets `delta` to the vectors from an entry's particles to `center`, and returns their squares.
SIMD_INLINE Real entry_distances(const double *const x[3], const Real center[3], Entry entry,
                                 Real delta[3]) {
    for (int axis = 0; axis < 3; axis++)
        delta[axis] = center[axis] - simd_load(x[axis] + entry_first_particle(entry, SIMD_WIDTH));
    return simd_square_in(entry_lanes(entry, SIMD_WIDTH), delta[0]) + delta[1] * delta[1] +
           delta[2] * delta[2];
}

// The constants that specialise the loop.
typedef struct {
    TypeMode mode;
    bool scalar, updates_j, tallies;
} Variant;

typedef struct {
    Real energy, virial[6];
} LaneTally;

SIMD_INLINE void lane_tally_pair(LaneTally *tally, PairTerms terms, const Real delta[3]) {
    static const int first[6] = {0, 1, 2, 0, 0, 1}, second[6] = {0, 1, 2, 1, 2, 2};
    tally->energy += terms.energy;
    for (int k = 0; k < 6; k++)
        tally->virial[k] += terms.force * delta[first[k]] * delta[second[k]];
}

SIMD_INLINE void lane_tally_flush(LaneTally *lanes, Tally *tally, double weight) {
    tally->energy += weight * simd_sum(lanes->energy);
    for (int k = 0; k < 6; k++)
        tally->virial[k] += weight * simd_sum(lanes->virial[k]);
    *lanes = (LaneTally){0};
}

// Hides a value from the optimiser. gcc spends an instruction on each address that is used twice,
// though a load and a store can each compute it for free.
SIMD_INLINE int64_t opaque(int64_t value) {
    __asm__("" : "+r"(value));
    return value;
}

SIMD_INLINE void traverse_rows(const PairWork *work, PairFormula *formula, const void *constants,
                               Variant variant) {
    // Local copies, which the compiler knows that the stores below cannot change.
    const Rows rows = *work->rows;
    const Range range = work->range;
    const double *const x[3] = {work->particles->x[0], work->particles->x[1],
                                work->particles->x[2]};
    const int32_t *const types = work->particles->type;
    double *const out[3] = {work->out[0], work->out[1], work->out[2]};
    const Entry *entry = work->first_entry;
    LaneTally tally = {0};

    for (int64_t row = range.begin; row < range.end; row++) {
        const int64_t i = rows.particles[row];
        const int type = types[i];
        const Real center[3] = {simd_set(x[0][i]), simd_set(x[1][i]), simd_set(x[2][i])};
        Real sum[3] = {simd_set(0), simd_set(0), simd_set(0)};
        const Entry *end = entry + rows.lengths[row];
        do {
            const int64_t j = entry_first_particle(*entry, SIMD_WIDTH);
            Real delta[3];
            const Real squared = entry_distances(x, center, *entry, delta);
            const PairTerms terms =
                formula(constants, (Pairs){i, j, entry, type, types + j, squared}, variant.mode);
            const int64_t j_again = opaque(j);
            if (variant.tallies)
                lane_tally_pair(&tally, terms, delta);
            for (int axis = 0; axis < 3 && !variant.scalar; axis++) {
                sum[axis] += terms.force * delta[axis];
                if (variant.updates_j)
                    simd_store(out[axis] + j_again,
                               simd_load(out[axis] + j) - terms.force * delta[axis]);
            }
            if (variant.scalar)
                sum[0] += terms.to_i;
            if (variant.scalar && variant.updates_j)
                simd_store(out[0] + j_again, simd_load(out[0] + j) + terms.to_j);
        } while (++entry != end);

        for (int axis = 0; axis < (variant.scalar ? 1 : 3); axis++)
            if (rows.buffered)
                rows.sums[axis * rows.row_count + row] = simd_sum(sum[axis]);
            else
                out[axis][i] += simd_sum(sum[axis]);
        // Summing in blocks keeps the round-off of a large system's energy small.
        if (variant.tallies && (row % 256 == 255 || row == range.end - 1))
            lane_tally_flush(&tally, work->tally, rows.weight);
    }
}

SIMD_INLINE void traverse_in_mode(const PairWork *work, PairFormula *formula, const void *constants,
                                  TypeMode mode, bool scalar) {
    if (work->tally && !scalar)
        traverse_rows(work, formula, constants,
                      (Variant){mode, false, work->rows->updates_j, true});
    else if (work->rows->updates_j)
        traverse_rows(work, formula, constants, (Variant){mode, scalar, true, false});
    else
        traverse_rows(work, formula, constants, (Variant){mode, scalar, false, false});
}

// Sums a formula's forces, or if `scalar` its to_i and to_j. `table` is NULL if types are alike.
SIMD_INLINE void traverse(const PairWork *work, PairFormula *formula, const void *constants,
                          const TypeTable *table, bool scalar) {
    if (!table)
        traverse_in_mode(work, formula, constants, TYPES_ALIKE, scalar);
    else if (table->type_count <= FEW_TYPES)
        traverse_in_mode(work, formula, constants, TYPES_FEW, scalar);
    else
        traverse_in_mode(work, formula, constants, TYPES_MANY, scalar);
}
