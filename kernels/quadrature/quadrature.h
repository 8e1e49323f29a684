// Integrals over the surface f = 0 or the volume f < 0, from a grid of points (Yurtoglu, Carton and
// Storti). With chi = (1 - sign f) / 2 and central differences, a point adds its cell's volume
// times
//
//     -g (grad f . grad chi) / |grad f|   for a surface,        g chi   for a volume.
//
// The points are the corners of the cells. Those on a face of the box count half, and their
// differences across it are one-sided, so nothing outside the box is evaluated.
#pragma once

#include "core/interval.h"
#include "core/range.h"

typedef struct {
    const Expression *shape, *integrand; // f and g
    Box box;
    int64_t cells; // along each axis
    bool is_surface;
    bool is_dense; // no block is left out for its interval
} Quadrature;

// All doubles, so that it can be summed over ranks as an array.
typedef struct {
    double value;
    double points;                    // that were visited
    double inside_face, outside_face; // positive if the box's faces have such points
    double flat;                      // positive if f is zero throughout a block
} Integral;

typedef struct {
    const Expression *expression; // NULL if all were defined
    double at[3];
} Undefined;

// One of `shares` parts of the sum, on all threads. Its bits do not depend on their number.
Integral quadrature_sum(const Quadrature *quadrature, int share, int shares, Undefined *undefined);
