/* Exact linear programming, and the proofs that are built on it. */
#include "engine/solver/glpk.h"
#include "engine/solver/prover.h"
#include "tests/engine/support.h"

#include <inttypes.h>

static void add_row(Lp *lp, const char *rhs) {
    LIST_PUSH(&arena, &lp->rhs, number(rhs));
}

/* `entries` has a number for each row, and then NULL. */
static LpColumn *add_column(Lp *lp, const char *cost, const char *const *entries) {
    LpColumn column = {.costs = {number(cost)}};
    for (size_t row = 0; entries[row]; row++)
        if (!fmpq_is_zero(number(entries[row])))
            LIST_PUSH(&arena, &column.entries, (LpEntry){row, number(entries[row])});
    LIST_PUSH(&arena, &lp->columns, column);
    return &lp->columns.items[lp->columns.count - 1];
}

#define COLUMN(lp, cost, ...) add_column(lp, cost, (const char *const[]){__VA_ARGS__, NULL})

static const fmpq *solved(const Lp *lp) {
    const fmpq *values = NULL;
    assert_int_equal(lp_solve(&arena, &values, lp), LP_SOLVED);
    return values;
}

static void a_vertex_is_exact(void **state) {
    (void)state;
    Lp lp = {0}; /* the most x + y with 3x + y <= 1 and x + 7y <= 1 */
    add_row(&lp, "1");
    add_row(&lp, "1");
    COLUMN(&lp, "-1", "3", "1");
    COLUMN(&lp, "-1", "1", "7");
    COLUMN(&lp, "0", "1", "0");
    COLUMN(&lp, "0", "0", "1");
    const fmpq *values = solved(&lp);
    assert_rational(values, "3/10");
    assert_rational(values + 1, "1/10");
}

static void costs_that_doubles_cannot_tell_apart(void **state) {
    (void)state;
    for (size_t cheaper = 0; cheaper < 2; cheaper++) {
        Lp lp = {0};
        add_row(&lp, "1e61");
        for (size_t j = 0; j < 2; j++)
            COLUMN(&lp, j == cheaper ? "1" : "1.000000000000000000000000000001", "1");
        assert_rational(solved(&lp) + cheaper, "1e61");
    }
}

static void infeasible_by_less_than_a_rounding_error(void **state) {
    (void)state;
    Lp lp = {0}; /* x = 1 and x + y = 1 - 1e-30 */
    add_row(&lp, "1");
    add_row(&lp, "0.999999999999999999999999999999");
    COLUMN(&lp, "0", "1", "1");
    COLUMN(&lp, "0", "0", "1");
    const fmpq *values = NULL;
    assert_int_equal(lp_solve(&arena, &values, &lp), LP_INFEASIBLE);
    lp.columns.items[1].free = true;
    assert_rational(solved(&lp) + 1, "-1e-30");
}

static void an_unbounded_program_is_told(void **state) {
    (void)state;
    Lp lp = {0};
    add_row(&lp, "1");
    COLUMN(&lp, "-1", "1");
    COLUMN(&lp, "0", "-1");
    const fmpq *values = NULL;
    assert_int_equal(lp_solve(&arena, &values, &lp), LP_UNBOUNDED);
}

static void a_later_objective_only_breaks_ties(void **state) {
    (void)state;
    Lp lp = {0};
    add_row(&lp, "1");
    COLUMN(&lp, "1", "1")->costs[1] = number("5");
    COLUMN(&lp, "1", "1")->costs[1] = number("4");
    COLUMN(&lp, "2", "1")->costs[1] = number("-100");
    assert_rational(solved(&lp) + 1, "1");
}

/* GLPK takes two entries of a column in one row for an error, and then frees all its problems. */
static void an_error_in_glpk_spares_another_problem(void **state) {
    (void)state;
    Lp lps[2] = {0};
    Standard standards[2];
    Glpk *problems[2];
    for (size_t i = 0; i < 2; i++) {
        add_row(&lps[i], "1");
        add_row(&lps[i], "1");
        COLUMN(&lps[i], "1", "1", "1")->entries.items[1].row = 1 - i;
        standards[i] = standard_from(&arena, &lps[i]);
        problems[i] = glpk_load(&arena, &standards[i]);
    }
    static const double zeros[3];
    const FloatProblem problem = {zeros, zeros, false};
    for (size_t round = 0; round < 4; round++) {
        size_t basis[] = {1, 2};
        assert_int_equal(glpk_improve(problems[round % 2], basis, &problem),
                         round % 2 == 0 ? GLPK_OPTIMAL : GLPK_UNSURE);
    }
}

static const fmpq *random_number(Random *random, int low, int high) {
    return rational_div(&arena, rational_of(&arena, random_int(random, low, high)),
                        rational_of(&arena, random_int(random, 1, 9)));
}

