// Particles in the order of their ids, across all ranks, for files and for numbering.
#pragma once

#include "comm/world.h"
#include "core/particles.h"
#include "kernels/sort.h"

// The owned particles' ids in order, and where each is. The caller frees the sorter.
Sorter order_by_id(const Particles *particles);

// Sorts a rank's owned particles by id, with all of their `fields`.
void sort_by_id(Particles *particles, FieldSet fields);

// Collective. Moves particles, with all their fields, so that ids ascend within and across the
// ranks and no rank has much more than its share. Drops the ghosts.
void distribute_by_id(World *world, Particles *particles);

// Collective. Zero if there are no particles.
int64_t largest_id(const World *world, const Particles *particles);
