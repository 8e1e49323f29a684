// What the kernels read and add to in mixed precision: positions as whole numbers of steps, modulo
// 2^32 (see kernels/simd/mixed.h), and floats for what one pass gives each particle in reaction.
//
// Doubles there would make mixed precision slower than double. A float takes one term from each of
// half of a particle's neighbors, and is then added to the particle's sum in double.
#pragma once

#include "core/particles.h"

// A zeroed one is empty.
typedef struct {
    double step;
    uint32_t *x[3];
    float *reactions[3]; // zero between passes
    int64_t capacity;
} MixedStore;

// For pairs that start within `radius`. One would have to part by 31 times that to seem near again.
void mixed_store_prepare(MixedStore *store, const Particles *particles, double radius);

void mixed_store_place(const MixedStore *store, const Particles *particles, Range range);

// Adds the reactions, times a factor, to so many columns.
void mixed_store_flush(const MixedStore *store, double *const *columns, int width, double factor,
                       Range range);

void mixed_store_free(MixedStore *store);
