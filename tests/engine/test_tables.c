/* Tables against closed forms, and their certificates against forgery. */
#include "tests/engine/support.h"

#include <math.h>
#include <string.h>

static const json_t *moments_of(const char *text, size_t order) {
    const Problem problem = problem_with_tables(text, order);
    return json_at(kept(analysis_moments(&host, &problem, &failure)), "moments");
}

static const json_t *tail_of(const char *text, const char *deadline) {
    const Problem problem = problem_with_tables(text, 1);
    return kept(analysis_tail(&host, &problem, number(deadline), &failure));
}

static const json_t *deadline_of(const char *text, const char *probability) {
    const Problem problem = problem_with_tables(text, 1);
    return kept(analysis_deadline(&host, &problem, number(probability), &failure));
}

/* The truth is computed in doubles, so it may miss the bounds by a little. */
static void assert_within(const json_t *answer, double truth, double width) {
    assert_between(truth * (1 - 1e-12), number_at(answer, "upper"), truth * (1 + width));
    assert_between(truth * (1 - width), number_at(answer, "lower"), truth * (1 + 1e-12));
}

static void assert_mean(const char *text, double truth, double width) {
    const json_t *mean = json_at(moments_of(text, 1), "0");
    assert_string_equal(string_at(mean, "solver"), "table");
    assert_within(mean, truth, width);
}

static double harmonic(int n) {
    double sum = 0;
    for (int i = n; i > 0; i--)
        sum += 1.0 / i;
    return sum;
}

#define BIRTHDAY "repeat tick(1); k++ until UnifInt(1, 365) < k"

static void the_birthday_problem_has_its_product(void **state) {
    (void)state;
    double mean = 0;
    double distinct = 1;
    for (int people = 0; people <= 365; people++) {
        if (people == 60)
            assert_within(tail_of(BIRTHDAY, "61"), distinct, 1e-5);
        mean += distinct;
        distinct *= 1 - people / 365.0;
    }
    assert_mean(BIRTHDAY, mean, 1e-9);
}

/* A geometric cost with p = 1/100 has the moments 1/p, (2 - p)/p^2 and (6 - 6p + p^2)/p^3. */
static void a_small_table_gives_exact_moments(void **state) {
    (void)state;
    const json_t *moments = moments_of("while g != 42 do tick(1); g := UnifInt(1, 100) od", 3);
    assert_string_equal(string_at(moments, "0.upper_exact"), "100");
    assert_string_equal(string_at(moments, "1.upper_exact"), "19900");
    assert_string_equal(string_at(moments, "2.upper_exact"), "5940100");
    assert_string_equal(string_at(moments, "2.lower_exact"), "5940100");
}

static void a_tail_that_equals_the_probability_meets_it(void **state) {
    (void)state;
    const char *text = "while prob(1/2) do tick(1) od";
    assert_string_equal(string_at(tail_of(text, "3"), "upper_exact"), "1/8");
    assert_string_equal(string_at(tail_of(text, "3"), "lower_exact"), "1/8");
    assert_string_equal(string_at(deadline_of(text, "1/1048576"), "deadline_exact"), "20");
}

static void the_two_ends_of_a_moment_are_those_of_two_schedulers(void **state) {
    (void)state;
    const json_t *moments = moments_of(
        "while g != 1 do tick(1); if * then g := UnifInt(1, 4) else g := UnifInt(1, 9) fi od", 1);
    assert_string_equal(string_at(moments, "0.lower_exact"), "4");
    assert_string_equal(string_at(moments, "0.upper_exact"), "9");
}

static void wide_draws_are_not_listed(void **state) {
    (void)state;
    assert_mean("while g != 42 do tick(1); g := UnifInt(1, 1e12) od", 1e12, 0);
    assert_mean("n := 3000; while n > 1 do tick(n - 1); n := UnifInt(0, n - 1) od",
                2 * 3000 - 2 * harmonic(3000), 1e-9);
    assert_mean("for i := 0 to 299 do tick(Geom((300 - i)/300)) od", 300 * harmonic(300), 1e-9);
}

/* The last of two quotas of 3 is met after 6 + 15/8 tosses on average: by the problem of points
 * the first is met after 33/8, when the other still lacks 15/8 heads. */
static void a_counter_past_its_last_test_is_one_state(void **state) {
    (void)state;
    assert_mean("while a < 3 or b < 3 do tick(1); if prob(1/2) then a++ else b++ fi od", 63.0 / 8,
                0);
}

