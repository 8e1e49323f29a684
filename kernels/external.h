// Forces from outside the particles: applied forces, drag and noise, walls and indenters.
// Each acts on a group of the owned particles, and returns sums over this rank.
#pragma once

#include "core/particles.h"
#include "core/region.h"

typedef struct {
    double energy, force[3];
} Reaction;

// For each component, f = keep * f + add.
typedef struct {
    Group group;
    const Region *region; // or NULL
    double keep[3], add[3];
    const Box *box;
} AppliedForce;

// Returns the force before the change, and the potential energy of `add`. Sets the number affected.
Reaction external_apply(Particles *particles, const AppliedForce *applied, double *count);

// Returns the potential energy if it is wanted, and otherwise zero. `mass` is by type.
double external_gravity(Particles *particles, Group group, const double *mass,
                        const double acceleration[3], bool with_energy);

// Zeroes forces and torques. Returns the force before.
Reaction external_freeze(Particles *particles, Group group);

// f += noise * u - drag * v, where u is uniform in (-1/2, 1/2).
typedef struct {
    Group group;
    const double *drag, *noise; // by type; `noise` may be NULL
    double *const *velocity;
    bool axes[3];
    bool per_mass; // drag is per unit of each particle's own mass, and noise per its root
    uint64_t key;  // u depends on this and the particle's id, and on nothing else
} Friction;

// Returns the sum of the noise.
Reaction external_friction(Particles *particles, const Friction *friction);

typedef enum { WALL_LJ93, WALL_LJ126, WALL_HARMONIC } WallStyle;

typedef struct {
    Group group;
    WallStyle style;
    int axis;
    double inward; // 1 for a lower wall, -1 for an upper one
    double position, epsilon, sigma, cutoff;
} Wall;

// Returns the force on the wall. Sets *trespasser to a particle on or behind it, or to -1.
Reaction external_wall(Particles *particles, const Wall *wall, int64_t *trespasser);

// Mirrors the particles that are behind the wall. Only its place and group matter.
void external_reflect(Particles *particles, const Wall *wall);

// Repels with stiffness * depth^2. `axes` marks the components that count toward the distance from
// the center: three for a sphere, two for a cylinder, one for a plane.
typedef struct {
    Group group;
    bool axes[3], is_plane;
    double center[3], radius, stiffness;
    double outward; // 1 if the particles belong at larger distances, else -1
    const Box *box;
} Indenter;

// Returns the force on the indenter.
Reaction external_indent(Particles *particles, const Indenter *indenter);
