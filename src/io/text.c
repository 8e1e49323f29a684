#include "src/io/text.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "src/io/line_reader.h"

// Stores the lines end to end, each with its terminator.
static bool read_all(Text *text, int64_t *bytes, Error *error) {
    LineReader reader;
    if (!line_reader_open(&reader, text->path, error))
        return false;
    int64_t capacity = 0;
    char *line;
    bool ok;
    while ((ok = line_reader_next(&reader, &line, error)) && line) {
        if (*bytes + reader.length > MAX_TEXT_BYTES) {
            ok = BAD_INPUT(error, "%s is larger than %d MiB", text->path, MAX_TEXT_BYTES >> 20);
            break;
        }
        RESERVE(text->storage, capacity, *bytes + reader.length);
        memcpy(text->storage + *bytes, line, (size_t)reader.length);
        *bytes += reader.length;
    }
    line_reader_close(&reader);
    return ok;
}

bool text_load(Text *text, const World *world, const char *path, Error *error) {
    *text = (Text){.path = copy_text(path)};
    int64_t bytes = 0;
    if (!world_agree(world, world->rank != 0 || read_all(text, &bytes, error), error)) {
        text_free(text);
        return false;
    }
    world_broadcast(world, &bytes, sizeof bytes);
    RESIZE(text->storage, bytes);
    world_broadcast(world, text->storage, bytes);
    int64_t capacity = 0;
    for (char *line = text->storage; line < text->storage + bytes; line += strlen(line) + 1) {
        RESERVE(text->lines, capacity, text->line_count + 1);
        text->lines[text->line_count++] = line;
    }
    return true;
}

void text_free(Text *text) {
    free(text->path);
    free(text->lines);
    free(text->storage);
    *text = (Text){0};
}
