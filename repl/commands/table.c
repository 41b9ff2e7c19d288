#include "repl/commands/table.h"

#include "repl/base/examples.h"
#include "repl/session/settings.h"

#include <string.h>

const TableRow COMMANDS[] = {
    {"Programs", &LOAD},
    {"Programs", &PROGRAM},
    {"Programs", &PROGRAMS},
    {"Programs", &USE},
    {"Programs", &DROP},
    {"Programs", &LIST_TEXT},
    {"Programs", &EDIT},
    {"Programs", &RELOAD},
    {"Settings", &PARAM},
    {"Settings", &ORDER},
    {"Settings", &DEGREE},
    {"Settings", &INVARIANT},
    {"Settings", &TEMPLATE},
    {"Settings", &SET},
    {"Bounds", &SYNTH},
    {"Bounds", &TAIL},
    {"Bounds", &DEADLINE},
    {"Bounds", &QUANTILE},
    {"Bounds", &CVAR},
    {"Bounds", &MEAN},
    {"Bounds", &VARIANCE},
    {"Bounds", &CENTRAL},
    {"Bounds", &EXPLAIN},
    {"Bounds", &WHY},
    {"Exploring", &TUNE},
    {"Exploring", &SWEEP},
    {"Exploring", &PIN},
    {"Exploring", &COMPARE},
    {"Exploring", &SIMULATE},
    {"Exploring", &EXACT},
    {"Exploring", &PLOT},
    {"Exploring", &LIVE},
    {"Files and sessions", &SAVE},
    {"Files and sessions", &OPEN},
    {"Files and sessions", &UNDO},
    {"Files and sessions", &REDO},
    {"Files and sessions", &SOURCE},
    {"Files and sessions", &EXPORT},
    {"Files and sessions", &VERIFY},
    {"The shell", &HELP},
    {"The shell", &TOUR},
    {"The shell", &QUIT},
    {0},
};

static const struct {
    const char *name;
    const Command *command;
} ALIASES[] = {
    {"exit", &QUIT},          {"q", &QUIT},      {"?", &HELP}, {"invariants", &INVARIANT},
    {"templates", &TEMPLATE}, {"params", &PARAM}};

/* What to do instead, where no command is near. */
static const char *advice_for(Arena *arena, const char *name) {
    static const char *const statements[] = {"while", "if", "skip", "tick", "refute",
                                             "input", "od", "fi",   "end"};
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        if (strcmp(name, statements[i]) == 0 || strstr(name, ":="))
            return "to type a program in, begin with 'program NAME'";
    static const char *const synonyms[][2] = {
        {"median", "quantile 50%"}, {"percentile", "quantile"}, {"expectation", "mean"},
        {"stddev", "variance"},     {"moments", "synth"},       {"run", "simulate"}};
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (strcmp(name, synonyms[i][0]) == 0)
            return string_format(arena, "did you mean '%s'?", synonyms[i][1]);
    const Examples examples = examples_list(arena);
    for (size_t i = 0; i < examples.count; i++)
        if (strcmp(name, examples.items[i].name) == 0)
            return string_format(arena, "for the example, use '%s %s'",
                                 examples.items[i].is_script ? "tour" : "load", name);
    if (setting_find(name))
        return string_format(arena, "did you mean 'set %s'?", name);
    if (strstr(name, ".pp"))
        return "to read a program, use 'load FILE'";
    return NULL;
}

const Command *command_find(const char *name, Error *error) {
    for (const TableRow *row = COMMANDS; row->command; row++)
        if (strcmp(row->command->name, name) == 0)
            return row->command;
    for (size_t i = 0; i < COUNT_OF(ALIASES); i++)
        if (strcmp(ALIASES[i].name, name) == 0)
            return ALIASES[i].command;
    Arena scratch = {0};
    const char *advice = advice_for(&scratch, name);
    Nearest nearest = {.typed = string_format(&scratch, "%.40s", name)};
    for (const TableRow *row = COMMANDS; row->command; row++)
        nearest_offer(&nearest, row->command->name);
    error_set(error, NOWHERE, "there is no command '%s'; %s", nearest.typed,
              advice ? advice : nearest_advice(&scratch, &nearest, "'help' lists them"));
    arena_clear(&scratch);
    return NULL;
}