/* Picks a point and prices that are complementary, so that the point is optimal by duality. */
static Lp planted_program(fmpq *optimum, Random *random) {
    const size_t rows = (size_t)random_int(random, 1, 8);
    fmpq *rhs = rationals_new(&arena, rows);
    fmpq *prices = rationals_new(&arena, rows);
    Lp lp = {0};
    for (size_t i = 0; i < rows; i++) {
        fmpq_set(prices + i, random_number(random, -9, 9));
        LIST_PUSH(&arena, &lp.rhs, rhs + i);
    }
    for (int j = random_int(random, 1, 16); j > 0; j--) {
        const bool used = random_int(random, 0, 1);
        fmpq *value = rational_copy(&arena, random_number(random, 0, used ? 9 : 0));
        fmpq_mul_2exp(value, value, (ulong)random_int(random, 0, 100));
        fmpq *cost = rational_copy(&arena, random_number(random, 0, used ? 0 : 9));
        LpColumn column = {.costs = {cost}};
        for (size_t i = 0; i < rows; i++) {
            const fmpq *entry = random_number(random, -2, 2);
            if (!fmpq_is_zero(entry))
                LIST_PUSH(&arena, &column.entries, (LpEntry){i, entry});
            fmpq_addmul(rhs + i, entry, value);
            fmpq_addmul(cost, entry, prices + i);
        }
        fmpq_addmul(optimum, cost, value);
        LIST_PUSH(&arena, &lp.columns, column);
    }
    return lp;
}

static void a_planted_optimum_is_found(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(300);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        Random random = {seed};
        fmpq *excess = rationals_new(&arena, 1);
        const Lp lp = planted_program(excess, &random);
        const fmpq *values = solved(&lp);
        fmpq *sums = rationals_new(&arena, lp.rhs.count);
        bool right = true;
        for (size_t j = 0; j < lp.columns.count; j++) {
            const LpColumn *column = &lp.columns.items[j];
            right &= fmpq_sgn(values + j) >= 0;
            fmpq_submul(excess, column->costs[0], values + j);
            for (size_t e = 0; e < column->entries.count; e++)
                fmpq_addmul(sums + column->entries.items[e].row, column->entries.items[e].value,
                            values + j);
        }
        for (size_t i = 0; i < lp.rhs.count; i++)
            right &= fmpq_equal(sums + i, lp.rhs.items[i]);
        if (!right || !fmpq_is_zero(excess))
            fail_msg("seed %" PRIu64 ": the answer is not feasible and optimal", seed);
    }
}

static const Region *region_of(const Program *program, const char *text) {
    Regions regions = {0};
    assert_true(region_split(&arena, &regions, &EVERYWHERE, pred_of(program, text)));
    assert_int_equal(regions.count, 1);
    return regions.items[0];
}

/* With its proof checked. */
static const fmpq *maximum(const char *poly, const char *where, Csdp *csdp) {
    const Program *program = program_of("x := y");
    const Region *region = region_of(program, where);
    const Poly *p = poly_of(program, poly);
    Proof proof;
    const fmpq *most = prover_maximum(&arena, &proof, domain_new(&arena, region), p, csdp);
    assert_true(!most ||
                proof_holds(&proof, region, poly_neg(&arena, poly_minus(&arena, p, most))));
    return most;
}

static void maxima_by_products(void **state) {
    (void)state;
    assert_rational(maximum("x + y", "3*x + y <= 1 and x + 7*y <= 1", NULL), "2/5");
    assert_rational(maximum("x*y", "x >= 0 and x <= 2 and y >= 0 and y <= 3", NULL), "6");
    assert_null(maximum("x - y", "x >= 0 and y >= 0", NULL));
}

static void a_maximum_by_squares_is_just_above_the_root_of_2(void **state) {
    (void)state;
    static const slong scales[MAX_SLOTS];
    Csdp csdp = {.folder = host.folder, .deadline = host.deadline, .scales = scales};
    const fmpq *most = maximum("x + y", "x^2 + y^2 <= 1", &csdp);
    assert_non_null(most);
    assert_between(2, rational_to_double(rational_pow(&arena, most, 2), ROUND_DOWN), 2.001);
}

static void only_an_empty_region_is_refuted(void **state) {
    (void)state;
    const Program *program = program_of("x := y");
    const Region *empty = region_of(program, "x + y > 1 and x + 2*y <= 1 and 2*x + y <= 2");
    Proof proof;
    assert_true(prover_refute(&arena, &proof, empty, NULL));
    assert_true(proof_holds(&proof, empty, NULL));
    const Region *point = region_of(program, "x + y >= 1 and x + 2*y <= 1 and 2*x + y <= 2");
    assert_false(prover_refute(&arena, &proof, point, NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_vertex_is_exact),
        ENGINE_TEST(costs_that_doubles_cannot_tell_apart),
        ENGINE_TEST(infeasible_by_less_than_a_rounding_error),
        ENGINE_TEST(an_unbounded_program_is_told),
        ENGINE_TEST(a_later_objective_only_breaks_ties),
        ENGINE_TEST(an_error_in_glpk_spares_another_problem),
        ENGINE_TEST(a_planted_optimum_is_found),
        ENGINE_TEST(maxima_by_products),
        ENGINE_TEST(a_maximum_by_squares_is_just_above_the_root_of_2),
        ENGINE_TEST(only_an_empty_region_is_refuted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
