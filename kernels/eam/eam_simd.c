// Under a third of a list's lanes are within the cutoff, and a spline costs too much to spend on
// the rest. So the rows go in blocks: the distances within the cutoff are packed side by side, the
// splines are evaluated on full vectors, and the traversal spreads the results to their lanes
// again.
#include "kernels/eam/eam.h"

#include <stdlib.h>

#include "core/memory.h"
#include "kernels/eam/formula.h"
#include "kernels/traverse.h"

enum { BLOCK_ENTRIES = 1024 / SIMD_WIDTH, LANE_BITS = 8 };

// Of the packed pairs. Columns start with the squared distance and, if types differ, where each
// function's spline is; they end with the results.
enum {
    AT_I = EAM_DENSITY_AT_I,
    AT_J = EAM_DENSITY_AT_J,
    PAIR = EAM_PAIR,
    SQUARED,
    ENERGY = SQUARED,
    COLUMNS
};

typedef struct {
    const Entry *first_entry;
    uint32_t *places; // for each entry: its first packed pair, then the bits of its lanes
    Scalar *columns[COLUMNS];
    const double *embedding_slope;
} Block;

// Returns the number of pairs.
SIMD_INLINE int64_t pack_pairs(Block block, const PairWork *work, TypeMode mode, int functions) {
    const EamModel *eam = (const EamModel *)work->model;
    const Particles *particles = work->particles;
    const Places places = places_of(work);
    const Real cutoff_squared = simd_set(eam->grid.cutoff * eam->grid.cutoff);
    const Entry *entry = block.first_entry;
    uint32_t count = 0;
    for (int64_t row = work->range.begin; row < work->range.end; row++) {
        const int64_t i = work->rows->particles[row];
        const Center center[3] = {simd_center(places.x[0][i]), simd_center(places.x[1][i]),
                                  simd_center(places.x[2][i])};
        for (const Entry *end = entry + work->rows->lengths[row]; entry < end; entry++) {
            const Real squared = entry_separation(&places, center, *entry).squared;
            const uint32_t lanes = simd_bits(simd_less(squared, cutoff_squared));
            const int32_t *types = particles->type + entry_first_particle(*entry, SIMD_WIDTH);
            for (int function = 0; mode != TYPES_ALIKE && function < functions; function++)
                simd_compress(block.columns[function] + count, lanes,
                              simd_by_type(&eam->offsets, function, particles->type[i], types,
                                           mode == TYPES_FEW));
            simd_compress(block.columns[SQUARED] + count, lanes, squared);
            *block.places++ = count << LANE_BITS | lanes;
            count += (uint32_t)__builtin_popcount(lanes);
        }
    }
    for (int k = 0; k < COLUMNS * SIMD_WIDTH; k++) // harmless values for the last vector
        block.columns[k / SIMD_WIDTH][count + k % SIMD_WIDTH] = k / SIMD_WIDTH == SQUARED;
    return count;
}

SIMD_INLINE Sample sample(const Scalar *spline, Real interval, Real u) {
    Real c[4];
    simd_gather4(spline, interval, c);
    return eam_cubic(c, u);
}

// Leaves the densities; or for the forces, minus each slope over the distance, and the energy.
SIMD_INLINE void evaluate(Block block, const EamModel *eam, int64_t count, bool alike,
                          bool forces) {
    const Real per_step = simd_set(1 / eam->grid.distance_step);
    const Real last_interval = simd_set((double)(eam->grid.distance_samples - 2));
    const Scalar *all = SIMD_IS_MIXED ? (void *)eam->single_splines : (void *)eam->distance_splines,
                 *splines[PAIR + 1];
    for (int function = 0; function <= PAIR; function++)
        splines[function] =
            all + (alike ? 4 * (int64_t)type_table_get(&eam->offsets, function, 1, 1) : 0);
    for (int64_t k = 0; k < count; k += SIMD_WIDTH) {
        const EamPlace place =
            eam_locate(simd_load(block.columns[SQUARED] + k), per_step, last_interval);
        const Real interval = place.interval, u = place.u, inverse = place.inverse;
        Sample at[PAIR + 1];
        for (int function = 0; function <= (forces ? PAIR : AT_J); function++)
            if (!alike)
                at[function] =
                    sample(splines[function], interval + simd_load(block.columns[function] + k), u);
            else if (function != AT_J)
                at[function] = sample(splines[function], interval, u);
        for (int function = 0; function <= (alike ? AT_I : AT_J); function++)
            if (forces)
                simd_store(block.columns[function] + k,
                           eam_density_force(at[function], per_step, inverse));
            else
                simd_store(block.columns[function] + k, at[function].value);
        if (forces) {
            Real energy;
            simd_store(block.columns[PAIR] + k,
                       eam_pair_force(at[PAIR], per_step, inverse, &energy));
            simd_store(block.columns[ENERGY] + k, energy);
        }
    }
}

