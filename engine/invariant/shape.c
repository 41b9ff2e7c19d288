#include "engine/invariant/shape.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"

/* Larger ends are dropped, or repeated squaring would make them vast. */
enum { LONGEST_END_BITS = 512 };

/* NULL is no limit. */
typedef struct {
    const fmpq *low;
    const fmpq *high;
} Span;

static Shape shape_of(const Packs *packs, const Polyhedron *source) {
    Shape shape = {.packs = packs};
    shape.parts = polyhedra_new(&shape.arena, packs, source);
    return shape;
}

Shape shape_everything(const Packs *packs) {
    return shape_of(packs, NULL);
}

Shape shape_copy(const Shape *shape) {
    return shape->parts ? shape_of(shape->packs, shape->parts) : (Shape){0};
}

void shape_clear(Shape *shape) {
    arena_clear(&shape->arena);
    *shape = (Shape){0};
}

Shape shape_take(Shape *shape) {
    const Shape taken = *shape;
    *shape = (Shape){0};
    return taken;
}

static size_t part_count(const Shape *shape) {
    return shape->parts ? shape->packs->members.count : 0;
}

void shape_absorb(Shape *shape, Shape *other) {
    if (!shape->parts) {
        *shape = *other;
        *other = (Shape){0};
        return;
    }
    for (size_t i = 0; i < part_count(other); i++)
        polyhedron_join(&shape->parts[i], &other->parts[i]);
    shape_clear(other);
}

static Span span_of(Arena *arena, const Shape *shape, size_t pack, const Poly *linear) {
    return (Span){polyhedron_bound(arena, &shape->parts[pack], linear, false),
                  polyhedron_bound(arena, &shape->parts[pack], linear, true)};
}

static const fmpq *end_sum(Arena *arena, const fmpq *a, const fmpq *b) {
    const fmpq *sum = a && b ? rational_add(arena, a, b) : NULL;
    return sum && fmpq_height_bits(sum) <= LONGEST_END_BITS ? sum : NULL;
}

static Span span_add(Arena *arena, Span a, Span b) {
    return (Span){end_sum(arena, a.low, b.low), end_sum(arena, a.high, b.high)};
}

static Span span_mul(Arena *arena, Span a, Span b) {
    const fmpq *const ends[2][2] = {{a.low, a.high}, {b.low, b.high}};
    Span product = {NULL, NULL};
    bool open_below = false;
    bool open_above = false;
    for (int corner = 0; corner < 4; corner++) {
        const fmpq *x = ends[0][corner / 2];
        const fmpq *y = ends[1][corner % 2];
        const int sign =
            (x ? fmpq_sgn(x) : 2 * (corner / 2) - 1) * (y ? fmpq_sgn(y) : 2 * (corner % 2) - 1);
        if (sign != 0 && (!x || !y)) {
            *(sign < 0 ? &open_below : &open_above) = true;
            continue;
        }
        const fmpq *value = sign == 0 ? rational_of(arena, 0) : rational_mul(arena, x, y);
        product.low = !product.low || fmpq_cmp(value, product.low) < 0 ? value : product.low;
        product.high = !product.high || fmpq_cmp(value, product.high) > 0 ? value : product.high;
    }
    return (Span){open_below ? NULL : product.low, open_above ? NULL : product.high};
}

static Span span_of_monomial(Arena *arena, const Shape *shape, const Exponents *exponents,
                             const fmpq *coefficient) {
    const Packs *packs = shape->packs;
    Span span = {coefficient, coefficient};
    for (size_t v = 0; v < packs->ring->slots; v++) {
        if (exponents->of[v] == 0)
            continue;
        const Span base =
            span_of(arena, shape, packs->pack_of[v], poly_variable(arena, packs->ring, v));
        Span power = base;
        for (size_t k = 1; k < exponents->of[v]; k++)
            power = span_mul(arena, power, base);
        if (exponents->of[v] % 2 == 0 && (!power.low || fmpq_sgn(power.low) < 0))
            power.low = rational_of(arena, 0);
        span = span_mul(arena, span, power);
    }
    return span;
}

