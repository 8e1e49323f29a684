// Which owned particles go to which ranks: what exchange and borders have in common.
#pragma once

#include "comm/mail.h"
#include "decomp/decomposition.h"
#include "kernels/pack.h"

// Says where a point goes, as Decomposition's ghost_links() does.
typedef int Router(const Decomposition *decomposition, const double point[3], Link *links);

// One batch per rank, by ascending rank; within a batch, by ascending particle.
typedef struct {
    int peer_count;
    int *ranks;
    Batch *batches; // they point into the two arrays below
    int64_t count;
    int32_t *indices;
    Shift *shifts;
} Routes;

// Asks `router` about each particle outside the decomposition's interior.
Routes routes_find(const Particles *particles, const Decomposition *decomposition, Router *router);

// Packs one message per batch. Positions are shifted by lengths of `box`.
void routes_post(Routes *routes, const Particles *particles, FieldSet fields, const Box *box,
                 Mailbox *outbox);

void routes_free(Routes *routes);
