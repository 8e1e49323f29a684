// A whole text file, read once by rank 0 and shared. Every rank then parses the same lines, and so
// finds the same errors without communicating.
#pragma once

#include "comm/world.h"

#define MAX_TEXT_BYTES (256 << 20)
#define MAX_TEXT_LINES (1 << 25)

typedef struct {
    char *path;
    char **lines; // lines[0] is line 1
    int64_t line_count, capacity, bytes;
} Text;

// Collective.
bool text_load(Text *text, const World *world, const char *path, Error *error);

// Not collective. Errors in the text will be said to be in `name`.
void text_from_string(Text *text, const char *name, const char *string);

// Not collective.
bool text_add_line(Text *text, const char *line, Error *error);
Text text_copy(const Text *text);
void text_free(Text *text);
