/* The commands that change a setting or a param. */
#include "repl/session/settings.h"
#include "engine/base/limits.h"
#include "repl/base/numbers.h"
#include "repl/commands/ask.h"
#include "repl/commands/table.h"

#include <string.h>

/* Before a program is loaded, settings are for those to come. */
static Problem *subject_of(Call *call) {
    return call->entry ? &call->entry->problem : &call->session.defaults;
}

static const char *value_of(Call *call, const Setting *setting) {
    return setting_read(call->arena, setting, subject_of(call), &call->session.preferences);
}

static void show(Call *call, const Setting *setting) {
    json_t *item = push_object(array_at(call->result, "settings"));
    put_text(item, "name", setting->name);
    put_text(item, "value", value_of(call, setting));
    put_text(item, "range", setting_range(call->arena, setting));
    put_text(item, "meaning", setting->help);
}

/* The highest degree that `degree auto` found, or else 1. */
static size_t found_degree(Call *call) {
    if (!call->entry)
        return 1;
    Problem problem = call->entry->problem;
    problem.full_search = true;
    const json_t *answer = ask_synth(call, &problem);
    size_t degree = 1;
    FOR_EACH_ITEM (moment, json_object_get(answer, "moments")) {
        const json_t *own =
            has_key(moment, "templates") ? json_object_get(moment, "templates") : moment;
        if (has_bound(moment) && get_count(own, "degree") > degree)
            degree = get_count(own, "degree");
    }
    return degree;
}

/* The value that `+N` or `-N` leads to. */
static const char *stepped(Call *call, const Setting *setting, const char *step) {
    size_t size;
    if (!count_read(&size, NULL, step + 1, "the step", 0, MAX_DEGREE, call->error))
        return NULL;
    const Problem *problem = subject_of(call);
    const bool is_order = setting == &SETTINGS[SETTING_ORDER];
    size_t now = problem->order;
    if (!is_order)
        now = problem->degree.mode == DEGREE_AUTO ? found_degree(call) : problem->degree.value;
    return string_format(call->arena, "%ld%s",
                         (long)now + (*step == '-' ? -(long)size : (long)size),
                         !is_order && problem->degree.mode == DEGREE_PER_ORDER ? "k" : "");
}

static bool change(Call *call, const Setting *setting) {
    if (!call_peek(call)) {
        show(call, setting);
        return true;
    }
    call_accept(call, "=");
    call_join_expression(call);
    const Word *word = call_take(call, "the value");
    if (!word || !call_end(call))
        return false;
    const bool step =
        setting <= &SETTINGS[SETTING_DEGREE] && (*word->key == '+' || *word->key == '-');
    const char *value = step ? stepped(call, setting, word->key) : word->key;
    if (!value ||
        !setting_write(setting, subject_of(call), &call->session.preferences, value, call->error))
        return false;
    put_text(call->result, "name", setting->name);
    put_text(call->result, "value", value_of(call, setting));
    if (step && setting == &SETTINGS[SETTING_DEGREE] && call->input->typed)
        call_say(call, "The degree is now %s.", value);
    const Program *program = call->entry ? call_program(call) : NULL;
    if (program && !program->has_ticks && setting == &SETTINGS[SETTING_COST] &&
        call->entry->problem.cost == COST_TICKS)
        put_warning(call->result, "setting", 0,
                    "the program has no 'tick', so every run costs 0 ticks");
    return !call->entry || program;
}

static bool run_set(Call *call) {
    if (!call_peek(call)) {
        for (const Setting *setting = SETTINGS; setting->name; setting++)
            show(call, setting);
        return true;
    }
    const Word *name = call_take(call, "the name");
    if (setting_find(name->key))
        return change(call, setting_find(name->key));
    Nearest nearest = {.typed = name->key};
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        nearest_offer(&nearest, setting->name);
    return REFUSE(
        call, "there is no setting '%.40s'; %s", name->text,
        nearest_advice(call->arena, &nearest, "'set' lists them, and 'param' changes a param"));
}

