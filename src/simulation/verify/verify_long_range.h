// The part of --verify for forces without a cutoff.
#pragma once

#include "src/simulation/models/long_range.h"

// Collective. Replaces the forces with those of one term alone. Returns the L2 norm of their error
// over that of the forces, from the plain loop over all ranks' particles for a sample.
double verify_term(Simulation *sim, Term term);
