#include "src/forces.h"

#include <inttypes.h>
#include <string.h>

#include "comm/exchange.h"
#include "kernels/integrate.h"

bool forces_rebuild_is_due(Simulation *sim) {
    return ++sim->steps_since_rebuild >= sim->neighbor.every;
}

static bool send_to_owners(Simulation *sim, Error *error) {
    Particles *particles = &sim->particles;
    const int64_t outside = integrate_wrap(particles, &sim->box);
    if (outside >= 0)
        simulation_fault(sim, "particle %" PRId64 " left the box, to (%g, %g, %g)",
                         particles->id[outside], particles->x[0][outside], particles->x[1][outside],
                         particles->x[2][outside]);
    sim->decomposition->type->prepare(sim->decomposition, &sim->box, simulation_list_radius(sim),
                                      sim->neighbor.kind == LIST_HALF);
    return exchange(sim->world, particles, sim->decomposition, simulation_is_sound(sim, error),
                    error);
}

static void build_list(Simulation *sim) {
    Particles *particles = &sim->particles;
    if (particles->ghost_start + particles->ghost_count > MAX_RANK_PARTICLES) {
        simulation_fault(sim,
                         "a rank has more than %" PRId64 " particles and ghosts; use more ranks",
                         MAX_RANK_PARTICLES);
        list_free(&sim->list);
        return;
    }
    list_build(&sim->list, &sim->cells, particles, sim->neighbor.kind, sim->isa);
    if (particles->fields & FIELD_BIT(FIELD_LISTED_POSITION))
        for (int axis = 0; axis < 3; axis++)
            memcpy(particles->listed_x[axis], particles->x[axis],
                   (size_t)particles->count * sizeof(double));
}

bool forces_rebuild(Simulation *sim, Error *error) {
    Particles *particles = &sim->particles;
    const FieldSet ghost_fields = FIELD_BIT(FIELD_POSITION) | sim->model->ghost_fields;
    if (!send_to_owners(sim, error))
        return false;
    simulation_lap(sim, PHASE_EXCHANGE);
    cells_sort_owned(&sim->cells, particles, simulation_list_radius(sim), isa_width(sim->isa));
    simulation_lap(sim, PHASE_NEIGHBOR);
    halo_borders(&sim->halo, sim->world, particles, sim->decomposition, ghost_fields);
    simulation_lap(sim, PHASE_EXCHANGE);
    halo_reorder(&sim->halo, particles, cells_sort_ghosts(&sim->cells, particles, ghost_fields));
    build_list(sim);
    simulation_lap(sim, PHASE_NEIGHBOR);
    sim->steps_since_rebuild = 0;
    sim->rebuild_count++;
    return true;
}

void forces_sync(Simulation *sim) {
    halo_forward(&sim->halo, sim->world, &sim->particles, FIELD_BIT(FIELD_POSITION));
    simulation_lap(sim, PHASE_HALO);
}

void forces_compute(Simulation *sim, bool with_energy) {
    const ModelType *type = sim->model->type;
    if (with_energy)
        sim->tally = (Tally){0};
    for (const Stage *stage = type->stages; stage < type->stages + type->stage_count; stage++) {
        stage->compute(sim->model, &sim->particles, &sim->list, with_energy ? &sim->tally : NULL);
        simulation_lap(sim, PHASE_FORCE);
        if (stage->reverse && sim->neighbor.kind == LIST_HALF)
            halo_reverse(&sim->halo, sim->world, &sim->particles, stage->reverse);
        if (stage->forward)
            halo_forward(&sim->halo, sim->world, &sim->particles, stage->forward);
        simulation_lap(sim, PHASE_HALO);
    }
}
