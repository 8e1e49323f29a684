// Writes what all ranks hold to one file.
#pragma once

#include "comm/world.h"
#include "src/io/output_file.h"

typedef void RowWriter(FILE *stream, const void *context, int64_t row);

// Collective. Adds each rank's rows to the file, in the order of the ranks. Only rank 0 has it
// open, and its stream's error flag tells of a failure.
void shared_write(const World *world, const OutputFile *file, int64_t row_count,
                  RowWriter *write_row, const void *context);
