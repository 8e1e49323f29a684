// Ghosts. Borders creates them and records a plan; forward (the paper's sync) and reverse replay
// the plan, talk only to the ranks in it, and allocate nothing once each has run.
#pragma once

#include "comm/routes.h"

// One end of the plan, with a batch for each peer.
typedef struct {
    Routes routes;
    char *buffer;
    int64_t buffer_capacity;
} HaloSide;

typedef struct {
    HaloSide owned;  // the particles that are ghosts somewhere
    HaloSide ghosts; // the slot of each ghost, in the order of arrival
    Box box;
    MPI_Request *requests;
} Halo;

// Collective. Replaces the ghosts; the new ones get `fields`.
void halo_borders(Halo *halo, World *world, Particles *particles,
                  const Decomposition *decomposition, const GhostRule *rule, FieldSet fields);

// Notes that the new ghosts were sorted: ghost k is the one that arrived as order[k].
void halo_reorder(Halo *halo, const Particles *particles, const int32_t *order);

// Copies `fields`, which are no partner lists, from the owners to their ghosts.
void halo_forward(Halo *halo, const World *world, Particles *particles, FieldSet fields);

// Adds the ghosts' values of `fields` to their owners'.
void halo_reverse(Halo *halo, const World *world, Particles *particles, FieldSet fields);

void halo_free(Halo *halo);
