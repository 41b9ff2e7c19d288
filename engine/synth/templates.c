#include "engine/synth/templates.h"

#include "engine/graph/steering.h"
#include "engine/proof/martingale.h"

enum { MOST_TABLE_DEGREE = 3 };

/* Multiplies the table out by the polynomials that are 1 at one value of v and 0 at the others. */
static Polys extend_table(Arena *arena, const Ring *ring, Polys table, Regions regions, size_t v) {
    const fmpq *low;
    const fmpq *high;
    placement_range(arena, &low, &high, regions, v);
    const Poly *shifted = poly_minus(arena, poly_variable(arena, ring, v), low);
    const slong last = (slong)rational_to_double(rational_sub(arena, high, low), ROUND_UP);
    Polys longer = {0};
    for (slong i = 0; i <= last; i++) {
        Arena scratch = {0};
        const Poly *indicator = poly_integer(&scratch, ring, 1);
        for (slong j = 0; j <= last; j++)
            if (j != i)
                indicator = poly_scale(
                    &scratch,
                    poly_mul(&scratch, indicator, poly_plus_integer(&scratch, shifted, -j)),
                    rational_div(&scratch, rational_of(&scratch, 1), rational_of(&scratch, i - j)));
        for (size_t t = 0; t < table.count; t++)
            LIST_PUSH(arena, &longer, poly_mul(arena, table.items[t], indicator));
        arena_clear(&scratch);
    }
    return longer;
}

/* The live variables, less those that an equation gives in terms of the others. The paper's method
 * does not know its annotations to be true, so there each variable that they mention counts. */
static VarSet choose_variables(Arena *arena, const Placement *placement, size_t l, Regions regions,
                               VarSet variables) {
    if (placement->plain && l > 0) {
        for (size_t i = 0; i < regions.count; i++)
            variables =
                varset_union(variables, pred_variables(region_pred(arena, regions.items[i])));
        return variables;
    }
    if (l == 0)
        return varset_common(variables, program_inputs(placement->graph->program));
    const VarSet live = variables;
    for (size_t i = 0; regions.count == 1 && i < regions.items[0]->equations.count; i++) {
        const Equation *equation = &regions.items[0]->equations.items[i];
        if (varset_within(poly_variables(equation->value), live))
            variables = varset_without(variables, equation->variable);
    }
    return regions.count > 0 ? variables : NO_VARIABLES;
}

static TemplateAxes find_axes(Arena *arena, const Placement *placement, size_t l, VarSet live) {
    TemplateAxes axes = {.regions = invariant_regions(arena, placement->invariant, l,
                                                      placement_fact_use(placement))};
    axes.variables = varset_minus(choose_variables(arena, placement, l, axes.regions, live),
                                  placement->split[l]);
    LIST_PUSH(arena, &axes.table, poly_integer(arena, placement->graph->program->ring, 1));
    FOR_EACH_VARIABLE (v, placement->split[l])
        axes.table =
            extend_table(arena, placement->graph->program->ring, axes.table, axes.regions, v);
    return axes;
}

static bool is_linear(const Obligations *obligations) {
    const Graph *graph = obligations->placement.graph;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        if (location->kind == LOCATION_ASSIGN && poly_degree(location->statement->value) > 1 &&
            varset_has(graph->locations.items[location->edges[0].target].live,
                       location->statement->variable))
            return false;
    }
    for (size_t i = 0; i < obligations->cases.count; i++) {
        const Region *region = obligations->cases.items[i].region;
        for (size_t c = 0; c < region->constraints.count; c++)
            if (poly_degree(region->constraints.items[c].poly) > 1)
                return false;
    }
    return true;
}

/* A table has a high degree, which does no harm as long as each case reads it at known values. */
static bool reads_tables_at_points(const Obligations *obligations, const TemplateAxes *axes) {
    Arena scratch = {0};
    const size_t count = obligations->placement.graph->locations.count;
    const Poly **probe = NEW(&scratch, const Poly *, count);
    for (size_t l = 0; l < count; l++)
        probe[l] = obligations->placement.templated[l] ? axes[l].table.items[0] : NULL;
    const Martingale martingale =
        martingale_extend(&scratch, &(Martingale){.obligations = obligations}, probe);
    bool low = true;
    for (size_t i = 0; low && i < obligations->cases.count; i++)
        low = poly_degree(martingale_goal(&scratch, &martingale, &obligations->cases.items[i])) <=
              MOST_TABLE_DEGREE;
    arena_clear(&scratch);
    return low;
}

Templates *templates_new(Arena *arena, const SynthesisTask *task, Layout layout, Error *error) {
    const Graph *view = layout == LAYOUT_SLIM ? steering_graph(arena, task->graph) : task->graph;
    const Obligations *obligations =
        view ? placement_obligations(arena, task, layout, error) : NULL;
    if (!obligations)
        return NULL;
    TemplateAxes *axes = NEW(arena, TemplateAxes, task->graph->locations.count);
    for (size_t l = 0; l < task->graph->locations.count; l++)
        if (obligations->placement.templated[l])
            axes[l] = find_axes(arena, &obligations->placement, l, view->locations.items[l].live);
    if (layout == LAYOUT_TABULATED && !reads_tables_at_points(obligations, axes))
        return NULL;
    Templates *templates = NEW(arena, Templates, 1);
    *templates = (Templates){arena,
                             layout,
                             obligations,
                             task->choices,
                             axes,
                             NEW(arena, Domain *, obligations->cases.count),
                             is_linear(obligations)};
    return templates;
}

Domain *templates_domain(Templates *templates, size_t index) {
    if (!templates->domains[index])
        templates->domains[index] =
            domain_new(templates->arena, templates->obligations->cases.items[index].region);
    return templates->domains[index];
}

Polys templates_basis(Arena *arena, const Templates *templates, size_t location, size_t degree) {
    const Choice *choice = templates->choices ? templates->choices[location] : NULL;
    if (choice && choice->basis.count > 0)
        return choice->basis;
    const TemplateAxes *axes = &templates->axes[location];
    const Polys monomials = poly_monomials(arena, axes->table.items[0]->ring, axes->variables,
                                           choice ? choice->degree : degree);
    if (axes->table.count == 1)
        return monomials;
    Polys basis = {0};
    for (size_t m = 0; m < monomials.count; m++)
        for (size_t t = 0; t < axes->table.count; t++)
            LIST_PUSH(arena, &basis, poly_mul(arena, monomials.items[m], axes->table.items[t]));
    return basis;
}

double templates_basis_size(const Templates *templates, size_t location, size_t degree) {
    const Choice *choice = templates->choices ? templates->choices[location] : NULL;
    if (choice && choice->basis.count > 0)
        return (double)choice->basis.count;
    const TemplateAxes *axes = &templates->axes[location];
    return (double)axes->table.count *
           monomial_count(varset_count(axes->variables), choice ? choice->degree : degree);
}

size_t templates_degree_of(const Templates *templates, const Poly *const *eta) {
    const Placement *placement = &templates->obligations->placement;
    size_t highest = 0;
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        for (size_t i = 0; placement->templated[l] && i < poly_length(eta[l]); i++) {
            Exponents exponents;
            poly_term(NULL, &exponents, eta[l], i);
            size_t degree = 0;
            for (size_t v = 0; v < placement->graph->program->variable_count; v++)
                degree += varset_has(placement->split[l], v) ? 0 : exponents.of[v];
            highest = FLINT_MAX(highest, degree);
        }
    }
    return highest;
}