/* The gambler's ruin: with odds r against, the top is reached with (r^x - 1)/(r^n - 1). */
static void a_tiny_probability_keeps_its_digits_through_a_free_cycle(void **state) {
    (void)state;
    const char *text = "x := 2; while x > 0 and x < 700 do"
                       "  if prob(1/3) then x++ else x-- fi od; if x > 0 then tick(1) fi";
    assert_mean(text, ldexp(3, -700), 1e-8);
    assert_within(tail_of(text, "1"), ldexp(3, -700), 1e-5);
}

/* The eigenfunctions of a fair walk in a square are products of sines. */
static void a_large_cycle_is_solved_by_iteration(void **state) {
    (void)state;
    enum { SIDE = 120 };
    const double step = acos(-1) / SIDE;
    double mean = 0;
    for (int j = 1; j < SIDE; j += 2)
        for (int k = 1; k < SIDE; k += 2)
            mean += ((j + k) % 4 == 2 ? 4.0 : -4.0) / (SIDE * SIDE) / tan(j * step / 2) /
                    tan(k * step / 2) / (pow(sin(j * step / 2), 2) + pow(sin(k * step / 2), 2));
    assert_mean("x := 60; y := 60; while x > 0 and x < 120 and y > 0 and y < 120 do tick(1);"
                "  d := UnifInt(1, 4);"
                "  if d = 1 then x++ elif d = 2 then x-- elif d = 3 then y++ else y-- fi od",
                mean, 1e-7);
}

static void a_far_tail_follows_from_its_decay(void **state) {
    (void)state;
    const char *text = "while g != 42 do tick(1); g := UnifInt(1, 1e8) od";
    assert_within(tail_of(text, "1000000001"), exp(1e9 * log1p(-1e-8)), 1e-4);
    const double truth = 1 + ceil(log(1e-6) / log1p(-1e-8));
    const json_t *answer = deadline_of(text, "1e-6");
    assert_between(truth, number_at(answer, "deadline"), truth * 1.00001);
    assert_between(truth / 1.00001, number_at(answer, "lower"), truth);
}

/* With q(n) the chance of no 18 heads in a row in n tosses, q(n) = q(n - 1) - q(n - 19)/2^19. The
 * first run is followed by a loop whose tail falls much faster, and adds 2 on average. */
static void the_decay_of_many_states_is_that_of_the_slowest(void **state) {
    (void)state;
    enum { RUN = 18, TOSSES = 2000000, LAST = 60 };
    double *none = NEW(&arena, double, TOSSES);
    for (size_t n = 0; n < TOSSES; n++)
        none[n] =
            n <= RUN ? 1 - ldexp(n == RUN, -RUN) : none[n - 1] - ldexp(none[n - RUN - 1], -RUN - 1);
    double truth = 0;
    for (int extra = 1; extra < LAST; extra++)
        truth += ldexp(none[TOSSES - 1 - extra], -extra);
    const json_t *answer =
        tail_of("while run < 18 do tick(1); if prob(1/2) then run++ else run := 0 fi od;"
                "repeat tick(1) until prob(1/2)",
                "2000000");
    assert_between(truth * (1 - 1e-9), number_at(answer, "upper"), truth * (1 + 1e-4));
    assert_between(truth * (1 - 1e-4), number_at(answer, "lower"), truth * (1 + 1e-9));
}

/* The distance falls by 1 or 3, or stays, so the time u(x) to pass 0 has u(x) = 1 + (u(x) + u(x -
 * 1)
 * + u(x - 3))/3. Without the shift the two runners would have no end of states. */
static void only_the_distance_matters_in_a_race(void **state) {
    (void)state;
    double time[3 + 41] = {0};
    for (size_t x = 3; x < COUNT_OF(time); x++)
        time[x] = (3 + time[x - 1] + time[x - 3]) / 2;
    assert_mean("t := 40; while h <= t do tick(1); t++; h += Disc(1, 1/3, 2, 1/3, 4, 1/3) od",
                time[COUNT_OF(time) - 1], 1e-12);
}

/* A walk with steps -2 and +1 from 1 ends at 0 or -1. The root z = (1 - sqrt 5)/2 of
 * z^-2 + z = 2 makes z^x a martingale, which gives the chance of -1, and Wald's identity the mean.
 */
#define OVERSHOOT "x := 1; while x > 0 do tick(1); if prob(1/2) then x -= 2 else x++ fi od"

static void a_martingale_takes_over_beyond_the_table(void **state) {
    (void)state;
    const double z = (1 - sqrt(5)) / 2;
    assert_mean(OVERSHOOT, 2 * (1 + (z - 1) / (1 / z - 1)), 1e-9);
}

