/* The finder of supermartingales with max and H, and how they are shown to a reader. */
#ifndef TAILBOUND_ANALYSIS_FIND_CLOSED_H
#define TAILBOUND_ANALYSIS_FIND_CLOSED_H

#include "engine/analysis/finder.h"

/* Whether one of the user's templates has a max or an H. */
bool closed_is_chosen(const Workspace *workspace);

/* As the finder does, but it stops after the first level that is not exact: those above take linear
 * programs of a high degree. */
bool closed_find_exact(Evidence *evidence, const Query *query);

/* The level of that order among the evidence, or NULL. */
const Argument *closed_level(const Evidence *evidence, size_t order);

/* Whether the levels up to that order, which the evidence has, meet each step with equality. */
bool closed_is_tight(const Evidence *evidence, size_t order);

/* Adds the "locations" of an answer to `explain`. Where a location is given, other than 0, it adds
 * the "conditions" of the moves from the last template up to there. */
void closed_explain(Arena *arena, json_t *answer, const Argument *level, size_t location);

/* The whole argument in sentences. */
void closed_tell(Arena *arena, Sentences *sentences, const Argument *level, const fmpq *deadline,
                 size_t order);

#endif
