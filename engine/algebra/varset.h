/* Sets of variables, passed by value. */
#ifndef TAILBOUND_ALGEBRA_VARSET_H
#define TAILBOUND_ALGEBRA_VARSET_H

#include "engine/base/limits.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A ring has a slot for each program variable, up to MAX_FRESH for values drawn or chosen along a
 * path, and a last one whose powers number the unknowns of a template. */
enum {
    MAX_FRESH = 32,
    MAX_FRESH_DRAWS = 8, /* the others are for the arguments and the outputs of a call */
    MAX_SLOTS = MAX_VARIABLES + MAX_FRESH + 1,
    VARSET_WORDS = MAX_SLOTS / 64 + 1
};

typedef struct {
    uint64_t words[VARSET_WORDS];
} VarSet;

#define NO_VARIABLES ((VarSet){{0}})

static inline bool varset_has(VarSet set, size_t variable) {
    return (set.words[variable / 64] >> (variable % 64)) & 1U;
}

static inline VarSet varset_with(VarSet set, size_t variable) {
    set.words[variable / 64] |= UINT64_C(1) << (variable % 64);
    return set;
}

static inline VarSet varset_without(VarSet set, size_t variable) {
    set.words[variable / 64] &= ~(UINT64_C(1) << (variable % 64));
    return set;
}

static inline VarSet varset_union(VarSet a, VarSet b) {
    for (size_t i = 0; i < VARSET_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

static inline VarSet varset_minus(VarSet a, VarSet b) {
    for (size_t i = 0; i < VARSET_WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

static inline VarSet varset_common(VarSet a, VarSet b) {
    return varset_minus(a, varset_minus(a, b));
}

/* The least member that is at least `from`, or MAX_SLOTS. */
static inline size_t varset_next(VarSet set, size_t from) {
    while (from < MAX_SLOTS) {
        const uint64_t rest = set.words[from / 64] >> (from % 64);
        if (rest & 1U)
            return from;
        if (rest == 0) /* on to the next word */
            from = (from / 64 + 1) * 64;
        else
            from++;
    }
    return MAX_SLOTS;
}

#define FOR_EACH_VARIABLE(v, set)                                                                  \
    for (size_t v = varset_next((set), 0); (v) < MAX_SLOTS; (v) = varset_next((set), (v) + 1))

static inline bool varset_is_empty(VarSet set) {
    uint64_t any = 0;
    for (size_t i = 0; i < VARSET_WORDS; i++)
        any |= set.words[i];
    return any == 0;
}

static inline bool varset_within(VarSet part, VarSet whole) {
    return varset_is_empty(varset_minus(part, whole));
}

static inline bool varset_meets(VarSet a, VarSet b) {
    return !varset_is_empty(varset_common(a, b));
}

static inline size_t varset_count(VarSet set) {
    size_t count = 0;
    FOR_EACH_VARIABLE (v, set)
        count++;
    return count;
}

#endif
