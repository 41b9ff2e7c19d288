/* Programs as parsed. Params are already replaced by their values. */
#ifndef TAILBOUND_LANG_PROGRAM_H
#define TAILBOUND_LANG_PROGRAM_H

#include "engine/algebra/pred.h"
#include "engine/base/error.h"

/* Bernoulli(p) is read as a Disc, and Geom as shifted by 1. The arguments are valid. */
typedef enum {
    DIST_UNIFORM,     /* a < b */
    DIST_UNIFORM_INT, /* a <= b */
    DIST_BINOMIAL,    /* n > 0, and 0 < p < 1 */
    DIST_DISCRETE,    /* value, probability, value, ...; the probabilities are positive */
    DIST_EXPONENTIAL, /* rate */
    DIST_NORMAL,      /* mean, positive variance */
    DIST_GEOMETRIC    /* p < 1, the least value (0 or 1) */
} DistributionKind;

typedef struct {
    DistributionKind kind;
    LIST(const fmpq *) arguments;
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
    STATEMENT_IF,
    STATEMENT_WHILE,
    STATEMENT_REFUTE,
    STATEMENT_ANNOTATION
} StatementKind;

typedef struct Statement Statement;
typedef LIST(const Statement *) Block;

struct Statement {
    StatementKind kind;
    Position at;
    const char *text;          /* without any block: `x := x + 1`, `while x > 0` */
    size_t variable;           /* ASSIGN, SAMPLE, CHOOSE */
    const Poly *value;         /* ASSIGN */
    Distribution distribution; /* SAMPLE */
    Intervals domain;          /* CHOOSE */
    const fmpq *cost;          /* TICK */
    Condition condition;       /* IF, WHILE; the predicate of REFUTE and ANNOTATION */
    Block body;                /* IF, WHILE */
    Block otherwise;           /* IF */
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

typedef struct {
    const Ring *ring;
    size_t variable_count;
    size_t fresh_count;       /* the slots after the variables; see varset.h */
    const char *const *names; /* of every slot */
    LIST(Declaration) declarations;
    const Statement *global; /* the `$` annotation, or NULL */
    Block body;
    Block statements; /* all but the annotations, in the order of the text */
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

/* The statement at a position; with column 0, the first on that line. */
const Statement *program_find(const Program *program, Position at, Error *error);

const Declaration *program_declaration(const Program *program, const char *name);

/* The index of a variable, or variable_count. */
size_t program_variable(const Program *program, const char *name);

VarSet program_inputs(const Program *program);

/* The state at the start: the inputs' given values, and 0 in every other slot. */
fmpq *program_start(Arena *arena, const Program *program);

#endif
