/* Which finders a query is put to, in which order, and when the search stops. */
#ifndef TAILBOUND_ANALYSIS_GATHER_H
#define TAILBOUND_ANALYSIS_GATHER_H

#include "engine/analysis/evidence.h"

/* Adds to the evidence all that the problem's settings allow and that the query can profit from. */
void gather(Evidence *evidence, const Query *query);

/* Only the finders that enclose the truth, whatever the settings but `unroll` are. True if they
 * leave little room. */
bool gather_enclosure(Evidence *evidence, const Query *query);

/* Whether the user has asked for the moments of particular templates. Then these are the answer,
 * although other arguments might do better. */
bool gather_keeps_to_templates(const Problem *problem);

/* The best bound that these arguments give for a query about a tail or a deadline; or NULL. */
const Bound *gather_answer(Arena *arena, Arguments arguments, const Query *query,
                           Direction direction);

/* Sets the status "none", with the reason why the mean has no bound. */
void gather_report_none(const Evidence *evidence, json_t *answer);

#endif
