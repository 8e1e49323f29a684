// The laws of contact between spheres: a spring and a dashpot along the normal, and for LAMMPS's
// gran/ styles a tangential pair of them whose force friction limits.
#pragma once

#include "core/dialect.h"

typedef enum {
    CONTACT_SPRING_DASHPOT, // tinyMD's: no friction, and damping that does not scale with the mass
    CONTACT_HOOKE,
    CONTACT_HOOKE_HISTORY, // the tangential spring stretches from the first touch on
    CONTACT_HERTZ_HISTORY, // and all forces scale with the radius of the contact area
} ContactStyle;

typedef struct {
    ContactStyle style;
    double normal_stiffness, tangential_stiffness, normal_damping, tangential_damping, friction;
    bool never_attracts; // through the normal damping
} ContactLaw;

PORTABLE bool has_history(ContactStyle style) {
    return style >= CONTACT_HOOKE_HISTORY;
}

// As in LAMMPS, the gran/ styles have no potential energy.
PORTABLE double contact_energy(const ContactLaw *law, double overlap) {
    return law->style == CONTACT_SPRING_DASHPOT ? law->normal_stiffness * overlap * overlap / 2 : 0;
}
