// Contacts are too sparse for clusters, so a vector holds unrelated pairs. Particles are copied to
// rows of four, which a transpose turns into vectors faster than a gather does. The pairs go in
// chunks through short loops, whose turns overlap in the processor as those of one long loop do
// not.
#include <string.h>

#include "kernels/granular/granular.h"
#include "kernels/granular/law_simd.h"

enum { CHUNK = 128 };

typedef double Row __attribute__((vector_size(32), may_alias));

// The pairs of a chunk that touch.
typedef struct {
    int32_t pairs[CHUNK + CONTACT_GROUP];
    int count;
    Touch touches[CHUNK / SIMD_WIDTH];
    _Alignas(64) SlotVectors results[CHUNK];
} Chunk;

// Declares `name` as the rows of the lanes, where `row` may depend on `lane`.
#define LANE_ROWS(name, row)                                                                       \
    double *name[SIMD_WIDTH];                                                                      \
    for (int lane = 0; lane < SIMD_WIDTH; lane++)                                                  \
    name[lane] = (double *)(row)

SIMD_INLINE void load_vectors(double *const columns[3], int64_t i, Real vectors[3]) {
    for (int axis = 0; axis < 3; axis++)
        vectors[axis] = simd_load(columns[axis] + i);
}

// The slots' sums are zero whenever no kernel runs, except for the foreign ones.
SIMD_INLINE void fill_slots(const ContactPart *part, const Particles *particles) {
    for (int64_t slot = 0; slot < part->first_foreign; slot += SIMD_WIDTH) {
        const int64_t i = part->owned.begin + slot;
        const Real radius = simd_load(particles->radius + i);
        Real values[4] = {[3] = radius};
        LANE_ROWS(places, &part->places[slot + lane]);
        LANE_ROWS(velocities, part->motions[slot + lane].linear);
        LANE_ROWS(spins, part->motions[slot + lane].angular);
        load_vectors(particles->x, i, values);
        simd_to_rows(values, places);
        load_vectors(particles->v, i, values);
        simd_to_rows(values, velocities);
        for (int axis = 0; axis < 3; axis++)
            values[axis] = radius * simd_load(particles->spin[axis] + i);
        simd_to_rows(values, spins);
    }
    for (int64_t k = 0; k < part->foreign_count; k++) {
        const int64_t i = part->foreign[k], slot = part->first_foreign + k;
        const double radius = particles->radius[i];
        part->places[slot].radius = part->motions[slot].linear[3] = radius;
        for (int axis = 0; axis < 3; axis++) {
            part->places[slot].x[axis] = particles->x[axis][i];
            part->motions[slot].linear[axis] = particles->v[axis][i];
            part->motions[slot].angular[axis] = radius * particles->spin[axis][i];
        }
        part->sums[slot] = (SlotVectors){0};
    }
}

SIMD_INLINE void empty_slots(const ContactPart *part, const Particles *particles) {
    for (int64_t slot = 0; slot < part->first_foreign; slot += SIMD_WIDTH) {
        const int64_t i = part->owned.begin + slot;
        Real force[4], twist[4];
        LANE_ROWS(forces, part->sums[slot + lane].linear);
        LANE_ROWS(twists, part->sums[slot + lane].angular);
        simd_from_rows(forces, force);
        simd_from_rows(twists, twist);
        for (int axis = 0; axis < 3; axis++) {
            simd_store(particles->f[axis] + i, force[axis]);
            simd_store(particles->torque[axis] + i, simd_load(particles->radius + i) * twist[axis]);
        }
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            *(Row *)forces[lane] = *(Row *)twists[lane] = (Row){0};
    }
}

