#include "comm/halo.h"

#include <stdlib.h>

#include "core/memory.h"

// Gives the arrivals consecutive slots after the owned particles.
static Routes route_arrivals(const Mailbox *inbox, int64_t first_slot) {
    Routes routes = {.peer_count = (int)inbox->count};
    routes.ranks = NEW(int, inbox->count);
    routes.batches = NEW(Batch, inbox->count);
    for (int peer = 0; peer < routes.peer_count; peer++)
        routes.count += inbox->messages[peer].count;
    routes.indices = NEW(int32_t, routes.count);
    for (int64_t k = 0; k < routes.count; k++)
        routes.indices[k] = (int32_t)(first_slot + k);
    const int32_t *indices = routes.indices;
    for (int peer = 0; peer < routes.peer_count; peer++) {
        const Message *message = &inbox->messages[peer];
        routes.ranks[peer] = message->rank;
        routes.batches[peer] = (Batch){message->count, indices, NULL, mail_payload(message)};
        indices += message->count;
    }
    return routes;
}

void halo_borders(Halo *halo, World *world, Particles *particles,
                  const Decomposition *decomposition, const GhostRule *rule, FieldSet fields) {
    Routes *owned = &halo->owned.routes, *ghosts = &halo->ghosts.routes;
    Mailbox outbox = {0}, inbox = {0};
    routes_free(owned);
    routes_free(ghosts);
    halo->box = decomposition->box;
    *owned = routes_find(particles, decomposition, rule);
    routes_post(owned, particles, fields, &halo->box, &outbox);
    mail_deliver(world, &outbox, &inbox, true, NULL);
    *ghosts = route_arrivals(&inbox, particles->ghost_start);
    particles_resize_ghosts(particles, ghosts->count);
    unpack_batches(particles, fields, ghosts->batches, ghosts->peer_count);
    mail_free(&inbox);
    halo->requests =
        reallocate(halo->requests, owned->peer_count + ghosts->peer_count, sizeof(MPI_Request));
}

void halo_reorder(Halo *halo, const Particles *particles, const int32_t *order) {
    int32_t *slots = halo->ghosts.routes.indices;
#pragma omp parallel for
    for (int64_t k = 0; k < particles->ghost_count; k++)
        slots[order[k]] = (int32_t)(particles->ghost_start + k);
}

static void lay_out_buffer(HaloSide *side, const Particles *particles, FieldSet fields) {
    const Routes *routes = &side->routes;
    int64_t bytes = 0;
    for (int peer = 0; peer < routes->peer_count; peer++)
        bytes += packed_size(particles, fields, &routes->batches[peer]);
    char *next = RESERVE(side->buffer, side->buffer_capacity, bytes);
    for (int peer = 0; peer < routes->peer_count; peer++) {
        routes->batches[peer].buffer = next;
        next += packed_size(particles, fields, &routes->batches[peer]);
    }
}

// Packs one side's batches, and returns when the other side's hold what was sent to them.
static void transfer(Halo *halo, const World *world, const Particles *particles, FieldSet fields,
                     HaloSide *from, HaloSide *to) {
    lay_out_buffer(from, particles, fields);
    lay_out_buffer(to, particles, fields);
    int request_count = 0;
    Batch *from_self = NULL;
    for (int peer = 0; peer < to->routes.peer_count; peer++) {
        Batch *batch = &to->routes.batches[peer];
        const int words = (int)(packed_size(particles, fields, batch) / 8);
        if (to->routes.ranks[peer] == world->rank)
            from_self = batch;
        else
            MPI_Irecv(batch->buffer, words, MPI_INT64_T, to->routes.ranks[peer], TAG_HALO,
                      world->comm, &halo->requests[request_count++]);
    }
    pack_batches(particles, fields, &halo->box, from->routes.batches, from->routes.peer_count);
    for (int peer = 0; peer < from->routes.peer_count; peer++) {
        const Batch *batch = &from->routes.batches[peer];
        const int words = (int)(packed_size(particles, fields, batch) / 8);
        if (from_self && from->routes.ranks[peer] == world->rank)
            from_self->buffer = batch->buffer; // a rank's images of itself need no message
        else
            MPI_Isend(batch->buffer, words, MPI_INT64_T, from->routes.ranks[peer], TAG_HALO,
                      world->comm, &halo->requests[request_count++]);
    }
    MPI_Waitall(request_count, halo->requests, MPI_STATUSES_IGNORE);
}

void halo_forward(Halo *halo, const World *world, Particles *particles, FieldSet fields) {
    transfer(halo, world, particles, fields, &halo->owned, &halo->ghosts);
    unpack_batches(particles, fields, halo->ghosts.routes.batches, halo->ghosts.routes.peer_count);
}

void halo_reverse(Halo *halo, const World *world, Particles *particles, FieldSet fields) {
    transfer(halo, world, particles, fields, &halo->ghosts, &halo->owned);
    unpack_add_batches(particles, fields, halo->owned.routes.batches,
                       halo->owned.routes.peer_count);
}

void halo_free(Halo *halo) {
    routes_free(&halo->owned.routes);
    routes_free(&halo->ghosts.routes);
    free(halo->owned.buffer);
    free(halo->ghosts.buffer);
    free(halo->requests);
    *halo = (Halo){0};
}
