/* The checked arguments that one question has gathered, and what finders need to add to them. */
#ifndef TAILBOUND_ANALYSIS_EVIDENCE_H
#define TAILBOUND_ANALYSIS_EVIDENCE_H

#include "engine/analysis/synthesis.h"
#include "engine/checker/bound.h"

typedef enum {
    QUERY_MOMENTS,  /* upper bounds, up to the order */
    QUERY_CENTRAL,  /* lower bounds too */
    QUERY_TAIL,     /* at the deadline */
    QUERY_DEADLINE, /* for the probability */
    QUERY_CURVE     /* the tail at each of the points, which ascend and end at the deadline */
} QueryKind;

typedef struct {
    QueryKind kind;
    size_t order;
    const fmpq *deadline;
    const fmpq *probability;
    const fmpq *points;
    size_t point_count;
    bool rough;    /* a bound within about a percent of the method's best will do */
    size_t states; /* if not 0: the user wants the truth itself, and allows a table this large */
} Query;

bool query_is_about_moments(const Query *query);

/* When a finder is asked. The stages are in this order, and so are the finders within each. */
typedef enum {
    STAGE_GROUNDWORK, /* only on behalf of other finders */
    STAGE_ENCLOSURE,  /* bounds the truth from both sides, within the problem's `unroll` */
    STAGE_TEMPLATES,  /* finds tails from the polynomial martingales, as far as these have got */
    STAGE_FURTHER     /* only where room is left, or a formula is wanted */
} FinderStage;

typedef struct Evidence Evidence;

struct Evidence {
    Workspace *workspace;
    Arguments arguments; /* each stands after all that it uses */
    Arguments templates; /* those among them that rest on polynomial martingales alone */
    const char *note;    /* why a table or a grid declined, in words for the user; or NULL */

    const Error *obstacle; /* why a table declined, with the place; or NULL */
    bool broken;           /* and the reason is a run that breaks a requirement */

    /* Markov's inequality and its refinements take their moments from all the arguments, and not
     * from the templates alone. */
    bool all_moments;

    /* The polynomial martingales. */
    Effort effort; /* of the searches that are under way */
    bool declined; /* one of them would have needed more effort */
    Synthesis *upper;
    Synthesis *lower;   /* NULL until it is needed */
    size_t upper_order; /* the bounds among the arguments go up to these */
    size_t lower_order;
    const char *gap; /* why the lower bounds stop there, if the upper ones go on */

    void
        *scratch[ARGUMENT_KIND_COUNT]; /* for each finder, until the question ends; NULL at first */

    /* Makes the answer as it stands, for the host to show should the question be stopped. */
    json_t *(*report)(Evidence *evidence, const void *context);
    const void *context;
    size_t published; /* how many arguments the host's last answer had */
};

/* With nothing in it but the workspace's invariant. */
Evidence evidence_new(Workspace *workspace);

/* Hands a witness to the checker, with the invariant put before its uses, and adds the argument.
 * NULL if it is refused. The arena is the workspace's own for what only this question needs, and
 * workspace_kept for what a finder keeps in workspace_state. */
const Argument *evidence_offer(Arena *arena, Evidence *evidence, Proposal proposal);

/* Adds an argument that was accepted earlier, with all that it uses. */
void evidence_add(Evidence *evidence, const Argument *argument);

/* Gives the host the answer as it stands, if there is news. Call it before any long work. */
void evidence_publish(Evidence *evidence);

/* Adds the levels of a supermartingale up to the order, searching for them with that effort, and
 * returns the highest (see level_argument_at); or NULL if not even the first is found. */
const Argument *evidence_martingale(Evidence *evidence, size_t order, Effort effort);

/* The result of the polynomial martingales at an order; NULL if their search has not got there. */
const Attempt *evidence_attempt(const Evidence *evidence, size_t order);

/* Adds submartingales, up to the order that the supermartingales have reached. */
void evidence_submartingale(Evidence *evidence, Effort effort);

/* Those of one kind, and those whose finders are of one stage. */
Arguments evidence_of_kind(Arena *arena, Arguments arguments, ArgumentKind kind);
Arguments evidence_of_stage(Arena *arena, Arguments arguments, FinderStage stage);

/* The arguments that decided these bounds. */
Arguments evidence_behind(Arena *arena, const MomentBounds *moments);

#endif
