// The values of formulas and variables, and their substitution into text.
#pragma once

#include "src/script/script.h"

bool formula_value(Script *script, const char *formula, double *value, Error *error);

bool variable_number(Script *script, const char *name, double *value, Error *error);

// Of v_name in a formula. As in LAMMPS, that has the 15 digits that ${name} has.
bool variable_operand(Script *script, const char *name, double *value, Error *error);

// The same as formula_value(), but a v_name by itself keeps all digits, as in a thermo column.
bool column_formula_value(Script *script, const char *formula, double *value, Error *error);

// Replaces $x, ${name}, $(formula) and $(formula:format) outside quotes. The caller frees the
// result.
bool substitute(Script *script, const char *text, char **result, Error *error);
