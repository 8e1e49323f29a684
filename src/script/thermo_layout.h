// The text of a thermo table, in each of LAMMPS's three layouts.
#pragma once

#include "src/script/script.h"

// The heading of a column, as thermo_modify has left it.
const char *thermo_heading(const Thermo *thermo, int column);

// These take the number of columns that are shown.
void thermo_print_headings(Console *console, const Thermo *thermo, int width);
void thermo_print_row(Console *console, const Thermo *thermo, const double *row, int width,
                      int64_t step, double seconds);
void thermo_print_end(Console *console, const Thermo *thermo);
