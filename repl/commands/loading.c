/* The commands that read a program's text. */
#include "engine/base/limits.h"
#include "repl/base/editor.h"
#include "repl/base/files.h"
#include "repl/commands/lookup.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"
#include "repl/session/follow.h"

#include <string.h>

static bool describe(Call *call, const Entry *entry) {
    const Program *program = problem_check(call->arena, &entry->problem, call->error);
    if (!program)
        return false;
    put_text(call->result, "program", entry->name);
    const size_t marks = 2 * program->call_order.count; /* each procedure's heading and 'od' */
    put_count(call->result, "statements", program->statements.count - marks);
    put_count(call->result, "variables", program->named_count);
    for (size_t i = 0; i < program->warnings.count; i++)
        put_warning(call->result, "program", program->warnings.items[i].at.line,
                    program->warnings.items[i].message);
    return true;
}

static bool add_program(Call *call, const char *name, const char *file, const char *text) {
    Entry entry = {.name = name, .file = file, .problem = call->session.defaults};
    entry_set_text(call->arena, &entry, text);
    call->source.text = text;
    const bool replaced = session_find(&call->session, name) != NULL;
    if (!describe(call, &entry) || !session_put(call->arena, &call->session, entry, call->error))
        return false;
    put_flag(call->result, "replaced", replaced);
    call->session.current = name;
    notes_forget(call->shell, name);
    return true;
}

/* The file's own name, with a number if that would replace a program from elsewhere. */
static const char *name_for(Call *call, const char *path, const char *file, const char *text) {
    const char *stem = text_of(owned(call->arena, json_text(path_stem(call->arena, path))));
    const char *name = stem;
    for (unsigned number = 2;; number++) {
        const Entry *old = session_find(&call->session, name);
        if (!old || (!old->origin && (file && old->file ? strcmp(file, old->file)
                                                        : strcmp(text, old->problem.text)) == 0))
            return name;
        name = string_format(call->arena, "%s_%u", stem, number);
    }
}

static bool run_load(Call *call) {
    Found found;
    if (!lookup_file(&found, call, KIND_PROGRAM))
        return false;
    const bool named = call_accept(call, "as");
    const Word *name = named ? call_take(call, "the name") : NULL;
    if ((named && !name) || !call_end(call))
        return false;
    const char *text = file_read(call->arena, found.path, MAX_SOURCE_BYTES, call->error);
    if (!text)
        return false;
    const char *file = found.bundled ? NULL : path_absolute(call->arena, found.path);
    call->source.file = found.path;
    return add_program(call, name ? name->text : name_for(call, found.path, file, text), file,
                       text);
}

const Command LOAD = {
    .name = "load",
    .summary = "read a program from a file, or a bundled example",
    .usage = "load FILE [as NAME]",
    .details = "Adds the program and makes it current. The ending .pp may be left out, and 'help "
               "examples' lists the programs that load by name. Loading a file again starts "
               "afresh; 'reload' keeps the settings.",
    .example = "load ruin as gambler",
    .completions = "FILE EXAMPLE | as",
    .run = run_load,
    .view = view_loaded,
};

/* The text of that name that last failed to parse, or NULL. */
static const char *draft_of(const Call *call, const char *name) {
    const Draft *draft = &call->shell->draft;
    return draft->name && strcmp(draft->name, name) == 0 ? draft->text : NULL;
}

/* Keeps a text that has no file and did not parse, so that the typing is not lost. Returns `ok`. */
static bool settle_draft(Call *call, const char *name, const char *text, bool ok) {
    Draft *draft = &call->shell->draft;
    if (ok ? !draft_of(call, name) : !call->shell->person)
        return ok;
    arena_clear(&draft->arena);
    *draft = (Draft){0};
    if (ok)
        return true;
    draft->name = string_copy(&draft->arena, name);
    draft->text = string_copy(&draft->arena, text);
    return FAIL(call->error, call->error->at, "%s ('edit %s' returns to your text)",
                call->error->message, name);
}

static bool run_program(Call *call) {
    const Word *name = call_take(call, "the name");
    if (!name || !call_end(call))
        return false;
    call->source.file = call->input->file ? call->input->file : name->text;
    call->source.offset =
        call->input->file ? call->input->lines + (*call->input->cursor == '\n') : 0;
    const char *text = input_program(call->arena, call->input, call->error);
    return text && settle_draft(call, name->text, text, add_program(call, name->text, NULL, text));
}

const Command PROGRAM = {
    .name = "program",
    .summary = "type a program in",
    .usage = "program NAME\n...\nend",
    .details = "Reads a program up to an 'end' that stands alone, and makes it current. See 'help "
               "language'.",
    .example = "program coin\n  while heads < 3 do\n    if prob(1/2) then heads := heads + 1 fi\n  "
               "od\nend",
    .run = run_program,
    .view = view_loaded,
};

static bool replace_text(Call *call, const char *text) {
    Entry *entry = call->entry;
    put_flag(call->result, "unchanged", strcmp(text, entry->problem.text) == 0);
    call->source.text = text;
    call->source.file = entry->file ? entry->file : entry->name;
    return entry_follow(call->arena, entry, text, call->result, call->error) &&
           describe(call, entry);
}

static bool run_reload(Call *call) {
    if (!call_end(call))
        return false;
    if (!call->entry->file)
        return REFUSE(call, "%s has no file of its own; use 'edit' to change it",
                      call->entry->name);
    const char *text = file_read(call->arena, call->entry->file, MAX_SOURCE_BYTES, call->error);
    return text && (replace_text(call, text) ||
                    FAIL(call->error, call->error->at, "%s (the earlier text stays loaded)",
                         call->error->message));
}

const Command RELOAD = {
    .name = "reload",
    .summary = "read the program's file again",
    .usage = "reload",
    .details = "The settings stay. Added invariants and templates follow their statements, and a "
               "warning names any that cannot.",
    .example = "reload",
    .needs_program = true,
    .run = run_reload,
    .view = view_loaded,
};

static bool edit_copy(Call *call, const char *name, const char *start) {
    const char *text = editor_run_on(call->arena, start, call->error);
    if (!text)
        return false;
    call->source.file = name;
    const bool ok = call->entry ? replace_text(call, text) : add_program(call, name, NULL, text);
    return settle_draft(call, name, text, ok);
}

static bool run_edit(Call *call) {
    const Word *word = call_peek(call);
    if (word && draft_of(call, word->text)) {
        call->next++;
        call->entry = session_find(&call->session, word->text);
    } else if (word && !(call->entry = call_entry(call))) {
        return false;
    }
    const Entry *entry = call->entry;
    if (!call_end(call))
        return false;
    if (!word && !entry)
        return REFUSE(call, "no program is loaded; 'program NAME' types one in");
    if (entry && entry->origin)
        return REFUSE(call, "%s is a pin, which stays as it is; 'use' returns to it", entry->name);
    const char *name = entry ? entry->name : word->text;
    const char *draft = draft_of(call, name);
    call->session.current = name;
    if (draft || !entry)
        return edit_copy(call, name, draft);
    if (entry->file && is_file(entry->file))
        return editor_run(entry->file, call->error) && run_reload(call);
    return edit_copy(call, name, entry->problem.text);
}

const Command EDIT = {
    .name = "edit",
    .summary = "change the program in your editor",
    .usage = "edit [NAME]",
    .details = "Opens the program's file in $VISUAL, $EDITOR or vi, and then reloads it. A typed "
               "program or a bundled example is edited as a copy that the session holds.",
    .example = "edit",
    .completions = "NAME |",
    .run = run_edit,
    .view = view_loaded,
};
