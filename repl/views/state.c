/* What the session holds, and what a command did to it. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

void view_message(Text *out, const json_t *result) {
    if (*optional_text(result, "message"))
        write_message(out, stdout, optional_text(result, "message"));
}

void view_loaded(Text *out, const json_t *result) {
    if (get_flag(result, "unchanged"))
        text_printf(out, "The text of %s is as it was.\n", get_text(result, "program"));
    else
        text_printf(out, "%s %s: %s, %s.\n", get_flag(result, "replaced") ? "Replaced" : "Loaded",
                    get_text(result, "program"),
                    show_plural(out->arena, get_count(result, "statements"), "statement"),
                    show_plural(out->arena, get_count(result, "variables"), "variable"));
}

void view_programs(Text *out, const json_t *result) {
    TextTable table = {.arena = out->arena, .align = "llrrllw"};
    table_row(&table, "", "name", "order", "degree", "solver", "invariants", "from");
    FOR_EACH_ITEM (entry, json_object_get(result, "programs")) {
        const json_t *settings = json_object_get(entry, "settings");
        const char *origin = optional_text(entry, "pinned_from");
        table_row(&table, get_flag(entry, "current") ? "*" : "", get_text(entry, "name"),
                  get_text(settings, "order"), get_text(settings, "degree"),
                  get_text(settings, "solver"), get_text(settings, "invariants"),
                  *origin ? string_format(out->arena, "pin of %s", origin)
                          : optional_text(entry, "file"));
    }
    if (json_array_size(json_object_get(result, "programs")) == 0)
        text_add(out, "No program is loaded. Try 'load walk_int', or 'help examples'.\n");
    else
        table_write(out, &table, true);
}

void view_settings(Text *out, const json_t *result) {
    TextTable table = {.arena = out->arena, .align = "lllw"};
    FOR_EACH_ITEM (setting, json_object_get(result, "settings"))
        table_row(&table, get_text(setting, "name"),
                  string_format(out->arena, BOLD "%s", get_text(setting, "value")),
                  string_format(out->arena, FAINT "%s", get_text(setting, "range")),
                  get_text(setting, "meaning"));
    table_write(out, &table, false);
    view_message(out, result);
}

void view_params(Text *out, const json_t *result) {
    const json_t *params = json_object_get(result, "params");
    TextTable table = {.arena = out->arena, .align = "lll"};
    FOR_EACH_ITEM (param, params)
        table_row(&table, get_flag(param, "input") ? "input" : "param",
                  string_format(out->arena, "%s = %s", get_text(param, "name"),
                                show_given(out->arena, param, "value")),
                  get_flag(param, "changed") ? "(changed)" : "");
    table_write(out, &table, false);
    if (params && json_array_size(params) == 0)
        text_add(out, "The program declares no param and no input.\n");
}

void view_open(Text *out, const json_t *result) {
    FOR_EACH_ITEM (saved, json_object_get(result, "autosaves")) {
        Text line = {.arena = out->arena};
        text_printf(&line, "%s " FAINT, optional_text(saved, "file"));
        FOR_EACH_ITEM (name, json_object_get(saved, "programs"))
            text_printf(&line, " %s", text_of(name));
        text_add(&line, PLAIN);
        write_message(out, stdout, text_string(&line));
    }
    view_message(out, result);
}
