// How often a neighbor list holds a pair.
#pragma once

typedef enum {
    LIST_HALF,         // each pair once on all ranks; needs the half halo, and a reverse step
    LIST_HALF_ON_RANK, // each pair once on each rank that owns one of the two; needs the whole halo
    LIST_FULL,         // each pair from both sides; needs the whole halo
} ListKind;
