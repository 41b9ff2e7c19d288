/* Certificates about calls, written out in full: sound ones that the checker must accept, and
 * forgeries of false claims, each wrong in one way only, that it must refuse. */
#include "tests/engine/support.h"

#include <string.h>

/* JSON with single quotes. */
typedef struct {
    const char *program;
    const char *anchors;
    const char *martingales;
    const char *arguments;
    const char *mean;
} Parts;

#define ANCHOR(location, facts) "{'location':" #location ",'facts':[" facts "]}"
#define FACT(claim) "{'claim':'" claim "','origin':'inferred'}"
#define PLACE(location) "{'location':" #location "}"
#define LEVEL(eta, proofs) "{'eta':[" eta "],'proofs':[" proofs "]}"
#define MARTINGALE(bound, templates, levels)                                                       \
    "{'bound':'" bound "','cost':'ticks','templates':[" templates "],'levels':[" levels "]}"
#define UPPER(templates, eta, proofs) MARTINGALE("upper", templates, LEVEL(eta, proofs))
#define CONSTANT(c) "{'1':'" #c "'}"
#define ZERO "{'sum':[]}"
#define SLACK(c) "{'sum':[['" #c "',[]]]}"

static const char *or_nothing(const char *text) {
    return text ? text : "";
}

/* The facts here are so simple that no anchor needs a proof. */
static bool verifies(Parts parts) {
    Text text = {.arena = &arena};
    text_printf(&text,
                "{'format':'tailbound-certificate','version':2,'status':'proved','cost':'ticks',"
                "'params':{},'program':'%s','invariant':{'draws':[],'anchors':[%s]},"
                "'martingales':[%s],'arguments':[%s],"
                "'claims':[{'kind':'moment','order':1,'upper':'%s'}],'induction':[[]",
                parts.program, parts.anchors, or_nothing(parts.martingales),
                or_nothing(parts.arguments), parts.mean);
    for (const char *c = parts.anchors; (c = strstr(c + 1, "{'location'"));)
        text_add(&text, ",[]");
    text_add(&text, "]}");
    return verifies_as_written(&text);
}

static void assert_forged(Parts parts, const char *obligation) {
    assert_false(verifies(parts));
    assert_contains(failure.message, obligation);
}

/* The entry is location 3, and the return 10. */
#define FORKS(p) "proc f() do tick(1); if prob(" p ") then f(); f() fi od f()"

static const Parts THIRD = {.program = FORKS("1/3"),
                            .anchors = ANCHOR(0, "") "," ANCHOR(3, ""),
                            .martingales = UPPER(PLACE(0) "," PLACE(3), CONSTANT(3) "," CONSTANT(3),
                                                 ZERO "," ZERO "," SLACK(3)),
                            .mean = "3"};

static void a_summary_pays_for_every_call(void **state) {
    (void)state;
    Parts parts = THIRD;
    assert_done(verifies(parts));
    parts.mean = "1.5"; /* as if there were one recursive call */
    parts.martingales =
        UPPER(PLACE(0) "," PLACE(3), CONSTANT(1.5) "," CONSTANT(1.5), ZERO "," ZERO "," SLACK(1.5));
    assert_forged(parts, "the step from line 1:1");
    parts.mean = "0";
    parts.martingales = UPPER(PLACE(0) "," PLACE(3), "{}," CONSTANT(3), ZERO "," ZERO "," SLACK(3));
    assert_forged(parts, "the step from the start");
    parts.martingales = UPPER(PLACE(0), "{}", ZERO);
    assert_forged(parts, "line 1:1 needs a template");
}

static void a_summary_is_not_negative_at_the_entry_or_the_return(void **state) {
    (void)state;
    Parts parts = THIRD;
    parts.mean = "0";
    parts.martingales = UPPER(PLACE(0) "," PLACE(3) "," PLACE(10), "{},{}," CONSTANT(-1),
                              ZERO "," ZERO "," ZERO "," ZERO);
    assert_forged(parts, "eta >= 0 at line 1:52");
    parts.program =
        FORKS("2/3"); /* s = 1 + 4 s / 3 has a solution, although the mean is infinite */
    parts.martingales =
        UPPER(PLACE(0) "," PLACE(3), "{}," CONSTANT(-3), SLACK(3) "," ZERO "," ZERO);
    assert_forged(parts, "eta >= 0 at line 1:1");
}

