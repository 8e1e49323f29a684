#include "src/simulation/run.h"

#include <time.h>

#include "kernels/device/transfer.h"
#include "src/simulation/engine.h"
#include "src/simulation/fix.h"
#include "src/simulation/forces.h"
#include "src/simulation/measure.h"
#include "src/simulation/offload.h"
#include "src/simulation/progress.h"
#include "src/simulation/resources.h"

static bool observe(Simulation *sim, const Observer *observer, Progress *progress, Error *error) {
    progress_hide(progress);
    // Checkpoints are written on rebuild steps, or after the run.
    if (sim->steps_since_rebuild == 0 || sim->step == sim->run.last_step)
        forces_save_history(sim);
    sim->run.in_output = true;
    const bool ok = world_agree(sim->world, simulation_is_sound(sim, error), error) &&
                    observer->observe(observer->context, sim, error);
    sim->run.in_output = false;
    simulation_lap(sim, PHASE_OUTPUT);
    return ok;
}

static bool time_loop(Simulation *sim, const Observer *observer, Progress *progress, Error *error) {
    const bool kicks_can_merge = fixes_allow_merged_kicks(sim);
    while (sim->step < sim->run.last_step) {
        sim->step++;
        Need need = observer->need(observer->context, sim);
        if (sim->step == sim->run.last_step)
            need.output = need.energy = true;
        sim->run.step_is_seen = need.output;
        sim->run.kick_may_wait = kicks_can_merge && !need.output;

        fixes_apply(sim, HOOK_INITIAL_INTEGRATE); // half kick and drift
        fixes_apply(sim, HOOK_POST_INTEGRATE);
        if (!need.rebuild && !fixes_force_rebuild(sim) && !forces_rebuild_is_due(sim))
            forces_sync(sim);
        else if (!forces_rebuild(sim, error))
            return false;
        forces_compute(sim, FORCES_OF_STEP, need.energy);
        fixes_apply(sim, HOOK_POST_FORCE);
        fixes_apply(sim, HOOK_FINAL_INTEGRATE); // half kick
        fixes_apply(sim, HOOK_END_OF_STEP);

        if (need.output && !observe(sim, observer, progress, error))
            return false;
        offload_count_traffic(sim, sim->steps_since_rebuild > 0 && !need.output);
        progress_show(progress, sim->step - sim->run.first_step);
    }
    return true;
}

static bool set_up(Simulation *sim, const RunPlan *plan, Verification *verification, Error *error) {
    if (plan->verify)
        particles_enable(&sim->particles, FIELD_BIT(FIELD_LISTED_POSITION));
    if (!plan->continues) {
        sim->run.stopwatch.last_lap = MPI_Wtime();
        forces_prepare(sim);
        if (!resources_check(sim, (double)sim->particle_count, simulation_list_radius(sim),
                             error) ||
            (sim->model->spheres &&
             !resources_check(sim, 1, simulation_longest_reach(sim), error)) ||
            !forces_rebuild(sim, error))
            return false;
        forces_compute(sim, FORCES_AT_START, true);
        sim->run.rebuilds = sim->run.dangerous_rebuilds = 0;
        transfer_fetch(&sim->particles);
        measure_group_sizes(sim, sim->run.group_sizes);
        fixes_set_up(sim);
    }
    if (plan->verify)
        verify_start(verification, sim);
    return true;
}

static RunStats collect_stats(const Simulation *sim, int64_t steps, clock_t processor_start) {
    const World *world = sim->world;
    const double *seconds = sim->run.stopwatch.seconds;
    const double total = world_max(world, MPI_Wtime() - sim->run.stopwatch.started);
    const double comm = seconds[PHASE_HALO] + seconds[PHASE_EXCHANGE];
    // One statement each: the order of an initialiser's collectives would be unspecified.
    RunStats stats = {steps, sim->particle_count, sim->run.rebuilds, sim->run.dangerous_rebuilds,
                      .total_seconds = total};
    stats.force = world_spread(world, seconds[PHASE_FORCE]);
    stats.neighbor = world_spread(world, seconds[PHASE_NEIGHBOR]);
    stats.comm = world_spread(world, comm);
    stats.other =
        world_spread(world, total - seconds[PHASE_FORCE] - seconds[PHASE_NEIGHBOR] - comm);
    stats.exchange = world_spread(world, seconds[PHASE_EXCHANGE]);
    stats.balance = world_spread(world, seconds[PHASE_BALANCE]);
    stats.fixes = world_spread(world, seconds[PHASE_FIXES] + seconds[PHASE_BALANCE]);
    stats.output = world_spread(world, seconds[PHASE_OUTPUT]);
    stats.processor = world_spread(world, (double)(clock() - processor_start) / CLOCKS_PER_SEC);
    stats.owned = world_spread(world, (double)sim->particles.count);
    const ListSizes sizes = engine(sim)->sizes(sim);
    stats.ghosts = world_spread(world, (double)sizes.ghosts);
    stats.ghosts_sent = world_spread(world, (double)sizes.ghosts_sent);
    stats.pairs = world_spread(world, (double)sizes.pairs);
    const Traffic *traffic = &sim->run.traffic;
    stats.device_bytes = world_max(world, (double)traffic->bytes);
    stats.device_bytes_per_ordinary_step = world_max(
        world, (double)traffic->ordinary_bytes / (double)max_int(traffic->ordinary_steps, 1));
    return stats;
}

static bool run_steps(Simulation *sim, const RunPlan *plan, RunStats *stats, Error *error) {
    Verification verification;
    if (!set_up(sim, plan, &verification, error) ||
        !observe(sim, &plan->observer, &(Progress){0}, error))
        return false;

    MPI_Barrier(sim->world->comm);
    const clock_t processor_start = clock();
    const double now = MPI_Wtime();
    sim->run.stopwatch = (Stopwatch){.started = now, .last_lap = now};
    offload_count_traffic(sim, false);
    Progress progress = progress_start(sim->world, plan->steps, plan->force_progress);
    const bool ok = time_loop(sim, &plan->observer, &progress, error);
    progress_hide(&progress);
    if (!ok)
        return false;
    *stats = collect_stats(sim, plan->steps, processor_start);
    if (!plan->verify || verify_finish(&verification, sim, &stats->verdict, error))
        return true;
    if (offload_agree(sim, error))
        console_print(plan->console, "%s", stats->verdict.text);
    return false;
}

bool run(Simulation *sim, const RunPlan *plan, RunStats *stats, Error *error) {
    RunState *state = &sim->run;
    const bool own_ramp = plan->ramp.begin == plan->ramp.end;
    state->first_step = sim->step;
    state->last_step = sim->step + plan->steps;
    state->ramp_begin = own_ramp ? state->first_step : plan->ramp.begin;
    state->ramp_end = own_ramp ? state->last_step : plan->ramp.end;
    state->active = true;
    state->console = plan->console;
    offload_begin(sim);
    const bool ok = offload_end(sim, run_steps(sim, plan, stats, error), error);
    state->active = false;
    return ok;
}
