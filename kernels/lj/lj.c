#include "kernels/lj/lj.h"

#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "kernels/reference.h"

static void compute(const Model *model, Particles *particles, const NeighborList *list,
                    Tally *tally) {
    static PairKernel *const kernels[ISA_COUNT] = ISA_VERSIONS(lj_forces);
    pair_pass(model, particles, list, kernels, FIELD_FORCE, tally);
}

static void reference_pair(const Model *model, Particles *particles, const ReferencePair *pair,
                           Tally *tally) {
    const LjPair *lj = &((const LjModel *)model)->pair;
    const double sixth = pow(lj->sigma / pair->distance, 6);
    reference_add(particles, pair, 24 * lj->epsilon * (2 * sixth * sixth - sixth) / pair->distance,
                  4 * lj->epsilon * (sixth * sixth - sixth), tally);
}

static void reference(const Model *model, Particles *particles, const ReferenceScope *scope,
                      Tally *tally) {
    reference_clear_forces(particles);
    reference_visit(model, particles, scope, reference_pair, tally);
}

static void destroy(Model *model) {
    free(model);
}

Model *lj_create(LjPair pair) {
    static const Stage stages[] = {{compute, .reverse = FIELD_BIT(FIELD_FORCE)}};
    static const ModelType type = {"lj/cut", stages, LENGTH(stages), reference, destroy};
    LjModel *lj = NEW(LjModel, 1);
    lj->model = (Model){.type = &type, .cutoff = pair.cutoff, .influence = pair.cutoff};
    lj->pair = pair;
    return &lj->model;
}
