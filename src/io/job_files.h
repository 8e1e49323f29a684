// The files that a job reads and writes, so that an output replaces neither an input nor another
// output, of this job or of a running one. docs/files.md has the rules. Only rank 0 makes these
// calls; none is collective.
#pragma once

#include "core/error.h"
#include "src/io/locks.h"

typedef enum {
    FILE_NONE,
    FILE_SCRIPT,
    FILE_INCLUDED,
    FILE_POTENTIAL,
    FILE_DATA,
    FILE_CHECKPOINT,
    FILE_REPORT,
    FILE_SNAPSHOT, // a dump of one step
    FILE_DUMP,
    FILE_LOG,
    FILE_SCREEN,
    FILE_PRINT,
} FileRole;

// A growing file has its name from the first byte. Any other gets it when it is complete.
bool file_grows(FileRole role);

// What identifies an input to a job that resumes: hashes of its name and of its contents.
typedef struct {
    uint64_t name, contents;
} Digest;

typedef struct {
    char *path;     // resolved
    FileRole input; // as what it was read, if that was before this job wrote it
    FileRole user;  // the output that has it now
    LockKind lock;
    bool was_written, was_replaced;
    FileRole planned; // what a trial has used it as
    bool will_be_written;
    Digest digest; // zero for a script or a pipe
} JobFile;

typedef struct {
    JobFile *files;
    int64_t count, capacity;
    Locks locks;
    bool is_trial; // outputs are claimed, but go nowhere
    unsigned
        unknown_outputs; // in a trial, a bit for each role with files whose names it cannot know
    bool has_standard_input; // as a script
} JobFiles;

// In a trial, this stands for a number that only the real run will know. It reads as 1.
#define GUESSED_NUMBER "000000001"

// A trial keeps only its claims against other jobs. The first call returns what the second needs.
JobFiles job_files_begin_trial(JobFiles *files);
void job_files_end_trial(JobFiles *files, JobFiles *before);

// Notes an input. It is refused if an output has it; and in a trial, with CAUSE_UNKNOWN, if it is a
// pipe or if the job may write it first.
bool job_files_read(JobFiles *files, const char *path, FileRole role, Error *error);

bool job_files_was_read(const JobFiles *files, const char *path);

// Whether this job has written the file, or in a trial would have.
bool job_files_wrote(const JobFiles *files, const char *path);

// Keeps other jobs from a file, or from a pattern with '*', until this job ends. It is refused if
// it cannot be written or belongs to something else. Any number of jobs may append to a print file.
// Sets *file, unless `file` is NULL, until the next call; to NULL for a device or a pipe, which
// needs no claim.
bool job_files_claim(JobFiles *files, const char *path, FileRole role, bool appends, JobFile **file,
                     Error *error);

// The same, and until its release it keeps this job's other outputs from it too.
bool job_files_reserve(JobFiles *files, const char *path, FileRole role, Error *error);
void job_files_release(JobFiles *files, const char *path, FileRole role);

// Drops the latest claim, so that a job that writes many files once each does not collect them.
void job_files_drop_last(JobFiles *files);

// The first of NAME, NAME.2, NAME.3 and so on in the working folder that can be reserved, and that
// a trial had no other use for. It is to be freed; or NULL.
char *job_files_reserve_default(JobFiles *files, const char *name, FileRole role, Error *error);

// Renames a file NAME.previous. What had that name becomes NAME.previous.2, and so on.
bool set_aside(const char *path);

// If the job ended `well`, this removes the older files that its growing files replaced.
void job_files_free(JobFiles *files, bool well);
