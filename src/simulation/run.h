// The time loop.
#pragma once

#include "src/io/console.h"
#include "src/simulation/verify.h"

// What the output wants of a step.
typedef struct {
    bool output, energy, rebuild;
} Need;

// The output of a run. It sees the first and the last step with their energies, and between them
// the steps that it asks for. Both calls are collective.
typedef struct {
    Need (*need)(void *context, const Simulation *sim);
    bool (*observe)(void *context, Simulation *sim, Error *error);
    void *context;
} Observer;

typedef struct {
    int64_t steps;
    Observer observer;
    Console *console;
    bool verify, force_progress;
    bool continues; // the last run's list and forces still hold
    Range ramp;     // the steps over which targets ramp; if empty, those of this run
} RunPlan;

typedef struct {
    int64_t steps, particle_count, rebuilds;
    int64_t dangerous_rebuilds;
    double total_seconds;                // on the slowest rank, from the first step to the last
    Spread force, neighbor, comm, other; // seconds; they add up to the total
    Spread exchange, fixes, output;      // seconds; parts of comm and of other
    Spread balance;                      // seconds; a part of fixes
    Spread processor;                    // seconds of processor time, of all threads
    Spread owned, ghosts, ghosts_sent, pairs;            // counts at the last step
    double device_bytes, device_bytes_per_ordinary_step; // as in a Traffic; the most of any rank
    Verdict verdict; // of --verify, for the caller to print after the timings
} RunStats;

// Collective.
bool run(Simulation *sim, const RunPlan *plan, RunStats *stats, Error *error);

// In floating point, since the product overflows 32 bits in minutes.
static inline double run_particle_steps_per_second(const RunStats *stats) {
    const double work = (double)stats->particle_count * (double)stats->steps;
    return stats->total_seconds > 0 ? work / stats->total_seconds : 0;
}