const Command SET = {
    .name = "set",
    .summary = "show or change the settings",
    .usage = "set [NAME [VALUE]]",
    .details = "'timeout' and 'display' hold for the whole session. The others belong to the "
               "current program; with none loaded, they are what new programs start with.",
    .terms =
        (const char *const[][2]){
            {"solver lp", "products of the constraints, by GLPK"},
            {"solver sdp", "sums of squares, by CSDP"},
            {"solver auto", "lp, and sdp too where that may do better"},
            {"invariants infer", "proved annotations, and inferred facts"},
            {"invariants check", "proved annotations, and what follows at once"},
            {"invariants trust", "the annotations as written, proved or not"},
            {"cost steps|ticks|auto", "what T counts; auto is ticks if there are any"},
            {"tails best|markov", "the best of all methods, or only E[T^k]/d^k"},
            {"unroll N|off", "the work for tables and grids; the default is 1"},
            {"timeout SECONDS", "the time that one question may take"},
            {"display auto|text|sixel", "plots in a window if possible, or in the terminal"},
            {0}},
    .example = "set tails markov",
    .completions = "SETTING",
    .run = run_set,
    .view = view_settings,
};

static bool run_order(Call *call) {
    return change(call, &SETTINGS[SETTING_ORDER]);
}

const Command ORDER = {
    .name = "order",
    .summary = "set the highest moment to bound",
    .usage = "order [K | +N | -N]",
    .details = "Higher moments give tighter bounds far out in the tail. Orders that were already "
               "solved are reused.",
    .example = "order +2",
    .run = run_order,
    .view = view_settings,
};

static bool run_degree(Call *call) {
    return change(call, &SETTINGS[SETTING_DEGREE]);
}

const Command DEGREE = {
    .name = "degree",
    .summary = "set the degree of the templates",
    .usage = "degree [D | Dk | +N | -N | auto]",
    .details = "D holds for every order, and Dk gives order k the degree D times k. 'auto' finds a "
               "degree for each order; a step from there starts at the highest that it found.",
    .example = "degree 2k",
    .completions = "auto |",
    .run = run_degree,
    .view = view_settings,
};

static void show_param(Call *call, const Declaration *declaration) {
    const Overrides overrides = call->entry->problem.overrides;
    bool changed = false;
    for (size_t i = 0; i < overrides.count; i++)
        changed = changed || strcmp(overrides.items[i].name, declaration->name) == 0;
    json_t *item = push_object(array_at(call->result, "params"));
    put_text(item, "name", declaration->name);
    put_number(call->arena, item, "value", declaration->value);
    put_flag(item, "input", declaration->where != NULL);
    put_flag(item, "changed", changed);
}

static bool run_param(Call *call) {
    const Program *program = call_program(call);
    if (!program)
        return false;
    if (!call_peek(call)) {
        array_at(call->result, "params");
        for (size_t i = 0; i < program->declarations.count; i++)
            show_param(call, &program->declarations.items[i]);
        return true;
    }
    const char *rest = call_rest(call, "the name");
    const size_t length = strcspn(rest, " =");
    const Declaration *declaration =
        call_declaration(call, program, string_slice(call->arena, rest, length));
    if (!declaration)
        return false;
    const char *value = rest + length + strspn(rest + length, " =");
    if (!*value) {
        show_param(call, declaration);
        return true;
    }
    problem_override(call->arena, &call->entry->problem, declaration->name,
                     strcmp(value, "clear") == 0 ? NULL : value);
    program = problem_check(call->arena, &call->entry->problem, call->error);
    if (!program)
        return false;
    put_text(call->result, "name", declaration->name);
    put_number(call->arena, call->result, "value",
               program_declaration(program, declaration->name)->value);
    return true;
}

const Command PARAM = {
    .name = "param",
    .summary = "show or change a param, or the value of an input",
    .usage = "param [NAME [VALUE]]\nparam NAME clear",
    .details = "The value is exact, and may be an expression such as 2/3. 'clear' goes back to the "
               "one in the text.",
    .example = "param down 0.75",
    .completions = "PARAM | clear",
    .needs_program = true,
    .run = run_param,
    .view = view_params,
};
