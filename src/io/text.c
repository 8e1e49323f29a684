#include "src/io/text.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "src/io/shared_reader.h"

// Stores the lines end to end, each with its terminator.
static bool read_all(Text *text, SharedReader *reader, Error *error) {
    int64_t bytes = 0, capacity = 0;
    for (char *line; shared_reader_next(reader, &line, error); text->line_count++) {
        if (!line)
            return true;
        const int64_t size = (int64_t)strlen(line) + 1;
        if (bytes + size > MAX_TEXT_BYTES)
            return BAD_INPUT(error, "%s is larger than %d MiB", text->path, MAX_TEXT_BYTES >> 20);
        RESERVE(text->storage, capacity, bytes + size);
        memcpy(text->storage + bytes, line, (size_t)size);
        bytes += size;
    }
    return false;
}

bool text_load(Text *text, const World *world, const char *path, Error *error) {
    *text = (Text){.path = copy_text(path)};
    SharedReader reader;
    const bool ok =
        shared_reader_open(&reader, world, path, error) && read_all(text, &reader, error);
    shared_reader_close(&reader);
    if (!ok) {
        text_free(text);
        return false;
    }
    text->lines = NEW(char *, text->line_count);
    for (int64_t k = 0; k < text->line_count; k++)
        text->lines[k] = k == 0 ? text->storage : strchr(text->lines[k - 1], '\0') + 1;
    return true;
}

void text_free(Text *text) {
    free(text->path);
    free(text->lines);
    free(text->storage);
    *text = (Text){0};
}

void text_from_string(Text *text, const char *name, const char *string) {
    *text = (Text){.path = copy_text(name), .storage = copy_text(string)};
    int64_t capacity = 0;
    for (char *line = text->storage; *line;) {
        RESERVE(text->lines, capacity, text->line_count + 1);
        text->lines[text->line_count++] = line;
        const size_t length = strcspn(line, "\r\n");
        char *end = line + length;
        line = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
    }
}
