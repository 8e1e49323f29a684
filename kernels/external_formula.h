// The formulas of walls and of noise, for the host and for devices.
#pragma once

#include "core/fields.h"
#include "core/random.h"

// What a pass that applies an outside force sums over the particles.
enum { SUM_ENERGY, SUM_FORCE, SUM_COUNT = SUM_FORCE + 3, SUMS };

typedef enum { WALL_LJ93, WALL_LJ126, WALL_HARMONIC } WallStyle;

typedef struct {
    Group group;
    WallStyle style;
    int axis;
    double inward; // 1 for a lower wall, -1 for an upper one
    double position, epsilon, sigma, cutoff;
} Wall;

PORTABLE double wall_energy(const Wall *wall, double distance, double *repulsion) {
    const double ratio = wall->sigma / distance, cube = ratio * ratio * ratio;
    switch (wall->style) {
    case WALL_LJ93:
        *repulsion = wall->epsilon * (1.2 * cube * cube - 3) * cube / distance;
        return wall->epsilon * (2.0 / 15 * cube * cube - 1) * cube;
    case WALL_LJ126:
        *repulsion = 24 * wall->epsilon * (2 * cube * cube - 1) * cube * cube / distance;
        return 4 * wall->epsilon * (cube * cube - 1) * cube * cube;
    default:
        *repulsion = 2 * wall->epsilon * (wall->cutoff - distance);
        return wall->epsilon * (wall->cutoff - distance) * (wall->cutoff - distance);
    }
}

PORTABLE uint64_t noise_key(uint64_t key, int64_t id) {
    return scramble(key ^ scramble((uint64_t)id));
}

// Uniform in (-1/2, 1/2).
PORTABLE double noise_draw(uint64_t particle_key, int axis) {
    return unit_interval(scramble(particle_key + axis)) - 0.5;
}
