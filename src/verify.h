// --verify: checks a run against the plain reference. Both calls are collective.
#pragma once

#include "kernels/integrate.h"
#include "src/io/console.h"
#include "src/simulation.h"

typedef struct {
    double force_error;
    int64_t particle_count;
    uint64_t id_checksum;
    Motion motion;
} Verification;

// Call both with forces and energy just computed, and FIELD_LISTED_POSITION enabled.
void verify_start(Verification *start, const Simulation *sim);

// Prints each check and PASSED or FAILED. A failure is a failed run.
bool verify_finish(const Verification *start, const Simulation *sim, Console *console,
                   Error *error);
