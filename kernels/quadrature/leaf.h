// The quadrature's work on one small block of grid points.
#pragma once

#include "kernels/quadrature/quadrature.h"

enum { LEAF = 4 }; // points along an edge

typedef struct {
    Range along[3];
} GridBlock;

static inline double grid_coordinate(const Quadrature *quadrature, int axis, int64_t index) {
    const Box *box = &quadrature->box;
    if (index >= quadrature->cells)
        return box->hi[axis];
    return box->lo[axis] +
           (double)max_int(index, 0) / (double)quadrature->cells * box_length(box, axis);
}

// One thread's.
typedef struct {
    const Quadrature *quadrature;
    double *stack, *integrand_stack;
    Integral notes; // all but the value
    Undefined undefined;
} LeafWork;

LeafWork leaf_work_create(const Quadrature *quadrature);
void leaf_work_free(LeafWork *work);

// These return the sum in units of a cell's volume. A block that `is_inside` needs no f.
double leaf_surface(LeafWork *work, const GridBlock *block);
double leaf_volume(LeafWork *work, const GridBlock *block, bool is_inside);
