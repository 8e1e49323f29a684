// The fields that a particle can have. core/particles.h describes each.
#pragma once

#include "core/dialect.h"

// A coordinate beyond every box, whose square is still finite.
#define FAR_AWAY 1e100

typedef enum {
    FIELD_POSITION,
    FIELD_VELOCITY,
    FIELD_FORCE,
    FIELD_ID,
    FIELD_TYPE,
    FIELD_GROUPS,
    FIELD_IMAGE,
    FIELD_LISTED_POSITION,
    FIELD_DRAG_VELOCITY,
    FIELD_DENSITY,
    FIELD_EMBEDDING_SLOPE,
    FIELD_RADIUS,
    FIELD_MASS,
    FIELD_SPIN,
    FIELD_TORQUE,
    FIELD_CONTACTS,
    FIELD_WALL_CONTACTS,
    FIELD_KEPT_FORCE,
    FIELD_KEPT_TORQUE,
    FIELD_CHARGE,
    FIELD_PATH_START,
    FIELD_VOLUME,
    FIELD_REST_POSITION,
    FIELD_BONDS,
    FIELD_FAMILY_VOLUME,
    FIELD_WEIGHTED_VOLUME,
    FIELD_LEAST_STRETCH,
    FIELD_DILATATION,
    FIELD_DAMAGE,
    FIELD_COUNT
} Field;

typedef uint32_t FieldSet;
#define FIELD_BIT(field) ((FieldSet)1 << (field))

#define ALL_FIELDS (FIELD_BIT(FIELD_COUNT) - 1)
#define KEPT_FIELDS (FIELD_BIT(FIELD_KEPT_FORCE) | FIELD_BIT(FIELD_KEPT_TORQUE))
#define SPHERE_FIELDS                                                                              \
    (FIELD_BIT(FIELD_RADIUS) | FIELD_BIT(FIELD_MASS) | FIELD_BIT(FIELD_SPIN) |                     \
     FIELD_BIT(FIELD_TORQUE))
#define PERI_FIELDS                                                                                \
    (FIELD_BIT(FIELD_MASS) | (FIELD_BIT(FIELD_DAMAGE + 1) - FIELD_BIT(FIELD_VOLUME)))

enum { PARTNER_WORDS = 4 }; // an id and three values

// A group is one bit of a particle's `groups`.
typedef uint32_t Group;
#define GROUP_ALL ((Group)1)
