/* The `help` command, and its pages that are about no command. */
#include "engine/base/limits.h"
#include "repl/base/files.h"
#include "repl/commands/table.h"
#include "repl/session/settings.h"

#include <string.h>

static const char *const LANGUAGE[][2] = {
    {"param p = 0.6;", "a constant that 'param' can change"},
    {"input int n = 9 where n >= 1;", "bounds become formulas in n"},
    {"x := 2*x - y^2/3", "assign a polynomial"},
    {"x := Unif(0, 1)", "draw; also UnifInt(a, b), Bernoulli(p),"},
    {"", "Binomial(n, p), Geom(p), Unshifted_geom(p),"},
    {"", "Exp(rate), Norm(mean, variance), and"},
    {"", "Disc(v1, p1, v2, p2, ...)"},
    {"x := ndet Int[0, 5]", "an adversary chooses; also Real[a, b]"},
    {"if C then ... [else ...] fi", "C is a predicate, prob(p) for a coin,"},
    {"while C do ... od", "or * for an adversary's choice"},
    {"refute x < 0", "the run ends here if this holds"},
    {"tick(2), skip", "pay a cost; do nothing"},
    {"{ x >= 0 }", "a claim about the next statement"},
    {"$ x >= 0", "before the first: a claim about them all"},
    {"< <= > >= = !=, and, or, not", "predicates"},
    {0},
};

static void add_term(json_t *page, const char *name, const char *meaning) {
    json_t *term = push_object(array_at(page, "terms"));
    put_text(term, "name", name);
    put_text(term, "meaning", meaning);
}

static void add_terms(json_t *page, const char *const (*terms)[2]) {
    for (; terms && (*terms)[0]; terms++)
        add_term(page, (*terms)[0], (*terms)[1]);
}

static void describe_language(json_t *page) {
    put_text(
        page, "text",
        "A program is declarations, then statements between semicolons. Variables are real and "
        "start at 0, numbers are exact, and comments run from # or // to the line's end. T is the "
        "sum of the ticks if there are any. Otherwise it counts steps: each assignment, skip, "
        "test, and refute that does not fire. Claims are checked, and none is needed.");
    add_terms(page, LANGUAGE);
    put_text(page, "example", PROGRAM.example);
}

/* An example's first line is a comment that sums it up. */
static void add_examples(Call *call, const char *extension, const char *prefix) {
    Arena *arena = call->arena;
    const char *folder = examples_folder(arena);
    const Names names = folder_list(arena, folder, extension);
    for (size_t i = 0; i < names.count; i++) {
        const char *text =
            file_read(arena, string_format(arena, "%s/%s%s", folder, names.items[i], extension),
                      MAX_SOURCE_BYTES, call->error);
        text = text && *text == '#' ? text + strspn(text, "# ") : "";
        add_term(call->result, string_format(arena, "%s%s", prefix, names.items[i]),
                 string_slice(arena, text, strcspn(text, "\n")));
    }
}

static void describe_command(Arena *arena, json_t *page, const Command *command) {
    put_text(page, "usage", command->usage);
    put_text(page, "text",
             string_format(arena, "%c%s. %s", *command->summary - 'a' + 'A', command->summary + 1,
                           command->details));
    add_terms(page, command->terms);
    put_text(page, "example", command->example);
}

static bool run_help(Call *call) {
    const Word *topic = call_peek(call);
    if (!topic) {
        for (const TableRow *row = COMMANDS; row->command; row++)
            json_array_append_new(array_at(call->result, "commands"),
                                  json_pack("{ss ss ss}", "group", row->group, "name",
                                            row->command->name, "summary", row->command->summary));
        return true;
    }
    put_text(call->result, "topic", topic->key);
    if (call_accept(call, "language")) {
        describe_language(call->result);
    } else if (call_accept(call, "examples")) {
        put_text(call->result, "text",
                 "'load NAME' reads one of these programs, and 'list' then shows it.");
        add_examples(call, ".pp", "");
        add_examples(call, ".tb", "source ");
    } else {
        const Command *command = command_find(topic->key, call->error);
        if (!command && !setting_find(topic->key))
            return false;
        describe_command(call->arena, call->result, command ? command : &SET);
    }
    return true;
}

const Command HELP = {
    .name = "help",
    .summary = "explain a command, the language or the examples",
    .usage = "help [COMMAND | language | examples]",
    .details = "TAB completes commands, names and files. A semicolon separates commands, and "
               "quotes hold a name with spaces together.",
    .example = "help language",
    .completions = "TOPIC language examples |",
    .run = run_help,
    .view = view_help,
};
