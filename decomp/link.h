// Where a ghost goes, and how far.
#pragma once

#include "core/box.h"

// A rank that needs a point, after the point is moved by `shift`.
typedef struct {
    int32_t rank;
    Shift shift;
} Link;

// How far around a rank's space it needs ghosts.
typedef struct {
    double distance;
    bool is_half; // of two ranks or images that share pairs, only one gets the other's particles
} Reach;

PORTABLE bool same_link(Link a, Link b) {
    return a.rank == b.rank && a.shift.along[0] == b.shift.along[0] &&
           a.shift.along[1] == b.shift.along[1] && a.shift.along[2] == b.shift.along[2];
}
