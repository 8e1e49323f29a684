#include "src/script/expression.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "src/io/words.h"

// An instruction's code is a row of this table, or one of the two before it.
enum { CODE_SYMBOL = -2, CODE_NUMBER = -1 };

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
    OP_ATAN2
} Operator;

static const struct {
    const char *name;
    int operands;
    int precedence; // of a binary operator; they all associate to the left
    double (*function)(double);
} operations[] = {
    {"||", 2, 1},
    {"|^", 2, 1},
    {"&&", 2, 2},
    {"==", 2, 3},
    {"!=", 2, 3},
    {"<=", 2, 4},
    {">=", 2, 4},
    {"<", 2, 4},
    {">", 2, 4},
    {"+", 2, 5},
    {"-", 2, 5},
    {"*", 2, 6},
    {"/", 2, 6},
    {"%", 2, 6},
    {"^", 2, 7},
    {"-", 1},
    {"!", 1},
    {"atan2", 2},
    {"sqrt", 1, 0, sqrt},
    {"exp", 1, 0, exp},
    {"ln", 1, 0, log},
    {"log", 1, 0, log10},
    {"abs", 1, 0, fabs},
    {"sin", 1, 0, sin},
    {"cos", 1, 0, cos},
    {"tan", 1, 0, tan},
    {"asin", 1, 0, asin},
    {"acos", 1, 0, acos},
    {"atan", 1, 0, atan},
    {"ceil", 1, 0, ceil},
    {"floor", 1, 0, floor},
    {"round", 1, 0, round},
};

typedef struct {
    Expression *expression;
    const char *text, *at;
    ExpressionKind kind;
    int depth;
    Error *error;
} Parser;

static bool emit(Parser *parser, Instruction instruction) {
    Expression *expression = parser->expression;
    RESERVE(expression->program, expression->capacity, expression->length + 1);
    expression->program[expression->length++] = instruction;
    return true;
}

static bool expected(const Parser *parser, const char *what) {
    if (!*parser->at)
        return BAD_INPUT(parser->error, "expected %s at the end of '%.200s'", what, parser->text);
    return BAD_INPUT(parser->error, "expected %s at '%.20s' in '%.200s'", what, parser->at,
                     parser->text);
}

static bool take(Parser *parser, const char *token) {
    parser->at += strspn(parser->at, BLANKS "\n");
    if (!has_prefix(parser->at, token))
        return false;
    parser->at += strlen(token);
    parser->at += strspn(parser->at, BLANKS "\n");
    return true;
}

static size_t name_length(const char *text, const char *also) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || (text[length] && strchr(also, text[length])))
        length++;
    return length;
}

static bool parse_binary(Parser *parser, int least_precedence);

static bool parse_number(Parser *parser) {
    char *end;
    const double number = strtod(parser->at, &end);
    if (end == parser->at || !isfinite(number) ||
        strspn(parser->at, "0123456789.eE+-") < (size_t)(end - parser->at))
        return expected(parser, "a number");
    parser->at = end;
    return emit(parser, (Instruction){CODE_NUMBER, number});
}

static bool parse_text_comparison(Parser *parser) {
    const char *left = parser->at;
    const size_t length = name_length(left, "_./-");
    parser->at += length;
    const bool equal = take(parser, "==");
    if (!equal && !take(parser, "!="))
        return expected(parser, "== or != after a word (a variable's value is ${name})");
    if (!isalpha((unsigned char)*parser->at))
        return expected(parser, "a word to compare with");
    const char *right = parser->at;
    parser->at += name_length(right, "_./-");
    const bool match = (size_t)(parser->at - right) == length && strncmp(left, right, length) == 0;
    return emit(parser, (Instruction){CODE_NUMBER, match == equal});
}

static bool parse_symbol(Parser *parser, size_t length) {
    const char *start = parser->at;
    parser->at += length;
    for (int open = 0; open > 0 || *parser->at == '(' || *parser->at == '['; parser->at++) {
        if (!*parser->at)
            return expected(parser, "a closing bracket");
        open +=
            (*parser->at == '(' || *parser->at == '[') - (*parser->at == ')' || *parser->at == ']');
    }
    return emit(parser, (Instruction){CODE_SYMBOL,
                                      .symbol = copy_span(start, (size_t)(parser->at - start))});
}

