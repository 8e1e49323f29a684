#include "kernels/device/list.h"
#include "kernels/lj/lj.h"
#include "kernels/lj/lj_kernels.h"

void lj_upload(const Model *model, Device *device) {
    const LjModel *lj = (const LjModel *)model;
    if (!lj->types_alike)
        device_assign_types(device, &device->model_tables[0], &lj->coefficients);
}

void lj_on_device(const Model *model, Particles *particles, const Evaluation *evaluation) {
    const LjModel *lj = (const LjModel *)model;
    Device *device = particles->device;
    LjPass pass = {device_traversal(device), lj->types_alike ? 0 : lj->coefficients.stride};
    for (int value = 0; value < TYPE_VALUES; value++)
        pass.alike[value] = type_table_get(&lj->coefficients, value, 1, 1);
    device_pair_pass(device, evaluation->tally ? KERNEL_lj_sum_and_tally : KERNEL_lj_sum, &pass,
                     FIELD_BIT(FIELD_FORCE), device->model_tables, evaluation->tally);
}
