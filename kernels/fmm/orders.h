// The orders of the fast multipole method: how finely each approximates, and what that achieves.
#pragma once

typedef struct {
    double tolerance; // that it is used for; its error is mostly under half of this
    int edge;         // the points along an edge of a cell's outer surface; the inner has one more
    double radius;    // of the outer surface, in half widths
    double cut; // the singular values that a translation drops, relative to the kernel's first
    double occupancy; // of a leaf, at which it is fastest
} FmmOrder;

enum { FMM_ORDER_COUNT = 9 };

// By falling tolerance.
extern const FmmOrder fmm_orders[FMM_ORDER_COUNT];

// The first that is meant for the tolerance, or FMM_ORDER_COUNT.
int fmm_order_for(double tolerance);
