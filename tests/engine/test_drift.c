/* Multiplicative drift: the textbook's bounds, forged certificates, and random loops against the
 * truth. */
#include "engine/algebra/closed_text.h"
#include "engine/analysis/finder.h"
#include "engine/checker/drift.h"
#include "tests/engine/contractions.h"
#include "tests/engine/support.h"

#include <math.h>

static const char COUPONS[] = "input int n = 1000000 where n >= 1;"
                              "while held < n do tick(1); if prob((n - held)/n) then held++ fi od";
static const char SKIP_LIST[] = "input int n = 1000000000 where n >= 0;"
                                "while n > 0 do tick(1); n := Binomial(n, 1/2) od";
static const char LEADER[] = "input int n = 1000000000 where n >= 1; while n > 1 do tick(1);"
                             "  heads := Binomial(n, 1/2); if heads > 0 then n := heads fi od";
static const char DOUBLING[] = "input int n = 1024 where n >= 1; x := 1;"
                               "while x < n do tick(1); if prob(1/2) then x := 2*x fi od";
static const char JITTER[] = "input int n = 1000 where n >= 0;"
                             "while n > 0 do tick(UnifInt(1, 9)); n := Binomial(n, 1/2) od";

static void close_workspace(void *workspace) {
    workspace_close(workspace, NULL);
}

/* What the finder offers for a query, and the checker accepts. It lives as long as `owner`. */
static Arguments drifts_in(Arena *owner, const char *text, Query query) {
    const Problem given = problem_of(text, 1);
    const Problem *problem = arena_copy(owner, &given, 1, sizeof given);
    Workspace *workspace = arena_alloc_with(owner, 1, sizeof *workspace, close_workspace);
    assert_done(workspace_open(workspace, &host, problem, false, &failure));
    Evidence evidence = evidence_new(workspace);
    evidence.effort = EFFORT_FULL;
    DRIFT_FINDER.find(&evidence, &query);
    return evidence_of_kind(owner, evidence.arguments, ARGUMENT_DRIFT);
}

static double upper_value(const Bound *bound) {
    assert_non_null(bound);
    return rational_to_double(bound_value(bound), ROUND_UP);
}

static double tail_of(const char *text, const char *deadline) {
    const Query query = {.kind = QUERY_TAIL, .deadline = number(deadline)};
    return upper_value(
        bound_tail(&arena, drifts_in(&arena, text, query), query.deadline, BOUND_UPPER));
}

static double deadline_of(const char *text, const char *probability) {
    const Query query = {.kind = QUERY_DEADLINE, .probability = number(probability)};
    return upper_value(
        bound_deadline(&arena, drifts_in(&arena, text, query), query.probability, BOUND_UPPER));
}

static const char *mean_formula(const char *text) {
    const Arguments drifts = drifts_in(&arena, text, (Query){.kind = QUERY_MOMENTS, .order = 1});
    const ClosedForm *formula = drifts.count ? bound_formula(&arena, drifts.items[0], 1) : NULL;
    return formula ? closed_text(&arena, formula, program_of(text)->names) : "none";
}

/* The bounds are n (1 - 1/n)^t and n / 2^t on Pr(T > t). */
static void tails_are_the_textbooks(void **state) {
    (void)state;
    const double coupons = 1 + ceil(log(1e6 / 1e-6) / -log1p(-1e-6));
    assert_between(coupons, deadline_of(COUPONS, "1e-6"), coupons);
    assert_between(coupons,
                   deadline_of("input int n = 1000000 where n >= 1; while held < n do tick(1);"
                               "  if UnifInt(1, n) > held then held++ fi od",
                               "1e-6"),
                   coupons);
    assert_between(-expm1(1e9 * log1p(-0x1p-50)), tail_of(SKIP_LIST, "51"), 1e9 * 0x1p-50);

    /* Two given candidates are both still in after t rounds with probability 2^-t, if alone. */
    assert_between(0x1p-50, tail_of(LEADER, "51"), 1e9 * 0x1p-50);

    /* n/x shrinks by 3/4. The run goes on at least if every toss fails. */
    assert_between(0x1p-100, tail_of(DOUBLING, "101"), 1024 * pow(0.75, 100));
}

