/* Procedures: what their text means, what is wrong with it, and the moments that summaries give. */
#include "tests/engine/support.h"

#include <string.h>

static void assert_refused(const char *text, unsigned line, unsigned column, const char *cause) {
    assert_null(program_parse(&arena, text, (Overrides){0}, &failure));
    assert_contains(failure.message, cause);
    assert_int_equal(failure.at.line, line);
    assert_int_equal(failure.at.column, column);
}

static void bad_calls_get_their_place_and_cause(void **state) {
    (void)state;
    assert_refused("proc sort() do skip od\nsrot()", 2, 1, "no procedure 'srot' (did you mean");
    assert_refused("proc f() do skip od\nx := 1 + g(2)", 2, 10, "no procedure, function or");
    assert_refused("proc f(a, b) do skip od\nf(1)", 2, 1, "1 argument, but 'proc f(a, b)'");
    assert_refused("proc f() do skip od\nf(1, 2)", 2, 1, "takes 0");
    assert_refused("proc f() do skip od\ntick(f())", 2, 6, "reach its 'od' at line 1");
    assert_refused("proc f(n) do\nif n > 0 then return 1 fi od\nx := f(1)", 3, 6, "its 'od'");
    assert_refused("proc f(n) do\nif n > 0 then return fi; return 1 od\nx := f(1)", 3, 6,
                   "'return' at line 2 has no value");
    assert_refused("proc f() do while true do break od od\nx := f()", 2, 6, "its 'od'");
    assert_refused("proc f() do return 1 od\n{ f() > 0 } skip", 2, 3, "takes a run to compute");
    assert_refused("proc f() do skip od\nf() f()", 2, 3, "a ';' is missing");
    assert_refused("proc f() do break od\nwhile true do f() od", 1, 13, "outside any loop");
    program_of("proc f(n) do while true do if n > 0 then return 1 fi od od x := f(1)");
    program_of("proc f(n) do if n > 0 then return 1 else return 2 fi od x := f(1)");
}

static void bad_declarations_get_their_place_and_cause(void **state) {
    (void)state;
    assert_refused("proc f() do skip od\nproc f(x) do skip od f()", 2, 6, "already, at line 1");
    assert_refused("proc f(a, a) do skip od f(1, 2)", 1, 11, "two parameters named 'a'");
    assert_refused("global g, h, g; skip", 1, 14, "declared twice");
    assert_refused("param p = 1; global p; skip", 1, 21, "declared twice");
    assert_refused("param p = 1; proc f(p) do skip od f(1)", 1, 21, "a param already");
    assert_refused("proc f(a, g) do skip od global g; f(1, 2)", 1, 11, "a global already");
    assert_refused("global f; proc f() do skip od f()", 1, 16, "declared twice");
    assert_refused("global g = 1; skip", 1, 10, "starts at 0");
    assert_refused("proc return() do skip od skip", 1, 6, "cannot name a procedure");
    assert_refused("input n = 1 where true;\nproc f() do n := 2 od f()", 2, 13, "only the value");
    assert_refused("skip;\nproc f() do skip od", 2, 1, "procedures first");
    assert_refused("proc f() do skip\nproc g() do skip od f()", 2, 1, "the 'od' of 'f' missing");
    assert_refused("proc f() do if x > 0 then skip od\nf()", 1, 32, "'fi'");
    assert_refused("proc f() do skip od", 1, 20, "call one");
}

static void limits_are_stated(void **state) {
    (void)state;
    Text many = {.arena = &arena};
    for (int i = 0; i <= MAX_PROCEDURES; i++)
        text_printf(&many, "proc p%d() do skip od\n", i);
    assert_refused(many.bytes, MAX_PROCEDURES + 1, 1, "limit of 10000 procedures");
    Text wide = {.arena = &arena};
    for (int i = 0; i <= MAX_CHANGED_GLOBALS; i++)
        text_printf(&wide, "global g%d; ", i);
    text_add(&wide, "\nproc f() do ");
    for (int i = 0; i <= MAX_CHANGED_GLOBALS; i++)
        text_printf(&wide, "g%d++; ", i);
    program_of(string_format(&arena, "%s skip od f()", wide.bytes));
    assert_refused(string_format(&arena, "%s f() od f()", wide.bytes), 2, 1, "limit of 23 globals");
}

