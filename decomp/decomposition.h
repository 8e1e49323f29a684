// The decomposition seam: who owns a point, and who needs it as a ghost. No call communicates.
#pragma once

#include "decomp/curve.h"
#include "decomp/neighborhood.h"

// A rank's points, which all weigh the same.
typedef struct {
    double *const *x;
    int64_t count;
    double weight;
} Load;

typedef struct {
    Box box;
    double weight;
} WeighedBlock;

typedef struct {
    WeighedBlock *blocks; // the caller frees them
    int64_t count, capacity;
} WeighedBlocks;

// The plain data from which a device finds owners (decomp/owner.h) and ghost links by itself.
// It is borrowed from the decomposition, until that is prepared again.
typedef struct {
    int grid[3];        // of bricks
    const Curve *curve; // of a forest, with its cuts; otherwise NULL
    const int64_t *cuts;
    const Neighborhood *neighborhood;
    double padding; // to add to a reach
} Atlas;

typedef struct Decomposition Decomposition;

typedef struct {
    // Fits the decomposition to a box, for distances up to `reach`.
    void (*prepare)(Decomposition *decomposition, const Box *box, double reach);
    // Every point has one owner: the outermost ranks own what is outside the box.
    int (*owner)(const Decomposition *decomposition, const double point[3]);
    // For a point of this rank. Writes up to max_links links, and returns their number.
    int (*ghost_links)(const Decomposition *decomposition, const double point[3], Reach reach,
                       Link *links);
    // The boxes that make up this rank's space; where they can be split, none above `split_weight`.
    WeighedBlocks (*weigh_blocks)(const Decomposition *decomposition, const Load *load,
                                  double split_weight);
    Atlas (*atlas)(Decomposition *decomposition);
    void (*destroy)(Decomposition *decomposition);
} DecompositionType;

// The first member of each implementation's own struct. prepare() sets all but the first three.
struct Decomposition {
    const DecompositionType *type;
    int rank, rank_count;
    Box box;
    Box bounds;   // holds every point of the box that this rank owns, faces included
    Box interior; // a shortcut: its points are this rank's, and nobody's ghosts
    int64_t max_links;
};

// A ghost too many is harmless, one too few through round-off is not.
static inline double reach_padding(const Box *box, double reach) {
    double padding = 1e-12 * reach;
    for (int axis = 0; axis < 3; axis++)
        padding += 2e-15 * (fabs(box->lo[axis]) + fabs(box->hi[axis]));
    return padding;
}
