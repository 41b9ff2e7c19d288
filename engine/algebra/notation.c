#include "engine/algebra/notation.h"

#include <stdlib.h>
#include <string.h>

const char *monomial_text(Arena *arena, const Ring *ring, const Exponents *exponents,
                          const char *const *names) {
    Text text = {.arena = arena};
    for (size_t v = 0; v < ring->slots; v++) {
        if (exponents->of[v] == 0)
            continue;
        text_add(&text, text.length > 0 ? "*" : "");
        text_add(&text, names[v]);
        if (exponents->of[v] > 1)
            text_printf(&text, "^%lu", exponents->of[v]);
    }
    return text.length > 0 ? text.bytes : "1";
}

typedef struct {
    size_t index;
    size_t degree;
} Rank;

static int by_falling_degree(const void *left, const void *right) {
    const Rank *a = left;
    const Rank *b = right;
    if (a->degree != b->degree)
        return a->degree > b->degree ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static const Rank *ranked_terms(Arena *arena, const Poly *p) {
    Rank *ranks = NEW(arena, Rank, poly_length(p));
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(NULL, &exponents, p, i);
        ranks[i].index = i;
        for (size_t v = 0; v < p->ring->slots; v++)
            ranks[i].degree += exponents.of[v];
    }
    qsort(ranks, poly_length(p), sizeof *ranks, by_falling_degree);
    return ranks;
}

static const char *coefficient_text(Arena *arena, const fmpq *value, bool exact) {
    enum { LONG = 16 };
    const char *text = rational_pretty(arena, value);
    if (exact || strlen(text) <= LONG)
        return text;
    return string_format(arena, "~%s", rational_decimal(arena, value, 6, ROUND_UP));
}

static const char *sum_text(Arena *arena, const Poly *p, const char *const *names, bool exact) {
    Arena scratch = {0};
    Text text = {.arena = arena};
    const Rank *ranks = ranked_terms(&scratch, p);
    fmpq *coefficient = rationals_new(&scratch, 1);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, ranks[i].index);
        if (fmpq_sgn(coefficient) < 0)
            text_add(&text, i > 0 ? " - " : "-");
        else if (i > 0)
            text_add(&text, " + ");
        fmpq_abs(coefficient, coefficient);
        if (ranks[i].degree == 0 || !fmpq_is_one(coefficient))
            text_printf(&text, "%s%s", coefficient_text(&scratch, coefficient, exact),
                        ranks[i].degree > 0 ? "*" : "");
        if (ranks[i].degree > 0)
            text_add(&text, monomial_text(&scratch, p->ring, &exponents, names));
    }
    arena_clear(&scratch);
    return text.length > 0 ? text.bytes : "0";
}

const char *poly_text(Arena *arena, const Poly *p, const char *const *names) {
    return sum_text(arena, p, names, true);
}

const char *poly_sketch(Arena *arena, const Poly *p, const char *const *names) {
    return sum_text(arena, p, names, false);
}

static const char *comparison_text(Arena *arena, const Pred *pred, const char *const *names) {
    static const char *const signs[] = {
        [PRED_GE] = ">=", [PRED_GT] = ">", [PRED_EQ] = "=", [PRED_NE] = "!="};
    static const char *const mirrored[] = {
        [PRED_GE] = "<=", [PRED_GT] = "<", [PRED_EQ] = "=", [PRED_NE] = "!="};
    fmpq *scale = rationals_new(arena, 3);
    fmpq *offset = scale + 1;
    fmpq *coefficient = scale + 2;
    const Poly *body = poly_primitive(arena, scale, offset, pred->poly);

    /* In a linear comparison the negative terms move to the right. */
    Poly *moved = poly_zero(arena, body->ring);
    Exponents exponents;
    for (size_t i = 0; poly_degree(body) == 1 && i < poly_length(body); i++) {
        poly_term(coefficient, &exponents, body, i);
        if (fmpq_sgn(coefficient) < 0)
            poly_push_term(moved, coefficient, &exponents);
    }
    poly_finish(moved);
    const Poly *right = poly_neg(arena, poly_minus(arena, moved, offset));
    const char *sign = fmpq_sgn(scale) < 0 ? mirrored[pred->kind] : signs[pred->kind];
    return string_format(arena, "%s %s %s", poly_text(arena, poly_sub(arena, body, moved), names),
                         sign, poly_text(arena, right, names));
}

const char *pred_text(Arena *arena, const Pred *pred, const char *const *names) {
    if (pred->poly)
        return comparison_text(arena, pred, names);
    if (pred->parts.count == 0)
        return pred->kind == PRED_AND ? "true" : "false";
    Text text = {.arena = arena};
    for (size_t i = 0; i < pred->parts.count; i++) {
        const Pred *part = pred->parts.items[i];
        if (i > 0)
            text_add(&text, pred->kind == PRED_AND ? " and " : " or ");
        text_printf(&text, part->poly ? "%s" : "(%s)", pred_text(arena, part, names));
    }
    return text.bytes;
}
