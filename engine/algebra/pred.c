#include "engine/algebra/pred.h"

const Pred PRED_TRUE = {.kind = PRED_AND};
const Pred PRED_FALSE = {.kind = PRED_OR};

static bool sign_meets(PredKind kind, int sign) {
    if (kind == PRED_GE)
        return sign >= 0;
    if (kind == PRED_GT)
        return sign > 0;
    return kind == PRED_EQ ? sign == 0 : sign != 0;
}

static bool is_inequality(PredKind kind) {
    return kind == PRED_GE || kind == PRED_GT;
}

const Pred *pred_compare(Arena *arena, PredKind kind, const Poly *poly) {
    if (poly_is_constant(poly))
        return sign_meets(kind, fmpq_sgn(poly_constant_term(arena, poly))) ? &PRED_TRUE
                                                                           : &PRED_FALSE;
    Pred *pred = NEW(arena, Pred, 1);
    *pred = (Pred){.kind = kind, .poly = poly};
    return pred;
}

const Pred *pred_junction(Arena *arena, PredKind kind, Preds parts) {
    const Pred *neutral = kind == PRED_AND ? &PRED_TRUE : &PRED_FALSE;
    const Pred *absorbing = kind == PRED_AND ? &PRED_FALSE : &PRED_TRUE;
    Pred *pred = NEW(arena, Pred, 1);
    pred->kind = kind;
    for (size_t i = 0; i < parts.count; i++) {
        const Pred *part = parts.items[i];
        if (part == absorbing)
            return absorbing;
        if (part->kind != kind) {
            LIST_PUSH(arena, &pred->parts, part);
            continue;
        }
        for (size_t j = 0; j < part->parts.count; j++)
            LIST_PUSH(arena, &pred->parts, part->parts.items[j]);
    }
    if (pred->parts.count == 0)
        return neutral;
    return pred->parts.count == 1 ? pred->parts.items[0] : pred;
}

const Pred *pred_and(Arena *arena, const Pred *a, const Pred *b) {
    const Pred *parts[] = {a, b};
    return pred_junction(arena, PRED_AND, (Preds){.items = parts, .count = 2});
}

/* The negation of p >= 0 is -p > 0, and that of p > 0 is -p >= 0. Junctions follow De Morgan. */
const Pred *pred_not(Arena *arena, const Pred *pred) {
    static const PredKind opposite[] = {
        [PRED_GE] = PRED_GT, [PRED_GT] = PRED_GE,  [PRED_EQ] = PRED_NE,
        [PRED_NE] = PRED_EQ, [PRED_AND] = PRED_OR, [PRED_OR] = PRED_AND,
    };
    if (pred->poly)
        return pred_compare(arena, opposite[pred->kind],
                            is_inequality(pred->kind) ? poly_neg(arena, pred->poly) : pred->poly);
    Preds parts = {0};
    for (size_t i = 0; i < pred->parts.count; i++)
        LIST_PUSH(arena, &parts, pred_not(arena, pred->parts.items[i]));
    return pred_junction(arena, opposite[pred->kind], parts);
}

const Pred *pred_between(Arena *arena, const fmpq *low, const Poly *p, const fmpq *high) {
    if (low && high && fmpq_equal(low, high))
        return pred_compare(arena, PRED_EQ, poly_minus(arena, p, low));
    const Pred *above = low ? pred_compare(arena, PRED_GE, poly_minus(arena, p, low)) : &PRED_TRUE;
    if (!high)
        return above;
    return pred_and(arena, above,
                    pred_compare(arena, PRED_GE, poly_neg(arena, poly_minus(arena, p, high))));
}

Preds pred_conjuncts(Arena *arena, const Pred *pred) {
    if (pred->kind == PRED_AND)
        return (Preds){.items = pred->parts.items, .count = pred->parts.count};
    Preds single = {0};
    LIST_PUSH(arena, &single, pred);
    return single;
}

const Pred *pred_map(Arena *arena, const Pred *pred, PolyMap *map, const void *context) {
    if (pred->poly) {
        const Poly *image = map(arena, pred->poly, context);
        if (!image)
            return NULL;
        return image == pred->poly ? pred : pred_compare(arena, pred->kind, image);
    }
    Preds parts = {0};
    for (size_t i = 0; i < pred->parts.count; i++) {
        const Pred *part = pred_map(arena, pred->parts.items[i], map, context);
        if (!part)
            return NULL;
        LIST_PUSH(arena, &parts, part);
    }
    return pred_junction(arena, pred->kind, parts);
}

