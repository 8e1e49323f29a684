// The operators of the kernel-independent fast multipole method (Ying, Biros and Zorin).
//
// Each cell has two cubic surfaces of points: an inner one on its faces, and an outer one
// several times as wide. Charges on the inner one stand in for the cell's bodies, and charges on
// the outer one for all far bodies. Both are kept in the basis of the leading singular vectors of
// the kernel between the surfaces: as a multipole and a local expansion. So the kernel's
// pseudo-inverse is only ever applied as its two factors.
//
// The outer surface may enclose some of the far bodies: the charges need only give their field
// within the cell. A wide one needs a third fewer points than the usual 2.95 half widths, as long
// as the singular values stay above round-off.
//
// Lengths are in a cell's half widths, so one set of operators serves every level. Vectors are
// rows.
#pragma once

#include "core/error.h"
#include "core/range.h"
#include "kernels/fmm/orders.h"

// Row after row, each padded with zeros.
typedef struct {
    int32_t rows, columns;
    int64_t start; // among the values
} Matrix;

static inline int64_t padded(int64_t columns) {
    return round_up(columns, RANGE_ALIGNMENT);
}

typedef struct {
    Matrix points;    // x, y and z
    Matrix to_basis;  // from potentials at the points
    Matrix to_points; // from the other kind of expansion, to charges at the points
} Surface;

// Of a source cell from a target, in cells.
enum { OFFSETS = 7 * 7 * 7 };
static inline int offset_index(int x, int y, int z) {
    return (x + 3) + 7 * (y + 3) + 49 * (z + 3);
}

typedef struct {
    int32_t terms; // of an expansion
    Surface inner, outer;
    Matrix up[8], down[8]; // a child's multipole to its parent's; a local expansion the other way
    // A multipole to a local expansion, as two thin factors. Far offsets use only leading terms.
    Matrix squeeze[OFFSETS], spread[OFFSETS];
    int64_t size;
    double *values; // aligned, and to be freed
} Operators;

bool operators_create(Operators *operators, const FmmOrder *order, Error *error);
