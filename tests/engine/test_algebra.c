/* Laws of polynomials, predicates and regions, on random operands in x, y and z. */
#include "engine/algebra/notation.h"
#include "engine/algebra/region.h"
#include "tests/engine/support.h"

enum { VARIABLES = 3, TRIALS = 300 };

static const Program *program;
static Random random_source;

static int enter(void **state) {
    enter_test(state);
    program = program_of("x := 0; y := 0; z := 0");
    random_source = (Random){7};
    return 0;
}

static int roll(int low, int high) {
    return random_int(&random_source, low, high);
}

static fmpq *random_point(int denominator) {
    fmpq *point = rationals_new(&arena, program->ring->slots);
    for (size_t v = 0; v < VARIABLES; v++)
        fmpq_set_si(point + v, roll(-2 * denominator, 2 * denominator), (ulong)denominator);
    return point;
}

static const Poly *random_poly(int terms, int degree) {
    Poly *p = poly_zero(&arena, program->ring);
    for (int i = roll(0, terms); i > 0; i--) {
        Exponents exponents = {{0}};
        for (int d = roll(0, degree); d > 0; d--)
            exponents.of[roll(0, VARIABLES - 1)]++;
        poly_push_term(p, random_point(roll(1, 3)), &exponents);
    }
    poly_finish(p);
    return p;
}

static const Pred *random_pred(int depth) {
    if (depth == 0 || roll(0, 3) == 0) {
        const Poly *p = random_poly(2, roll(1, 2));
        p = poly_add(&arena, p, poly_variable(&arena, program->ring, (size_t)roll(0, 1)));
        return pred_compare(&arena, (PredKind)roll(PRED_GE, PRED_NE), p);
    }
    Preds parts = {0};
    for (int i = 0; i < 2; i++)
        LIST_PUSH(&arena, &parts, random_pred(depth - 1));
    return pred_junction(&arena, (PredKind)roll(PRED_AND, PRED_OR), parts);
}

static const char *shown(const Poly *p) {
    return poly_text(&arena, p, program->names);
}

static void assert_same(const Poly *a, const Poly *b) {
    assert_string_equal(shown(a), shown(b));
    assert_true(poly_equal(a, b));
}

static void assert_verdict(bool verdict, const Pred *pred, const fmpq *point) {
    if (verdict != pred_holds(pred, point))
        fail_msg("%s at (%s, %s, %s)", pred_text(&arena, pred, program->names),
                 rational_exact(&arena, point), rational_exact(&arena, point + 1),
                 rational_exact(&arena, point + 2));
}

static void substitution_commutes_with_evaluation(void **state) {
    (void)state;
    for (int i = 0; i < TRIALS; i++) {
        const Poly *p = random_poly(6, 5);
        const Poly *value = random_poly(3, 2);
        const size_t v = (size_t)roll(0, VARIABLES - 1);
        fmpq *point = random_point(7);
        const fmpq *before = poly_evaluate(&arena, poly_substitute(&arena, p, v, value), point);
        fmpq_set(point + v, poly_evaluate(&arena, value, point));
        if (!fmpq_equal(before, poly_evaluate(&arena, p, point)))
            fail_msg("%s for %s in %s", shown(value), program->names[v], shown(p));
    }
}

static void replacing_powers_is_a_sum_over_coefficients(void **state) {
    (void)state;
    for (int i = 0; i < TRIALS; i++) {
        const Poly *p = random_poly(6, 2);
        const fmpq *images = random_point(roll(1, 6));
        Poly *sum = poly_zero(&arena, program->ring);
        for (size_t k = 0; k <= 2; k++)
            poly_add_scaled(sum, images + k, poly_coefficient(&arena, p, 1, k));
        assert_same(poly_replace_powers(&arena, p, 1, images), sum);
    }
}

static void the_primitive_part_rebuilds_the_polynomial(void **state) {
    (void)state;
    fmpq *scale = rationals_new(&arena, 2);
    for (int i = 0; i < TRIALS; i++) {
        const Poly *p = random_poly(5, 3);
        if (poly_is_constant(p))
            continue;
        const Poly *body = poly_primitive(&arena, scale, scale + 1, p);
        assert_true(poly_has_integer_coefficients(body));
        assert_rational(poly_constant_term(&arena, body), "0");
        assert_same(poly_scale(&arena, poly_minus(&arena, body, scale + 1), scale), p);
        assert_same(poly_primitive(&arena, scale, scale + 1, poly_scale(&arena, p, number("-2/7"))),
                    body);
    }
}

static void monomials_are_counted_by_a_binomial(void **state) {
    (void)state;
    const VarSet all = poly_variables(poly_of(program, "x*y*z"));
    const Polys monomials = poly_monomials(&arena, program->ring, all, 4);
    assert_int_equal(monomials.count, 35);
    assert_between(35, monomial_count(3, 4), 35);
    assert_same(monomials.items[0], poly_of(program, "1"));
    assert_int_equal(poly_degree(monomials.items[34]), 4);
}

