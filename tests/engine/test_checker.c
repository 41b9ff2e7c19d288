/* Certificates written out in full: sound ones that the checker must accept, and forgeries of
 * false bounds, each wrong in one way only, that it must refuse. */
#include "tests/engine/support.h"

/* JSON with single quotes. Location 0 is the start, and 1 the first statement. */
typedef struct {
    const char *program;
    const char *draws;
    const char *anchors;
    const char *induction;
    const char *martingales;
    const char *ranges;
    const char *claim;
} Parts;

#define ANCHOR(location, facts) "{'location':" #location ",'facts':[" facts "]}"
#define FACT(claim, origin) "{'claim':'" claim "','origin':'" origin "'}"
#define PLACE(location) "{'location':" #location "}"
#define MARTINGALE(bound, cost, templates, eta, proofs)                                            \
    "{'bound':'" bound "','cost':'" cost "','templates':[" templates "],"                          \
    "'levels':[{'eta':[" eta "],'proofs':[" proofs "]}]}"
#define UPPER(templates, eta, proofs) MARTINGALE("upper", "ticks", templates, eta, proofs)
#define CONSTANT(c) "{'1':'" c "'}"
#define ZERO "{'sum':[]}"
#define SLACK(c) "{'sum':[['" c "',[]]]}"
#define MEAN(upper) "{'kind':'moment','order':1,'upper':'" upper "'}"
#define TAIL(deadline, upper, by)                                                                  \
    "{'kind':'tail','deadline':'" deadline "','upper':'" upper "','by':{" by "}}"

static const char *or_else(const char *text, const char *usual) {
    return text ? text : usual;
}

static bool verifies(Parts parts) {
    Text text = {.arena = &arena};
    text_printf(&text,
                "{'format':'tailbound-certificate','version':1,'status':'proved','cost':'ticks',"
                "'params':{},'program':'%s','invariant':{'draws':[%s],'anchors':[%s]},"
                "'induction':[%s],'martingales':[%s],'claims':[%s]",
                parts.program, or_else(parts.draws, ""), or_else(parts.anchors, ANCHOR(0, "")),
                or_else(parts.induction, "[]"), or_else(parts.martingales, ""),
                or_else(parts.claim, MEAN("0")));
    if (parts.ranges)
        text_printf(&text, ",'ranges':[%s]", parts.ranges);
    text_add(&text, "}");
    return verifies_as_written(&text);
}

static void assert_forged(Parts parts, const char *obligation) {
    assert_false(verifies(parts));
    assert_contains(failure.message, obligation);
}

/* Pr(T >= n) = 2^-n, and the mean is 1. */
static const Parts COIN = {
    .program = "while prob(1/2) do tick(1) od",
    .anchors = ANCHOR(0, "") "," ANCHOR(1, ""),
    .induction = "[],[]",
    .martingales =
        UPPER(PLACE(0) "," PLACE(1), CONSTANT("1") "," CONSTANT("1"), ZERO "," ZERO "," SLACK("1")),
    .claim = MEAN("1")};

static void a_claim_may_be_no_better_than_its_proof(void **state) {
    (void)state;
    Parts parts = COIN;
    assert_done(verifies(parts));
    parts.claim = MEAN("0.999999999999999999999999");
    assert_forged(parts, "the proofs give only 1");
    parts.claim = "{'kind':'moment','order':2,'upper':'3'}";
    assert_forged(parts, "order 2 exists");
    parts.claim = TAIL("2", "0", "'method':'markov','order':2");
    assert_forged(parts, "not proved");
    parts.claim = TAIL("-1", "0", "'method':'markov','order':1");
    assert_forged(parts, "not proved");
    parts.claim = "{'kind':'moment','order':1,'upper':'1','formula':{}}";
    assert_forged(parts, "formula");
}

static void an_identity_must_be_exact_and_its_weights_not_negative(void **state) {
    (void)state;
    Parts parts = COIN;
    parts.claim = MEAN("1/2");
    parts.martingales = UPPER(PLACE(0) "," PLACE(1), CONSTANT("1/2") "," CONSTANT("1/2"),
                              ZERO "," ZERO "," SLACK("1/2"));
    assert_forged(parts, "the step from line 1");
    parts.martingales = UPPER(PLACE(0) "," PLACE(1), CONSTANT("1/2") "," CONSTANT("1/2"),
                              ZERO "," SLACK("-1/4") "," SLACK("1/2"));
    assert_forged(parts, "the step from line 1");
    parts.martingales = UPPER(PLACE(0) "," PLACE(1), CONSTANT("1/2") "," CONSTANT("1/2"), ZERO);
    assert_forged(parts, "the step from line 1");
}

