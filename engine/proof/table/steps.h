/* The locations of a discrete program, prepared for being run at very many states. */
#ifndef TAILBOUND_PROOF_TABLE_STEPS_H
#define TAILBOUND_PROOF_TABLE_STEPS_H

#include "engine/graph/graph.h"
#include "engine/proof/table/expression.h"

typedef enum {
    STEP_PASS, /* it has one edge, and assigns nothing that matters */
    STEP_ASSIGN,
    STEP_FLOOR,
    STEP_TEST,
    STEP_PROB,
    STEP_SHARE, /* a test of a fresh uniform draw, read as a probability (graph/draws.h) */
    STEP_DRAW,
    STEP_WAIT, /* a geometric draw that only the cost of the next step depends on */
    STEP_BRANCH,
    STEP_CHOOSE
} StepKind;

typedef struct {
    const Expression *numerator;
    const Expression *denominator;
} Quotient;

typedef struct {
    StepKind kind;
    const Location *location;
    bool pays;       /* some cost can follow */
    VarSet kept;     /* what tells two states here apart */
    Indices listed;  /* the same variables, in order */
    VarSet reads;    /* those that this step and its requirements read */
    size_t variable; /* the one that is assigned */

    Quotient value;            /* ASSIGN, FLOOR; the probability of the first edge */
    const Test *guard;         /* TEST: of the first edge */
    bool strict;               /* SHARE: the test fails at equality */
    LIST(Quotient) arguments;  /* DRAW, WAIT */
    double outcomes;           /* how many chance has here; infinite if that is not known */
    bool forgets;              /* DRAW: states that differ in its arguments agree afterwards */
    Value rate;                /* WAIT: the cost of each failure */
    Value costs[2];            /* of the edges */
    const Expression *varying; /* the cost, where it depends on the state; or NULL */

    LIST(const Test *) requirements;
    LIST(const Expression *) wholes; /* what must be an integer */
} Step;

typedef struct {
    const Graph *graph;
    const Step *steps; /* for each location */
    VarSet fixed;      /* never assigned, so that no state has to hold them */
    const Value *start;
} Steps;

/* Whether a state meets the requirements that the step tests. */
static inline Verdict step_requirements_verdict(const Step *step, Values *values,
                                                const Value *state) {
    Verdict verdict = VERDICT_TRUE;
    for (size_t i = 0; verdict == VERDICT_TRUE && i < step->requirements.count; i++)
        verdict = test_verdict(step->requirements.items[i], values, state);
    for (size_t i = 0; verdict == VERDICT_TRUE && i < step->wholes.count; i++) {
        const Value value = expression_value(step->wholes.items[i], values, state);
        if (value_extent(values, value) != EXTENT_POINT)
            verdict = VERDICT_OPEN;
        else if (value_floor(values, value, 1) != value)
            verdict = VERDICT_FALSE;
    }
    return verdict;
}

/* False if the cost can depend on a continuum, or on a choice among infinitely many values. With
 * `wary`, the same for the requirements. */
bool steps_are_discrete(const Graph *graph, bool wary, Error *error);

/* With `wary`, states also keep what only a requirement reads, so that all can be tested. False as
 * above. A call, and the steps that belong to it, are left to the caller as STEP_PASS. */
bool steps_prepare(Arena *arena, Steps *steps, Values *values, const Graph *graph, bool wary,
                   Error *error);

#endif
