// The bonds of peridynamics, between runs. Every call is collective.
#pragma once

#include "kernels/peri/peri.h"
#include "src/simulation/simulation.h"

bool bonds_exist(const Simulation *sim);

// Gives the simulation its model, and bonds the nodes that are new. `settings` has the materials,
// the style and the spacing.
bool bonds_prepare(Simulation *sim, PeriSettings settings, Error *error);

// After that. As peri_cut(); sets the number of bonds.
bool bonds_cut(Simulation *sim, const double ends[2][2], int64_t *count, Error *error);