/* The callers resume at 2 and 7, the entry is 4, and the return 9. */
#define ENDLESS "proc f() do tick(1); return f() od x := f()"
#define ENDLESS_ANCHORS                                                                            \
    ANCHOR(0, "")                                                                                  \
    "," ANCHOR(2, "") "," ANCHOR(4, "") "," ANCHOR(7, "") "," ANCHOR(9, FACT("fals"                \
                                                                             "e"))

/* No case begins after a call that never returns, so only its floor holds the template there. */
static void a_caller_cannot_borrow_on_a_return_that_never_comes(void **state) {
    (void)state;
    Parts parts = {.program = ENDLESS, .anchors = ENDLESS_ANCHORS, .mean = "0"};
    parts.martingales = UPPER(PLACE(0) "," PLACE(2) "," PLACE(4) "," PLACE(7),
                              "{},{},{}," CONSTANT(-1), ZERO "," ZERO "," ZERO "," ZERO "," ZERO);
    assert_forged(parts, "eta >= 0 at line 1:22 after the call");
    parts.martingales = UPPER(PLACE(0) "," PLACE(2) "," PLACE(4), "{},{},{}", "");
    assert_forged(parts, "after the call needs a template");
}

/* The callers resume at 3 and 8, the entry is 5, and the return 11. */
static void a_caller_sees_only_outputs_and_what_the_callee_keeps(void **state) {
    (void)state;
    Parts parts = {.program = "proc f() do if prob(1/2) then x := f() fi; return 0 od "
                              "x := 1; y := f()",
                   .anchors = ANCHOR(0, "") "," ANCHOR(3, "") "," ANCHOR(5, "") "," ANCHOR(8, ""),
                   .mean = "0"};
    parts.martingales = UPPER(PLACE(0) "," PLACE(3) "," PLACE(5) "," PLACE(8) "," PLACE(11),
                              "{},{},{},{},{'x^2':'1'}", "");
    assert_forged(parts, "a variable that callers cannot see");

    /* The callee's x is 0 at its return, which says nothing of the caller's. */
    parts.martingales = NULL;
    parts.anchors = ANCHOR(0, "") "," ANCHOR(3, "") "," ANCHOR(4, FACT("x = 0")) "," //
        ANCHOR(5, FACT("x = 0")) "," ANCHOR(8, "") "," ANCHOR(
            11, FACT("x = 0") "," FACT("_result = 0"));
    assert_forged(parts, "coming from line 1:64 after the call");
}

static void facts_at_an_entry_hold_for_every_call(void **state) {
    (void)state;
    Parts parts = {.program = "proc f(n) do if prob(1/2) then f(n - 1) fi od f(0)",
                   .anchors = ANCHOR(0, "") "," ANCHOR(3, FACT("n >= 0")),
                   .mean = "0"};
    assert_forged(parts, "n >= 0 holds at line 1:1, coming from line 1:1");
    parts.anchors = ANCHOR(0, "");
    assert_forged(parts, "no anchor at line 1:1");
    parts.program = ENDLESS;
    parts.anchors = ANCHOR(0, "") "," ANCHOR(4, "") "," ANCHOR(7, "");
    assert_forged(parts, "after the call");
}

/* The run ends at no cost, and never pays what the caller has counted on. */
static void a_submartingale_needs_every_call_to_return(void **state) {
    (void)state;
    Parts parts = {.program = "proc f() do refute true; f() od f(); tick(1)",
                   .anchors = ANCHOR(0, "") "," ANCHOR(4, ""),
                   .martingales = MARTINGALE("lower", PLACE(0) "," PLACE(4),
                                             LEVEL(CONSTANT(1) ",{}", ZERO "," ZERO "," ZERO)),
                   .mean = "0"};
    assert_forged(parts, "f can end the run");
    parts.program = "proc f() do skip; f() od f(); tick(1)";
    assert_forged(parts, "optional stopping");
}

/* The callers resume at 2 and 8, the entry is 4, and the return 10. The result is a power of the
 * factor, and the first potential is for the result less 1. */
#define DOUBLING(factor)                                                                           \
    "proc f() do if prob(2/3) then return 1 fi; return " factor "*f() od tick(f())"
#define WEIGHT(location, potential, factor)                                                        \
    "{'location':" #location ",'potential':" #potential ",'factor':" factor "}"
