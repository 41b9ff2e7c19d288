/* Moments, tails and deadlines. */
#include "repl/views/layout.h"
#include "repl/views/views.h"

#include <string.h>

void view_assumptions(Text *out, const json_t *result) {
    enum { MOST = 3 };
    const json_t *assumptions = json_object_get(result, "assumptions");
    const size_t count = json_array_size(assumptions);
    if (count == 0)
        return;
    Text text = {.arena = out->arena};
    text_add(&text, DOUBTFUL "Assumed, not proved:" PLAIN);
    if (count > MOST && !has_text(result, "command", "verify"))
        text_printf(&text, " %zu claims at %s", count, show_lines(out->arena, assumptions));
    else
        FOR_EACH_ITEM (item, assumptions)
            text_printf(&text, "%s %s (line %zu)", item_index > 0 ? ";" : "",
                        get_text(item, "claim"), get_count(item, "line"));
    text_add(&text, ".");
    write_wrapped(out, text_string(&text));
}

/* "previous" is the moment as it was last shown, or null if it was not. */
static const char *change_of(Arena *arena, const json_t *moment) {
    const json_t *previous = json_object_get(moment, "previous");
    if (!previous)
        return "";
    const fmpq *before = get_number(arena, previous, "upper");
    const fmpq *now = get_number(arena, moment, "upper");
    if (!before)
        return now ? GOOD "new" : "";
    const char *old = show_moment_bound(arena, previous);
    if (!now)
        return has_text(moment, "status", "none")
                   ? string_format(arena, BAD "lost" PLAIN ", was %s", old)
                   : "";
    if (strcmp(old, show_moment_bound(arena, moment)) != 0)
        return string_format(arena, "%s" PLAIN " from %s",
                             fmpq_cmp(now, before) < 0 ? GOOD "down" : DOUBTFUL "up", old);
    const char *status = get_text(previous, "status");
    return has_text(moment, "status", status) ? "" : string_format(arena, "was %s", status);
}

static const char *central_name(Arena *arena, size_t order) {
    if (order <= 2)
        return order == 1 ? "mean" : "variance";
    return string_format(arena, "E[(T - E[T])^%zu]", order);
}

/* A "formula" stands in that relation to its moment. An "upper_formula" is always a bound. */
static void write_formulas(Text *out, const json_t *moments, const char *(*name)(Arena *, size_t),
                           const char *relation) {
    TextTable table = {.arena = out->arena, .align = "lw"};
    FOR_EACH_ITEM (moment, moments) {
        const char *subject = name(out->arena, get_count(moment, "order"));
        if (has_key(moment, "formula"))
            table_row(&table, subject,
                      string_format(out->arena, "%s %s", relation, get_text(moment, "formula")));
        else if (has_key(moment, "upper_formula"))
            table_row(&table, subject,
                      string_format(out->arena, "<= %s", get_text(moment, "upper_formula")));
    }
    text_add(out, table.cells.count > 0 ? "In terms of the inputs:\n" : "");
    table_write(out, &table, false);
}

/* Says why an answer, or one order of it, has no bound. */
static void write_lack(Text *out, const json_t *answer, const char *subject) {
    const char *reason = optional_text(answer, "reason");
    const char *advice = "Try 'why'.";
    if (has_text(answer, "status", "timeout")) {
        reason = "time ran out";
        advice = "'set timeout SECONDS' allows more.";
    } else if (has_text(answer, "status", "interrupted")) {
        reason = "interrupted";
        advice = "What was proved is kept.";
    }
    write_wrapped(out, string_format(out->arena, "No bound %s%s%s. %s", subject,
                                     *reason ? ": " : "", reason, advice));
}

static void write_if_cut_short(Text *out, const json_t *result) {
    if (get_flag(result, "partial"))
        text_add(out, "The search was cut short, so a better bound may exist.\n");
}

/* Says why the first of the moments without a bound has none, or else that better ones may exist.
 */
