#include "src/simulation/units.h"

const Units units_table[UNITS_COUNT] = {
    [UNITS_LJ] = {"lj", 1, 1, 1, 1, 0, 0.005, 0.3},
    [UNITS_METAL] = {"metal", 8.617343e-5, 1.0364269e-4, 1.6021765e6, 1 / 0.602214129, 1e3, 0.001,
                     2},
    [UNITS_REAL] = {"real", 0.0019872067, 48.88821291 * 48.88821291, 68568.415, 1 / 0.602214129,
                    1e6, 1, 2},
    [UNITS_SI] = {"si", 1.3806504e-23, 1, 1, 1, 1e-9, 1e-8, 0.001},
};
