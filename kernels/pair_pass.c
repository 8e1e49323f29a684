#include "kernels/pair_pass.h"

#include <string.h>

#include "kernels/pack.h"

static void clear(double *const *columns, int width, Range range) {
    for (int c = 0; c < width; c++)
        memset(columns[c] + range.begin, 0, (size_t)(range.end - range.begin) * sizeof(double));
}

// Adds what all threads buffered for the particles in `range`.
static void add_buffered(const NeighborList *list, int which, double *const *columns, int width,
                         Range range) {
    for (int part = 0; part < list->part_count; part++) {
        const Rows *rows = &list->parts[part].rows[which];
        const Batch batch = {rows->row_count, rows->particles, NULL, (char *)rows->sums};
        if (rows->row_count > 0)
            add_batch_range(columns, width, &batch, range);
    }
}

void pair_pass(const Model *model, Particles *particles, const NeighborList *list,
               PairKernel *const kernels[ISA_COUNT], Field field, Tally *tally) {
    const int parts = list->part_count;
    double *out[MAX_FIELD_WIDTH] = {NULL};
    const int width = particles_double_columns(particles, FIELD_BIT(field), out);
    Tally tallies[MAX_THREADS];
#pragma omp parallel
    {
#pragma omp for
        for (int part = 0; part < parts; part++) {
            PairWork work = {
                model, particles, NULL, {out[0], out[1], out[2]}, tally ? &tallies[part] : NULL};
            tallies[part] = (Tally){0};
            clear(out, width, list->parts[part].owned);
            for (int r = 0; r < ROWS_PER_PART; r++) {
                work.rows = &list->parts[part].rows[r];
                work.range = (Range){0, work.rows->row_count};
                work.first_entry = work.rows->entries;
                kernels[list->isa](&work);
            }
        }
#pragma omp for nowait
        for (int part = 0; part < parts; part++) {
            if (list->kind != LIST_FULL)
                add_buffered(list, ROWS_OTHER_THREADS, out, width, list->parts[part].owned);
            if (list->kind == LIST_HALF) {
                Range ghosts = range_part(particles->ghost_count, part, parts);
                ghosts.begin += particles->ghost_start;
                ghosts.end += particles->ghost_start;
                clear(out, width, ghosts);
                add_buffered(list, ROWS_HALO, out, width, ghosts);
            }
        }
    }
    for (int part = 0; tally && part < parts; part++)
        tally_add(tally, &tallies[part]);
}
