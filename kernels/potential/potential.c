#include "kernels/potential/potential.h"

#include <stdlib.h>

#include "core/memory.h"
#include "kernels/device/list.h"
#include "kernels/reference.h"

const Potential *potential_find(const char *style) {
#define ROW(name) &name##_potential,
    static const Potential *const potentials[] = {POTENTIAL_LIST(ROW)};
    for (int k = 0; style && k < LENGTH(potentials); k++)
        if (strcmp(style, potentials[k]->style) == 0)
            return potentials[k];
    return NULL;
}

static void compute(const Model *model, Particles *particles, const Evaluation *evaluation) {
    pair_pass(model, particles, evaluation, &((const PotentialModel *)model)->potential->forces);
}

static const PairCoefficients *pair_of(const Model *model, int type_i, int type_j) {
    const PotentialModel *self = (const PotentialModel *)model;
    return &self->pairs[(type_i - 1) * self->values.type_count + type_j - 1];
}

static double pair_cutoff(const Model *model, int type_i, int type_j) {
    return pair_of(model, type_i, type_j)->cutoff;
}

static double shift_of(const PotentialModel *self, const PairCoefficients *pair) {
    double unused;
    return self->shifted && pair->cutoff > 0 ? self->potential->energy(pair, pair->cutoff, &unused)
                                             : 0;
}

static void reference_pair(const Model *model, Particles *particles, const ReferencePair *pair,
                           Tally *tally) {
    const PotentialModel *self = (const PotentialModel *)model;
    const PairCoefficients *given =
        pair_of(model, particles->type[pair->i], particles->type[pair->j]);
    double repulsion;
    const double energy = self->potential->energy(given, pair->distance, &repulsion);
    reference_add(particles, pair, repulsion, energy - shift_of(self, given), tally);
}

static void reference(const Model *model, Particles *particles, const ReferenceScope *scope,
                      Tally *tally) {
    reference_clear_forces(particles);
    reference_visit(model, particles, scope, reference_pair, tally);
}

static void upload(const Model *model, Device *device) {
    const PotentialModel *self = (const PotentialModel *)model;
    if (!self->types_alike)
        device_assign_types(device, &device->model_tables[0], &self->values);
}

static void destroy(Model *model) {
    PotentialModel *self = (PotentialModel *)model;
    type_table_free(&self->values);
    free(self->pairs);
    free(self);
}

// In the model's units.
static void fill_values(PotentialModel *self) {
    const int types = self->values.type_count;
    const double length = self->model.length_unit;
    for (int k = 0; k < types * types; k++) {
        const PairCoefficients *given = &self->pairs[k];
        const PairCoefficients pair = {given->epsilon / self->model.energy_unit,
                                       given->sigma / length, given->cutoff / length};
        double values[TYPE_VALUES] = {[POTENTIAL_CUTOFF_SQUARED] = pair.cutoff * pair.cutoff,
                                      [POTENTIAL_ENERGY_AT_CUTOFF] = shift_of(self, &pair)};
        self->potential->prepare(&pair, values);
        for (int value = 0; value < TYPE_VALUES; value++)
            type_table_set(&self->values, value, k / types + 1, k % types + 1, values[value]);
    }
    self->types_alike = type_table_is_uniform(&self->values);
    if (!self->types_alike) {
        type_table_finish(&self->values);
        self->model.ghost_fields = FIELD_BIT(FIELD_TYPE);
    }
}

// The units are about the largest coefficients; a power of two scales a length without round-off.
static bool narrow(Model *model) {
    PotentialModel *self = (PotentialModel *)model;
    double length = 0, energy = 0;
    for (int k = 0; k < self->values.type_count * self->values.type_count; k++) {
        length = fmax(length, self->pairs[k].sigma);
        energy = fmax(energy, self->pairs[k].epsilon);
    }
    model->length_unit = length > 0 ? ldexp(1, ilogb(length)) : 1;
    model->energy_unit = energy > 0 ? energy : 1;
    fill_values(self);
    return true;
}

Model *potential_create(const Potential *potential, const PairCoefficients *pairs, int type_count,
                        bool shifted) {
    PotentialModel *self = NEW(PotentialModel, 1);
    *self = (PotentialModel){
        {&self->type, .length_unit = 1, .energy_unit = 1},
        {&self->stage, 1, reference, pair_cutoff, upload, destroy, .narrow = narrow},
        {compute, potential->on_device, .reverse = FIELD_BIT(FIELD_FORCE), .overlaps = true},
        potential,
        NEW(PairCoefficients, type_count * type_count),
        shifted,
        .values = type_table_create(type_count)};
    for (int k = 0; k < type_count * type_count; k++) {
        self->pairs[k] = pairs[k];
        self->model.cutoff = self->model.influence = fmax(self->model.cutoff, pairs[k].cutoff);
    }
    fill_values(self);
    return &self->model;
}
