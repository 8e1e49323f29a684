// The interaction model seam. A model computes forces in stages; the caller communicates between
// them as each stage asks, so a model knows nothing of ranks.
#pragma once

#include "kernels/neighbor/list.h"

// One rank's share of the potential energy and of the virial, the sum of r_ij (x) f_ij over pairs.
typedef struct {
    double energy;
    double virial[6]; // xx, yy, zz, xy, xz, yz
} Tally;

typedef struct Model Model;

typedef struct {
    // `tally` is NULL on the steps that need no energy, and is otherwise added to.
    void (*compute)(const Model *model, Particles *particles, const NeighborList *list,
                    Tally *tally);
    FieldSet reverse; // afterwards, the ghosts' values of these are added to their owners'
    FieldSet forward; // and then the owners' values of these are copied to their ghosts
} Stage;

// What the plain O(N^2) reference sums over: all periodic images of the owned particles.
typedef struct {
    Box box;
    double list_radius; // if positive, only pairs that were this close at their listed positions
} ReferenceScope;

typedef struct {
    const char *name;
    const Stage *stages;
    int stage_count;
    // Sets the owned particles' forces and adds to the tally, using no list, ghost or SIMD.
    void (*reference)(const Model *model, Particles *particles, const ReferenceScope *scope,
                      Tally *tally);
    void (*destroy)(Model *model);
} ModelType;

// The first member of each model's own struct.
struct Model {
    const ModelType *type;
    double cutoff;
    double influence;      // a force depends on the particles within this distance
    FieldSet fields;       // that it needs besides position and force
    FieldSet ghost_fields; // that new ghosts need besides their position
};

static inline void tally_add(Tally *sum, const Tally *part) {
    sum->energy += part->energy;
    for (int k = 0; k < 6; k++)
        sum->virial[k] += part->virial[k];
}
