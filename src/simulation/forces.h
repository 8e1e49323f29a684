// From positions to forces: the ghosts, the neighbor list, and the model's stages. All collective.
#pragma once

#include "src/simulation/simulation.h"

// Call it when the model or the neighbor settings have changed, before a rebuild.
void forces_prepare(Simulation *sim);

// Call it once a step.
bool forces_rebuild_is_due(Simulation *sim);

// Exchange, sort, borders and neighbor list. It reports any rank's fault.
bool forces_rebuild(Simulation *sim, Error *error);

// Brings the ghosts' positions up to date between rebuilds.
void forces_sync(Simulation *sim);

// Leaves the whole force on each owned particle.
void forces_compute(Simulation *sim, bool with_energy);
