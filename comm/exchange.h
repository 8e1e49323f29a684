// Exchange: particles move to the ranks that own their positions, however far away those are.
#pragma once

#include "comm/world.h"
#include "core/particles.h"
#include "decomp/decomposition.h"

// Collective; drops the ghosts. A rank that is not `ok` sends nothing, and all return its error.
bool exchange(World *world, Particles *particles, FieldSet fields,
              const Decomposition *decomposition, bool ok, Error *error);

// The same where nothing can have gone wrong. Returns the number of particles that this rank sent.
int64_t migrate(World *world, Particles *particles, FieldSet fields,
                const Decomposition *decomposition);