/* 1/ln 2 is 1.4427, and 1/ln(4/3) is 3.4761. */
static void formulas_are_the_textbooks(void **state) {
    (void)state;
    assert_string_equal(mean_formula(SKIP_LIST), "1.443*ln(n + 1) + 2.443");
    assert_string_equal(mean_formula(LEADER), "1.443*ln(n) + 2.443");
    assert_string_equal(mean_formula(DOUBLING), "3.477*ln(n) + 4.477");
    assert_string_equal(mean_formula(COUPONS), "n*ln(n) + n + 1");
    assert_string_equal(
        mean_formula(
            "input int n = 9 where true; while n > 0 do tick(1); n := Binomial(n, 1/2) od"),
        "1.443*ln(max(1, n)) + 2.443");
}

/* Pulling a rumour at most doubles those who know it on average, so it takes about log2(n) rounds.
 */
static void a_rumour_spreads_in_logarithmic_time(void **state) {
    (void)state;
    static const char *const loops[] = {
        "k := 1; while k < n do tick(1); k += Binomial(n - k, k/n) od",
        "u := n - 1; while u > 0 do tick(1); u := Binomial(u, u/n) od"};
    for (size_t i = 0; i < COUNT_OF(loops); i++) {
        const char *text = string_format(&arena, "input int n = 2^30 where n >= 2; %s", loops[i]);
        assert_between(30, deadline_of(text, "1e-6"), 7 * 30);
    }
}

/* The limits from above are those of UnderOC/contractive-function. From below, a run lasts if it
 * takes the same branch 100 times; or if it has a shock in each round. */
static void linear_systems_have_geometric_tails(void **state) {
    (void)state;
    assert_between(pow(0.75, 100),
                   tail_of("x := 1; y := 1; while x^2 + x*y + y^2 > 1/16 do"
                           "  if prob(1/4) then x := -y/2 else y := -x/2 fi; tick(1) od",
                           "101"),
                   9.5e-10);
    assert_between(1e-200,
                   tail_of("x := 2; while x >= 1 do s := Bernoulli(0.01);"
                           "  x := x*(0.3 + last/10 + (1 + last)*s/2); last := s; tick(1) od",
                           "101"),
                   2.3e-48);

    /* Averaging a random pair of three halves the sum of the squared differences, which is 126 at
     * first; unless it is the same pair as before, which changes nothing. */
    assert_between(pow(3, -59),
                   tail_of("a := 1009; b := 1000; c := 1003;"
                           "while (a - b)^2 + (b - c)^2 + (a - c)^2 > 0.01 do tick(1);"
                           "  if prob(1/3) then a := (a + b)/2; b := a"
                           "  elif prob(1/2) then b := (b + c)/2; c := b"
                           "  else a := (a + c)/2; c := a fi od",
                           "61"),
                   12600 * pow(1.9, -60));
}

static void loops_without_an_exponential_tail_get_no_drift(void **state) {
    (void)state;
    static const char *const texts[] = {
        "x := 9; while x > 1 do if * then x := x/2 fi od",
        "x := 9; while x > 1 do if prob(1/2) then x := x/2 else x := 2*x fi od",
        "n := 9; while n > 0 do n := Poisson(n) od",
        "n := 9; while n > 0 do h := Binomial(n, 1/2); if h > 0 then n := h fi od",
        "x := 0; while x < 9 do x := 2*x od",
        "c := 1; while prob(1/2) do tick(c); c := 3*c od",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const Query query = {.kind = QUERY_TAIL, .deadline = number("1000")};
        if (drifts_in(&arena, texts[i], query).count > 0)
            fail_msg("a drift function was accepted for %s", texts[i]);
    }
}

static void drift_is_a_method_unless_markov_is_asked_for(void **state) {
    (void)state;
    Problem problem = problem_of(SKIP_LIST, 1);
    const json_t *best = kept(analysis_tail(&host, &problem, number("60"), &failure));
    assert_string_equal(string_at(best, "by"), "drift");
    assert_string_equal(string_at(best, "methods.0.by"), "moment 1");
    const json_t *moments = kept(analysis_moments(&host, &problem, &failure));
    assert_string_equal(string_at(moments, "moments.0.solver"), "drift");
    const json_t *told =
        kept(analysis_explain(&host, &problem, 1, NOWHERE, number("60"), &failure));
    assert_contains(string_at(told, "tails.1"), "V = n at line 1");
    assert_contains(string_at(told, "tails.2"), "E[V'] <= (1/2)*V");
    assert_contains(string_at(told, "tails.4"), "1000000000*(1/2)^(d - 1)");
    problem.tails = TAILS_MARKOV;
    const json_t *markov = kept(analysis_tail(&host, &problem, number("60"), &failure));
    assert_string_equal(string_at(markov, "by"), "moment 1");
}