/* Half of a Poisson count with mean 3, rounded down, has the mean (3 - Pr(odd))/2. */
static void a_higher_moment_bounds_what_a_cut_draw_leaves_out(void **state) {
    (void)state;
    assert_mean("n := Poisson(3); while n >= 2 do tick(1); n -= 2 od", (3 + expm1(-6) / 2) / 2,
                1e-8);
}

/* No double holds the square of such a cost, so the runs that pay it leave the table. */
static void a_tiny_cost_still_leaves_an_enclosure(void **state) {
    (void)state;
    const json_t *answer = tail_of(
        "if prob(1/4) then tick(1e-302); x := 1 fi; while prob(1/2) do tick(1 + x) od", "1");
    assert_between(0.5, number_at(answer, "upper"), 0.63);
    assert_between(0.37, number_at(answer, "lower"), 0.5);
}

/* A descent from 5 visits each k below that with the probability 1/(k + 1), and all of them with
 * the probability 1/120. That run pays H(5), and the next dearest 1/4 less. */
static void a_quotient_is_one_value(void **state) {
    (void)state;
    static const char *const descents[] = {
        "n := 5; while n > 0 do tick(1/n); n := UnifInt(0, n - 1) od",
        "proc f(n) do if n > 0 then tick(1/n); f(UnifInt(0, n - 1)) fi od f(5)"};
    for (size_t i = 0; i < COUNT_OF(descents); i++) {
        assert_between(1, number_at(moments_of(descents[i], 1), "0.upper"), 1 + 1e-9);
        assert_within(tail_of(descents[i], "2.2"), 1.0 / 120, 1e-6);
    }
    const json_t *deadline = deadline_of("for i := 1 to 20 do tick(1/i) od", "1/2");
    assert_between(harmonic(20), number_at(deadline, "deadline"), harmonic(20) + 0.01);
    assert_between(harmonic(20) - 0.01, number_at(deadline, "lower"), harmonic(20) + 1e-4);
}

static void an_infinite_mean_gets_no_bound(void **state) {
    (void)state;
    static const char *const texts[] = {
        "x := 1; while x > 0 do tick(1); if prob(1/2) then x++ else x-- fi od",
        "x := 3; while x > 0 do tick(1); if * then x-- fi od",
        "if prob(1e-30) then while true do tick(1) od fi",
        "x := 1; while prob(1/2) do x *= 2 od; tick(x)"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Problem problem = problem_with_tables(texts[i], 1);
        problem.unroll = 0.01;
        const json_t *answer = kept(analysis_moments(&host, &problem, &failure));
        assert_string_equal(string_at(answer, "moments.0.status"), "none");
    }
}

static json_t *certificate_of(const char *text, size_t order, const char *probability) {
    const Problem problem = problem_with_tables(text, order);
    Extras extras = {0};
    if (probability)
        LIST_PUSH(&arena, &extras.probabilities, number(probability));
    return certificate_for(&problem, &extras);
}

/* The first table of the certificate that has this field. */
static json_t *table_with(const json_t *certificate, const char *field) {
    const json_t *arguments = json_at(certificate, "arguments");
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        json_t *argument = json_array_get(arguments, i);
        if (strcmp(string_at(argument, "method"), "table") == 0 && json_at(argument, field))
            return argument;
    }
    fail_msg("no table has '%s'", field);
    return NULL;
}

static void assert_refused_with(const json_t *certificate, json_t *array, size_t i, json_t *item) {
    json_t *original = kept(json_incref(json_array_get(array, i)));
    json_array_set_new(array, i, item);
    assert_false(is_verified(certificate));
    assert_true(strstr(failure.message, "table") || strstr(failure.message, "the claim"));
    json_array_set(array, i, original);
}

/* Its probabilities are too long for exact entries. */
#define STAIRS "while x < 12 do tick(1); if prob((x + 1)/(x^30 + 7)) then x := 0 else x++ fi od"

static void a_changed_entry_is_refused(void **state) {
    (void)state;
    const json_t *certificate = certificate_of(STAIRS, 2, NULL);
    assert_done(is_verified(certificate));
    const json_t *table = table_with(certificate, "upper");
    for (size_t side = 0; side < 2; side++) {
        for (size_t k = 0; k < 2; k++) {
            json_t *row = json_array_get(json_at(table, side == 0 ? "upper" : "lower"), k);
            assert_true(json_array_size(row) > 12);
            for (size_t node = 2; node < json_array_size(row); node++) {
                const double entry = json_real_value(json_array_get(row, node));
                const double bolder = entry * (side == 0 ? 1 - 1e-9 : 1 + 1e-9);
                assert_refused_with(certificate, row, node, json_real(bolder));
            }
        }
    }
}

