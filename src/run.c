#include "src/run.h"

#include <inttypes.h>
#include <math.h>

#include "kernels/integrate.h"
#include "src/forces.h"
#include "src/progress.h"
#include "src/verify.h"

static void advance(Simulation *sim, int kick_count, double drift) {
    // A particle that crosses the list radius in one step passes through its neighbors unseen.
    const Advance advance = {0.5 * sim->timestep / sim->units.kinetic_energy / sim->mass,
                             kick_count, drift, simulation_list_radius(sim) / sim->timestep};
    const int64_t runaway = integrate_advance(&sim->particles, &advance);
    if (runaway >= 0) {
        double v[3];
        vector_get(sim->particles.v, runaway, v);
        simulation_fault(sim,
                         "the run exploded: particle %" PRId64 " moves %.3g in one step. The time "
                         "step (%g) is likely too long, or particles overlap",
                         sim->particles.id[runaway], sqrt(dot(v, v)) * sim->timestep,
                         sim->timestep);
    }
    simulation_lap(sim, PHASE_INTEGRATE);
}

static void kick_and_drift(Simulation *sim) {
    advance(sim, 1 + sim->kick_is_owed, sim->timestep);
}

// While nobody looks at the velocities, the kick waits for the next step's pass.
static void kick(Simulation *sim, Need need) {
    sim->kick_is_owed = need == NEED_NOTHING;
    if (!sim->kick_is_owed)
        advance(sim, 1, 0);
}

static bool observe(Simulation *sim, const Observer *observer, Error *error) {
    const bool ok = world_agree(sim->world, simulation_is_sound(sim, error), error) &&
                    observer->observe(observer->context, sim, error);
    simulation_lap(sim, PHASE_OUTPUT);
    return ok;
}

static bool time_loop(Simulation *sim, const RunPlan *plan, Progress *progress, Error *error) {
    const Observer *observer = &plan->observer;
    for (int64_t done = 1; done <= plan->steps; done++) {
        sim->step++;
        const Need need =
            done == plan->steps ? NEED_ENERGY : observer->need(observer->context, sim);
        kick_and_drift(sim);
        if (!forces_rebuild_is_due(sim))
            forces_sync(sim);
        else if (!forces_rebuild(sim, error))
            return false;
        forces_compute(sim, need == NEED_ENERGY);
        kick(sim, need);
        if (need != NEED_NOTHING) {
            progress_hide(progress);
            if (!observe(sim, observer, error))
                return false;
        }
        progress_show(progress, done);
    }
    return true;
}

static bool set_up(Simulation *sim, const RunPlan *plan, Error *error) {
    particles_enable(&sim->particles, sim->model->fields);
    if (plan->verify)
        particles_enable(&sim->particles, FIELD_BIT(FIELD_LISTED_POSITION));
    if (!forces_rebuild(sim, error))
        return false;
    forces_compute(sim, true);
    sim->rebuild_count = 0;
    sim->stopwatch = (Stopwatch){0};
    return observe(sim, &plan->observer, error);
}

static RunStats collect_stats(const Simulation *sim, int64_t steps) {
    const World *world = sim->world;
    const double *seconds = sim->stopwatch.seconds;
    const double total = world_max(world, MPI_Wtime() - sim->stopwatch.started);
    const double comm = seconds[PHASE_HALO] + seconds[PHASE_EXCHANGE];
    // One statement each: the order of an initialiser's collectives would be unspecified.
    RunStats stats = {steps, sim->particle_count, sim->rebuild_count, .total_seconds = total};
    stats.force = world_spread(world, seconds[PHASE_FORCE]);
    stats.neighbor = world_spread(world, seconds[PHASE_NEIGHBOR]);
    stats.comm = world_spread(world, comm);
    stats.other =
        world_spread(world, total - seconds[PHASE_FORCE] - seconds[PHASE_NEIGHBOR] - comm);
    stats.exchange = world_spread(world, seconds[PHASE_EXCHANGE]);
    stats.integrate = world_spread(world, seconds[PHASE_INTEGRATE]);
    stats.output = world_spread(world, seconds[PHASE_OUTPUT]);
    stats.owned = world_spread(world, (double)sim->particles.count);
    stats.ghosts = world_spread(world, (double)sim->particles.ghost_count);
    stats.ghosts_sent = world_spread(world, (double)sim->halo.owned.routes.count);
    stats.pairs = world_spread(world, (double)list_pair_count(&sim->list));
    return stats;
}

bool run(Simulation *sim, const RunPlan *plan, RunStats *stats, Error *error) {
    Verification verification;
    if (!set_up(sim, plan, error))
        return false;
    if (plan->verify)
        verify_start(&verification, sim);

    MPI_Barrier(sim->world->comm);
    const double now = MPI_Wtime();
    sim->stopwatch = (Stopwatch){.started = now, .last_lap = now};
    Progress progress = progress_start(sim->world, plan->steps, plan->force_progress);
    const bool ok = time_loop(sim, plan, &progress, error);
    progress_hide(&progress);
    if (!ok)
        return false;
    *stats = collect_stats(sim, plan->steps);
    return !plan->verify || verify_finish(&verification, sim, plan->console, error);
}
