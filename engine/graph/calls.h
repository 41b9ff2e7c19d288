/* Procedures, calls and returns in the graph.
 *
 * A call that is inlined leaves only ordinary locations. Each procedure that is still called is a
 * routine: a range of locations after those of the main block and before the end. A call is two
 * locations in a row:
 *
 *   LOCATION_CALL    The callee runs, from its entry, in the state that `arguments` gives. The one
 *                    edge leads to the next location; its cost is paid besides the callee's.
 *   LOCATION_RESUME  The caller waits here, still in its own state, until the callee reaches its
 *                    LOCATION_RETURN. Over the one edge, which costs nothing, the variables of
 *                    `receives` take their values from the callee's last state. No other changes.
 *
 * Variables of one name share a slot, whichever procedure they belong to: each call has a state of
 * its own. An edge to the end from within a routine, as for `refute`, ends the whole run.
 *
 * `live` at an entry is what the callee's cost and its live outputs depend on; `live` at a RETURN
 * is what some caller goes on to use. */
#ifndef TAILBOUND_GRAPH_CALLS_H
#define TAILBOUND_GRAPH_CALLS_H

#include "engine/algebra/bindings.h"

/* Routines are ordered so that callers come first, and those of one cycle of calls are together. */
typedef struct {
    const char *name;
    size_t entry;   /* a SKIP that no edge leads to; the routine's first location */
    size_t exit;    /* its RETURN; the routine's last location */
    size_t cycle;   /* the first routine of its cycle of calls, or itself if it is in none */
    VarSet outputs; /* the globals that it or its callees assign, and the slot of its result */
    VarSet kept;    /* the parameters and shared variables that it leaves as they were at entry */

    /* _old_x := x, for parameters and globals x that it assigns. Each call binds these too, and
     * they are among the kept. No run reads them; they let facts relate the outputs to the entry.
     */
    Bindings memories;
} Routine;

/* variable := the callee's `source` at its return. */
typedef struct {
    size_t variable;
    size_t source;
} Receipt;

typedef struct {
    size_t callee; /* among the graph's routines */
    size_t entry;  /* the callee's */
    size_t exit;

    /* The callee's first state is the caller's after these. They give the parameters their
     * arguments, and every other variable that is not shared the value 0. */
    Bindings arguments;

    LIST(Receipt) receives; /* the globals among the callee's outputs; its result, if it is used */

    /* For proofs. Let the i-th fresh slot hold the last value of the callee's i-th output. These
     * give two states in terms of those slots and the caller's state before the call. */
    Bindings returned; /* the callee's last one, as far as its outputs and what it keeps */
    Bindings resumed;  /* the caller's next one */
} CallSite;

#endif
