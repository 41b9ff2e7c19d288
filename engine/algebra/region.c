#include "engine/algebra/region.h"

const Region EVERYWHERE = {0};

const Poly *substitutions_apply(Arena *arena, Substitutions equations, const Poly *p) {
    for (size_t i = 0; i < equations.count; i++)
        p = poly_substitute(arena, p, equations.items[i].variable, equations.items[i].value);
    return p;
}

const Poly *region_reduce(Arena *arena, const Region *region, const Poly *p) {
    return substitutions_apply(arena, region->equations, p);
}

static Constraint constraint_of(Arena *arena, const Poly *poly, bool strict) {
    fmpq *scale = rationals_new(arena, 2);
    fmpq *offset = scale + 1;
    const Poly *body = poly_primitive(arena, scale, offset, poly);
    const bool upper = fmpq_sgn(scale) < 0;
    const Poly *distance = poly_minus(arena, body, offset);
    return (Constraint){upper ? poly_neg(arena, distance) : distance, strict, body, offset, upper};
}

/* The index of the limit of that side on `body`, or the count. */
static size_t find_limit(const Region *region, const Poly *body, bool upper) {
    size_t i = 0;
    while (i < region->constraints.count && (region->constraints.items[i].upper != upper ||
                                             !poly_equal(region->constraints.items[i].body, body)))
        i++;
    return i;
}

/* Positive if the offset of `added` cuts away more than the same limit at the offset of `old`
 * would, 0 if the offsets are equal, and negative otherwise. */
static int depth(const Constraint *added, const Constraint *old) {
    const int order = fmpq_cmp(added->offset, old->offset);
    return added->upper ? -order : order;
}

/* The part of the region where poly >= 0 (> 0 if strict); NULL where that is plainly empty. */
static const Region *region_with(Arena *arena, const Region *region, const Poly *poly, bool strict);

/* The part of the region where a linear polynomial is 0. That is solved for its last variable, and
 * each constraint on that variable is added again, now in terms of the others. */
static const Region *with_equation(Arena *arena, const Region *region, const Poly *zero) {
    size_t last = 0;
    FOR_EACH_VARIABLE (v, poly_variables(zero))
        last = v;
    Region *solved = NEW(arena, Region, 1);
    solved->equations = region->equations;
    solved->equations.capacity = 0; /* the items are shared, so a push must copy them */
    LIST_PUSH(arena, &solved->equations,
              (Equation){last, poly_solve(arena, zero, last, poly_zero(arena, zero->ring))});
    for (size_t i = 0; i < region->constraints.count; i++)
        if (poly_degree_in(region->constraints.items[i].poly, last) == 0)
            LIST_PUSH(arena, &solved->constraints, region->constraints.items[i]);
    const Region *result = solved;
    for (size_t i = 0; result && i < region->constraints.count; i++) {
        const Constraint *old = &region->constraints.items[i];
        if (poly_degree_in(old->poly, last) > 0)
            result = region_with(arena, result, old->poly, old->strict);
    }
    return result;
}

static const Region *region_with(Arena *arena, const Region *region, const Poly *poly,
                                 bool strict) {
    poly = region_reduce(arena, region, poly);
    if (poly_is_constant(poly)) {
        const int sign = fmpq_sgn(poly_constant_term(arena, poly));
        const bool holds = strict ? sign > 0 : sign >= 0;
        return holds ? region : NULL;
    }
    const Constraint added = constraint_of(arena, poly, strict);
    const size_t count = region->constraints.count;

    /* A limit on the same side may say as much already. */
    const size_t same = find_limit(region, added.body, added.upper);
    if (same < count) {
        const Constraint *old = &region->constraints.items[same];
        if (depth(&added, old) < 0 || (depth(&added, old) == 0 && (old->strict || !strict)))
            return region;
    }

    /* A limit on the other side may leave nothing between the two, or a single value. */
    const size_t opposite = find_limit(region, added.body, !added.upper);
    if (opposite < count) {
        const Constraint *old = &region->constraints.items[opposite];
        if (depth(&added, old) > 0 || (depth(&added, old) == 0 && (old->strict || strict)))
            return NULL;
        if (depth(&added, old) == 0 && poly_degree(poly) == 1)
            return with_equation(arena, region, poly);
    }

    /* The new limit replaces the one on its side, or else comes last. */
    Region *result = NEW(arena, Region, 1);
    result->equations = region->equations;
    result->constraints.items = NEW(arena, Constraint, count + 1);
    result->constraints.count = same < count ? count : count + 1;
    for (size_t i = 0; i < count; i++)
        result->constraints.items[i] = region->constraints.items[i];
    result->constraints.items[same] = added;
    return result;
}

