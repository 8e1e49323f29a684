#include "src/simulation/models/long_range.h"

#include <inttypes.h>
#include <stdlib.h>

#include "comm/long_range/sample.h"
#include "comm/long_range/tree_sum.h"
#include "core/memory.h"
#include "kernels/device/transfer.h"
#include "kernels/operations.h"

// The error of the fast multipole method is sampled at the start of a run, and every so many steps.
enum { STEPS_BETWEEN_SAMPLES = 10 };

typedef struct {
    TermSettings settings;
    TreeSum tree;
    bool is_sampled, had_warning; // in this run
} TermState;

struct LongRange {
    TermState terms[TERM_COUNT];
    Bodies bodies; // the particles, in their order
    Ring ring;
};

static const char *const term_names[TERM_COUNT] = {"gravity", "coul/open"};

bool long_range_check_tolerance(double tolerance, Error *error) {
    return (tolerance < 1 && fmm_order_for(tolerance) < FMM_ORDER_COUNT) ||
           BAD_INPUT(error,
                     "fmm cannot meet a tolerance of %g. It takes any from %g to below 1; direct "
                     "is exact to round-off",
                     tolerance, fmm_orders[FMM_ORDER_COUNT - 1].tolerance);
}

static bool excludes_pairs(const Simulation *sim) {
    bool excludes = sim->neighbor.excluded_groups.groups;
    for (int i = 1; i <= sim->type_count; i++)
        for (int j = 1; j <= sim->type_count; j++)
            excludes = excludes || type_table_get(&sim->neighbor.excluded, 0, i, j) != 0;
    return excludes;
}

static bool prepare_term(Simulation *sim, Term term, TermSettings settings, Error *error) {
    const char *name = term_names[term];
    const Box box = simulation_image_box(sim);
    for (int axis = 0; axis < 3; axis++)
        if (box.periodic[axis])
            return BAD_INPUT(error,
                             "%s has no cutoff, so it cannot sum over the endless images of a box "
                             "that is periodic in %c. Use boundary f, s or m",
                             name, "xyz"[axis]);
    if (excludes_pairs(sim))
        return BAD_INPUT(error, "%s acts on all pairs, and does not go with neigh_modify exclude",
                         name);
    if (term == TERM_COULOMB && !require_field(&sim->particles, FIELD_CHARGE, name, error))
        return false;
    if (particles_have(&sim->particles, FIELD_VOLUME))
        return BAD_INPUT(error, "%s does not go with atom_style peri, whose forces are per volume",
                         name);
    if (settings.tolerance > 0 && sim->device.backend)
        return BAD_INPUT(error, "%s with fmm does not run on a device; direct does", name);
    sim->long_range = sim->long_range ? sim->long_range : NEW(LongRange, 1);
    TermState *state = &sim->long_range->terms[term];
    settings.constant = term == TERM_COULOMB ? sim->units.coulomb : settings.constant;
    *state = (TermState){settings, state->tree};
    return settings.tolerance == 0 ||
           (long_range_check_tolerance(settings.tolerance, error) &&
            tree_sum_start(&state->tree, sim->world, settings.tolerance, error));
}

bool long_range_prepare(Simulation *sim, const TermSettings settings[TERM_COUNT], Error *error) {
    for (Term term = 0; term < TERM_COUNT; term++) {
        if (sim->long_range)
            sim->long_range->terms[term].settings.is_on = false;
        if (settings[term].is_on && !prepare_term(sim, term, settings[term], error))
            return false;
    }
    return true;
}

void long_range_free(LongRange *long_range) {
    if (!long_range)
        return;
    for (Term term = 0; term < TERM_COUNT; term++)
        tree_sum_free(&long_range->terms[term].tree);
    bodies_free(&long_range->bodies);
    ring_free(&long_range->ring);
    free(long_range);
}

const TermSettings *long_range_settings(const Simulation *sim, Term term) {
    return sim->long_range && sim->long_range->terms[term].settings.is_on
               ? &sim->long_range->terms[term].settings
               : NULL;
}

