// The values of formulas and variables, and their substitution into text.
#pragma once

#include "src/script/script.h"

bool formula_value(Script *script, const char *formula, double *value, Error *error);

bool variable_number(Script *script, const char *name, double *value, Error *error);

// Replaces $x, ${name}, $(formula) and $(formula:format) outside quotes. The caller frees the
// result.
bool substitute(Script *script, const char *text, char **result, Error *error);

// The length of the quoted part that starts here, quotes included; 0 if none does or it is not
// closed.
size_t quoted_length(const char *text);
