// The one loop over the masked cluster list, for *_simd.c files. A model supplies its pair formula,
// which is inlined; the loop is specialised on half or full list, and on energy or not.
#pragma once

#include "kernels/pair_pass.h"
#include "kernels/simd/simd.h"

// Particle i, and the cluster that starts at particle j. Lanes that are not in the list look far
// away, so a formula has only its cutoff to test.
typedef struct {
    int64_t i, j;
    Real distance_squared;
} Pairs;

// All are zero beyond the cutoff.
typedef struct {
    Real force; // repulsion over distance
    Real energy;
} PairTerms;

typedef PairTerms PairFormula(const void *constants, Pairs pairs);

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

SIMD_INLINE void traverse_rows(const PairWork *work, PairFormula *formula, const void *constants,
                               bool updates_j, bool tallies) {
    // Local copies, which the compiler knows that the stores below cannot change.
    const Rows rows = *work->rows;
    const double *const x[3] = {work->particles->x[0], work->particles->x[1],
                                work->particles->x[2]};
    double *const out[3] = {work->out[0], work->out[1], work->out[2]};
    const Entry *entry = rows.entries;
    LaneTally tally = {0};

    for (int64_t row = 0; row < rows.row_count; row++) {
        const int64_t i = rows.particles[row];
        const Real center[3] = {simd_set(x[0][i]), simd_set(x[1][i]), simd_set(x[2][i])};
        Real sum[3] = {simd_set(0), simd_set(0), simd_set(0)};
        const Entry *end = entry + rows.lengths[row];
        do {
            const int64_t j = entry_first_particle(*entry, SIMD_WIDTH);
            Real delta[3];
            for (int axis = 0; axis < 3; axis++)
                delta[axis] = center[axis] - simd_load(x[axis] + j);
            const Real distance_squared =
                simd_square_in(entry_lanes(*entry, SIMD_WIDTH), delta[0]) + delta[1] * delta[1] +
                delta[2] * delta[2];
            const PairTerms terms = formula(constants, (Pairs){i, j, distance_squared});
            if (tallies)
                lane_tally_pair(&tally, terms, delta);
            for (int axis = 0; axis < 3; axis++) {
                sum[axis] += terms.force * delta[axis];
                if (updates_j)
                    simd_store(out[axis] + j, simd_load(out[axis] + j) - terms.force * delta[axis]);
            }
        } while (++entry < end);

        for (int axis = 0; axis < 3; axis++)
            if (rows.buffered)
                rows.sums[axis * rows.row_count + row] = simd_sum(sum[axis]);
            else
                out[axis][i] += simd_sum(sum[axis]);
        // Summing in blocks keeps the round-off of a large system's energy small.
        if (tallies && (row % 256 == 255 || row == rows.row_count - 1))
            lane_tally_flush(&tally, work->tally, rows.weight);
    }
}

SIMD_INLINE void traverse_forces(const PairWork *work, PairFormula *formula,
                                 const void *constants) {
    if (work->tally)
        traverse_rows(work, formula, constants, work->rows->updates_j, true);
    else if (work->rows->updates_j)
        traverse_rows(work, formula, constants, true, false);
    else
        traverse_rows(work, formula, constants, false, false);
}
