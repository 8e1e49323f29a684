#include "kernels/granular/wall.h"

#include <stdlib.h>

#include "core/memory.h"
#include "kernels/granular/law_simd.h"

// Adding to a partner list may move the pool, so it waits until the threads are done.
typedef struct {
    struct NewContact {
        int64_t particle;
        Partner partner;
    } * items;
    int64_t count, capacity;
} NewContacts;

// From the nearer plane, or the cylinder; positive inside.
static inline double depth_inside(const Particles *particles, int64_t i, const GranularWall *wall) {
    double *const *x = particles->x;
    if (wall->is_cylinder)
        return wall->radius - sqrt(x[0][i] * x[0][i] + x[1][i] * x[1][i]);
    return simd_min(x[wall->axis][i] - wall->lower, wall->upper - x[wall->axis][i]);
}

// As in LAMMPS, a sphere whose center has crossed the wall is pushed out on that side.
static Touch measure_touch(const Particles *particles, int64_t i, const GranularWall *wall,
                           double depth) {
    const double radius = particles->radius[i], side = depth > 0 ? 1 : -1;
    Touch touch = {
        .overlap = radius - fabs(depth), .mass = particles->mass[i], .curvature_radius = radius};
    double velocity[3], spin[3];
    for (int axis = 0; axis < 3; axis++) {
        velocity[axis] = particles->v[axis][i] - wall->velocity[axis];
        spin[axis] = radius * particles->spin[axis][i];
    }
    if (wall->is_cylinder) {
        const double x = particles->x[0][i] / (wall->radius - depth);
        const double y = particles->x[1][i] / (wall->radius - depth);
        const double wall_radius = -2 * side * wall->radius; // LAMMPS's, for the mean curvature
        touch.normal[0] = -side * x;
        touch.normal[1] = -side * y;
        touch.curvature_radius = radius * wall_radius / (radius + wall_radius);
        velocity[0] -= wall->turning * y;
        velocity[1] += wall->turning * x;
    } else {
        const double x = particles->x[wall->axis][i];
        touch.normal[wall->axis] = x - wall->lower < wall->upper - x ? side : -side;
    }
    touch_set_motion(&touch, velocity, spin);
    return touch;
}

static void push(Particles *particles, int64_t i, const GranularWall *wall, const LawConstants *law,
                 double depth, NewContacts *new_contacts) {
    const bool remembers = has_history(wall->law.style);
    Partner *known = remembers ? partners_find(&particles->wall_contacts, i, wall->id) : NULL;
    Touch touch = measure_touch(particles, i, wall, depth);
    if (known)
        memcpy(touch.shear, known->values, sizeof touch.shear);
    double force[3], twist[3];
    contact_force(law, wall->law.style, &touch, force, twist);
    for (int axis = 0; axis < 3; axis++) {
        particles->f[axis][i] += force[axis];
        particles->torque[axis][i] += particles->radius[i] * twist[axis];
    }
    const Partner partner = {wall->id, {touch.shear[0], touch.shear[1], touch.shear[2]}};
    if (known) {
        *known = partner;
    } else if (remembers) {
        RESERVE(new_contacts->items, new_contacts->capacity, new_contacts->count + 1);
        new_contacts->items[new_contacts->count++] = (struct NewContact){i, partner};
    }
}

static NewContacts push_range(Particles *particles, Range range, GranularWall wall,
                              double elapsed) {
    const LawConstants law = law_constants(&wall.law, elapsed);
    const Partners lists = particles->wall_contacts;
    NewContacts new_contacts = {0};
    for (int64_t i = range.begin; i < range.end; i++) {
        const double depth = depth_inside(particles, i, &wall);
        if (fabs(depth) <= particles->radius[i] && depth != 0 &&
            in_group(particles, i, wall.group)) {
            push(particles, i, &wall, &law, depth, &new_contacts);
        } else if (has_history(wall.law.style)) {
            Partner *known = partners_find(&lists, i, wall.id);
            if (known)
                partners_drop(&lists, i, known);
        }
    }
    return new_contacts;
}

void granular_wall_forces(Particles *particles, const GranularWall *wall, double elapsed) {
    const int parts = thread_count();
    NewContacts found[MAX_THREADS];
#pragma omp parallel for
    for (int part = 0; part < parts; part++)
        found[part] =
            push_range(particles, range_part(particles->count, part, parts), *wall, elapsed);
    for (int part = 0; part < parts; part++) {
        for (int64_t k = 0; k < found[part].count; k++)
            partners_add(&particles->wall_contacts, found[part].items[k].particle,
                         &found[part].items[k].partner);
        free(found[part].items);
    }
}
