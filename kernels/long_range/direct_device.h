// The direct sum for the particles on a device. Other ranks' come as blocks in the host's memory.
#pragma once

#include "kernels/device/device.h"
#include "kernels/long_range/bodies.h"
#include "kernels/long_range/law.h"
#include "kernels/model.h"

typedef struct {
    Device *device; // that holds the particles
    InverseSquareLaw law;
    double center[3]; // any point near the particles, the same on all ranks
    Tally *tally;     // NULL, or added to
} LongRangeSum;

// Lists the particles as sources, and copies them to `own` unless that is NULL.
void device_sum_begin(const LongRangeSum *sum, Bodies *own);

// Adds the forces from a block; first of all from NULL, which is the particles themselves.
void device_sum_add(const LongRangeSum *sum, const Bodies *block);

// False if a particle coincides with another. Its force is then NaN.
bool device_sum_end(const LongRangeSum *sum);
