// Random numbers whose state is a value that the caller holds.
#pragma once

#include "core/dialect.h"

#define PARK_MILLER_MODULUS 2147483647

// The Park-Miller generator, uniform in (0, 1). The state is in [1, PARK_MILLER_MODULUS).
static inline double park_miller(int64_t *state) {
    *state = *state * 16807 % PARK_MILLER_MODULUS;
    return (1.0 / PARK_MILLER_MODULUS) * (double)*state;
}

// The state after `draws` draws, in logarithmic time.
static inline int64_t park_miller_skip(int64_t state, int64_t draws) {
    for (int64_t factor = 16807; draws > 0;
         draws /= 2, factor = factor * factor % PARK_MILLER_MODULUS)
        if (draws % 2)
            state = state * factor % PARK_MILLER_MODULUS;
    return state;
}

// One step of SplitMix64: a bijection in which every input bit affects every output bit.
PORTABLE uint64_t scramble(uint64_t value) {
    value += 0x9e3779b97f4a7c15U;
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

// Uniform in [0, 1), from the top 53 bits.
PORTABLE double unit_interval(uint64_t bits) {
    return (double)(bits >> 11) * 0x1p-53;
}
