#include "src/script/formulas.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/io/line_reader.h"
#include "src/script/expression.h"
#include "src/script/symbols.h"

bool formula_value(Script *script, const char *formula, double *value, Error *error) {
    if (script->formula_depth >= MAX_EXPRESSION_DEPTH)
        return BAD_INPUT(error, "formulas refer to each other more than %d deep",
                         MAX_EXPRESSION_DEPTH);
    script->formula_depth++;
    Expression expression;
    const bool ok = expression_parse(&expression, formula, EXPRESSION_FORMULA, error) &&
                    expression_evaluate(&expression, resolve_symbol, script, value, error);
    expression_free(&expression);
    script->formula_depth--;
    return ok;
}

static bool find_variable(Script *script, const char *name, Variable **variable, Error *error) {
    *variable = variables_find(&script->variables, name);
    return *variable || BAD_INPUT(error, "there is no variable '%.80s'", name);
}

bool variable_number(Script *script, const char *name, double *value, Error *error) {
    Variable *variable;
    if (!find_variable(script, name, &variable, error))
        return false;
    if (variable->style == VARIABLE_LOOP) {
        *value = (double)variable->position;
        return true;
    }
    if (variable->style != VARIABLE_EQUAL)
        return parse_real(variable->texts[variable->position], name, ANY_SIGN, value, error);
    if (variable->being_evaluated)
        return BAD_INPUT(error, "variable '%s' refers to itself", name);
    variable->being_evaluated = true;
    const bool ok = formula_value(script, variable->texts[0], value, error);
    variable->being_evaluated = false;
    return ok;
}

size_t quoted_length(const char *text) {
    const size_t width = has_prefix(text, "\"\"\"") ? 3 : *text == '"' || *text == '\'';
    const char *close = width == 3 ? strstr(text + 3, "\"\"\"")
                        : width    ? strchr(text + 1, *text)
                                   : NULL;
    return close ? (size_t)(close - text) + width : 0;
}

typedef struct {
    Script *script;
    char *text;
    int64_t length, capacity;
    int64_t substitutions;
    Error *error;
} Expansion;

static bool append(Expansion *out, const char *text, size_t length) {
    if (out->length + (int64_t)length > MAX_LINE_BYTES)
        return BAD_INPUT(out->error, "with its variables, the line is longer than %d MiB",
                         MAX_LINE_BYTES >> 20);
    RESERVE(out->text, out->capacity, out->length + (int64_t)length + 1);
    memcpy(out->text + out->length, text, length);
    out->length += (int64_t)length;
    out->text[out->length] = '\0';
    return true;
}

static bool expand(Expansion *out, const char *text, int depth);

// A replay has no simulation to ask, so each number that goes into a line is in the journal.
static bool number_for_line(Expansion *out,
                            bool (*evaluate)(Script *, const char *, double *, Error *),
                            const char *text, double *value) {
    Journal *journal = &out->script->job->journal;
    return (journal->is_replaying || evaluate(out->script, text, value, out->error)) &&
           journal_keep(journal, value, 1, out->error);
}

static bool expand_variable(Expansion *out, const char *name, int depth) {
    Variable *variable;
    if (!find_variable(out->script, name, &variable, out->error))
        return false;
    if (variable->style == VARIABLE_INDEX || variable->style == VARIABLE_STRING)
        return expand(out, variable->texts[variable->position], depth + 1);
    char digits[64];
    double value;
    if (variable->style == VARIABLE_LOOP)
        snprintf(digits, sizeof digits, "%0*" PRId64, variable->digits, variable->position);
    else if (number_for_line(out, variable_number, name, &value))
        snprintf(digits, sizeof digits, "%.15g", value);
    else
        return false;
    return append(out, digits, strlen(digits));
}

static bool expand_formula(Expansion *out, char *formula) {
    Format format = {"%.20g", false};
    char *colon = strrchr(formula, ':'), digits[MAX_FORMATTED];
    if (colon) {
        *colon = '\0';
        if (!format_parse(&format, colon + 1, out->error))
            return false;
    }
    double value;
    if (!number_for_line(out, formula_value, formula, &value))
        return false;
    format_real(digits, &format, value);
    return append(out, digits, strlen(digits));
}

// Expands the reference after a '$', and moves past it.
static bool expand_reference(Expansion *out, const char **cursor, int depth) {
    const char *start = *cursor, *end = start;
    const int open = (unsigned char)*start, close = open == '{' ? '}' : open == '(' ? ')' : 0;
    for (int level = 1; close && level > 0 && *++end;)
        level += (*end == open) - (*end == close);
    if (!*end)
        return BAD_INPUT(out->error, "'$%.40s' is incomplete", start);
    *cursor = end + 1;
    char *inside = close ? copy_span(start + 1, (size_t)(end - start - 1)) : copy_span(start, 1);
    const bool ok = open == '(' ? expand_formula(out, inside) : expand_variable(out, inside, depth);
    free(inside);
    return ok;
}

static bool expand(Expansion *out, const char *text, int depth) {
    if (depth > MAX_NESTING || ++out->substitutions > MAX_LINE_BYTES)
        return BAD_INPUT(out->error, "the substitution of variables does not end");
    bool ok = append(out, "", 0);
    while (ok && *text) {
        const size_t plain =
            quoted_length(text) ? quoted_length(text) : 1 + strcspn(text + 1, "$\"'");
        if (*text == '$') {
            text++;
            ok = expand_reference(out, &text, depth);
        } else {
            ok = append(out, text, plain);
            text += plain;
        }
    }
    return ok;
}

bool substitute(Script *script, const char *text, char **result, Error *error) {
    Expansion out = {script, .error = error};
    const bool ok = expand(&out, text, 0);
    if (!ok)
        free(out.text);
    *result = ok ? out.text : NULL;
    return ok;
}
