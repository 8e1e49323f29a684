#include "src/io/undo_log.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "src/io/words.h"

// A line with this offset says that the earlier lines of its file no longer count.
enum { FRESH_START = -1 };

static void add(Appends *appends, Append append) {
    RESERVE(appends->items, appends->capacity, appends->count + 1);
    appends->items[appends->count++] = append;
}

static void forget_file(Appends *appends, uint64_t file) {
    int64_t kept = 0;
    for (int64_t k = 0; k < appends->count; k++)
        if (appends->items[k].file != file)
            appends->items[kept++] = appends->items[k];
    appends->count = kept;
}

static char *path_beside(const char *checkpoint) {
    return text_printf("%s.appended", checkpoint);
}

void undo_log_open(UndoLog *log, const char *checkpoint, bool resumes) {
    *log = (UndoLog){path_beside(checkpoint)};
    if (!resumes)
        unlink(log->path);
    FILE *stream = fopen(log->path, "r");
    if (!stream)
        return;
    for (char line[128], *next; fgets(line, sizeof line, stream) && strchr(line, '\n');) {
        Append append = {strtoull(line, &next, 16)};
        append.place = strtoull(next, &next, 16);
        append.offset = strtoll(next, &next, 10);
        append.length = strtoll(next, &next, 10);
        if (*next == '\n' && append.offset >= 0)
            add(&log->earlier, append);
        else if (*next == '\n')
            forget_file(&log->earlier, append.file);
    }
    fclose(stream);
}

// A log that cannot be written costs only repeated rows, so it does not fail the job.
static void write_line(const UndoLog *log, Append append) {
    FILE *stream = log->path ? fopen(log->path, "a") : NULL;
    if (!stream)
        return;
    fprintf(stream, "%" PRIx64 " %" PRIx64 " %" PRId64 " %" PRId64 "\n", append.file, append.place,
            append.offset, append.length);
    fclose(stream);
}

static int64_t size_before_killed_job(const Appends *earlier, Append now) {
    int64_t first = 0, size = now.offset;
    while (first < earlier->count && earlier->items[first].file != now.file)
        first++;
    if (first == earlier->count || earlier->items[first].place != now.place)
        return size;
    for (int64_t k = earlier->count - 1; k >= first; k--) {
        const Append *append = &earlier->items[k];
        if (append->file == now.file && size >= append->offset &&
            size - append->offset <= append->length)
            size = append->offset;
    }
    return size;
}

bool undo_log_append(UndoLog *log, OutputFile *file, JobFiles *files, const char *path,
                     FileRole role, uint64_t place, int64_t length, Error *error) {
    const bool is_first = !job_files_wrote(files, path);
    struct stat status;
    if (!output_open(file, files, path, role, true, error))
        return false;
    if (!file->is_regular || fstat(fileno(file->disk), &status) != 0)
        return true;
    Append append = {text_hash(file->path), place, status.st_size, length};
    if (is_first) {
        const int64_t size = size_before_killed_job(&log->earlier, append);
        if (size < append.offset && ftruncate(fileno(file->disk), size) == 0)
            append.offset = size;
        fseeko(file->disk, 0, SEEK_END);
        write_line(log, (Append){append.file, .offset = FRESH_START});
    }
    write_line(log, append);
    add(&log->recent, append);
    return true;
}

void undo_log_clear(UndoLog *log) {
    if (log->path)
        unlink(log->path);
    log->earlier.count = 0;
}

void undo_log_end_run(UndoLog *log) {
    log->recent.count = 0;
}

void undo_log_start_from_last_run(UndoLog *log, const char *checkpoint) {
    free(log->path);
    log->path = path_beside(checkpoint);
    undo_log_clear(log);
    for (int64_t k = 0; k < log->recent.count; k++)
        write_line(log, log->recent.items[k]);
}

void undo_log_free(UndoLog *log) {
    free(log->path);
    free(log->earlier.items);
    free(log->recent.items);
    *log = (UndoLog){0};
}
