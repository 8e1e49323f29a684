// The particle store of one rank: an array ("column") per component of each field.
//
//     | owned: [0, count) | padding | ghosts: [ghost_start, ghost_start + ghost_count) | padding |
//
// Columns are 64-byte aligned and ghosts start on a cluster boundary, so any SIMD-width run of
// particles loads as a vector. Padding sits at FAR_AWAY and interacts with nothing.
//
// Sorting and communication walk the field table: a new field is a member, an enumerator and a row.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/box.h"
#include "core/fields.h"
#include "core/partners.h"
#include "core/range.h"

// Owned particles and ghosts on one rank: a list entry has 27 bits for an index.
#define MAX_RANK_PARTICLES ((INT64_C(1) << 27) - 64)

#define MAX_ID (INT64_C(1) << 62)

typedef enum { VALUE_DOUBLE, VALUE_INT64, VALUE_INT32, VALUE_PARTNERS } ValueType;

typedef struct {
    const char *name;
    ValueType type;
    int width;
    bool migrates;   // is state, which stays with its particle; other fields are computed anew
    uint16_t member; // the offset of its `width` pointers in Particles
    int item_words;  // of a partner list
} FieldInfo;

extern const FieldInfo field_table[FIELD_COUNT];

#define MAX_FIELD_WIDTH 3
#define MAX_COLUMNS (FIELD_COUNT * MAX_FIELD_WIDTH)

typedef struct {
    int64_t count, ghost_start, ghost_count, capacity;
    FieldSet fields; // those that exist; the others' pointers are NULL

    double *x[3], *v[3], *f[3];
    int64_t *id;
    int32_t *type; // from 1
    Group *groups;
    int32_t *image[3];                 // laps around the periodic box
    double *listed_x[3];               // the position when the neighbor list was built
    double *drag_v[3];                 // the mid-step velocity that a Langevin thermostat last saw
    double *density, *embedding_slope; // of the embedded-atom method
    double *radius, *mass, *spin[3], *torque[3]; // of spheres; the spin is an angular velocity
    Partners contacts, wall_contacts;   // the tangential displacement since each touch began
    double *kept_f[3], *kept_torque[3]; // of a stopped run, until it resumes
    double *charge;
    double *path_start[3]; // unwrapped; of a prescribed motion

    // Of peridynamic nodes, whose `mass` is a density.
    double *volume, *rest_x[3];
    Partners bonds; // the ids of those that are intact
    double
        *family_volume; // of all its bonds' partners. Zero until it has looked for any; -1 for none
    double *weighted_volume; // the same, with each partner weighed by its distance
    double *least_stretch;   // of its bonds, one step earlier
    double *dilatation, *damage;

    void *blocks[FIELD_COUNT][MAX_FIELD_WIDTH]; // the allocations behind the columns

    // Not NULL while a device holds the particles. Only `count` and `fields` are then up to date
    // here, until the rest is fetched.
    struct Device *device;
} Particles;

typedef struct {
    char *data;
    Field field;
    int component;
    int value_size;
} Column;

// A zeroed Particles is an empty store with no fields. New fields start as zeros.
void particles_enable(Particles *particles, FieldSet fields);
void particles_disable(Particles *particles, FieldSet fields);
void particles_free(Particles *particles);

// Sets the number of owned particles and drops the ghosts. Added slots are undefined. Like every
// call that can grow the store, it may move the columns.
void particles_resize(Particles *particles, int64_t count);

// Adds an owned particle to GROUP_ALL, and returns its index. A sphere has unit diameter and
// density, and a node unit volume and density; other fields are zero.
int64_t particles_add(Particles *particles, int64_t id, int32_t type, const double position[3]);

// Adds a copy of a particle of a store with the same fields, and returns its index.
int64_t particles_add_copy(Particles *particles, const Particles *from, int64_t index);

// Adds copies of the `fields` of another store's owned particles. Other fields start as zeros.
void particles_append(Particles *particles, const Particles *from, FieldSet fields);

// Removes owned particles, given by ascending index; the last ones fill the holes.
void particles_remove(Particles *particles, const int32_t *indices, int64_t count);

// Makes room for ghosts, and writes the padding.
void particles_resize_ghosts(Particles *particles, int64_t ghost_count);

FieldSet particles_migrating_fields(const Particles *particles);

// Lists the columns of those `fields` that exist, in table order, and returns their number.
int particles_columns(const Particles *particles, FieldSet fields, Column columns[MAX_COLUMNS]);

// The same, for fields of doubles.
int particles_double_columns(const Particles *particles, FieldSet fields, double **columns);

// Of the owned particles, from one field of three doubles to another.
void particles_copy_vectors(Particles *particles, Field to, Field from);

// Removes the owned particles that the box does not contain.
void particles_remove_outside(Particles *particles, const Box *box);

// Lists the partner lists among the `fields` that exist, in table order, and returns their number.
int particles_partner_lists(const Particles *particles, FieldSet fields, Partners **lists);

// Empties the partner lists among `fields`.
void particles_forget_partners(Particles *particles, FieldSet fields);

// `by_type` is for particles that have no mass of their own.
static inline double particle_mass(const Particles *particles, int64_t index,
                                   const double *by_type) {
    return particles->mass ? particles->mass[index] : by_type[particles->type[index]];
}

static inline double sphere_volume(double radius) {
    return 4 * PI / 3 * radius * radius * radius;
}

static inline void vector_get(double *const columns[3], int64_t index, double vector[3]) {
    for (int axis = 0; axis < 3; axis++)
        vector[axis] = columns[axis][index];
}

static inline void vector_set(double *const columns[3], int64_t index, const double vector[3]) {
    for (int axis = 0; axis < 3; axis++)
        columns[axis][index] = vector[axis];
}

static inline bool in_group(const Particles *particles, int64_t index, Group group) {
    return group == GROUP_ALL || particles->groups[index] & group;
}

// The position as if the particle had never been wrapped.
static inline void unwrapped_position(const Particles *particles, int64_t index, const Box *box,
                                      double position[3]) {
    for (int axis = 0; axis < 3; axis++)
        position[axis] =
            particles->x[axis][index] + particles->image[axis][index] * box_length(box, axis);
}