static void likely_slips_get_a_warning(void **state) {
    (void)state;
    const Program *program = program_of("proc f() do tick(x) od\nproc g() do skip od\nx := 1; f()");
    assert_int_equal(program->warnings.count, 2);
    assert_contains(program->warnings.items[0].message, "'x' is never set in 'f'");
    assert_contains(program->warnings.items[1].message, "no run calls the procedure 'g'");
}

static const json_t *simulated(const char *text, uint64_t runs) {
    const Problem problem = problem_of(text, 1);
    const Sampling sampling = {.runs = runs, .seed = 1, .step_limit = 10000000};
    return kept(analysis_simulate(&host, &problem, &sampling, NULL, 0, &failure));
}

/* The text has '@' where a procedure may be made recursive, by a call that no run makes. So each
 * rule is tested both of inlined calls and of the others. */
static void assert_cost(const char *text, const char *call, double cost) {
    const char *mark = strchr(text, '@');
    for (int recursive = 0; recursive <= 1; recursive++) {
        const char *whole = string_format(
            &arena, "%.*s%s%s", (int)(mark - text), text,
            recursive ? string_format(&arena, "if prob(0) then %s fi;", call) : "", mark + 1);
        assert_int_equal(graph_of(whole)->routines.count, recursive);
        assert_between(cost, number_at(simulated(whole, 1), "mean"), cost);
    }
}

static void each_call_has_its_own_variables(void **state) {
    (void)state;
    assert_cost("proc f(x) do @ x := x + 1; tick(x) od x := 10; f(x); tick(x)", "f(0)", 21);
    assert_cost("proc f() do @ tick(y); y := 5 od y := 100; f(); f(); tick(y)", "f()", 100);
    assert_cost("proc f(a, b) do @ tick(10*a + b) od a := 1; b := 2; f(b, a)", "f(0, 0)", 21);
    assert_cost("proc f(n) do @ for i := 1 to n do n := 0; tick(1) od od\n"
                "n := 3; for i := 1 to n do f(i); n := 0 od",
                "f(0)", 6);
    assert_cost("proc f(x) do @ return x + 1 od tick(f(f(1)) * f(9))", "f(0)", 30);
    assert_cost("proc f() do @ refute true od tick(1); f(); tick(1)", "f()", 1);
    assert_cost("proc f() do @ return; tick(5) od f(); tick(1)", "f()", 1);
}

static void procedures_see_globals_and_the_values_of_inputs(void **state) {
    (void)state;
    assert_cost("input n = 7 where true; proc f() do @ tick(n) od n := 1; f(); tick(n)", "f()", 8);
    assert_cost("input n = 7 where true; proc g() do tick(n) od proc f(n) do @ g() od f(1)", "f(0)",
                7);
    assert_cost("input n = 7 where true; global n; proc f() do @ n++ od f(); tick(n)", "f()", 8);
    assert_cost("proc f() do @ tick(n + g) od input n = 7 where true; global g; g := 1; f()", "f()",
                8);
}

static void operands_are_read_from_left_to_right(void **state) {
    (void)state;
    static const char bump[] = "global g; proc f() do @ g += 10; return 1 od g := 2; ";
    assert_cost(string_format(&arena, "%s tick(g + f())", bump), "f()", 3);
    assert_cost(string_format(&arena, "%s tick(f() + g)", bump), "f()", 13);
    assert_cost(string_format(&arena, "%s g += f(); tick(g)", bump), "f()", 3);
    assert_cost(string_format(&arena, "%s x, y := g, f(); tick(x)", bump), "f()", 2);
    assert_cost(string_format(&arena, "%s if g > 0 or f() then tick(g) fi", bump), "f()", 2);
    assert_cost(string_format(&arena, "%s for i := 1 to g do f(); tick(1) od", bump), "f()", 2);
}

