// The vectorised search behind list_build().
#pragma once

#include "kernels/neighbor/list.h"

typedef enum { KEEP_ALL, KEEP_ALL_BUT_SELF, KEEP_LATER } PairRule;

// Ranges count from the start of their population; j_range starts on a cluster.
typedef struct {
    const Population *i_population, *j_population;
    Range i_range, j_range;
    PairRule rule;          // other than KEEP_ALL only within one population
    const TypeTable *radii; // as for list_build()
} Search;

// Appends the rows that it finds.
typedef void SearchKernel(Rows *rows, const Search *search, const CellList *cells,
                          const Particles *particles);

CLUSTER_DECLARE(SearchKernel, search_pairs);