// Of all ranks' particles. False if there are none, or if any rank has a fault.
static bool find_bounds(const Simulation *sim, Box *bounds) {
    Error unused;
    const Box mine = operations(&sim->particles)->bounding_box(&sim->particles);
    double ends[7] = {[6] = !simulation_is_sound(sim, &unused)};
    for (int axis = 0; axis < 3; axis++) {
        ends[axis] = sim->particles.count > 0 ? -mine.lo[axis] : -INFINITY;
        ends[3 + axis] = sim->particles.count > 0 ? mine.hi[axis] : -INFINITY;
    }
    MPI_Allreduce(MPI_IN_PLACE, ends, 7, MPI_DOUBLE, MPI_MAX, sim->world->comm);
    *bounds = (Box){{-ends[0], -ends[1], -ends[2]}, {ends[3], ends[4], ends[5]}};
    return ends[6] == 0 &&
           isfinite(box_length(bounds, 0) + box_length(bounds, 1) + box_length(bounds, 2));
}

static int64_t lowest_id(const World *world, int64_t id) {
    MPI_Allreduce(MPI_IN_PLACE, &id, 1, MPI_INT64_T, MPI_MIN, world->comm);
    return id;
}

// Names the first particle whose force is NaN, and the first that is where it is.
static void blame_coincidence(Simulation *sim, Term term) {
    const Particles *particles = &sim->particles;
    transfer_fetch(&sim->particles);
    int64_t first = INT64_MAX, second = INT64_MAX;
    for (int64_t i = 0; i < particles->count; i++)
        first = isnan(particles->f[0][i]) ? min_int(first, particles->id[i]) : first;
    first = lowest_id(sim->world, first);
    double x[3] = {0}, nearest = INFINITY;
    for (int64_t i = 0; i < particles->count; i++)
        if (particles->id[i] == first)
            vector_get(particles->x, i, x);
    world_sum(sim->world, x, 3);
    for (int64_t i = 0; i < particles->count; i++) {
        const double apart = fabs(particles->x[0][i] - x[0]) + fabs(particles->x[1][i] - x[1]) +
                             fabs(particles->x[2][i] - x[2]);
        if (particles->id[i] != first &&
            (apart < nearest || (apart == nearest && particles->id[i] < second))) {
            nearest = apart;
            second = particles->id[i];
        }
    }
    const double least = -world_max(sim->world, -nearest);
    second = lowest_id(sim->world, nearest == least ? second : INT64_MAX);
    simulation_fault(sim,
                     "particles %" PRId64 " and %" PRId64 " are %s (%g, %g, %g), where the force "
                     "of %s overflows%s",
                     min_int(first, second), max_int(first, second),
                     least == 0 ? "both at" : "too close, at", x[0], x[1], x[2], term_names[term],
                     term == TERM_GRAVITY ? ". Give it a softening" : "");
}

// Refines the method until a sample of the forces is well within the tolerance.
static double sum_by_tree(Simulation *sim, Term term, const Box *bounds, const SumRules *rules) {
    TermState *state = &sim->long_range->terms[term];
    const Bodies *bodies = &sim->long_range->bodies;
    const double tolerance = state->settings.tolerance;
    for (;;) {
        const double energy = tree_sum(&state->tree, sim->world, bodies, bounds, rules);
        if ((state->is_sampled && sim->step % STEPS_BETWEEN_SAMPLES != 0) ||
            world_max(sim->world, isnan(energy)) > 0)
            return energy;
        const double sampled =
            sampled_error(sim->world, bodies, sim->particles.id, (uint64_t)sim->step, rules);
        if (sampled <= tolerance / 2)
            return energy;
        if (!tree_sum_can_refine(&state->tree, sim->world)) {
            if (sampled > tolerance)
                simulation_fault(sim,
                                 "fmm cannot meet the tolerance of %g for these particles, whose "
                                 "forces nearly cancel. It can meet %.0e or more; or use direct",
                                 tolerance, 3 * sampled);
            return energy;
        }
        Error error;
        if (!tree_sum_refine(&state->tree, sim->world, &error)) {
            simulation_refuse(sim, &error);
            return energy;
        }
    }
}

