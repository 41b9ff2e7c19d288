#include "engine/proof/grid/jet.h"

static void set_constant(Jet *jet, Span value, size_t rank) {
    jet->value = (Stretch){.span = value};
    jet->centre = value;
    for (size_t j = 0; j < rank; j++)
        jet->slope[j] = SPAN_OF(0);
}

void box_set_side(Box *box, size_t axis, Stretch side) {
    const Span span = side.span;
    double anchor = 0;
    if (span_is_bounded(span))
        anchor = span.low / 2 + span.high / 2;
    else if (span.low > -INFINITY || span.high < INFINITY)
        anchor = span.low > -INFINITY ? span.low : span.high;
    Jet *jet = &box->symbols[axis];
    set_constant(jet, SPAN_OF(anchor), box->rank);
    jet->value = side;
    jet->slope[axis] = SPAN_OF(span.low < span.high ? 1 : 0);
    box->offset[axis] = span_sub(span, SPAN_OF(anchor));
}

const JetPoly *jet_poly_new(Arena *arena, const Poly *poly, size_t first) {
    JetTerm *terms = NEW(arena, JetTerm, poly_length(poly));
    fmpq *coefficient = rationals_new(arena, 1);
    for (size_t i = 0; i < poly_length(poly); i++) {
        Exponents exponents;
        poly_term(coefficient, &exponents, poly, i);
        Indices symbols = {0};
        for (size_t slot = 0; slot < poly->ring->slots; slot++)
            for (ulong k = 0; k < exponents.of[slot]; k++) {
                assert(slot >= first && slot - first < GRID_SYMBOLS);
                LIST_PUSH(arena, &symbols, slot - first);
            }
        terms[i] = (JetTerm){span_of_rational(coefficient), symbols.count, symbols.items};
    }
    const JetPoly made = {poly, poly_length(poly), terms};
    return arena_copy(arena, &made, 1, sizeof made);
}

/* A comparison is scaled to have integer coefficients, which doubles hold exactly. */
const JetPred *jet_pred_new(Arena *arena, const Pred *pred, size_t first) {
    JetPred *parts = NEW(arena, JetPred, pred->parts.count);
    for (size_t i = 0; i < pred->parts.count; i++)
        parts[i] = *jet_pred_new(arena, pred->parts.items[i], first);
    JetPred made = {.kind = pred->kind, .count = pred->parts.count, .parts = parts};
    if (pred->kind != PRED_AND && pred->kind != PRED_OR) {
        fmpq *factor = rationals_new(arena, 1);
        fmpq_mpoly_content(factor, pred->poly->terms, pred->poly->ring->context);
        fmpq_inv(factor, factor);
        made.poly = jet_poly_new(arena, poly_scale(arena, pred->poly, factor), first);
    }
    return arena_copy(arena, &made, 1, sizeof made);
}

/* Narrows the value by the slope form. An end of that is not attained if it needs a coordinate,
 * whose slope keeps away from 0, to be at an open end of its side. */
static void narrow(Jet *jet, const Box *box) {
    Stretch form = {.span = jet->centre};
    for (size_t j = 0; j < box->rank; j++) {
        const Span slope = jet->slope[j];
        if (span_is_zero(slope))
            continue;
        const Stretch *side = &box->symbols[j].value;
        form.span = span_add(form.span, span_mul(slope, box->offset[j]));
        form.open_low |= (slope.low > 0 && side->open_low) || (slope.high < 0 && side->open_high);
        form.open_high |= (slope.low > 0 && side->open_high) || (slope.high < 0 && side->open_low);
    }
    if (form.span.low >= jet->value.span.low) {
        jet->value.span.low = form.span.low;
        jet->value.open_low = form.open_low;
    }
    if (form.span.high <= jet->value.span.high) {
        jet->value.span.high = form.span.high;
        jet->value.open_high = form.open_high;
    }
}

/* With u = a + s d and v = b + t d, the product is a b + (s v + a t) d. */
static void multiply(Jet *u, const Jet *v, size_t rank) {
    for (size_t j = 0; j < rank; j++)
        if (!span_is_zero(u->slope[j]) || !span_is_zero(v->slope[j]))
            u->slope[j] =
                span_add(span_mul(u->slope[j], v->value.span), span_mul(u->centre, v->slope[j]));
    u->centre = span_mul(u->centre, v->centre);
    u->value = (Stretch){.span = span_mul(u->value.span, v->value.span)};
}

static bool is_square(const JetTerm *term) {
    for (size_t k = 0; k < term->degree; k += 2)
        if (k + 1 == term->degree || term->symbols[k] != term->symbols[k + 1])
            return false;
    return true;
}