static void a_statement_is_one_step_with_or_without_calls(void **state) {
    (void)state;
    const json_t *answer = simulated("proc f(n) do if n > 0 then return 1 + f(n - 1) fi; return 0 "
                                     "od proc g() do skip od x := f(2) + f(0); g()",
                                     1);
    assert_between(11, number_at(answer, "mean"), 11); /* 4 calls of 2, 1 of 1, and the main 2 */
}

static void the_new_words_are_not_reserved(void **state) {
    (void)state;
    assert_int_equal(program_of("proc := 1; global := proc mod (2)")->procedures.count, 0);
    assert_cost("proc abs(x) do @ return 5 od _result := 1; tick(abs(1) + _result)", "abs(0)", 6);
}

static void inlining_stops_at_its_budget(void **state) {
    (void)state;
    Text text = {.arena = &arena};
    text_add(&text, "proc p0() do tick(1) od\n");
    for (int i = 1; i <= 60; i++)
        text_printf(&text, "proc p%d() do p%d(); p%d() od\n", i, i - 1, i - 1);
    const char *whole = string_format(&arena, "%s p60()", text.bytes);
    assert_true(graph_of(whole)->locations.count < 1000);
    const Problem problem = problem_of(whole, 1);
    assert_string_equal(
        string_at(kept(analysis_moments(&host, &problem, &failure)), "moments.0.upper_exact"),
        "1152921504606846976");
}

static void runaway_recursion_is_cut_off(void **state) {
    (void)state;
    const json_t *answer = simulated("proc f(n) do f(n + 1); tick(n) od f(0)", 2);
    assert_int_equal(number_at(answer, "cut_off"), 2);
    assert_contains(string_at(answer, "warnings.0.message"), "too deep to simulate");
    answer = simulated("proc f(n) do if n > 0 then f(n - 1); tick(1) fi od f(500000)", 1);
    assert_between(500000, number_at(answer, "mean"), 500000);
}

/* The bounds on the first moments are exactly these, and their certificate verifies. */
static void assert_moments(const char *text, const char *first, const char *second) {
    const Problem problem = problem_of(text, second ? 2 : 1);
    const json_t *answer = kept(analysis_moments(&host, &problem, &failure));
    assert_string_equal(string_at(answer, "moments.0.upper_exact"), first);
    if (second)
        assert_string_equal(string_at(answer, "moments.1.upper_exact"), second);
    const json_t *file = kept(analysis_certificate(&host, &problem, &(Extras){0}, &failure));
    assert_string_equal(
        string_at(kept(analysis_verify(string_at(file, "text"), &failure)), "status"), "proved");
}

static const char FORKS[] = "proc task() do tick(1); if prob(1/3) then task(); task() fi od task()";

/* The progeny of a branching process has mean 1/(1 - m) and variance s/(1 - m)^3, where m and s
 * are the mean and the variance of the number of children. */
static void summaries_give_the_moments_of_branching_processes(void **state) {
    (void)state;
    assert_moments(FORKS, "3", "33");
    assert_moments("proc live() do tick(1); for i := 1 to Poisson(0.8) do live() od od live()", "5",
                   "125");
    assert_moments("proc even() do tick(1); if prob(1/2) then odd() fi od\n"
                   "proc odd() do tick(1); if prob(1/2) then even() fi od even()",
                   "2", "6");
    const Problem problem = problem_of(FORKS, 2);
    const json_t *central = kept(analysis_central(&host, &problem, &failure));
    assert_string_equal(string_at(central, "moments.1.lower_exact"), "24");
    assert_string_equal(string_at(central, "moments.1.upper_exact"), "24");
}