/* Splits p into its linear part in one pack, which is returned, and a span for the rest. */
static const Poly *linearise(Arena *arena, Span *rest, const Shape *shape, size_t pack,
                             const Poly *p) {
    const Packs *packs = shape->packs;
    Poly **parts = NEW(arena, Poly *, packs->members.count);
    parts[pack] = poly_zero(arena, p->ring);
    rest->low = rest->high = rational_of(arena, 0);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        fmpq *coefficient = rationals_new(arena, 1);
        poly_term(coefficient, &exponents, p, i);
        size_t degree = 0;
        size_t home = pack;
        for (size_t v = 0; v < p->ring->slots; v++) {
            degree += exponents.of[v];
            home = exponents.of[v] > 0 ? packs->pack_of[v] : home;
        }
        if (degree > 1) {
            *rest = span_add(arena, *rest, span_of_monomial(arena, shape, &exponents, coefficient));
            continue;
        }
        parts[home] = parts[home] ? parts[home] : poly_zero(arena, p->ring);
        poly_push_term(parts[home], coefficient, &exponents);
    }
    for (size_t i = 0; i < packs->members.count; i++) {
        if (parts[i])
            poly_finish(parts[i]);
        if (parts[i] && i != pack)
            *rest = span_add(arena, *rest, span_of(arena, shape, i, parts[i]));
    }
    return parts[pack];
}

static const Poly *plus(Arena *arena, const Poly *p, const fmpq *constant) {
    return constant ? poly_minus(arena, p, rational_neg(arena, constant)) : NULL;
}

static void assume_nonnegative(Arena *arena, Shape *shape, const Poly *p) {
    const VarSet variables = poly_variables(p);
    VarSet packs_done = NO_VARIABLES;
    FOR_EACH_VARIABLE (v, variables) {
        if (!shape->parts || varset_has(packs_done, shape->packs->pack_of[v]))
            continue;
        const size_t pack = shape->packs->pack_of[v];
        packs_done = varset_with(packs_done, pack);
        Span rest;
        const Poly *linear = linearise(arena, &rest, shape, pack, p);
        if (rest.high)
            polyhedron_cut(&shape->parts[pack], plus(arena, linear, rest.high));
        if (polyhedron_is_empty(&shape->parts[pack]))
            shape_clear(shape);
    }
}

/* Polyhedra are closed, so p > 0 can only rule out a shape on which p is 0 throughout. */
static void assume_positive(Arena *arena, Shape *shape, const Poly *p) {
    assume_nonnegative(arena, shape, p);
    if (!shape->parts)
        return;
    const size_t pack = shape->packs->pack_of[varset_next(poly_variables(p), 0)];
    Span rest;
    const Poly *linear = linearise(arena, &rest, shape, pack, p);
    const fmpq *most =
        end_sum(arena, rest.high, polyhedron_bound(arena, &shape->parts[pack], linear, true));
    if (most && fmpq_sgn(most) <= 0)
        shape_clear(shape);
}

static void assume_any(Shape *shape, Preds parts) {
    Shape all = {0};
    for (size_t i = 0; i < parts.count; i++) {
        Shape part = shape_copy(shape);
        shape_assume(&part, parts.items[i]);
        shape_absorb(&all, &part);
    }
    shape_clear(shape);
    *shape = all;
}

void shape_assume(Shape *shape, const Pred *pred) {
    Arena scratch = {0};
    if (pred->kind == PRED_GE || pred->kind == PRED_EQ)
        assume_nonnegative(&scratch, shape, pred->poly);
    if (pred->kind == PRED_EQ)
        assume_nonnegative(&scratch, shape, poly_neg(&scratch, pred->poly));
    if (pred->kind == PRED_GT)
        assume_positive(&scratch, shape, pred->poly);
    if (pred->kind == PRED_NE) {
        const Pred *sides[] = {pred_compare(&scratch, PRED_GT, pred->poly),
                               pred_compare(&scratch, PRED_GT, poly_neg(&scratch, pred->poly))};
        assume_any(shape, (Preds){sides, 2, 2});
    }
    if (pred->kind == PRED_OR)
        assume_any(shape, pred->parts);
    for (size_t i = 0; pred->kind == PRED_AND && i < pred->parts.count; i++)
        shape_assume(shape, pred->parts.items[i]);
    arena_clear(&scratch);
}

