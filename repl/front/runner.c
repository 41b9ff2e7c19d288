#include "repl/front/runner.h"

#include "engine/base/clock.h"
#include "repl/base/console.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"
#include "repl/front/output.h"
#include "repl/views/layout.h"
#include "repl/worker/signals.h"

#include <string.h>

static const char *spell(Arena *arena, Words words) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < words.count; i++)
        text_printf(&text, "%s%s", i > 0 ? " " : "", words.items[i].text);
    return text_string(&text);
}

static bool execute(Call *call) {
    Shell *shell = call->shell;
    const Word *name = &call->words.items[call->next++];
    const bool assigns = call_peek(call) && strncmp(call_peek(call)->key, ":=", 2) == 0;
    call->command =
        command_find(assigns ? spell(call->arena, call->words) : name->key, call->error);
    put_text(call->result, "command", call->command ? call->command->name : name->text);
    put_flag(call->result, "ok", true);
    if (!call->command)
        return false;
    call->session = history_session(call->arena, &shell->history);
    call->entry = session_current(&call->session);
    if (call->command->needs_program && !call->entry)
        return REFUSE(call, "no program is loaded; try 'load walk_int', or 'help examples'");
    if (call->command->needs_program)
        put_text(call->result, "program", call->entry->name);
    call->start = clock_now();
    const bool ran = call->command->run(call);
    if (json_take_fault(call->error))
        return false;
    if (!ran)
        return interrupted ? REFUSE(call, "interrupted") : false;
    history_commit(&shell->history, &call->session, spell(call->arena, call->words));
    notes_prune(shell, &call->session);
    return true;
}

static void autosave(Runner *runner) {
    json_t *present = history_present(&runner->shell->history);
    if (!runner->shell->person || present == runner->saved ||
        (!runner->saved && runner->shell->history.present == 0))
        return;
    Error error;
    const bool written = autosave_write(&runner->autosave, present, &error);
    if (written)
        json_keep(&runner->saved, present);
    if (!written && !runner->autosave_fails) {
        Arena scratch = {0};
        Text warning = {.arena = &scratch};
        write_message(
            &warning, stderr,
            string_format(&scratch,
                          DOUBTFUL
                          "warning:" PLAIN
                          " the session is not autosaved: %s; 'save FILE' can write it elsewhere",
                          error.message));
        console_write(stderr, text_string(&warning));
        arena_clear(&scratch);
    }
    runner->autosave_fails = !written;
}

static Call call_new(Arena *arena, const Runner *runner, Error *error) {
    return (Call){.shell = runner->shell,
                  .arena = arena,
                  .error = error,
                  .result = owned(arena, json_object()),
                  .picture = {.arena = arena}};
}

static bool perform(Runner *runner, Call *call, bool aloud) {
    const unsigned line = call->input ? call->input->lines + 1 : 0;
    bool ok = execute(call);
    autosave(runner);
    if (!ok)
        output_describe_failure(call, line);
    if (!ok || aloud)
        output_result(call);
    if (json_take_fault(call->error)) { /* in the view */
        ok = false;
        output_describe_failure(call, line);
        output_result(call);
    }
    if (ok && call->redraw)
        json_keep(&runner->drawn, NULL);
    return ok;
}

/* Runs a command of the shell's own, with these arguments. True if it finished. */
static bool perform_automatic(Runner *runner, const char *command, Words arguments, bool unsolved) {
    Arena arena = {0};
    Error error = {0};
    Call call = call_new(&arena, runner, &error);
    call.automatic = true;
    call.unsolved = unsolved;
    LIST_PUSH(&arena, &call.words, word_of(&arena, command, false));
    for (size_t i = 0; i < arguments.count; i++)
        LIST_PUSH(&arena, &call.words, arguments.items[i]);
    const bool finished = perform(runner, &call, true) && !get_flag(call.result, "partial");
    arena_clear(&arena);
    return finished;
}

static json_t *current_program(const json_t *session) {
    FOR_EACH_ITEM (entry, json_object_get(session, "programs"))
        if (has_text(entry, "name", optional_text(session, "current")))
            return entry;
    return NULL;
}

