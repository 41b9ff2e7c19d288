/* What the user last asked of each program. Notes choose defaults; they are not saved or undone. */
#ifndef TAILBOUND_REPL_COMMANDS_NOTES_H
#define TAILBOUND_REPL_COMMANDS_NOTES_H

#include "repl/commands/goal.h"
#include "repl/commands/variants.h"

enum { NOTED_GOALS = 16 };

typedef struct Notes {
    Arena arena; /* holds these notes themselves */
    struct Notes *next;
    const char *program;

    /* Answers and parts of answers as they were last shown, or NULL. Change them by json_keep. */
    json_t *moments, *warnings, *assumptions;
    double unroll; /* the setting under which those moments were found */

    /* Of `tail`, `deadline` and `cvar`, the latest last. */
    size_t goal_count;
    GoalKind goal_kinds[NOTED_GOALS];
    fmpq *goal_numbers;

    bool central;        /* was asked */
    Sampling sampling;   /* of the last `simulate`; it has 0 runs if there was none */
    size_t exact_states; /* the budget of the last `exact`, or 0 */
    Sweep sweep;         /* the last one; it has no name if there was none */
    Arena sweep_arena;
} Notes;

/* The notes on a program, to read and change. */
Notes *notes_on(Shell *shell, const char *program);

void notes_add_goal(Notes *notes, Goal goal);
Goal notes_goal(Arena *arena, const Notes *notes, size_t index);
void notes_set_sweep(Notes *notes, const Sweep *sweep);

/* Forgets the notes on one program, or on all for NULL. */
void notes_forget(Shell *shell, const char *program);

/* Forgets the notes on programs that the session no longer has. */
void notes_prune(Shell *shell, const Session *session);

#endif
