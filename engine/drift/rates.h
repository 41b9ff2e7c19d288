/* The search for the best rate of one stencil.
 *
 * A V that falls at one rate falls at every lower one, so the rates that work form an interval, and
 * bisection finds its end. The best bound is often there. Where V(start) soars toward that end it
 * lies a little before, and the search closes in on it from both sides. */
#ifndef TAILBOUND_DRIFT_RATES_H
#define TAILBOUND_DRIFT_RATES_H

#include "engine/drift/stencil.h"

/* The bound to make small: the tail at a positive deadline; or else the cost by which the tail has
 * fallen to exp(-depth). For depth 1 that is the bound on the mean. */
typedef struct {
    double deadline;
    double depth;
} DriftAim;

/* The result at one rate. */
typedef struct {
    const struct Curve *curve;
    DriftRate rate;
    double theta;
    bool works;
    double log_start;
    bool estimated; /* by CSDP alone; it has no witness, and may be wrong */
    const DriftWitness *witness;
} Sample;

typedef LIST(const Sample *) Samples;

/* A stencil with a way to solve it, and all its samples so far. */
typedef struct Curve {
    Arena *arena;
    const Stencil *stencil;
    const fmpq *inputs; /* at which bounds are compared */
    const Poly *unit;   /* a rate's scale is a multiple of this; NULL for rates with a z */
    bool squares;
    Samples samples;
} Curve;

/* One search. What it does depends on its own samples alone; a curve's only save it work. */
typedef struct {
    Arena *arena;
    DriftAim aim;
    bool rough;
    Csdp *csdp;
    double budget; /* in equations; no sample is begun once it is spent */
    Samples seen;
} RateSearch;

/* About the logarithm of the bound, or for a tail of its exponent; infinite unless it works. */
double sample_score(const Sample *sample, DriftAim aim);

/* The sample at the simplest rate with low <= theta <= high. */
const Sample *rates_sample(RateSearch *search, Curve *curve, double low, double high);

/* The best sample, starting from one of this curve that works. It may be estimated. */
const Sample *rates_optimise(RateSearch *search, Curve *curve, const Sample *first);

/* The same to a finer tolerance, for the best sample of the whole search. */
const Sample *rates_refine(RateSearch *search, Curve *curve, const Sample *best);

/* A sample with a witness: this one, or one at or a little below its rate; or NULL. */
const Sample *rates_confirm(RateSearch *search, Curve *curve, const Sample *sample);

/* The sample again, with a V that reads better in a formula. */
const Sample *rates_polish(const RateSearch *search, const Sample *sample);

#endif