static void write_shortfall(Text *out, const json_t *result) {
    FOR_EACH_ITEM (moment, json_object_get(result, "moments")) {
        if (!has_bound(moment)) {
            write_lack(out, moment,
                       string_format(out->arena, "at order %zu", get_count(moment, "order")));
            return;
        }
    }
    write_if_cut_short(out, result);
}

/* How many moments from this index on lack a bound in the same way. */
static size_t lacking_alike(const json_t *moments, size_t first) {
    const json_t *moment = json_array_get(moments, first);
    size_t end = first;
    while (!has_bound(moment) &&
           has_text(json_array_get(moments, end), "status", get_text(moment, "status")) &&
           end < json_array_size(moments))
        end++;
    return end - first;
}

/* A bound that follows from a higher order, by Jensen's inequality, has no solver of its own. */
static const char *solver_cell(Arena *arena, const json_t *moment) {
    return has_key(moment, "from_order")
               ? string_format(arena, "order %zu", get_count(moment, "from_order"))
               : optional_text(moment, "solver");
}

/* The polynomial martingale's "upper" and "degree": those of the moment itself, unless another
 * method has won. NULL if there are none. */
static const json_t *martingale_of(const json_t *moment) {
    const bool won = is_by_martingale(moment, "solver") && !has_key(moment, "from_order");
    return won ? moment : json_object_get(moment, "templates");
}

/* Whether the martingales, which the order and the degree move, need columns of their own. */
static bool martingales_stand_apart(const json_t *moments) {
    FOR_EACH_ITEM (moment, moments)
        if (has_key(moment, "templates"))
            return true;
    return false;
}

/* A lower bound takes a column only where it leaves a gap to see. */
static const char *lower_cell(Arena *arena, const json_t *moment) {
    const fmpq *lower = get_number(arena, moment, "lower");
    const fmpq *upper = get_number(arena, moment, "upper");
    const bool apart =
        lower && upper && fmpq_sgn(lower) > 0 && rational_log(upper) - rational_log(lower) > 1e-4;
    return apart ? show_lower(arena, moment, "lower") : "";
}

static void write_moments(Text *out, const json_t *moments) {
    enum { MOST_LACKING = 2 }; /* more share one row */
    Arena *arena = out->arena;
    const bool apart = martingales_stand_apart(moments);
    TextTable table = {.arena = arena, .align = "rrrrllrrl"};
    table_row(&table, "order", "at least", "E[T^k] <=", "degree", "solver", "status", "polynomial",
              "degree", "change");
    for (size_t i = 0; i < json_array_size(moments); i++) {
        const json_t *moment = json_array_get(moments, i);
        const char *order = show_count(arena, moment, "order");
        const char *change = change_of(arena, moment);
        const size_t lacking = lacking_alike(moments, i);
        if (lacking > MOST_LACKING) {
            i += lacking - 1;
            order = string_format(arena, "%s..%zu", order, i + 1);
            change = *change ? BAD "lost" : "";
        }
        const json_t *own = has_bound(moment) ? martingale_of(moment) : NULL;
        const char *degree = show_count(arena, own, "degree");
        table_row(&table, order, lower_cell(arena, moment),
                  string_format(arena, BOLD "%s", show_moment_bound(arena, moment)),
                  apart ? "" : degree, solver_cell(arena, moment), show_status(arena, moment),
                  apart ? show_upper(arena, own, "upper") : "", apart ? degree : "", change);
    }
    table_write(out, &table, true);
}

static void write_note(Text *out, const json_t *result) {
    if (has_key(result, "note"))
        write_wrapped(out, string_format(out->arena, "Note: %s.", get_text(result, "note")));
}

/* Where only a table or a grid is shown, nothing would move with the degree or a template. */
static void write_way_to_martingales(Text *out, const json_t *result) {
    const json_t *mean = json_array_get(json_object_get(result, "moments"), 0);
    const bool enclosed = has_text(mean, "solver", "table") || has_text(mean, "solver", "grid");
    if (enclosed && !has_key(mean, "templates") && !get_flag(result, "full"))
        text_add(out, FAINT "'synth full' searches for the martingales' own bounds." PLAIN "\n");
}

