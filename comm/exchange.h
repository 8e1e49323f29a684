// Exchange: particles move to the ranks that own their positions, however far away those are.
#pragma once

#include "comm/world.h"
#include "core/particles.h"
#include "decomp/decomposition.h"

// Collective; drops the ghosts. Returns the number of particles that this rank sent. A rank that is
// not `ok` sends nothing, and all return -1 and its error.
int64_t exchange(World *world, Particles *particles, FieldSet fields,
                 const Decomposition *decomposition, bool ok, Error *error);

// The same where nothing can have gone wrong.
static inline void migrate(World *world, Particles *particles, FieldSet fields,
                           const Decomposition *decomposition) {
    exchange(world, particles, fields, decomposition, true, NULL);
}
