// Gravity and Coulomb's law: a pair has the energy coupling * q q' / sqrt(r^2 + softening^2).
#pragma once

#include "core/fields.h"

typedef struct {
    double coupling, softening;
    bool of_charges; // otherwise q is the mass
} InverseSquareLaw;
