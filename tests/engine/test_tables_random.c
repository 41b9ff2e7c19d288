/* Tables of seeded random programs, with any options, against the naive oracle. */
#include "engine/checker/bound.h"
#include "engine/checker/table.h"
#include "engine/table/caps.h"
#include "engine/table/explore.h"
#include "engine/table/solve.h"
#include "engine/table/symmetry.h"
#include "tests/engine/oracle.h"
#include "tests/engine/support.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { HORIZON = 24, ORDER = 2, FAR_HORIZON = 120, ORACLE_NODES = 700 };

#define PICK(random, options) ((options)[random_int((random), 0, (int)COUNT_OF(options) - 1)])

/* Between them, these meet every device of a table. `$` stands for a demonic test. */
static const char *const STATEMENTS[] = {
    "tick(1)",
    "tick(2)",
    "tick(1/2)",
    "tick(abs(x) mod 3)",
    "tick(Geom(2/3))",
    "x--",
    "x -= UnifInt(0, 2)",
    "x += Disc(-2, 0.6, 1, 0.4)",
    "x := x div 2",
    "x := Binomial(min(abs(x), 5), 1/3)",
    "x := UnifInt(-1, abs(x))",
    "x, y := x + 1, y + 2",
    "r := UnifInt(0, 30); tick(r mod 2); x := r div 8",
    "r := UnifInt(0, 31); tick(r div 16); x := r - 28",
    "y++",
    "y += Bernoulli(1/2)",
    "y += Poisson(1/2)",
    "y := 0",
    "y := UnifInt(0, 70); y := UnifInt(0, y); y := y mod 4",
    "if UnifInt(1, 30) <= 10 + x then y++ else x-- fi",
    "r := UnifInt(0, 9); if $ then r := 9 - r fi; if r > 6 or r = 2 then x-- fi",
    "while $ do if prob(1/2) then x := 1 else x := 2 fi od",
    "while prob(1/3) do x := min(x + 1, 4) od",
    "z := 2; while z mod 4 > 0 do if $ then z += 2*Bernoulli(0.4) - 1 else z-- fi od; y += z",
    "if prob(1/4) then break fi",
    "if prob(1/(x*x + 1)) then x-- fi",
};

static const char *const GUARDS[] = {"x > 0",
                                     "x > y",
                                     "y < 3",
                                     "x > 0 and y < 5",
                                     "x > 0 or y < 2",
                                     "prob(2/3)",
                                     "x != 0 and prob(0.8)"};
static const char *const TESTS[] = {"prob(1/2)", "prob(0.9)", "$", "x > 1", "y >= 2", "y = 1"};

static void write_block(Text *text, Random *random, int depth) {
    for (int i = random_int(random, 1, 3); i > 0; i--) {
        if (depth > 0 && random_int(random, 0, 2) == 0) {
            text_printf(text, "if %s then ", PICK(random, TESTS));
            write_block(text, random, depth - 1);
            text_add(text, "else ");
            write_block(text, random, depth - 1);
            text_add(text, "fi;\n");
        } else {
            text_printf(text, "%s;\n", PICK(random, STATEMENTS));
        }
    }
}

/* The program of a seed, with that text for each demonic test. */
static const char *program_for(uint64_t seed, const char *demon) {
    Random random = {seed};
    Text text = {.arena = &arena};
    text_printf(&text, "x := %d;\n", random_int(&random, 1, 4));
    for (int loops = random_int(&random, 1, 4) == 1 ? 2 : 1; loops > 0; loops--) {
        text_printf(&text, "while %s do\n", PICK(&random, GUARDS));
        write_block(&text, &random, 1);
        text_printf(&text, "%s od;\n", random_int(&random, 0, 3) == 0 ? "tick(0)" : "tick(1)");
    }
    Text result = {.arena = &arena};
    for (const char *at = text_string(&text); *at; at++)
        text_add(&result, *at == '$' ? demon : string_format(&arena, "%c", *at));
    return text_string(&result);
}

static void require_order(uint64_t seed, const char *what, double low, double high) {
    if (!(low <= high * (1 + 1e-9) + 1e-17))
        fail_msg("seed %" PRIu64 ": %s: %.12g is above %.12g, in\n%s", seed, what, low, high,
                 program_for(seed, "*"));
}

/* The finder's own options, or poor ones: shallow draws, and a cap that is a wild guess. */
static const Table *table_for(const Graph *graph, Random *random, bool usual) {
    TableOptions options = {true, usual ? 72 : 3, caps_find(&arena, graph),
                            symmetry_find(&arena, graph, true)};
    const Cap guess = {(size_t)random_int(random, 0, (int)graph->program->variable_count - 1),
                       random_int(random, -1, 4), random_int(random, 0, 1) == 1};
    if (!usual)
        LIST_PUSH(&arena, &options.caps, guess);
    Explorer *explorer =
        explorer_new(&arena, graph, options, usual ? 256 : random_int(random, 1, 30), &failure);
    assert_done(explorer);
    const TableRound *round = explorer_round(explorer, 0, &failure);
    assert_done(round);
    return round->table;
}

static Arguments accepted(const Checker *checker, const TableWitness *witness) {
    const Argument *argument =
        checker_accept(&arena, checker, (Proposal){ARGUMENT_TABLE, witness, {0}}, &failure);
    assert_done(argument);
    Arguments arguments = {0};
    LIST_PUSH(&arena, &arguments, argument);
    return arguments;
}

static const Checker *checker_for(uint64_t seed) {
    const Checker *checker =
        checker_new(&arena, (Subject){.text = program_for(seed, "*")}, &failure);
    assert_done(checker);
    return checker;
}

