// The fast multipole method across ranks. Every call but the last is collective.
//
// For each sum, the bodies go to the ranks that hold their branches of the tree, and the forces
// come back. So the work is even, however the particles are divided.
#pragma once

#include "comm/world.h"
#include "decomp/octree_build.h"
#include "kernels/fmm/passes.h"

// A zeroed one is empty.
typedef struct {
    Fmm fmm;
    const FmmOrder *order;
    double least_width;           // of a cell, in softenings
    Bodies held;                  // in this rank's branches, as they came
    PointOrder leaving, arriving; // of the rank's own bodies, and of those
    bool is_crowded;              // the last tree could not be made deep enough, on this rank
} TreeSum;

// Starts with the order and the cells that mostly meet the tolerance, which an order must be for.
bool tree_sum_start(TreeSum *sum, const World *world, double tolerance, Error *error);

// After a sum that was too rough: the next will have wider cells, or else a higher order.
bool tree_sum_can_refine(const TreeSum *sum, const World *world);
bool tree_sum_refine(TreeSum *sum, const World *world, Error *error);

// Sets the forces, and returns this rank's share of the energy, as sum_forces() does. `bounds`
// holds all ranks' bodies, of which there must be some.
double tree_sum(TreeSum *sum, World *world, const Bodies *own, const Box *bounds,
                const SumRules *rules);

void tree_sum_free(TreeSum *sum);
