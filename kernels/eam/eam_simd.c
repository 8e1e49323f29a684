// Under a third of a list's lanes are within the cutoff, and a spline costs too much to spend on
// the rest. So the rows go in blocks: the distances within the cutoff are packed side by side, the
// splines are evaluated on full vectors, and the traversal spreads the results to their lanes
// again. The pass for the densities evaluates all splines, and leaves notes for that of the forces.
#include "kernels/eam/eam.h"

#include <stdlib.h>

#include "core/memory.h"
#include "kernels/eam/formula.h"
#include "kernels/traverse.h"

enum { BLOCK_ENTRIES = 1024 / SIMD_WIDTH, LANE_BITS = 8 };

enum {
    AT_I = EAM_DENSITY_AT_I,
    AT_J = EAM_DENSITY_AT_J,
    PAIR = EAM_PAIR,
    SQUARED,
    ENERGY = SQUARED,
    COLUMNS
};

// Columns have a value for each packed pair.
typedef struct {
    const Entry *first_entry;
    // For each entry: its first packed pair, then the bits of its lanes. Last, the number of pairs.
    uint32_t *places;
    // The squared distance and, if types differ, where each function's spline is; then the
    // densities.
    Scalar *columns[COLUMNS];
    // Minus each function's slope over the distance, and the energy.
    Scalar *forces[COLUMNS];
    const double *embedding_slope;
} Block;

SIMD_INLINE void pack_pairs(Block block, const PairWork *work, TypeMode mode) {
    const EamModel *eam = (const EamModel *)work->model;
    const Particles *particles = work->particles;
    const Places places = places_of(work);
    const Real cutoff_squared = simd_set(eam->grid.cutoff * eam->grid.cutoff);
    const Entry *entry = work->first_entry;
    uint32_t count = 0;
    for (int64_t row = work->range.begin; row < work->range.end; row++) {
        const int64_t i = work->rows->particles[row];
        const Center center[3] = {simd_center(places.x[0][i]), simd_center(places.x[1][i]),
                                  simd_center(places.x[2][i])};
        for (const Entry *end = entry + work->rows->lengths[row]; entry < end; entry++) {
            const Real squared = entry_separation(&places, center, *entry).squared;
            const uint32_t lanes = simd_bits(simd_less(squared, cutoff_squared));
            const int32_t *types = particles->type + entry_first_particle(*entry, SIMD_WIDTH);
            for (int function = 0; mode != TYPES_ALIKE && function <= PAIR; function++)
                simd_compress(block.columns[function] + count, lanes,
                              simd_by_type(&eam->offsets, function, particles->type[i], types,
                                           mode == TYPES_FEW));
            simd_compress(block.columns[SQUARED] + count, lanes, squared);
            *block.places++ = count << LANE_BITS | lanes;
            count += (uint32_t)__builtin_popcount(lanes);
        }
    }
    *block.places = count;
    for (int k = 0; k < COLUMNS * SIMD_WIDTH; k++) // harmless values for the last vector
        block.columns[k / SIMD_WIDTH][count + k % SIMD_WIDTH] = k / SIMD_WIDTH == SQUARED;
}

SIMD_INLINE Sample sample(const Scalar *spline, Real interval, Real u) {
    Real c[4];
    simd_gather4(spline, interval, c);
    return eam_cubic(c, u);
}

SIMD_INLINE void evaluate(Block block, const EamModel *eam, int64_t count, bool alike) {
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
        for (int function = 0; function <= PAIR; function++)
            if (!alike)
                at[function] =
                    sample(splines[function], interval + simd_load(block.columns[function] + k), u);
            else if (function != AT_J)
                at[function] = sample(splines[function], interval, u);
        for (int function = 0; function <= (alike ? AT_I : AT_J); function++) {
            simd_store(block.columns[function] + k, at[function].value);
            simd_store(block.forces[function] + k,
                       eam_density_force(at[function], per_step, inverse));
        }
        Real energy;
        simd_store(block.forces[PAIR] + k, eam_pair_force(at[PAIR], per_step, inverse, &energy));
        simd_store(block.forces[ENERGY] + k, energy);
    }
}