/* One field of an honest witness, with a new value in JSON or NULL to remove it. */
typedef struct {
    const char *text;
    bool pinned;
    const char *object; /* the path to the object that has the field; NULL for the witness */
    const char *field;
    const char *value;
    const char *complaint;
} Forgery;

static const Forgery FORGERIES[] = {
    {SKIP_LIST, true, NULL, "z", "\"2000000000001/1000000000000\"", "V falls on average"},
    {SKIP_LIST, true, NULL, "period", "\"999/1000\"", "V falls on average"},
    {SKIP_LIST, true, NULL, "z", "\"1\"", "z > 1"},
    {SKIP_LIST, true, NULL, "period", "\"-1\"", "positive period"},
    {SKIP_LIST, true, NULL, "scale", "{\"n\": \"1\"}", "never assigned"},
    {SKIP_LIST, true, NULL, "pinned", "false", "round from the start"},
    {SKIP_LIST, true, NULL, "proofs", "[]", "obligation"},
    {SKIP_LIST, true, "anchors.0", "body", "{\"1\": \"999999999\"}", "round from the start"},
    {SKIP_LIST, true, "anchors.0", "divisor", "{\"1\": \"1000\"}", "no divisor"},
    {SKIP_LIST, true, "anchors.1", "body", NULL, "at each anchor"},
    {SKIP_LIST, true, "anchors.1", "spiked", "{\"n\": \"2\"}", "integer variable"},
    {SKIP_LIST, false, NULL, "least_start", "\"1/2\"", "at least 1"},
    {SKIP_LIST, false, NULL, "least_start", "\"2\"", "'least_start' at the start"},
    {COUPONS, false, NULL, "scale", "{\"n\": \"1/2\"}", "obligation"},
    {COUPONS, false, "anchors.0", "body", "{\"held\": \"1\"}", "inputs at the start"},
    {COUPONS, true, NULL, "pinned", "false", "obligation"},
    {LEADER, true, "anchors.2", "spiked", NULL, "obligation"},
    {LEADER, true, "anchors.2", "spike", NULL, "at each anchor"},
    {DOUBLING, true, "anchors.1", "divisor", "{\"x\": \"-1\"}", "obligation"},
    {DOUBLING, true, "anchors.1", "divisor", NULL, "obligation"},
    {JITTER, true, NULL, "caps", "[\"8\"]", "obligation"},
    {JITTER, true, NULL, "caps", "[\"0\"]", "cap is positive"},
};

static json_t *certificate_of(const char *text) {
    const Problem problem = problem_of(text, 1);
    Extras extras = {0};
    LIST_PUSH(&arena, &extras.probabilities, number("1e-9"));
    return certificate_for(&problem, &extras);
}

static void a_certificate_claims_no_more_than_its_drift_shows(void **state) {
    (void)state;
    json_t *certificate = certificate_of(SKIP_LIST);
    assert_done(is_verified(certificate));
    json_t *forged = kept(json_deep_copy(certificate));
    json_t *tail = json_at(forged, "claims.1");
    assert_string_equal(string_at(tail, "by.method"), "drift");
    assert_string_equal(string_at(tail, "deadline"), "61");
    json_object_set_new(tail, "deadline", json_string("60"));
    assert_false(is_verified(forged));

    /* The formula holds for all n, and an argument for the given n does not show it. */
    forged = kept(json_deep_copy(certificate));
    assert_true(json_is_false(json_at(forged, "arguments.0.pinned")));
    json_array_remove(json_at(forged, "arguments"), 0);
    assert_false(is_verified(forged));
}

static const Argument *honest_argument(const Forgery *forgery) {
    const Query query = {.kind = forgery->pinned ? QUERY_DEADLINE : QUERY_MOMENTS,
                         .order = 1,
                         .probability = number("1e-9")};
    const Arguments drifts = drifts_in(&arena, forgery->text, query);
    assert_true(drifts.count > 0);
    return drifts.items[0];
}

/* As `verify` does it. */
static bool rule_accepts(const Premises *premises, const json_t *json) {
    const Decoder decoder = {&arena, premises->graph->program, &failure};
    const void *witness = DRIFT_RULE.decode(&decoder, premises, json);
    size_t count = 0;
    return witness && DRIFT_RULE.check(&arena, premises, witness, &count, &failure);
}

