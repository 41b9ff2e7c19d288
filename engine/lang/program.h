/* Programs as parsed. Params are already replaced by their values, and the whole language is
 * lowered to the few kinds of statement below, with temporaries for the values in between. */
#ifndef TAILBOUND_LANG_PROGRAM_H
#define TAILBOUND_LANG_PROGRAM_H

#include "engine/algebra/bindings.h"
#include "engine/base/error.h"

/* A quotient in the state. The denominator is 1, or else not constant; then a run requires it to
 * be positive. */
typedef struct {
    const Poly *numerator;
    const Poly *denominator;
} Ratio;

typedef LIST(Ratio) Ratios;

/* Bernoulli(p) is read as a Disc, and Geom as shifted by 1. A Disc always has constant arguments;
 * any other is lowered to `prob` tests. Arguments that must be whole have the denominator 1. */
typedef enum {
    DIST_UNIFORM,       /* a <= b */
    DIST_UNIFORM_INT,   /* whole a <= b */
    DIST_BINOMIAL,      /* whole n >= 0, and 0 <= p <= 1 */
    DIST_DISCRETE,      /* value, probability, value, ...; the probabilities are positive */
    DIST_EXPONENTIAL,   /* rate > 0 */
    DIST_NORMAL,        /* mean, variance >= 0 */
    DIST_GEOMETRIC,     /* 0 < p <= 1, and the least value: the constant 0 or 1 */
    DIST_POISSON,       /* mean >= 0 */
    DIST_HYPERGEOMETRIC /* whole items, marked, drawn; the last two are from 0 to items */
} DistributionKind;

/* Constant arguments are valid, and leave more than one value unless the kind is DISCRETE. Others
 * are read in the state before the draw; graph/requirement.h has what they must meet there. */
typedef struct {
    DistributionKind kind;
    Ratios arguments;
    const fmpq *const *constants; /* the same arguments as numbers; NULL if one is not constant */
} Distribution;

/* Part of a demonic domain. It is not empty, and has either both ends or none. */
typedef struct {
    bool integer;
    const fmpq *low;
    const fmpq *high;
} Interval;

typedef LIST(Interval) Intervals;

typedef enum { CONDITION_TEST, CONDITION_PROB, CONDITION_DEMON } ConditionKind;

typedef struct {
    ConditionKind kind;
    const Pred *pred;        /* TEST */
    const Poly *numerator;   /* PROB */
    const Poly *denominator; /* PROB: 1, or not constant */
} Condition;

typedef enum {
    STATEMENT_SKIP,
    STATEMENT_TICK,
    STATEMENT_ASSIGN,
    STATEMENT_SAMPLE,
    STATEMENT_CHOOSE,
    STATEMENT_FLOOR, /* variable := floor(ratio) */
    STATEMENT_IF,
    STATEMENT_WHILE,
    STATEMENT_REFUTE,
    STATEMENT_ANNOTATION,
    STATEMENT_REQUIRE, /* does nothing, but has a meaning only where its predicate holds */
    STATEMENT_CALL,    /* of a procedure; where that is inlined, it runs its `core` */
    STATEMENT_GROUP,   /* runs its `core` */
    STATEMENT_LEAVE    /* goes on after an enclosing GROUP; it is no step, and has no location */
} StatementKind;

typedef struct Statement Statement;
typedef LIST(const Statement *) Block;

/* A statement of the user's that is not of one of these kinds is a GROUP of hidden ones. A hidden
 * statement has the position and the text of the expression that it computes. */
struct Statement {
    StatementKind kind;
    Position at;
    const char *text;          /* without any block: `x := x + 1`, `while x > 0` */
    bool hidden;               /* the user did not write it as a statement */
    bool sequel;               /* an `elif` or an `until`, which goes on the statement around it */
    bool free;                 /* it does not count as a step */
    size_t variable;           /* ASSIGN, SAMPLE, CHOOSE, FLOOR */
    const Poly *value;         /* ASSIGN; the cost of a TICK */
    Distribution distribution; /* SAMPLE */
    Intervals domain;          /* CHOOSE */
    Ratio ratio;               /* FLOOR */
    Condition condition;       /* IF, WHILE; the predicate of REFUTE, ANNOTATION and REQUIRE */
    const char *rule;          /* REQUIRE: the predicate in words; or that `value` must be whole */
    const Poly *exponent;      /* a WHILE that leaves `value` to this power in `variable` */
    Block body;                /* IF, WHILE. A GROUP has the user's blocks here, for listings */
    Block otherwise;           /* IF; likewise */
    Block setup;               /* GROUP: runs first, even before the annotations apply */
    size_t callee;             /* CALL: among the program's procedures */
    Polys arguments;           /* CALL */
    bool has_result;           /* CALL: the result goes to `variable`, a temporary */
    Block core;                /* GROUP, CALL */
    const Statement *group;    /* LEAVE: the one to leave, or NULL to end the run */
};

