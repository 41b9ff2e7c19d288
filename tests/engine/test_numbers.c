/* Reading, writing and rounding exact numbers. */
#include "engine/algebra/outward.h"
#include "tests/engine/support.h"

#include <float.h>
#include <math.h>

static void numbers_are_read_exactly(void **state) {
    (void)state;
    static const char *const rows[][2] = {{"0.1", "1/10"},       {".5", "1/2"},      {"5.", "5"},
                                          {"1e-6", "1/1000000"}, {"-2.5E2", "-250"}, {"2/4", "1/2"},
                                          {"+007", "7"},         {"0.5/0.25", "2"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_string_equal(rational_exact(&arena, number(rows[i][0])), rows[i][1]);
}

static void other_text_is_no_number(void **state) {
    (void)state;
    static const char *const texts[] = {
        "",   ".",   "-",    "1/0",         "1/",
        "1e", "1e+", "0x1",  "1,5",         "1/-2",
        " 1", "nan", "1e11", "12345678901", "1e-99999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (rational_parse(&arena, texts[i], 10))
            fail_msg("'%s' was read", texts[i]);
}

static void decimals_round_as_asked(void **state) {
    (void)state;
    static const char *const rows[][3] = {
        {"1/3", "0.333333", "0.333334"},
        {"-1/3", "-0.333334", "-0.333333"},
        {"75/2", "37.5", "37.5"},
        {"340107520", "340107520", "340107520"},
        {"0.99999999999999", "0.999999", "1"},
        {"1e-6", "1e-06", "1e-06"},
        {"2e61/3", "6.66666e+60", "6.66667e+60"},
        {"10000000/3", "3333333", "3333334"},
        {"0", "0", "0"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        assert_string_equal(rational_decimal(&arena, number(rows[i][0]), 6, ROUND_DOWN),
                            rows[i][1]);
        assert_string_equal(rational_decimal(&arena, number(rows[i][0]), 6, ROUND_UP), rows[i][2]);
    }
}

static void every_rounding_encloses_the_number(void **state) {
    (void)state;
    Random random = {1};
    for (int i = 0; i < 2000; i++) {
        const int numerator = random_int(&random, -2000, 2000);
        const int exponent = random_int(&random, -20, 20) * (i % 10 == 0 ? 20 : 1);
        const fmpq *x = number(
            string_format(&arena, "%de%d/%d", numerator, exponent, random_int(&random, 1, 40)));
        assert_true(fmpq_cmp(number(rational_decimal(&arena, x, 6, ROUND_DOWN)), x) <= 0);
        assert_true(fmpq_cmp(number(rational_decimal(&arena, x, 6, ROUND_UP)), x) >= 0);
        assert_rational(x, rational_pretty(&arena, x));
        const double low = rational_to_double(x, ROUND_DOWN);
        const double high = rational_to_double(x, ROUND_UP);
        assert_true(low == -HUGE_VAL || fmpq_cmp(rational_from_double(&arena, low), x) <= 0);
        assert_true(high == HUGE_VAL || fmpq_cmp(rational_from_double(&arena, high), x) >= 0);
        assert_between(low, high, nextafter(low, HUGE_VAL));
    }
}

static void a_tiny_upper_bound_never_becomes_zero(void **state) {
    (void)state;
    assert_true(rational_to_double(number("1e-900"), ROUND_UP) > 0);
    assert_true(rational_to_double(number("1e900"), ROUND_DOWN) == DBL_MAX);
    assert_true(fmpq_sgn(outward_exp(&arena, number("-1e100"))) > 0);
    assert_null(outward_exp(&arena, number("1e100")));
}

static void assert_just_above(const fmpq *high, const fmpq *low) {
    const fmpq *gap = rational_sub(&arena, high, low);
    assert_true(fmpq_sgn(gap) > 0 && fmpq_cmp(gap, number("1e-36")) < 0);
}

static void transcendental_values_are_close_and_on_the_safe_side(void **state) {
    (void)state;
    const fmpq *e = number("2.71828182845904523536028747135266249775724709369995");
    const fmpq *e_less_one = rational_sub(&arena, e, number("1"));
    assert_just_above(outward_exp(&arena, number("1")), e);
    assert_just_above(outward_expm1(&arena, number("1"), ROUND_UP), e_less_one);
    assert_just_above(e_less_one, outward_expm1(&arena, number("1"), ROUND_DOWN));
    assert_just_above(outward_log(&arena, number("2")),
                      number("0.69314718055994530941723212145817656807550013436025"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(numbers_are_read_exactly),
        ENGINE_TEST(other_text_is_no_number),
        ENGINE_TEST(decimals_round_as_asked),
        ENGINE_TEST(every_rounding_encloses_the_number),
        ENGINE_TEST(a_tiny_upper_bound_never_becomes_zero),
        ENGINE_TEST(transcendental_values_are_close_and_on_the_safe_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
