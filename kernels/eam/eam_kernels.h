// The three stages of the embedded-atom method on a device.
#pragma once

#include "kernels/device/pairs.h"
#include "kernels/eam/formula.h"

typedef struct {
    Traversal list;
    int64_t type_stride; // of the table of offsets; zero if all types are alike
    double alike[EAM_PAIR + 1];
    double cutoff_squared, per_step, last_interval;
} EamPass;

typedef struct {
    GLOBAL const double *splines, *offsets;
    int32_t i, j;
    EamPlace place;
} EamPair;

PORTABLE Sample eam_sample(View p, const EamPass *pass, const EamPair *pair, int function) {
    const double first =
        pass->type_stride == 0
            ? pass->alike[function]
            : type_rows_get(pair->offsets, pass->type_stride, function,
                            integer_of(p, FIELD_TYPE, pair->i), integer_of(p, FIELD_TYPE, pair->j));
    GLOBAL const double *spline = pair->splines + 4 * (int64_t)(first + pair->place.interval);
    const double c[4] = {spline[0], spline[1], spline[2], spline[3]};
    return eam_cubic(c, pair->place.u);
}

// Of two alike, each gives the other the same density.
PORTABLE Sample eam_density_at_j(View p, const EamPass *pass, const EamPair *pair, Sample at_i) {
    return pass->type_stride == 0 ? at_i : eam_sample(p, pass, pair, EAM_DENSITY_AT_J);
}

PORTABLE void eam_sum_density(int32_t i, View p, const EamPass *pass, GLOBAL const int32_t *rows,
                              GLOBAL double *terms, GLOBAL const double *splines,
                              GLOBAL const double *offsets) {
    (void)terms;
    double x[3], apart[3], density = 0;
    load_vector(p, FIELD_POSITION, i, x);
    for (int k = 0, length = rows[i]; k < length; k++) {
        const int32_t j = neighbor_at(rows, &pass->list, i, k);
        const double squared = separation_from(p, j, x, apart);
        if (!(squared < pass->cutoff_squared))
            continue;
        const EamPair pair = {splines, offsets, i, j,
                              eam_locate(squared, pass->per_step, pass->last_interval)};
        const Sample at_i = eam_sample(p, pass, &pair, EAM_DENSITY_AT_I);
        density += at_i.value;
        if (updates_partner(p, &pass->list, j))
            add_atomically(scalar_at(p, FIELD_DENSITY, j),
                           eam_density_at_j(p, pass, &pair, at_i).value);
    }
    if (pass->list.kind == LIST_FULL)
        *scalar_at(p, FIELD_DENSITY, i) = density;
    else
        add_atomically(scalar_at(p, FIELD_DENSITY, i), density);
}

PORTABLE void eam_embed(int32_t i, View p, const EmbeddingGrid *grid, GLOBAL const double *splines,
                        GLOBAL const int32_t *element_of_type, GLOBAL double *energies) {
    double slope;
    energies[i] = eam_embedding(splines, grid, element_of_type[integer_of(p, FIELD_TYPE, i) - 1],
                                *scalar_at(p, FIELD_DENSITY, i), &slope);
    *scalar_at(p, FIELD_EMBEDDING_SLOPE, i) = slope;
}

PORTABLE void eam_particle(int32_t i, View p, const EamPass *pass, GLOBAL const int32_t *rows,
                           GLOBAL double *terms, GLOBAL const double *splines,
                           GLOBAL const double *offsets, bool tallies) {
    const double slope = *scalar_at(p, FIELD_EMBEDDING_SLOPE, i), per_step = pass->per_step;
    double x[3], apart[3], energy;
    load_vector(p, FIELD_POSITION, i, x);
    PairSums sums = {{0}, {0}};
    for (int k = 0, length = rows[i]; k < length; k++) {
        const int32_t j = neighbor_at(rows, &pass->list, i, k);
        const double squared = separation_from(p, j, x, apart);
        if (!(squared < pass->cutoff_squared))
            continue;
        const EamPair pair = {splines, offsets, i, j,
                              eam_locate(squared, per_step, pass->last_interval)};
        const double inverse = pair.place.inverse;
        const Sample at_i = eam_sample(p, pass, &pair, EAM_DENSITY_AT_I);
        const Sample at_j = eam_density_at_j(p, pass, &pair, at_i);
        const double repulsion =
            slope * eam_density_force(at_i, per_step, inverse) +
            *scalar_at(p, FIELD_EMBEDDING_SLOPE, j) * eam_density_force(at_j, per_step, inverse) +
            eam_pair_force(eam_sample(p, pass, &pair, EAM_PAIR), per_step, inverse, &energy);
        add_central_pair(&sums, p, &pass->list, j, apart, repulsion, energy);
    }
    finish_pairs(&sums, p, &pass->list, i, tallies, terms);
}

PORTABLE void eam_sum(int32_t i, View p, const EamPass *pass, GLOBAL const int32_t *rows,
                      GLOBAL double *terms, GLOBAL const double *splines,
                      GLOBAL const double *offsets) {
    eam_particle(i, p, pass, rows, terms, splines, offsets, false);
}

PORTABLE void eam_sum_and_tally(int32_t i, View p, const EamPass *pass, GLOBAL const int32_t *rows,
                                GLOBAL double *terms, GLOBAL const double *splines,
                                GLOBAL const double *offsets) {
    eam_particle(i, p, pass, rows, terms, splines, offsets, true);
}
