/* Results side by side: of `sweep`, `compare` and `tune`. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

static const char *goal_heading(Arena *arena, const json_t *result) {
    const json_t *goal = json_object_get(result, "goal");
    if (has_text(goal, "command", "tail"))
        return string_format(arena, "Pr(T >= %s) <=", show_given(arena, goal, "deadline"));
    if (has_text(goal, "command", "cvar"))
        return string_format(arena, "cvar at %s", show_given(arena, goal, "probability"));
    return string_format(arena, "deadline at %s", show_given(arena, goal, "probability"));
}

/* The number that the goal seeks, in an answer or a part of one. */
static const char *goal_value(Arena *arena, const json_t *result, const json_t *answer) {
    const json_t *goal = json_object_get(result, "goal");
    if (has_text(goal, "command", "cvar"))
        return show_rounded(arena, answer, "upper", SHOWN_DIGITS);
    return show_upper(arena, answer, has_text(goal, "command", "tail") ? "upper" : "deadline");
}

/* Whether another method beats the martingales in some row, so that theirs needs its own column. */
static bool martingales_lose(const json_t *rows) {
    FOR_EACH_ITEM (row, rows) {
        const json_t *bound = json_object_get(row, "bound");
        if (has_bound(bound) && !is_martingales_own(bound))
            return true;
    }
    return false;
}

static const char *martingale_cell(Arena *arena, const json_t *result, const json_t *bound) {
    const json_t *own = martingale_part(bound);
    if (!own)
        return "-";
    return string_format(arena, "%s (%s)", goal_value(arena, result, own), get_text(own, "by"));
}

/* Whether the rows differ in a field of the object at `key`. */
static bool varies(const json_t *rows, const char *key, const char *field) {
    const char *first = optional_text(json_object_get(json_array_get(rows, 0), key), field);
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
    return moment ? show_moment_bound(arena, moment) : "";
}

void view_comparison(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const json_t *rows = json_object_get(result, "rows");
    const bool mixed = varies(rows, "bound", "cost");
    const bool apart =
        !has_text(json_object_get(result, "goal"), "command", "cvar") && martingales_lose(rows);
    TextTable table = {.arena = arena, .align = "lrrllrrrlll"};
    table_row(&table, optional_text(result, "name"), "order", "degree", "solver", "cost",
              "E[T] <=", "E[T^2] <=", goal_heading(arena, result), "by", "status",
              "martingales alone");
    FOR_EACH_ITEM (row, rows) {
        const json_t *bound = json_object_get(row, "bound");
        table_row(&table, get_text(row, has_key(row, "value") ? "value" : "label"),
                  setting_cell(result, row, "order"), setting_cell(result, row, "degree"),
                  setting_cell(result, row, "solver"), mixed ? get_text(bound, "cost") : "",
                  moment_cell(arena, row, 1), apart ? "" : moment_cell(arena, row, 2),
                  string_format(arena, BOLD "%s", goal_value(arena, result, bound)),
                  optional_text(bound, "by"), show_status(arena, bound),
                  apart ? martingale_cell(arena, result, bound) : "");
    }
    if (!mixed && json_array_size(rows) > 0)
        text_printf(out, "In %s:\n",
                    get_text(json_object_get(json_array_get(rows, 0), "bound"), "cost"));
    table_write(out, &table, true);
    if (get_flag(result, "partial"))
        text_add(out, "The work was cut short, so better bounds or more rows may be missing.\n");
    view_message(out, result);
}

/* "Nothing did better" says little if much was not finished. */
static void write_unfinished(Text *out, const json_t *result) {
    size_t count = 0;
    FOR_EACH_ITEM (trial, json_object_get(result, "trials"))
        count += get_flag(json_object_get(trial, "bound"), "partial");
    if (get_flag(result, "interrupted"))
        text_add(out, "The search was cut short, so better settings may exist.\n");
    else if (count > 0)
        text_printf(out, "%s ran out of time; 'tune for SECONDS' allows more.\n",
                    show_plural(out->arena, count, "trial"));
}

void view_tune(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const json_t *trials = json_object_get(result, "trials");
    if (get_flag(result, "partial")) {
        write_wrapped(out, "The present settings gave no whole answer in that time, so they stay.");
        if (!get_flag(result, "interrupted"))
            text_add(out, "'tune for SECONDS' allows more, and a lower 'order' needs less.\n");
        return;
    }
    const bool apart = martingales_lose(trials);
    TextTable table = {.arena = arena, .align = "rrlrll"};
    table_row(&table, "order", "degree", "solver", goal_heading(arena, result), "by",
              apart ? "martingales alone" : "status");
    FOR_EACH_ITEM (trial, trials) {
        const json_t *settings = json_object_get(trial, "settings");
        const json_t *bound = json_object_get(trial, "bound");
        if (trial_index == 0 || get_flag(trial, "improved"))
            table_row(&table, get_text(settings, "order"), get_text(settings, "degree"),
                      get_text(settings, "solver"), goal_value(arena, result, bound),
                      optional_text(bound, "by"),
                      apart ? martingale_cell(arena, result, bound) : show_status(arena, bound));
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
    write_unfinished(out, result);
    view_assumptions(out, json_object_get(result, "bound"));
}
