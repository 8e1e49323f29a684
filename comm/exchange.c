#include "comm/exchange.h"

#include <stdlib.h>

#include "comm/routes.h"

static int compare_indices(const void *a, const void *b) {
    return *(const int32_t *)a - *(const int32_t *)b;
}

int64_t exchange(World *world, Particles *particles, FieldSet fields,
                 const Decomposition *decomposition, bool ok, Error *error) {
    Mailbox outbox = {0}, inbox = {0};
    int64_t sent = 0;
    particles_resize(particles, particles->count);
    if (ok && world->size > 1) {
        Routes leaving = routes_find(particles, decomposition, NULL);
        routes_post(&leaving, particles, fields, &decomposition->box, &outbox);
        qsort(leaving.indices, (size_t)leaving.count, sizeof(int32_t), compare_indices);
        particles_remove(particles, leaving.indices, leaving.count);
        sent = leaving.count;
        routes_free(&leaving);
    }
    ok = mail_deliver(world, &outbox, &inbox, ok, error);
    for (int64_t k = 0; k < inbox.count; k++)
        unpack_append(particles, fields, mail_payload(&inbox.messages[k]), inbox.messages[k].count);
    mail_free(&inbox);
    return ok ? sent : -1;
}
