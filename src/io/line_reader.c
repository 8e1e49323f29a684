#include "src/io/line_reader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

enum { NO_BREAK_SPACE = 0xa0, DOS_END_OF_FILE = 0x1a };

static void find_encoding(LineReader *reader) {
    int *start = reader->ahead;
    for (; reader->ahead_count < 3; reader->ahead_count++)
        start[reader->ahead_count] = getc(reader->file);
    if (start[0] == 0xef && start[1] == 0xbb && start[2] == 0xbf) {
        reader->ahead_used = 3;
    } else if ((start[0] == 0xff && start[1] == 0xfe) || (start[0] > 0 && start[1] == 0)) {
        reader->encoding = ENCODING_UTF16_LITTLE;
        reader->ahead_used = start[1] == 0 ? 0 : 2;
    } else if ((start[0] == 0xfe && start[1] == 0xff) || (start[0] == 0 && start[1] > 0)) {
        reader->encoding = ENCODING_UTF16_BIG;
        reader->ahead_used = start[0] == 0 ? 0 : 2;
    }
}

bool line_reader_open(LineReader *reader, const char *path, Error *error) {
    *reader = (LineReader){.path = path, .file = fopen(path, "rb")};
    if (!reader->file)
        return BAD_INPUT(error, "cannot open %s: %s", path, strerror(errno));
    find_encoding(reader);
    if (!ferror(reader->file))
        return true;
    error_set(error, STATUS_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    line_reader_close(reader);
    return false;
}

static int next_byte(LineReader *reader) {
    if (reader->ahead_used < reader->ahead_count)
        return reader->ahead[reader->ahead_used++];
    return getc_unlocked(reader->file);
}

static int next_unit(LineReader *reader) {
    const int first = next_byte(reader);
    if (reader->encoding == ENCODING_BYTES || first == EOF)
        return first;
    const int second = next_byte(reader);
    if (second == EOF)
        return EOF;
    return reader->encoding == ENCODING_UTF16_LITTLE ? second << 8 | first : first << 8 | second;
}

static void append(LineReader *reader, int byte) {
    if (reader->length >= reader->capacity)
        RESERVE(reader->line, reader->capacity, 2 * reader->length + 128);
    reader->line[reader->length++] = (char)byte;
}

static void append_utf16(LineReader *reader, int code) {
    if (code >= 0xd800 && code < 0xdc00)
        code = 0x10000 + ((code & 0x3ff) << 10 | (next_unit(reader) & 0x3ff));
    const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    append(reader, (0xff80 >> trailing & 0xff) | code >> 6 * trailing);
    for (int k = trailing - 1; k >= 0; k--)
        append(reader, 0x80 | (code >> 6 * k & 0x3f));
}

// Text pasted from a web page or a word processor has no-break spaces where its author saw spaces.
static void mend_no_break_space(LineReader *reader) {
    char *end = reader->line + reader->length;
    if (reader->length >= 2 && end[-2] == (char)0xc2 && end[-1] == (char)NO_BREAK_SPACE) {
        end[-2] = ' ';
        reader->length--;
    }
}

static bool read_line(LineReader *reader, bool *found, Error *error) {
    reader->length = 0;
    int unit = next_unit(reader);
    if (unit == '\n' && reader->after_carriage_return)
        unit = next_unit(reader);
    for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit(reader)) {
        if (unit == 0)
            return BAD_INPUT(error, "not a text file: it has a zero byte");
        if (reader->length >= MAX_LINE_BYTES)
            return BAD_INPUT(error, "the line is longer than %d MiB", MAX_LINE_BYTES >> 20);
        if (unit >= 0x80 && reader->encoding != ENCODING_BYTES)
            append_utf16(reader, unit);
        else if (unit != DOS_END_OF_FILE)
            append(reader, unit);
        if (unit == NO_BREAK_SPACE)
            mend_no_break_space(reader);
    }
    if (unit == EOF && ferror(reader->file))
        return BAD_INPUT(error, "cannot read: %s", strerror(errno));
    reader->after_carriage_return = unit == '\r';
    *found = unit != EOF || reader->length > 0;
    append(reader, '\0');
    return true;
}

bool line_reader_next(LineReader *reader, char **line, Error *error) {
    bool found;
    if (!read_line(reader, &found, error))
        return FAILED_AT(error, reader->path, reader->line_number + 1);
    reader->line_number += found;
    *line = found ? reader->line : NULL;
    return true;
}

void line_reader_close(LineReader *reader) {
    if (reader->file)
        fclose(reader->file);
    free(reader->line);
    *reader = (LineReader){0};
}