static void forged_witnesses_are_refused(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(FORGERIES); i++) {
        const Forgery *forgery = &FORGERIES[i];
        const Argument *honest = honest_argument(forgery);
        const Premises *premises = argument_premises(honest);
        json_t *json = kept(DRIFT_RULE.encode(premises, argument_witness(honest)));
        assert_done(rule_accepts(premises, json));
        json_t *object = forgery->object ? json_at(json, forgery->object) : json;
        assert_int_equal(
            forgery->value ? json_object_set_new(object, forgery->field,
                                                 json_loads(forgery->value, JSON_DECODE_ANY, NULL))
                           : json_object_del(object, forgery->field),
            0);
        if (rule_accepts(premises, json))
            fail_msg("forgery %zu, of '%s', is accepted", i, forgery->field);
        assert_contains(failure.message, forgery->complaint);
    }
}

/* The moment of the law with these tails, less what lies past the last. Drift bounds a moment by
 * the worst tails, so this is below its bound even where no one scheduler has them all. */
static double moment_of(const double *tails, size_t order) {
    double sum = 0;
    for (int d = 1; d <= LONGEST_COST; d++)
        sum += (pow(d, (double)order) - pow(d - 1, (double)order)) * tails[d];
    return sum;
}

static void require_above(double truth, const fmpq *bound, const char *what, const char *text) {
    if (rational_to_double(bound, ROUND_UP) < truth * (1 - 1e-10))
        fail_msg("%s is %g, but its bound is %g, in\n%s", what, truth,
                 rational_to_double(bound, ROUND_UP), text);
}

static void hold_at_given_input(Arena *owner, Arguments drifts, const double *tails,
                                const char *text) {
    for (slong d = 1; drifts.count > 0 && d <= LONGEST_COST; d += 1 + d / 16)
        require_above(tails[d],
                      bound_value(bound_tail(owner, drifts, rational_of(owner, d), BOUND_UPPER)),
                      "a tail", text);
    for (size_t k = 1; drifts.count > 0 && k <= 4; k++)
        require_above(moment_of(tails, k), bound_value(bound_moment(owner, drifts, k, BOUND_UPPER)),
                      "a moment", text);
}

/* False if the argument has no formula. */
static bool hold_at_other_inputs(Arena *owner, const Argument *drift, const Contraction *loop,
                                 const char *text) {
    static const int inputs[] = {2, 3, 7, LARGEST_INPUT};
    const Program *program = argument_premises(drift)->graph->program;
    fmpq *point = program_start(owner, program);
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        fmpq_set_si(point + program_variable(program, "n"), inputs[i], 1);
        const double *tails = contraction_tails(owner, loop, inputs[i]);
        for (size_t k = 1; k <= 3; k++) {
            const ClosedForm *formula = bound_formula(owner, drift, k);
            if (!formula)
                return false;
            require_above(moment_of(tails, k), closed_evaluate(owner, formula, point, ROUND_UP),
                          string_format(owner, "moment %zu at n = %d", k, inputs[i]), text);
        }
    }
    return true;
}

static void random_loops_stay_within_their_bounds(void **state) {
    (void)state;
    const Seeds seeds = test_seeds(24);
    size_t bounded = 0;
    size_t formulas = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        Arena scratch = {0};
        const Contraction *loop = contraction_new(&scratch, seed);
        const int n = 2 + (int)(seed * 7 % (LARGEST_INPUT - 1));
        const char *text = contraction_text(&scratch, loop, n);
        const double *tails = contraction_tails(&scratch, loop, n);
        const Arguments for_tail = drifts_in(
            &scratch, text, (Query){.kind = QUERY_DEADLINE, .probability = number("1e-9")});
        const Arguments for_mean =
            drifts_in(&scratch, text, (Query){.kind = QUERY_MOMENTS, .order = 1});
        hold_at_given_input(&scratch, for_tail, tails, text);
        hold_at_given_input(&scratch, for_mean, tails, text);
        bounded += for_tail.count > 0;
        formulas +=
            for_mean.count > 0 && hold_at_other_inputs(&scratch, for_mean.items[0], loop, text);
        arena_clear(&scratch);
    }
    assert_true(2 * bounded >= seeds.end - seeds.first);
    assert_true(2 * formulas >= seeds.end - seeds.first);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(tails_are_the_textbooks),
        ENGINE_TEST(formulas_are_the_textbooks),
        ENGINE_TEST(a_rumour_spreads_in_logarithmic_time),
        ENGINE_TEST(linear_systems_have_geometric_tails),
        ENGINE_TEST(loops_without_an_exponential_tail_get_no_drift),
        ENGINE_TEST(drift_is_a_method_unless_markov_is_asked_for),
        ENGINE_TEST(a_certificate_claims_no_more_than_its_drift_shows),
        ENGINE_TEST(forged_witnesses_are_refused),
        ENGINE_TEST(random_loops_stay_within_their_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