SIMD_INLINE Real result(const Block *block, const Scalar *column, Pairs pairs) {
    const uint32_t place = block->places[pairs.entry - block->first_entry];
    return simd_expand(column + (place >> LANE_BITS), place & ((1U << LANE_BITS) - 1));
}

SIMD_INLINE PairTerms density_terms(const void *constants, Pairs pairs, TypeMode mode) {
    const Block *block = constants;
    const Real at_i = result(block, block->columns[AT_I], pairs);
    return (PairTerms){.to_i = at_i,
                       .to_j =
                           mode == TYPES_ALIKE ? at_i : result(block, block->columns[AT_J], pairs)};
}

SIMD_INLINE PairTerms force_terms(const void *constants, Pairs pairs, TypeMode mode) {
    const Block *block = constants;
    const Real slope_i = simd_set(block->embedding_slope[pairs.i]);
    const Real slope_j = simd_narrow(block->embedding_slope + pairs.j);
    const Real at_i = result(block, block->forces[AT_I], pairs);
    const Real embedding =
        mode == TYPES_ALIKE ? (slope_i + slope_j) * at_i
                            : slope_i * at_i + slope_j * result(block, block->forces[AT_J], pairs);
    return (PairTerms){.force = embedding + result(block, block->forces[PAIR], pairs),
                       .energy = result(block, block->forces[ENERGY], pairs)};
}

SIMD_INLINE void *take_notes(RowNotes *notes, int64_t bytes) {
    notes->used += round_up(bytes, CACHE_LINE);
    return notes->bytes + notes->used - round_up(bytes, CACHE_LINE);
}

// The energies are only noted if they are wanted. Reading may go a vector past the last pair.
SIMD_INLINE void place_forces(Block *block, const PairWork *work, int64_t count, TypeMode mode) {
    for (int column = 0; column < COLUMNS; column++)
        block->forces[column] =
            (column == ENERGY && !work->tally) || (column == AT_J && mode == TYPES_ALIKE)
                ? block->columns[column]
                : take_notes(work->notes, (count + SIMD_WIDTH) * (int64_t)sizeof(Scalar));
}

SIMD_INLINE void run_block(Block block, const PairWork *work, int64_t entry_count, TypeMode mode,
                           bool forces) {
    const int64_t place_bytes = (entry_count + 1) * (int64_t)sizeof *block.places;
    if (!forces)
        row_notes_reserve(work->notes, place_bytes +
                                           (entry_count + 1) * COLUMNS * (int64_t)sizeof(Real) +
                                           (COLUMNS + 1) * (int64_t)CACHE_LINE);
    block.first_entry = work->first_entry;
    block.places = take_notes(work->notes, place_bytes);
    if (!forces)
        pack_pairs(block, work, mode);
    const int64_t count = block.places[entry_count];
    place_forces(&block, work, count, mode);
    if (!forces)
        evaluate(block, (const EamModel *)work->model, count, mode == TYPES_ALIKE);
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
    Block block = {.embedding_slope = work.particles->embedding_slope};
    for (int column = 0; column < COLUMNS; column++)
        block.columns[column] = values + column * most_pairs;
    for (work.range.end = all.begin; work.range.end < all.end;) {
        int64_t entry_count = 0;
        work.range.begin = work.range.end;
        while (work.range.end < all.end && entry_count < BLOCK_ENTRIES)
            entry_count += rows->lengths[work.range.end++];
        if (eam->types_alike)
            run_block(block, &work, entry_count, TYPES_ALIKE, forces);
        else if (eam->offsets.type_count <= FEW_TYPES)
            run_block(block, &work, entry_count, TYPES_FEW, forces);
        else
            run_block(block, &work, entry_count, TYPES_MANY, forces);
        work.first_entry += entry_count;
    }
    free(values);
}

void CLUSTER_NAME(eam_density)(const PairWork *work) {
    run(*work, false);
}

void CLUSTER_NAME(eam_forces)(const PairWork *work) {
    run(*work, true);
}
