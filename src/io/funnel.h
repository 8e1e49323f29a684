// Writes what all ranks hold to one file, through rank 0, which never holds more than a chunk of
// it.
#pragma once

#include <stdio.h>

#include "comm/world.h"

typedef void RowWriter(FILE *stream, const void *context, int64_t row);

// Collective. Writes each rank's rows, in the order of the ranks. Only rank 0 needs a stream, whose
// error flag tells of a failure.
void funnel_write(const World *world, FILE *stream, int64_t row_count, RowWriter *write_row,
                  const void *context);
