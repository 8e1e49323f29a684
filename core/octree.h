// The adaptive octree of the fast multipole method, as far as one rank knows it.
//
// The whole tree depends only on the bodies: a cell is split if it holds more than `leaf_size`. Its
// top is known to all ranks, and ends in branches, each of which is one rank's with all below it.
#pragma once

#include <math.h>
#include <stdbool.h>

#include "core/range.h"

enum { MAX_DEPTH = 40, NO_NODE = -1 };

typedef struct {
    int64_t at[3];       // among the cells of its level
    int64_t total;       // its bodies, on all ranks
    int64_t before;      // the bodies before it along the curve, on all ranks
    Range bodies;        // those that this rank holds, or has been sent
    int32_t children[8]; // by octant: bit k is the side along axis k
    int32_t parent, level;
    int32_t rank;        // that holds its multipole, and unless it is shared, its bodies
    int32_t index_there; // in that rank's tree
    bool is_split;
    bool is_shared; // it is above the branches
    bool is_target; // some of its bodies are this rank's
} Node;

// The corner and the width have so few digits that every cell's center is exact.
typedef struct {
    double corner[3], width;
    int depth; // no cell is deeper
    int64_t leaf_size;
} OctreeShape;

typedef struct {
    OctreeShape shape;
    Node *nodes; // the root is first, and the top next; a parent is before its children
    int64_t count, top_count, capacity;
} Octree;

// Returns the new node's index. It has its parent's rank, and no bodies here.
int32_t octree_add_child(Octree *tree, int32_t parent, int octant, int64_t total);

static inline double node_half_width(const Octree *tree, const Node *node) {
    return ldexp(tree->shape.width, -1 - node->level);
}

static inline void node_center(const Octree *tree, const Node *node, double center[3]) {
    const double half = node_half_width(tree, node);
    for (int axis = 0; axis < 3; axis++)
        center[axis] = tree->shape.corner[axis] + (double)(2 * node->at[axis] + 1) * half;
}

// Whether `other` overlaps the 3 x 3 x 3 cells around `node`: for a larger or equal one, whether
// the two touch.
static inline bool node_is_near(const Node *node, const Node *other) {
    const int finer = other->level - node->level;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t below = node->at[axis] - 1, above = node->at[axis] + 1, at = other->at[axis];
        if (finer >= 0 ? at >> finer < below || at >> finer > above
                       : at < max_int(below, 0) >> -finer || at > above >> -finer)
            return false;
    }
    return true;
}

// A growing list of nodes. A zeroed one is empty.
typedef struct {
    int32_t *nodes;
    int64_t count, capacity;
} NodeList;

void node_list_add(NodeList *list, int32_t node);
