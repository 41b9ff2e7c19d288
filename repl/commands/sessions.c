/* The commands about the session as a whole. */
#include "engine/base/limits.h"
#include "repl/commands/lookup.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"
#include "repl/session/autosave.h"
#include "repl/session/format.h"
#include "repl/views/layout.h"

static bool run_save(Call *call) {
    const char *path = call_output(call, KIND_SESSION);
    if (!path || !call_end(call))
        return false;
    put_text(call->result, "file", path);
    call_say(call, "Saved the session to %s.", path);
    return session_write(history_present(&call->shell->history), path, call->error);
}

const Command SAVE = {
    .name = "save",
    .summary = "write the session to a file",
    .usage = "save FILE",
    .details =
        "The file holds every program's text, settings, invariants and templates, and the pins. An "
        "interactive session is also saved by itself after each change, for 'tailbound --resume'.",
    .example = "save lecture.json",
    .completions = "FILE |",
    .run = run_save,
    .view = view_message,
};

static bool read_session(Call *call, Session *session, const char *path) {
    const char *text = file_read(call->arena, path, MAX_SESSION_BYTES, call->error);
    return text && (session_parse(call->arena, session, text, call->error) ||
                    REFUSE(call, "cannot open '%.200s': %s", path, call->error->message));
}

static bool list_autosaves(Call *call) {
    const FileNames paths = autosave_list(call->arena);
    json_t *autosaves = array_at(call->result, "autosaves");
    for (size_t i = 0; i < paths.count; i++) {
        Session session;
        if (!read_session(call, &session, paths.items[i]))
            continue;
        json_t *item = push_object(autosaves);
        put_text(item, "file", paths.items[i]);
        for (size_t k = 0; k < session.entries.count; k++)
            json_array_append_new(array_at(item, "programs"),
                                  json_text(session.entries.items[k].name));
    }
    call_say(call, "%s",
             json_array_size(autosaves)
                 ? "These sessions were autosaved, the latest first. 'open FILE' opens one."
                 : "No session was autosaved. 'open FILE' opens a saved one.");
    return true;
}

static bool run_open(Call *call) {
    if (!call_peek(call))
        return list_autosaves(call);
    Found found;
    if (!lookup_file(&found, call, KIND_SESSION) || !call_end(call) ||
        !read_session(call, &call->session, found.path))
        return false;
    notes_forget(call->shell, NULL);
    size_t pins = 0;
    for (size_t i = 0; i < call->session.entries.count; i++)
        pins += call->session.entries.items[i].origin != NULL;
    put_text(call->result, "file", found.path);
    call_say(call, "Opened %s: %s, %s.", found.path,
             show_plural(call->arena, call->session.entries.count - pins, "program"),
             show_plural(call->arena, pins, "pin"));
    return true;
}

const Command OPEN = {
    .name = "open",
    .summary = "replace the session by a saved one",
    .usage = "open [FILE]",
    .details = "Results are proved anew, never read from the file, and 'undo' brings the old "
               "session back. Without a FILE, it lists the autosaved sessions.",
    .example = "save lecture.json\nopen lecture.json",
    .completions = "FILE |",
    .run = run_open,
    .view = view_open,
};

static bool travel(Call *call, const char *(*step)(History *), const char *past_tense) {
    if (!call_end(call))
        return false;
    const char *command = step(&call->shell->history);
    if (!command)
        return REFUSE(call, "there is nothing to %s", call->command->name);
    put_text(call->result, "change", command);
    call_say(call, "%s '%s'.", past_tense, command);
    call->session = history_session(call->arena, &call->shell->history);
    return true;
}

static bool run_undo(Call *call) {
    return travel(call, history_undo, "Undid");
}

const Command UNDO = {
    .name = "undo",
    .summary = "take back the last change",
    .usage = "undo",
    .details = "It covers every change to programs, pins and settings, up to 200 back. Files are "
               "left as they are.",
    .example = "order 2\nundo",
    .run = run_undo,
    .view = view_message,
};

static bool run_redo(Call *call) {
    return travel(call, history_redo, "Redid");
}

const Command REDO = {
    .name = "redo",
    .summary = "repeat a change that was undone",
    .usage = "redo",
    .details = "A new change after 'undo' ends what can be redone.",
    .example = "order 2\nundo\nredo",
    .run = run_redo,
    .view = view_message,
};

static bool run_source(Call *call) {
    Found found;
    if (!lookup_file(&found, call, KIND_SCRIPT) || !call_end(call))
        return false;
    const char *text = file_read(call->arena, found.path, MAX_SOURCE_BYTES, call->error);
    Input *input = text ? shell_push_input(call->shell, call->error) : NULL;
    if (!input)
        return false;
    input->cursor = string_copy(&input->own, text);
    input->file = string_copy(&input->own, found.path);
    put_text(call->result, "file", found.path);
    return true;
}

const Command SOURCE = {
    .name = "source",
    .summary = "run the commands in a script",
    .usage = "source FILE",
    .details = "A script has a command a line, or several between semicolons, and comments after "
               "#. It stops at the first command that fails. The files that it reads are also "
               "looked for beside it.",
    .example = "source paper",
    .completions = "FILE SCRIPT |",
    .run = run_source,
};

static bool run_quit(Call *call) {
    call->shell->quitting = call_end(call);
    return call->shell->quitting;
}

const Command QUIT = {
    .name = "quit",
    .summary = "leave the shell",
    .usage = "quit",
    .details = "Ctrl-D does the same. 'tailbound --resume' brings an interactive session back.",
    .example = "quit",
    .run = run_quit,
};
