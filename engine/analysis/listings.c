/* The invariant and the templates, statement by statement. */
#include "engine/algebra/closed_text.h"
#include "engine/algebra/notation.h"
#include "engine/analysis/report.h"
#include "engine/analysis/synthesis.h"

static json_t *add_fact(json_t *location, const char *text, const char *status) {
    json_t *fact = json_pack("{ssss}", "fact", text, "status", status);
    report_append(location, "facts", fact);
    return fact;
}

static void add_integers(Arena *arena, json_t *json, const Graph *graph, const Location *location) {
    const VarSet integers = varset_minus(varset_common(location->integers, location->live),
                                         graph->program->temporaries);
    Text text = {.arena = arena};
    FOR_EACH_VARIABLE (v, integers)
        text_printf(&text, "%s%s", text.length ? ", " : "", graph->program->names[v]);
    text_add(&text, varset_count(integers) > 1 ? " are integers" : " is an integer");
    if (!varset_is_empty(integers))
        add_fact(json, text.bytes, "inferred");
}

/* Whether it reads p >= 0 where another fact reads p > 0. */
static bool is_outdone(Facts facts, const Pred *pred) {
    for (size_t i = 0; pred->kind == PRED_GE && i < facts.count; i++)
        if (facts.items[i].origin == FACT_INFERRED && facts.items[i].pred->kind == PRED_GT &&
            poly_equal(facts.items[i].pred->poly, pred->poly))
            return true;
    return false;
}

/* The bounds rest on an invariant with facts at a few anchors, so that one decides what is proved,
 * and gives the facts where it has any. The other locations take theirs from `dense`. */
static json_t *facts_at(Workspace *workspace, const Invariant *dense, size_t l) {
    Arena *arena = &workspace->arena;
    const Graph *graph = workspace->invariant.graph;
    const bool trust = workspace->problem->invariant_mode == INVARIANTS_TRUST;
    const Site *own = &workspace->invariant.sites[l];
    const Facts facts = own->anchor ? own->facts : dense->sites[l].facts;
    const char *const *names = facts.count > 0 ? graph_names_at(arena, graph, l) : NULL;
    json_t *json = report_location(graph, l);
    json_object_set_new(json, "facts", json_array());
    for (size_t i = 0; i < facts.count; i++) {
        const FactOrigin origin = facts.items[i].origin;
        if (origin == FACT_ANNOTATION ||
            (origin == FACT_INFERRED && !trust && !is_outdone(facts, facts.items[i].pred)))
            add_fact(json, pred_text(arena, facts.items[i].pred, names),
                     origin == FACT_ANNOTATION ? "proved" : "inferred");
    }
    if (graph->locations.items[l].loop_head && !trust)
        add_integers(arena, json, graph, &graph->locations.items[l]);
    return json;
}

static void add_doubt(Workspace *workspace, json_t *location, const Doubt *doubt) {
    const char *claim =
        pred_text(&workspace->arena, doubt->claim.pred, workspace->setup.graph->program->names);
    json_t *fact = add_fact(location, claim, doubt->witness ? "false" : "unproved");
    if (doubt->witness)
        report_string(fact, "witness", doubt->witness);
}

json_t *analysis_invariants(const Host *host, const Problem *problem, Error *error) {
    Workspace workspace;
    if (!workspace_open_bare(&workspace, host, problem, error))
        return NULL;
    const bool has_dense = workspace_establish(&workspace, true, error);
    const Invariant dense = workspace.invariant;
    if (!workspace_establish(&workspace, false, error))
        return workspace_close(&workspace, NULL);
    const Graph *graph = workspace.invariant.graph;
    json_t *answer = report_new(graph);
    json_t **rows = NEW(&workspace.arena, json_t *, graph->locations.count);
    json_object_set_new(answer, "locations", json_array());
    for (size_t l = 1; l + 1 < graph->locations.count; l++) {
        if (!graph->locations.items[l].listed)
            continue;
        rows[l] = facts_at(&workspace, has_dense ? &dense : &workspace.invariant, l);
        report_append(answer, "locations", rows[l]);
    }
    for (size_t i = 0; i < workspace.doubts.count; i++) {
        const Doubt *doubt = &workspace.doubts.items[i];
        if (rows[doubt->claim.location])
            add_doubt(&workspace, rows[doubt->claim.location], doubt);
    }
    return workspace_close(&workspace, answer);
}

/* A table spans the monomials of low degree in its variables, which are easier to read. */
static Polys readable_basis(Arena *arena, const Templates *templates, size_t l, size_t degree) {
    if (templates->axes[l].table.count == 1)
        return templates_basis(arena, templates, l, degree);
    const Ring *ring = templates->obligations->placement.graph->program->ring;
    Polys basis = poly_monomials(arena, ring, templates->axes[l].variables, degree);
    FOR_EACH_VARIABLE (v, templates->obligations->placement.split[l]) {
        const size_t count = basis.count * poly_degree_in(templates->axes[l].table.items[0], v);
        for (size_t i = 0; i < count; i++) {
            const Poly *next = poly_mul(arena, basis.items[i], poly_variable(arena, ring, v));
            LIST_PUSH(arena, &basis, next);
        }
    }
    return basis;
}

static json_t *template_at(Arena *arena, const Templates *templates, size_t l, size_t degree) {
    const Graph *graph = templates->obligations->placement.graph;
    const Choice *choice = templates->choices ? templates->choices[l] : NULL;
    json_t *json = report_location(graph, l);
    report_size(json, "degree", choice ? choice->degree : degree);
    json_object_set_new(json, "basis", json_array());
    const Polys basis = templates_basis_size(templates, l, degree) <= MAX_MONOMIALS
                            ? readable_basis(arena, templates, l, degree)
                            : (Polys){0};
    const char *const *names = graph_names_at(arena, graph, l);
    for (size_t i = 0; i < basis.count; i++)
        report_append(json, "basis", json_string(poly_text(arena, basis.items[i], names)));
    for (size_t i = 0; choice && i < choice->forms.count; i++)
        report_append(json, "basis",
                      json_string(closed_text(arena, choice->forms.items[i], names)));
    json_object_set_new(json, "chosen", json_boolean(choice != NULL));
    return json;
}

json_t *analysis_templates(const Host *host, const Problem *problem, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    size_t degree;
    Trial trial;
    if (!synthesis_trial(&trial, &degree, synthesis_upper(&workspace), error))
        return workspace_close(&workspace, NULL);
    json_t *answer = report_new(workspace.invariant.graph);
    report_size(answer, "order", trial.below ? trial.below->martingale.order + 1 : 1);
    json_object_set_new(answer, "locations", json_array());
    for (size_t l = 1; l < workspace.invariant.graph->locations.count; l++)
        if (trial.templates->obligations->placement.templated[l])
            report_append(answer, "locations",
                          template_at(&workspace.arena, trial.templates, l, degree));
    return workspace_close(&workspace, answer);
}