/* A `param` or an `input`. */
typedef struct {
    const char *name;
    Position at;
    const fmpq *value;
    const Pred *where; /* NULL for a param */
    bool integer;
    size_t variable; /* of an input */
} Declaration;

/* The first place at which a scope reads a variable. */
typedef struct {
    size_t variable;
    Position at;
} Reading;

/* The main block or the body of a procedure, without what it calls. */
typedef struct {
    VarSet variables; /* those that it uses, and that each call has for itself */
    VarSet assigned;  /* globals too */
    size_t size;      /* in statements, with the hidden ones */
    LIST(Statement *) calls;
    LIST(Reading) readings;
} Scope;

typedef struct {
    const char *name;
    LIST(size_t) parameters;
    VarSet passed; /* the same as a set */
    Block block;   /* its heading, the GROUP that `return` leaves, and its final `od` */
    Scope scope;
    Position bare_return; /* of a `return` without a value, or NOWHERE */
    bool falls_through;   /* control can reach the end of its body */
    bool result_used;

    /* From callgraph.h. */
    bool called; /* by the main block, directly or not; otherwise the rest is not set */
    bool recursive;
    bool inlined;
    size_t cycle;   /* one procedure of its cycle of calls; the same for all of them */
    VarSet changes; /* the globals that it or its callees assign */
    VarSet touches; /* its scope's variables, and those of all that is inlined into it */
    size_t saves;   /* the most variables that the calls inlined into it save at one time */

    /* Where it is not inlined, as in graph/calls.h. */
    VarSet outputs;
    VarSet kept;
    Bindings memories;
} Procedure;

/* A variable of the user's that is kept as two slots, _num_p and _den_p. */
typedef struct {
    const char *name;
    size_t numerator;
    size_t denominator; /* positive at every statement */
} StoredRatio;

typedef struct {
    const Ring *ring;
    size_t variable_count;    /* with the temporaries, which come last and start at 0 too */
    size_t named_count;       /* the user's own, which come first */
    VarSet temporaries;       /* the variables that the lowering made, named _t1, _t2, ... */
    size_t fresh_count;       /* the slots after the variables; see varset.h */
    const char *const *names; /* of every slot */
    LIST(StoredRatio) fractions;
    VarSet denominators; /* theirs; in a call they start at 1 */
    LIST(Declaration) declarations;
    const Statement *global; /* the `$` annotation, or NULL */
    Block body;
    Scope main;
    LIST(Procedure) procedures; /* in the order of the text */
    LIST(size_t) call_order;    /* those that are called: callers first, and each cycle together */
    VarSet globals;
    VarSet shared;    /* the slots that calls do not bind: globals, and the inputs' values */
    size_t result;    /* the slot of what a procedure returns; variable_count if there is none */
    Block statements; /* the user's but the annotations, in the order of the text */
    bool has_ticks;
    LIST(Error) warnings;
} Program;

/* A value for a declaration, in place of the one in the text: a constant expression. */
typedef struct {
    const char *name;
    const char *value;
} Override;

typedef LIST(Override) Overrides;

/* `text` is UTF-8, as from source_decode. NULL on an error; one without a position is about an
 * override. */
const Program *program_parse(Arena *arena, const char *text, Overrides overrides, Error *error);

/* Read a predicate, or expressions between commas, in a program's variables and params. An
 * error's position is within `text`. */
const Pred *program_parse_pred(Arena *arena, const Program *program, const char *text,
                               Error *error);
bool program_parse_polys(Arena *arena, Polys *polys, const Program *program, const char *text,
                         Error *error);

/* Reads a constant expression, such as `2^-20` or `ceil(n/3)`. It may use the params of `program`,
 * which may be NULL. An error's position is within `text`. */
const fmpq *program_parse_constant(Arena *arena, const Program *program, const char *text,
                                   Error *error);

/* What to call a temporary that holds this expression: the text, in parentheses unless it is a
 * name or a call. */
const char *temporary_name(Arena *arena, const char *text);

/* The statement at a position; with column 0, the first on that line. */
const Statement *program_find(const Program *program, Position at, Error *error);

bool position_before(Position a, Position b);

const Declaration *program_declaration(const Program *program, const char *name);

/* The index of a variable, or variable_count. */
size_t program_variable(const Program *program, const char *name);

/* The fraction that has this slot for its numerator, or NULL. */
const StoredRatio *program_fraction(const Program *program, size_t variable);

VarSet program_inputs(const Program *program);
bool program_has_inputs(const Program *program);

/* The state at the start: the inputs' given values, and 0 in every other slot. */
fmpq *program_start(Arena *arena, const Program *program);

#endif
