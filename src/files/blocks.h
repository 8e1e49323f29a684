// The decomposition's boxes as VTK hexahedra, with the rank and the particle count of each.
#pragma once

#include <stdio.h>

#include "src/simulation/simulation.h"

// Collective. Only rank 0 needs a stream.
void write_blocks(const Simulation *sim, FILE *stream);
