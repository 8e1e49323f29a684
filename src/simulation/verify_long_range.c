#include "src/simulation/verify_long_range.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/random.h"
#include "kernels/device/transfer.h"
#include "kernels/long_range/reference.h"
#include "kernels/reference.h"

enum { SAMPLE_SIZE = 128 };

typedef struct {
    Body body;
    double force[3], rank, index;
} Site;

enum { SITE_VALUES = sizeof(Site) / sizeof(double) };

static Site *share_sample(const Simulation *sim, const Bodies *bodies, int64_t *count) {
    const Particles *particles = &sim->particles;
    Site *mine = NULL;
    int64_t taken = 0, capacity = 0;
    for (int64_t i = 0; i < particles->count; i++) {
        const uint64_t draw = scramble(scramble((uint64_t)particles->id[i]) + (uint64_t)sim->step);
        if (unit_interval(draw) * (double)sim->particle_count >= SAMPLE_SIZE)
            continue;
        RESERVE(mine, capacity, taken + 1);
        mine[taken] = (Site){body_get(bodies, i), .rank = sim->world->rank, (double)i};
        vector_get(particles->f, i, mine[taken++].force);
    }
    *count = taken * SITE_VALUES;
    Site *all = (void *)world_gather(sim->world, (const void *)mine, count);
    *count /= SITE_VALUES;
    free(mine);
    return all;
}

double verify_term(Simulation *sim, Term term) {
    Particles *particles = &sim->particles;
    const TermSettings *settings = long_range_settings(sim, term);
    reference_clear_forces(particles);
    if (particles->device)
        transfer_push(particles->device, particles, FIELD_BIT(FIELD_FORCE));
    long_range_add(sim, term, NULL);
    transfer_fetch(particles);

    Bodies bodies = {0};
    bodies_resize(&bodies, particles->count);
    double squares = 0, errors = 0;
    for (int64_t i = 0; i < particles->count; i++) {
        double f[3];
        body_set(&bodies, i,
                 (Body){{particles->x[0][i], particles->x[1][i], particles->x[2][i]},
                        term_strength(sim, term, i)});
        vector_get(particles->f, i, f);
        squares += dot(f, f) / (double)sim->particle_count;
    }
    world_sum(sim->world, &squares, 1);
    int64_t count;
    Site *sites = share_sample(sim, &bodies, &count);
    double *sums = NEW(double, 3 * count);
    for (int64_t k = 0; k < count; k++)
        long_range_reference(sites[k].body, &bodies,
                             sites[k].rank == sim->world->rank ? (int64_t)sites[k].index : -1,
                             settings->softening, sums + 3 * k);
    world_sum(sim->world, sums, (int)(3 * count));
    const double constant = term == TERM_GRAVITY ? -settings->constant : settings->constant;
    for (int64_t k = 0; k < 3 * count; k++)
        errors += pow(sites[k / 3].force[k % 3] - constant * sums[k], 2) / (double)count;
    bodies_free(&bodies);
    free(sites);
    free(sums);
    return errors == 0 ? 0 : sqrt(errors / squares);
}
