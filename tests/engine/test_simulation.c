/* Sampling against known distributions, and what it says when it cannot be trusted. */
#include "engine/graph/distribution.h"
#include "engine/truth/sampler.h"
#include "engine/truth/tally.h"
#include "tests/engine/support.h"

#include <math.h>

static const Sampling USUAL = {.runs = 4000, .seed = 1, .step_limit = 10000};

static const json_t *sampled(const char *text, Sampling sampling, double deadline) {
    const Problem problem = problem_of(text, 2);
    return kept(analysis_simulate(&host, &problem, &sampling, &deadline, 1, &failure));
}

/* Each of the first three moments lies within five standard errors of its exact value. */
static void every_law_is_sampled_with_its_moments(void **state) {
    (void)state;
    enum { DRAWS = 20000, ORDER = 3 };
    static const char *const laws[] = {
        "Unif(-1, 3)",    "UnifInt(-2, 5)",      "UnifInt(0, 1e18)",
        "Bernoulli(0.1)", "Binomial(9, 0.3)",    "Binomial(200, 0.01)",
        "Exp(4)",         "Norm(1, 9)",          "Disc(-1, 1/8, 0.5, 1/2, 7, 3/8)",
        "Geom(0.2)",      "Unshifted_geom(0.7)", "Binomial(1e6, 0.5)",
    };
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        const Program *program = program_of(string_format(&arena, "x := %s", laws[i]));
        const Distribution *law = &program->body.items[0]->distribution;
        const Sampler sampler = sampler_of_distribution(&arena, law, number("1"));
        const fmpq *exact = distribution_moments(&arena, law, 2 * (size_t)ORDER);
        Random random = {i};
        double sums[ORDER + 1] = {0};
        for (size_t n = 0; n < DRAWS; n++) {
            const double x = sampler_draw(&sampler, &random);
            for (size_t k = 1; k <= ORDER; k++)
                sums[k] += pow(x, (double)k);
        }
        for (size_t k = 1; k <= ORDER; k++) {
            const fmpq *variance =
                rational_sub(&arena, exact + 2 * k, rational_pow(&arena, exact + k, 2));
            const double margin = 5 * sqrt(rational_to_double(variance, ROUND_UP) / DRAWS);
            const double mean = rational_to_double(exact + k, ROUND_UP);
            assert_between(mean - margin, sums[k] / DRAWS, mean + margin);
        }
    }
}

/* With no hit in n runs, Wilson's upper limit is z^2 / (n + z^2). For the costs 1 to 100, the
 * sample variance is 100 * 101 / 12. */
static void confidence_limits_follow_their_formulas(void **state) {
    (void)state;
    static const double deadlines[] = {51, 101};
    const double z = 1.959964;
    Tally tally = tally_new(&arena, 1, deadlines, COUNT_OF(deadlines));
    for (int cost = 1; cost <= 100; cost++)
        tally_add(&tally, cost, false);
    const Estimate *tails = tally_tails(&arena, &tally);
    assert_between(0.5, tails[0].value, 0.5);
    assert_between(-1e-6, tails[0].upper - (0.5 + z / 2 / sqrt(100 + z * z)), 1e-6);
    assert_between(-1e-6, tails[1].upper - z * z / (100 + z * z), 1e-6);
    assert_between(-1e-6, tally_moment(&tally, 1).upper - (50.5 + z * sqrt(101.0 / 12)), 1e-6);
}

static void a_seed_fixes_the_runs(void **state) {
    (void)state;
    static const char coin[] = "while prob(1/2) do tick(1) od";
    Sampling other = USUAL;
    other.seed++;
    const json_t *first = sampled(coin, USUAL, 3);
    assert_true(json_equal(first, sampled(coin, USUAL, 3)));
    assert_false(
        json_equal(json_at(first, "moments"), json_at(sampled(coin, other, 3), "moments")));
    assert_between(0.125 - 0.03, number_at(first, "tails.0.value"), 0.125 + 0.03);
}

static void runs_that_are_cut_off_may_last_for_ever(void **state) {
    (void)state;
    const Sampling brief = {.runs = 1000, .seed = 1, .step_limit = 50};
    const json_t *answer = sampled("if prob(1/4) then while true do skip od fi", brief, 1e6);
    assert_between(180, number_at(answer, "cut_off"), 320);
    assert_null(json_at(answer, "moments.0.upper"));
    assert_between(number_at(answer, "cut_off") / 1000, number_at(answer, "tails.0.upper"), 0.4);
    assert_contains(string_at(answer, "warnings.0.message"), "cut off");
}

static void the_greedy_scheduler_takes_the_dearer_move(void **state) {
    (void)state;
    static const char text[] = "x := ndet Int[0, 9]; while x > 0 do x := x - 1;"
                               "  if * then tick(1) else tick(3) fi od";
    Sampling greedy = USUAL;
    greedy.greedy = true;
    assert_between(27, number_at(sampled(text, greedy, 1), "least"), 27);
    assert_between(8.5, number_at(sampled(text, USUAL, 1), "mean"), 9.5);
}

static void decimals_are_exact_and_rounding_is_reported(void **state) {
    (void)state;
    const Sampling once = {.runs = 1, .seed = 1, .step_limit = 10000};
    const json_t *tenths = sampled("while x != 1 do x := x + 0.1; tick(0.1) od", once, 1);
    assert_between(1, number_at(tenths, "mean"), 1);
    assert_null(json_at(tenths, "warnings"));
    static const char *const rounded[] = {
        "x := 1; while x > 0 do x := x/2 od",
        "x := 2^53; x := x + 1; if x > 2^53 then skip fi",
        "x := 1e-400; if x > 0 then skip fi",
        "x := Unif(1, 2); x := x*1e-400; if x > 0 then skip fi",
    };
    for (size_t i = 0; i < COUNT_OF(rounded); i++)
        assert_contains(string_at(sampled(rounded[i], once, 1), "warnings.0.message"),
                        "floating point");
}

static void an_invalid_probability_stops_the_runs(void **state) {
    (void)state;
    const Problem problem = problem_of("n := 2;\nwhile prob(n) do skip od", 1);
    assert_null(analysis_simulate(&host, &problem, &USUAL, NULL, 0, &failure));
    assert_int_equal(failure.at.line, 2);
    assert_contains(failure.message, "n = 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(every_law_is_sampled_with_its_moments),
        ENGINE_TEST(confidence_limits_follow_their_formulas),
        ENGINE_TEST(a_seed_fixes_the_runs),
        ENGINE_TEST(runs_that_are_cut_off_may_last_for_ever),
        ENGINE_TEST(the_greedy_scheduler_takes_the_dearer_move),
        ENGINE_TEST(decimals_are_exact_and_rounding_is_reported),
        ENGINE_TEST(an_invalid_probability_stops_the_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