#define POTENTIAL(routine, eta, weights, proofs)                                                   \
    "{'routine':" #routine ",'eta':[" eta "],'weights':[" weights "],'proofs':[" proofs "]}"
#define OUTPUTS(potentials)                                                                        \
    "{'method':'outputs','uses':[],'templates':[" PLACE(0) "," PLACE(2) "," PLACE(4) "," PLACE(    \
        8) "," PLACE(10) "],'potentials':[" potentials "]}"
#define RHO "{'_result':'1','1':'-1'}"
#define BY_FACT "{'sum':[['1',[0]]]}"
#define RESULT(tau, phi, weight)                                                                   \
    POTENTIAL(0, CONSTANT(tau) "," CONSTANT(phi) "," RHO, WEIGHT(8, 0, CONSTANT(weight)),          \
              ZERO "," SLACK(tau) "," ZERO "," SLACK(phi) "," SLACK(weight) "," BY_FACT)
#define COST(mean, weights)                                                                        \
    POTENTIAL(1, CONSTANT(mean) "," CONSTANT(1) ",{},{}", weights,                                 \
              ZERO "," ZERO "," SLACK(1) "," SLACK(1) "," ZERO "," ZERO "," ZERO "," ZERO)

static void the_mean_of_an_output_is_proved_and_weighted_by_its_callee(void **state) {
    (void)state;
    Parts parts = {.program = DOUBLING("2"),
                   .anchors = ANCHOR(0, "") "," ANCHOR(2, "") ","                          //
                   ANCHOR(3, "{'claim':'_t1 >= 0','origin':'odds'}") "," ANCHOR(4, "") "," //
                   ANCHOR(8, "") "," ANCHOR(10, FACT("_result >= 1")),
                   .arguments = OUTPUTS(RESULT(1, 1, 2) "," COST(2, WEIGHT(2, 0, CONSTANT(1)))),
                   .mean = "2"};
    assert_done(verifies(parts));
    parts.program = DOUBLING("4");
    assert_forged(parts, "potential 0 fails: the step from line 1:44 after the call");

    /* t = (3 + 4 t)/3 has a solution, although the mean is infinite. */
    parts.arguments = OUTPUTS(RESULT(-3, 3, 4) "," COST(-2, WEIGHT(2, 0, CONSTANT(1))));
    assert_forged(parts, "potential 0 fails: eta >= 0 at line 1:1");
    parts.arguments = OUTPUTS(COST(1, WEIGHT(2, 0, CONSTANT(1))));
    assert_forged(parts, "a weight does not belong");
    parts.program = DOUBLING("2");
    parts.arguments = OUTPUTS(RESULT(1, 1, 2) "," COST(1, WEIGHT(3, 0, CONSTANT(1))));
    assert_forged(parts, "a weight does not belong");
    parts.arguments = OUTPUTS(RESULT(1, 1, 2));
    assert_forged(parts, "must be that of the cost");
}

static void a_rule_that_does_not_know_calls_is_refused(void **state) {
    (void)state;
    const Checker *checker = checker_new(&arena, (Subject){.text = FORKS("1/3")}, &failure);
    const Graph *graph = checker_graph(checker);
    const Invariant facts = {.sites = NEW(&arena, Site, graph->locations.count)};
    facts.sites[0].anchor = facts.sites[3].anchor = true;
    const Argument *invariant = checker_accept(
        &arena, checker, (Proposal){.kind = ARGUMENT_INVARIANT, .witness = &facts}, &failure);
    assert_done(invariant);
    assert_null(checker_accept(&arena, checker,
                               (Proposal){ARGUMENT_DRIFT, NULL, {&invariant, 1, 1}}, &failure));
    assert_contains(failure.message, "does not apply to a program with calls");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_summary_pays_for_every_call),
        ENGINE_TEST(a_summary_is_not_negative_at_the_entry_or_the_return),
        ENGINE_TEST(a_caller_cannot_borrow_on_a_return_that_never_comes),
        ENGINE_TEST(a_caller_sees_only_outputs_and_what_the_callee_keeps),
        ENGINE_TEST(facts_at_an_entry_hold_for_every_call),
        ENGINE_TEST(a_submartingale_needs_every_call_to_return),
        ENGINE_TEST(the_mean_of_an_output_is_proved_and_weighted_by_its_callee),
        ENGINE_TEST(a_rule_that_does_not_know_calls_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