/* Passes over NULL, the empty region. False past MAX_CASES. */
static bool add_case(Arena *arena, Regions *cases, const Region *region) {
    if (region)
        LIST_PUSH(arena, cases, region);
    return cases->count <= MAX_CASES;
}

/* Splits the region by the first part, each of those cases by the second, and so on. */
static bool split_conjunction(Arena *arena, Regions *cases, const Region *region, Preds parts) {
    Regions current = {.items = &region, .count = 1};
    for (size_t i = 0; i < parts.count; i++) {
        Regions next = {0};
        for (size_t j = 0; j < current.count; j++)
            if (!region_split(arena, &next, current.items[j], parts.items[i]))
                return false;
        current = next;
    }
    for (size_t j = 0; j < current.count; j++)
        if (!add_case(arena, cases, current.items[j]))
            return false;
    return true;
}

bool region_split(Arena *arena, Regions *cases, const Region *region, const Pred *pred) {
    switch (pred->kind) {
    case PRED_GE:
    case PRED_GT:
        return add_case(arena, cases,
                        region_with(arena, region, pred->poly, pred->kind == PRED_GT));
    case PRED_EQ:
        region = region_with(arena, region, pred->poly, false);
        return !region || add_case(arena, cases,
                                   region_with(arena, region, poly_neg(arena, pred->poly), false));
    case PRED_NE:
        return add_case(arena, cases, region_with(arena, region, pred->poly, true)) &&
               add_case(arena, cases,
                        region_with(arena, region, poly_neg(arena, pred->poly), true));
    case PRED_AND:
        return split_conjunction(arena, cases, region, pred->parts);
    case PRED_OR:
        break;
    }
    for (size_t i = 0; i < pred->parts.count; i++)
        if (!region_split(arena, cases, region, pred->parts.items[i]))
            return false;
    return true;
}

const fmpq *region_limit(Arena *arena, const Region *region, size_t variable, bool upper) {
    for (size_t i = 0; i < region->equations.count; i++) {
        if (region->equations.items[i].variable != variable)
            continue;
        const Poly *value = region_reduce(arena, region, region->equations.items[i].value);
        return poly_is_constant(value) ? poly_constant_term(arena, value) : NULL;
    }
    if (region->constraints.count == 0)
        return NULL;
    const Ring *ring = region->constraints.items[0].poly->ring;
    const size_t index = find_limit(region, poly_variable(arena, ring, variable), upper);
    return index < region->constraints.count ? region->constraints.items[index].offset : NULL;
}

const Pred *region_pred(Arena *arena, const Region *region) {
    Preds parts = {0};
    for (size_t i = 0; i < region->equations.count; i++) {
        const Equation *equation = &region->equations.items[i];
        const Poly *variable = poly_variable(arena, equation->value->ring, equation->variable);
        const Poly *value = region_reduce(arena, region, equation->value);
        LIST_PUSH(arena, &parts, pred_compare(arena, PRED_EQ, poly_sub(arena, variable, value)));
    }
    for (size_t i = 0; i < region->constraints.count; i++) {
        const Constraint *constraint = &region->constraints.items[i];
        LIST_PUSH(arena, &parts,
                  pred_compare(arena, constraint->strict ? PRED_GT : PRED_GE, constraint->poly));
    }
    return pred_junction(arena, PRED_AND, parts);
}