static void add_multiple(Jet *sum, Span factor, const Jet *jet, size_t rank) {
    sum->value.span = span_add(sum->value.span, span_mul(factor, jet->value.span));
    sum->centre = span_add(sum->centre, span_mul(factor, jet->centre));
    for (size_t j = 0; j < rank; j++)
        if (!span_is_zero(jet->slope[j]))
            sum->slope[j] = span_add(sum->slope[j], span_mul(factor, jet->slope[j]));
}

void jet_of_poly(Jet *jet, const JetPoly *poly, const Box *box) {
    set_constant(jet, SPAN_OF(0), box->rank);
    for (size_t i = 0; i < poly->count; i++) {
        const JetTerm *term = &poly->terms[i];
        if (term->degree == 0) {
            jet->value.span = span_add(jet->value.span, term->coefficient);
            jet->centre = span_add(jet->centre, term->coefficient);
        } else if (term->degree == 1) {
            add_multiple(jet, term->coefficient, &box->symbols[term->symbols[0]], box->rank);
        } else {
            Jet product = box->symbols[term->symbols[0]];
            for (size_t k = 1; k < term->degree; k++)
                multiply(&product, &box->symbols[term->symbols[k]], box->rank);
            if (is_square(term))
                product.value.span.low = larger(product.value.span.low, 0);
            add_multiple(jet, term->coefficient, &product, box->rank);
        }
    }
    narrow(jet, box);
}

/* With u = a + s d and v = b + t d, the quotient is a/b + (s - t a/b) d / v. */
void jet_divide(Jet *jet, const Jet *divisor, const Box *box) {
    const Span value = span_div(jet->value.span, divisor->value.span);
    if (divisor->centre.low <= 0) {
        set_constant(jet, value, box->rank);
        return;
    }
    jet->value = (Stretch){.span = value};
    jet->centre = span_div(jet->centre, divisor->centre);
    for (size_t j = 0; j < box->rank; j++)
        jet->slope[j] = span_div(span_sub(jet->slope[j], span_mul(jet->centre, divisor->slope[j])),
                                 divisor->value.span);
    narrow(jet, box);
}

/* With u = a + s d, the root is sqrt(a) + s d / (sqrt(u) + sqrt(a)). */
void jet_root(Jet *jet, const Box *box) {
    const Span value = span_sqrt(jet->value.span);
    if (jet->centre.low <= 0) {
        set_constant(jet, value, box->rank);
        return;
    }
    jet->value = (Stretch){.span = value};
    jet->centre = span_sqrt(jet->centre);
    for (size_t j = 0; j < box->rank; j++)
        jet->slope[j] = span_div(jet->slope[j], span_add(value, jet->centre));
}

void jet_floor(Jet *jet, const Box *box) {
    const Span span = jet->value.span;
    const double high = jet->value.open_high ? sum_above(ceil(span.high), -1) : floor(span.high);
    set_constant(jet, (Span){floor(span.low), larger(high, floor(span.low))}, box->rank);
}

static Holds holds_if(bool everywhere, bool nowhere) {
    if (everywhere == nowhere)
        return HOLDS_PERHAPS;
    return everywhere ? HOLDS_EVERYWHERE : HOLDS_NOWHERE;
}

static Holds compare(PredKind kind, Stretch value) {
    const bool positive = value.span.low > 0 || (value.span.low == 0 && value.open_low);
    const bool negative = value.span.high < 0 || (value.span.high == 0 && value.open_high);
    switch (kind) {
    case PRED_GE:
        return holds_if(value.span.low >= 0, negative);
    case PRED_GT:
        return holds_if(positive, value.span.high <= 0);
    case PRED_EQ:
        return holds_if(span_is_zero(value.span), positive || negative);
    default:
        return holds_if(positive || negative, span_is_zero(value.span));
    }
}

Holds jet_pred_holds(const JetPred *pred, const Box *box) {
    if (pred->poly) {
        Jet jet;
        jet_of_poly(&jet, pred->poly, box);
        return compare(pred->kind, jet.value);
    }
    const Holds decisive = pred->kind == PRED_AND ? HOLDS_NOWHERE : HOLDS_EVERYWHERE;
    Holds holds = pred->kind == PRED_AND ? HOLDS_EVERYWHERE : HOLDS_NOWHERE;
    for (size_t i = 0; i < pred->count && holds != decisive; i++) {
        const Holds part = jet_pred_holds(&pred->parts[i], box);
        if (part == decisive || part == HOLDS_PERHAPS)
            holds = part;
    }
    return holds;
}