void view_synth(Text *out, const json_t *result) {
    const json_t *moments = json_object_get(result, "moments");
    if (get_flag(result, "unchanged")) {
        text_add(out, "The moments stay as they were.\n");
    } else {
        text_printf(out, "Moments of %s, in %s:\n", get_text(result, "program"),
                    get_text(result, "cost"));
        write_moments(out, moments);
        write_formulas(out, moments, moment_name, "<=");
        write_way_to_martingales(out, result);
        write_note(out, result);
    }
    write_shortfall(out, result);
    view_assumptions(out, result);
}

static const json_t *finished_moments(Arena *arena, const json_t *result) {
    json_t *finished = owned(arena, json_array());
    FOR_EACH_ITEM (moment, json_object_get(result, "moments"))
        if (has_bound(moment))
            json_array_append(finished, moment);
    return finished;
}

void preview_moments(Text *out, const json_t *result) {
    const json_t *finished = finished_moments(out->arena, result);
    if (json_array_size(finished) > 0)
        write_moments(out, finished);
}

/* One line on what the martingales alone give, if another method has won. `key` is the bound's. */
static void write_martingales(Text *out, const json_t *result, const char *key) {
    const json_t *own = json_object_get(result, "templates");
    if (is_martingales_own(result))
        return;
    if (own)
        text_printf(out, "  The martingales alone give %s (by %s).\n",
                    show_upper(out->arena, own, key), get_text(own, "by"));
    else if (get_flag(result, "full") && !get_flag(result, "partial"))
        text_add(out, "  The martingales alone give no bound. Try 'why full'.\n");
    else if (!get_flag(result, "partial") && has_key(result, "command"))
        text_add(out, FAINT "  Add 'full' to search for the martingales' own bound." PLAIN "\n");
}

static void write_methods(Text *out, const json_t *result, const char *key) {
    TextTable table = {.arena = out->arena, .align = "lr"};
    table_row(&table, "method", strcmp(key, "upper") == 0 ? "tail <=" : key);
    FOR_EACH_ITEM (method, json_object_get(result, "methods"))
        table_row(&table, get_text(method, "by"), show_upper(out->arena, method, key));
    table_write(out, &table, true);
}

/* The answer, the room that is left under it, and the martingales' own. */
static void write_tail(Text *out, const json_t *result, const char *deadline,
                       const char *probability, bool seeks_deadline) {
    Arena *arena = out->arena;
    text_printf(out, "Pr(T >= %s" PLAIN " %s) <= %s" PLAIN "  (%s, by %s)\n", deadline,
                get_text(result, "cost"), probability, show_status(arena, result),
                get_text(result, "by"));
    const fmpq *lower = get_number(arena, result, "lower");
    if (lower && fmpq_sgn(lower) > 0)
        text_printf(out,
                    seeks_deadline ? "  No deadline below %s holds.\n"
                                   : "  The true tail is at least %s.\n",
                    show_lower(arena, result, "lower"));
    const char *key = seeks_deadline ? "deadline" : "upper";
    if (get_flag(result, "each_method"))
        write_methods(out, result, key);
    else
        write_martingales(out, result, key);
    write_if_cut_short(out, result);
}

void view_tail(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const char *deadline = show_given(arena, result, "deadline");
    if (has_bound(result))
        write_tail(out, result, deadline,
                   string_format(arena, BOLD "%s", show_upper(arena, result, "upper")), false);
    else
        write_lack(out, result,
                   string_format(arena, "on Pr(T >= %s %s)", deadline, get_text(result, "cost")));
    write_note(out, result);
    view_assumptions(out, result);
}

