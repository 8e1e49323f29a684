// Describes the fields with fixed places, and gives them to a store.
#pragma once

#include "core/particles.h"
#include "kernels/particles/fields.h"

// `field` is below FIXED_FIELD_COUNT.
const FieldInfo *fixed_field_info(Field field);

// Returns NO_FIELD if no field with a fixed place has this name.
Field fixed_field_named(const char *name);

// Adds those of the FIXED_FIELDS among `fields` that the store lacks. They start as zeros.
void particles_enable(Particles *particles, FieldSet fields);

// `by_type` is for particles that have no mass of their own.
static inline double particle_mass(const Particles *particles, int64_t index,
                                   const double *by_type) {
    const double *mass = scalar_field(particles, FIELD_MASS);
    return mass ? mass[index] : by_type[particles->type[index]];
}

static inline double sphere_volume(double radius) {
    return 4 * PI / 3 * radius * radius * radius;
}