// Combines the rows of the two particles of each lane's pair: first + signs * second.
SIMD_INLINE void combine_rows(const double *rows, int64_t stride, const SlotPair pairs[SIMD_WIDTH],
                              const double signs[4], Real out[4]) {
    Row combined[SIMD_WIDTH];
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        combined[lane] = *(const Row *)(rows + stride * pairs[lane].first) +
                         (Row){signs[0], signs[1], signs[2], signs[3]} *
                             *(const Row *)(rows + stride * pairs[lane].second);
    LANE_ROWS(lanes, &combined[lane]);
    simd_from_rows(lanes, out);
}

// The vector from the second center to the first, and the sum of the radii.
SIMD_INLINE void separation(const ContactPart *part, const SlotPair pairs[SIMD_WIDTH],
                            Real out[4]) {
    combine_rows((const double *)part->places, 4, pairs, (double[4]){-1, -1, -1, 1}, out);
}

// Spheres with one center have no normal, and do not touch.
SIMD_INLINE void find_touching(const ContactPart *part, Range range, bool forgets, Chunk *chunk) {
    int count = 0;
    for (int64_t group = range.begin; group < range.end; group += CONTACT_GROUP) {
        uint32_t touching = 0;
        for (int k = 0; k < CONTACT_GROUP; k += SIMD_WIDTH) {
            Real apart[4];
            separation(part, part->pairs + group + k, apart);
            const Real squared = simd_dot(apart, apart);
            touching |= (simd_bits(simd_less(squared, apart[3] * apart[3])) &
                         simd_bits(simd_less(simd_set(0), squared)))
                        << k;
        }
        for (int k = 0; k < CONTACT_GROUP; k++) {
            chunk->pairs[count] = (int32_t)(group - range.begin) + k;
            count += (int)(touching >> k & 1);
        }
        if (!forgets)
            continue;
        uint8_t *touched = &part->touching[group / CONTACT_GROUP];
        for (uint32_t parted = *touched & ~touching; parted; parted &= parted - 1)
            memset(part->states[group + __builtin_ctz(parted)].shear, 0, 3 * sizeof(double));
        *touched = (uint8_t)touching;
    }
    chunk->count = count;
    for (int k = 0; k < SIMD_WIDTH && count > 0; k++)
        chunk->pairs[count + k] = chunk->pairs[count - 1];
}

SIMD_INLINE void measure_touches(const ContactPart *part, int64_t first, ContactStyle style,
                                 Chunk *chunk) {
    for (int k = 0; k < chunk->count; k += SIMD_WIDTH) {
        Touch *touch = &chunk->touches[k / SIMD_WIDTH];
        SlotPair pairs[SIMD_WIDTH];
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            pairs[lane] = part->pairs[first + chunk->pairs[k + lane]];
        Real apart[4], velocity[4], spin[4];
        separation(part, pairs, apart);
        const Real distance = simd_sqrt(simd_dot(apart, apart)), inverse = 1 / distance;
        touch->overlap = apart[3] - distance;
        for (int axis = 0; axis < 3; axis++)
            touch->normal[axis] = apart[axis] * inverse;
        // The fourth value of a velocity's row is the radius.
        combine_rows(part->motions->linear, 8, pairs, (double[4]){-1, -1, -1, 0}, velocity);
        combine_rows(part->motions->angular, 8, pairs, (double[4]){1, 1, 1, 1}, spin);
        touch_set_motion(touch, velocity, spin);
        if (style == CONTACT_HERTZ_HISTORY)
            touch->curvature_radius = velocity[3] * (apart[3] - velocity[3]) / apart[3];
    }
}

