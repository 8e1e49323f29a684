#include "src/io/words.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

char *cut_comment(char *line) {
    char *comment = line + strcspn(line, "#");
    if (*comment)
        *comment++ = '\0';
    return comment;
}

char *next_word(char **cursor) {
    char *word = *cursor + strspn(*cursor, BLANKS);
    *cursor = word + strcspn(word, BLANKS);
    if (**cursor)
        *(*cursor)++ = '\0';
    return *word ? word : NULL;
}

static bool convert_real(const char *word, double *value) {
    char copy[400], *end;
    const size_t length = strlen(word);
    if (length == 0 || length >= sizeof copy || strspn(word, "0123456789+-.eEdD") != length)
        return false;
    memcpy(copy, word, length + 1);
    char *exponent = strpbrk(copy, "dD");
    if (exponent)
        *exponent = 'e';
    *value = strtod(copy, &end);
    return *end == '\0' && isfinite(*value);
}

bool parse_real(const char *word, const char *what, Sign sign, double *value, Error *error) {
    if (!word)
        return BAD_INPUT(error, "%s is missing", what);
    double number;
    if (!convert_real(word, &number))
        return BAD_INPUT(error, "%s must be a number, not '%.80s'", what, word);
    if (sign == POSITIVE && number <= 0)
        return BAD_INPUT(error, "%s must be positive, not %s", what, word);
    if (sign == NOT_NEGATIVE && number < 0)
        return BAD_INPUT(error, "%s must not be negative, but is %s", what, word);
    *value = number;
    return true;
}

bool parse_integer(const char *word, const char *what, int64_t least, int64_t most, int64_t *value,
                   Error *error) {
    if (!word)
        return BAD_INPUT(error, "%s is missing", what);
    char *end;
    errno = 0;
    const int64_t number = strtoll(word, &end, 10);
    if (end == word || *end != '\0')
        return BAD_INPUT(error, "%s must be a whole number, not '%.80s'", what, word);
    if (number < least)
        return BAD_INPUT(error, "%s must be at least %" PRId64 ", not %.80s", what, least, word);
    if (number > most || errno == ERANGE)
        return BAD_INPUT(error, "%s must be at most %" PRId64 ", not %.80s", what, most, word);
    *value = number;
    return true;
}

const char *choice_name(const char *choices, int index, int *length) {
    for (int k = 0; k < index; k++)
        choices = strchr(choices, '|') + 1;
    *length = (int)strcspn(choices, "|");
    return choices;
}

static int find_choice(const char *word, const char *choices) {
    for (int index = 0; *choices; index++) {
        const size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncmp(word, choices, length) == 0)
            return index;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

bool is_choice(const char *word, const char *choices) {
    return word && find_choice(word, choices) >= 0;
}

bool parse_choice(const char *word, const char *what, const char *choices, int *index,
                  Error *error) {
    if (!word)
        return BAD_INPUT(error, "%s is missing: it is one of %s", what, choices);
    const int found = find_choice(word, choices);
    if (found >= 0)
        *index = found;
    return found >= 0 ||
           BAD_INPUT(error, "%s '%.80s' is not supported: use %s", what, word, choices);
}
