/* The states of a discrete program with calls, and the moves between them.
 *
 * A state is a location and the values of the variables that are live there. It has no stack: it
 * stands for the rest of the current call, whoever the caller is. So a procedure with the same
 * arguments is listed once, however often and however deep it is called. */
#ifndef TAILBOUND_PROOF_CALLS_STATES_H
#define TAILBOUND_PROOF_CALLS_STATES_H

#include "engine/graph/graph.h"
#include "engine/proof/table/values.h"

typedef enum {
    CALL_STATE_OPEN, /* it was not followed, so nothing is known of the rest of the run */
    CALL_STATE_END,  /* of the whole run */
    CALL_STATE_RETURN,
    CALL_STATE_CHANCE, /* the weights of its moves are probabilities, and add up to 1 */
    CALL_STATE_CHOICE, /* the scheduler picks a move */
    CALL_STATE_CALL    /* the callee runs, and then the move is taken that belongs to its exit */
} CallStateKind;

/* The first two states. The second stands for all that cannot be listed. */
enum { CALL_STATE_FINISHED, CALL_STATE_LOST };

/* Moves and exits are in linked lists, which the index 0 ends. */
typedef struct {
    CallStateKind kind;
    uint32_t callee; /* CALL: the state at the callee's entry */
    uint32_t moves;
    uint32_t exits;
    uint32_t exit_count;
} CallState;

typedef struct {
    double weight[2]; /* bounds on its probability, by Direction; 1 unless it is by CHANCE */
    Value cost;       /* a number, and at least 0 */
    uint32_t target;
    uint32_t next;
    uint32_t exit; /* from a CALL: the rank of the callee's exit that it follows */
} CallMove;

/* One of the RETURN states in which the current call can end, without passing an OPEN state. */
typedef struct {
    uint32_t state;
    uint32_t rank; /* among the exits of its list, from 0 */
    uint32_t next;
} CallExit;

typedef struct {
    Values *values;
    LIST(CallState) states;
    LIST(CallMove) moves;
    LIST(CallExit) exits;
    uint32_t start;

    const fmpq *grain;   /* the greatest common divisor of the costs; 1 if all are 0 */
    const fmpq *largest; /* of the costs */
    bool has_choices;
    bool closed; /* no run reaches an OPEN state */

    /* These only guide the search. The likeliest path to a state that was left for want of room has
     * a probability of about 2^-depth; the depth is infinite if none was left. */
    double depth;
    const Statement *obstacle; /* the first whose outcomes could not be listed, or NULL */
} CallStates;

/* Follows the likeliest states first, until about `size` states, moves and exits are listed. With
 * `wary`, every requirement is tested on the way. NULL if the program is not discrete, if a run
 * breaks a requirement, or if the exits alone are far more than that size. */
const CallStates *call_states_list(Arena *arena, const Graph *graph, size_t size, bool wary,
                                   Error *error);

/* Without the first two. */
static inline size_t call_states_count(const CallStates *table) {
    return table->states.count - (CALL_STATE_LOST + 1);
}

/* Gives an empty list room for so many items. */
#define RESERVE(arena, list, room)                                                                 \
    ((list)->capacity = (room),                                                                    \
     (list)->items = arena_alloc((arena), (list)->capacity, sizeof *(list)->items))

/* NOLINTBEGIN(bugprone-macro-parentheses): a name that is declared takes no parentheses */
#define FOR_EACH_CALL_MOVE(move, table, state)                                                     \
    for (const CallMove *move = (table)->moves.items + (table)->states.items[state].moves;         \
         (move) != (table)->moves.items; (move) = (table)->moves.items + (move)->next)

#define FOR_EACH_CALL_EXIT(exit, table, state)                                                     \
    for (const CallExit *exit = (table)->exits.items + (table)->states.items[state].exits;         \
         (exit) != (table)->exits.items; (exit) = (table)->exits.items + (exit)->next)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
