// Velocity Verlet, the periodic wrap, and sums over the motion of a group.
#pragma once

#include "core/box.h"
#include "kernels/particles/field_table.h"

// One pass over a group: v += half_step * f / mass, `kick_count` times, and then x += drift * v.
// Two kicks close one step and open the next, as two passes would.
typedef struct {
    Group group;
    const double *mass; // by type, for particles that have none of their own
    int type_count;
    double half_step; // in the units that make force over mass a change of velocity
    int kick_count;
    double drift; // a time step, or zero
    double speed_limit;
    double inertia; // over mass * radius^2; if not zero, torques kick the spins too
} Advance;

// Returns the index of the first particle whose speed is past the limit or NaN, or -1.
int64_t integrate_advance(Particles *particles, const Advance *advance);

// All doubles, so that it can be summed over ranks as an array.
typedef struct {
    double count, mass, momentum[3];
    double twice_kinetic[6]; // m v (x) v: xx, yy, zz, xy, xz, yz
} Motion;

#define MOTION_VALUES ((int)(sizeof(Motion) / sizeof(double)))

Motion integrate_motion(const Particles *particles, Group group, const double *mass);

// Moments of inertia, over mass * radius^2.
#define SPHERE_INERTIA 0.4
#define DISC_INERTIA 0.5

// Of spheres, in units of mass * speed^2.
double integrate_rotational_energy(const Particles *particles, Group group);

// v = v * factor + offset, for each component.
void integrate_transform_velocities(Particles *particles, Group group, const double factor[3],
                                    const double offset[3]);

// Moves particles into the box along its periodic axes, and counts their laps in the image field if
// there is one. Returns the index of the first particle that is still outside, or -1.
int64_t integrate_wrap(Particles *particles, const Box *box);

// Whether any particle is farther than `distance` from its listed position.
bool integrate_any_moved(const Particles *particles, double distance);
