// Counts a rank's points in the blocks that a partition refines, a level at a time.
#pragma once

#include "decomp/decomposition.h"

// A child goes by its parent's index times the number of children of a block, plus its place.
typedef struct {
    const Block *parents; // NULL at first, when the roots are the children
    int parent_count, child_count;
    const int32_t *parent_of_child; // which parent each child of the level before has become, or -1
    int earlier_child_count;
} Generation;

// The first member of each implementation's own struct.
typedef struct Census {
    // Sets a count for each child.
    void (*count)(struct Census *census, const Generation *generation, int32_t *counts);
    void (*destroy)(struct Census *census);
} Census;

// Of points in the host's memory. It borrows the curve.
Census *census_create(const Curve *curve, const Box *box, double *const x[3], int64_t count);
