// One invocation of pairmd: what either input language works with.
#pragma once

#include "src/options.h"
#include "src/report.h"

typedef struct {
    World *world;
    Options options;
    Isa isa;
    Backend *backend; // NULL for the host's SIMD kernels
    Console console;
    Report report;
} Job;

// Collective. Does all that the command line asks.
bool job_run(World *world, int argc, char **argv, Error *error);

// The kind of list that the options ask for. `newton` is the input's own setting.
static inline ListKind job_list_kind(const Job *job, bool newton) {
    return !job->options.half_neighbor           ? LIST_FULL
           : newton && job->options.ghost_newton ? LIST_HALF
                                                 : LIST_HALF_ON_RANK;
}

// Prints a line for each balance, adds them to the report, and empties the log.
void job_report_balances(Job *job, BalanceLog *log, const char *prefix);
