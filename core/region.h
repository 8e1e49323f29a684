// Regions of space. A shape holds its surface, unless it is implicit.
#pragma once

#include "core/box.h"
#include "core/expression.h"

// What INF stands for in a region's bounds.
#define REGION_INFINITY 1e20

typedef enum {
    REGION_BLOCK,
    REGION_SPHERE,
    REGION_CYLINDER,
    REGION_PLANE,
    REGION_IMPLICIT,
    REGION_UNION,
    REGION_INTERSECT
} RegionShape;

// The points where a function is negative.
typedef struct {
    Expression function;
    bool was_undefined; // at a point that was asked about, which then counted as outside
    double undefined_at[3];
} Implicit;

typedef struct Region {
    RegionShape shape;
    bool outside; // the region is all that is not in the shape
    Box extent;   // of the shape: a block itself, and a cylinder along its axis
    double center[3], normal[3], radius;
    int axis;
    const struct Region **parts; // of a union or an intersection; borrowed
    int part_count;
    Implicit *implicit;
} Region;

bool region_contains(const Region *region, const double point[3]);

// The same for the point's image in a periodic box, which a particle leaves between rebuilds.
bool region_holds(const Region *region, const Box *box, const double point[3]);

// False only if the region has no point in the box, faces included.
bool region_may_overlap(const Region *region, const Box *box);

// Sets the extent from the other members, where it follows from them.
void region_finish(Region *region);

// A box that holds the region, faces included. It reaches REGION_INFINITY if nothing less does.
Box region_bounds(const Region *region);
