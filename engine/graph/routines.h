/* Questions about the routines of a graph, and what flows through their calls. */
#ifndef TAILBOUND_GRAPH_ROUTINES_H
#define TAILBOUND_GRAPH_ROUTINES_H

#include "engine/graph/graph.h"

/* The routine that a location belongs to; NULL for the main block and the end. */
const Routine *routine_at(const Graph *graph, size_t location);

bool routine_begins_at(const Graph *graph, size_t location);

/* The first location after those of the main block. */
size_t routines_start(const Graph *graph);

/* The callee of a CALL or a RESUME. */
const Routine *location_callee(const Graph *graph, const Location *location);

/* Whether this is a RESUME that changes the caller's state. */
bool location_receives(const Location *location);

/* The variables that the step from a location sets, by an assignment or by a return. */
VarSet location_writes(const Location *location);

/* What an ASSIGN, a CALL or a RESUME gives to variables. At a RESUME the values are in terms of the
 * callee's last state. None for any other location. */
Bindings location_bindings(Arena *arena, const Ring *ring, const Location *location);

/* The variables in a call's arguments. */
VarSet call_reads(const CallSite *call);

/* The callee's outputs that a RESUME passes to one of these variables. */
VarSet call_outputs_for(const CallSite *call, VarSet variables);

/* Whether these variables of a routine's last state are all known to its callers. */
bool routine_shows(const Routine *routine, VarSet variables);

/* All locations, with the routines in reverse, so that callees come first and the main block last.
 * An analysis whose sweeps take this order and the graph's in turns crosses a long chain of calls
 * in one sweep, whichever way its facts flow. */
const size_t *routines_reversed(Arena *arena, const Graph *graph);

#endif
