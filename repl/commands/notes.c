#include "repl/commands/notes.h"

#include <assert.h>
#include <string.h>

Notes *notes_on(Shell *shell, const char *program) {
    for (Notes *notes = shell->notes; notes; notes = notes->next)
        if (strcmp(notes->program, program) == 0)
            return notes;
    Arena arena = {0};
    Notes *notes = NEW(&arena, Notes, 1);
    notes->program = string_copy(&arena, program);
    notes->goal_numbers = rationals_new(&arena, NOTED_GOALS);
    notes->arena = arena;
    notes->next = shell->notes;
    shell->notes = notes;
    return notes;
}

static void remove_goal(Notes *notes, size_t index) {
    notes->goal_count--;
    for (size_t i = index; i < notes->goal_count; i++) {
        notes->goal_kinds[i] = notes->goal_kinds[i + 1];
        fmpq_swap(notes->goal_numbers + i, notes->goal_numbers + i + 1);
    }
}

void notes_add_goal(Notes *notes, Goal goal) {
    for (size_t i = 0; i < notes->goal_count; i++)
        if (notes->goal_kinds[i] == goal.kind && fmpq_equal(notes->goal_numbers + i, goal.given))
            remove_goal(notes, i);
    if (notes->goal_count == NOTED_GOALS)
        remove_goal(notes, 0);
    notes->goal_kinds[notes->goal_count] = goal.kind;
    fmpq_set(notes->goal_numbers + notes->goal_count, goal.given);
    notes->goal_count++;
}

Goal notes_goal(Arena *arena, const Notes *notes, size_t index) {
    assert(index < notes->goal_count);
    return (Goal){notes->goal_kinds[index], rational_copy(arena, notes->goal_numbers + index)};
}

void notes_set_sweep(Notes *notes, const Sweep *sweep) {
    Arena *arena = &notes->sweep_arena;
    arena_clear(arena);
    notes->sweep = (Sweep){.name = string_copy(arena, sweep->name),
                           .of_param = sweep->of_param,
                           .base = string_copy(arena, sweep->base)};
    for (size_t i = 0; i < sweep->values.count; i++)
        LIST_PUSH(arena, &notes->sweep.values, string_copy(arena, sweep->values.items[i]));
}

static void unlink_notes(Notes **link) {
    Notes *notes = *link;
    *link = notes->next;
    json_decref(notes->moments);
    json_decref(notes->warnings);
    json_decref(notes->assumptions);
    arena_clear(&notes->sweep_arena);
    Arena arena = notes->arena;
    arena_clear(&arena);
}

void notes_forget(Shell *shell, const char *program) {
    for (Notes **link = &shell->notes; *link;) {
        if (!program || strcmp((*link)->program, program) == 0)
            unlink_notes(link);
        else
            link = &(*link)->next;
    }
}

void notes_prune(Shell *shell, const Session *session) {
    for (Notes **link = &shell->notes; *link;) {
        if (!session_find(session, (*link)->program))
            unlink_notes(link);
        else
            link = &(*link)->next;
    }
}
