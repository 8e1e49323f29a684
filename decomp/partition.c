// The trees are refined from the roots, a level at a time, but only in the blocks that hold a cut:
// at most one per rank. So a level costs one reduction of O(ranks) weights, nothing is sorted, and
// the result does not depend on where the points were.
#include "decomp/partition.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/range.h"

typedef struct {
    Block block;
    double weight_before; // along the curve
} Parent;

// A point that is still in a block with a cut.
typedef struct {
    Cell cell;
    int32_t child; // among the children of all parents
} Member;

typedef struct {
    const Curve *curve;
    int rank_count, fan; // the number of children of a parent
    bool at_roots;       // which are the children of one imaginary parent
    Parent *parents;
    int parent_count;
    int *parent_of_cut; // -1 once the cut is found
    int64_t *cuts;
    double *weights_before; // each cut
    Member *members;
    int64_t member_count;
    double total;
} Descent;

static Block child_block(const Descent *descent, int child) {
    return descent->at_roots
               ? descent->curve->roots[child]
               : curve_child(descent->curve, &descent->parents[child / descent->fan].block,
                             child % descent->fan);
}

// Settles each cut at an end of a child, or else makes the child one of the next parents.
static int place_cuts(Descent *descent, const double *weights, Parent *next, int *next_of_child) {
    const double slack = partition_split_weight(descent->total, descent->rank_count) / 2;
    int next_count = 0;
    for (int cut = 1; cut < descent->rank_count; cut++) {
        const int parent = descent->parent_of_cut[cut];
        if (parent < 0)
            continue;
        const double target = descent->total * cut / descent->rank_count;
        double before = descent->parents[parent].weight_before;
        int child = parent * descent->fan;
        while ((child + 1) % descent->fan != 0 && before + weights[child] <= target)
            before += weights[child++];
        const Block block = child_block(descent, child);
        const double below = target - before, above = weights[child] - below;
        if (fmin(below, above) <= slack || block.level == MAX_LEVEL) {
            descent->cuts[cut] =
                below <= above ? block.first_key : curve_end_key(descent->curve, &block);
            descent->weights_before[cut] = before + (below <= above ? 0 : weights[child]);
        } else if (next_of_child[child] < 0) {
            next_of_child[child] = next_count;
            next[next_count++] = (Parent){block, before};
        }
        descent->parent_of_cut[cut] = descent->cuts[cut] < 0 ? next_of_child[child] : -1;
    }
    return next_count;
}

static void descend(Descent *descent, double point_weight, Reducer reducer) {
    const Curve *curve = descent->curve;
    const int child_count = descent->parent_count * descent->fan;
    double *weights = NEW(double, child_count);
    int *next_of_child = NEW(int, child_count);
    for (int64_t k = 0; k < descent->member_count; k++)
        next_of_child[descent->members[k].child]++;
    for (int child = 0; child < child_count; child++) {
        weights[child] = point_weight * next_of_child[child];
        next_of_child[child] = -1;
    }
    reducer.sum(reducer.context, weights, child_count);
    for (int child = 0; descent->at_roots && child < child_count; child++)
        descent->total += weights[child];

    Parent *next = NEW(Parent, descent->rank_count);
    descent->parent_count = place_cuts(descent, weights, next, next_of_child);
    free(descent->parents);
    descent->parents = next;
    descent->fan = curve->child_count;
    descent->at_roots = false;

    int64_t kept = 0;
    for (int64_t k = 0; k < descent->member_count; k++) {
        const Cell cell = descent->members[k].cell;
        const int parent = next_of_child[descent->members[k].child];
        if (parent >= 0)
            descent->members[kept++] = (Member){
                cell, parent * descent->fan + curve_child_place(curve, &next[parent].block, cell)};
    }
    descent->member_count = kept;
    free(next_of_child);
    free(weights);
}

Partition partition_curve(const Curve *curve, const Box *box, const Load *load, int rank_count,
                          Reducer reducer) {
    Descent descent = {curve,
                       rank_count,
                       curve->root_count,
                       .at_roots = true,
                       .parents = NEW(Parent, 1),
                       .parent_count = 1,
                       .parent_of_cut = NEW(int, rank_count),
                       .cuts = NEW(int64_t, rank_count + 1),
                       .weights_before = NEW(double, rank_count + 1),
                       .members = NEW(Member, load->count),
                       .member_count = load->count};
#pragma omp parallel for
    for (int64_t i = 0; i < load->count; i++) {
        const Cell cell =
            curve_cell(curve, box, (double[3]){load->x[0][i], load->x[1][i], load->x[2][i]});
        descent.members[i] = (Member){cell, curve_root_place(curve, cell)};
    }
    int64_t *cuts = descent.cuts;
    for (int cut = 1; cut < rank_count; cut++)
        cuts[cut] = -1;
    cuts[rank_count] = curve->root_count * curve_block_keys(curve, 0);
    while (descent.parent_count > 0)
        descend(&descent, load->weight, reducer);
    double *before = descent.weights_before, heaviest = 0;
    before[rank_count] = descent.total;
    for (int cut = 1; cut <= rank_count; cut++) {
        // Cuts at one weight may have found either end of an empty stretch.
        cuts[cut] = max_int(cuts[cut], cuts[cut - 1]);
        heaviest = fmax(heaviest, before[cut] - before[cut - 1]);
    }
    free(before);
    free(descent.parents);
    free(descent.parent_of_cut);
    free(descent.members);
    return (Partition){cuts, heaviest};
}
