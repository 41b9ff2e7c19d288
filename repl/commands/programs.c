/* The commands that manage programs and pins. */
#include "repl/commands/table.h"
#include "repl/session/format.h"

static bool run_programs(Call *call) {
    json_t *programs = array_at(call->result, "programs");
    for (size_t i = 0; i < call->session.entries.count; i++) {
        const Entry *entry = &call->session.entries.items[i];
        json_t *item = entry_to_json(call->arena, entry);
        json_object_del(item, "text");
        put_flag(item, "current", entry == call->entry);
        json_array_append(programs, item);
    }
    return call_end(call);
}

const Command PROGRAMS = {
    .name = "programs",
    .summary = "list the programs and pins",
    .usage = "programs",
    .details = "A star marks the current program. Each has settings and results of its own.",
    .example = "programs",
    .run = run_programs,
    .view = view_programs,
};

static bool run_use(Call *call) {
    const Entry *entry = call_entry(call);
    if (!entry || !call_end(call))
        return false;
    if (entry->origin) {
        Entry restored = *entry;
        restored.name = entry->origin;
        restored.origin = NULL;
        call_say(call, "%s is again as it was pinned in %s.", restored.name, entry->name);
        if (!session_put(call->arena, &call->session, restored, call->error))
            return false;
        entry = session_find(&call->session, restored.name);
    }
    call->session.current = entry->name;
    put_text(call->result, "program", entry->name);
    return true;
}

const Command USE = {
    .name = "use",
    .summary = "make another program current",
    .usage = "use NAME",
    .details = "With the name of a pin, it brings the pin's program back to how it was then.",
    .example = "load ruin\nuse walk_int",
    .completions = "NAME |",
    .run = run_use,
    .view = view_message,
};

static bool run_drop(Call *call) {
    const Entry *entry = call_entry(call);
    if (!entry || !call_end(call))
        return false;
    put_text(call->result, "name", entry->name);
    call_say(call, "Dropped %s.", entry->name);
    session_remove(&call->session, entry);
    return true;
}

const Command DROP = {
    .name = "drop",
    .summary = "remove a program or a pin",
    .usage = "drop NAME",
    .details = "Its file is left alone, and 'undo' brings it back.",
    .example = "drop walk_int",
    .completions = "NAME |",
    .run = run_drop,
    .view = view_message,
};

static bool run_list(Call *call) {
    const Entry *entry = call_peek(call) ? call_entry(call) : call->entry;
    if (!entry || !call_end(call))
        return false;
    put_text(call->result, "program", entry->name);
    json_object_update(call->result, entry_to_json(call->arena, entry));
    json_object_del(call->result, "name");
    return true;
}

const Command LIST_TEXT = {
    .name = "list",
    .summary = "show the program with its line numbers",
    .usage = "list [NAME]",
    .details = "Changed params, and added invariants and templates, follow the text.",
    .example = "list",
    .completions = "NAME |",
    .needs_program = true,
    .run = run_list,
    .view = view_list,
};

static bool run_pin(Call *call) {
    Entry pin = *call->entry;
    pin.origin = pin.name;
    if (call_peek(call))
        pin.name = call_take(call, "the name")->text;
    else
        for (unsigned number = 1; session_find(&call->session, pin.name); number++)
            pin.name = string_format(call->arena, "pin%u", number);
    put_text(call->result, "name", pin.name);
    call_say(call, "Pinned %s as %s.", pin.origin, pin.name);
    return call_end(call) && session_put(call->arena, &call->session, pin, call->error);
}

const Command PIN = {
    .name = "pin",
    .summary = "keep the present curve under a name",
    .usage = "pin [NAME]",
    .details = "A pin is the program with its settings as they are now. 'plot' draws it beside the "
               "program, 'compare' tabulates it, 'use' returns to it and 'drop' removes it.",
    .example = "order 2\npin low\norder 6\ncompare",
    .needs_program = true,
    .run = run_pin,
    .view = view_message,
};
