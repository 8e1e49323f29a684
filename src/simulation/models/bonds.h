// The bonds of peridynamics, between runs. Every call is collective.
#pragma once

#include "kernels/peri/peri.h"
#include "src/simulation/simulation.h"

// On any of the selected nodes, or if that is NULL on any at all.
bool bonds_exist(const Simulation *sim, const bool *selected);

// Not collective. Makes all nodes new, so that they bond again where they then are.
void bonds_forget(Simulation *sim);

// Gives the simulation its model, and bonds the nodes that are new. `settings` has the materials,
// the style and the spacing.
bool bonds_prepare(Simulation *sim, PeriSettings settings, Error *error);

// After that: drops the bonds to nodes that are gone, whose ids may be given again.
bool bonds_drop_missing(Simulation *sim, Error *error);

// Likewise. As peri_cut(); sets the number of bonds.
bool bonds_cut(Simulation *sim, const double ends[2][2], int64_t *count, Error *error);
