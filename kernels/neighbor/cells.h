// The cell list: particles sorted by the key of their cell, in thin columns cut into slices.
//
//     key = (column_a * columns_b + column_b) * slices + slice
//
// A column is about as wide as a cube of one SIMD vector of particles, so consecutive particles
// form compact clusters. Only the sorted keys are stored, and no array over cells: memory and work
// follow the particles, however much empty space lies between them.
#pragma once

#include "core/box.h"
#include "kernels/particles/field_table.h"
#include "kernels/sort.h"

// A column is at least this fraction of the search radius wide, which bounds the stencil.
#define MAX_COLUMN_REACH 6
#define MAX_WINDOWS ((2 * MAX_COLUMN_REACH + 1) * (2 * MAX_COLUMN_REACH + 1))

// The neighbors that a particle has in one column have keys in [key + low, key + high].
typedef struct {
    int64_t low, high;
} Window;

// Particles [first, first + count) of the store. keys[k] belongs to particle first + k, and is
// INT64_MAX for two clusters past the end.
typedef struct {
    int64_t first, count;
    Sorter sorter;
} Population;

typedef struct {
    double radius;
    int axes[3]; // two across the columns, then the one along them
    double origin[3], cells_per_length[3];
    int64_t shape[3];
    Window windows[MAX_WINDOWS]; // ascending; the middle one is the particle's own column
    int window_count;
    Population owned, ghosts;
} CellList;

enum { CROWD_OF_LIQUID = 64, CROWD_OF_GRAINS = 8 };

// The smallest box that holds the owned particles, faces included. It is inside out for none.
Box bounding_box(const Particles *particles);

// Lays a grid over the owned particles for a search within `radius`, and reorders them.
// Their positions must be finite. Where they are dense, each is taken to have `crowd` others within
// the radius at least.
void cells_sort_owned(CellList *cells, Particles *particles, double radius, double crowd,
                      int cluster_width);

// Reorders the ghosts' `fields` on the same grid. Returns where each ghost came from, counted
// from the first ghost; the array is valid until the next sort.
const int32_t *cells_sort_ghosts(CellList *cells, Particles *particles, FieldSet fields);

// Calls `visit` with ranges of the owned particles in `among` that hold all those within any
// `distance` of a point, and some more.
void cells_visit_near(const CellList *cells, const double point[3], double distance, Range among,
                      void (*visit)(void *context, Range range), void *context);

void cells_free(CellList *cells);
