// The thermo keywords, such as temp and press, for thermo output and for formulas.
#pragma once

#include "src/script/script.h"

typedef struct Quantity {
    const char *keyword, *heading;
    enum { QUANTITY_INTEGER, QUANTITY_INTENSIVE, QUANTITY_EXTENSIVE } kind;
    enum {
        NEEDS_NOTHING,
        NEEDS_GEOMETRY,
        NEEDS_MASSES,
        NEEDS_FORCES
    } needs; // each includes those before
    double (*measure)(Script *script, int which);
    int which;
} Quantity;

// NULL if there is no such keyword.
const Quantity *quantity_find(const char *keyword);

// Of the whole system.
bool quantity_total(Script *script, const char *keyword, double *value, Error *error);

// As thermo output shows it: extensive quantities may be per particle.
bool quantity_value(Script *script, const char *keyword, double *value, Error *error);

// What thermo output divides extensive quantities by.
double quantity_divisor(const Script *script);

// Whether thermo output shows extensive quantities per particle.
bool quantity_is_per_particle(const Script *script);

// Call it when a formula reads an energy or a pressure. If a fix evaluates that formula, every step
// of the run will have them.
void quantity_wants_energies(Script *script);

// Call it when a formula reads a temperature or another compute. Between runs, LAMMPS may still
// give its value from before the last commands.
void warn_if_lammps_is_stale(Script *script, const char *prefix, const char *name);
