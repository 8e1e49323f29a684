#include "src/simulation/run_memory.h"

#include <string.h>

#include "core/memory.h"
#include "src/simulation/fix.h"

enum {
    RUN_VALUES = 2 + MAX_GROUPS,
    SHOWN_VALUES = 1 + MAX_FIX_VECTOR,
    FIX_VALUES = SHOWN_VALUES + FIX_MEMORY
};

RunMemory run_memory_save(const Simulation *sim) {
    const int64_t count = RUN_VALUES + (int64_t)sim->fix_count * FIX_VALUES;
    double *values = NEW(double, count), *next = values + RUN_VALUES;
    values[0] = (double)sim->run.rebuilds;
    values[1] = (double)sim->run.dangerous_rebuilds;
    memcpy(values + 2, sim->run.group_sizes, sizeof sim->run.group_sizes);
    for (int k = 0; k < sim->fix_count; k++, next += FIX_VALUES) {
        const Fix *fix = sim->fixes[k];
        next[0] = fix->energy;
        memcpy(next + 1, fix->vector, sizeof fix->vector);
        world_sum(sim->world, next, SHOWN_VALUES);
        memcpy(next + SHOWN_VALUES, fix->memory, sizeof fix->memory);
    }
    return (RunMemory){values, count};
}

static int64_t as_count(double value) {
    return (int64_t)fmin(fmax(value, 0), (double)MAX_STEP);
}

void run_memory_restore(const RunMemory *memory, Simulation *sim) {
    if (memory->count < RUN_VALUES)
        return;
    sim->run.rebuilds = as_count(memory->values[0]);
    sim->run.dangerous_rebuilds = as_count(memory->values[1]);
    memcpy(sim->run.group_sizes, memory->values + 2, sizeof sim->run.group_sizes);
    if (memory->count != RUN_VALUES + (int64_t)sim->fix_count * FIX_VALUES)
        return;
    const double *next = memory->values + RUN_VALUES;
    for (int k = 0; k < sim->fix_count; k++, next += FIX_VALUES) {
        Fix *fix = sim->fixes[k];
        fix->energy = shown_once(sim, next[0]);
        for (int c = 0; c < MAX_FIX_VECTOR; c++)
            fix->vector[c] = shown_once(sim, next[1 + c]);
        memcpy(fix->memory, next + SHOWN_VALUES, sizeof fix->memory);
    }
}
