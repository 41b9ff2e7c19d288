#include "repl/session/settings.h"

#include "engine/base/limits.h"
#include "repl/base/json.h"
#include "repl/base/numbers.h"

#include <string.h>

const Setting SETTINGS[] = {
    [SETTING_ORDER] = {"order", "4", "1 to 100", {0}, "the highest moment to bound"},
    [SETTING_DEGREE] = {"degree", "auto", "auto|D|Dk", {0}, "the degree of the templates"},
    [SETTING_SOLVER] =
        {"solver", "auto", NULL, {"auto", "lp", "sdp"}, "products (lp) or sums of squares (sdp)"},
    [SETTING_INVARIANTS] =
        {"invariants", "infer", NULL, {"infer", "check", "trust"}, "where invariants come from"},
    [SETTING_COST] = {"cost", "auto", NULL, {"auto", "steps", "ticks"}, "what T counts"},
    [SETTING_TAILS] = {"tails", "best", NULL, {"best", "markov"}, "every method, or only Markov's"},
    [SETTING_UNROLL] = {"unroll", "1", "N|off", {0}, "the work for tables and grids"},
    [SETTING_TIMEOUT] = {"timeout", "20", "0.001 to 1000000", {0}, "seconds for one question"},
    [SETTING_DISPLAY] = {"display", "auto", NULL, {"auto", "text", "sixel"}, "how plots are shown"},
    {0},
};

static SettingId id_of(const Setting *setting) {
    return (SettingId)(setting - SETTINGS);
}

const Setting *setting_find(const char *name) {
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        if (strcmp(setting->name, name) == 0)
            return setting;
    return NULL;
}

bool setting_is_preference(const Setting *setting) {
    return id_of(setting) >= SETTING_TIMEOUT;
}

const char *setting_range(Arena *arena, const Setting *setting) {
    Text choices = {.arena = arena};
    for (size_t i = 0; setting->choices[i]; i++)
        text_printf(&choices, "%s%s", i > 0 ? "|" : "", setting->choices[i]);
    return setting->range ? setting->range : text_string(&choices);
}

const char *setting_read(Arena *arena, const Setting *setting, const Problem *problem,
                         const Preferences *preferences) {
    switch (id_of(setting)) {
    case SETTING_ORDER:
        return string_format(arena, "%zu", problem->order);
    case SETTING_DEGREE:
        if (problem->degree.mode == DEGREE_AUTO)
            return "auto";
        return string_format(arena, "%zu%s", problem->degree.value,
                             problem->degree.mode == DEGREE_PER_ORDER ? "k" : "");
    case SETTING_SOLVER:
        return setting->choices[problem->solver];
    case SETTING_INVARIANTS:
        return setting->choices[problem->invariant_mode];
    case SETTING_COST:
        return setting->choices[problem->cost];
    case SETTING_TAILS:
        return setting->choices[problem->tails];
    case SETTING_UNROLL:
        return problem->unroll > 0 ? string_format(arena, "%.12g", problem->unroll) : "off";
    case SETTING_TIMEOUT:
        return string_format(arena, "%.12g", preferences->timeout);
    case SETTING_DISPLAY:
        break;
    }
    return setting->choices[preferences->display];
}

/* degree := 'auto' | D | [D ['*']] 'k' */
static bool read_degree(Degree *degree, const char *text, Error *error) {
    if (strcmp(text, "auto") == 0) {
        *degree = (Degree){DEGREE_AUTO, 0};
        return true;
    }
    const size_t length = strlen(text);
    const bool per_order = length > 0 && text[length - 1] == 'k';
    const bool starred = per_order && length > 2 && text[length - 2] == '*';
    Arena scratch = {0};
    const char *factor = string_slice(&scratch, text, length - per_order - starred);
    size_t value = 1;
    const bool read =
        strcmp(text, "k") == 0 || (*text != '+' && count_read(&value, NULL, factor, "the degree",
                                                              per_order, MAX_DEGREE, error));
    arena_clear(&scratch);
    if (!read)
        return FAIL(error, NOWHERE,
                    "the degree must be 'auto', a whole number up to %d, or a multiple of the "
                    "order such as 2k, not '%.40s'",
                    MAX_DEGREE, text);
    *degree = (Degree){per_order ? DEGREE_PER_ORDER : DEGREE_FIXED, value};
    return true;
}

/* unroll := 'off' | 'on' | N, where 0 is off and `on` is 1 */
static bool read_unroll(double *unroll, const char *text, Error *error) {
    if (strcmp(text, "off") == 0 || strcmp(text, "on") == 0) {
        *unroll = strcmp(text, "on") == 0;
        return true;
    }
    Arena scratch = {0};
    const fmpq *number = number_read(&scratch, NULL, text, "the work", error);
    const double value = number ? rational_to_double(number, ROUND_UP) : -1;
    arena_clear(&scratch);
    if (value != 0 && (value < 1e-6 || value > 1e6))
        return FAIL(error, NOWHERE,
                    "'unroll' takes 'off', or a multiple of the default work from 1e-6 to 1e6, not "
                    "'%.40s'",
                    text);
    *unroll = value;
    return true;
}

static bool read_choice(size_t *choice, const Setting *setting, const char *text, Error *error) {
    for (*choice = 0; setting->choices[*choice]; ++*choice)
        if (strcmp(setting->choices[*choice], text) == 0)
            return true;
    Arena scratch = {0};
    error_set(error, NOWHERE, "'%s' takes %s, not '%.40s'", setting->name,
              setting_range(&scratch, setting), text);
    arena_clear(&scratch);
    return false;
}

bool setting_write(const Setting *setting, Problem *problem, Preferences *preferences,
                   const char *value, Error *error) {
    size_t choice = 0;
    if (setting->choices[0] && !read_choice(&choice, setting, value, error))
        return false;
    switch (id_of(setting)) {
    case SETTING_ORDER:
        return count_read(&problem->order, NULL, value, "the order", 1, MAX_ORDER, error);
    case SETTING_DEGREE:
        return read_degree(&problem->degree, value, error);
    case SETTING_SOLVER:
        problem->solver = (Solver)choice;
        break;
    case SETTING_INVARIANTS:
        problem->invariant_mode = (InvariantMode)choice;
        break;
    case SETTING_COST:
        problem->cost = (Cost)choice;
        break;
    case SETTING_TAILS:
        problem->tails = (Tails)choice;
        break;
    case SETTING_UNROLL:
        return read_unroll(&problem->unroll, value, error);
    case SETTING_TIMEOUT:
        return seconds_read(&preferences->timeout, value, "the timeout", error);
    case SETTING_DISPLAY:
        preferences->display = (Display)choice;
    }
    return true;
}

json_t *settings_to_json(Arena *arena, const Problem *problem, const Preferences *preferences) {
    json_t *object = owned(arena, json_object());
    for (const Setting *setting = SETTINGS; setting->name; setting++)
        if (setting_is_preference(setting) ? preferences != NULL : problem != NULL)
            put_text(object, setting->name, setting_read(arena, setting, problem, preferences));
    return object;
}
