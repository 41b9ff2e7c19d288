/* One run of a command: its arguments, the session that it works on, and its result. */
#ifndef TAILBOUND_REPL_COMMANDS_CALL_H
#define TAILBOUND_REPL_COMMANDS_CALL_H

#include "repl/base/json.h"
#include "repl/base/kinds.h"
#include "repl/commands/shell.h"
#include "repl/views/views.h"

typedef struct Call Call;

/* A row of the table that drives dispatch, help and completion. */
typedef struct {
    const char *name;
    const char *summary;
    const char *usage; /* a line for each form */
    const char *details;
    const char *const (*terms)[2]; /* options and their meanings, ended by a NULL one; or NULL */
    const char *example;           /* commands that work after `load walk_int` */

    /* What TAB offers, between spaces: keywords, and the classes FILE, EXAMPLE, SCRIPT, NAME,
     * PARAM, VARIABLE, SETTING and TOPIC. Those after a `|` are for the arguments after the first.
     */
    const char *completions;

    bool needs_program;
    bool (*run)(Call *call);
    View *view; /* may be NULL */
} Command;

struct Call {
    Shell *shell;
    Arena *arena; /* cleared after the command */
    const Command *command;
    Words words;
    size_t next;    /* the first word that was not taken */
    Input *input;   /* that the command came from */
    double start;   /* by clock_now */
    bool automatic; /* the shell itself asked, after a change */
    bool unsolved;  /* and the solve of that change was cut short */

    Session session; /* becomes the present one if the command succeeds */
    Entry *entry;    /* the current program, or NULL */

    json_t *result;
    Text picture; /* for the terminal, as it is */
    bool redraw;  /* a live plot is out of date, even if the session is as it was */

    Error *error;
    /* The text that the error's position is in, and its file, if that is not the current program.
     * The file has `offset` lines before the text. */
    struct {
        const char *text, *file;
        unsigned offset;
    } source;
};

/* The largest count of runs or states: a double, and so JSON, holds every one up to it. */
#define MAX_COUNT ((size_t)(SIZE_MAX > UINT32_MAX ? 1e15 : 4e9))

#define REFUSE(call, ...) FAIL((call)->error, NOWHERE, __VA_ARGS__)

/* The next word, or NULL. */
const Word *call_peek(const Call *call);

/* Whether the next word is this keyword, unquoted. `call_accept` then takes it. */
bool call_at(const Call *call, const char *keyword);
bool call_accept(Call *call, const char *keyword);

/* Takes the next word. If there is none, the error asks for `what`: "a file". */
const Word *call_take(Call *call, const char *what);

/* Takes the remaining words as one formula, in ASCII. */
const char *call_rest(Call *call, const char *what);

/* Fails if a word is left. */
bool call_end(Call *call);

/* Whether the next word begins like a number: with a digit, a sign, a parenthesis or a function. */
bool call_at_number(const Call *call);

/* Makes one word of the next few, if they are one expression with spaces in it: `2 * (n + 1)`. */
void call_join_expression(Call *call);

/* Each takes a constant expression, which may name the current program's params and inputs. */
const fmpq *call_number(Call *call, const char *what);
bool call_count(Call *call, size_t *count, const char *what, size_t least, size_t most);

/* Takes `A..B`, `A to B` or a lone `A`; then *high is NULL. */
bool call_range(Call *call, const fmpq **low, const fmpq **high, const char *what);

/* Takes LINE or LINE:COLUMN, and finds the statement there. */
const Statement *call_statement(Call *call, const Program *program);

/* Takes the name of a program or pin. */
Entry *call_entry(Call *call);

/* Takes the name of a file to write, which is not that of a loaded program, nor of another kind. */
const char *call_output(Call *call, FileKind kind);

/* The current program, parsed. What was added to it is not checked again. */
const Program *call_program(Call *call);

/* The param or input of that name. */
const Declaration *call_declaration(Call *call, const Program *program, const char *name);

/* Sets the result's "message". */
void call_say(Call *call, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
