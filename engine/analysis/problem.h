/* A program with everything that the user has set for it. Plain data; the caller owns it. */
#ifndef TAILBOUND_ANALYSIS_PROBLEM_H
#define TAILBOUND_ANALYSIS_PROBLEM_H

#include "engine/graph/graph.h"
#include "engine/invariant/mode.h"
#include "engine/synth/settings.h"

/* The budget of states that an `unroll` of 1 stands for. */
enum { DEFAULT_STATES = 2000000 };

typedef enum { TAILS_BEST, TAILS_MARKOV } Tails;

/* `at` is the exact position of a statement, as program_find gives it; NOWHERE means all. */
typedef struct {
    Position at;
    const char *pred;
} AddedInvariant;

/* One statement's template: the listed polynomials and the constant 1, or else a degree. */
typedef struct {
    Position at;
    const char *basis; /* `x, x*y, (x - y)^2`, or NULL */
    size_t degree;
} AddedTemplate;

typedef struct {
    const char *text; /* UTF-8, as from source_decode */
    Overrides overrides;
    LIST(AddedInvariant) invariants;
    LIST(AddedTemplate) templates;
    size_t order; /* 1 to MAX_ORDER */
    Degree degree;
    Solver solver;
    InvariantMode invariant_mode;
    Cost cost;
    Tails tails;
    double unroll;    /* the work allowed for tables and grids, as a multiple of the default */
    bool full_search; /* the templates' bound is wanted even where a table leaves no room */

    /* A second opinion is not to hold up the answer: a grid beside the templates' moments, or large
     * sums of squares beside another tail. */
    bool hasty;
} Problem;

#endif
