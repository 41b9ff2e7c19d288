/* The probabilistic control flow graph (pCFG) of a program. */
#ifndef TAILBOUND_GRAPH_GRAPH_H
#define TAILBOUND_GRAPH_GRAPH_H

#include "engine/graph/calls.h"
#include "engine/lang/program.h"

typedef enum { COST_AUTO, COST_STEPS, COST_TICKS } Cost;

typedef enum {
    LOCATION_SKIP, /* also a tick, the start, and an annotation that ends a block */
    LOCATION_ASSIGN,
    LOCATION_SAMPLE,
    LOCATION_CHOOSE,
    LOCATION_FLOOR, /* statement->variable := floor(statement->ratio) */
    LOCATION_TEST,
    LOCATION_PROB,
    LOCATION_DEMON,
    LOCATION_CALL, /* calls.h describes these three */
    LOCATION_RESUME,
    LOCATION_RETURN, /* it has no edge */
    LOCATION_END
} LocationKind;

typedef struct {
    size_t target;
    bool positive;      /* it enters the `then` or the loop's body, or the `refute` fires */
    const Pred *guard;  /* where it can be taken; for PROB, where its weight is positive */
    const Poly *weight; /* PROB: the probability is weight / denominator. Otherwise NULL */
    const Poly *cost;   /* in the state before the step. Only a SKIP's can depend on the state */
} Edge;

typedef struct {
    LocationKind kind;
    const Statement *statement; /* holds what is assigned. NULL at the start and the end */
    const Statement *source;    /* the user's statement that this is a part of; NULL likewise */
    bool listed;                /* it stands for `source` in listings, and has its annotations */
    const Poly *denominator;    /* PROB: 1, or not constant */
    const CallSite *call;       /* CALL, RESUME. Otherwise NULL */
    const Pred *proviso; /* PROB: a further requirement, where draws.h has made it; or NULL */
    Edge edges[2];       /* without those that can never be taken */
    size_t edge_count;
    bool loop_head;  /* then edges[0] enters the body */
    size_t loop_end; /* of a loop head: the first location after its body */
    bool outermost;  /* not within any `if` or `while` */
    VarSet live;     /* what the further control flow, and so the cost, can depend on */
    VarSet integers; /* what always holds an integer here */
} Location;

/* A statement that `pred` holds at every visit to a location. */
typedef struct {
    size_t location;
    const Pred *pred;
    Position at; /* where it was written */
} Claim;

typedef LIST(Claim) Claims;
typedef LIST(size_t) Indices;

/* Location 0 is the start and the last is the end. The others are in the order of the text, so an
 * edge leads forward unless it returns to a loop head. A loop is entered only at its head, but can
 * be left from anywhere in its body; a head may have just the one edge, and be free. */
typedef struct {
    const Program *program;
    Cost cost; /* never COST_AUTO */
    LIST(Location) locations;
    LIST(Routine) routines; /* the procedures that are still called; empty if all are inlined */
    Claims annotations;
    const Pred *initial; /* the states that the program can start in */
} Graph;

Graph *graph_build(Arena *arena, const Program *program, Cost cost);

/* The location of one of the program's statements, other than an annotation. A statement of an
 * inlined procedure has one for each call, and this is the first. */
size_t graph_location_of(const Graph *graph, const Statement *statement);

/* The part of its statement that a location within one computes, such as `min(x, y)`; or NULL. */
const char *location_part(const Location *location);

/* Whether a claim about every statement, such as the `$` annotation, speaks of this one. In a
 * procedure it does only if its variables mean there what they mean in the main block. */
bool statement_shares(const Program *program, const Statement *statement, const Pred *claim);

/* `line 3`, `line 3:9` where the line holds several statements, `line 3 at 'min(x, y)'` within a
 * statement, `the start` or `the end`. */
const char *graph_place_name(Arena *arena, const Graph *graph, size_t location);

/* A name for each slot, for a reader at this location: a temporary is called by the expression
 * that it holds there, such as `Unif(0, w)`. */
const char *const *graph_names_at(Arena *arena, const Graph *graph, size_t location);

/* A g such that the cost of every run is a multiple of g, and 1 is too: the largest, where costs
 * are constant. NULL where a cost depends on a variable that may not be an integer. */
fmpq *graph_cost_unit(Arena *arena, const Graph *graph);

/* The cost of an edge as a number, or NULL where it depends on the state. */
const fmpq *edge_constant_cost(Arena *arena, const Edge *edge);

/* Whether it is an ASSIGN, SAMPLE, CHOOSE or FLOOR location. */
bool location_assigns(const Location *location);

/* Whether the expectation of a polynomial after this location is no single polynomial before it:
 * a real test, a demonic choice, a floor, a probability or a moment that divides by a variable, or
 * the receipt of a callee's outputs. */
bool location_branches(const Location *location);

/* Whether this is a PROB whose probability depends on the state. */
bool location_has_varying_odds(const Location *location);

/* The values that a SAMPLE, CHOOSE or FLOOR location can yield, as a predicate on the state before
 * the step and on `value`, a slot that the location does not read. It takes the location's
 * requirements for granted. */
const Pred *location_values(Arena *arena, const Location *location, const Poly *value);

/* Whether a SAMPLE, CHOOSE or FLOOR location always yields an integer. */
bool location_yields_integer(const Location *location);

/* Whether p is an integer at every visit, by its coefficients and the location's `integers`. */
bool location_has_integer(const Location *location, const Poly *p);

#endif
