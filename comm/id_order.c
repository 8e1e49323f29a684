#include "comm/id_order.h"

#include <stdlib.h>

#include "comm/mail.h"
#include "core/memory.h"
#include "kernels/pack.h"

static int64_t largest_own_id(const Particles *particles) {
    int64_t largest = 0;
    for (int64_t i = 0; i < particles->count; i++)
        largest = max_int(largest, particles->id[i]);
    return largest;
}

int64_t largest_id(const World *world, const Particles *particles) {
    int64_t largest = largest_own_id(particles);
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_INT64_T, MPI_MAX, world->comm);
    return largest;
}

Sorter order_by_id(const Particles *particles) {
    Sorter sorter = {0};
    sorter_reserve(&sorter, particles->count);
    for (int64_t i = 0; i < particles->count; i++)
        sorter.keys[i] = particles->id[i];
    sorter_sort(&sorter, particles->count, largest_own_id(particles));
    return sorter;
}

void sort_by_id(Particles *particles, FieldSet fields) {
    Sorter sorter = order_by_id(particles);
    permute_fields(particles, fields, (Range){0, particles->count}, sorter.order,
                   sorter.spare_keys);
    sorter_free(&sorter);
}

// Rank r gets the ids below limits[r] that no lower rank gets. Ids with few gaps are cut evenly;
// otherwise the cuts are found by bisection.
static int64_t *find_limits(const World *world, const Particles *particles,
                            const int64_t *sorted_ids) {
    const int ranks = world->size;
    const int64_t total = world_sum_int(world, particles->count);
    const int64_t end = largest_id(world, particles) + 1;
    int64_t *limits = NEW(int64_t, ranks);
    for (int r = 0; r < ranks; r++)
        limits[r] = (end / ranks + 1) * (r + 1);
    if (end <= 2 * total + 1 || ranks == 1)
        return limits;
    int64_t *below = NEW(int64_t, ranks);
    for (int r = 0; r < ranks - 1; r++)
        limits[r] = 0;
    for (int64_t step = INT64_C(1) << (63 - __builtin_clzll((uint64_t)end)); step > 0; step /= 2) {
        for (int r = 0; r < ranks - 1; r++)
            below[r] = keys_below(sorted_ids, particles->count, limits[r] + step);
        MPI_Allreduce(MPI_IN_PLACE, below, ranks - 1, MPI_INT64_T, MPI_SUM, world->comm);
        for (int r = 0; r < ranks - 1; r++)
            limits[r] += below[r] <= (total / ranks + 1) * (r + 1) ? step : 0;
    }
    free(below);
    return limits;
}

void distribute_by_id(World *world, Particles *particles) {
    Sorter sorter = order_by_id(particles);
    int64_t *limits = find_limits(world, particles, sorter.keys);
    Mailbox outbox = {0}, inbox = {0};
    int64_t begin = 0;
    for (int rank = 0; rank < world->size && begin < particles->count; rank++) {
        const int64_t count = keys_below(sorter.keys, particles->count, limits[rank]) - begin;
        if (count == 0)
            continue;
        Batch batch = {count, sorter.order + begin};
        batch.buffer =
            mail_post(&outbox, rank, count, packed_size(particles, particles->fields, &batch));
        pack_batches(particles, particles->fields, NULL, &batch, 1);
        begin += count;
    }
    free(limits);
    sorter_free(&sorter);
    particles_resize(particles, 0);
    mail_deliver(world, &outbox, &inbox, true, NULL);
    for (int64_t k = 0; k < inbox.count; k++)
        unpack_append(particles, particles->fields, mail_payload(&inbox.messages[k]),
                      inbox.messages[k].count);
    mail_free(&inbox);
    sort_by_id(particles, particles->fields);
}
