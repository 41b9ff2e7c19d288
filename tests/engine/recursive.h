/* Random programs with procedures, and an interpreter for them that shares no code with the engine.
 * Most end quickly, and some have an infinite mean. Their costs are ticks. */
#ifndef TAILBOUND_TESTS_ENGINE_RECURSIVE_H
#define TAILBOUND_TESTS_ENGINE_RECURSIVE_H

#include "engine/truth/random.h"
#include "tests/engine/generator.h"

typedef struct RecursiveProgram RecursiveProgram;

/* Without `chance` the program has no draw and no demonic choice. */
const RecursiveProgram *recursive_generate(Arena *owner, uint64_t seed, bool chance);

/* It declares `input int m = 3 where m >= 0`. */
const char *recursive_text(Arena *owner, const RecursiveProgram *program);

/* The cost of one run with m = `input`. A long run is cut off, sets *cut_off, and counts with its
 * cost so far. */
double recursive_run(bool *cut_off, const RecursiveProgram *program, long input, Demon demon,
                     Random *random);

enum { RECURSIVE_DEADLINES = 24, RECURSIVE_ORDERS = 3 };

/* Intervals around the truth, which are single numbers unless runs were cut off. */
typedef struct {
    double tail[RECURSIVE_DEADLINES][2];          /* the greatest Pr(T >= d) of any scheduler */
    double greatest_moment[RECURSIVE_ORDERS + 1]; /* at most the greatest E[T^k] */
    double least_moment[RECURSIVE_ORDERS + 1];    /* at least the least; it may be infinite */
} RecursiveTruth;

/* Plays the whole tree of draws and choices. Its branches count `finest` times less than the root,
 * where a choice counts like a fair coin, and are then cut off. */
RecursiveTruth recursive_enumerate(const RecursiveProgram *program, long input, double finest);

#endif
