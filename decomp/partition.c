// The trees are refined from the roots, a level at a time, but only in the blocks that hold a cut:
// at most one per rank. So a level costs one reduction of O(ranks) weights, nothing is sorted, and
// the result does not depend on where the points were.
#include "decomp/partition.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/range.h"

// The blocks of one level that hold cuts.
typedef struct {
    Block *blocks;
    double *weights_before; // along the curve
    int32_t *of_child;      // the one that each child of the level before has become, or -1
    int count, earlier_child_count;
} Parents;

typedef struct {
    const Curve *curve;
    int rank_count, fan; // the number of children of a parent
    Parents parents;     // at first an imaginary one with no block, whose children are the roots
    int *parent_of_cut;  // -1 once the cut is found
    int64_t *cuts;
    double *weights_before; // each cut
    double total;
} Descent;

static void parents_free(Parents *parents) {
    free(parents->blocks);
    free(parents->weights_before);
    free(parents->of_child);
}

static Block child_block(const Descent *descent, int child) {
    const Block *parents = descent->parents.blocks;
    return parents
               ? curve_child(descent->curve, &parents[child / descent->fan], child % descent->fan)
               : descent->curve->roots[child];
}

// Settles each cut at an end of a child, or else makes the child one of the next parents.
static void place_cuts(Descent *descent, const double *weights, Parents *next) {
    const double slack = partition_split_weight(descent->total, descent->rank_count) / 2;
    for (int cut = 1; cut < descent->rank_count; cut++) {
        const int parent = descent->parent_of_cut[cut];
        if (parent < 0)
            continue;
        const double target = descent->total * cut / descent->rank_count;
        double before = descent->parents.weights_before[parent];
        int child = parent * descent->fan;
        while ((child + 1) % descent->fan != 0 && before + weights[child] <= target)
            before += weights[child++];
        const Block block = child_block(descent, child);
        const double below = target - before, above = weights[child] - below;
        if (fmin(below, above) <= slack || block.level == MAX_LEVEL) {
            descent->cuts[cut] =
                below <= above ? block.first_key : curve_end_key(descent->curve, &block);
            descent->weights_before[cut] = before + (below <= above ? 0 : weights[child]);
        } else if (next->of_child[child] < 0) {
            next->of_child[child] = next->count;
            next->blocks[next->count] = block;
            next->weights_before[next->count++] = before;
        }
        descent->parent_of_cut[cut] = descent->cuts[cut] < 0 ? next->of_child[child] : -1;
    }
}

static void descend(Descent *descent, Census *census, double point_weight, Reducer reducer) {
    Parents *parents = &descent->parents;
    const int child_count = parents->count * descent->fan;
    int32_t *counts = NEW(int32_t, child_count);
    census->count(census,
                  &(Generation){parents->blocks, parents->count, child_count, parents->of_child,
                                parents->earlier_child_count},
                  counts);
    double *weights = NEW(double, child_count);
    Parents next = {NEW(Block, descent->rank_count), NEW(double, descent->rank_count),
                    NEW(int32_t, child_count), .earlier_child_count = child_count};
    for (int child = 0; child < child_count; child++) {
        weights[child] = point_weight * counts[child];
        next.of_child[child] = -1;
    }
    reducer.sum(reducer.context, weights, child_count);
    for (int child = 0; !parents->blocks && child < child_count; child++)
        descent->total += weights[child];
    place_cuts(descent, weights, &next);
    parents_free(parents);
    *parents = next;
    descent->fan = descent->curve->child_count;
    free(counts);
    free(weights);
}

Partition partition_curve(const Curve *curve, Census *census, double point_weight, int rank_count,
                          Reducer reducer) {
    Descent descent = {curve,
                       rank_count,
                       curve->root_count,
                       .parents = {.weights_before = NEW(double, 1), .count = 1},
                       .parent_of_cut = NEW(int, rank_count),
                       .cuts = NEW(int64_t, rank_count + 1),
                       .weights_before = NEW(double, rank_count + 1)};
    int64_t *cuts = descent.cuts;
    for (int cut = 1; cut < rank_count; cut++)
        cuts[cut] = -1;
    cuts[rank_count] = curve->root_count * curve_block_keys(curve, 0);
    while (descent.parents.count > 0)
        descend(&descent, census, point_weight, reducer);
    double *before = descent.weights_before, heaviest = 0;
    before[rank_count] = descent.total;
    for (int cut = 1; cut <= rank_count; cut++) {
        // Cuts at one weight may have found either end of an empty stretch.
        cuts[cut] = max_int(cuts[cut], cuts[cut - 1]);
        heaviest = fmax(heaviest, before[cut] - before[cut - 1]);
    }
    free(before);
    parents_free(&descent.parents);
    free(descent.parent_of_cut);
    census->destroy(census);
    return (Partition){cuts, heaviest};
}
