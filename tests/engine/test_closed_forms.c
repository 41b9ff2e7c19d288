/* Closed forms: their arithmetic, values, text and rounding. */
#include "engine/algebra/closed_round.h"
#include "engine/algebra/closed_text.h"
#include "engine/certificate/closed_json.h"
#include "tests/engine/support.h"

#include <string.h>

static const Program *program;

static int enter(void **state) {
    const int status = enter_test(state);
    program = program_of("input int n = 7 where n >= 0; input x = -3 where true;\n"
                         "input y = -2 where y <= 0; skip");
    return status;
}

#define CLOSED_TEST(test) cmocka_unit_test_setup_teardown(test, enter, leave_test)

static const ClosedForm *plain(const char *text) {
    return closed_of(&arena, poly_of(program, text));
}

/* coefficient * special(argument) + rest */
static const ClosedForm *with(const char *coefficient, SpecialKind kind, const char *argument,
                              const ClosedForm *rest) {
    const ClosedForm *special = closed_special(&arena, kind, poly_of(program, argument));
    return closed_add(&arena, closed_mul(&arena, plain(coefficient), special), rest);
}

static void assert_text(const ClosedForm *f, const char *expected) {
    assert_string_equal(closed_text(&arena, f, program->names), expected);
}

static void text_is_factored(void **state) {
    (void)state;
    assert_text(plain("0"), "0");
    assert_text(plain("2*n + 2"), "2*n + 2");
    assert_text(plain("20*x - 20*n"), "20*(x - n)");
    assert_text(plain("n^2/2 + n/2"), "n*(n + 1)/2");
    assert_text(plain("n*x - n^2"), "n*(x - n)");
    assert_text(plain("(n + 1)^2"), "(n + 1)^2");
    assert_text(plain("n^2 + n + 1"), "n^2 + n + 1");
    assert_text(plain("3.617*n^2 + 2.113*n"), "n*(3.617*n + 2.113)");
    assert_text(with("n", SPECIAL_HARMONIC, "n", plain("0")), "n*H(n)");
    assert_text(with("2*n + 2", SPECIAL_HARMONIC, "n", plain("-4*n")), "2*(n + 1)*H(n) - 4*n");
    assert_text(with("-2", SPECIAL_HARMONIC, "n", plain("2*n")), "2*n - 2*H(n)");
    assert_text(with("2", SPECIAL_MAX, "5 - x", plain("0")), "2*max(0, 5 - x)");
    assert_text(with("1.443", SPECIAL_LOG, "n + 1", plain("2")), "1.443*ln(n + 1) + 2");
    assert_text(with("n", SPECIAL_RECIPROCAL, "n - x", plain("0")), "n/(n - x)");
    const ClosedForm *x = with("1", SPECIAL_MAX, "x", plain("0"));
    const ClosedForm *sum = closed_mul(&arena, x, with("3/2", SPECIAL_MAX, "x", plain("9/2")));
    assert_text(with("1", SPECIAL_MAX, "y", sum), "3*max(0, x)*(max(0, x) + 3)/2 + max(0, y)");
}

static void assert_encloses(SpecialKind kind, const char *argument, const fmpq *low,
                            const fmpq *high) {
    const fmpq *below = special_evaluate(&arena, kind, number(argument), ROUND_DOWN);
    const fmpq *above = special_evaluate(&arena, kind, number(argument), ROUND_UP);
    assert_true(fmpq_cmp(below, high) <= 0 && fmpq_cmp(low, above) <= 0);
    assert_true(fmpq_cmp(rational_sub(&arena, above, below), number("1e-16")) < 0);
}

static void values_enclose_the_truth(void **state) {
    (void)state;
    const fmpq *sum = number("0");
    for (slong k = 1; k <= 300; k++) {
        sum = rational_add(&arena, sum, rational_div(&arena, number("1"), rational_of(&arena, k)));
        assert_encloses(SPECIAL_HARMONIC, string_format(&arena, "%ld.5", k), sum, sum);
    }
    assert_encloses(SPECIAL_HARMONIC, "-4", number("0"), number("0"));
    /* 18 ln(10) + gamma = 41.44653167389282231232 + 0.57721566490153286061, and 1/(2n) = 5e-19. */
    assert_encloses(SPECIAL_HARMONIC, "1e18", number("42.0237473387943551734"),
                    number("42.0237473387943551735"));
    assert_encloses(SPECIAL_LOG, "2", number("0.69314718055994530941"),
                    number("0.69314718055994530942"));

    const ClosedForm *f = with("-1", SPECIAL_LOG, "n", with("1", SPECIAL_MAX, "x", plain("0")));
    const fmpq *start = program_start(&arena, program);
    const fmpq *above = closed_evaluate(&arena, f, start, ROUND_UP);
    assert_true(fmpq_cmp(closed_evaluate(&arena, f, start, ROUND_DOWN), above) < 0);
    assert_between(-1.9459101491, rational_to_double(above, ROUND_UP), -1.9459101490);
}

