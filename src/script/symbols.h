// What the names in a formula stand for.
#pragma once

#include "src/script/script.h"

// A Resolver whose context is the Script: constants, v_, c_ and f_ references, thermo keywords, an
// atom's values by id, and functions of groups and of time.
bool resolve_symbol(void *context, const char *symbol, double *value, Error *error);