SIMD_INLINE void apply_law(const ContactPart *part, int64_t first, const LawConstants *law,
                           ContactStyle style, bool remembers, Chunk *chunk) {
    for (int k = 0; k < chunk->count; k += SIMD_WIDTH) {
        Touch touch = chunk->touches[k / SIMD_WIDTH];
        Real state[4], force[4] = {[3] = touch.overlap}, twist[4] = {[3] = touch.overlap};
        LANE_ROWS(states, &part->states[first + chunk->pairs[k + lane]]);
        simd_from_rows(states, state);
        memcpy(touch.shear, state, sizeof touch.shear);
        touch.mass = state[3];
        contact_force(law, style, &touch, force, twist);
        LANE_ROWS(forces, chunk->results[k + lane].linear);
        LANE_ROWS(twists, chunk->results[k + lane].angular);
        simd_to_rows(force, forces);
        simd_to_rows(twist, twists);
        if (remembers)
            simd_to_rows((Real[4]){touch.shear[0], touch.shear[1], touch.shear[2], touch.mass},
                         states);
    }
}

SIMD_INLINE void add_results(const ContactPart *part, int64_t first, const Chunk *chunk) {
    const SlotPair *pairs = part->pairs + first;
    Row *sums = (Row *)part->sums;
    for (int k = 0, count = chunk->count; k < count; k++) {
        const SlotPair pair = pairs[chunk->pairs[k]];
        const Row *result = (const Row *)&chunk->results[k], force = result[0], twist = result[1];
        sums[2 * (int64_t)pair.first] += force;
        sums[2 * (int64_t)pair.first + 1] += twist;
        sums[2 * (int64_t)pair.second] -= force;
        sums[2 * (int64_t)pair.second + 1] += twist;
    }
}

// As in LAMMPS, the gran/ styles have no potential energy.
static void tally_results(const ContactLaw *law, const ContactPart *part, int64_t first,
                          const Chunk *chunk, Tally *tally) {
    static const int row[6] = {0, 1, 2, 0, 0, 1}, column[6] = {0, 1, 2, 1, 2, 2};
    Tally sum = {0};
    for (int k = 0; k < chunk->count; k++) {
        const SlotPair pair = part->pairs[first + chunk->pairs[k]];
        const double *a = part->places[pair.first].x, *b = part->places[pair.second].x;
        const double *force = chunk->results[k].linear, overlap = force[3];
        for (int n = 0; n < 6; n++)
            sum.virial[n] += (a[row[n]] - b[row[n]]) * force[column[n]];
        if (law->style == CONTACT_SPRING_DASHPOT)
            sum.energy += law->normal_stiffness * overlap * overlap / 2;
    }
    tally_add(tally, &sum);
}

SIMD_INLINE void run_pairs(const ContactLaw *law, const ContactPart *part,
                           const Evaluation *evaluation, ContactStyle style) {
    const LawConstants constants = law_constants(law, evaluation->elapsed);
    const bool remembers = has_history(style) && !evaluation->is_trial;
    Chunk chunk;
    for (int64_t first = 0; first < part->pair_count; first += CHUNK) {
        find_touching(part, (Range){first, min_int(first + CHUNK, part->pair_count)}, remembers,
                      &chunk);
        measure_touches(part, first, style, &chunk);
        apply_law(part, first, &constants, style, remembers, &chunk);
        add_results(part, first, &chunk);
        if (evaluation->tally)
            tally_results(law, part, first, &chunk, evaluation->tally);
    }
}

void SIMD_NAME(contact_forces)(const ContactLaw *law, const ContactPart *shared_part,
                               const Particles *shared_particles, const Evaluation *evaluation) {
    // Local copies, which the compiler knows that no store changes.
    const ContactPart part = *shared_part;
    const Particles particles = *shared_particles;
    fill_slots(&part, &particles);
    if (law->style == CONTACT_SPRING_DASHPOT)
        run_pairs(law, &part, evaluation, CONTACT_SPRING_DASHPOT);
    else if (law->style == CONTACT_HOOKE)
        run_pairs(law, &part, evaluation, CONTACT_HOOKE);
    else if (law->style == CONTACT_HOOKE_HISTORY)
        run_pairs(law, &part, evaluation, CONTACT_HOOKE_HISTORY);
    else
        run_pairs(law, &part, evaluation, CONTACT_HERTZ_HISTORY);
    empty_slots(&part, &particles);
}