static void outputs_may_steer_the_caller(void **state) {
    (void)state;
    assert_moments("proc depth() do if prob(1/2) then return 0 fi; return 1 + depth() od\n"
                   "tick(3*depth())",
                   "3", "27");
    assert_moments("global n; proc task() do n++; if prob(1/3) then task(); task() fi od\n"
                   "task(); for i := 1 to n do tick(1) od",
                   "3", "33");

    /* The second call finds x = 0. A walk from 10 with drift 1/3 takes 30 steps, with variance 240.
     */
    assert_moments(
        "global x; proc walk() do if x > 0 then\n"
        "if prob(2/3) then x-- else x++ fi; tick(1); walk(); walk() fi od x := 10; walk()",
        "30", "1140");
}

#define DEPTH "proc depth() do if prob(1/2) then return 0 fi; return 1 + depth() od\n"

/* The depth has mean 1 and second moment 3. */
static void callers_may_scale_and_multiply_outputs(void **state) {
    (void)state;
    assert_moments(DEPTH "tick(3*depth()); tick(depth()); depth()", "4", NULL);
    assert_moments(DEPTH "tick(depth()^2)", "3", NULL);
    assert_moments(DEPTH "input n = 7 where n >= 0; tick(n*depth()*depth())", "7", NULL);
    assert_moments("proc f() do if prob(2/3) then return 1 fi; return 2*f() od tick(f())", "2",
                   NULL);
    assert_moments("proc size() do if prob(2/3) then return 1 fi; return 1 + size() + size() od\n"
                   "tick(size()^2)",
                   "33", NULL);
    assert_moments("proc hits(k) do if k = 0 then return 0 fi; return Bernoulli(1/3) + hits(k - 1) "
                   "od\n tick(9 - hits(9))",
                   "6", NULL);
    const Problem problem = problem_of(DEPTH "tick(depth()^2)", 1);
    const json_t *tail = kept(analysis_tail(&host, &problem, number("100"), &failure));
    assert_between(0x1p-10, number_at(tail, "upper"), 0.0301);
}

static void assert_formula(const char *text, const char *formula) {
    const Problem problem = problem_of(text, 1);
    assert_string_equal(
        string_at(kept(analysis_moments(&host, &problem, &failure)), "moments.0.formula"), formula);
}

#define SIZE "input int n = 100 where n >= 0;\n"
#define TREAP                                                                                      \
    SIZE "proc depth(n) do if n = 0 then return 0 fi; return 1 + depth(UnifInt(0, n - 1)) "        \
         "od tick(depth(n))"

static void harmonic_numbers_pass_through_outputs(void **state) {
    (void)state;
    assert_formula(TREAP, "H(n)");
    assert_formula(SIZE
                   "global count; proc sort(m) do if m > 1 then count += m - 1;\n"
                   "k := UnifInt(0, m - 1); sort(k); sort(m - 1 - k) fi od sort(n); tick(count)",
                   "2*(n + 1)*H(n) - 4*n");

    /* The proof is none for a result that grows twice as fast. */
    const Problem problem = problem_of(TREAP, 1);
    const json_t *file = kept(analysis_certificate(&host, &problem, &(Extras){0}, &failure));
    const char *honest = string_at(file, "text");
    char *text = arena_copy(&arena, honest, strlen(honest) + 1, 1);
    kept(analysis_verify(text, &failure));
    strstr(text, "1 + depth")[0] = '2';
    assert_null(analysis_verify(text, &failure));
    assert_contains(failure.message, "after the call");
}

/* The certificate of a mean and a tail, with each offset of its exponential bound replaced. */
static const char *with_offsets(const char *text, const char *offset) {
    json_t *certificate = kept(json_loads(text, 0, NULL));
    json_t *offsets = json_at(certificate, "claims.1.by.offsets");
    for (size_t i = 0; i < json_array_size(offsets); i++)
        json_string_set(json_array_get(offsets, i), offset);
    char *altered = json_dumps(certificate, 0);
    text = string_copy(&arena, altered);
    free(altered);
    return text;
}

