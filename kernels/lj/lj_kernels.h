// Lennard-Jones forces on a device.
#pragma once

#include "kernels/device/pairs.h"
#include "kernels/lj/formula.h"

typedef struct {
    Traversal list;
    int64_t type_stride; // of the table; zero if all types are alike
    double alike[TYPE_VALUES];
} LjPass;

PORTABLE void lj_particle(int32_t i, View p, const LjPass *pass, GLOBAL const int32_t *rows,
                          GLOBAL double *terms, GLOBAL const double *table, bool types_alike,
                          bool tallies) {
    const int64_t type = types_alike ? 0 : integer_of(p, FIELD_TYPE, i);
    double x[3];
    load_vector(p, FIELD_POSITION, i, x);
    PairSums sums = {{0}, {0}};
    for (int k = 0, length = rows[i]; k < length; k++) {
        const int32_t j = neighbor_at(rows, &pass->list, i, k);
        double apart[3], c[TYPE_VALUES], energy;
        const double squared = separation_from(p, j, x, apart);
        for (int value = 0; value < TYPE_VALUES; value++)
            c[value] = types_alike ? pass->alike[value]
                                   : type_rows_get(table, pass->type_stride, value, type,
                                                   integer_of(p, FIELD_TYPE, j));
        if (squared < c[LJ_CUTOFF_SQUARED]) {
            const double repulsion = lj_formula(c, squared, &energy);
            add_central_pair(&sums, p, &pass->list, j, apart, repulsion, energy);
        }
    }
    finish_pairs(&sums, p, &pass->list, i, tallies, terms);
}

PORTABLE void lj_sum(int32_t i, View p, const LjPass *pass, GLOBAL const int32_t *rows,
                     GLOBAL double *terms, GLOBAL const double *table) {
    if (pass->type_stride == 0)
        lj_particle(i, p, pass, rows, terms, table, true, false);
    else
        lj_particle(i, p, pass, rows, terms, table, false, false);
}

PORTABLE void lj_sum_and_tally(int32_t i, View p, const LjPass *pass, GLOBAL const int32_t *rows,
                               GLOBAL double *terms, GLOBAL const double *table) {
    lj_particle(i, p, pass, rows, terms, table, pass->type_stride == 0, true);
}
