// Arithmetic expressions with LAMMPS's operators and precedence, compiled to postfix form.
// Whatever is not a number or a mathematical function is a symbol, which the caller resolves: a
// name, with its subscript or its arguments if it has any, as in "c_t[2]" or "xcm(all,x)".
#pragma once

#include "core/error.h"

#define MAX_EXPRESSION_DEPTH 200

typedef struct {
    int code;
    double number;
    char *symbol;
} Instruction;

typedef struct {
    Instruction *program;
    int64_t length, capacity;
} Expression;

typedef enum {
    EXPRESSION_FORMULA,
    EXPRESSION_CONDITION, // of `if`: a word is a text, which can be compared with another
} ExpressionKind;

typedef bool Resolver(void *context, const char *symbol, double *value, Error *error);

// The caller frees the expression, also after a failure.
bool expression_parse(Expression *expression, const char *text, ExpressionKind kind, Error *error);

// A result that is not a finite number is an error.
bool expression_evaluate(const Expression *expression, Resolver *resolve, void *context,
                         double *value, Error *error);

void expression_free(Expression *expression);