/* The progeny is 2 n + 1 with probability Catalan(n) (1/3)^n (2/3)^(n + 1). */
static void a_recursion_has_an_exponential_bound(void **state) {
    (void)state;
    double mass = 2.0 / 3;
    double truth = 0;
    for (int n = 0; n < 2000; n++) {
        truth += n >= 200 ? mass : 0;
        mass *= 2.0 * (2 * n + 1) / (n + 2) * 2 / 9;
    }
    const Problem problem = problem_of(FORKS, 1);
    const json_t *tail = kept(analysis_tail(&host, &problem, number("401"), &failure));
    assert_string_equal(string_at(tail, "by"), "exponential");
    assert_between(truth, number_at(tail, "upper"), 1e-8);

    Extras extras = {0};
    LIST_PUSH(&arena, &extras.deadlines, number("401"));
    const char *text =
        string_at(kept(analysis_certificate(&host, &problem, &extras, &failure)), "text");
    kept(analysis_verify(text, &failure));
    assert_null(analysis_verify(with_offsets(text, "0"), &failure));
    assert_contains(failure.message, "exponential supermartingale");
}

/* Euclid's algorithm makes at most 11 calls on numbers up to 100. */
static void a_remainder_is_known_to_the_callee(void **state) {
    (void)state;
    const Problem problem = problem_of("proc gcd(a, b) do tick(1); if b = 0 then return a fi; "
                                       "return gcd(b, a mod b) od gcd(55, 89)",
                                       1);
    const json_t *answer = kept(analysis_moments(&host, &problem, &failure));
    assert_between(11, number_at(answer, "moments.0.upper"), 90);
}

static bool has_mean(const char *text) {
    const Problem problem = problem_of(text, 1);
    return json_at(kept(analysis_moments(&host, &problem, &failure)), "moments.0.upper") != NULL;
}

static void an_infinite_mean_has_no_bound(void **state) {
    (void)state;
    assert_false(has_mean("proc f() do tick(1); if prob(1/2) then f(); f() fi od f()"));
    assert_false(has_mean("proc f() do tick(1); if prob(2/3) then f(); f() fi od f()"));
    assert_false(has_mean("proc f() do if * then tick(1); f() fi od f()"));
    assert_false(has_mean("proc f() do return f() od x := f()"));
    assert_false(has_mean("proc f() do refute f() > 0 and false; return 1 od f()"));
    assert_false(has_mean("proc f() do if prob(1/2) then return 1 fi; return 2*f() od tick(f())"));
}

/* The call costs 0 or 10. A scheduler that has seen which follows the 10 with a sure 4, and the 0
 * with the gamble, so that E[T^2] = (196 + 25)/2. Either choice by itself gives at most 106. */
static void the_scheduler_may_use_what_a_call_has_cost(void **state) {
    (void)state;
    const Problem problem =
        problem_of("proc f() do if prob(0) then f() fi; if prob(1/2) then tick(10) fi od\n"
                   "f(); if * then tick(4) else if prob(1/4) then tick(10) fi fi",
                   2);
    assert_between(110.5,
                   number_at(kept(analysis_moments(&host, &problem, &failure)), "moments.1.upper"),
                   115);
}

/* The coin is tossed before the choice to its right, so a scheduler can always match it or always
 * miss it. A choice to the left of the coin matches it half the time. */
