#include "src/simulation/forces.h"

#include "kernels/operations.h"
#include "src/simulation/engine/engine.h"
#include "src/simulation/fix.h"
#include "src/simulation/models/long_range.h"
#include "src/simulation/resources.h"

void forces_prepare(Simulation *sim) {
    particles_disable(&sim->particles, FIELD_BIT(FIELD_CONTACTS) & ~sim->model->fields);
    particles_enable(&sim->particles, sim->model->fields);
    if (sim->neighbor.check)
        particles_enable(&sim->particles, FIELD_BIT(FIELD_LISTED_POSITION));
    type_table_free(&sim->list_radii);
    sim->list_radii = model_list_radii(sim->model, sim->type_count, sim->neighbor.skin);
    sim->radii_differ = false;
    const double longest = simulation_list_radius(sim);
    for (int i = 1; i <= sim->type_count; i++)
        for (int j = 1; j <= sim->type_count; j++) {
            if (type_table_get(&sim->neighbor.excluded, 0, i, j) != 0)
                type_table_set(&sim->list_radii, 0, i, j, 0);
            sim->radii_differ |= type_table_get(&sim->list_radii, 0, i, j) != longest * longest;
        }
    engine(sim)->prepare(sim);
}

bool forces_rebuild_is_due(Simulation *sim) {
    const NeighborSettings *neighbor = &sim->neighbor;
    const int64_t steps = ++sim->steps_since_rebuild;
    if (steps < neighbor->delay || steps % neighbor->every != 0 || neighbor->once)
        return false;
    if (!neighbor->check)
        return true;
    const bool due =
        world_max(sim->world,
                  operations(&sim->particles)->any_moved(&sim->particles, neighbor->skin / 2)) > 0;
    // Due at the first chance: it may have been due before.
    sim->run.dangerous_rebuilds += due && steps == max_int(neighbor->every, neighbor->delay);
    simulation_lap(sim, PHASE_NEIGHBOR);
    return due;
}

static void build_list(Simulation *sim) {
    const Model *model = sim->model;
    const double radius = simulation_list_radius(sim);
    const GhostRule rule = {{radius, .is_half = simulation_list_kind(sim) == LIST_HALF},
                            model->spheres};
    const FieldSet ghost_fields =
        FIELD_BIT(FIELD_POSITION) | model->ghost_fields |
        (sim->radii_differ ? FIELD_BIT(FIELD_TYPE) : 0) |
        (sim->neighbor.excluded_groups.groups ? FIELD_BIT(FIELD_GROUPS) : 0);
    engine(sim)->build_list(sim, &rule, ghost_fields);
    if (model->type->relist)
        model->type->relist(sim->model, &sim->particles, &sim->list);
}

bool forces_list_between_runs(Simulation *sim, Error *error) {
    forces_prepare(sim);
    const bool ok =
        resources_check(sim, (double)sim->particle_count, simulation_list_radius(sim), error) &&
        simulation_settle(sim, ALL_FIELDS, error);
    if (ok)
        build_list(sim);
    sim->fault = (Error){0};
    return ok;
}

void forces_save_history(Simulation *sim) {
    engine(sim)->save_history(sim);
}

bool forces_rebuild(Simulation *sim, Error *error) {
    Particles *particles = &sim->particles;
    forces_save_history(sim);
    simulation_lap(sim, PHASE_NEIGHBOR);
    if (!simulation_settle(sim, particles_migrating_fields(particles), error))
        return false;
    simulation_lap(sim, PHASE_EXCHANGE);
    fixes_apply(sim, HOOK_PRE_NEIGHBOR);
    if (sim->model->cutoff > 0)
        build_list(sim);
    else
        engine(sim)->drop_list(sim);
    if (particles_have(particles, FIELD_LISTED_POSITION))
        operations(particles)->copy_vectors(particles, FIELD_LISTED_POSITION, FIELD_POSITION);
    simulation_lap(sim, PHASE_NEIGHBOR);
    sim->steps_since_rebuild = 0;
    sim->run.rebuilds++;
    return true;
}

void forces_sync(Simulation *sim) {
    engine(sim)->start(sim, HALO_FORWARD, FIELD_BIT(FIELD_POSITION) | sim->model->sync_fields);
    simulation_lap(sim, PHASE_HALO);
}

// The messages around one stage.
typedef struct {
    Simulation *sim;
    FieldSet reverse; // none once they are sent
} Handover;

static void timed_as_halo(Simulation *sim, void (*call)(Simulation *sim)) {
    simulation_lap(sim, PHASE_FORCE);
    call(sim);
    simulation_lap(sim, PHASE_HALO);
}

static void poll_messages(void *context) {
    Simulation *sim = ((Handover *)context)->sim;
    timed_as_halo(sim, engine(sim)->poll);
}

static void await_messages(void *context) {
    Simulation *sim = ((Handover *)context)->sim;
    timed_as_halo(sim, engine(sim)->finish);
}

static void release_ghosts(void *context) {
    Handover *handover = context;
    simulation_lap(handover->sim, PHASE_FORCE);
    if (handover->reverse)
        engine(handover->sim)->start(handover->sim, HALO_REVERSE, handover->reverse);
    handover->reverse = 0;
    simulation_lap(handover->sim, PHASE_HALO);
}

static void compute_stage(Simulation *sim, const Stage *stage, Evaluation evaluation) {
    Handover handover = {sim, simulation_list_kind(sim) == LIST_HALF ? stage->reverse : 0};
    const Courier courier = {poll_messages, await_messages, release_ghosts, &handover};
    if (stage->overlaps && !sim->particles.device)
        evaluation.courier = &courier;
    else
        await_messages(&handover);
    StageFunction *compute = sim->particles.device ? stage->compute_on_device : stage->compute;
    compute(sim->model, &sim->particles, &evaluation);
    release_ghosts(&handover);
    engine(sim)->finish(sim);
    if (stage->forward)
        engine(sim)->start(sim, HALO_FORWARD, stage->forward);
    simulation_lap(sim, PHASE_HALO);
}

void forces_compute_model(Simulation *sim, Occasion occasion, bool with_energy) {
    const ModelType *type = sim->model->type;
    const Evaluation evaluation = {&sim->list, &sim->contacts, with_energy ? &sim->tally : NULL,
                                   .elapsed = occasion == FORCES_OF_STEP ? sim->timestep : 0,
                                   .is_trial = occasion == FORCES_ON_TRIAL};
    if (particles_have(&sim->particles, FIELD_RADIUS) && !sim->model->spheres)
        engine(sim)->clear_torques(sim);
    if (with_energy) {
        sim->tally = (Tally){0};
        sim->tally_step = sim->step;
    }
    for (int k = 0; k < type->stage_count; k++)
        compute_stage(sim, &type->stages[k], evaluation);
}

void forces_compute(Simulation *sim, Occasion occasion, bool with_energy) {
    forces_compute_model(sim, occasion, with_energy);
    Tally *tally = with_energy ? &sim->tally : NULL, coulomb = {0};
    long_range_add(sim, TERM_GRAVITY, tally);
    long_range_add(sim, TERM_COULOMB, tally ? &coulomb : NULL);
    if (tally) {
        tally_add(tally, &coulomb);
        sim->coulomb_energy = coulomb.energy;
    }
}