/* Assigns a polynomial, or else draws from a fixed range. */
static void assign_plainly(Arena *arena, Shape *shape, const Location *location) {
    const Statement *statement = location->statement;
    const size_t pack = shape->packs->pack_of[statement->variable];
    const Poly *linear = poly_zero(arena, shape->packs->ring);
    Span rest = {NULL, NULL};
    if (location->kind == LOCATION_ASSIGN)
        linear = linearise(arena, &rest, shape, pack, statement->value);
    if (location->kind == LOCATION_SAMPLE)
        distribution_range(arena, &rest.low, &rest.high, &statement->distribution);
    polyhedron_assign(&shape->parts[pack], statement->variable, plus(arena, linear, rest.low),
                      plus(arena, linear, rest.high));
    if (location->kind == LOCATION_CHOOSE)
        shape_assume(shape,
                     location_values(arena, location,
                                     poly_variable(arena, linear->ring, statement->variable)));
}

/* Where g >= 0 is known, a value p lies between p - g and p + g, and one of those may be linear
 * although p is not. So a - b q is seen to lie from 0 to b - 1 where q is a div b. */
static Preds linear_limits(Arena *arena, const Poly *next, const Poly *p, Preds known) {
    Preds limits = {0};
    for (size_t i = 0; poly_degree(p) > 1 && i < known.count; i++) {
        if (known.items[i]->kind > PRED_GT)
            continue;
        const Poly *g = known.items[i]->poly;
        const Poly *gaps[] = {poly_sub(arena, next, poly_sub(arena, p, g)),
                              poly_sub(arena, poly_add(arena, p, g), next)};
        for (size_t j = 0; j < COUNT_OF(gaps); j++)
            if (poly_degree(gaps[j]) == 1)
                LIST_PUSH(arena, &limits, pred_compare(arena, PRED_GE, gaps[j]));
    }
    return limits;
}

/* The least value of p on the shape, or NULL. */
static const fmpq *least_value(Arena *arena, const Shape *shape, const Poly *p) {
    Span rest;
    const Poly *linear = linearise(arena, &rest, shape, 0, p);
    return end_sum(arena, rest.low, polyhedron_bound(arena, &shape->parts[0], linear, false));
}

/* If a >= 0 and b >= m > 0, then floor(a/b) lies between 0 and a/m. */
static Preds quotient_limits(Arena *arena, const Shape *shape, const Poly *next, Ratio ratio) {
    Preds limits = {0};
    const fmpq *dividend = least_value(arena, shape, ratio.numerator);
    const fmpq *divisor = least_value(arena, shape, ratio.denominator);
    if (!dividend || fmpq_sgn(dividend) < 0)
        return limits;
    LIST_PUSH(arena, &limits, pred_compare(arena, PRED_GE, next));
    if (divisor && fmpq_sgn(divisor) > 0)
        LIST_PUSH(arena, &limits,
                  pred_compare(arena, PRED_GE,
                               poly_sub(arena, ratio.numerator, poly_scale(arena, next, divisor))));
    return limits;
}

/* What relates the next value to the old state. Empty where assign_plainly does as well. */
static Preds relation_of(Arena *arena, const Shape *shape, const Location *location,
                         const Poly *next, Preds known) {
    const Statement *statement = location->statement;
    Preds relation = {0};
    if (location->kind == LOCATION_ASSIGN) {
        relation = linear_limits(arena, next, statement->value, known);
        if (relation.count > 0)
            LIST_PUSH(arena, &relation,
                      pred_compare(arena, PRED_EQ, poly_sub(arena, next, statement->value)));
    } else if (!varset_is_empty(flow_reads(location))) {
        if (location->kind == LOCATION_FLOOR && !poly_is_constant(statement->ratio.denominator))
            relation = quotient_limits(arena, shape, next, statement->ratio);
        LIST_PUSH(arena, &relation, location_values(arena, location, next));
    }
    return relation;
}

void shape_assign(Shape *shape, const Location *location, Preds known, size_t spare) {
    if (!shape->parts)
        return;
    Arena scratch = {0};
    const Poly *next = poly_variable(&scratch, shape->packs->ring, spare);
    const Preds relation = relation_of(&scratch, shape, location, next, known);
    size_t variable = location->statement->variable;
    if (relation.count > 0)
        shape_relate(shape, (Indices){&variable, 1, 1}, spare, relation);
    else
        assign_plainly(&scratch, shape, location);
    arena_clear(&scratch);
}

