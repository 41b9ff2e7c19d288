/* The limits on what users give us. docs/limits.md states each of them. */
#ifndef TAILBOUND_BASE_LIMITS_H
#define TAILBOUND_BASE_LIMITS_H

enum {
    MAX_SOURCE_BYTES = 2 << 20,
    MAX_STATEMENTS = 50000,
    MAX_CORE_STATEMENTS = 4 * MAX_STATEMENTS, /* after expressions are split into simple steps */
    MAX_NESTING = 200,
    MAX_VARIABLES = 256,
    MAX_PARAMS = 1000,
    MAX_PROCEDURES = 10000,
    MAX_CHANGED_GLOBALS = 23, /* by a procedure that is not inlined */
    MAX_NAME_LENGTH = 100,
    MAX_DIGITS = 1000,       /* of a number, written or computed from constants */
    MAX_DEGREE = 200,        /* of an expression or a template */
    MAX_ORDER = 100,         /* of a moment */
    MAX_CASES = 1024,        /* of a predicate in disjunctive normal form */
    MAX_MONOMIALS = 5000,    /* of an expanded expression, or of one location's template */
    MAX_EXPANSION = 20000000 /* words written while expanding all of a program's expressions */
};

#endif
