/* A finite decision process: what a table keeps of a program. */
#ifndef TAILBOUND_PROOF_TABLE_CHAIN_H
#define TAILBOUND_PROOF_TABLE_CHAIN_H

#include "engine/algebra/roundings.h"
#include "engine/proof/table/expression.h"

/* After NODE_END nothing more is paid. Of a run that reaches NODE_LOST nothing more is known. */
enum { NODE_END, NODE_LOST, NODE_START };

typedef enum {
    ROW_BORDER, /* it has no transitions: the two nodes above, and states that were not followed */
    ROW_CHANCE, /* the true probabilities of its transitions sum to 1 */
    ROW_CHOICE  /* the scheduler picks a transition, which is free; choices alone form no cycle */
} RowKind;

typedef struct {
    uint32_t first; /* of its transitions */
    uint32_t count;
    RowKind kind;
} Row;

/* A probability that underflows is raised, by less than 2^-950 for a whole row. So `chance` always
 * serves an upper bound, but a lower one only if it is at least DIM. */
#define DIM 0x1p-890

typedef struct {
    uint32_t target;
    uint32_t cost; /* among the chain's costs, of which the first is 0 */
    double chance; /* within the chain's `roundings` of a positive probability; 1 for a choice */
} Transition;

typedef struct {
    const fmpq *exact;
    double near; /* within 2 roundings */
} Price;

/* Other costs would overflow or underflow in their powers, so a run that pays one is lost. */
static inline bool price_is_usable(Price price) {
    return price.near >= 0x1p-300 && price.near <= 0x1p300;
}

/* Which scheduler a value is taken under. */
typedef enum { SCHEDULER_WORST, SCHEDULER_BEST } Scheduler;

typedef struct {
    size_t node_count;
    const Row *rows;
    size_t transition_count;
    const Transition *transitions;
    const Fraction *fractions; /* each transition's exact probability, in a small chain; or NULL */
    size_t cost_count;
    const Price *costs;
    uint64_t roundings;
    bool has_choices;
    bool complete; /* no transition leads to a border but NODE_END */
} Chain;

/* NOLINTBEGIN(bugprone-macro-parentheses): a declared name takes no parentheses */
#define FOR_EACH_TRANSITION(transition, chain, node)                                               \
    for (const Transition *transition = (chain)->transitions + (chain)->rows[node].first,          \
                          *const transition##_end = (transition) + (chain)->rows[node].count;      \
         (transition) < transition##_end; (transition)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The one of two values that the scheduler takes. */
static inline double scheduler_pick(Scheduler scheduler, double a, double b) {
    return (scheduler == SCHEDULER_WORST ? a > b : a < b) ? a : b;
}

#endif
