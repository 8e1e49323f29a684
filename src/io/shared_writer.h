// Writes what all ranks hold to one file.
#pragma once

#include "comm/world.h"
#include "src/io/output_file.h"

typedef void RowWriter(FILE *stream, const void *context, int64_t row);

// Collective. Rank 0 opens a whole file, and the others leave it closed.
bool shared_open(const World *world, OutputFile *file, JobFiles *files, const char *path,
                 FileRole role, Error *error);

// Collective. Adds each rank's rows to the file, in the order of the ranks. Only rank 0 has it
// open, and learns of a failure when it flushes or commits the file.
void shared_write(const World *world, OutputFile *file, int64_t row_count, RowWriter *write_row,
                  const void *context);
