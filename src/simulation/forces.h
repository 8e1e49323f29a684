// From positions to forces: the ghosts, the neighbor list, the model's stages and the long-range
// terms. All collective.
#pragma once

#include "src/simulation/simulation.h"

// Call it when the model or the neighbor settings have changed, before a rebuild.
void forces_prepare(Simulation *sim);

// Call it once a step.
bool forces_rebuild_is_due(Simulation *sim);

// Exchange, balance, sort, borders and neighbor list. It reports any rank's fault.
bool forces_rebuild(Simulation *sim, Error *error);

// Makes the ghosts and the list on the host, for a command that needs them.
bool forces_list_between_runs(Simulation *sim, Error *error);

// Starts to bring the ghosts up to date between rebuilds. forces_compute() must follow.
void forces_sync(Simulation *sim);

typedef enum {
    FORCES_OF_STEP,
    FORCES_AT_START, // of a run: no time has passed
    FORCES_ON_TRIAL, // nor may the model's history change
} Occasion;

// Leaves the whole force on each owned particle.
void forces_compute(Simulation *sim, Occasion occasion, bool with_energy);

// The same without the long-range terms.
void forces_compute_model(Simulation *sim, Occasion occasion, bool with_energy);

// Leaves the history of contacts with the particles, where commands and checkpoints expect it.
void forces_save_history(Simulation *sim);
