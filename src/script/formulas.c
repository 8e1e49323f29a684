#include "src/script/formulas.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/io/line_reader.h"
#include "src/script/check.h"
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
    return *variable || UNKNOWN_NAME(error, "there is no variable '%.80s'", name);
}

static bool evaluate(Script *script, Variable *variable, double *value, Error *error) {
    if (variable->being_evaluated)
        return BAD_INPUT(error, "variable '%s' refers to itself", variable->name.text);
    variable->being_evaluated = true;
    const bool ok = (variable->style == VARIABLE_FORMAT ? variable_number : formula_value)(
        script, variable->texts[0], value, error);
    variable->being_evaluated = false;
    return ok;
}

// The text of an equal or a format variable that has this value.
static void format_variable(const Variable *variable, double value, char digits[MAX_FORMATTED]) {
    Format format = {"%.15g"};
    if (variable->style == VARIABLE_FORMAT)
        format_parse(&format, variable->texts[1], &(Error){0});
    format_real(digits, &format, value);
}

bool variable_number(Script *script, const char *name, double *value, Error *error) {
    Variable *variable;
    if (!find_variable(script, name, &variable, error))
        return false;
    if (variable->is_doubtful || variable->style == VARIABLE_LOOP) {
        *value = variable->is_doubtful ? NAN : (double)variable->position;
        return true;
    }
    return variable->style >= VARIABLE_EQUAL
               ? evaluate(script, variable, value, error)
               : parse_real(variable->texts[variable->position], name, ANY_SIGN, value, error);
}

bool variable_operand(Script *script, const char *name, double *value, Error *error) {
    if (!variable_number(script, name, value, error))
        return false;
    const Variable *variable = variables_find(&script->variables, name);
    if (variable->style >= VARIABLE_EQUAL) {
        char digits[MAX_FORMATTED];
        format_variable(variable, *value, digits);
        *value = strtod(digits, NULL);
    }
    return true;
}

bool column_formula_value(Script *script, const char *formula, double *value, Error *error) {
    return has_prefix(formula, "v_") && variables_find(&script->variables, formula + 2)
               ? variable_number(script, formula + 2, value, error)
               : formula_value(script, formula, value, error);
}

typedef struct {
    Script *script;
    char *text;
    int64_t length, capacity;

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

// A replay has no simulation to ask, so each number that goes into a line is in the journal.
static bool number_for_line(Expansion *out, bool (*find)(Script *, const char *, double *, Error *),
                            const char *text, double *value) {
    Journal *journal = &out->script->job->journal;
    return (journal->is_replaying || find(out->script, text, value, out->error)) &&
           journal_keep(journal, value, 1, out->error);
}

static bool append_number(Expansion *out, double value, const char *digits) {
    if (out->script->check && isnan(value)) {
        check_guess_number(out->script->check);
        digits = GUESSED_NUMBER;
    }
    return append(out, digits, strlen(digits));
}

static bool expand_variable(Expansion *out, const char *name) {
    Variable *variable;
    if (!find_variable(out->script, name, &variable, out->error))
        return false;
    char digits[MAX_FORMATTED];
    double value = variable->is_doubtful ? NAN : 0;
    if (variable->style == VARIABLE_LOOP) {
        snprintf(digits, sizeof digits, "%0*" PRId64, variable->digits, variable->position);
    } else if (variable->style >= VARIABLE_EQUAL) {
        if (!number_for_line(out, variable_number, name, &value))
            return false;
        format_variable(variable, value, digits);
    } else {
        if (variable->is_doubtful)
            check_guess_text(out->script->check);
        const char *text = variable->texts[variable->position];
        return append(out, text, strlen(text));
    }
    return append_number(out, value, digits);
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
    return append_number(out, value, digits);
}

// Expands the reference after a '$', and moves past it.
static bool expand_reference(Expansion *out, const char **cursor) {
    const char *start = *cursor, *end = start;
    const int open = (unsigned char)*start, close = open == '{' ? '}' : open == '(' ? ')' : 0;
    for (int level = 1; close && level > 0 && *++end;)
        level += (*end == open) - (*end == close);
    if (!*end)
        return BAD_INPUT(out->error, "'$%.40s' is incomplete", start);
    *cursor = end + 1;
    char *inside = close ? copy_span(start + 1, (size_t)(end - start - 1)) : copy_span(start, 1);
    const bool ok = open == '(' ? expand_formula(out, inside) : expand_variable(out, inside);
    free(inside);
    return ok;
}

static bool expand(Expansion *out, const char *text) {
    bool ok = append(out, "", 0);
    while (ok && *text) {
        const size_t plain =
            quoted_length(text) ? quoted_length(text) : 1 + strcspn(text + 1, "$\"'");
        if (*text == '$') {
            text++;
            ok = expand_reference(out, &text);
        } else {
            ok = append(out, text, plain);
            text += plain;
        }
    }
    return ok;
}

bool substitute(Script *script, const char *text, char **result, Error *error) {
    Expansion out = {script, .error = error};
    const bool ok = expand(&out, text);
    if (!ok)
        free(out.text);
    *result = ok ? out.text : NULL;
    return ok;
}