static void every_loop_needs_a_template_that_stays_above_zero(void **state) {
    (void)state;
    Parts parts = COIN;
    parts.program = "while true do x := x + 1; tick(1) od";
    parts.claim = MEAN("0");
    parts.martingales = UPPER(PLACE(0) "," PLACE(1), "{},{'x':'-1'}", ZERO "," ZERO "," ZERO);
    assert_forged(parts, "eta >= 0");
    parts.martingales =
        UPPER(PLACE(0) "," PLACE(3), "{'1':'-1'},{'x':'-1'}", ZERO "," ZERO "," ZERO);
    assert_forged(parts, "eta >= 0");

    /* Within the body, each way round needs one. */
    parts.program = "while true do if prob(1/2) then skip else skip fi; x := x + 1; tick(1) od";
    assert_forged(parts, "needs a template");
    parts.martingales = UPPER(PLACE(0) "," PLACE(3) "," PLACE(4), "{},{'x':'-1'},{'x':'-1'}",
                              ZERO "," ZERO "," ZERO "," ZERO "," ZERO);
    assert_forged(parts, "eta >= 0");
}

static void the_scheduler_takes_either_branch_and_sees_earlier_draws(void **state) {
    (void)state;
    assert_forged((Parts){.program = "if * then tick(0) else tick(1) fi",
                          .martingales = UPPER(PLACE(0), "{}", ZERO "," ZERO)},
                  "the step from the start");
    assert_forged((Parts){.program = "r := Unif(0, 1); if * then r := 1 - r fi;"
                                     "if prob(1/2) then tick(1) fi",
                          .martingales = UPPER(PLACE(0), CONSTANT("1/2"), ZERO "," ZERO)},
                  "needs a template");
    assert_forged((Parts){.program = "r := Bernoulli(1/2); x := ndet Int[0, 1];"
                                     "if x = r then tick(1) fi",
                          .martingales = UPPER(PLACE(0), CONSTANT("1/2"), ZERO)},
                  "needs a template");
}

static void a_martingale_for_steps_says_nothing_of_ticks(void **state) {
    (void)state;
    assert_forged(
        (Parts){.program = "tick(9)",
                .martingales = MARTINGALE("upper", "steps", PLACE(0), CONSTANT("1"), ZERO),
                .claim = MEAN("1")},
        "order 1 exists");
}

/* x >= 0, y >= 0 and x + y <= 0 sum to 0, yet the origin meets them. */
static void weak_inequalities_refute_nothing(void **state) {
    (void)state;
    assert_forged(
        (Parts){.program = "input x = 0 where x >= 0;"
                           "input y = 0 where y >= 0 and x + y <= 0; tick(1)",
                .martingales = UPPER(PLACE(0), "{}", "{'empty':[['1',[0]],['1',[1]],['1',[2]]]}")},
        "the step from the start");
    assert_forged((Parts){.program = "input x = 1 where x > 0; tick(1)",
                          .martingales = UPPER(PLACE(0), "{}", "{'empty':[['1',[0],{}]]}")},
                  "the step from the start");
}

static void facts_are_proved_and_not_believed(void **state) {
    (void)state;
    Parts parts = {.program = "x := 0.5; if x > 0 then tick(1) fi", .induction = "[],[]"};
    parts.anchors = ANCHOR(0, "") "," ANCHOR(2, FACT("x <= 0", "annotation"));
    assert_forged(parts, "x <= 0 holds");
    parts.anchors = ANCHOR(0, "") "," ANCHOR(3, FACT("x >= 1", "inferred"));
    assert_forged(parts, "x >= 1 holds");
    parts.anchors = ANCHOR(0, "") "," ANCHOR(2, FACT("x <= 0", "assumed"));
    assert_forged(parts, "assumed facts");
    parts.anchors = ANCHOR(0, FACT("false", "inferred")) "," ANCHOR(2, "");
    assert_forged(parts, "at the start");
    parts.program = "while true do x := x + 1; tick(1) od";
    parts.anchors = ANCHOR(0, "") "," ANCHOR(1, FACT("x <= 0", "inferred"));
    assert_forged(parts, "x <= 0 holds");
    parts.anchors = ANCHOR(0, "") "," ANCHOR(2, "");
    assert_forged(parts, "no anchor");
}

