/* A proof in words and formulas, for a reader. */
#include "engine/algebra/notation.h"
#include "engine/analysis/find_closed.h"
#include "engine/analysis/formulas.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/report.h"
#include "engine/checker/witnesses.h"
#include "engine/graph/rule.h"

static void add_term(Text *text, const char *const *names, const Region *region, const Ring *ring,
                     const Term *term) {
    Arena *arena = text->arena;
    text_printf(text, "%s%s", text->length ? " + " : "",
                poly_sketch(arena, poly_constant(arena, ring, term->weight), names));
    if (term->square)
        text_printf(text, "*(%s)^2", poly_sketch(arena, term->square, names));
    for (size_t c = 0; c < region->constraints.count; c++) {
        size_t power = 0;
        for (size_t i = 0; i < term->factors.count; i++)
            power += term->factors.items[i] == c;
        if (power > 0)
            text_printf(text, "*(%s)",
                        poly_sketch(arena, region->constraints.items[c].poly, names));
        if (power > 1)
            text_printf(text, "^%zu", power);
    }
}

static const char *inequality_of(Arena *arena, const Martingale *martingale, const Case *c,
                                 const char *const *names) {
    const Ratio next =
        case_expectation(arena, (Components){martingale->rows, martingale->order}, c, 0);
    const char *left = poly_sketch(arena, martingale_left(arena, martingale, c), names);
    if (next.denominator)
        left = string_format(arena, "(%s)*(%s)", poly_sketch(arena, next.denominator, names), left);
    return string_format(arena, "%s >= %s", left,
                         next.numerator ? poly_sketch(arena, next.numerator, names)
                                        : "the pre-expectation");
}

static const char *identity_of(Arena *arena, const Proof *proof, const char *slack, Text sum) {
    if (proof->refutes)
        return string_format(arena, "0 = %s > 0, so no state is in this case", text_string(&sum));
    return sum.length ? string_format(arena, "%s = %s", slack, sum.bytes) : "both sides are equal";
}

static json_t *explain_case(Arena *arena, const Martingale *martingale, const Case *c,
                            const Proof *proof) {
    const Graph *graph = martingale->obligations->placement.graph;
    const char *const *names = case_names(arena, graph, c);
    const char *slack = poly_sketch(arena, martingale_goal(arena, martingale, c), names);
    Text sum = {.arena = arena};
    for (size_t i = 0; i < proof->terms.count; i++)
        add_term(&sum, names, c->region, graph->program->ring, &proof->terms.items[i]);
    return json_pack("{ssssssssss}", "name", case_name(arena, martingale->obligations, c), "given",
                     pred_text(arena, region_pred(arena, c->region), names), "inequality",
                     inequality_of(arena, martingale, c, names), "slack", slack, "identity",
                     identity_of(arena, proof, slack, sum));
}

static bool passes_through(const Case *c, const Location *location) {
    for (size_t i = 0; i < c->leaves.count; i++)
        for (const Path *step = c->leaves.items[i].path; step; step = step->before)
            if (step->from == location)
                return true;
    return false;
}

static const char *eta_text(Arena *arena, const Martingale *martingale, size_t location) {
    const Graph *graph = martingale->obligations->placement.graph;
    const Poly *eta = martingale->rows[martingale->order - 1][location];
    return eta ? poly_sketch(arena, eta, graph_names_at(arena, graph, location))
               : "(by cases, from what follows)";
}

/* Between templates eta is defined as the pre-expectation, so there is nothing to prove. */
static json_t *explain_definition(Arena *arena, const Martingale *martingale, size_t location) {
    const Graph *graph = martingale->obligations->placement.graph;
    const char *eta = eta_text(arena, martingale, location);
    return json_pack(
        "{ssssssssss}", "name",
        string_format(arena, "the step from %s", graph_place_name(arena, graph, location)), "given",
        "true", "inequality", string_format(arena, "%s >= %s", eta, eta), "slack", "0", "identity",
        "both sides are equal: eta here is the pre-expectation of what follows, plus the cost");
}

