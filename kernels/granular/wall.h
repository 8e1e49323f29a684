// Walls that spheres touch: two parallel planes, or the inside of a cylinder along z.
#pragma once

#include "core/particles.h"
#include "kernels/granular/law.h"

typedef struct {
    ContactLaw law;
    Group group;
    int64_t id; // in the particles' wall_contacts, which a law with history needs
    bool is_cylinder;
    int axis;               // across the planes
    double lower, upper;    // the planes; they may be far away
    double radius, turning; // of the cylinder, and the clockwise speed of its surface
    double velocity[3];
} GranularWall;

// Adds to forces and torques. `elapsed` is the time since the last call.
void granular_wall_forces(Particles *particles, const GranularWall *wall, double elapsed);
