#include "src/io/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"

static void release(OutputFile *file) {
    free(file->path);
    free(file->partial_path);
    *file = (OutputFile){0};
}

static bool is_standard_output(const struct stat *status) {
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == status->st_dev &&
           output.st_ino == status->st_ino;
}

bool output_open(OutputFile *file, const char *path, OutputKind kind, Error *error) {
    struct stat older;
    const bool exists = stat(path, &older) == 0;
    const bool is_stream = kind == OUTPUT_APPEND ||
                           (exists && (!S_ISREG(older.st_mode) || is_standard_output(&older)));
    // A symbolic link stays one: the file behind it is replaced.
    char *target = exists && !is_stream ? realpath(path, NULL) : NULL;
    *file = (OutputFile){.path = target ? target : copy_text(path), .kind = kind};
    if (*path && !is_stream && (exists || kind == OUTPUT_WHOLE)) {
        const size_t size = strlen(file->path) + sizeof ".partial";
        file->partial_path = NEW(char, (int64_t)size);
        snprintf(file->partial_path, size, "%s.partial", file->path);
    }
    file->stream = fopen(file->partial_path ? file->partial_path : path, is_stream ? "ab" : "wb");
    if (file->stream)
        return true;
    error_set(error, STATUS_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    release(file);
    return false;
}

bool output_commit(OutputFile *file, Error *error) {
    if (!file->stream)
        return true;
    bool ok = fflush(file->stream) == 0 && !ferror(file->stream);
    if (ok && file->partial_path)
        ok = fsync(fileno(file->stream)) == 0 || errno == EINVAL;
    ok = fclose(file->stream) == 0 && ok;
    if (ok && file->partial_path)
        ok = rename(file->partial_path, file->path) == 0;
    if (!ok) {
        error_set(error, STATUS_FAILED_RUN, "cannot write %s: %s", file->path, strerror(errno));
        if (file->partial_path)
            remove(file->partial_path);
    }
    release(file);
    return ok;
}

void output_abandon(OutputFile *file, bool keep_partial) {
    if (!file->stream)
        return;
    fclose(file->stream);
    if (file->partial_path && !keep_partial)
        remove(file->partial_path);
    release(file);
}

char *path_with_step(const char *pattern, int64_t step, int digits) {
    const char *star = strchr(pattern, '*');
    if (!star)
        return copy_text(pattern);
    const size_t size = strlen(pattern) + (size_t)digits + 24;
    char *path = NEW(char, (int64_t)size);
    snprintf(path, size, "%.*s%0*lld%s", (int)(star - pattern), pattern, digits, (long long)step,
             star + 1);
    return path;
}

// The length of the well-formed UTF-8 sequence that starts here, or 0.
static int utf8_length(const unsigned char *text) {
    const int length = *text >= 0xf5   ? 0
                       : *text >= 0xf0 ? 4
                       : *text >= 0xe0 ? 3
                       : *text >= 0xc2 ? 2
                                       : 0;
    for (int k = 1; k < length; k++)
        if ((text[k] & 0xc0) != 0x80)
            return 0;
    return length;
}

void write_quoted(FILE *stream, const char *text) {
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        const int length = utf8_length(c);
        if (length > 0) {
            fwrite(c, 1, (size_t)length, stream);
            c += length - 1;
        } else if (*c == '"' || *c == '\\') {
            fprintf(stream, "\\%c", *c);
        } else if (*c < ' ' || *c >= 127) {
            fprintf(stream, "\\u%04x", *c);
        } else {
            fputc(*c, stream);
        }
    }
    fputc('"', stream);
}
