#include "src/io/format.h"

#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/io/words.h"

static const char *skip_digits(const char *c) {
    return c + (strspn(c, "0123456789") <= 2 ? strspn(c, "0123456789") : 0);
}

bool format_parse(Format *format, const char *text, Error *error) {
    const char *percent = strchr(text, '%');
    const char *end = percent ? skip_digits(percent + 1 + strspn(percent + 1, "-+ 0#")) : "";
    end = *end == '.' ? skip_digits(end + 1) : end;
    const char *letter = end + strspn(end, "l");
    if (!*letter || !strchr("dieEfFgG", *letter) || strchr(letter, '%') ||
        strlen(text) + 3 > sizeof format->text)
        return BAD_INPUT(error, "'%.80s' is not a format for one number, such as %%d or %%12.6g",
                         text);
    format->is_integer = *letter == 'd' || *letter == 'i';
    snprintf(format->text, sizeof format->text, "%.*s%s%s", (int)(end - text), text,
             format->is_integer ? "ll" : "", letter);
    return true;
}

void format_real(char out[MAX_FORMATTED], const Format *format, double value) {
    if (!format->is_integer)
        snprintf(out, MAX_FORMATTED, format->text, value);
    else if (fabs(value) < 9e18)
        snprintf(out, MAX_FORMATTED, format->text, (long long)value);
    else
        snprintf(out, MAX_FORMATTED, "%g", value);
}

void format_integer(char out[MAX_FORMATTED], const Format *format, int64_t value) {
    if (format->is_integer)
        snprintf(out, MAX_FORMATTED, format->text, (long long)value);
    else
        snprintf(out, MAX_FORMATTED, format->text, (double)value);
}

ColumnFormats column_formats_create(int column_count) {
    return (ColumnFormats){.line = NEW(Format, column_count),
                           .columns = NEW(Format, column_count),
                           .column_count = column_count};
}

void column_formats_free(ColumnFormats *formats) {
    free(formats->line);
    free(formats->columns);
    *formats = (ColumnFormats){0};
}

bool column_formats_set(ColumnFormats *formats, const char *which, char *text, Error *error) {
    if (same(which, "none")) {
        const int column_count = formats->column_count;
        column_formats_free(formats);
        *formats = column_formats_create(column_count);
        return true;
    }
    if (!text)
        return BAD_INPUT(error, "format %.80s needs a format", which);
    if (same(which, "int") || same(which, "float"))
        return format_parse(same(which, "int") ? &formats->integers : &formats->reals, text, error);
    if (same(which, "line")) {
        const char *word;
        for (int k = 0; k < formats->column_count && (word = next_word(&text)); k++)
            if (!format_parse(&formats->line[k], word, error))
                return false;
        return true;
    }
    int64_t column;
    return parse_integer(which, "format's column (or line, int, float, none)", 1,
                         formats->column_count, &column, error) &&
           format_parse(&formats->columns[column - 1], text, error);
}

const Format *column_format(const ColumnFormats *formats, int column, bool is_integer) {
    const Format *const choices[3] = {&formats->columns[column],
                                      is_integer ? &formats->integers : &formats->reals,
                                      &formats->line[column]};
    for (int k = 0; k < 3; k++)
        if (choices[k]->text[0])
            return choices[k];
    return NULL;
}
