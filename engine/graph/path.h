/* Paths through the graph, and what a polynomial at a path's end is in terms of its beginning. */
#ifndef TAILBOUND_GRAPH_PATH_H
#define TAILBOUND_GRAPH_PATH_H

#include "engine/graph/graph.h"

/* A path is its last step; NULL is the empty path. Paths share their beginnings. */
typedef struct Path {
    const struct Path *before;
    const Location *from;
    const Edge *edge;
    const Poly *value;  /* what is assigned. NULL for none, and for a draw that is averaged over */
    const fmpq *chance; /* of this value, where a draw is followed value by value; or NULL */
    const Distribution *law;  /* what a SAMPLE draws from on this path */
    const Bindings *bindings; /* what a step into a callee, or back from one, assigns; or NULL */
    size_t fresh_used;        /* how many fresh slots the whole path has taken */
    const fmpq *cost; /* of the whole path; NULL where that depends on the state or a call */
} Path;

Path *path_extend(Arena *arena, const Path *path, const Location *from, const Edge *edge);

/* Extends by a SAMPLE, CHOOSE or FLOOR location whose value is the next fresh slot, and sets
 * `range` to what is known of that, in terms of the path's beginning. NULL if no slot is left, or
 * if that depends on a draw that is averaged over. */
Path *path_extend_fresh(Arena *arena, const Pred **range, const Program *program, const Path *path,
                        const Location *from);

/* Extends by a step from a CALL into the callee. path_extend steps over the call instead. */
Path *path_enter(Arena *arena, const Path *path, const Location *call);

/* The one step from a RESUME, with the callee's outputs in the first fresh slots. */
Path *path_resume(Arena *arena, const Graph *graph, const Location *resume);

/* NULL where the result depends on a draw that is averaged over. */
const Poly *path_pull_back(Arena *arena, const Path *path, const Poly *p);
const Pred *path_pull_back_pred(Arena *arena, const Path *path, const Pred *pred);

/* The pre-expectation of p over one step, times that step's weight or chance. The step is no
 * FLOOR or CHOOSE without a value, and averages over no draw whose moments divide. */
const Poly *step_expectation(Arena *arena, const Path *step, const Poly *p);

/* The pre-expectation of p over a step that averages over a draw, times the first `power` divisors
 * of its moments. That is a polynomial, since `power` is at least p's degree in the draw. */
const Poly *draw_expectation(Arena *arena, const Path *step, const Poly *p, size_t power);

#endif