static void growth_counts_powers_before_logarithms(void **state) {
    (void)state;
    const ClosedForm *max = with("1", SPECIAL_MAX, "x", plain("0"));
    const ClosedForm *rising[] = {plain("1000"), with("9", SPECIAL_LOG, "n^3", plain("0")), max,
                                  with("n", SPECIAL_HARMONIC, "n", plain("n")),
                                  closed_pow(&arena, max, 2)};
    for (size_t i = 0; i < COUNT_OF(rising); i++)
        for (size_t j = 0; j < COUNT_OF(rising); j++)
            assert_int_equal(closed_compare_growth(rising[i], rising[j]), (i > j) - (i < j));
}

static const ClosedForm *random_form(Random *random) {
    static const char *const monomials[] = {"1",   "n",   "x",   "y",    "x^2",
                                            "x*y", "y^2", "n*y", "x^2*y"};
    const ClosedForm *f = plain("0");
    for (size_t i = 0; i < 2 * COUNT_OF(monomials); i++) {
        const char *term =
            string_format(&arena, "%d/%d*%s", random_int(random, -9999, 99999),
                          random_int(random, 1000, 9999), monomials[i % COUNT_OF(monomials)]);
        f = i < COUNT_OF(monomials) ? closed_add(&arena, f, plain(term))
                                    : with(term, SPECIAL_MAX, "x + n", f);
    }
    return f;
}

static void rounding_only_raises_a_formula(void **state) {
    (void)state;
    const Pred *domain = pred_of(program, "n >= 0 and y <= 0");
    const Seeds seeds = test_seeds(40);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        Random random = {seed};
        const ClosedForm *f = random_form(&random);
        fmpq *point = program_start(&arena, program);
        const ClosedForm *rounded = closed_round_up(&arena, f, domain, point);
        const ClosedForm *cost = closed_sub(&arena, rounded, f);
        assert_true(strlen(closed_text(&arena, rounded, program->names)) <
                    strlen(closed_text(&arena, f, program->names)));
        const fmpq *share = rational_div(&arena, closed_evaluate(&arena, cost, point, ROUND_UP),
                                         closed_evaluate(&arena, f, point, ROUND_UP));
        assert_between(-1e-3, rational_to_double(share, ROUND_UP), 1e-3);
        for (int i = 0; i < 200; i++) {
            const int size = i % 2 ? 3 : 300;
            fmpq_set_si(point + 0, random_int(&random, 0, size), 1);
            fmpq_set_si(point + 1, random_int(&random, -size, size), 1);
            fmpq_set_si(point + 2, random_int(&random, -size, 0), 1);
            assert_true(fmpq_sgn(closed_evaluate(&arena, cost, point, ROUND_DOWN)) >= 0);
        }
    }
}

static void short_coefficients_stay(void **state) {
    (void)state;
    const Pred *domain = pred_of(program, "n >= 0");
    const fmpq *start = program_start(&arena, program);
    assert_text(closed_round_up(&arena, plain("100/37*n + 1001"), domain, start),
                "100/37*n + 1001");
    assert_text(closed_round_up(&arena, plain("2.99999123*n + 0.33332222"), domain, start),
                "3*n + 1/3");
}

static void json_keeps_a_formula(void **state) {
    (void)state;
    const Decoder decoder = {&arena, program, &failure};
    const ClosedForm *f = closed_pow(
        &arena, with("n", SPECIAL_HARMONIC, "n", with("1/3", SPECIAL_MAX, "x", plain("y"))), 2);
    assert_true(closed_equal(decode_closed(&decoder, kept(encode_closed(program, f))), f));
    static const char *const wrong[] = {"[[{}, [\"sin\", {}, 1]]]", "[[{}, [\"H\", {}, 0]]]",
                                        "[[{}, [\"H\", {\"z\": \"1\"}, 1]]]", "[[]]", "[3]"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_null(decode_closed(&decoder, kept(json_loads(wrong[i], 0, NULL))));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CLOSED_TEST(text_is_factored),
        CLOSED_TEST(values_enclose_the_truth),
        CLOSED_TEST(growth_counts_powers_before_logarithms),
        CLOSED_TEST(rounding_only_raises_a_formula),
        CLOSED_TEST(short_coefficients_stay),
        CLOSED_TEST(json_keeps_a_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
