#include "engine/solver/chart.h"

#include "engine/solver/farkas.h"
#include "engine/solver/form.h"

Domain *domain_new(Arena *arena, const Region *region) {
    Domain *domain = NEW(arena, Domain, 1);
    *domain = (Domain){.arena = arena, .region = region};
    farkas_refute(arena, &domain->refutation, region);
    return domain;
}

static const Poly *constraint_poly(const Chart *chart, size_t index) {
    return chart->region->constraints.items[index].poly;
}

/* Sets the chart's constraints to those that a chain of shared variables ties to the goal, in their
 * own order. With `essential`, only those that it lists are considered. */
static void gather_constraints(Arena *arena, Chart *chart, const Indices *essential) {
    const size_t count = chart->region->constraints.count;
    bool *open = NEW(arena, bool, count);
    bool *taken = NEW(arena, bool, count);
    VarSet *variables = NEW(arena, VarSet, count);
    for (size_t i = 0; i < (essential ? essential->count : count); i++) {
        const size_t index = essential ? essential->items[i] : i;
        open[index] = true;
        variables[index] = poly_variables(constraint_poly(chart, index));
    }
    for (bool grown = true; grown;) {
        grown = false;
        for (size_t i = 0; i < count; i++) {
            if (!open[i] || taken[i] || !varset_meets(variables[i], chart->variables))
                continue;
            chart->variables = varset_union(chart->variables, variables[i]);
            taken[i] = true;
            grown = true;
        }
    }
    for (size_t i = 0; i < count; i++)
        if (taken[i])
            LIST_PUSH(arena, &chart->constraints, i);
}

/* Makes a linear constraint g a coordinate: the slot of one of its variables stands for g from now
 * on. Nothing happens if g depends only on slots that stand for other constraints. */
static void make_coordinate(Arena *arena, Chart *chart, size_t index) {
    const Poly *g = chart_forward(arena, chart, constraint_poly(chart, index));
    const size_t v = varset_next(varset_minus(poly_variables(g), chart->replaced), 0);
    if (v == MAX_SLOTS)
        return;
    chart->replaced = varset_with(chart->replaced, v);
    const Poly *slot = poly_variable(arena, g->ring, v);
    if (poly_equal(g, slot))
        return;
    LIST_PUSH(arena, &chart->forward, (Equation){v, poly_solve(arena, g, v, slot)});
    LIST_PUSH(arena, &chart->backward, (Equation){v, g});
}

/* The sides of a bounding simplex become coordinates first, if there is one, and then the other
 * linear constraints while variables are left. */
static void choose_coordinates(Arena *arena, Chart *chart) {
    Indices linear = {0};
    for (size_t i = 0; i < chart->constraints.count; i++)
        if (poly_degree(constraint_poly(chart, chart->constraints.items[i])) == 1)
            LIST_PUSH(arena, &linear, chart->constraints.items[i]);
    const Indices simplex = farkas_bounding(arena, chart->region, linear);
    for (size_t i = 0; i < simplex.count; i++)
        make_coordinate(arena, chart, simplex.items[i]);
    for (size_t i = 0; i < linear.count; i++)
        make_coordinate(arena, chart, linear.items[i]);
    if (simplex.count == 0)
        return;
    /* The last side is c (1 - s . t) in the coordinates t, and the stretch is 1 + s . t. */
    const Poly *side =
        chart_forward(arena, chart, constraint_poly(chart, simplex.items[simplex.count - 1]));
    const fmpq *c = poly_constant_term(arena, side);
    if (fmpq_sgn(c) > 0)
        chart->stretch =
            poly_sub(arena, poly_integer(arena, side->ring, 2),
                     poly_scale(arena, side, rational_div(arena, rational_of(arena, 1), c)));
}

Chart chart_for(Arena *arena, Domain *domain, const Poly *goal) {
    Chart chart = {
        .region = domain->region, .degree = form_degree(goal), .variables = form_variables(goal)};
    if (chart.degree > 1 && !domain->pruned) {
        domain->essential = farkas_essential(domain->arena, domain->region);
        domain->pruned = true;
    }
    gather_constraints(arena, &chart, chart.degree > 1 ? &domain->essential : NULL);
    size_t highest = 0;
    for (size_t i = 0; i < chart.constraints.count; i++)
        highest =
            FLINT_MAX(highest, poly_degree(constraint_poly(&chart, chart.constraints.items[i])));
    chart.degree = FLINT_MAX(chart.degree, highest);
    if (highest > 1) /* squares times a quadric reach only the even degrees */
        chart.degree += chart.degree % 2;
    if (chart.degree > 1)
        choose_coordinates(arena, &chart);
    return chart;
}

const Poly *chart_forward(Arena *arena, const Chart *chart, const Poly *form) {
    return substitutions_apply(arena, chart->forward, form);
}

const Poly *chart_backward(Arena *arena, const Chart *chart, const Poly *p) {
    for (size_t i = chart->backward.count; i-- > 0;)
        p = poly_substitute(arena, p, chart->backward.items[i].variable,
                            chart->backward.items[i].value);
    return p;
}

const Poly *chart_stretch(Arena *arena, const Chart *chart, const Poly *form, size_t degree) {
    return chart->stretch ? form_stretch(arena, form, chart->stretch, degree) : form;
}
