// Direct sums across ranks: each rank's bodies go round a ring, and a block travels on while the
// rank that holds it computes. Both calls are collective.
#pragma once

#include "comm/world.h"
#include "kernels/long_range/direct_device.h"
#include "kernels/long_range/sums.h"

// A zeroed one is empty.
typedef struct {
    Bodies visitors[2], reactions;
} Ring;

// Sets the forces, and returns this rank's share of the energy, as sum_forces() does.
double ring_sum(Ring *ring, World *world, const Bodies *own, const SumRules *rules);

// Adds to the forces, and returns what device_sum_end() does. `own` is room to work in.
bool ring_sum_on_device(Ring *ring, World *world, Bodies *own, const LongRangeSum *sum);

void ring_free(Ring *ring);
