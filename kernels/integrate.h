// Velocity Verlet, and the sums over velocities that thermo output needs.
#pragma once

#include "core/box.h"
#include "core/particles.h"

// One pass over the owned particles: v += kick * f, `kick_count` times, and then x += drift * v.
// Two kicks close one step and open the next, with the same bits as two passes would give.
typedef struct {
    double kick; // half a time step over the mass
    int kick_count;
    double drift; // a time step, or zero
    double speed_limit;
} Advance;

// Returns the index of the first particle whose speed is past the limit or NaN, or -1.
int64_t integrate_advance(Particles *particles, const Advance *advance);

typedef struct {
    double momentum[3];
    double twice_kinetic;
} Motion;

Motion integrate_motion(const Particles *particles, double mass);

// Moves particles into the box along its periodic axes. Returns the index of the first one that is
// still outside, or -1.
int64_t integrate_wrap(Particles *particles, const Box *box);