static void sets_of_variables_span_several_words(void **state) {
    (void)state;
    const VarSet set = varset_with(varset_with(varset_with(NO_VARIABLES, 63), 64), MAX_SLOTS - 1);
    assert_int_equal(varset_count(set), 3);
    assert_int_equal(varset_next(set, 65), MAX_SLOTS - 1);
    assert_true(varset_within(varset_without(set, 64), set));
    assert_false(varset_meets(set, varset_with(NO_VARIABLES, 0)));
}

static void text_reads_back_as_what_was_written(void **state) {
    (void)state;
    assert_string_equal(shown(poly_of(program, "(1 - x)*(x + y)/2")),
                        "-0.5*x^2 - 0.5*x*y + 0.5*x + 0.5*y");
    assert_string_equal(pred_text(&arena, pred_of(program, "2*y + 4 - 2*x >= 0"), program->names),
                        "x <= y + 2");
    for (int i = 0; i < TRIALS; i++) {
        const Poly *p = random_poly(6, 4);
        assert_same(poly_of(program, shown(p)), p);
        const Pred *pred = random_pred(2);
        const Pred *again = pred_of(program, pred_text(&arena, pred, program->names));
        for (int j = 0; j < 10; j++) {
            const fmpq *point = random_point(2);
            assert_verdict(pred_holds(again, point), pred, point);
        }
    }
}

static void negation_and_tightening_keep_their_promises(void **state) {
    (void)state;
    const VarSet integers = poly_variables(poly_of(program, "x + y"));
    assert_string_equal(
        pred_text(&arena, pred_tighten(&arena, pred_of(program, "2*x > 1 and z > 0"), integers),
                  program->names),
        "x >= 1 and z > 0");
    for (int i = 0; i < TRIALS; i++) {
        const Pred *pred = random_pred(3);
        const Pred *opposite = pred_not(&arena, pred);
        const Pred *tight = pred_tighten(&arena, pred, integers);
        for (int j = 0; j < 10; j++) {
            fmpq *point = random_point(1);
            fmpq_set(point + 2, random_point(2));
            assert_verdict(!pred_holds(opposite, point), pred, point);
            assert_verdict(pred_holds(tight, point), pred, point);
        }
    }
}

static void regions_cover_exactly_the_predicate(void **state) {
    (void)state;
    for (int i = 0; i < TRIALS; i++) {
        const Pred *pred = random_pred(3);
        const Poly *p = random_poly(4, 2);
        Regions cases = {0};
        assert_true(region_split(&arena, &cases, &EVERYWHERE, pred));
        assert_true((double)cases.count <= pred_case_count(pred, false));
        for (int j = 0; j < 10; j++) {
            const fmpq *point = random_point(1);
            bool covered = false;
            for (size_t c = 0; c < cases.count; c++) {
                if (!pred_holds(region_pred(&arena, cases.items[c]), point))
                    continue;
                covered = true;
                const Poly *reduced = region_reduce(&arena, cases.items[c], p);
                assert_rational(poly_evaluate(&arena, poly_sub(&arena, p, reduced), point), "0");
            }
            assert_verdict(covered, pred, point);
        }
    }
}

static Regions regions_of(const char *text) {
    Regions cases = {0};
    assert_true(region_split(&arena, &cases, &EVERYWHERE, pred_of(program, text)));
    return cases;
}

static void a_region_keeps_the_tightest_limits(void **state) {
    (void)state;
    assert_int_equal(regions_of("x >= 1 and x < 1").count, 0);
    assert_int_equal(regions_of("y = x + 1 and y <= x").count, 0);
    const Region *region =
        regions_of("x >= 0 and 2*x >= 3 and x <= 9 and y = x and y <= 4").items[0];
    assert_int_equal(region->constraints.count, 2);
    assert_rational(region_limit(&arena, region, 0, false), "3/2");
    assert_rational(region_limit(&arena, region, 0, true), "4");
    assert_null(region_limit(&arena, region, 2, true));
}

#define ALGEBRA_TEST(test) cmocka_unit_test_setup_teardown(test, enter, leave_test)

int main(void) {
    const struct CMUnitTest tests[] = {
        ALGEBRA_TEST(substitution_commutes_with_evaluation),
        ALGEBRA_TEST(replacing_powers_is_a_sum_over_coefficients),
        ALGEBRA_TEST(the_primitive_part_rebuilds_the_polynomial),
        ALGEBRA_TEST(monomials_are_counted_by_a_binomial),
        ALGEBRA_TEST(sets_of_variables_span_several_words),
        ALGEBRA_TEST(text_reads_back_as_what_was_written),
        ALGEBRA_TEST(negation_and_tightening_keep_their_promises),
        ALGEBRA_TEST(regions_cover_exactly_the_predicate),
        ALGEBRA_TEST(a_region_keeps_the_tightest_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
