// The fast multipole method on one rank: a pass up the tree, and one across and down it. Between
// them, the caller fetches what the lists name of other ranks' cells.
#pragma once

#include "kernels/fmm/lists.h"
#include "kernels/fmm/operators.h"
#include "kernels/long_range/sums.h"

// A zeroed one is empty. It keeps its arrays between sums.
typedef struct {
    Operators operators;
    SumRules rules;
    Octree tree;
    Targets targets;
    Bodies own, foreign; // the `bodies` of targets, and of other leaves
    int32_t *slots;      // by node: which expansions are its own, or NO_NODE. Targets' come first
    double *multipoles, *locals;
    int64_t slot_capacity, multipole_capacity, local_capacity;
} Fmm;

void fmm_free(Fmm *fmm);

// Gives zeroed expansions to the targets, and a multipole to each of `others`, which may repeat.
void fmm_clear_expansions(Fmm *fmm, const NodeList *others);

static inline double *fmm_multipole(const Fmm *fmm, int32_t node) {
    return fmm->multipoles + fmm->slots[node] * padded(fmm->operators.terms);
}

static inline double *fmm_local(const Fmm *fmm, int32_t node) {
    return fmm->locals + fmm->slots[node] * padded(fmm->operators.terms);
}

static inline Bodies fmm_bodies(const Fmm *fmm, int32_t leaf) {
    const Node *node = &fmm->tree.nodes[leaf];
    return bodies_part(node->is_target ? &fmm->own : &fmm->foreign, node->bodies);
}

// Sets the targets' multipoles; a shared cell's is of this rank's bodies alone.
void fmm_upward(const Fmm *fmm);

// Sets the forces on the own bodies, and returns their share of the energy as sum_forces() does.
double fmm_downward(const Fmm *fmm);
