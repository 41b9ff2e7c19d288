#include "engine/synth/conflict.h"

enum { MOST_CANDIDATES = 60 };

static bool can_meet(const System *whole, const bool *wanted, size_t from, size_t to) {
    Arena scratch = {0};
    System part = {.unknowns = whole->unknowns,
                   .objective = poly_zero(&scratch, whole->objective->ring)};
    for (size_t i = from; i < to; i++) {
        const Requirement *requirement = &whole->requirements.items[i];
        if (wanted[i])
            LIST_PUSH(&scratch, &part.requirements,
                      (Requirement){.domain = requirement->domain, .goal = requirement->goal});
    }
    const bool met = system_solve(&scratch, &part, NULL).status == LP_SOLVED;
    arena_clear(&scratch);
    return met;
}

/* Bisects for the shortest run of cases that conflict, and then drops each that it can. */
Indices conflict_find(Arena *arena, const Trial *trial) {
    const System system = trial_system(arena, trial);
    const size_t count = system.requirements.count;
    bool *wanted = NEW(arena, bool, count);
    for (size_t i = 0; i < count; i++)
        wanted[i] = true;
    Indices conflict = {0};
    if (can_meet(&system, wanted, 0, count))
        return conflict;
    size_t from = 0;
    for (size_t beyond = count; beyond - from > 1;) {
        const size_t middle = (from + beyond) / 2;
        if (can_meet(&system, wanted, middle, count))
            beyond = middle;
        else
            from = middle;
    }
    size_t to = count;
    for (size_t short_of = from; to - short_of > 1;) {
        const size_t middle = (short_of + to) / 2;
        if (can_meet(&system, wanted, from, middle))
            short_of = middle;
        else
            to = middle;
    }
    for (size_t i = from; i < to; i++) {
        wanted[i] = false;
        wanted[i] = to - from > MOST_CANDIDATES || can_meet(&system, wanted, from, to);
        if (wanted[i])
            LIST_PUSH(arena, &conflict, i);
    }
    return conflict;
}
