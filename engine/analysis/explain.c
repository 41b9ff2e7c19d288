/* A proof in words and formulas, for a reader. */
#include "engine/algebra/notation.h"
#include "engine/analysis/finder.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/report.h"
#include "engine/checker/witnesses.h"
#include "engine/graph/rule.h"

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

/* Appends to `key` what the finder has to say of the argument behind a bound. */
static void explain_argument(Arena *arena, json_t *answer, const char *key, const char *opening,
                             const Argument *argument, const fmpq *deadline, size_t order) {
    const Finder *finder = finder_of(argument_kind(argument));
    Sentences sentences = {0};
    sentences_add(arena, &sentences, "%s, by %s.", opening, report_method(arena, argument));
    if (finder->explain)
        finder->explain(arena, &sentences, argument, deadline, order);
    for (size_t i = 0; i < sentences.count; i++)
        report_append(answer, key, json_string(sentences.items[i]));
}

/* Explains the best bound, and then the templates' own if that is another. */
static void explain_tail(Workspace *workspace, json_t *answer, const fmpq *deadline) {
    Arena *arena = &workspace->arena;
    Evidence evidence = evidence_new(workspace);
    gather(&evidence, &(Query){QUERY_TAIL, workspace->problem->order, .deadline = deadline});
    const Bound *bounds[] = {bound_tail(arena, evidence.arguments, deadline, BOUND_UPPER),
                             bound_tail(arena, evidence.templates, deadline, BOUND_UPPER)};
    for (size_t i = 0; i < COUNT_OF(bounds) && bounds[i]; i++) {
        if (i > 0 && bound_argument(bounds[i]) == bound_argument(bounds[0]))
            break;
        const char *opening =
            string_format(arena, "%sPr(T >= %s) <= %s", i > 0 ? "The templates give " : "",
                          rational_pretty(arena, deadline),
                          rational_decimal(arena, bound_value(bounds[i]), 6, ROUND_UP));
        explain_argument(arena, answer, "tails", opening, bound_argument(bounds[i]), deadline, 0);
    }
}

/* Explains each other kind of argument that bounds the moment. */
static void explain_others(Evidence *evidence, json_t *answer, size_t order) {
    Arena *arena = &evidence->workspace->arena;
    for (ArgumentKind kind = 0; kind < ARGUMENT_KIND_COUNT; kind++) {
        const Arguments arguments = evidence_of_kind(arena, evidence->arguments, kind);
        const Bound *bound = bound_moment(arena, arguments, order, BOUND_UPPER);
        if (!bound || kind == ARGUMENT_MARTINGALE)
            continue;
        const char *opening =
            string_format(arena, "E[T^%zu] <= %s", order,
                          rational_decimal(arena, bound_value(bound), 6, ROUND_UP));
        explain_argument(arena, answer, "others", opening, bound_argument(bound), NULL, order);
    }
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
    gather(&evidence, &(Query){.kind = QUERY_MOMENTS, .order = order});
    const Attempt *attempt = synthesis_reach(evidence.upper, order);
    json_t *answer = report_new(graph);
    report_size(answer, "order", order);
    if (attempt->argument) {
        const CheckedLevel *level = argument_checked(attempt->argument, ARGUMENT_MARTINGALE);
        workspace_set_status(&workspace, answer);
        report_bound(answer, "upper", attempt->bound, BOUND_UPPER);
        explain_locations(&workspace.arena, answer, &level->martingale);
        if (statement)
            explain_conditions(&workspace.arena, answer, &level->martingale, level->proofs,
                               graph_location_of(graph, statement));
    } else {
        report_string(answer, "status", "none");
        report_string(answer, "reason", attempt->reason);
    }
    if (!statement)
        explain_others(&evidence, answer, order);
    if (deadline)
        explain_tail(&workspace, answer, deadline);
    return workspace_close(&workspace, answer);
}
