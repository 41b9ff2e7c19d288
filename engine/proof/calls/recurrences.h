/* The equations for the cost of a table's states; docs/method/call-tables.md derives them.
 *
 * Let T be the cost from a state until its call returns, or of all the rest if it never does. An
 * unknown is either the law of T, on the event that the call returns by one particular exit, or the
 * tail of T. The same equations serve for probabilities, for moments and for E[exp(theta T)]. */
#ifndef TAILBOUND_PROOF_CALLS_RECURRENCES_H
#define TAILBOUND_PROOF_CALLS_RECURRENCES_H

#include "engine/proof/calls/blocks.h"
#include "engine/proof/calls/states.h"

/* No cost is more than so many units. Among least and greatest costs it stands for infinity. */
#define MOST_UNITS (INT64_C(1) << 46)

/* The first unknowns are constants, without terms. */
enum {
    TAIL_OF_NOTHING, /* T = 0 */
    TAIL_UNKNOWN,    /* T is infinite for an upper bound, and 0 for a lower one */
    LAW_OF_NOTHING,  /* T = 0, and the exit is certain */
    LAW_OF_NEVER,    /* the exit is never taken */
    CONSTANT_COUNT
};

/* A term is its weight times:
 *
 * - for two tails, the tail of cost + A + B, where A and B are independent and have those tails;
 * - for two laws, their convolution, moved up by the cost;
 * - for a law and then a tail, the same convolution. Such a term is called mixed. It is the chance
 *   that the second part of a run is the one that passes the deadline. */
typedef struct {
    double weight[2]; /* bounds, by Direction */
    int64_t cost;     /* in units */
    uint32_t first;
    uint32_t second;
} CostTerm;

/* In all but a SUM, a term has the weight 1, and its second operand costs nothing. */
typedef enum {
    JOIN_SUM,
    JOIN_CHOICE,      /* the scheduler's, where a later cost is convolved with the result */
    JOIN_LAST_CHOICE, /* the scheduler's, where none is; so it may depend on the time that is left
                       */
    JOIN_EITHER       /* the first term is the value, and the second is another upper bound */
} Join;

typedef struct {
    uint32_t first_term;
    uint32_t term_count;
    Join join;
    bool is_law;
    uint32_t chooser; /* CHOICE: the tail of the same state, whose terms are in the same order */
    int64_t least;    /* a law is 0 below this cost, and a tail is 1 */
    int64_t most;     /* both are 0 above this cost */
} Recurrence;

/* The unknowns are numbered block by block, so block b is those from starts[b] on. */
typedef struct {
    Recurrence *unknowns;
    size_t count;
    CostTerm *terms;
    size_t term_count;
    Blocks blocks;
    uint32_t root; /* the tail of the whole run */
} Recurrences;

/* The equations of the program in which each move's cost is rounded to a multiple of the unit. The
 * largest cost must be less than MOST_UNITS units. */
const Recurrences *recurrences_derive(Arena *arena, const CallStates *table, const fmpq *unit,
                                      Rounding rounding);

/* Equal equations with fewer unknowns and terms, in the order in which they can be solved, and with
 * their least and greatest costs. It overwrites the draft, of which `blocks` is not read. */
const Recurrences *recurrences_simplify(Arena *arena, Recurrences *draft);

/* NOLINTBEGIN(bugprone-macro-parentheses): a name that is declared takes no parentheses */
#define FOR_EACH_COST_TERM(term, system, unknown)                                                  \
    for (CostTerm *term = (system)->terms + (system)->unknowns[unknown].first_term,                \
                  *term##_end = (term) + (system)->unknowns[unknown].term_count;                   \
         (term) != term##_end; (term)++)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline bool cost_term_is_mixed(const Recurrences *system, const CostTerm *term) {
    return system->unknowns[term->first].is_law && !system->unknowns[term->second].is_law;
}

/* Whether it only moves its first operand up by the cost. */
static inline bool cost_term_is_linear(const Recurrences *system, const CostTerm *term) {
    return term->second ==
           (system->unknowns[term->first].is_law ? LAW_OF_NOTHING : TAIL_OF_NOTHING);
}

#endif
