/* The fields that answers share. */
#ifndef TAILBOUND_ANALYSIS_REPORT_H
#define TAILBOUND_ANALYSIS_REPORT_H

#include "engine/checker/bound.h"

#include <jansson.h>

/* A new answer, with "cost" and the program's warnings. */
json_t *report_new(const Graph *graph);

void report_string(json_t *json, const char *key, const char *text);
void report_size(json_t *json, const char *key, size_t value);

/* Sets `key`_exact; and `key`, rounded outward, unless no double holds it. Does nothing for NULL.
 */
void report_bound(json_t *json, const char *key, const Bound *bound, Direction direction);

/* A bound on a probability as it is reported and certified: to about as many digits as a search
 * gets right, unless it is Markov's exact fraction. */
const fmpq *report_probability(Arena *arena, const Bound *bound, Direction direction);

/* As report_bound, for such a bound. */
void report_tail(json_t *json, const char *key, const Bound *bound, Direction direction);

/* The bound on the tail at a deadline, rounded outward. Where the arguments say nothing, it is 1
 * from above and 0 from below. */
double report_tail_at(Arena *arena, Arguments arguments, const fmpq *deadline, Direction direction);

/* `moment 3`, `exponential`, `table` and so on. */
const char *report_method(Arena *arena, const Argument *argument);

/* The same for a number that the user gave, which is rounded to the nearest. */
void report_given(json_t *json, const char *key, const fmpq *value);

/* Appends to the array at `key`, which is made if need be; takes over the item. */
void report_append(json_t *json, const char *key, json_t *item);

typedef enum {
    WARNING_PROGRAM,    /* about its text */
    WARNING_ANNOTATION, /* one that is false or not proved */
    WARNING_SOLVER,     /* CSDP has failed */
    WARNING_SIMULATION,
    WARNING_WIDE, /* an enclosure of the truth */
    WARNING_EXPORT
} WarningKind;

void report_warning(json_t *answer, WarningKind kind, Position at, const char *message);

/* A new object with the "line", "column" and "statement" of a location. */
json_t *report_location(const Graph *graph, size_t location);

/* "proved" or "assumed": the status of every bound that rests on this invariant. */
const char *report_status(const Invariant *invariant);

/* Adds "assumptions", if there are any. */
void report_assumptions(json_t *answer, const Invariant *invariant);

#endif
