// A file that takes its name only when it is complete, so that a crash, a kill or a full disk never
// costs the older file of that name. Until then it is PATH.partial.
#pragma once

#include <stdio.h>

#include "core/error.h"

typedef enum {
    OUTPUT_WHOLE,   // of no use until complete
    OUTPUT_GROWING, // users watch it grow, so it has its name at once if no older file does
    OUTPUT_APPEND,
} OutputKind;

typedef struct {
    FILE *stream; // NULL while closed
    char *path;
    char *partial_path; // NULL when writing in place
    OutputKind kind;
} OutputFile;

// Devices and pipes are written in place.
bool output_open(OutputFile *file, const char *path, OutputKind kind, Error *error);

// Closes the file and gives it its name, unless a write failed. A closed file is left alone.
bool output_commit(OutputFile *file, Error *error);

// Closes the file and leaves the older one. What was written stays only if `keep_partial`.
void output_abandon(OutputFile *file, bool keep_partial);

// The pattern with its first '*' replaced by the step, padded with zeros to `digits`. To be freed.
char *path_with_step(const char *pattern, int64_t step, int digits);

// Writes text as a double-quoted string that is valid in JSON and in YAML.
void write_quoted(FILE *stream, const char *text);