void view_deadline(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const char *probability = show_given(arena, result, "probability");
    if (has_bound(result))
        write_tail(out, result,
                   string_format(arena, BOLD "%s", show_upper(arena, result, "deadline")),
                   probability, true);
    else
        write_lack(out, result,
                   string_format(arena, "on the %s at probability %s", get_text(result, "cost"),
                                 probability));
    const fmpq *given = get_number(arena, result, "probability");
    if (has_text(result, "command", "deadline") && has_bound(result) && given &&
        fmpq_get_d(given) > 0.5 && !fmpq_is_one(given))
        text_printf(out, "  For a deadline that most runs meet, use 'quantile %s'.\n",
                    show_share(arena, result, "probability"));
    write_note(out, result);
    view_assumptions(out, result);
}

void view_cvar(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const char *share = show_share(arena, result, "probability");
    if (has_bound(result))
        text_printf(
            out, "The worst %s of the runs average at most " BOLD "%s" PLAIN " %s  (%s, by %s)\n",
            share, show_rounded(arena, result, "upper", SHOWN_DIGITS), get_text(result, "cost"),
            show_status(arena, result), get_text(result, "by"));
    else
        write_lack(out, result,
                   string_format(arena, "on the %s of the worst %s of the runs",
                                 get_text(result, "cost"), share));
    if (has_bound(result))
        write_if_cut_short(out, result);
    view_assumptions(out, result);
}

static void preview_with(View *view, Text *out, const json_t *result) {
    json_t *shown = owned(out->arena, json_deep_copy(result));
    json_object_del(shown, "partial");
    json_object_del(shown, "assumptions");
    if (has_bound(shown))
        view(out, shown);
}

void preview_tail(Text *out, const json_t *result) {
    preview_with(view_tail, out, result);
}

void preview_deadline(Text *out, const json_t *result) {
    preview_with(view_deadline, out, result);
}

void preview_cvar(Text *out, const json_t *result) {
    preview_with(view_cvar, out, result);
}

static void write_central(Text *out, const json_t *moments) {
    Arena *arena = out->arena;
    TextTable table = {.arena = arena, .align = "lrrl"};
    table_row(&table, "", "at least", "at most", "status");
    FOR_EACH_ITEM (moment, moments) {
        table_row(&table, central_name(arena, get_count(moment, "order")),
                  show_lower(arena, moment, "lower"), show_upper(arena, moment, "upper"),
                  show_status(arena, moment));
        if (!has_bound(moment)) /* nor has any higher one */
            break;
    }
    table_write(out, &table, true);
}

void preview_central(Text *out, const json_t *result) {
    const json_t *finished = finished_moments(out->arena, result);
    if (json_array_size(finished) > 0)
        write_central(out, finished);
}

void view_central(Text *out, const json_t *result) {
    const json_t *moments = json_object_get(result, "moments");
    text_printf(out, "Central moments of %s, in %s:\n", get_text(result, "program"),
                get_text(result, "cost"));
    write_central(out, moments);
    write_formulas(out, moments, central_name, "=");
    write_note(out, result);
    write_shortfall(out, result);
    view_assumptions(out, result);
}

void view_central_row(Text *out, const json_t *result) {
    Arena *arena = out->arena;
    const size_t order = get_count(result, "order");
    if (!has_bound(result)) {
        write_lack(out, result, string_format(arena, "on the %s", central_name(arena, order)));
        return;
    }
    const char *lower = show_lower(arena, result, "lower");
    const char *upper = show_upper(arena, result, "upper");
    const char *value = strcmp(lower, upper) == 0
                            ? string_format(arena, BOLD "%s", upper)
                            : string_format(arena, "in " BOLD "[%s, %s]", lower, upper);
    text_printf(out, "The %s is %s" PLAIN " %s%s  (%s)\n", central_name(arena, order), value,
                get_text(result, "cost"), order == 2 ? "^2" : "", show_status(arena, result));
    write_formulas(out, json_object_get(result, "moments"), central_name, "=");
    write_if_cut_short(out, result);
    write_note(out, result);
    view_assumptions(out, result);
}
