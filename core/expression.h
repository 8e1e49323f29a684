// Arithmetic expressions in postfix form, and their values at points in space.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    OP_OR,
    OP_XOR,
    OP_AND,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AT_MOST,
    OP_AT_LEAST,
    OP_LESS,
    OP_GREATER,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MODULO,
    OP_POWER,
    OP_NEGATE,
    OP_NOT,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_SQRT,
    OP_EXP,
    OP_LN,
    OP_LOG,
    OP_ABS,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_CEIL,
    OP_FLOOR,
    OP_ROUND,
    OP_NUMBER,
    OP_SYMBOL,
    OP_COORDINATE,
    OP_WHOLE_POWER,
    OP_COUNT
} Operator;

typedef struct {
    const char *name;
    int operands;
    int precedence; // of a binary operator; they all associate to the left
    double (*function)(double);
} OperatorInfo;

extern const OperatorInfo operator_table[OP_COUNT];

typedef struct {
    Operator code;
    double number; // itself; a coordinate's axis; or a whole power, from 2 to MAX_WHOLE_POWER
    char *symbol;
} Instruction;

enum { MAX_WHOLE_POWER = 64 };

typedef struct {
    Instruction *program;
    int64_t length, capacity;
} Expression;

void expression_free(Expression *expression);

// Of an operator before OP_NUMBER. With one operand, `b` is ignored.
double operator_apply(Operator code, double a, double b);

// The calls below are for expressions without symbols.
enum { MAX_EXPRESSION_STACK = 64 };

// Values on the stack at once.
int expression_height(const Expression *expression);

// Returns the values at `count` points: NaN where any step is undefined or too large. `stack` has
// room for expression_height() * count doubles, and the values are its first.
const double *expression_at_points(const Expression *expression, const double *const x[3],
                                   int count, double *stack);

double expression_at(const Expression *expression, const double point[3]);