SIMD_INLINE Real result(const Block *block, int column, Pairs pairs) {
    const uint32_t place = block->places[pairs.entry - block->first_entry];
    return simd_expand(block->columns[column] + (place >> LANE_BITS),
                       place & ((1U << LANE_BITS) - 1));
}

SIMD_INLINE PairTerms density_terms(const void *block, Pairs pairs, TypeMode mode) {
    const Real at_i = result(block, AT_I, pairs);
    return (PairTerms){.to_i = at_i,
                       .to_j = mode == TYPES_ALIKE ? at_i : result(block, AT_J, pairs)};
}

SIMD_INLINE PairTerms force_terms(const void *constants, Pairs pairs, TypeMode mode) {
    const Block *block = constants;
    const Real slope_i = simd_set(block->embedding_slope[pairs.i]);
    const Real slope_j = simd_narrow(block->embedding_slope + pairs.j);
    const Real at_i = result(block, AT_I, pairs);
    const Real embedding = mode == TYPES_ALIKE
                               ? (slope_i + slope_j) * at_i
                               : slope_i * at_i + slope_j * result(block, AT_J, pairs);
    return (PairTerms){.force = embedding + result(block, PAIR, pairs),
                       .energy = result(block, ENERGY, pairs)};
}

SIMD_INLINE void run_block(Block block, const PairWork *work, TypeMode mode, bool forces) {
    const int64_t count = pack_pairs(block, work, mode, forces ? PAIR + 1 : AT_J + 1);
    evaluate(block, (const EamModel *)work->model, count, mode == TYPES_ALIKE, forces);
    traverse_in_mode(work, forces ? force_terms : density_terms, &block, mode, !forces);
}

SIMD_INLINE void run(PairWork work, bool forces) {
    const EamModel *eam = (const EamModel *)work.model;
    const Rows *rows = work.rows;
    const Range all = work.range;
    int32_t longest = 0;
    for (int64_t row = all.begin; row < all.end; row++)
        longest = rows->lengths[row] > longest ? rows->lengths[row] : longest;
    const int64_t most_entries = BLOCK_ENTRIES + longest,
                  most_pairs = (most_entries + 1) * SIMD_WIDTH;
    Scalar *values = allocate_aligned(COLUMNS * most_pairs, sizeof(Scalar));
    Block block = {work.first_entry, NEW(uint32_t, most_entries),
                   .embedding_slope = work.particles->embedding_slope};
    for (int column = 0; column < COLUMNS; column++)
        block.columns[column] = values + column * most_pairs;
    for (work.range.end = all.begin; work.range.end < all.end;) {
        int64_t entry_count = 0;
        work.range.begin = work.range.end;
        work.first_entry = block.first_entry;
        while (work.range.end < all.end && entry_count < BLOCK_ENTRIES)
            entry_count += rows->lengths[work.range.end++];
        if (eam->types_alike)
            run_block(block, &work, TYPES_ALIKE, forces);
        else if (eam->offsets.type_count <= FEW_TYPES)
            run_block(block, &work, TYPES_FEW, forces);
        else
            run_block(block, &work, TYPES_MANY, forces);
        block.first_entry += entry_count;
    }
    free(block.places);
    free(values);
}

void CLUSTER_NAME(eam_density)(const PairWork *work) {
    run(*work, false);
}

void CLUSTER_NAME(eam_forces)(const PairWork *work) {
    run(*work, true);
}
