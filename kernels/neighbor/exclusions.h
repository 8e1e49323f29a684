// Pairs of groups whose particles do not interact.
#pragma once

#include "core/particles.h"

typedef struct {
    Group groups;    // those that are in any such pair
    Group apart[32]; // from the group of each bit
} Exclusions;

static inline void exclusions_add(Exclusions *exclusions, Group a, Group b) {
    exclusions->groups |= a | b;
    exclusions->apart[__builtin_ctz(a)] |= b;
    exclusions->apart[__builtin_ctz(b)] |= a;
}

static inline bool is_excluded(const Exclusions *exclusions, const Particles *particles, int64_t i,
                               int64_t j) {
    if (!exclusions->groups)
        return false;
    for (Group groups = particles->groups[i] & exclusions->groups; groups; groups &= groups - 1)
        if (exclusions->apart[__builtin_ctz(groups)] & particles->groups[j])
            return true;
    return false;
}