static void the_scheduler_sees_the_draws_to_the_left_of_its_choice(void **state) {
    (void)state;
    static const struct {
        const char *sides;
        double least;
        double most;
    } cases[] = {{"UnifInt(0, 1), pick(0)", 0, 1},
                 {"UnifInt(0, 1), (* or false)", 0, 1},
                 {"Disc(0, 1/2, 1, 1/2), (true and pick(0) > 0)", 0, 1},
                 {"pick(0), UnifInt(0, 1)", 0.5, 0.5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Problem problem =
            problem_of(string_format(&arena,
                                     "proc pick(n) do if * then return n fi; return 1 od\n"
                                     "x, y := %s; if x = y then tick(1) fi",
                                     cases[i].sides),
                       1);
        const json_t *central = kept(analysis_central(&host, &problem, &failure));
        assert_between(0, number_at(central, "moments.0.lower"), cases[i].least);
        assert_between(cases[i].most, number_at(central, "moments.0.upper"), 1);
    }
}

static void a_run_that_breaks_an_annotation_is_followed_through_calls(void **state) {
    (void)state;
    const Problem problem =
        problem_of("proc f(n) do if n = 0 then return 0 fi; return 2 + f(n - 1) "
                   "od x := f(3); { x < 6 } skip",
                   1);
    const json_t *answer = kept(analysis_moments(&host, &problem, &failure));
    assert_contains(string_at(answer, "warnings.0.message"), "x = 6");
}

/* How often the text occurs in the JSON. */
static size_t count_in(const json_t *json, const char *part) {
    char *text = json_dumps(json, 0);
    size_t count = 0;
    for (const char *c = text; (c = strstr(c, part)); c++)
        count++;
    free(text);
    return count;
}

static void what_is_added_at_a_statement_holds_for_each_inlined_call(void **state) {
    (void)state;
    Problem problem = problem_of("proc f(k) do\ntick(k) od\nk := 7; f(2); f(1)", 1);
    LIST_PUSH(&arena, &problem.invariants, (AddedInvariant){{2, 1}, "k >= 2"});
    LIST_PUSH(&arena, &problem.invariants, (AddedInvariant){NOWHERE, "k != 1"});
    const json_t *answer = kept(analysis_invariants(&host, &problem, &failure));
    assert_int_equal(count_in(json_at(answer, "locations"), "\"false\""), 1);
    assert_int_equal(count_in(json_at(answer, "locations"), "k = 1\"}"), 1);
}

static void why_counts_the_calls_that_a_call_starts(void **state) {
    (void)state;
    const Problem problem =
        problem_of("proc f() do tick(1); if prob(3/5) then f(); f() fi od f()", 1);
    assert_contains(string_at(kept(analysis_why(&host, &problem, &failure)), "cause"),
                    "can start 1.2 more on average");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(bad_calls_get_their_place_and_cause),
        ENGINE_TEST(bad_declarations_get_their_place_and_cause),
        ENGINE_TEST(limits_are_stated),
        ENGINE_TEST(likely_slips_get_a_warning),
        ENGINE_TEST(each_call_has_its_own_variables),
        ENGINE_TEST(procedures_see_globals_and_the_values_of_inputs),
        ENGINE_TEST(operands_are_read_from_left_to_right),
        ENGINE_TEST(a_statement_is_one_step_with_or_without_calls),
        ENGINE_TEST(the_new_words_are_not_reserved),
        ENGINE_TEST(inlining_stops_at_its_budget),
        ENGINE_TEST(runaway_recursion_is_cut_off),
        ENGINE_TEST(summaries_give_the_moments_of_branching_processes),
        ENGINE_TEST(outputs_may_steer_the_caller),
        ENGINE_TEST(callers_may_scale_and_multiply_outputs),
        ENGINE_TEST(a_remainder_is_known_to_the_callee),
        ENGINE_TEST(what_is_added_at_a_statement_holds_for_each_inlined_call),
        ENGINE_TEST(why_counts_the_calls_that_a_call_starts),
        ENGINE_TEST(harmonic_numbers_pass_through_outputs),
        ENGINE_TEST(a_recursion_has_an_exponential_bound),
        ENGINE_TEST(an_infinite_mean_has_no_bound),
        ENGINE_TEST(the_scheduler_may_use_what_a_call_has_cost),
        ENGINE_TEST(the_scheduler_sees_the_draws_to_the_left_of_its_choice),
        ENGINE_TEST(a_run_that_breaks_an_annotation_is_followed_through_calls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
