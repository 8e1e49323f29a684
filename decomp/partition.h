// Cuts a curve into runs of equal weight.
#pragma once

#include "decomp/census.h"

// Replaces values with their sums over the ranks.
typedef struct {
    void (*sum)(const void *context, double *values, int count);
    const void *context;
} Reducer;

// A block is split if it weighs more than this, and siblings that together do not are merged.
static inline double partition_split_weight(double total_weight, int rank_count) {
    return fmax(total_weight / rank_count / 128, 1);
}

typedef struct {
    int64_t *cuts;   // rank_count + 1 keys, to be freed: a rank owns those from its own to the next
    double heaviest; // the weight of a rank
} Partition;

// Collective; any rank may hold any of the points. A cut is an end of a block that is not split, so
// a rank's weight is within one split weight of the mean, unless points share a cell.
// It destroys the census.
Partition partition_curve(const Curve *curve, Census *census, double point_weight, int rank_count,
                          Reducer reducer);
