// What a potential's fast formula gets for a pair of types.
#pragma once

enum {
    POTENTIAL_CUTOFF_SQUARED,
    POTENTIAL_REPULSIVE,
    POTENTIAL_ATTRACTIVE,
    POTENTIAL_ENERGY_AT_CUTOFF
};
