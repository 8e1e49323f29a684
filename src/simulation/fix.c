#include "src/simulation/fix.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "kernels/device/transfer.h"
#include "src/simulation/engine/offload.h"

double value_now(const Value *value, Simulation *sim) {
    if (!value->variable.text[0])
        return value->constant;
    double number;
    Error error;
    if (sim->evaluator.evaluate(sim->evaluator.context, value->variable.text, &number, &error))
        return value->constant * number;
    if (sim->run.in_set_up)
        simulation_refuse(sim, &error);
    simulation_fault(sim, "%s", error.message);
    return 0;
}

double ramp_fraction(const Simulation *sim) {
    const RunState *run = &sim->run;
    const int64_t done = sim->step - run->ramp_begin;
    return done == 0 ? 0 : (double)done / (double)(run->ramp_end - run->ramp_begin);
}

Fix *fixes_find(const Simulation *sim, const char *id) {
    for (int k = 0; k < sim->fix_count; k++)
        if (strcmp(sim->fixes[k]->id.text, id) == 0)
            return sim->fixes[k];
    return NULL;
}

void fixes_add(Simulation *sim, Fix *fix) {
    const Fix *older = fixes_find(sim, fix->id.text);
    int place = 0;
    while (place < sim->fix_count && sim->fixes[place] != older)
        place++;
    if (older)
        free(sim->fixes[place]);
    else
        RESIZE(sim->fixes, ++sim->fix_count);
    sim->fixes[place] = fix;
}

void fixes_remove(Simulation *sim, const Fix *fix) {
    int kept = 0;
    for (int k = 0; k < sim->fix_count; k++)
        if (sim->fixes[k] == fix)
            free(sim->fixes[k]);
        else
            sim->fixes[kept++] = sim->fixes[k];
    sim->fix_count = kept;
}

static void call(Fix *fix, Simulation *sim, Hook hook) {
    if (!fix->hooks[hook])
        return;
    if (fix->needs_host && sim->particles.device)
        offload_call_on_host(sim, fix, fix->hooks[hook]);
    else
        fix->hooks[hook](fix, sim);
    simulation_lap(sim, PHASE_FIXES);
}

void fixes_set_up(Simulation *sim) {
    sim->run.in_set_up = true;
    for (int k = 0; k < sim->fix_count; k++) {
        call(sim->fixes[k], sim, HOOK_SET_UP);
        call(sim->fixes[k], sim, HOOK_POST_FORCE);
    }
    sim->run.in_set_up = false;
}

void fixes_apply(Simulation *sim, Hook hook) {
    for (int k = 0; k < sim->fix_count; k++)
        call(sim->fixes[k], sim, hook);
}

bool fixes_have(const Simulation *sim, Hook hook) {
    for (int k = 0; k < sim->fix_count; k++)
        if (sim->fixes[k]->hooks[hook])
            return true;
    return false;
}

bool fixes_force_rebuild(const Simulation *sim) {
    for (int k = 0; k < sim->fix_count; k++)
        if (sim->fixes[k]->rebuild_every > 0 && sim->step % sim->fixes[k]->rebuild_every == 0)
            return true;
    return false;
}

Group fixes_frozen_group(const Simulation *sim) {
    Group frozen = 0;
    for (int k = 0; k < sim->fix_count; k++)
        frozen |= sim->fixes[k]->freezes ? sim->fixes[k]->group : 0;
    return frozen;
}

bool fixes_integrate_twice(const Simulation *sim) {
    Group once = 0, twice = 0;
    for (int k = 0; k < sim->fix_count; k++)
        if (sim->fixes[k]->hooks[HOOK_INITIAL_INTEGRATE]) {
            twice |= once & sim->fixes[k]->group;
            once |= sim->fixes[k]->group;
        }
    if (!twice && !(once & (once - 1)))
        return false;
    bool any = false;
    for (int64_t i = 0; i < sim->particles.count; i++) {
        const Group moved = sim->particles.groups[i] & once;
        any = any || moved & twice || moved & (moved - 1);
    }
    return world_max(sim->world, any) > 0;
}

bool fixes_allow_merged_kicks(const Simulation *sim) {
    for (int k = 0; k < sim->fix_count; k++)
        if (sim->fixes[k]->hooks[HOOK_FINAL_INTEGRATE] && !sim->fixes[k]->is_plain_verlet)
            return false;
    return !fixes_have(sim, HOOK_END_OF_STEP) && !sim->run.integrates_twice;
}

bool fixes_conserve_momentum(const Simulation *sim) {
    for (int k = 0; k < sim->fix_count; k++)
        if (!sim->fixes[k]->hooks[HOOK_PRE_NEIGHBOR] && // which only moves particles between ranks
            (!sim->fixes[k]->is_plain_verlet || sim->fixes[k]->group != GROUP_ALL))
            return false;
    return true;
}

void verlet_advance(Simulation *sim, Group group, double inertia, int kick_count, bool drift) {
    // A particle that crosses the list radius in one step passes through its neighbors unseen.
    const double radius = simulation_list_radius(sim);
    const Advance advance = {
        group,
        sim->mass,
        sim->type_count,
        .half_step = 0.5 * sim->timestep / sim->units.kinetic_energy,
        .kick_count = kick_count,
        .drift = drift ? sim->timestep : 0,
        .speed_limit = radius > 0 ? radius / sim->timestep : FAR_AWAY,
        .inertia = inertia,
    };
    const int64_t runaway = operations(&sim->particles)->advance(&sim->particles, &advance);
    if (runaway < 0 || sim->fault.status != STATUS_OK)
        return;
    transfer_fetch(&sim->particles);
    double v[3];
    vector_get(sim->particles.v, runaway, v);
    simulation_fault(sim,
                     "the run exploded: particle %" PRId64 " moves %.3g in one step. The time "
                     "step (%g) is likely too long, or particles overlap",
                     sim->particles.id[runaway], sqrt(dot(v, v)) * sim->timestep, sim->timestep);
}

static void kick_and_drift(Fix *fix, Simulation *sim) {
    const Verlet *verlet = (const Verlet *)fix;
    verlet_advance(sim, fix->group, verlet->inertia, 1 + verlet->kick_is_owed, true);
}

// While nobody looks at the velocities, the kick waits for the next step's pass.
static void kick(Fix *fix, Simulation *sim) {
    Verlet *verlet = (Verlet *)fix;
    verlet->kick_is_owed = sim->run.kick_may_wait;
    if (!verlet->kick_is_owed)
        verlet_advance(sim, fix->group, verlet->inertia, 1, false);
}

void verlet_start(Verlet *verlet, double inertia) {
    verlet->inertia = inertia;
    verlet->fix.is_plain_verlet = true;
    verlet->fix.hooks[HOOK_INITIAL_INTEGRATE] = kick_and_drift;
    verlet->fix.hooks[HOOK_FINAL_INTEGRATE] = kick;
}

Fix *verlet_create(void) {
    Verlet *verlet = NEW(Verlet, 1);
    verlet->fix = (Fix){{"motion"}, "nve", GROUP_ALL};
    verlet_start(verlet, 0);
    return &verlet->fix;
}
