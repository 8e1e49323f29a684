// The one place where text comes in. Lines may end in LF, CRLF, CR or the end of the file, in UTF-8
// or UTF-16, with or without a byte-order mark. They come out in UTF-8, without their endings.
#pragma once

#include <stdio.h>

#include "core/error.h"

#define MAX_LINE_BYTES (16 << 20)

typedef enum { ENCODING_BYTES, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } Encoding;

typedef struct {
    const char *path; // borrowed
    int64_t line_number;
    FILE *file;
    Encoding encoding;
    int ahead[3], ahead_count, ahead_used; // bytes read to find the encoding
    bool after_carriage_return;
    char *line;
    int64_t length, capacity;
} LineReader;

bool line_reader_open(LineReader *reader, const char *path, Error *error);

// Sets *line to the next line, which the caller may change and use until the next call, or to NULL
// at the end of the file.
bool line_reader_next(LineReader *reader, char **line, Error *error);

void line_reader_close(LineReader *reader);