/* The cases that begin anywhere within the statement, and those that its eta is made of. */
static void explain_conditions(Arena *arena, json_t *answer, const Martingale *martingale,
                               Proofs proofs, size_t location) {
    const Obligations *obligations = martingale->obligations;
    const Location *locations = obligations->placement.graph->locations.items;
    report_string(answer, "rule",
                  graph_rule(arena, obligations->placement.graph, location, martingale->order));
    json_object_set_new(answer, "conditions", json_array());
    const bool defined = !obligations->placement.templated[location] &&
                         martingale->rows[martingale->order - 1][location];
    if (defined)
        report_append(answer, "conditions", explain_definition(arena, martingale, location));
    for (size_t i = 0; i < obligations->cases.count; i++) {
        const Case *c = &obligations->cases.items[i];
        if (locations[c->origin].source == locations[location].source ||
            (!defined && passes_through(c, &locations[location])))
            report_append(answer, "conditions",
                          explain_case(arena, martingale, c, &proofs.items[i]));
    }
}

/* A row for each statement, and one for each template that stands within a statement. */
static void explain_locations(Arena *arena, json_t *answer, const Martingale *martingale) {
    const Placement *placement = &martingale->obligations->placement;
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        if (!placement->graph->locations.items[l].listed && !placement->templated[l])
            continue;
        json_t *json = report_location(placement->graph, l);
        json_object_set_new(json, "template", json_boolean(placement->templated[l]));
        report_string(json, "eta", eta_text(arena, martingale, l));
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
            string_format(arena, "%sPr(T >= %s) <= %s", i > 0 ? "The martingales give " : "",
                          rational_pretty(arena, deadline),
                          rational_decimal(arena, bound_value(bounds[i]), 6, ROUND_UP));
        explain_argument(arena, answer, "tails", opening, bound_argument(bounds[i]), deadline, 0);
    }
}

/* Explains each other kind of argument that bounds the moment. */
static void explain_others(Evidence *evidence, json_t *answer, size_t order) {
    Arena *arena = &evidence->workspace->arena;
    const Argument *general = formulas_best(evidence->arguments, order);
    for (ArgumentKind kind = 0; kind < ARGUMENT_KIND_COUNT; kind++) {
        const Arguments arguments = evidence_of_kind(arena, evidence->arguments, kind);
        const Bound *bound = bound_moment(arena, arguments, order, BOUND_UPPER);
        if (!bound || kind == ARGUMENT_MARTINGALE)
            continue;
        if (general && argument_kind(general) == kind && general != bound_argument(bound))
            explain_argument(arena, answer, "others", "The formula holds at all inputs", general,
                             NULL, order);
        const char *opening =
            string_format(arena, "%s <= %s", moment_name(arena, order),
                          rational_decimal(arena, bound_value(bound), 6, ROUND_UP));
        explain_argument(arena, answer, "others", opening, bound_argument(bound), NULL, order);
    }
}

/* The level with max or H, if that is the martingale to show: it has the best formula, or a better
 * bound than the polynomials. Otherwise NULL. */
static const Argument *closed_in_front(Evidence *evidence, size_t order) {
    const Argument *closed = closed_level(evidence, order);
    if (!closed || formulas_best(evidence->templates, order) == closed)
        return closed;
    const Bound *best =
        bound_moment(&evidence->workspace->arena, evidence->templates, order, BOUND_UPPER);
    return bound_argument(best) == closed ? closed : NULL;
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
    const Argument *closed = closed_in_front(&evidence, order);
    const Attempt *attempt = closed ? NULL : synthesis_reach(evidence.upper, order);
    json_t *answer = report_new(graph);
    report_size(answer, "order", order);
    if (closed) {
        workspace_set_status(&workspace, answer);
        report_bound(answer, "upper",
                     bound_moment(&workspace.arena, (Arguments){&closed, 1, 1}, order, BOUND_UPPER),
                     BOUND_UPPER);
        closed_explain(&workspace.arena, answer, closed,
                       statement ? graph_location_of(graph, statement) : 0);
    } else if (attempt->argument) {
        const CheckedLevel *level = argument_checked(attempt->argument, ARGUMENT_MARTINGALE);
        workspace_set_status(&workspace, answer);
        report_bound(answer, "upper", attempt->bound, BOUND_UPPER);
        explain_locations(&workspace.arena, answer, &level->martingale);
        if (graph->routines.count > 0)
            json_object_set_new(answer, "summaries", json_true());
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
