// Gives every rank the lines of a file that only rank 0 reads, a chunk at a time. Every call is
// collective: all ranks must read the same lines.
#pragma once

#include "comm/world.h"
#include "src/io/line_reader.h"

typedef struct {
    const World *world;
    const char *path; // borrowed
    int64_t line_number;
    LineReader source; // on rank 0
    char *chunk;       // lines end to end, each with its terminator
    int64_t chunk_size, chunk_capacity, position;
} SharedReader;

bool shared_reader_open(SharedReader *reader, const World *world, const char *path, Error *error);

// As line_reader_next().
bool shared_reader_next(SharedReader *reader, char **line, Error *error);

void shared_reader_close(SharedReader *reader);

// The path of an input file, to be freed: in the working folder, or else beside the file `deck`. A
// potential is also looked for in LAMMPS_POTENTIALS and in the distribution's LAMMPS data.
char *find_input(const World *world, const char *name, const char *deck, bool is_potential);
