// The steps of the fast multipole method, as one thread does them for a batch of cells.
#pragma once

#include "kernels/fmm/passes.h"

// So many cells share each pass over an operator, while their expansions stay in the second cache.
enum { BATCH = 192 };

typedef struct Worker Worker;

Worker *worker_create(const Fmm *fmm);
void worker_free(Worker *worker);

// Of at most BATCH targets. Only what is theirs changes. Returns the energy, if the step has any.
typedef double Step(Worker *worker, const int32_t *targets, int count);

Step step_bodies_to_multipoles, step_from_children; // for leaves; for a level
Step step_across;                                   // the V and X lists
Step step_from_parents, step_to_bodies;             // for a level; for leaves, with the W lists

// The U lists of a run of leaves. A pair within the run is computed once.
double worker_near_field(Worker *worker, const int32_t *leaves, int64_t count);
