// Products of many row vectors with one matrix. The rows can be anywhere, which spares the copies
// that a BLAS would need.
#pragma once

#include "kernels/fmm/operators.h"
#include "kernels/isa.h"

// to[k] = from[k] * matrix, or with `adds`, += that; the same `to` may then come twice. Each `to`
// is aligned, and has room for the padded columns.
typedef void RowProducts(double *const *from, double *const *to, int count, const double *values,
                         Matrix matrix, bool adds);
ISA_DECLARE(RowProducts, multiply_rows);
