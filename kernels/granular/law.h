// The laws of contact between spheres: a spring and a dashpot along the normal, and for LAMMPS's
// gran/ styles a tangential pair of them whose force friction limits.
#pragma once

#include <stdbool.h>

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

static inline bool has_history(ContactStyle style) {
    return style >= CONTACT_HOOKE_HISTORY;
}
