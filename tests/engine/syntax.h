/* The syntax tree of the reference interpreter, for programs that are known to be well formed. */
#ifndef TAILBOUND_TESTS_ENGINE_SYNTAX_H
#define TAILBOUND_TESTS_ENGINE_SYNTAX_H

#include "engine/base/arena.h"

enum { SYNTAX_VARIABLES = 16 };

/* `op` is an operator, a function, a statement's first word, or one of "number", "variable",
 * "negate", "block" and "set", which is how a declaration gives its value. Updates are written out
 * as ":=", whose parts are its variables and then its values. The parts of a "for" are the counter,
 * a variable for the last value, the two ends and the body, and its `number` is the step. */
typedef struct Node {
    const char *op;
    double number;
    size_t variable;
    LIST(const struct Node *) parts;
} Node;

const Node *syntax_parse(Arena *owner, const char *text);

#endif