static bool parse_name(Parser *parser) {
    const size_t length = name_length(parser->at, "_");
    for (int code = OP_ATAN2; code < LENGTH(operations); code++) {
        if (parser->at[length] != '(' || strlen(operations[code].name) != length ||
            !has_prefix(parser->at, operations[code].name))
            continue;
        parser->at += length + 1;
        for (int k = 1; k <= operations[code].operands; k++) {
            const bool last = k == operations[code].operands;
            if (!parse_binary(parser, 1) ||
                !(take(parser, last ? ")" : ",") || expected(parser, last ? "')'" : "','")))
                return false;
        }
        return emit(parser, (Instruction){code});
    }
    return parse_symbol(parser, length);
}

// As in LAMMPS, a sign binds tighter than a power: -2^2 is 4.
static bool parse_operand(Parser *parser) {
    if (++parser->depth > MAX_EXPRESSION_DEPTH)
        return BAD_INPUT(parser->error, "the expression is nested more than %d deep",
                         MAX_EXPRESSION_DEPTH);
    bool ok;
    if (take(parser, "-"))
        ok = parse_operand(parser) && emit(parser, (Instruction){OP_NEGATE});
    else if (take(parser, "!"))
        ok = parse_operand(parser) && emit(parser, (Instruction){OP_NOT});
    else if (take(parser, "("))
        ok = parse_binary(parser, 1) && (take(parser, ")") || expected(parser, "')'"));
    else if (isalpha((unsigned char)*parser->at))
        ok = parser->kind == EXPRESSION_CONDITION ? parse_text_comparison(parser)
                                                  : parse_name(parser);
    else
        ok = parse_number(parser);
    parser->depth--;
    return ok;
}

static bool parse_binary(Parser *parser, int least_precedence) {
    if (!parse_operand(parser))
        return false;
    for (int code = 0; code <= OP_POWER; code++)
        if (operations[code].precedence >= least_precedence &&
            take(parser, operations[code].name)) {
            if (!parse_binary(parser, operations[code].precedence + 1))
                return false;
            emit(parser, (Instruction){code});
            code = -1; // look for the next operator
        }
    return true;
}

bool expression_parse(Expression *expression, const char *text, ExpressionKind kind, Error *error) {
    *expression = (Expression){0};
    Parser parser = {expression, text, text, kind, .error = error};
    return parse_binary(&parser, 1) &&
           ((take(&parser, "") && !*parser.at) || expected(&parser, "an operator"));
}

static double apply(int code, double a, double b) {
    switch (code) {
    case OP_OR:
        return a != 0 || b != 0;
    case OP_XOR:
        return (a != 0) != (b != 0);
    case OP_AND:
        return a != 0 && b != 0;
    case OP_EQUAL:
        return a == b;
    case OP_UNEQUAL:
        return a != b;
    case OP_AT_MOST:
        return a <= b;
    case OP_AT_LEAST:
        return a >= b;
    case OP_LESS:
        return a < b;
    case OP_GREATER:
        return a > b;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_MODULO:
        return fmod(a, b);
    case OP_POWER:
        return pow(a, b);
    case OP_NEGATE:
        return -a;
    case OP_NOT:
        return a == 0;
    case OP_ATAN2:
        return atan2(a, b);
    default:
        return operations[code].function(a);
    }
}

static bool operate(int code, double *stack, int64_t *height, Error *error) {
    const int operands = operations[code].operands;
    const double a = stack[*height - operands], b = stack[*height - 1];
    *height -= operands - 1;
    stack[*height - 1] = apply(code, a, b);
    if (isfinite(stack[*height - 1]))
        return true;
    if (operands == 1)
        return BAD_INPUT(error, "%s(%g) is undefined or too large", operations[code].name, a);
    return BAD_INPUT(error, "%g %s %g is undefined or too large", a, operations[code].name, b);
}

bool expression_evaluate(const Expression *expression, Resolver *resolve, void *context,
                         double *value, Error *error) {
    double *stack = NEW(double, expression->length);
    int64_t height = 0;
    bool ok = true;
    for (const Instruction *next = expression->program;
         ok && next < expression->program + expression->length; next++)
        if (next->code == CODE_NUMBER)
            stack[height++] = next->number;
        else if (next->code == CODE_SYMBOL)
            ok = resolve(context, next->symbol, &stack[height++], error);
        else
            ok = operate(next->code, stack, &height, error);
    *value = stack[0];
    free(stack);
    return ok;
}

void expression_free(Expression *expression) {
    for (int64_t k = 0; k < expression->length; k++)
        free(expression->program[k].symbol);
    free(expression->program);
    *expression = (Expression){0};
}