static void only_integers_are_taken_value_by_value(void **state) {
    (void)state;
    assert_forged((Parts){.program = "input x = 0.5 where 0.1 <= x <= 0.9; tick(1)",
                          .martingales = UPPER("{'location':0,'split':['x']}", "{}", "")},
                  "the start");
}

static void a_probability_must_be_proved_to_be_one(void **state) {
    (void)state;
    assert_forged((Parts){.program = "x := -1; if prob(x) then tick(1) fi",
                          .martingales = UPPER(PLACE(0), CONSTANT("-1"), ZERO),
                          .claim = MEAN("-1")},
                  "at line 1:10 a probability must be");
}

/* Each martingale meets its inequalities, but the program has no meaning. */
static void every_requirement_must_be_proved(void **state) {
    (void)state;
    static const char *const programs[][2] = {
        {"x := -1; tick(x); tick(1)", "a cost must be at least 0"},
        {"y := 1 div x", "a divisor must be positive"},
        {"if 1/x > 0 then skip fi", "a divisor must be positive"},
        {"x := -1; y := Poisson(x)", "the mean must be at least 0"},
        {"x := 0.5; y := UnifInt(0, x)", "whole numbers"},
    };
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        assert_forged(
            (Parts){.program = programs[i][0], .martingales = UPPER(PLACE(0), CONSTANT("0"), ZERO)},
            programs[i][1]);
}

/* Read as a branch, the test would pass with the probability 1/100, but it never does. */
static void a_value_that_is_sought_must_be_among_those_drawn(void **state) {
    (void)state;
    assert_forged((Parts){.program = "if UnifInt(1, 100) != x then tick(1) fi",
                          .draws = "2",
                          .martingales = UPPER(PLACE(0), CONSTANT("0.99"), ZERO),
                          .claim = MEAN("0.99")},
                  "must be one that is drawn");
}

/* The floor differs between the outcomes of the draw, so no single case can cover them. */
static void a_floor_is_not_taken_of_an_average(void **state) {
    (void)state;
    assert_forged((Parts){.program = "x := floor(Unif(1, 2)); if x >= 1 then tick(1) fi",
                          .martingales = UPPER(PLACE(0), CONSTANT("0.5"), ZERO),
                          .claim = MEAN("0.5")},
                  "needs a template");
}

static void a_draw_that_is_tested_twice_is_no_branch(void **state) {
    (void)state;
    assert_forged((Parts){.program = "r := Unif(0, 1); while r < 0.5 do tick(1) od", .draws = "2"},
                  "draws");
}

/* The annotation is true. But as a branch the test could pass with any r, and a template that is
 * negative for r > 1/2 would then lower the mean. */
static void nothing_is_assumed_of_a_draw_that_became_a_branch(void **state) {
    (void)state;
    assert_forged((Parts){.program = "r := Unif(0, 1); if r < 0.5 then { r <= 0.5 } tick(1) fi",
                          .draws = "2",
                          .anchors = ANCHOR(0, "") "," ANCHOR(3, FACT("r <= 0.5", "assumed")),
                          .induction = "[],[]"},
                  "an assumed fact depends on the value");
}

/* 1 + 100 x is a martingale here, because x doubles as the chance of going on halves. */
static void a_submartingale_needs_optional_stopping(void **state) {
    (void)state;
#define BOTH_PLACES PLACE(0) "," PLACE(2)
#define FINITE_MEANS                                                                               \
    UPPER(BOTH_PLACES, CONSTANT("1") "," CONSTANT("1"), ZERO "," ZERO "," SLACK("1"))              \
    "," MARTINGALE("upper", "steps", BOTH_PLACES, CONSTANT("5") "," CONSTANT("4"),                 \
                   ZERO "," ZERO "," SLACK("4")) ","
    Parts parts = {.program = "x := 1; while prob(1/2) do x := 2*x; tick(1) od",
                   .anchors = ANCHOR(0, "") "," ANCHOR(2, ""),
                   .induction = "[],[]",
                   .martingales = FINITE_MEANS MARTINGALE("lower", "ticks", BOTH_PLACES,
                                                          CONSTANT("1") "," CONSTANT("1"),
                                                          ZERO "," ZERO "," ZERO),
                   .claim = "{'kind':'central','order':1,'lower':'1','upper':'1'}"};
    assert_done(verifies(parts));
    parts.martingales =
        FINITE_MEANS MARTINGALE("lower", "ticks", BOTH_PLACES,
                                CONSTANT("101") ",{'1':'1','x':'100'}", ZERO "," ZERO "," ZERO);
    parts.claim = "{'kind':'central','order':1,'lower':'101','upper':'101'}";
    assert_forged(parts, "optional stopping");
}

