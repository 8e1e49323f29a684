#include <inttypes.h>
#include <string.h>

#include "comm/exchange.h"
#include "src/simulation/engine/engine.h"

static void prepare(Simulation *sim) {
    contacts_free(&sim->contacts); // commands may have moved its particles
}

static int64_t exchange_particles(Simulation *sim, FieldSet fields, bool ok, Error *error) {
    return exchange(sim->world, &sim->particles, fields, sim->decomposition, ok, error);
}

static Census *census(Simulation *sim, const Curve *curve) {
    return census_create(curve, &sim->box, sim->particles.x, sim->particles.count);
}

static void list_pairs(Simulation *sim) {
    const Model *model = sim->model;
    const TypeTable *radii = sim->radii_differ ? &sim->list_radii : NULL;
    const Exclusions *exclusions = &sim->neighbor.excluded_groups;
    list_build(&sim->list, &sim->cells, &sim->particles, radii, simulation_list_kind(sim), sim->isa,
               model->precision);
    list_exclude(&sim->list, &sim->particles, exclusions);
    if (model->spheres)
        contacts_build(&sim->contacts, &sim->list, &sim->cells, &sim->particles,
                       &(ContactRules){*model->spheres, radii, exclusions, model->frozen});
}

static void build_list(Simulation *sim, const GhostRule *rule, FieldSet ghost_fields) {
    Particles *particles = &sim->particles;
    cells_sort_owned(&sim->cells, particles, rule->reach.distance,
                     rule->spheres ? CROWD_OF_GRAINS : CROWD_OF_LIQUID,
                     cluster_width(sim->isa, sim->model->precision));
    simulation_lap(sim, PHASE_NEIGHBOR);
    halo_borders(&sim->halo, sim->world, particles, sim->decomposition, rule, ghost_fields);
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

static void drop_list(Simulation *sim) {
    halo_free(&sim->halo);
    list_free(&sim->list);
}

static void save_history(Simulation *sim) {
    contacts_save(&sim->contacts, &sim->particles);
}

static void start(Simulation *sim, HaloDirection direction, FieldSet fields) {
    halo_start(&sim->halo, sim->world, &sim->particles, direction, fields);
}

static void poll_halo(Simulation *sim) {
    halo_poll(&sim->halo);
}

static void finish(Simulation *sim) {
    halo_finish(&sim->halo, &sim->particles);
}

static void clear_torques(Simulation *sim) {
    for (int axis = 0; axis < 3; axis++)
        memset(vector_field(&sim->particles, FIELD_TORQUE)[axis], 0,
               (size_t)sim->particles.count * sizeof(double));
}

static ListSizes sizes(const Simulation *sim) {
    return (ListSizes){sim->particles.ghost_count, sim->halo.owned.count,
                       sim->model->spheres ? contacts_pair_count(&sim->contacts)
                                           : list_pair_count(&sim->list)};
}

const Engine host_engine = {prepare,   exchange_particles, census, build_list,
                            drop_list, save_history,       start,  poll_halo,
                            finish,    clear_torques,      sizes};
