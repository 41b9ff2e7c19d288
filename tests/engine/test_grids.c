/* Both sides of every grid, coarse, fine or distorted, against tails that have a closed form. */
#include "engine/proof/grid/plane.h"
#include "tests/engine/gridding.h"
#include "tests/engine/support.h"

static const double WORK = 2e7;

/* For the rounding in the formulas below. */
static const double SLACK = 1e-11;

typedef struct {
    const char *text;
    double deadline;
    double tail;
} Known;

/* Requires the truth to lie within all grids, and the best to be within that ratio of it. */
static void require_enclosed(Known known, double ratio, Random *random) {
    const Graph *graph = graph_of(known.text);
    Grids grids = grids_for(graph, known.deadline, WORK);
    grids_add_distorted(&grids, graph, random);
    const Span best = grids_tail(grids, known.deadline);
    if (!(best.low <= known.tail * (1 + SLACK) && best.high >= known.tail * (1 - SLACK) &&
          best.low >= known.tail / ratio && best.high <= known.tail * ratio))
        fail_msg("%s\nat %g: %.15g is not well within [%.15g, %.15g]", known.text, known.deadline,
                 known.tail, best.low, best.high);
}

static void for_each_seed(Known (*make)(Random *random), double ratio) {
    const Seeds seeds = test_seeds(3);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        Random random = {seed};
        require_enclosed(make(&random), ratio, &random);
    }
}

static double choose(int n, int k) {
    return exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1));
}

static double normal_tail(double z) {
    return erfc(z / sqrt(2)) / 2;
}

static double poisson_between(double mean, int low, int high) {
    double sum = 0;
    for (int k = low; k <= high; k++)
        sum += exp(k * log(mean) - mean - lgamma(k + 1));
    return sum;
}

static double binomial_up_to(int n, double p, int most) {
    double sum = 0;
    for (int k = 0; k <= most && k <= n; k++)
        sum += choose(n, k) * pow(p, k) * pow(1 - p, n - k);
    return sum;
}

/* Irwin and Hall: the chance that n standard uniform numbers add up to at most x. */
static double uniform_sum_up_to(int n, double x) {
    double sum = 0;
    for (int k = 0; k < x && k <= n; k++)
        sum += (k % 2 ? -1 : 1) * choose(n, k) * pow(x - k, n);
    return sum / tgamma(n + 1);
}

/* The thresholds are multiples of the draw's width, or of a seventh of it: on an edge, or off one.
 */
static Known uniform_sums(Random *random) {
    const int sevenths = random_int(random, 0, 1) ? 14 : random_int(random, 6, 16);
    const int width = random_int(random, 1, 5);
    const int n = random_int(random, 3, 7);
    const char *text = string_format(&arena, "while s %s %d*%d/7 do tick(1); s += Unif(0, %d) od",
                                     random_int(random, 0, 1) ? "<" : "<=", width, sevenths, width);
    return (Known){text, n + 1, uniform_sum_up_to(n, sevenths / 7.0)};
}

static Known exponential_sums(Random *random) {
    const int rate = random_int(random, 1, 3);
    const int n = random_int(random, 5, 12);
    const char *text =
        string_format(&arena, "s := 2; while s > 0 do tick(1); s -= Exp(%d) od", rate);
    return (Known){text, n + 1, poisson_between(2.0 * rate, n, 200)};
}

/* Sparre Andersen: a symmetric walk from 0 stays at or above it for n steps with the chance
 * C(2n, n)/4^n, whatever its continuous law is. */
static Known symmetric_walks(Random *random) {
    static const char *const steps[] = {"Norm(0, 3)", "Unif(-2, 2)", "Exp(1) - Exp(1)"};
    static size_t turn;
    const int n = random_int(random, 3, 9);
    const char *text = string_format(&arena, "while s >= 0 do tick(1); s += %s od",
                                     steps[turn++ % COUNT_OF(steps)]);
    return (Known){text, n + 1, choose(2 * n, n) / pow(4, n)};
}

