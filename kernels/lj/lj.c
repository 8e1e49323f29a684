#include "kernels/lj/lj.h"

#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "kernels/lj/formula.h"
#include "kernels/reference.h"

static void compute(const Model *model, Particles *particles, const Evaluation *evaluation) {
    static PairKernel *const kernels[ISA_COUNT] = ISA_VERSIONS(lj_forces);
    pair_pass(model, particles, evaluation, kernels, FIELD_FORCE);
}

static const LjPair *pair_of(const Model *model, int type_i, int type_j) {
    const LjModel *lj = (const LjModel *)model;
    return &lj->pairs[(type_i - 1) * lj->coefficients.type_count + type_j - 1];
}

static double pair_cutoff(const Model *model, int type_i, int type_j) {
    return pair_of(model, type_i, type_j)->cutoff;
}

static double energy_at(const LjPair *pair, double distance) {
    const double sixth = pow(pair->sigma / distance, 6);
    return 4 * pair->epsilon * (sixth * sixth - sixth);
}

static void reference_pair(const Model *model, Particles *particles, const ReferencePair *pair,
                           Tally *tally) {
    const LjPair *lj = pair_of(model, particles->type[pair->i], particles->type[pair->j]);
    const double sixth = pow(lj->sigma / pair->distance, 6);
    const double shift = ((const LjModel *)model)->shifted ? energy_at(lj, lj->cutoff) : 0;
    reference_add(particles, pair, 24 * lj->epsilon * (2 * sixth * sixth - sixth) / pair->distance,
                  energy_at(lj, pair->distance) - shift, tally);
}

static void reference(const Model *model, Particles *particles, const ReferenceScope *scope,
                      Tally *tally) {
    reference_clear_forces(particles);
    reference_visit(model, particles, scope, reference_pair, tally);
}

static void destroy(Model *model) {
    LjModel *lj = (LjModel *)model;
    type_table_free(&lj->coefficients);
    free(lj->pairs);
    free(lj);
}

Model *lj_create(const LjPair *pairs, int type_count, bool shifted) {
    static const Stage stages[] = {
        {compute, lj_on_device, .reverse = FIELD_BIT(FIELD_FORCE), .overlaps = true}};
    static const ModelType type = {stages,      LENGTH(stages), reference,
                                   pair_cutoff, lj_upload,      destroy};
    LjModel *lj = NEW(LjModel, 1);
    *lj = (LjModel){{.type = &type},
                    NEW(LjPair, type_count * type_count),
                    shifted,
                    .coefficients = type_table_create(type_count)};
    for (int k = 0; k < type_count * type_count; k++) {
        const LjPair *pair = &pairs[k];
        const double sigma6 = pow(pair->sigma, 6);
        const double values[TYPE_VALUES] = {
            [LJ_CUTOFF_SQUARED] = pair->cutoff * pair->cutoff,
            [LJ_REPULSIVE] = 48 * pair->epsilon * sigma6 * sigma6,
            [LJ_ATTRACTIVE] = 24 * pair->epsilon * sigma6,
            [LJ_ENERGY_AT_CUTOFF] = shifted && pair->cutoff > 0 ? energy_at(pair, pair->cutoff) : 0,
        };
        for (int value = 0; value < TYPE_VALUES; value++)
            type_table_set(&lj->coefficients, value, k / type_count + 1, k % type_count + 1,
                           values[value]);
        lj->pairs[k] = *pair;
        lj->model.cutoff = lj->model.influence = fmax(lj->model.cutoff, pair->cutoff);
    }
    lj->types_alike = type_table_is_uniform(&lj->coefficients);
    if (!lj->types_alike) {
        type_table_finish(&lj->coefficients);
        lj->model.ghost_fields = FIELD_BIT(FIELD_TYPE);
    }
    return &lj->model;
}
