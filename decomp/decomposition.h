// The decomposition seam: who owns a point, and who needs it as a ghost. No call communicates.
#pragma once

#include <stdint.h>

#include "core/box.h"

// A rank that needs a point, after the point is moved by `shift`.
typedef struct {
    int32_t rank;
    Shift shift;
} Link;

typedef struct Decomposition Decomposition;

typedef struct {
    // Fits the decomposition to a box, for ghosts within `reach` of a rank's space. With
    // `half_halo`, of two ranks or images that share pairs only one gets the other's particles.
    void (*prepare)(Decomposition *decomposition, const Box *box, double reach, bool half_halo);
    // Every point has one owner: the outermost ranks own what is outside the box.
    int (*owner)(const Decomposition *decomposition, const double point[3]);
    // For a point of this rank. Writes up to max_links links, and returns their number.
    int (*ghost_links)(const Decomposition *decomposition, const double point[3], Link *links);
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
