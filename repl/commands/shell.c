#include "repl/commands/shell.h"

#include "repl/base/console.h"
#include "repl/base/json.h"
#include "repl/commands/notes.h"
#include "repl/worker/signals.h"

void shell_init(Shell *shell) {
    *shell = (Shell){.plotter = {.patience = {.interrupt = &interrupted}}};
    history_init(&shell->history);
}

void shell_clear(Shell *shell) {
    while (shell->input_count > 0)
        shell_pop_input(shell);
    live_stop(&shell->live);
    plotter_close(&shell->plotter, !shell->person); /* a script's window outlives it */
    worker_close(&shell->worker);
    memo_clear(&shell->answers);
    history_clear(&shell->history);
    notes_forget(shell, NULL);
    arena_clear(&shell->draft.arena);
    arena_clear(&shell->parsed.arena);
}

Input *shell_push_input(Shell *shell, Error *error) {
    if (shell->input_count == MAX_INPUTS) {
        error_set(error, NOWHERE,
                  "scripts are nested past the limit of %d; does one source itself?", MAX_INPUTS);
        return NULL;
    }
    Input *input = &shell->inputs[shell->input_count++];
    *input = (Input){.cursor = ""};
    return input;
}

void shell_pop_input(Shell *shell) {
    Input *input = &shell->inputs[--shell->input_count];
    arena_clear(&input->buffer);
    arena_clear(&input->own);
}

const char *shell_prompt(Arena *arena, const Shell *shell) {
    const char *name = optional_text(history_present(&shell->history), "current");
    return string_format(arena, BOLD "%s>" PLAIN " ", *name ? name : "tailbound");
}

void live_stop(Live *live) {
    arena_clear(&live->arena);
    json_decref(live->drawn);
    json_decref(live->previous);
    *live = (Live){0};
}