/* The inequality reads body >= offset, or body > offset, where the body has integer coefficients
 * and so an integer value. Then body >= ceil(offset), or body >= floor(offset) + 1. */
static const Pred *tighten_inequality(Arena *arena, const Poly *poly, bool strict) {
    fmpq *scale = rationals_new(arena, 2);
    fmpq *offset = scale + 1;
    const Poly *body = poly_primitive(arena, scale, offset, poly);
    if (fmpq_sgn(scale) < 0) {
        body = poly_neg(arena, body);
        fmpq_neg(offset, offset);
    }
    fmpq *least = rational_round(arena, offset, strict ? ROUND_DOWN : ROUND_UP);
    if (strict)
        fmpq_add_si(least, least, 1);
    return pred_compare(arena, PRED_GE, poly_minus(arena, body, least));
}

/* p = 0 is tightened as p >= 0 and -p >= 0, and p != 0 as p > 0 or -p > 0. */
const Pred *pred_tighten(Arena *arena, const Pred *pred, VarSet integers) {
    if (pred->poly && !varset_within(poly_variables(pred->poly), integers))
        return pred;
    if (is_inequality(pred->kind))
        return tighten_inequality(arena, pred->poly, pred->kind == PRED_GT);
    Preds parts = {0};
    if (pred->poly) {
        const bool differs = pred->kind == PRED_NE;
        LIST_PUSH(arena, &parts, tighten_inequality(arena, pred->poly, differs));
        LIST_PUSH(arena, &parts, tighten_inequality(arena, poly_neg(arena, pred->poly), differs));
        return pred_junction(arena, differs ? PRED_OR : PRED_AND, parts);
    }
    for (size_t i = 0; i < pred->parts.count; i++)
        LIST_PUSH(arena, &parts, pred_tighten(arena, pred->parts.items[i], integers));
    return pred_junction(arena, pred->kind, parts);
}

bool pred_holds(const Pred *pred, const fmpq *point) {
    if (pred->poly) {
        Arena scratch = {0};
        const int sign = fmpq_sgn(poly_evaluate(&scratch, pred->poly, point));
        arena_clear(&scratch);
        return sign_meets(pred->kind, sign);
    }
    /* One true part decides an `or`, and one false part an `and`. */
    const bool decisive = pred->kind == PRED_OR;
    for (size_t i = 0; i < pred->parts.count; i++)
        if (pred_holds(pred->parts.items[i], point) == decisive)
            return decisive;
    return !decisive;
}

/* Whether a is a multiple of b: a positive one, unless the sign does not matter. */
static bool proportional(const Poly *a, const Poly *b, bool any_sign) {
    if (poly_length(a) != poly_length(b))
        return false;
    Arena scratch = {0};
    fmpq *leading = rationals_new(&scratch, 2);
    Exponents exponents;
    poly_term(leading, &exponents, a, 0);
    poly_term(leading + 1, &exponents, b, 0);
    const fmpq *ratio = rational_div(&scratch, leading, leading + 1);
    const bool same =
        (any_sign || fmpq_sgn(ratio) > 0) && poly_equal(a, poly_scale(&scratch, b, ratio));
    arena_clear(&scratch);
    return same;
}

bool pred_equal(const Pred *a, const Pred *b) {
    if (a->kind != b->kind || a->parts.count != b->parts.count)
        return false;
    for (size_t i = 0; i < a->parts.count; i++)
        if (!pred_equal(a->parts.items[i], b->parts.items[i]))
            return false;
    return !a->poly || proportional(a->poly, b->poly, !is_inequality(a->kind));
}

VarSet pred_variables(const Pred *pred) {
    VarSet set = pred->poly ? poly_variables(pred->poly) : NO_VARIABLES;
    for (size_t i = 0; i < pred->parts.count; i++)
        set = varset_union(set, pred_variables(pred->parts.items[i]));
    return set;
}

size_t pred_degree(const Pred *pred) {
    size_t degree = pred->poly ? poly_degree(pred->poly) : 0;
    for (size_t i = 0; i < pred->parts.count; i++) {
        const size_t part = pred_degree(pred->parts.items[i]);
        degree = part > degree ? part : degree;
    }
    return degree;
}

double pred_case_count(const Pred *pred, bool negated) {
    if (pred->poly)
        return pred->kind == (negated ? PRED_EQ : PRED_NE) ? 2 : 1;
    const bool product = (pred->kind == PRED_AND) != negated;
    double count = product ? 1 : 0;
    for (size_t i = 0; i < pred->parts.count; i++) {
        const double part = pred_case_count(pred->parts.items[i], negated);
        count = product ? count * part : count + part;
    }
    return count;
}
