/* Draws from the distributions of the language, in doubles. */
#ifndef TAILBOUND_TRUTH_SAMPLER_H
#define TAILBOUND_TRUTH_SAMPLER_H

#include "engine/lang/program.h"
#include "engine/truth/random.h"

/* It yields origin + spread * (a standard draw of its kind). */
typedef struct {
    DistributionKind kind;
    bool whole; /* NORMAL: the standard draw is rounded to an integer */
    double origin;
    double spread;
    double
        count; /* of the values or the trials. NORMAL: the standard deviation. POISSON: the mean */
    double p;  /* BINOMIAL: of a success. GEOMETRIC: the log of that of a failure */
    double marked; /* HYPERGEOMETRIC, where `count` is of the drawn items */
    double unmarked;
    const double *values; /* DISCRETE: the standard draws, and */
    const double *below;  /* the probability of those before each */
} Sampler;

/* Both draw `scale` times the value. An interval is drawn from uniformly; one without ends, from
 * Norm(0, 100). */
Sampler sampler_of_distribution(Arena *arena, const Distribution *law, const fmpq *scale);
Sampler sampler_of_interval(Arena *arena, Interval interval, const fmpq *scale);

/* The same from finite arguments, for any kind but DISCRETE. Those that rounding has moved just out
 * of their range count as at its end. */
Sampler sampler_of_numbers(DistributionKind kind, const double *arguments, double scale);

/* Whether doubles can hold its parameters. */
bool sampler_is_finite(const Sampler *sampler);

double sampler_draw(const Sampler *sampler, Random *random);

#endif
