// A file that is being written. A whole one has a temporary name until it is complete, and a
// growing one sets the older file aside, so that a kill or a full disk costs neither the older file
// nor what can be used of the new one. Only rank 0 makes these calls.
#pragma once

#include <stdio.h>

#include "src/io/gzip.h"
#include "src/io/job_files.h"

typedef struct {
    FILE *stream; // what callers write to; NULL while closed
    FILE *disk;   // the same, unless the stream collects bytes to be compressed
    Bytes *collected;
    char *path;
    char *temporary;  // NULL when writing in place
    bool is_regular;  // and not a device or a pipe
    bool keeps_older; // as NAME.previous, since that was an input
} OutputFile;

// A dump or a data file whose name ends in .gz is compressed.
bool output_open(OutputFile *file, JobFiles *files, const char *path, FileRole role, bool appends,
                 Error *error);

// Passes what was written on to the system. False if a write has failed.
bool output_flush(OutputFile *file);

// Closes the file. A whole one gets its name, unless a write failed. A closed file is left alone.
bool output_commit(OutputFile *file, Error *error);
