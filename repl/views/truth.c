/* Sampled and exact ground truth. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

#include <string.h>

static const char *show_estimate(Arena *arena, const json_t *object, const char *key) {
    if (!json_object_get(object, key))
        return "?";
    const double value = get_real(object, key);
    return string_format(arena, value >= 1e5 && value < 1e12 ? "%.0f" : "%.5g", value);
}

static void add_estimate(TextTable *table, const char *name, const json_t *estimate) {
    Arena *arena = table->arena;
    const char *lower = show_estimate(arena, estimate, "lower");
    table_row(table, name, show_estimate(arena, estimate, "value"),
              json_object_get(estimate, "upper")
                  ? string_format(arena, "%s to %s", lower, show_estimate(arena, estimate, "upper"))
                  : string_format(arena, "%s or more", lower));
}

void view_simulate(Text *out, const json_t *result) {
    enum { MOST_MOMENTS = 4 }; /* higher ones hang on runs too rare to sample */
    Arena *arena = out->arena;
    TextTable table = {.arena = arena, .align = "lrl"};
    table_row(&table, "", "estimate",
              string_format(arena, "%g%% confidence", 100 * get_real(result, "confidence")));
    FOR_EACH_ITEM (moment, json_object_get(result, "moments"))
        if (moment_index < MOST_MOMENTS)
            add_estimate(&table, moment_name(arena, get_count(moment, "order")), moment);
    double next = 0.1; /* unless they were asked for, a row for each factor of ten */
    FOR_EACH_ITEM (tail, json_object_get(result, "tails")) {
        const double value = get_real(tail, "value");
        if (!get_flag(result, "chosen_deadlines") && (value > next || value <= 0))
            continue;
        add_estimate(&table, string_format(arena, "Pr(T >= %.15g)", get_real(tail, "deadline")),
                     tail);
        while (value > 0 && next >= value)
            next /= 10;
    }
    text_printf(out, "Sampled, not proved: %s of %s, in %s (seed %zu",
                show_plural(arena, get_count(result, "runs"), "run"), get_text(result, "program"),
                get_text(result, "cost"), get_count(result, "seed"));
    if (!has_text(result, "scheduler", "none"))
        text_printf(out, ", %s scheduler", get_text(result, "scheduler"));
    text_add(out, "):\n");
    table_write(out, &table, true);
    if (get_flag(result, "partial"))
        text_add(out, "The sampling was cut short.\n");
}

static void write_exact_deadline(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const char *lower = show_lower(arena, result, "lower");
    const char *upper = show_upper(arena, result, "upper");
    text_printf(out, "The true deadline at probability %s is ",
                show_given(arena, result, "probability"));
    if (!get_number(arena, result, "upper"))
        text_printf(out, "at least " BOLD "%s", lower);
    else if (strcmp(lower, upper) == 0)
        text_printf(out, BOLD "%s", upper);
    else
        text_printf(out, "in " BOLD "[%s, %s]", lower, upper);
    text_printf(out, PLAIN " %s  (by %s)\n", get_text(result, "cost"), get_text(result, "by"));
    if (!get_number(arena, result, "upper"))
        text_add(out, "  The budget does not reach that far; 'set unroll N' allows more.\n");
}

static void write_exact_tail(Text *out, const json_t *result) {
    enum { DIGITS = 10 };
    Arena *arena = out->arena;
    const fmpq *lower = get_number(arena, result, "lower");
    const fmpq *upper = get_number(arena, result, "upper");
    if (!lower || !upper)
        return;
    text_printf(out, "Pr(T >= %s %s) is in " BOLD "[%s, %s]" PLAIN "  (%s)\n",
                show_given(arena, result, "deadline"), get_text(result, "cost"),
                rational_decimal(arena, lower, DIGITS, ROUND_DOWN),
                rational_decimal(arena, upper, DIGITS, ROUND_UP),
                show_plural(arena, get_count(result, "states"),
                            has_text(result, "by", "grid") ? "cell" : "state"));
}

void preview_exact(Text *out, const json_t *result) {
    if (has_key(result, "probability"))
        write_exact_deadline(out, result);
    else
        write_exact_tail(out, result);
}

void view_exact(Text *out, const json_t *result) {
    preview_exact(out, result);
    if (get_flag(result, "partial"))
        text_add(out, "The work was cut short, so the enclosure may be wider than it need be.\n");
}
