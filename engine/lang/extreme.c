#include "engine/lang/extreme.h"

#include "engine/algebra/notation.h"

const Extreme *extreme_leaf(Arena *arena, const Poly *p) {
    Extreme *tree = NEW(arena, Extreme, 1);
    *tree = (Extreme){.leaf = p, .leaves = 1};
    return tree;
}

const Extreme *extreme_join(Arena *arena, bool greatest, const Extreme *a, const Extreme *b) {
    const Poly *gap = a->leaf && b->leaf ? poly_sub(arena, a->leaf, b->leaf) : NULL;
    if (gap && poly_is_constant(gap)) {
        const bool first_is_greater = fmpq_sgn(poly_constant_term(arena, gap)) > 0;
        return first_is_greater == greatest ? a : b;
    }
    Extreme *tree = NEW(arena, Extreme, 1);
    *tree = (Extreme){.greatest = greatest, .sides = {a, b}, .leaves = a->leaves + b->leaves};
    return tree;
}

/* max(p, q) + r = max(p + r, q + r), and likewise for min. */
const Extreme *extreme_add(Arena *arena, const Extreme *a, const Extreme *b) {
    if (a->leaf && b->leaf)
        return extreme_leaf(arena, poly_add(arena, a->leaf, b->leaf));
    if (a->leaf)
        return extreme_add(arena, b, a);
    const Extreme *first = extreme_add(arena, a->sides[0], b);
    const Extreme *second = extreme_add(arena, a->sides[1], b);
    return extreme_join(arena, a->greatest, first, second);
}

/* A negative factor turns a maximum into a minimum. */
const Extreme *extreme_scale(Arena *arena, const Extreme *tree, const fmpq *factor) {
    if (tree->leaf)
        return extreme_leaf(arena, poly_scale(arena, tree->leaf, factor));
    const Extreme *first = extreme_scale(arena, tree->sides[0], factor);
    const Extreme *second = extreme_scale(arena, tree->sides[1], factor);
    return extreme_join(arena, tree->greatest != (fmpq_sgn(factor) < 0), first, second);
}

/* A maximum is above 0 where either side is, and a minimum where both are. */
const Pred *extreme_compare(Arena *arena, PredKind kind, const Extreme *tree) {
    if (tree->leaf)
        return pred_compare(arena, kind, tree->leaf);
    Preds parts = {0};
    if (kind == PRED_EQ || kind == PRED_NE) {
        const PredKind order = kind == PRED_EQ ? PRED_GE : PRED_GT;
        const Extreme *opposite = extreme_scale(arena, tree, rational_of(arena, -1));
        LIST_PUSH(arena, &parts, extreme_compare(arena, order, tree));
        LIST_PUSH(arena, &parts, extreme_compare(arena, order, opposite));
        return pred_junction(arena, kind == PRED_EQ ? PRED_AND : PRED_OR, parts);
    }
    for (size_t i = 0; i < 2; i++)
        LIST_PUSH(arena, &parts, extreme_compare(arena, kind, tree->sides[i]));
    return pred_junction(arena, tree->greatest ? PRED_OR : PRED_AND, parts);
}

const char *extreme_text(Arena *arena, const Extreme *tree, const char *const *names) {
    if (tree->leaf)
        return poly_text(arena, tree->leaf, names);
    return string_format(arena, "%s(%s, %s)", tree->greatest ? "max" : "min",
                         extreme_text(arena, tree->sides[0], names),
                         extreme_text(arena, tree->sides[1], names));
}