/* After a change: new moments for a person, and a new live plot. */
static void catch_up(Runner *runner, bool typed) {
    Shell *shell = runner->shell;
    json_t *session = history_present(&shell->history);
    json_t *program = current_program(session);
    bool finished = !interrupted;
    json_t *timeout = json_object_get(json_object_get(session, "settings"), "timeout");
    const bool retry = runner->cut_short && !json_equal(timeout, runner->cut_short);
    if (typed && !shell->json && (retry || !json_equal(program, runner->shown))) {
        const char *name = optional_text(program, "name");
        if (program && !has_text(runner->shown, "name", name)) /* another one is shown in full */
            json_keep(&notes_on(shell, name)->moments, NULL);
        json_keep(&runner->shown, program);
        finished = finished && program && perform_automatic(runner, "synth", (Words){0}, false);
        json_keep(&runner->cut_short, finished ? NULL : timeout);
    }
    if (shell->live.on && session != runner->drawn) {
        json_keep(&runner->drawn, session);
        if (program)
            perform_automatic(runner, "plot", shell->live.options, !finished);
    }
}

typedef enum { STEP_DONE, STEP_FAILED, STEP_ENDED } Step;

static Step step(Runner *runner, Input *input) {
    Arena arena = {0};
    Error error = {0};
    Call call = call_new(&arena, runner, &error);
    call.input = input;
    input->prompt = shell_prompt(&arena, runner->shell);
    const InputStatus status = input_command(&arena, &call.words, input, &error);
    Step outcome = status == INPUT_ENDED ? STEP_ENDED : STEP_FAILED;
    if (status == INPUT_FAILED) {
        output_describe_failure(&call, input->lines + 1);
        output_result(&call);
    } else if (status == INPUT_READ && perform(runner, &call, true)) {
        outcome = STEP_DONE;
    }
    arena_clear(&arena);
    return outcome;
}

/* Ends the scripts above the nearest person. False if there is no person to return to. */
static bool unwind(Shell *shell) {
    while (shell->input_count > 0 && !shell->inputs[shell->input_count - 1].typed)
        shell_pop_input(shell);
    if (interrupted) /* Ctrl-C ends the tour too */
        while (shell->input_count > (shell->inputs[0].typed && shell->person ? 1 : 0))
            shell_pop_input(shell);
    if (shell->input_count > 0)
        shell->inputs[shell->input_count - 1].cursor = "";
    return shell->input_count > 0;
}

bool runner_drain(Runner *runner) {
    Shell *shell = runner->shell;
    while (shell->input_count > 0 && !shell->quitting && !ferror(stdout)) {
        Input *input = &shell->inputs[shell->input_count - 1];
        catch_up(runner, input->typed);
        if (interrupted && !unwind(shell))
            return false;
        input = &shell->inputs[shell->input_count - 1];
        if (input->typed)
            interrupted = 0;
        const Step outcome = step(runner, input);
        if (outcome == STEP_ENDED)
            shell_pop_input(shell);
        else if (outcome == STEP_FAILED && !unwind(shell))
            return false;
    }
    return true;
}

bool runner_run(Runner *runner, const char *command, const char *argument, bool aloud) {
    Arena arena = {0};
    Error error = {0};
    Call call = call_new(&arena, runner, &error);
    LIST_PUSH(&arena, &call.words, word_of(&arena, command, false));
    LIST_PUSH(&arena, &call.words,
              (Word){.text = argument, .plain = "", .key = "", .quoted = true});
    const bool ok = perform(runner, &call, aloud);
    arena_clear(&arena);
    return ok;
}

void runner_fail(const Runner *runner, const char *command, const Error *error) {
    Arena arena = {0};
    Error copy = *error;
    Call call = call_new(&arena, runner, &copy);
    put_text(call.result, "command", command);
    output_describe_failure(&call, 0);
    output_result(&call);
    arena_clear(&arena);
}

void runner_clear(Runner *runner) {
    Error error; /* of two shells, the one that ends last is the one to resume */
    if (runner->saved && json_array_size(json_object_get(runner->saved, "programs")) > 0)
        autosave_write(&runner->autosave, history_present(&runner->shell->history), &error);
    json_decref(runner->saved);
    json_decref(runner->shown);
    json_decref(runner->cut_short);
    json_decref(runner->drawn);
}
