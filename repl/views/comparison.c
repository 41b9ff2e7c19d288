/* Results side by side: of `sweep`, `compare` and `tune`. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

static const char *goal_heading(Arena *arena, const json_t *result) {
    const json_t *goal = json_object_get(result, "goal");
    if (has_text(goal, "command", "tail"))
        return string_format(arena, "Pr(T >= %s) <=", show_given(arena, goal, "deadline"));
    return string_format(arena, "deadline at %s", show_given(arena, goal, "probability"));
}

static const char *goal_value(Arena *arena, const json_t *result, const json_t *row) {
    const bool tail = has_text(json_object_get(result, "goal"), "command", "tail");
    return show_upper(arena, json_object_get(row, "bound"), tail ? "upper" : "deadline");
}

/* Whether the rows differ in a field of the object at `key`. */
static bool varies(const json_t *rows, const char *key, const char *field) {
    const char *first = get_text(json_object_get(json_array_get(rows, 0), key), field);
    FOR_EACH_ITEM (row, rows)
        if (!has_text(json_object_get(row, key), field, first))
            return true;
    return false;
}

static const char *setting_cell(const json_t *result, const json_t *row, const char *name) {
    const bool shown = !has_text(result, "name", name) &&
                       varies(json_object_get(result, "rows"), "settings", name);
    return shown ? get_text(json_object_get(row, "settings"), name) : "";
}

static const char *moment_cell(Arena *arena, const json_t *row, size_t order) {
    const json_t *moment = json_array_get(json_object_get(row, "moments"), order - 1);
    return moment ? show_upper(arena, moment, "upper") : "";
}

void view_comparison(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const json_t *rows = json_object_get(result, "rows");
    const bool mixed = varies(rows, "bound", "cost");
    Table table = {.arena = arena, .align = "lrrllrrrll"};
    table_row(&table, get_text(result, "name"), "order", "degree", "solver", "cost",
              "E[T] <=", "E[T^2] <=", goal_heading(arena, result), "by", "status");
    FOR_EACH_ITEM (row, rows) {
        const json_t *bound = json_object_get(row, "bound");
        table_row(&table, get_text(row, json_object_get(row, "value") ? "value" : "label"),
                  setting_cell(result, row, "order"), setting_cell(result, row, "degree"),
                  setting_cell(result, row, "solver"), mixed ? get_text(bound, "cost") : "",
                  moment_cell(arena, row, 1), moment_cell(arena, row, 2),
                  string_format(arena, BOLD "%s", goal_value(arena, result, row)),
                  get_text(bound, "by"), show_status(arena, bound));
    }
    if (!mixed)
        text_printf(out, "In %s:\n",
                    get_text(json_object_get(json_array_get(rows, 0), "bound"), "cost"));
    table_write(out, &table, true);
    if (get_flag(result, "partial"))
        text_add(out, "The work was cut short, so better bounds or more rows may be missing.\n");
    view_message(out, result);
}

void view_tune(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const json_t *trials = json_object_get(result, "trials");
    Table table = {.arena = arena, .align = "rrlrll"};
    table_row(&table, "order", "degree", "solver", goal_heading(arena, result), "by", "status");
    FOR_EACH_ITEM (trial, trials) {
        const json_t *settings = json_object_get(trial, "settings");
        const json_t *bound = json_object_get(trial, "bound");
        if (trial_index == 0 || get_flag(trial, "improved"))
            table_row(&table, get_text(settings, "order"), get_text(settings, "degree"),
                      get_text(settings, "solver"), goal_value(arena, result, trial),
                      get_text(bound, "by"), show_status(arena, bound));
    }
    text_printf(out, "Tried %s. The start and each gain, in %s:\n",
                show_plural(arena, json_array_size(trials), "setting"), get_text(result, "cost"));
    table_write(out, &table, true);
    const json_t *settings = json_object_get(result, "settings");
    if (get_flag(result, "adopted"))
        text_printf(out, "Adopted order %s, degree %s, solver %s.\n", get_text(settings, "order"),
                    get_text(settings, "degree"), get_text(settings, "solver"));
    else
        text_add(out, "Nothing did better, so the settings stay.\n");
}
