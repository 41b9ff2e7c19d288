#include "repl/front/output.h"

#include "repl/base/console.h"
#include "repl/commands/notes.h"

#include <string.h>

static const char *line_of(Arena *arena, const char *text, unsigned line) {
    for (; line > 1 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return string_slice(arena, text, strcspn(text, "\n"));
}

static void put_script_place(json_t *object, const Input *input, unsigned line) {
    put_text(object, "file", input->file);
    put_count(object, "line", line);
}

void output_describe_failure(Call *call, unsigned line) {
    json_t *failure = owned(call->arena, json_object());
    put_text(failure, "command", optional_text(call->result, "command"));
    put_flag(failure, "ok", false);
    put_text(failure, "error", call->error->message);
    call->result = failure;
    if (!call->source.text && call->entry) {
        call->source.text = call->entry->problem.text;
        call->source.file = call->entry->file ? call->entry->file : call->entry->name;
    }
    const Position at = call->error->at;
    const bool located = at.line > 0 && call->source.text;
    const bool in_file = located && call->source.file;
    const char *script = call->input ? call->input->file : NULL;
    if (in_file) {
        put_text(failure, "file", call->source.file);
        put_count(failure, "line", at.line + call->source.offset);
    }
    if (script && !(in_file && call->source.file == script))
        put_script_place(in_file ? object_at(failure, "script") : failure, call->input, line);
    if (located && at.column > 0) {
        put_count(failure, "column", at.column);
        put_text(failure, "source", line_of(call->arena, call->source.text, at.line));
    }
}

/* A warning about a line is not repeated for as long as it stands. */
static void drop_repeated_warnings(Call *call) {
    const char *program = optional_text(call->result, "program");
    json_t *warnings = json_object_get(call->result, "warnings");
    if (!*program)
        return;
    Notes *notes = notes_on(call->shell, program);
    json_t *fresh = json_array();
    FOR_EACH_ITEM (warning, warnings) {
        bool repeated = false;
        FOR_EACH_ITEM (shown, notes->warnings)
            repeated = repeated || (has_key(warning, "line") && json_equal(warning, shown));
        if (!repeated)
            json_array_append(fresh, warning);
    }
    if (has_text(call->result, "command", "synth") || json_array_size(fresh) > 0)
        json_keep(&notes->warnings, warnings);
    json_object_set_new(call->result, "warnings", fresh);
}

/* What results assume is spelled out when it changes; their status recalls it. */
static void drop_repeated_assumptions(Call *call) {
    const char *program = optional_text(call->result, "program");
    json_t *assumptions = json_object_get(call->result, "assumptions");
    if (!*program || (!assumptions && !has_text(call->result, "command", "synth")))
        return;
    Notes *notes = notes_on(call->shell, program);
    if (json_equal(assumptions, notes->assumptions))
        json_object_del(call->result, "assumptions");
    else
        json_keep(&notes->assumptions, assumptions);
}

static void write_view(FILE *stream, const Call *call, View *view) {
    Text text = {.arena = call->arena};
    view(&text, call->result);
    if (!json_has_fault()) /* a 0 must not pass for a bound */
        console_write(stream, text_string(&text));
}

void output_result(Call *call) {
    const bool ok = get_flag(call->result, "ok");
    console_clear_status();
    if (call->shell->json && !call->automatic) {
        Text line = {.arena = call->arena};
        json_write(&line, call->result);
        puts(text_string(&line));
    } else if (!ok) {
        write_view(stderr, call, view_error);
    } else if (!call->shell->json) {
        drop_repeated_warnings(call);
        drop_repeated_assumptions(call);
        write_view(stderr, call, view_warnings);
        if (call->command->view)
            write_view(stdout, call, call->command->view);
        fputs(text_string(&call->picture), stdout);
    }
    fflush(stdout);
}
