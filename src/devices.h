// The back ends and their devices, as the command line chooses and lists them.
#pragma once

#include "comm/world.h"
#include "kernels/backend/backend.h"
#include "src/options.h"

// Leaves NULL if the options ask for the host's SIMD kernels. Not collective. The caller closes the
// back end, also after a failure.
bool devices_open(const Options *options, const World *world, Backend **backend, Error *error);

// Those of this node.
void devices_print(FILE *stream);
