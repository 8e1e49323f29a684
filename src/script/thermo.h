// LAMMPS's screen output for a run: the thermo table and the timings after it.
#pragma once

#include "src/script/script.h"

// Resets what thermo_modify has set. With no keywords, the style is the layout's own.
void thermo_set_style(Script *script, ThermoLine line, char *const *keywords, int count);
void thermo_free(Thermo *thermo);

// The number of columns; a style that is not custom shows the volume only if that can change.
int thermo_width(const Script *script);

// Whether a step between a run's first and last has a line.
bool thermo_is_due(const Thermo *thermo, int64_t step);

// Prints the present step's line, under the headings if it is the first of a run. Adds it to
// `table`, unless that is NULL.
bool thermo_print(Script *script, ThermoTable *table, Error *error);

// For a check that cannot make a run: whether the columns name what exists.
bool thermo_check_columns(Script *script, Error *error);

void thermo_print_timings(Script *script, const RunStats *stats, bool in_full);
