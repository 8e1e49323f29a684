// Builds the tree of core/octree.h, by sorting points along the Morton curve.
#pragma once

#include "core/octree.h"
#include "decomp/partition.h"

// For `total` points within `bounds`, whose coordinates are at most 1 in size. If they fill it
// evenly, leaves get `occupancy` each. No cell is split into ones narrower than `least_width`.
OctreeShape octree_shape(const Box *bounds, int64_t total, double occupancy, double least_width);

// A zeroed one is empty.
typedef struct {
    int32_t *order; // the tree's body k is point order[k]
    int32_t *spare_order;
    int64_t *keys, *spare_keys;
    int64_t capacity;
} PointOrder;

void point_order_free(PointOrder *order);

// Collective; any rank may hold any of the points. Starts the tree anew, and divides it among the
// ranks in near-equal runs of points. Each node's `bodies` are then this rank's points in it.
void octree_build_top(Octree *tree, PointOrder *order, double *const x[3], int64_t count,
                      int64_t total, int rank_count, Reducer reducer);

// For all the points of this rank's branches: grows those, and sets every node's `bodies`.
void octree_build_branches(Octree *tree, PointOrder *order, double *const x[3], int64_t count);
