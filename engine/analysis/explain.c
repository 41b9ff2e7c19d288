/* A proof in words and formulas, for a reader. */
#include "engine/algebra/notation.h"
#include "engine/analysis/evidence.h"
#include "engine/analysis/report.h"
#include "engine/graph/rule.h"

static const char *short_number(Arena *arena, const fmpq *value, Rounding rounding) {
    return rational_decimal(arena, value, 6, rounding);
}

static const char *sketch(Arena *arena, const Martingale *martingale, const Poly *p) {
    return poly_sketch(arena, p, martingale->obligations->placement.graph->program->names);
}

static void add_term(Text *text, const Martingale *martingale, const Region *region,
                     const Term *term) {
    Arena *arena = text->arena;
    const Ring *ring = martingale->obligations->placement.graph->program->ring;
    text_printf(text, "%s%s", text->length ? " + " : "",
                sketch(arena, martingale, poly_constant(arena, ring, term->weight)));
    if (term->square)
        text_printf(text, "*(%s)^2", sketch(arena, martingale, term->square));
    for (size_t c = 0; c < region->constraints.count; c++) {
        size_t power = 0;
        for (size_t i = 0; i < term->factors.count; i++)
            power += term->factors.items[i] == c;
        if (power > 0)
            text_printf(text, "*(%s)",
                        sketch(arena, martingale, region->constraints.items[c].poly));
        if (power > 1)
            text_printf(text, "^%zu", power);
    }
}

static json_t *explain_case(Arena *arena, const Martingale *martingale, const Case *c,
                            const Proof *proof) {
    const Poly *here = martingale->rows[martingale->order - 1][c->origin];
    const char *left = c->denominator ? string_format(arena, "(%s)*(%s)",
                                                      sketch(arena, martingale, c->denominator),
                                                      sketch(arena, martingale, here))
                                      : sketch(arena, martingale, here);
    const char *slack = sketch(arena, martingale, martingale_goal(arena, martingale, c));
    Text sum = {.arena = arena};
    for (size_t i = 0; i < proof->terms.count; i++)
        add_term(&sum, martingale, c->region, &proof->terms.items[i]);
    return json_pack(
        "{ssssssssss}", "name", case_name(arena, martingale->obligations, c), "given",
        pred_text(arena, region_pred(arena, c->region),
                  martingale->obligations->placement.graph->program->names),
        "inequality",
        string_format(arena, "%s >= %s", left,
                      sketch(arena, martingale, martingale_expectation(arena, martingale, c))),
        "slack", slack, "identity",
        proof->refutes ? string_format(arena, "0 = %s > 0, so no state is in this case", sum.bytes)
        : sum.length   ? string_format(arena, "%s = %s", slack, sum.bytes)
                       : "both sides are equal");
}

static bool passes_through(const Graph *graph, const Case *c, size_t location) {
    for (size_t i = 0; i < c->leaves.count; i++)
        for (const Path *step = c->leaves.items[i].path; step; step = step->before)
            if (step->from == &graph->locations.items[location])
                return true;
    return c->origin == location;
}

/* Between templates eta is defined as the pre-expectation, so there is nothing to prove. */
static json_t *explain_definition(Arena *arena, const Martingale *martingale, size_t location) {
    const Graph *graph = martingale->obligations->placement.graph;
    const char *eta = sketch(arena, martingale, martingale->rows[martingale->order - 1][location]);
    return json_pack(
        "{ssssssssss}", "name",
        string_format(arena, "the step from %s", graph_place_name(arena, graph, location)), "given",
        "true", "inequality", string_format(arena, "%s >= %s", eta, eta), "slack", "0", "identity",
        "both sides are equal: eta here is the pre-expectation of what follows, plus the cost");
}

static void explain_conditions(Arena *arena, json_t *answer, const Martingale *martingale,
                               Proofs proofs, size_t location) {
    const Obligations *obligations = martingale->obligations;
    report_string(answer, "rule",
                  graph_rule(arena, obligations->placement.graph, location, martingale->order));
    json_object_set_new(answer, "conditions", json_array());
    if (!obligations->placement.templated[location] &&
        martingale->rows[martingale->order - 1][location]) {
        report_append(answer, "conditions", explain_definition(arena, martingale, location));
        return;
    }
    for (size_t i = 0; i < obligations->cases.count; i++)
        if (passes_through(obligations->placement.graph, &obligations->cases.items[i], location))
            report_append(
                answer, "conditions",
                explain_case(arena, martingale, &obligations->cases.items[i], &proofs.items[i]));
}

static void explain_locations(Arena *arena, json_t *answer, const Martingale *martingale) {
    const Placement *placement = &martingale->obligations->placement;
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        const Poly *eta = martingale->rows[martingale->order - 1][l];
        json_t *json = report_location(placement->graph, l);
        json_object_set_new(json, "template", json_boolean(placement->templated[l]));
        report_string(json, "eta",
                      eta ? sketch(arena, martingale, eta) : "(by cases, from what follows)");
        report_append(answer, "locations", json);
    }
}

