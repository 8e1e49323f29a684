// Copies between the particle store and flat buffers, for any set of fields.
// A buffer holds column after column, in table order, each padded to 8 bytes, and then the
// items of any partner lists.
#pragma once

#include "core/box.h"
#include "core/particles.h"

// The particles of one message.
typedef struct {
    int64_t count;
    const int32_t *indices;
    const Shift *shifts; // added to packed positions; may be NULL
    char *buffer;
} Batch;

int64_t packed_size(const Particles *particles, FieldSet fields, const Batch *batch);

void pack_batches(const Particles *particles, FieldSet fields, const Box *box, const Batch *batches,
                  int batch_count);

void unpack_batches(Particles *particles, FieldSet fields, const Batch *batches, int batch_count);

// Adds to fields of doubles of owned particles. A batch's indices must ascend; they may repeat.
void unpack_add_batches(Particles *particles, FieldSet fields, const Batch *batches,
                        int batch_count);

// One thread's share of that: adds only to the particles in `owned`.
void add_batch_range(double *const *columns, int column_count, const Batch *batch, Range owned);

// Appends a buffer's particles to the owned ones.
void unpack_append(Particles *particles, FieldSet fields, char *buffer, int64_t count);

// Particle range.begin + k becomes what range.begin + order[k] was. The scratch holds 8 bytes each.
void permute_fields(Particles *particles, FieldSet fields, Range range, const int32_t *order,
                    void *scratch);
