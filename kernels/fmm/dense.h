// Dense matrices, for making the operators of the fast multipole method.
//
// OpenBLAS and LAPACKE are loaded only here, when they are needed: a process that links OpenBLAS
// starts with a thread and a buffer for every core.
#pragma once

#include "core/error.h"

typedef struct Algebra Algebra;

// Whether the build found the two libraries.
bool algebra_is_built(void);

// NULL if they are missing. Until it is closed OpenBLAS has one thread, so that its bits are fixed.
Algebra *algebra_open(Error *error);

// False if a decomposition has failed.
bool algebra_close(Algebra *algebra, Error *error);

// Row after row. The caller frees the values.
typedef struct {
    double *values;
    int rows, columns;
} Dense;

Dense dense_create(int rows, int columns);

static inline double *dense_at(Dense matrix, int row, int column) {
    return &matrix.values[(int64_t)row * matrix.columns + column];
}

// A copy of the leading rows and columns.
Dense dense_corner(Dense matrix, int rows, int columns);

Dense dense_transpose(Dense matrix);
Dense dense_product(Algebra *algebra, Dense a, Dense b);

// matrix = left * diag(values) * right^T, with falling values. All three are to be freed.
typedef struct {
    Dense left, right;
    double *values;
} Svd;

Svd dense_svd(Algebra *algebra, Dense matrix);
void svd_free(Svd *svd);
