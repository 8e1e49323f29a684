// One invocation of pairmd: what either input language works with.
#pragma once

#include "src/options.h"
#include "src/report.h"

typedef struct {
    World *world;
    Options options;
    Isa isa;
    Console console;
    Report report;
} Job;

// Collective. Does all that the command line asks.
bool job_run(World *world, int argc, char *const *argv, Error *error);
