#include "src/simulation.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "decomp/bricks.h"

void simulation_create(Simulation *sim, World *world, Isa isa) {
    *sim = (Simulation){.world = world, .isa = isa};
    particles_enable(&sim->particles, FIELD_BIT(FIELD_POSITION) | FIELD_BIT(FIELD_VELOCITY) |
                                          FIELD_BIT(FIELD_FORCE) | FIELD_BIT(FIELD_ID) |
                                          FIELD_BIT(FIELD_TYPE));
}

void simulation_free(Simulation *sim) {
    if (sim->model)
        sim->model->type->destroy(sim->model);
    if (sim->decomposition)
        sim->decomposition->type->destroy(sim->decomposition);
    particles_free(&sim->particles);
    halo_free(&sim->halo);
    cells_free(&sim->cells);
    list_free(&sim->list);
}

bool simulation_set_box(Simulation *sim, const Box *box, Error *error) {
    const double largest = 1e30; // well short of FAR_AWAY, also when squared
    for (int axis = 0; axis < 3; axis++)
        if (!(box->lo[axis] > -largest && box->hi[axis] < largest &&
              box_length(box, axis) > 1 / largest))
            return BAD_INPUT(error, "the box cannot reach from %g to %g in %c", box->lo[axis],
                             box->hi[axis], "xyz"[axis]);
    int grid[3] = {0};
    sim->box = *box;
    bricks_choose_grid(box, sim->world->size, grid);
    sim->decomposition = bricks_create(grid, sim->world->rank);
    sim->decomposition->type->prepare(sim->decomposition, box, 0, false);
    return true;
}

void simulation_fault(Simulation *sim, const char *format, ...) {
    if (sim->fault.status != STATUS_OK)
        return;
    char cause[sizeof sim->fault.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(&sim->fault, STATUS_FAILED_RUN, "step %" PRId64 ": %s", sim->step, cause);
    sim->fault.when = sim->step;
}

bool simulation_is_sound(const Simulation *sim, Error *error) {
    if (sim->fault.status == STATUS_OK)
        return true;
    *error = sim->fault;
    return false;
}
