/* What is found out about a program once, before any grid is laid over it. */
#ifndef TAILBOUND_GRID_TERRAIN_H
#define TAILBOUND_GRID_TERRAIN_H

#include "engine/grid/families.h"
#include "engine/grid/scout.h"
#include "engine/grid/timing.h"

/* What the sample suggests for a family, in its units. */
typedef struct {
    double width;    /* of the first cells */
    double coarsest; /* wider ones would hide the draws */
    double least;    /* if not 0, the cells grow geometrically from about this size of the value */
} FamilyScale;

typedef struct {
    GridDraft draft;
    Survey survey;
    Families families;
    FamilyScale *scales;
    Timing timing;     /* unless the clock is a coordinate */
    size_t dimensions; /* the most axes of a station that have many cells */
    bool continuous;   /* some draw or choice that matters is */
    bool passing;      /* some test of passing draws is left partly open */
} Terrain;

/* The aim is as for scout_runs. False, with the reason, if the program is out of a grid's reach. */
bool terrain_survey(Arena *arena, Terrain *terrain, const Graph *graph, double cost,
                    double log_tail, Error *reason);

/* The most axes of one station that are in this family. */
size_t terrain_family_rank(const Terrain *terrain, size_t family);

/* The values of an axis that the sample has seen before the draw, or after it, in runs that have up
 * to `horizon` left on the clock. */
Span terrain_sample(const Terrain *terrain, size_t station, size_t axis, bool after,
                    double horizon);

/* What the sample has seen a station's standard value multiplied by; 1 unless its draw is scaled.
 */
Span terrain_scales(const Terrain *terrain, size_t station);

/* Where a station's standard value lies, but for a tail of about 2^-depth. Unbounded if that is not
 * known. */
Span reach_of_draw(const Tree *tree, size_t depth);

/* These are estimates, and round to nearest. */
static inline Span span_times(Span span, double factor) {
    return factor >= 0 ? (Span){span.low * factor, span.high * factor}
                       : (Span){span.high * factor, span.low * factor};
}

static inline Span span_plus(Span a, Span b) {
    return (Span){a.low + b.low, a.high + b.high};
}

static inline double length_of(Span span) {
    return span.high - span.low;
}

#endif
