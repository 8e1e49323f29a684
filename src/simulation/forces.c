#include "src/simulation/forces.h"

#include <inttypes.h>
#include <string.h>

#include "src/simulation/fix.h"

void forces_prepare(Simulation *sim) {
    particles_disable(&sim->particles, FIELD_BIT(FIELD_CONTACTS) & ~sim->model->fields);
    particles_enable(&sim->particles, sim->model->fields);
    if (sim->neighbor.check)
        particles_enable(&sim->particles, FIELD_BIT(FIELD_LISTED_POSITION));
    contacts_free(&sim->contacts); // commands may have moved its particles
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
}

bool forces_rebuild_is_due(Simulation *sim) {
    const NeighborSettings *neighbor = &sim->neighbor;
    const int64_t steps = ++sim->steps_since_rebuild;
    if (steps < neighbor->delay || steps % neighbor->every != 0 || neighbor->once)
        return false;
    if (!neighbor->check)
        return true;
    const bool due =
        world_max(sim->world, integrate_any_moved(&sim->particles, neighbor->skin / 2)) > 0;
    // Due at the first chance: it may have been due before.
    sim->run.dangerous_rebuilds += due && steps == max_int(neighbor->every, neighbor->delay);
    simulation_lap(sim, PHASE_NEIGHBOR);
    return due;
}

static void list_pairs(Simulation *sim) {
    const Model *model = sim->model;
    const TypeTable *radii = sim->radii_differ ? &sim->list_radii : NULL;
    const Exclusions *exclusions = &sim->neighbor.excluded_groups;
    list_build(&sim->list, &sim->cells, &sim->particles, radii, simulation_list_kind(sim),
               sim->isa);
    list_exclude(&sim->list, &sim->particles, exclusions);
    if (model->spheres)
        contacts_build(&sim->contacts, &sim->list, &sim->cells, &sim->particles,
                       &(ContactRules){*model->spheres, radii, exclusions, model->frozen});
}

static void build_list(Simulation *sim) {
    Particles *particles = &sim->particles;
    const Model *model = sim->model;
    const double radius = simulation_list_radius(sim);
    const GhostRule rule = {{radius, .half = simulation_list_kind(sim) == LIST_HALF},
                            model->spheres};
    const FieldSet ghost_fields =
        FIELD_BIT(FIELD_POSITION) | model->ghost_fields |
        (sim->radii_differ ? FIELD_BIT(FIELD_TYPE) : 0) |
        (sim->neighbor.excluded_groups.groups ? FIELD_BIT(FIELD_GROUPS) : 0);
    cells_sort_owned(&sim->cells, particles, radius,
                     model->spheres ? CROWD_OF_GRAINS : CROWD_OF_LIQUID, isa_width(sim->isa));
    simulation_lap(sim, PHASE_NEIGHBOR);
    halo_borders(&sim->halo, sim->world, particles, sim->decomposition, &rule, ghost_fields);
    simulation_lap(sim, PHASE_EXCHANGE);
    halo_reorder(&sim->halo, particles, cells_sort_ghosts(&sim->cells, particles, ghost_fields));
    if (particles->ghost_start + particles->ghost_count <= MAX_RANK_PARTICLES) {
        list_pairs(sim);
        return;
    }
    simulation_fault(sim, "a rank has more than %" PRId64 " particles and ghosts; use more ranks",
                     MAX_RANK_PARTICLES);
    list_free(&sim->list);
    contacts_free(&sim->contacts);
}

void forces_save_history(Simulation *sim) {
    contacts_save(&sim->contacts, &sim->particles);
}

bool forces_rebuild(Simulation *sim, Error *error) {
    Particles *particles = &sim->particles;
    forces_save_history(sim);
    simulation_lap(sim, PHASE_NEIGHBOR);
    if (!simulation_settle(sim, particles_migrating_fields(particles), error))
        return false;
    simulation_lap(sim, PHASE_EXCHANGE);
    fixes_apply(sim, HOOK_PRE_NEIGHBOR);
    if (sim->model->cutoff > 0) {
        build_list(sim);
    } else {
        halo_free(&sim->halo);
        list_free(&sim->list);
    }
    if (particles->fields & FIELD_BIT(FIELD_LISTED_POSITION))
        for (int axis = 0; axis < 3; axis++)
            memcpy(particles->listed_x[axis], particles->x[axis],
                   (size_t)particles->count * sizeof(double));
    simulation_lap(sim, PHASE_NEIGHBOR);
    sim->steps_since_rebuild = 0;
    sim->run.rebuilds++;
    return true;
}

void forces_sync(Simulation *sim) {
    halo_forward(&sim->halo, sim->world, &sim->particles,
                 FIELD_BIT(FIELD_POSITION) | sim->model->sync_fields);
    simulation_lap(sim, PHASE_HALO);
}

void forces_compute(Simulation *sim, Occasion occasion, bool with_energy) {
    const ModelType *type = sim->model->type;
    const Evaluation evaluation = {&sim->list, &sim->contacts, with_energy ? &sim->tally : NULL,
                                   .elapsed = occasion == FORCES_OF_STEP ? sim->timestep : 0,
                                   .is_trial = occasion == FORCES_ON_TRIAL};
    for (int axis = 0; axis < 3 && sim->particles.radius && !sim->model->spheres; axis++)
        memset(sim->particles.torque[axis], 0, (size_t)sim->particles.count * sizeof(double));
    if (with_energy) {
        sim->tally = (Tally){0};
        sim->tally_step = sim->step;
    }
    for (const Stage *stage = type->stages; stage < type->stages + type->stage_count; stage++) {
        stage->compute(sim->model, &sim->particles, &evaluation);
        simulation_lap(sim, PHASE_FORCE);
        if (stage->reverse && simulation_list_kind(sim) == LIST_HALF)
            halo_reverse(&sim->halo, sim->world, &sim->particles, stage->reverse);
        if (stage->forward)
            halo_forward(&sim->halo, sim->world, &sim->particles, stage->forward);
        simulation_lap(sim, PHASE_HALO);
    }
}
