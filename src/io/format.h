// Users' text on its way out: printf formats for one number, which are checked before printf sees
// them, and quoted strings.
#pragma once

#include <stdio.h>

#include "core/error.h"

// Empty if none was given.
typedef struct {
    char text[64];
    bool is_integer;
    bool is_text; // a %s, for a dump's column of names
} Format;

// The longest text that a format can give, with its terminator.
#define MAX_FORMATTED 512

bool format_parse(Format *format, const char *text, Error *error);

// Either kind of format takes either kind of number.
void format_real(char out[MAX_FORMATTED], const Format *format, double value);
void format_integer(char out[MAX_FORMATTED], const Format *format, int64_t value);

void format_text(char out[MAX_FORMATTED], const Format *format, const char *text);

// What the `format` keyword of thermo_modify and dump_modify has set. The most specific one holds.
typedef struct {
    Format integers, reals;
    Format *line, *columns; // one of each per column
    int column_count;
    bool allows_text;
    bool keeps_blanks; // the formats of `line` then have the blanks before them
} ColumnFormats;

ColumnFormats column_formats_create(int column_count);
void column_formats_free(ColumnFormats *formats);

// `which` is line, int, float, a column from 1, or none.
bool column_formats_set(ColumnFormats *formats, const char *which, const char *text, Error *error);

// NULL if nothing was set for the column.
const Format *column_format(const ColumnFormats *formats, int column, bool is_integer);

// Writes text as a double-quoted string that is valid in JSON and in YAML.
void write_quoted(FILE *stream, const char *text);
