/* The `help` command, and its pages that are about no command. */
#include "repl/base/examples.h"
#include "repl/commands/table.h"
#include "repl/session/settings.h"

#include <string.h>

static const char *const LANGUAGE[][2] = {
    {"param p = 0.6;", "a constant that 'param' can change"},
    {"input int n = 9 where n >= 1;", "bounds become formulas in n"},
    {"x := 2*x - y^2/3", "assign; a divisor must be positive"},
    {"x, y := y, x", "all at once; also += -= *=, x++ and x--"},
    {"min(a, b), a div b", "also max, abs, floor, ceil and mod"},
    {"x + Unif(0, n)", "a draw; also UnifInt(a, b), Bernoulli(p),"},
    {"", "Binomial(n, p), Geom(p), Unshifted_geom(p),"},
    {"", "Poisson(mean), Exp(rate), Norm(mean, variance),"},
    {"", "Hypergeometric(items, marked, drawn), and"},
    {"", "Disc(v1, p1, v2, p2, ...)"},
    {"x := ndet Int[0, 5]", "an adversary chooses; also Real[a, b]"},
    {"if C then ... fi", "with any 'elif C then ...' and 'else ...'"},
    {"while C do ... od", "C is a predicate, prob(p) for a coin, or * for an adversary's choice"},
    {"repeat ... until C", "the body comes first"},
    {"for i := 1 to n do ... od", "or downto; both ends are included"},
    {"break, continue, return", "leave the loop, the round, or the run"},
    {"proc f(a, b) do ... od", "may be recursive, and 'return' a value"},
    {"global x;", "a variable that procedures share"},
    {"refute x < 0", "the run ends here if this holds"},
    {"tick(n - 1), skip", "pay a cost of at least 0; do nothing"},
    {"{ x >= 0 }", "a claim about the next statement"},
    {"$ x >= 0", "before the first: a claim about them all"},
    {"< <= > >= = !=, and, or, not", "predicates"},
    {0},
};

static const char *const METHODS[][2] = {
    {"table", "follows the states of a discrete program one by one, and encloses the truth"},
    {"grid", "the same in cells, for continuous draws"},
    {"drift", "a quantity that shrinks by a factor on average gives a geometric tail"},
    {"lp, sdp", "a polynomial martingale, from a linear or a semidefinite program"},
    {"formula", "a martingale with max or the harmonic number H"},
    {"outputs", "the mean, from the means of what procedures return"},
    {"moment K", "Markov's inequality: Pr(T >= d) <= E[T^K]/d^K"},
    {"moment polynomial", "the best that all the moments give together; Chebyshev's is one"},
    {"exponential", "Chernoff's method: Markov's inequality for exp(s T)"},
    {0},
};

static json_t *add_term(json_t *page, const char *name, const char *meaning) {
    json_t *term = push_object(array_at(page, "terms"));
    put_text(term, "name", name);
    put_text(term, "meaning", meaning);
    return term;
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

static bool is_about_methods(const char *topic) {
    static const char *const words[] = {"methods", "method", "martingale", "martingales", "table",
                                        "grid",    "drift",  "lp",         "sdp",         "formula",
                                        "outputs", "moment", "polynomial", "exponential"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(topic, words[i]) == 0)
            return true;
    return false;
}

static void describe_methods(json_t *page) {
    put_text(
        page, "text",
        "Each answer is the best that any method proves, and names that method. Tables and grids "
        "are "
        "for the given inputs, and 'set unroll' is their budget. A martingale is a function of the "
        "state that bounds the cost still to come, for all inputs at once; 'order', 'degree' and "
        "'template' move it. Where another method wins, the martingales' own bound is still shown: "
        "as "
        "'martingales alone' for a tail, and as 'polynomial' for a moment.");
    add_terms(page, METHODS);
    put_text(page, "example", "deadline 1e-6 methods");
}

static void add_examples(Call *call) {
    const Examples examples = examples_list(call->arena);
    for (size_t i = 0; i < examples.count; i++) {
        const Example *example = &examples.items[i];
        const char *name =
            string_format(call->arena, "%s%s", example->is_script ? "source " : "", example->name);
        put_text(add_term(call->result, name, example->summary), "group", example->group);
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
    } else if (is_about_methods(topic->key)) {
        describe_methods(call->result);
    } else if (call_accept(call, "examples")) {
        put_text(call->result, "text",
                 "'load NAME' reads one of these programs, and 'list' then shows it with its "
                 "comment. 'tour NAME' plays a script step by step.");
        add_examples(call);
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
    .summary = "explain a command, the language, the methods or the examples",
    .usage = "help [COMMAND | language | methods | examples]",
    .details = "TAB completes commands, names and files. A semicolon separates commands, and "
               "quotes hold a name with spaces together.",
    .example = "help language",
    .completions = "TOPIC language methods examples |",
    .run = run_help,
    .view = view_help,
};
