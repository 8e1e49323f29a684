// Bounds on an expression over a box, by interval arithmetic.
#pragma once

#include "core/box.h"
#include "core/expression.h"

// Both are NaN if the expression may be undefined or too large somewhere.
typedef struct {
    double lo, hi;
} Interval;

// Holds the exact value at each point of the box, faces included, and what expression_at() gives.
Interval expression_over(const Expression *expression, const Box *box);
