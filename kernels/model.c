#include "kernels/model.h"

#include <stdlib.h>

#include "core/memory.h"
#include "kernels/device/device.h"
#include "kernels/reference.h"

static void no_forces(const Model *model, Particles *particles, const Evaluation *evaluation) {
    (void)model, (void)evaluation;
    reference_clear_forces(particles);
}

static void no_device_forces(const Model *model, Particles *particles,
                             const Evaluation *evaluation) {
    (void)model, (void)evaluation;
    device_clear(particles->device, FIELD_BIT(FIELD_FORCE));
}

static void no_reference_forces(const Model *model, Particles *particles,
                                const ReferenceScope *scope, Tally *tally) {
    (void)scope, (void)tally;
    no_forces(model, particles, NULL);
}

static void destroy(Model *model) {
    free(model);
}

Model *model_create_none(void) {
    static const Stage stages[] = {{no_forces, no_device_forces}};
    static const ModelType type = {stages, LENGTH(stages), no_reference_forces,
                                   NULL,   NULL,           destroy};
    Model *model = NEW(Model, 1);
    model->type = &type;
    return model;
}

TypeTable model_list_radii(const Model *model, int type_count, double skin) {
    TypeTable radii = type_table_create(type_count);
    for (int i = 1; i <= type_count; i++)
        for (int j = 1; j <= type_count; j++) {
            const double cutoff = model_pair_cutoff(model, i, j);
            type_table_set(&radii, 0, i, j, cutoff > 0 ? (cutoff + skin) * (cutoff + skin) : 0);
        }
    return radii;
}