static void a_changed_fraction_is_refused(void **state) {
    (void)state;
    const json_t *certificate =
        certificate_of("while x != 3 do tick(1); x := (x + UnifInt(1, 2)) mod 7 od", 1, NULL);
    assert_done(is_verified(certificate));
    json_t *row = json_at(table_with(certificate, "upper"), "upper.0");
    assert_true(json_array_size(row) > 2);
    for (size_t node = 2; node < json_array_size(row); node++) {
        const fmpq *entry = number(json_string_value(json_array_get(row, node)));
        const fmpq *less = rational_sub(&arena, entry, number("1e-40"));
        assert_refused_with(certificate, row, node, json_string(rational_exact(&arena, less)));
    }
}

static void a_state_that_is_left_out_or_made_up_is_refused(void **state) {
    (void)state;
    const json_t *certificate = certificate_of(STAIRS, 1, "1e-6");
    assert_done(is_verified(certificate));
    static const char *const fields[] = {"upper", "unroll"};
    for (size_t f = 0; f < COUNT_OF(fields); f++) {
        json_t *states = json_at(table_with(certificate, fields[f]), "states");
        for (size_t i = 0; i < json_array_size(states); i++) {
            json_t *left_out = kept(json_incref(json_array_get(states, i)));
            json_array_remove(states, i);
            assert_false(is_verified(certificate));
            json_array_insert(states, i, left_out);
            assert_refused_with(certificate, states, i, json_pack("[iii]", 2, 0, 99));
        }
    }
    assert_done(is_verified(certificate));
}

static void a_false_symmetry_is_refused(void **state) {
    (void)state;
    const json_t *certificate =
        certificate_of("t := 9; while h <= t do tick(1); t++; h += UnifInt(0, 5) od", 1, "1e-6");
    assert_done(is_verified(certificate));
    json_t *shift = json_at(table_with(certificate, "unroll"), "shifts.0");
    const bool of_hare = strcmp(string_at(shift, "pivot"), "h") == 0;
    json_integer_set(json_at(shift, of_hare ? "rates.t" : "rates.h"), 2);
    assert_false(is_verified(certificate));
    assert_contains(failure.message, "no symmetry");
}

static void a_border_needs_the_martingale_that_covers_it(void **state) {
    (void)state;
    const json_t *certificate = certificate_of(OVERSHOOT, 1, NULL);
    assert_done(is_verified(certificate));
    json_t *table = table_with(certificate, "upper");
    json_t *row = json_at(table, "upper.0");
    assert_refused_with(certificate, row, json_array_size(row) - 1, json_real(0));
    json_t *uses = json_at(table, "uses");
    json_array_remove(uses, json_array_size(uses) - 1);
    assert_false(is_verified(certificate));
    assert_contains(failure.message, "table");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(the_birthday_problem_has_its_product),
        ENGINE_TEST(a_small_table_gives_exact_moments),
        ENGINE_TEST(a_tail_that_equals_the_probability_meets_it),
        ENGINE_TEST(the_two_ends_of_a_moment_are_those_of_two_schedulers),
        ENGINE_TEST(wide_draws_are_not_listed),
        ENGINE_TEST(a_counter_past_its_last_test_is_one_state),
        ENGINE_TEST(a_tiny_probability_keeps_its_digits_through_a_free_cycle),
        ENGINE_TEST(a_large_cycle_is_solved_by_iteration),
        ENGINE_TEST(a_far_tail_follows_from_its_decay),
        ENGINE_TEST(the_decay_of_many_states_is_that_of_the_slowest),
        ENGINE_TEST(only_the_distance_matters_in_a_race),
        ENGINE_TEST(a_martingale_takes_over_beyond_the_table),
        ENGINE_TEST(a_higher_moment_bounds_what_a_cut_draw_leaves_out),
        ENGINE_TEST(a_tiny_cost_still_leaves_an_enclosure),
        ENGINE_TEST(a_quotient_is_one_value),
        ENGINE_TEST(an_infinite_mean_gets_no_bound),
        ENGINE_TEST(a_changed_entry_is_refused),
        ENGINE_TEST(a_changed_fraction_is_refused),
        ENGINE_TEST(a_state_that_is_left_out_or_made_up_is_refused),
        ENGINE_TEST(a_false_symmetry_is_refused),
        ENGINE_TEST(a_border_needs_the_martingale_that_covers_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