static void say(json_t *answer, const char *sentence) {
    report_append(answer, "tails", json_string(sentence));
}

static void explain_majorant(Arena *arena, json_t *answer, const Moments *moments,
                             const Estimate *estimate) {
    static const char *const names[] = {"t"};
    const Ring *ring = ring_new(arena, 1);
    const Majorant *majorant = &estimate->witness.majorant;
    Poly *p = poly_zero(arena, ring);
    for (size_t k = 0; k <= majorant->degree; k++)
        poly_add_scaled(p, majorant->of + k, poly_pow(arena, poly_variable(arena, ring, 0), k));
    say(answer,
        string_format(arena,
                      "p(t) = %s is positive for t >= 0, and above 1 for t >= %s. So the "
                      "probability is at most E[p(T)], which these intervals bound:",
                      poly_sketch(arena, p, names), rational_pretty(arena, estimate->deadline)));
    for (size_t k = 1; k <= majorant->degree; k++)
        say(answer, string_format(arena, "%s <= E[T^%zu] <= %s",
                                  short_number(arena, moments->lower + k, ROUND_DOWN), k,
                                  short_number(arena, moments->upper + k, ROUND_UP)));
    say(answer, "The lower ends come from a submartingale whose condition of optional stopping is "
                "proved.");
}

static void explain_exponential(Arena *arena, json_t *answer, const Differences *differences,
                                const Estimate *estimate) {
    const Exponential *exponential = &estimate->witness.exponential;
    Error ignored;
    const fmpq *log_mean = exponential_check(arena, differences, exponential, &ignored);
    say(answer, string_format(
                    arena,
                    "Let eta be a supermartingale of order 1, alpha ~ %s and theta ~ %s. Then "
                    "exp(alpha*eta + offset + theta*cost so far), with an offset for each "
                    "template, does not grow on average, in any of %zu cases.",
                    short_number(arena, exponential->alpha, ROUND_UP),
                    short_number(arena, exponential->theta, ROUND_DOWN), differences->moves.count));
    say(answer, string_format(arena,
                              "So E[exp(theta*T)] <= exp(%s), and Markov's inequality divides "
                              "that by exp(theta*%s).",
                              short_number(arena, log_mean, ROUND_UP),
                              rational_pretty(arena, estimate->deadline)));
}

static void explain_tail(Evidence *evidence, json_t *answer, const fmpq *deadline) {
    Arena *arena = &evidence->workspace->arena;
    if (evidence_add_uppers(evidence) == 0)
        return;
    evidence_complete(evidence);
    Estimate estimates[TAIL_METHODS];
    const Estimate *best = evidence_answer(arena, estimates, evidence_estimator(evidence),
                                           (Query){.deadline = deadline});
    const Moments *moments = &evidence->knowledge.moments;
    const char *d = rational_pretty(arena, deadline);
    const size_t k = best->witness.order;
    say(answer, string_format(arena, "Pr(T >= %s) <= %s, by %s.", d,
                              short_number(arena, best->bound, ROUND_UP),
                              estimate_name(arena, &best->witness)));
    if (best->witness.method == TAIL_MAJORANT)
        explain_majorant(arena, answer, moments, best);
    else if (best->witness.method == TAIL_EXPONENTIAL)
        explain_exponential(arena, answer, evidence->knowledge.differences, best);
    else
        say(answer, string_format(arena,
                                  "By Markov's inequality it is at most E[T^%zu]/%s^%zu, and "
                                  "E[T^%zu] <= %s.",
                                  k, d, k, k, short_number(arena, moments->upper + k, ROUND_UP)));
}

json_t *analysis_explain(const Host *host, const Problem *problem, size_t order, Position at,
                         const fmpq *deadline, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    const Graph *graph = workspace.invariant.graph;
    const Statement *statement = at.line > 0 ? program_find(graph->program, at, error) : NULL;
    if (at.line > 0 && !statement)
        return workspace_close(&workspace, NULL);
    Evidence evidence = evidence_new(&workspace);
    order = FLINT_MAX(order, 1);
    const Attempt *attempt = synthesis_reach(evidence.upper, order);
    json_t *answer = report_new(graph);
    report_size(answer, "order", order);
    if (attempt->bound) {
        const Martingale *martingale = &synthesis_level(evidence.upper, order)->martingale;
        workspace_set_status(&workspace, answer);
        report_bound(answer, "upper", attempt->bound, ROUND_UP);
        explain_locations(&workspace.arena, answer, martingale);
        if (statement)
            explain_conditions(&workspace.arena, answer, martingale,
                               synthesis_proofs(evidence.upper, order),
                               graph_location_of(graph, statement));
    } else {
        report_string(answer, "status", "none");
        report_string(answer, "reason", attempt->reason);
    }
    if (deadline)
        explain_tail(&evidence, answer, deadline);
    return workspace_close(&workspace, answer);
}
