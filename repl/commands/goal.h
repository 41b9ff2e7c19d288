/* A question with one number for an answer, the less the better: `tail D`, `deadline P` or
 * `cvar P`. */
#ifndef TAILBOUND_REPL_COMMANDS_GOAL_H
#define TAILBOUND_REPL_COMMANDS_GOAL_H

#include "repl/commands/call.h"

typedef enum { GOAL_TAIL, GOAL_DEADLINE, GOAL_CVAR } GoalKind;

typedef struct {
    GoalKind kind;
    const fmpq *given; /* D or P */
} Goal;

/* For the commands that take an optional goal. */
#define GOAL_COMPLETIONS "tail deadline quantile cvar"
#define GOAL_HELP                                                                                  \
    "GOAL is 'tail D', 'deadline P', 'quantile Q' or 'cvar P'; by default the tail or deadline "   \
    "last asked for, or else 'deadline 1e-6'."

/* Takes D or P. */
bool goal_read(Goal *goal, Call *call, GoalKind kind);

/* Takes Q, for the goal `deadline 1 - Q`. */
bool goal_read_quantile(Goal *goal, Call *call);

/* Whether `tail D`, `deadline P`, `quantile Q` or `cvar P` comes next. The second then takes it. */
bool goal_is_next(const Call *call);
bool goal_read_optional(Goal *goal, Call *call);

/* The tail or deadline last asked of the current program, or else `deadline 1e-6`. */
Goal goal_default(Call *call);

/* Notes that it was asked of the current program. */
void goal_note(Call *call, Goal goal);

/* {"command", and "deadline" or "probability"}. */
json_t *goal_to_json(Arena *arena, Goal goal);

Question goal_question(Goal goal, const Problem *problem);

/* As ask_partly. */
json_t *goal_ask(Call *call, Goal goal, const Problem *problem);

/* Gives an answer, which may be NULL, the goal's own number, and returns it. */
json_t *goal_complete(Call *call, Goal goal, json_t *answer);

/* The number in an answer, or in one of its "methods"; NULL if there is none. */
const fmpq *goal_value(Arena *arena, Goal goal, const json_t *answer);

#endif
