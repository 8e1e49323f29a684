// What to say of a command or style of LAMMPS's that pairmd lacks.
#pragma once

#include "core/error.h"

// Whether LAMMPS has a command of that name, which pairmd does not.
bool is_only_in_lammps(const char *command);

// Adds a way round to the refusal of a command that starts with these words, if there is one.
void add_way_round(const char *const words[4], Error *error);