static void repack(Shape *shape, const Packs *packs) {
    for (size_t i = 0; i < part_count(shape); i++)
        polyhedron_repack(&shape->parts[i], packs);
    if (shape->parts)
        shape->packs = packs;
}

void shape_relate(Shape *shape, Indices variables, size_t first, Preds relation) {
    if (!shape->parts)
        return;
    Arena scratch = {0};
    const Packs *packs = shape->packs;
    repack(shape, packs_extend(&scratch, packs, variables, first));
    for (size_t i = 0; i < relation.count; i++)
        shape_assume(shape, relation.items[i]);
    for (size_t i = 0; shape->parts && i < variables.count; i++) {
        const Poly *next = poly_variable(&scratch, packs->ring, first + i);
        polyhedron_assign(&shape->parts[packs->pack_of[variables.items[i]]], variables.items[i],
                          next, next);
    }
    repack(shape, packs);
    arena_clear(&scratch);
}

void shape_forget(Shape *shape, VarSet variables) {
    FOR_EACH_VARIABLE (v, variables)
        if (shape->parts)
            polyhedron_assign(&shape->parts[shape->packs->pack_of[v]], v, NULL, NULL);
}

void shape_widen(Shape *shape, const Shape *before, Polys thresholds) {
    Arena scratch = {0};
    Polys *by_pack = NEW(&scratch, Polys, part_count(before));
    for (size_t i = 0; before->parts && i < thresholds.count; i++) {
        const VarSet variables = poly_variables(thresholds.items[i]);
        const size_t pack = before->packs->pack_of[varset_next(variables, 0)];
        bool within = true;
        FOR_EACH_VARIABLE (v, variables)
            within &= before->packs->pack_of[v] == pack;
        if (within)
            LIST_PUSH(&scratch, &by_pack[pack], thresholds.items[i]);
    }
    for (size_t i = 0; i < part_count(before); i++)
        polyhedron_widen(&shape->parts[i], &before->parts[i], by_pack[i]);
    arena_clear(&scratch);
}

bool shape_contains(const Shape *whole, const Shape *part) {
    for (size_t i = 0; whole->parts && i < part_count(part); i++)
        if (!polyhedron_contains(&whole->parts[i], &part->parts[i]))
            return false;
    return whole->parts || !part->parts;
}

Preds shape_facts(Arena *arena, const Shape *shape) {
    Preds facts = {0};
    if (!shape->parts)
        LIST_PUSH(arena, &facts, &PRED_FALSE);
    for (size_t i = 0; i < part_count(shape); i++)
        polyhedron_describe(arena, &facts, &shape->parts[i]);
    return facts;
}

void shape_box(Arena *arena, Preds *facts, const Shape *shape, VarSet variables) {
    FOR_EACH_VARIABLE (v, shape->parts ? variables : NO_VARIABLES) {
        const Poly *variable = poly_variable(arena, shape->packs->ring, v);
        const Span span = span_of(arena, shape, shape->packs->pack_of[v], variable);
        if (span.low && span.high && fmpq_equal(span.low, span.high))
            continue;
        if (span.low)
            LIST_PUSH(arena, facts, pred_between(arena, span.low, variable, NULL));
        if (span.high)
            LIST_PUSH(arena, facts, pred_between(arena, NULL, variable, span.high));
    }
}

static void add_floors(Arena *arena, Polys *bounds, const Poly *p, const fmpq *least) {
    LIST_PUSH(arena, bounds, poly_minus(arena, p, least));
    for (slong floor = 0; floor <= 1; floor++)
        if (fmpq_cmp_si(least, floor) > 0)
            LIST_PUSH(arena, bounds, poly_plus_integer(arena, p, -floor));
}

void shape_bounds(Arena *arena, Polys *bounds, const Shape *shape, VarSet variables) {
    FOR_EACH_VARIABLE (v, variables) {
        if (!shape->parts)
            return;
        const Poly *variable = poly_variable(arena, shape->packs->ring, v);
        const Span span = span_of(arena, shape, shape->packs->pack_of[v], variable);
        if (span.low)
            add_floors(arena, bounds, variable, span.low);
        if (span.high)
            add_floors(arena, bounds, poly_neg(arena, variable), rational_neg(arena, span.high));
    }
}
