#include "comm/device/census.h"
#include "kernels/device/list.h"
#include "kernels/device/transfer.h"
#include "kernels/granular/granular_device.h"
#include "src/simulation/engine/engine.h"

static void prepare(Simulation *sim) {
    Device *device = &sim->device;
    int32_t widths[MAX_FIELDS]; // of the rows of a message too, so all ranks need the same
    transfer_widths(&sim->particles, widths);
    MPI_Allreduce(MPI_IN_PLACE, widths, MAX_FIELDS, MPI_INT32_T, MPI_MAX, sim->world->comm);
    transfer_load(device, &sim->particles, widths);
    device->list.has_shears = false;
    device->type_count = sim->type_count;
    backend_assign(device->backend, &device->masses, sim->mass,
                   (sim->type_count + 1) * (int64_t)sizeof(double));
    if (sim->radii_differ)
        device_assign_types(device, &device->list.radii, &sim->list_radii);
    if (sim->model->type->upload)
        sim->model->type->upload(sim->model, device);
}

static int64_t exchange_particles(Simulation *sim, FieldSet fields, bool ok, Error *error) {
    const int64_t sent =
        plan_exchange(&sim->plan, sim->world, &sim->device, fields, sim->decomposition, ok, error);
    particles_resize(&sim->particles, sim->device.store.count);
    return sent;
}

static Census *census(Simulation *sim, const Curve *curve) {
    return device_census_create(&sim->device, curve, &sim->box);
}

static void build_list(Simulation *sim, const GhostRule *rule, FieldSet ghost_fields) {
    Device *device = &sim->device;
    const ListRules rules = {simulation_list_kind(sim), rule->reach.distance,
                             sim->radii_differ ? &sim->list_radii : NULL,
                             &sim->neighbor.excluded_groups, rule->spheres};
    const Binning binning = device_sort(device, &rules);
    simulation_lap(sim, PHASE_NEIGHBOR);
    plan_borders(&sim->plan, sim->world, device, sim->decomposition, rule, ghost_fields);
    simulation_lap(sim, PHASE_EXCHANGE);
    device_list_build(device, &binning, &rules);
    if (sim->model->fields & FIELD_BIT(FIELD_CONTACTS))
        device_recall_contacts(device);
}

static void drop_list(Simulation *sim) {
    device_list_clear(&sim->device);
}

static void save_history(Simulation *sim) {
    Device *device = &sim->device;
    if (device->list.has_shears)
        device_save_contacts(device, (int32_t)world_max(sim->world, device_count_contacts(device)));
}

static void transfer_at_once(Simulation *sim, HaloDirection direction, FieldSet fields) {
    (direction == HALO_FORWARD ? plan_forward : plan_reverse)(&sim->plan, sim->world, &sim->device,
                                                              fields);
}

static void nothing_is_under_way(Simulation *sim) {
    (void)sim;
}

static void clear_torques(Simulation *sim) {
    device_clear(&sim->device, FIELD_BIT(FIELD_TORQUE));
}

static ListSizes sizes(const Simulation *sim) {
    const Device *device = &sim->device;
    return (ListSizes){device->store.end - device->store.count,
                       sim->plan.sent.count + sim->plan.own_count, device->list.pair_count};
}

const Engine device_engine = {prepare,
                              exchange_particles,
                              census,
                              build_list,
                              drop_list,
                              save_history,
                              transfer_at_once,
                              nothing_is_under_way,
                              nothing_is_under_way,
                              clear_torques,
                              sizes};
