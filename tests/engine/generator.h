/* Random programs for property tests. Most end quickly, some never do, and their annotations are
 * guesses. */
#ifndef TAILBOUND_TESTS_ENGINE_GENERATOR_H
#define TAILBOUND_TESTS_ENGINE_GENERATOR_H

#include "engine/base/text.h"

#include <stdbool.h>
#include <stdint.h>

/* The demonic choices as such, or replaced by what one scheduler does, at the same cost. */
typedef enum { DEMON_FREE, DEMON_FIRST, DEMON_LAST, DEMON_RANDOM, DEMON_KINDS } Demon;

/* In the core language. One seed gives the same program for every demon. */
const char *generate_program(Arena *owner, uint64_t seed, bool continuous, Demon demon);

/* Likewise in the whole language but procedures. Some of these programs break a requirement. */
const char *generate_textbook(Arena *owner, uint64_t seed, bool continuous, Demon demon);

#endif
