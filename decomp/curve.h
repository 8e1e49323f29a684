// A space-filling curve through a forest of octrees, or of quadtrees in 2D.
//
// The roots are near-cubes that tile a box of any aspect ratio, one layer thick along its shortest
// axis. Every block of every tree is a contiguous range of keys. Blocks are computed, not stored.
#pragma once

#include "core/box.h"

typedef enum { CURVE_MORTON, CURVE_HILBERT } CurveKind;
#define CURVE_CHOICES "morton|hilbert"

enum {
    MAX_ROOTS = 256,
    MAX_LEVEL = 18, // so that a key fits 62 bits
    ROOT_CELLS = 1 << MAX_LEVEL,
    ORIENTATIONS = 24, // the corner where the curve enters a block, and the axis to its exit
};

// A block of the deepest level, by its coordinates.
typedef struct {
    int32_t along[3];
} Cell;

typedef struct {
    int64_t first_key;
    Cell corner; // the lowest
    int16_t level, orientation;
} Block;

// A child has a place along the curve, and an octant: bit k is its side along axis k.
typedef struct {
    uint8_t place[ORIENTATIONS][8];                                // by octant
    uint8_t octant[ORIENTATIONS][8], orientation[ORIENTATIONS][8]; // by place
} Motif;

typedef struct {
    int dimension, child_count;
    int root_grid[3], root_count;
    Block roots[MAX_ROOTS];        // along the curve
    uint8_t root_place[MAX_ROOTS]; // by position in the grid
    Motif motif;
} Curve;

void curve_create(Curve *curve, CurveKind kind, int dimension, const Box *box);

// The part of `box` that a block covers.
Box curve_block_box(const Curve *curve, const Box *box, const Block *block);

// The key of the cell's block on the deepest level.
int64_t curve_key(const Curve *curve, Cell cell);

// The same for the Morton curve of one octree, without its tables.
static inline int64_t morton_key(Cell cell) {
    uint64_t key = 0;
    for (int axis = 0; axis < 3; axis++) {
        uint64_t bits = (uint64_t)cell.along[axis];
        bits = (bits | bits << 32) & 0x001f00000000ffffU;
        bits = (bits | bits << 16) & 0x001f0000ff0000ffU;
        bits = (bits | bits << 8) & 0x100f00f00f00f00fU;
        bits = (bits | bits << 4) & 0x10c30c30c30c30c3U;
        key |= ((bits | bits << 2) & 0x1249249249249249U) << (2 - axis);
    }
    return (int64_t)key;
}

// The cell that holds a point, or the nearest one. A point within round-off of a face goes up, so
// that the plane of a lattice stays whole; reach_padding() allows for that.
PORTABLE Cell curve_cell(GLOBAL const Curve *curve, const Box *box, const double point[3]) {
    Cell cell = {{0}};
    for (int axis = 0; axis < 3 && axis < curve->dimension; axis++) {
        const double count = (double)curve->root_grid[axis] * ROOT_CELLS;
        const double at =
            (point[axis] - box->lo[axis]) / box_length(box, axis) * count * (1 + 1e-15);
        const double below_end = at < count - 1 ? at : count - 1;
        cell.along[axis] = (int32_t)(below_end > 0 ? below_end : 0);
    }
    return cell;
}

PORTABLE int curve_root_place(GLOBAL const Curve *curve, Cell cell) {
    int index = 0;
    for (int axis = 0; axis < 3; axis++)
        index = index * curve->root_grid[axis] + (cell.along[axis] >> MAX_LEVEL);
    return curve->root_place[index];
}

// The place of the child that holds a cell of the block.
PORTABLE int curve_child_place(GLOBAL const Curve *curve, const Block *block, Cell cell) {
    int octant = 0;
    for (int axis = 0; axis < 3; axis++)
        octant |= (cell.along[axis] >> (MAX_LEVEL - 1 - block->level) & 1) << axis;
    return curve->motif.place[block->orientation][octant];
}

PORTABLE int64_t curve_block_keys(GLOBAL const Curve *curve, int level) {
    return INT64_C(1) << curve->dimension * (MAX_LEVEL - level);
}

PORTABLE int64_t curve_end_key(GLOBAL const Curve *curve, const Block *block) {
    return block->first_key + curve_block_keys(curve, block->level);
}

PORTABLE Block curve_child(GLOBAL const Curve *curve, const Block *block, int place) {
    const int level = block->level + 1, octant = curve->motif.octant[block->orientation][place];
    Block child = {block->first_key + place * curve_block_keys(curve, level), block->corner,
                   (int16_t)level, curve->motif.orientation[block->orientation][place]};
    for (int axis = 0; axis < 3; axis++)
        child.corner.along[axis] += (octant >> axis & 1) << (MAX_LEVEL - level);
    return child;
}