/* Any constant is a submartingale of a loop that never ends and never pays. */
static void a_lower_bound_on_ticks_needs_a_program_that_ends(void **state) {
    (void)state;
    Parts parts = COIN;
    parts.program = "while true do tick(0) od";
    parts.martingales =
        UPPER(PLACE(0) "," PLACE(1), "{},{}", ZERO "," ZERO "," ZERO) "," MARTINGALE(
            "lower", "ticks", PLACE(0) "," PLACE(1), CONSTANT("7") "," CONSTANT("7"),
            ZERO "," ZERO "," ZERO);
    parts.claim = "{'kind':'central','order':1,'lower':'7','upper':'7'}";
    assert_forged(parts, "optional stopping");
}

static void a_majorant_must_lie_above_the_indicator(void **state) {
    (void)state;
    Parts parts = COIN;
    parts.claim = TAIL("2", "0.51", "'method':'polynomial','coefficients':['0.01','0.5']");
    assert_done(verifies(parts));
    parts.claim = TAIL("2", "0.11", "'method':'polynomial','coefficients':['0.01','0.1']");
    assert_forged(parts, "indicator");
    parts.claim = TAIL("2", "0.1", "'method':'polynomial','coefficients':['-0.9','1']");
    assert_forged(parts, "indicator");
}

/* E[exp(theta T)] = 1/(2 - exp(theta)), whose logarithm at theta = 1/2 is 1.0461... */
static void an_exponential_bound_must_cover_the_generating_function(void **state) {
    (void)state;
#define RANGE(high) "{'high':'" high "','high_proof':" ZERO "}"
#define EXPONENTIAL(alpha, theta, lambda)                                                          \
    "'method':'exponential','alpha':'" alpha "','theta':'" theta "','offsets':['0','0'],"          \
    "'lambdas':['0','" lambda "','0']"
    Parts parts = COIN;
    parts.ranges = RANGE("0") "," RANGE("0") "," RANGE("-1") "," RANGE("-1");
    parts.claim = TAIL("20", "0.00013", EXPONENTIAL("1.047", "0.5", "0"));
    assert_done(verifies(parts));
    parts.claim = TAIL("20", "0.00013", EXPONENTIAL("1.046", "0.5", "0"));
    assert_forged(parts, "exponential supermartingale");
    parts.claim = TAIL("20", "0.0000001", EXPONENTIAL("1.047", "1", "9"));
    assert_forged(parts, "exponential supermartingale");
    parts.ranges = RANGE("0") "," RANGE("-9") "," RANGE("-1") "," RANGE("-1");
    parts.claim = TAIL("20", "0.0000001", EXPONENTIAL("1.047", "1", "0"));
    assert_forged(parts, "differences");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_claim_may_be_no_better_than_its_proof),
        ENGINE_TEST(an_identity_must_be_exact_and_its_weights_not_negative),
        ENGINE_TEST(every_loop_needs_a_template_that_stays_above_zero),
        ENGINE_TEST(the_scheduler_takes_either_branch_and_sees_earlier_draws),
        ENGINE_TEST(a_martingale_for_steps_says_nothing_of_ticks),
        ENGINE_TEST(weak_inequalities_refute_nothing),
        ENGINE_TEST(facts_are_proved_and_not_believed),
        ENGINE_TEST(only_integers_are_taken_value_by_value),
        ENGINE_TEST(a_probability_must_be_proved_to_be_one),
        ENGINE_TEST(every_requirement_must_be_proved),
        ENGINE_TEST(a_value_that_is_sought_must_be_among_those_drawn),
        ENGINE_TEST(a_floor_is_not_taken_of_an_average),
        ENGINE_TEST(a_draw_that_is_tested_twice_is_no_branch),
        ENGINE_TEST(nothing_is_assumed_of_a_draw_that_became_a_branch),
        ENGINE_TEST(a_submartingale_needs_optional_stopping),
        ENGINE_TEST(a_lower_bound_on_ticks_needs_a_program_that_ends),
        ENGINE_TEST(a_majorant_must_lie_above_the_indicator),
        ENGINE_TEST(an_exponential_bound_must_cover_the_generating_function),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
