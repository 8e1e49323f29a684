// Spheres of mixed sizes. The cell list and the halo are made for the ordinary ones. Each of the
// few large ones finds its smaller partners by itself, so that it does not slow the rest.
#pragma once

#include <stdbool.h>

typedef struct {
    double ordinary_radius, largest_radius, skin;
} SphereSizes;

static inline bool sphere_is_large(const SphereSizes *sizes, double radius) {
    return radius > sizes->ordinary_radius;
}

// The distance within which a sphere is listed with those that are no larger.
static inline double sphere_reach(const SphereSizes *sizes, double radius) {
    return 2 * radius + sizes->skin;
}
