/* The commands that lay results side by side. */
#include "repl/commands/ask.h"
#include "repl/commands/notes.h"
#include "repl/commands/plot.h"
#include "repl/commands/table.h"
#include "repl/session/settings.h"
#include "repl/worker/signals.h"

#include <string.h>

enum { MAX_SWEEP = 100 };

/* What follows the subjects: [GOAL] [plot OPTION...] [to FILE] */
typedef struct {
    Goal goal;
    bool draw;
    PlotOptions options;
} Request;

static bool at_request(const Call *call) {
    return !call_peek(call) || goal_is_next(call) || call_at(call, "plot") || call_at(call, "to");
}

static bool read_request(Request *request, Call *call) {
    *request = (Request){.goal = goal_default(call)};
    if (!goal_read_optional(&request->goal, call))
        return false;
    request->draw = call_peek(call) != NULL;
    call_accept(call, "plot");
    return plot_options_read(&request->options, call);
}

static bool add_row(Call *call, const Entry *entry, Goal goal) {
    Problem problem = entry->problem;
    problem.full_search = true;
    json_t *bound = goal_ask(call, goal, &problem);
    if (!bound) {
        call->source.text = entry->problem.text;
        call->source.file = entry->file ? entry->file : entry->name;
        return FAIL(call->error, call->error->at, "for %s, %s", entry->name, call->error->message);
    }
    json_t *row = push_object(array_at(call->result, "rows"));
    put_text(row, "label", entry->name);
    json_object_set(row, "settings", settings_to_json(call->arena, &entry->problem, NULL));
    json_object_set(row, "bound", bound);
    if (get_flag(bound, "partial"))
        put_flag(call->result, "partial", true);
    const json_t *moments = get_flag(bound, "partial") ? NULL : ask_synth(call, &problem);
    json_object_set(row, "moments", json_object_get(moments, "moments"));
    return true;
}

static bool tabulate(Call *call, Variants variants, const Request *request) {
    json_object_set(call->result, "goal", goal_to_json(call->arena, request->goal));
    for (size_t i = 0; i < variants.count && !interrupted; i++)
        if (!add_row(call, &variants.items[i], request->goal))
            return false;
    if (interrupted)
        put_flag(call->result, "partial", true);
    return true;
}

static bool add_value(Call *call, FileNames *values, const char *value) {
    LIST_PUSH(call->arena, values, value);
    return values->count <= MAX_SWEEP ||
           REFUSE(call, "this is past the limit of %d values; take a larger step", MAX_SWEEP);
}

/* Whole steps between whole numbers, if they are few. Otherwise a power of ten, or five or two
 * times one, that gives at most ten steps. */
static const fmpq *natural_step(Arena *arena, const fmpq *low, const fmpq *high) {
    const fmpq *width = rational_sub(arena, high, low);
    const bool whole = rational_is_integer(low) && rational_is_integer(high);
    fmpq *step = rational_of(arena, 1);
    if (fmpq_is_zero(width) || (whole && fmpq_cmp_ui(width, 20) <= 0))
        return step;
    while (fmpq_cmp(rational_mul(arena, step, rational_of(arena, 2)), width) > 0)
        step = rational_div(arena, step, rational_of(arena, 10));
    for (size_t i = 0; fmpq_cmp(rational_mul(arena, step, rational_of(arena, 10)), width) < 0; i++)
        step = rational_mul(arena, step, rational_parse(arena, i % 3 == 1 ? "2.5" : "2", 10));
    return step;
}

static bool read_range(Call *call, FileNames *values) {
    Arena *arena = call->arena;
    const fmpq *value;
    const fmpq *high;
    if (!call_range(call, &value, &high, "a value"))
        return false;
    if (!high)
        return add_value(call, values, rational_pretty(arena, value));
    if (fmpq_cmp(value, high) > 0)
        return REFUSE(call, "the range is empty; give its lower end first");
    const fmpq *step = natural_step(arena, value, high);
    if (call_accept(call, "step") || call_accept(call, "by")) {
        step = call_number(call, "the step");
        if (!step)
            return false;
        if (fmpq_sgn(step) <= 0)
            return REFUSE(call, "the step must be above 0");
    }
    for (; fmpq_cmp(value, high) <= 0; value = rational_add(arena, value, step))
        if (!add_value(call, values, rational_pretty(arena, value)))
            return false;
    return true;
}

