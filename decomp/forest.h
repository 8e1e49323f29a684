// Each rank owns a run of blocks along a curve through a forest of octrees.
#pragma once

#include "decomp/curve.h"
#include "decomp/decomposition.h"

// Takes over `cuts`, which are those of a Partition.
Decomposition *forest_create(const Curve *curve, int64_t *cuts, int rank, int rank_count);
