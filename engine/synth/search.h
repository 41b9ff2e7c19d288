/* The search for a martingale, one order at a time: which layout, which degree, which solver.
 * Every budget is a count, so that no result depends on the machine's speed. */
#ifndef TAILBOUND_SYNTH_SEARCH_H
#define TAILBOUND_SYNTH_SEARCH_H

#include "engine/synth/settings.h"
#include "engine/synth/trial.h"

/* How far a search may go. One that would need more declines; it never settles for less, so that
 * what it finds does not depend on the effort. */
typedef enum {
    EFFORT_GLANCE, /* a few tiny linear programs, for a bound that is only shown beside a better one
                    */
    EFFORT_BRIEF,  /* a few small linear programs */
    EFFORT_FORMULA, /* all that is likely to work: no sums of squares as a last resort */
    EFFORT_AMPLE,   /* all but the largest systems, which take seconds */
    EFFORT_FULL
} Effort;

/* A try at one level by products, which found nothing. */
typedef struct {
    const Templates *templates;
    const Level *below;
    size_t degree;
} VainTry;

typedef struct {
    Arena *arena;
    SynthesisTask task;
    Degree degree;
    Solver solver;
    Direction direction;
    Csdp *csdp;
    Effort effort;
    bool aside;    /* it only serves a side condition, so it makes no long search */
    bool unfolded; /* it seeks only a linear first level in that layout */

    void *context;
    void (*progress)(void *context, size_t order, size_t degree);
    bool (*admits)(void *context,
                   const Martingale *martingale); /* may refuse a level; NULL admits all */

    Templates *layouts[LAYOUT_COUNT];
    bool built[LAYOUT_COUNT];
    Error limit;           /* why the standard layout has no templates */
    const Level *standard; /* for a fixed degree: the highest level so far in that layout */
    LIST(VainTry) vain;    /* a search with more effort does not repeat these */
} Search;

/* NULL if the layout does not apply. */
Templates *search_templates(Search *search, Layout layout);

/* Why a search found nothing. */
typedef struct {
    size_t degree;    /* the highest that was tried; 0 for none */
    size_t too_large; /* the location whose template was too large to try; 0 for none */
    size_t refused;   /* the degree at which `admits` refused a level; 0 for none */
    size_t stalled;   /* the degree at which sums of squares became too ill conditioned; or 0 */
    size_t tries;
    bool declined; /* it would have needed more effort */
    bool inexact;  /* a submartingale with calls cannot stand on the level below */
} SearchFailure;

/* A level of the next order above `below`, which is NULL for order 1; or NULL. Where the
 * lower levels were in the way, the result stands on others. */
const Level *search_next(Search *search, SearchFailure *failure, const Level *below);

/* A tight supermartingale is a submartingale too. The result stands on `below` if that is the same
 * martingale, and otherwise on levels of its own. NULL if it is not admitted. */
const Level *search_mirror(Search *search, const Level *below, const Level *tight);

/* Whether the level above is small enough to seek when the user has not asked for it. */
bool search_is_cheap(const Search *search, const Level *below);

/* The degree that the settings give an order; for `degree auto`, the one that is expected. */
size_t search_degree(const Search *search, const Level *below);

#endif