static bool read_values(Call *call, FileNames *values, bool of_param) {
    call_accept(call, "from");
    while (!at_request(call)) {
        call_join_expression(call);
        Word *word = &call->words.items[call->next];
        const size_t length = strlen(word->plain);
        if (length > 1 && word->plain[length - 1] == ',') /* 1, 2, 3 */
            *word = word_of(call->arena, string_slice(call->arena, word->plain, length - 1), false);
        const bool numeric = of_param || (call_at_number(call) && !strchr(word->key, 'k'));
        if (numeric ? !read_range(call, values)
                    : !add_value(call, values, call_take(call, "a value")->key))
            return false;
    }
    return values->count > 0 ||
           REFUSE(call, "the values are missing, such as 1..8; see 'help sweep'");
}

static bool read_sweep(Sweep *sweep, Call *call) {
    const Program *program = call_program(call);
    const bool said_param = call_accept(call, "param");
    const Word *name = program ? call_take(call, "the setting or param to vary") : NULL;
    if (!name)
        return false;
    const Setting *setting = said_param ? NULL : setting_find(name->key);
    if (setting && setting_is_preference(setting))
        return REFUSE(call, "'%s' is no setting of a program, so it cannot be swept",
                      setting->name);
    if (!setting && !call_declaration(call, program, name->plain))
        return false;
    *sweep = (Sweep){.name = setting ? setting->name : name->plain,
                     .of_param = !setting,
                     .base = problem_encode(call->arena, &call->entry->problem)};
    return read_values(call, &sweep->values, sweep->of_param);
}

static bool run_sweep(Call *call) {
    Sweep sweep = {0};
    Variants variants = {0};
    Request request;
    if (!read_sweep(&sweep, call) || !read_request(&request, call) ||
        !variants_of_sweep(&variants, call, &sweep) || !tabulate(call, variants, &request))
        return false;
    put_text(call->result, "name", sweep.name);
    FOR_EACH_ITEM (row, json_object_get(call->result, "rows"))
        put_text(row, "value", sweep.values.items[row_index]);
    if (interrupted)
        return true;
    notes_set_sweep(notes_on(call->shell, call->entry->name), &sweep);
    call->redraw = !request.draw;
    if (!request.draw && call->input->typed && !call->shell->live.on)
        call_say(call, "'plot' now draws these curves.");
    request.options.layers |= LAYER_SWEEP;
    return !request.draw || plot_draw(call, &request.options);
}

const Command SWEEP = {
    .name = "sweep",
    .summary = "vary the order, the degree or a param",
    .usage = "sweep NAME A..B [step S] [GOAL] [plot OPTION...]\n"
             "sweep NAME VALUE... [GOAL] [plot OPTION...]",
    .details =
        "Tabulates a bound for each value of a setting or a param, and changes nothing. " GOAL_HELP
        " 'plot', here or as the next command, draws the family of curves.",
    .example = "sweep order 1..6 tail 400\nsweep down 0.6..0.9 step 0.1 plot to drift.svg",
    .completions = "order degree solver invariants tails unroll PARAM | step " GOAL_COMPLETIONS
                   " plot " PLOT_COMPLETIONS,
    .needs_program = true,
    .run = run_sweep,
    .view = view_comparison,
};

static bool run_compare(Call *call) {
    Variants variants = {0};
    variants_take_named(&variants, call);
    if (!at_request(call))
        return call_entry(call); /* which names the nearest */
    Request request;
    if (variants.count == 0)
        variants = variants_of_session(call);
    if (!read_request(&request, call) || !tabulate(call, variants, &request))
        return false;
    request.options.entries = variants;
    request.options.together = true;
    return !request.draw || interrupted || plot_draw(call, &request.options);
}

const Command COMPARE = {
    .name = "compare",
    .summary = "lay programs and pins side by side",
    .usage = "compare [NAME]... [GOAL] [plot OPTION...]",
    .details = "Tabulates a bound for those named, or for all. " GOAL_HELP
               " With 'plot' it also draws their curves in one panel.",
    .example = "pin before\nparam down 0.7\ncompare tail 400 plot",
    .completions = GOAL_COMPLETIONS " plot " PLOT_COMPLETIONS,
    .needs_program = true,
    .run = run_compare,
    .view = view_comparison,
};
