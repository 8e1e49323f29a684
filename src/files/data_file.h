// LAMMPS data files for atom_style atomic. Both calls are collective.
#pragma once

#include "src/simulation/models/pair_settings.h"

// Gives a simulation that has no box its box, types, masses and particles. Pair coefficients go to
// `pair`, or are skipped if that is NULL.
bool data_file_read(Simulation *sim, PairSettings *pair, const char *path, int extra_types,
                    Error *error);

typedef enum { COEFFICIENTS_OWN, COEFFICIENTS_ALL_PAIRS, COEFFICIENTS_NONE } WrittenCoefficients;

bool data_file_write(Simulation *sim, const PairSettings *pair, WrittenCoefficients coefficients,
                     const char *path, Error *error);
