/* The state that lasts from one command to the next. */
#ifndef TAILBOUND_REPL_COMMANDS_SHELL_H
#define TAILBOUND_REPL_COMMANDS_SHELL_H

#include "plots/plotter.h"
#include "repl/base/input.h"
#include "repl/session/history.h"
#include "repl/worker/worker.h"

enum { MAX_INPUTS = 16 };

/* Plots that follow the session. */
typedef struct {
    bool on;
    Arena arena;
    Words options;    /* of the `plot` that draws them */
    json_t *drawn;    /* the answer with the curves on show, and its "program" */
    json_t *previous; /* the one before the last change that moved them */
} Live;

/* The last typed program that did not parse. All zeros if there is none. */
typedef struct {
    Arena arena;
    const char *name, *text;
} Draft;

/* The program that was parsed last, since one command after another needs the same. */
typedef struct {
    Arena arena;
    const char *key; /* its text and params, by problem_encode; NULL if there is none */
    const Program *program;
} Parsed;

typedef struct {
    History history;
    Worker worker;
    Memo answers; /* by question; see ask.h */
    Plotter plotter;
    Live live;
    struct Notes *notes; /* a chain; see notes.h */
    Draft draft;
    Parsed parsed;

    /* Commands come from the last of these; `source` and `tour` add one. */
    Input inputs[MAX_INPUTS];
    size_t input_count;
    Refill *person; /* reads what the user types; NULL in a batch run */

    bool json;
    bool unbounded; /* a question found no bound at all */
    bool quitting;
} Shell;

void shell_init(Shell *shell);
void shell_clear(Shell *shell);

/* A new, empty input on top of the others. NULL if they are nested too deeply. */
Input *shell_push_input(Shell *shell, Error *error);
void shell_pop_input(Shell *shell);

/* The prompt for the present session. */
const char *shell_prompt(Arena *arena, const Shell *shell);

void live_stop(Live *live);

#endif