static void warn_of_crowds(const Simulation *sim, TermState *state) {
    if (state->had_warning || !(world_max(sim->world, state->tree.is_crowded) > 0))
        return;
    state->had_warning = true;
    console_warn(
        sim->run.console, "step %" PRId64 ": fmm is slow, since it sums most pairs directly. %s",
        sim->step,
        state->settings.softening > 0
            ? "The softening needs wide cells at this tolerance; lower the one or raise the other"
            : "The particles are far closer to each other than to the origin or an outlier");
}

static void take_forces(Simulation *sim, double factor, const double center[3], Tally *tally) {
    const Particles *particles = &sim->particles;
    const Bodies *bodies = &sim->long_range->bodies;
#pragma omp parallel for if (particles->count > 4096)
    for (int64_t i = 0; i < particles->count; i++)
        for (int axis = 0; axis < 3; axis++)
            particles->f[axis][i] += factor * bodies->f[axis][i];
    for (int64_t i = 0; tally && i < particles->count; i++)
        for (int k = 0; k < 6; k++)
            tally->virial[k] += (particles->x[virial_axes[k][0]][i] - center[virial_axes[k][0]]) *
                                factor * bodies->f[virial_axes[k][1]][i];
}

// False if particles coincide.
static bool add_on_host(Simulation *sim, Term term, const LongRangeSum *sum, Box bounds) {
    TermState *state = &sim->long_range->terms[term];
    Bodies *bodies = &sim->long_range->bodies;
    const Particles *particles = &sim->particles;
    // By a power of two, which is exact.
    double size = fmax(sum->law.softening, 1e-100);
    for (int axis = 0; axis < 3; axis++)
        size = fmax(size, fmax(-bounds.lo[axis], bounds.hi[axis]));
    const double scale = ldexp(1, -1 - ilogb(size));
    for (int axis = 0; axis < 3; axis++) {
        bounds.lo[axis] *= scale;
        bounds.hi[axis] *= scale;
    }
    bodies_resize(bodies, particles->count);
#pragma omp parallel for if (particles->count > 4096)
    for (int64_t i = 0; i < particles->count; i++)
        body_set(bodies, i,
                 (Body){{scale * particles->x[0][i], scale * particles->x[1][i],
                         scale * particles->x[2][i]},
                        term_strength(sim, term, i)});
    const SumRules rules = {sim->isa, scale * sum->law.softening, sum->tally};
    const bool by_tree = state->settings.tolerance > 0;
    const double energy = by_tree ? sum_by_tree(sim, term, &bounds, &rules)
                                  : ring_sum(&sim->long_range->ring, sim->world, bodies, &rules);
    state->is_sampled = true;
    if (by_tree)
        warn_of_crowds(sim, state);
    take_forces(sim, sum->law.coupling * scale * scale, sum->center, sum->tally);
    if (sum->tally)
        sum->tally->energy += sum->law.coupling * scale * energy;
    return !isnan(energy);
}

void long_range_add(Simulation *sim, Term term, Tally *tally) {
    const TermSettings *settings = long_range_settings(sim, term);
    Box bounds;
    if (!settings || !find_bounds(sim, &bounds))
        return;
    const bool attracts = term == TERM_GRAVITY;
    LongRangeSum sum = {
        sim->particles.device,
        {attracts ? -settings->constant : settings->constant, settings->softening, !attracts},
        .tally = tally};
    for (int axis = 0; axis < 3; axis++)
        sum.center[axis] = fmin(fmax(0, bounds.lo[axis]), bounds.hi[axis]);
    const bool ok = sum.device ? ring_sum_on_device(&sim->long_range->ring, sim->world,
                                                    &sim->long_range->bodies, &sum)
                               : add_on_host(sim, term, &sum, bounds);
    if (world_max(sim->world, !ok) > 0)
        blame_coincidence(sim, term);
    simulation_lap(sim, PHASE_FORCE);
}