static Known normal_sums(Random *random) {
    const int n = random_int(random, 2, 5);
    const int level = random_int(random, 0, 9);
    const char *text = string_format(
        &arena, "for i := 1 to %d do s += Norm(1/2, 2) od; if s > %d then tick(1) fi", n, level);
    return (Known){text, 1, normal_tail((level - n / 2.0) / sqrt(2.0 * n))};
}

/* The logarithms of uniform factors are exponential. */
static Known products(Random *random) {
    const int ratio = random_int(random, 20, 2000);
    const int n = random_int(random, 5, 12);
    const char *text =
        string_format(&arena, "x := %d; while x > 1 do tick(1); x := Unif(0, x) od", ratio);
    return (Known){text, n + 1, poisson_between(log(ratio), n, 200)};
}

static void sums_of_uniform_draws(void **state) {
    (void)state;
    for_each_seed(uniform_sums, 1.03);
}

static void sums_of_exponential_draws(void **state) {
    (void)state;
    for_each_seed(exponential_sums, 1.03);
}

static void sums_of_normal_draws(void **state) {
    (void)state;
    for_each_seed(normal_sums, 1.5);
}

static void walks_of_any_symmetric_law(void **state) {
    (void)state;
    for_each_seed(symmetric_walks, 1.1);
}

static void products_of_uniform_draws(void **state) {
    (void)state;
    for_each_seed(products, 1.3);
}

/* A uniform fraction makes the sum real, and splits the mass of the last value in the middle. */
static void require_integer_law(const char *draws, int most, double up_to_most, double below_most,
                                Random *random) {
    const char *text =
        string_format(&arena, "s := Unif(0, 1); %s; if s < %d + 1/2 then tick(1) fi", draws, most);
    require_enclosed((Known){text, 1, (up_to_most + below_most) / 2}, 1.1, random);
}

static double marked_up_to(int items, int marked, int drawn, int most) {
    double sum = 0;
    for (int k = 0; k <= most; k++)
        sum += choose(marked, k) * choose(items - marked, drawn - k) / choose(items, drawn);
    return sum;
}

static void draws_of_integers_beside_a_real_one(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(2);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        Random random = {seed};
        const int k = random_int(&random, 2, 5);
        require_integer_law("s += Poisson(3/2); s += Poisson(2)", k, poisson_between(3.5, 0, k),
                            poisson_between(3.5, 0, k - 1), &random);
        require_integer_law("s += Binomial(7, 0.3); s += Bernoulli(0.3)", k,
                            binomial_up_to(8, 0.3, k), binomial_up_to(8, 0.3, k - 1), &random);
        require_integer_law("s += Geom(1/4)", k, 1 - pow(0.75, k), 1 - pow(0.75, k - 1), &random);
        require_integer_law("s += UnifInt(1, 9); s += UnifInt(0, 8)", k, k * (k + 1) / 162.0,
                            k * (k - 1) / 162.0, &random);
        require_integer_law("s += Hypergeometric(30, 12, 8)", k, marked_up_to(30, 12, 8, k),
                            marked_up_to(30, 12, 8, k - 1), &random);
        require_integer_law("s += Disc(0, 0.1, 1, 0.2, 9, 0.7)", k, 0.3, 0.3, &random);
    }
}

/* Mixing a binomial's odds uniformly makes it uniform, and mixing a Poisson's mean exponentially
 * makes it geometric. The least of n uniform numbers exceeds 1/2 with the chance 2^-n. */