static double value_of_bound(const Bound *bound) {
    return fmpq_get_d(bound_value(bound));
}

/* Returns whether the two bounds meet at the horizon. */
static bool judge_tails(uint64_t seed, Arguments arguments, const ExactTail *oracle) {
    bool tight = false;
    for (size_t i = 0; i < oracle->count; i++) {
        const fmpq *deadline =
            rational_mul(&arena, oracle->unit, rational_of(&arena, (slong)i + 1));
        const double upper = value_of_bound(bound_tail(&arena, arguments, deadline, BOUND_UPPER));
        const double lower = value_of_bound(bound_tail(&arena, arguments, deadline, BOUND_LOWER));
        require_order(seed, "an upper tail", oracle->points[i].lower, upper);
        require_order(seed, "a lower tail", lower, oracle->points[i].upper);
        tight = upper <= lower * (1 + 1e-6) + 1e-15;
    }
    return tight;
}

static void both_ends_of_every_tail_hold(void **state) {
    (void)state;
    static const char *const units[] = {"1/2", "1/2", "1/2", "1", "2/3", "3/2"};
    const Seeds seeds = test_seeds(80);
    size_t tight = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Checker *checker = checker_for(seed);
        ExactTail oracle;
        if (!naive_tail(&arena, &oracle, checker_graph(checker), HORIZON / 2, ORACLE_NODES))
            continue;
        Random random = {seed};
        for (int trial = 0; trial < 3; trial++) {
            const TableWitness witness = {
                .table = table_for(checker_graph(checker), &random, trial < 2),
                .unrolling = {number(trial == 0 ? "1/2" : PICK(&random, units)),
                              trial == 0 ? HORIZON : (size_t)random_int(&random, 1, HORIZON), 0,
                              100000000}};
            tight += judge_tails(seed, accepted(checker, &witness), &oracle) && trial == 0;
        }
    }
    assert_true(2 * tight > seeds.end - seeds.first);
}

static ExactTail far_oracle(uint64_t seed, const char *scheduler) {
    ExactTail oracle = {0};
    naive_tail(&arena, &oracle, graph_of(program_for(seed, scheduler)), FAR_HORIZON, ORACLE_NODES);
    return oracle;
}

/* Returns whether the oracle knows the moments of any scheduler. */
static bool judge_moments(uint64_t seed, const double *lower, const double *upper) {
    static const char *const schedulers[] = {"prob(1/2)", "prob(1/10)"};
    const bool demonic = strchr(program_for(seed, "$"), '$');
    bool complete = false;
    for (size_t s = 0; s < (demonic ? COUNT_OF(schedulers) : 1); s++) {
        const ExactTail oracle = far_oracle(seed, schedulers[s]);
        const bool known = oracle_is_complete(&oracle);
        for (size_t k = 1; k <= ORDER; k++) {
            require_order(seed, "an upper moment", oracle_moment(&oracle, k, 0), upper[k]);
            if (known)
                require_order(seed, "a lower moment", lower[k],
                              oracle_moment(&oracle, k, 0) + 1e-6);
        }
        complete |= known;
    }
    return complete;
}

static void both_ends_of_the_moments_hold_under_each_scheduler(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(20);
    size_t judged = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const Checker *checker = checker_for(seed);
        Random random = {seed};
        TableWitness witness = {.table = table_for(checker_graph(checker), &random, seed % 4 != 0)};
        const Beyond beyond = beyond_find(&arena, witness.table, NULL, ORDER);
        int64_t fuel = 100000000;
        solve_entries(&arena, witness.entries,
                      &(EntriesTask){table_chain(witness.table), &beyond, {ORDER, ORDER}, &fuel});
        const Arguments arguments = accepted(checker, &witness);
        double lower[ORDER + 1];
        double upper[ORDER + 1];
        for (size_t k = 1; k <= ORDER; k++) {
            const Bound *bound = bound_moment(&arena, arguments, k, BOUND_UPPER);
            upper[k] = bound ? value_of_bound(bound) : INFINITY;
            lower[k] = value_of_bound(bound_moment(&arena, arguments, k, BOUND_LOWER));
        }
        judged += judge_moments(seed, lower, upper) && isfinite(upper[ORDER]);
    }
    assert_true(6 * judged > seeds.end - seeds.first);
}

/* The whole search, with a budget so small that other arguments have to take over. */
static void moments_hold_where_runs_leave_the_table(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(8);
    size_t judged = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        const ExactTail oracle = far_oracle(seed, "*");
        if (!oracle_is_complete(&oracle))
            continue;
        Problem problem = problem_of(program_for(seed, "*"), ORDER);
        problem.unroll = 4e-6;
        const json_t *moments =
            json_at(kept(analysis_moments(&host, &problem, &failure)), "moments");
        double lower[ORDER + 1];
        double upper[ORDER + 1];
        for (size_t k = 1; k <= ORDER; k++) {
            const json_t *moment = json_array_get(moments, k - 1);
            upper[k] = json_at(moment, "upper") ? number_at(moment, "upper") : INFINITY;
            lower[k] = json_number_value(json_at(moment, "lower"));
        }
        judged += judge_moments(seed, lower, upper) && isfinite(upper[1]);
    }
    assert_true(12 * judged > seeds.end - seeds.first);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(both_ends_of_every_tail_hold),
        ENGINE_TEST(both_ends_of_the_moments_hold_under_each_scheduler),
        ENGINE_TEST(moments_hold_where_runs_leave_the_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
