// Which owned particles go to which ranks: what exchange and borders have in common.
#pragma once

#include "comm/mail.h"
#include "decomp/decomposition.h"
#include "kernels/neighbor/sphere_sizes.h"
#include "kernels/pack.h"

// Who needs a particle as a ghost. A large sphere goes wherever it may touch a smaller one,
// whatever the halo of the others.
typedef struct {
    Reach reach;
    const SphereSizes *spheres; // NULL unless particles interact by contact
} GhostRule;

// One batch per rank, by ascending rank; within a batch, by ascending particle.
typedef struct {
    int peer_count;
    int *ranks;
    Batch *batches; // they point into the two arrays below
    int64_t count;
    int32_t *indices;
    Shift *shifts;
} Routes;

// To the ranks that need ghosts by `rule`; or if that is NULL, to the new owners.
Routes routes_find(const Particles *particles, const Decomposition *decomposition,
                   const GhostRule *rule);

// Packs one message per batch. Positions are shifted by lengths of `box`.
void routes_post(Routes *routes, const Particles *particles, FieldSet fields, const Box *box,
                 Mailbox *outbox);

void routes_free(Routes *routes);