static void laws_that_depend_on_the_state(void **state) {
    (void)state;
    Random random = {1};
    const Known known[] = {
        {"p := Unif(0, 1); if Binomial(9, p) < 3 then tick(1) fi", 1, 0.3},
        {"m := Exp(1); if Poisson(m) >= 3 then tick(1) fi", 1, 0.125},
        {"p := Unif(1/2, 1); if Geom(p) > 2 then tick(1) fi", 1, 1.0 / 12},
        {"n := UnifInt(1, 4); if UnifInt(1, n) + Unif(0, 1) < 3/2 then tick(1) fi", 1, 25.0 / 96},
        {"n := UnifInt(0, 6); if Hypergeometric(6, n, 2) + Unif(0, 1) > 5/2 then tick(1) fi", 1,
         1.0 / 6},
        {"r := Unif(1, 2); if Exp(r) > 1 then tick(1) fi", 1, exp(-1) - exp(-2)},
        {"x := Unif(1, 2); if x > 5 then x := Exp(y/x) fi; if x > 5/4 then tick(1) fi", 1, 0.75},
        {"v := Exp(1/2); if Norm(0, v) > 1 then tick(1) fi", 1, exp(-1) / 2},
        {"x := Unif(0, 1); while prob(x) do tick(1) od", 4, 0.2},
        {"x := Unif(-1, 3); while Unif(0, 2) < x and n < 9 do tick(1); n++ od", 3, 0.375},
        {"x := Unif(0, 1); if prob(x/(1 + x)) then tick(1) fi", 1, 1 - log(2)},
        {"x := Unif(0, 5); if x - floor(x) < 1/4 or floor(x) = 3 then tick(1) fi", 1, 0.4},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        require_enclosed(known[i], 1.25, &random);
}

static Known exponential_costs(Random *random) {
    const int n = random_int(random, 1, 6);
    const int deadline = random_int(random, 2, 12);
    const char *text = string_format(&arena, "for i := 1 to %d do tick(Exp(2)) od", n);
    return (Known){text, deadline, poisson_between(2.0 * deadline, 0, n - 1)};
}

static void costs_that_are_continuous(void **state) {
    (void)state;
    for_each_seed(exponential_costs, 1.1);
    Random random = {2};
    const Known known[] = {
        {"repeat tick(Exp(1)) until prob(1/4)", 30, exp(-7.5)},
        {"tick(Unif(0, 1)); tick(Unif(0, 1)); tick(Unif(0, 1))", 2.5, 1.0 / 48},
        {"x := Norm(0, 1); tick(x^2)", 4, 2 * normal_tail(2)},
        {"n := Geom(1/2); if Unif(0, 1) < 1/3 then tick(n) fi", 4, 1.0 / 24},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        require_enclosed(known[i], 1.25, &random);
}

/* The last of n lifetimes to end (Renyi), whichever way round the rates are taken. */
static Known lifetimes(Random *random) {
    const int n = random_int(random, 2, 12);
    const int deadline = random_int(random, 2, 15);
    const char *text =
        string_format(&arena,
                      random_int(random, 0, 1) ? "for i := 1 to %d do tick(Exp(i)) od"
                                               : "n := %d; while n > 0 do tick(3*Exp(3*n)); n-- od",
                      n);
    return (Known){text, deadline, -expm1(n * log1p(-exp(-deadline)))};
}

static void scales_that_depend_on_a_lattice(void **state) {
    (void)state;
    for_each_seed(lifetimes, 1.05);
    Random random = {4};
    const Known known[] = {
        {"for i := 1 to 3 do tick(Unif(0, i)) od", 5, 1.0 / 36},
        {"for i := 1 to 2 do tick(Exp(1/i)) od", 8, 2 * exp(-4) - exp(-8)},
        {"n := UnifInt(1, 2); if Exp(n)^2 > n then tick(1) fi", 1, (exp(-1) + exp(-sqrt(8))) / 2},
        {"n := UnifInt(0, 1); if Unif(1, 1 + n) <= 1 then tick(1) fi", 1, 0.5},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        require_enclosed(known[i], 1.1, &random);
}

/* The scheduler gains from seeing a draw, and only then. */
static void a_scheduler_sees_earlier_draws_only(void **state) {
    (void)state;
    Random random = {3};
    const Known known[] = {
        {"u := Unif(0, 1); if * then if u < 0.3 then tick(1) fi else if u > 0.6 then tick(1) fi fi",
         1, 0.7},
        {"if * then if Unif(0, 1) < 0.3 then tick(1) fi else if Unif(0, 1) > 0.6 then tick(1) fi "
         "fi",
         1, 0.4},
        {"while s <= 1 do tick(1); z := Unif(-1, 1); if * then s += z^2 else s += 5 fi od", 3,
         M_PI / 4},
        {"s := 1; while s >= 0 do tick(1); z := Unif(0, 1); if * then s -= z else s += z - 1 fi od",
         4, 5.0 / 6},
        {"while s <= 1 do tick(1); c := ndet Real[0.1, 0.7]; s += c + Unif(0, 1) od", 4, 0.343 / 6},
        {"x := Unif(0, 4); c := ndet Int[0, 2]; if (x - c)^2 < 1/16 then tick(1) fi", 1, 5.0 / 16},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        require_enclosed(known[i], 1.15, &random);
}

static void draws_that_are_tested_and_then_dead_need_no_axis(void **state) {
    (void)state;
    Random random = {4};
    const Known known[] = {
        {"repeat tick(1); x, y := Unif(-1, 1), Unif(-1, 1) until x^2 + y^2 <= 1", 3,
         pow(1 - M_PI / 4, 2)},
        {"while x < 1 do tick(1); x := Norm(0, 1) od", 50, pow(1 - normal_tail(1), 49)},
        {"u := Exp(1); if u > 1 then tick(1); if u > 3 then tick(1) fi fi", 2, exp(-3)},
        {"if Norm(0, 1) > 30 then tick(1) fi", 1, normal_tail(30)},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        require_enclosed(known[i], 1.1, &random);
        const Grids grids = grids_for(graph_of(known[i].text), known[i].deadline, WORK);
        for (size_t s = 0; s < grids.items[0].witness->stations.count; s++)
            assert_int_equal(grids.items[0].witness->stations.items[s].rank, 0);
    }
}

/* Each of these would go wrong if a draw were taken for fresh a second time, or if two forms in
 * one draw were taken for independent. The looseness of the bounds is not at issue here. */
static void a_draw_that_is_used_again_keeps_its_value(void **state) {
    (void)state;
    const Known known[] = {
        {"u := Unif(0, 1); if u < 1/2 then x += u fi; if x > 1/4 then tick(1) fi", 1, 0.25},
        {"x := Unif(0, 1); u := Unif(0, 1); if u < x and u > x/2 then tick(1) fi", 1, 0.25},
        {"x := Unif(0, 1); u := Unif(0, 1); if u < 1/2 then if u < x then tick(1) fi fi", 1, 0.375},
        {"u, v := Unif(0, 1), Unif(0, 1); if u < v then if v < 1/2 then tick(1) fi fi", 1, 0.125},
        {"u := Unif(0, 1); x += u; y -= u; while prob(1/2) do skip od; if x*y < -1/4 then tick(1) "
         "fi",
         1, 0.5},
        {"u := Unif(0, 1); tick(u); if u > 1/2 then tick(u) fi", 1.5, 0.25},
        {"u := Unif(0, 1); if u < 0.8 then c := ndet Int[0, 1]; if (u - c)^2 < 0.09 then tick(1) "
         "fi fi",
         1, 0.4},
        {"x := Unif(0, 1); y := Unif(0, 1); while prob(1/2) do x, y := x + y, y; tick(1) od;"
         "if x < 1 then tick(100) fi",
         102, (log(2) - 0.5 - 0.125) / 2},
    };
    const Seeds seeds = test_seeds(1);
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++)
        for (size_t i = 0; i < COUNT_OF(known); i++)
            require_enclosed(known[i], INFINITY, &(Random){seed});
}

/* Half of the runs stand exactly on the guard, which is the edge of a cell. */
static void an_atom_on_an_edge_falls_on_its_own_side(void **state) {
    (void)state;
    Random random = {5};
    const char *const tests[] = {"x > 0", "x >= 0", "x < 0", "x <= 0"};
    const double tails[] = {0.25, 0.75, 0.25, 0.75};
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        const char *text = string_format(&arena,
                                         "if prob(1/2) then x := Unif(-1, 1) fi;"
                                         "while prob(1/2) do skip od; if %s then tick(1) fi",
                                         tests[i]);
        require_enclosed((Known){text, 1, tails[i]}, 1.001, &random);
    }
}

/* Below 2^-1000 a grid says only that the tail is that small. A tail of 0 stays 0. */
static void tails_near_underflow(void **state) {
    (void)state;
    Random random = {6};
    const char *readings = "while Unif(0, 1)^2 < 1/4 do tick(1) od";
    require_enclosed((Known){readings, 900, 0x1p-900}, 1.001, &random);
    const Span faint = grids_tail(grids_for(graph_of(readings), 1070, WORK), 1070);
    assert_between(0, faint.low, 0x1p-1070);
    assert_between(0x1p-1070, faint.high, 1e-279);

    const char *sums = "while s <= 1 do tick(1); s += Unif(0, 1) od";
    require_enclosed((Known){sums, 151, exp(-lgamma(151))}, 1e30, &random);
    require_enclosed((Known){"tick(Exp(1))", 600, exp(-600)}, 3, &random);
    require_enclosed(
        (Known){"x := Norm(0, 1); while prob(1/2) do skip od; if x > 33 then tick(1) fi", 1,
                normal_tail(33)},
        INFINITY, &random);
    require_enclosed((Known){"while s < 3 do tick(1); s += Unif(1, 2) od", 5, 0}, 1, &random);
}

/* At one corner b exceeds a by `tiny`, which is lost when its slopes are added up. */
static void a_maximum_of_planes_that_touch_is_rounded_outward(void **state) {
    (void)state;
    const double e = 0x1p-52;
    const double tiny = 0x1p-110;
    Plane a = {1 + e, 0, 0, 0};
    const Plane b = {1, e, tiny, 0};
    plane_hull(&a, &b, ABOVE);
    assert_true(a[0] - (1 + e) - plane_spread(&a) >= tiny);
}

static void require_moments(const char *text, double mean, double square) {
    Problem problem = problem_with_tables(text, 2);
    const json_t *answer = kept(analysis_central(&host, &problem, &failure));
    const double variance = square - mean * mean;
    assert_between(mean / 1.01, number_at(answer, "moments.0.lower"), mean * (1 + SLACK));
    assert_between(mean * (1 - SLACK), number_at(answer, "moments.0.upper"), mean * 1.01);
    assert_between(variance / 1.1, number_at(answer, "moments.1.lower"), variance * (1 + SLACK));
    assert_between(variance * (1 - SLACK), number_at(answer, "moments.1.upper"), variance * 1.1);
}

/* The first two are bounded by their decay. The last two can leave any grid, so they lean on a
 * martingale: by Wald's identities, with the overshoot that Exp(1/2) has for lack of memory. */
static void moments_from_both_ends(void **state) {
    (void)state;
    require_moments("while s <= 1 do tick(1); s += Unif(0, 1) od", M_E, 3 * M_E);
    require_moments("while s < 6 do tick(1); s += Exp(1/2) od", 4, 19);
    require_moments("for i := 1 to 3 do tick(Unif(0, 2)^2) od", 4, 16 + 3 * (3.2 - 16.0 / 9));
    require_moments("w := 1; while w > 0 do tick(1); w += Exp(2) - Exp(1/2) od", 2, 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(sums_of_uniform_draws),
        ENGINE_TEST(sums_of_exponential_draws),
        ENGINE_TEST(sums_of_normal_draws),
        ENGINE_TEST(walks_of_any_symmetric_law),
        ENGINE_TEST(products_of_uniform_draws),
        ENGINE_TEST(draws_of_integers_beside_a_real_one),
        ENGINE_TEST(laws_that_depend_on_the_state),
        ENGINE_TEST(costs_that_are_continuous),
        ENGINE_TEST(scales_that_depend_on_a_lattice),
        ENGINE_TEST(a_scheduler_sees_earlier_draws_only),
        ENGINE_TEST(draws_that_are_tested_and_then_dead_need_no_axis),
        ENGINE_TEST(a_draw_that_is_used_again_keeps_its_value),
        ENGINE_TEST(an_atom_on_an_edge_falls_on_its_own_side),
        ENGINE_TEST(tails_near_underflow),
        ENGINE_TEST(a_maximum_of_planes_that_touch_is_rounded_outward),
        ENGINE_TEST(moments_from_both_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
