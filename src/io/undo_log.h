// What a job has appended to files since its last checkpoint. If it is killed, the job that resumes
// from that checkpoint will append the same again, and so first takes it back.
//
// The log is a text file beside the checkpoint, with a line for each append, written before the
// append itself. Only rank 0 makes these calls.
#pragma once

#include "src/io/output_file.h"

typedef struct {
    uint64_t file;  // a hash of its name
    uint64_t place; // in the script, and in the run
    int64_t offset, length;
} Append;

typedef struct {
    Append *items;
    int64_t count, capacity;
} Appends;

typedef struct {
    char *path;      // NULL if the job keeps no log
    Appends earlier; // those of the job that was killed
    Appends recent;  // this job's since its last run
} UndoLog;

// The length of an append that goes on until the file is closed.
#define OPEN_ENDED INT64_MAX

void undo_log_open(UndoLog *log, const char *checkpoint, bool resumes);

// Opens a file to append `length` bytes. If a killed job began to append to it at the same `place`,
// the file first loses those bytes, unless others have been added after them.
bool undo_log_append(UndoLog *log, OutputFile *file, JobFiles *files, const char *path,
                     FileRole role, uint64_t place, int64_t length, Error *error);

// Call it when a new checkpoint, or the job's end, makes the appends so far final.
void undo_log_clear(UndoLog *log);

// Call the first when a run has ended, and the second when a checkpoint of that end is written
// later.
void undo_log_end_run(UndoLog *log);
void undo_log_start_from_last_run(UndoLog *log, const char *checkpoint);

void undo_log_free(UndoLog *log);
