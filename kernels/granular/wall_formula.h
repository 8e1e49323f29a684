// Walls that spheres touch: two parallel planes, or the inside of a cylinder along z.
#pragma once

#include "kernels/granular/law_simd.h"

typedef struct {
    ContactLaw law;
    Group group;
    int64_t id; // in the particles' wall_contacts, which a law with history needs
    bool is_cylinder;
    int axis;               // across the planes; 3 for the cylinder
    double lower, upper;    // the planes; they may be far away
    double radius, turning; // of the cylinder, and the clockwise speed of its surface
    double velocity[3];
} GranularWall;

// These two are positive inside.
PORTABLE double depth_in_cylinder(const GranularWall *wall, double x, double y) {
    return wall->radius - sqrt(x * x + y * y);
}

PORTABLE double depth_between_planes(const GranularWall *wall, double across) {
    return simd_min(across - wall->lower, wall->upper - across);
}

PORTABLE bool touches_wall(double depth, double radius) {
    return fabs(depth) < radius && depth != 0;
}

typedef struct {
    double x[3], v[3], spin[3], radius, mass;
} Sphere;

// With no shear yet. As in LAMMPS, a sphere whose center has crossed the wall is pushed out on that
// side.
PORTABLE void touch_wall(Touch *touch, const GranularWall *wall, const Sphere *sphere,
                         double depth) {
    const double radius = sphere->radius, side = depth > 0 ? 1 : -1;
    touch->overlap = radius - fabs(depth);
    touch->mass = sphere->mass;
    touch->curvature_radius = radius;
    double velocity[3], spin[3];
    for (int axis = 0; axis < 3; axis++) {
        const double x = sphere->x[axis];
        velocity[axis] = sphere->v[axis] - wall->velocity[axis];
        spin[axis] = radius * sphere->spin[axis];
        touch->normal[axis] = axis != wall->axis                  ? 0
                              : x - wall->lower < wall->upper - x ? side
                                                                  : -side;
        touch->shear[axis] = 0;
    }
    if (wall->is_cylinder) {
        const double x = sphere->x[0] / (wall->radius - depth);
        const double y = sphere->x[1] / (wall->radius - depth);
        const double wall_radius = -2 * side * wall->radius; // LAMMPS's, for the mean curvature
        touch->normal[0] = -side * x;
        touch->normal[1] = -side * y;
        touch->curvature_radius = radius * wall_radius / (radius + wall_radius);
        velocity[0] -= wall->turning * y;
        velocity[1] += wall->turning * x;
    }
    touch_set_motion(touch, velocity, spin);
}
