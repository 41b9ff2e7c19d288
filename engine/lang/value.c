#include "engine/lang/value.h"

#include "engine/lang/extreme.h"
#include "engine/lang/lower.h"
#include "engine/lang/power.h"

#include <assert.h>
#include <math.h>

/* The most polynomials that a minimum or a maximum is kept as, in a statement and elsewhere. A
 * statement computes larger ones step by step; an annotation cannot. */
enum { MOST_LEAVES = 8, MOST_PURE_LEAVES = 64 };

ParsedValue value_of_poly(TokenSpan span, const Poly *poly) {
    return (ParsedValue){.kind = VALUE_RATIO, .span = span, .numerator = poly};
}

ParsedValue value_of_condition(Reader *reader, TokenSpan span, Condition condition) {
    Truth *truth = NEW(&reader->scratch, Truth, 1);
    *truth = (Truth){.kind = TRUTH_LEAF, .span = span, .condition = condition};
    return (ParsedValue){.kind = VALUE_TRUTH, .span = span, .truth = truth};
}

const fmpq *value_constant(Reader *reader, ParsedValue value) {
    if (value.kind != VALUE_RATIO || value.denominator || !poly_is_constant(value.numerator))
        return NULL;
    return poly_constant_term(&reader->scratch, value.numerator);
}

Ratio value_ratio(Reader *reader, ParsedValue value) {
    assert(value.kind == VALUE_RATIO || value.kind == VALUE_FLOOR);
    return (Ratio){poly_copy(reader->arena, value.numerator),
                   value.denominator ? poly_copy(reader->arena, value.denominator)
                                     : poly_integer(reader->arena, reader->program->ring, 1)};
}

static const double MAX_BITS = MAX_DIGITS * 3.33 + 8;

/* Refuses a result before it is computed, from estimates of its size. */
static bool within_limits(Reader *reader, const Token *at, double terms, double degree, double bits,
                          double work) {
    if (degree > MAX_DEGREE)
        return FAIL(reader->error, at->at, "this is past the limit of %d on the degree",
                    MAX_DEGREE);
    if (terms > MAX_MONOMIALS)
        return FAIL(reader->error, at->at,
                    "expanded, this is past the limit of %d monomials; assign parts to variables",
                    MAX_MONOMIALS);
    if (bits > MAX_BITS)
        return FAIL(reader->error, at->at, "this makes a number past the limit of %d digits",
                    MAX_DIGITS);
    /* Each operation also allocates a few objects, and looks up its names. */
    const Program *program = reader->program;
    const double slots = (double)program->ring->slots;
    reader->expansion += 120 + slots / 2 + (double)program->declarations.count / 4 +
                         work * (2 + slots / 8 + bits / 32);
    if (reader->expansion > MAX_EXPANSION)
        return FAIL(reader->error, at->at,
                    "expanding the expressions up to here is past the limit of %d words",
                    MAX_EXPANSION);
    return true;
}

bool value_charge(Reader *reader, const Token *at, double work) {
    return within_limits(reader, at, 0, 0, 0, work);
}

bool value_fits(Reader *reader, const Token *at, const Poly *p) {
    const double terms = (double)poly_length(p);
    return within_limits(reader, at, terms, 0, (double)poly_bits(p), terms);
}

bool value_multiply(Reader *reader, const Token *at, const Poly **product, const Poly *factor) {
    if (!*product || !factor) {
        *product = factor ? factor : *product;
        return true;
    }
    const double work = (double)poly_length(*product) * (double)poly_length(factor);
    const size_t degree = poly_degree(*product) + poly_degree(factor);
    const VarSet variables = varset_union(poly_variables(*product), poly_variables(factor));
    const double terms = fmin(work, monomial_count(varset_count(variables), degree));
    if (!within_limits(reader, at, terms / 100, (double)degree, 0, work))
        return false;
    *product = poly_mul(&reader->scratch, *product, factor);
    return value_fits(reader, at, *product);
}

/* Writes two ratios over one denominator, which is left in the first. */
static bool share_denominator(Reader *reader, const Token *at, ParsedValue *left,
                              ParsedValue *right) {
    left->slash = left->denominator ? left->slash : right->slash;
    if (left->denominator && right->denominator &&
        poly_equal(left->denominator, right->denominator))
        return true;
    return value_multiply(reader, at, &left->numerator, right->denominator) &&
           value_multiply(reader, at, &right->numerator, left->denominator) &&
           value_multiply(reader, at, &left->denominator, right->denominator);
}

static bool add(Reader *reader, const Token *at, bool subtract, ParsedValue *left,
                ParsedValue right) {
    if (!share_denominator(reader, at, left, &right))
        return false;
    left->numerator = subtract ? poly_sub(&reader->scratch, left->numerator, right.numerator)
                               : poly_add(&reader->scratch, left->numerator, right.numerator);
    return value_fits(reader, at, left->numerator);
}

static bool divide(Reader *reader, const Token *at, ParsedValue *left, ParsedValue right) {
    Error *error = reader->error;
    if (poly_is_zero(right.numerator))
        return FAIL(error, at->at, "division by zero");
    if (right.denominator && (!lower_divisor(reader, right) ||
                              !value_multiply(reader, at, &left->numerator, right.denominator)))
        return false;
    if (poly_is_constant(right.numerator)) {
        fmpq *inverse = poly_constant_term(&reader->scratch, right.numerator);
        fmpq_inv(inverse, inverse);
        left->numerator = poly_scale(&reader->scratch, left->numerator, inverse);
        return value_fits(reader, at, left->numerator);
    }
    left->slash = at;
    return value_multiply(reader, at, &left->denominator, right.numerator);
}

static bool raise_poly(Reader *reader, const Token *at, const Poly **base, ulong exponent) {
    const Poly *square = *base;
    *base = poly_integer(&reader->scratch, square->ring, 1);
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1 && !value_multiply(reader, at, base, square))
            return false;
        if (exponent > 1 && !value_multiply(reader, at, &square, square))
            return false;
    }
    return true;
}

static bool raise_value(Reader *reader, const Token *at, ParsedValue *base, ParsedValue exponent) {
    const fmpq *power = poly_constant_term(&reader->scratch, exponent.numerator);
    if (!value_constant(reader, exponent))
        return lower_power(reader, at, base, exponent);
    if (!rational_is_integer(power))
        return FAIL(reader->error, at->at,
                    "an exponent must be a whole number; there are no roots, so compare powers "
                    "instead, as in x^2 < n");
    if (fmpz_bits(fmpq_numref(power)) > 20)
        return FAIL(reader->error, at->at,
                    "this exponent is past the limits of degree %d and of %d digits", MAX_DEGREE,
                    MAX_DIGITS);
    const slong n = fmpz_get_si(fmpq_numref(power));
    if (n == 0 && base->denominator) { /* a denominator is never constant */
        if (!lower_divisor(reader, *base))
            return false;
        base->denominator = NULL;
    }
    if (!raise_poly(reader, at, &base->numerator, (ulong)FLINT_ABS(n)) ||
        (base->denominator && !raise_poly(reader, at, &base->denominator, (ulong)FLINT_ABS(n))))
        return false;
    if (n >= 0)
        return true;
    const ParsedValue divisor = *base;
    *base = value_of_poly(divisor.span, poly_integer(&reader->scratch, divisor.numerator->ring, 1));
    return divide(reader, at, base, divisor);
}

static const Extreme *tree_of(Reader *reader, ParsedValue value) {
    assert(!value.denominator);
    return value.kind == VALUE_EXTREME ? value.extreme
                                       : extreme_leaf(&reader->scratch, value.numerator);
}

static size_t leaves_of(ParsedValue value) {
    return value.kind == VALUE_EXTREME ? value.extreme->leaves : 1;
}

static size_t most_leaves(const Reader *reader) {
    return reader->code ? MOST_LEAVES : MOST_PURE_LEAVES;
}

static bool tree_fits(Reader *reader, const Token *at, const Extreme *tree) {
    if (tree->leaf)
        return value_fits(reader, at, tree->leaf);
    return tree_fits(reader, at, tree->sides[0]) && tree_fits(reader, at, tree->sides[1]);
}

static bool set_tree(Reader *reader, const Token *at, ParsedValue *value, const Extreme *tree) {
    *value = tree->leaf
                 ? value_of_poly(value->span, tree->leaf)
                 : (ParsedValue){.kind = VALUE_EXTREME, .span = value->span, .extreme = tree};
    return tree_fits(reader, at, tree);
}

/* The result as a tree, where an operand is one and the operation moves into its leaves. */
static const Extreme *apply_to_trees(Reader *reader, TokenKind op, ParsedValue left,
                                     ParsedValue right) {
    Arena *arena = &reader->scratch;
    if ((left.kind != VALUE_EXTREME && right.kind != VALUE_EXTREME) || left.denominator ||
        right.denominator || leaves_of(left) * leaves_of(right) > most_leaves(reader))
        return NULL;
    const Extreme *a = tree_of(reader, left);
    const Extreme *b = tree_of(reader, right);
    const fmpq *first = value_constant(reader, left);
    const fmpq *second = value_constant(reader, right);
    if (op == TOKEN_PLUS)
        return extreme_add(arena, a, b);
    if (op == TOKEN_MINUS)
        return extreme_add(arena, a, extreme_scale(arena, b, rational_of(arena, -1)));
    if (op == TOKEN_STAR && (first || second))
        return first ? extreme_scale(arena, b, first) : extreme_scale(arena, a, second);
    if (op == TOKEN_SLASH && second && !fmpq_is_zero(second))
        return extreme_scale(arena, a, rational_div(arena, rational_of(arena, 1), second));
    return NULL;
}

bool value_apply(Reader *reader, const Token *at, TokenKind op, ParsedValue *left,
                 ParsedValue right) {
    if (!lower_operand(reader, left) || !lower_operand(reader, &right))
        return false;
    const Extreme *tree = apply_to_trees(reader, op, *left, right);
    if (tree)
        return set_tree(reader, at, left, tree);
    if (!lower_ratio(reader, left) || !lower_ratio(reader, &right))
        return false;
    switch (op) {
    case TOKEN_CARET:
        return raise_value(reader, at, left, right);
    case TOKEN_SLASH:
        return divide(reader, at, left, right);
    case TOKEN_STAR:
        left->slash = left->denominator ? left->slash : right.slash;
        return value_multiply(reader, at, &left->numerator, right.numerator) &&
               value_multiply(reader, at, &left->denominator, right.denominator);
    default:
        assert(op == TOKEN_PLUS || op == TOKEN_MINUS);
        return add(reader, at, op == TOKEN_MINUS, left, right);
    }
}

bool value_negate(Reader *reader, const Token *at, ParsedValue *value) {
    Arena *arena = &reader->scratch;
    if (!lower_operand(reader, value))
        return false;
    if (value->kind == VALUE_EXTREME)
        return set_tree(reader, at, value,
                        extreme_scale(arena, value->extreme, rational_of(arena, -1)));
    value->numerator = poly_neg(arena, value->numerator);
    return value_fits(reader, at, value->numerator);
}

/* For d > 0, max(a/d, b/d) is max(a, b)/d. */
static bool extreme_of_ratios(Reader *reader, const Token *at, bool greatest, ParsedValue *left,
                              ParsedValue right) {
    if (!lower_ratio(reader, left) || !lower_ratio(reader, &right) ||
        !share_denominator(reader, at, left, &right) || !lower_divisor(reader, *left))
        return false;
    if (!reader->code)
        return FAIL(reader->error, at->at,
                    "here 'min', 'max' and 'abs' cannot take a quotient by a variable; compare its "
                    "parts one by one, as in -1 <= p <= 1");
    Arena *arena = &reader->scratch;
    const Extreme *tree = extreme_join(arena, greatest, extreme_leaf(arena, left->numerator),
                                       extreme_leaf(arena, right.numerator));
    left->numerator = lower_tree(reader, at->at, tree);
    return left->numerator != NULL;
}

bool value_extreme(Reader *reader, const Token *at, bool greatest, ParsedValue *left,
                   ParsedValue right) {
    if (!lower_operand(reader, left) || !lower_operand(reader, &right))
        return false;
    if (left->denominator || right.denominator)
        return extreme_of_ratios(reader, at, greatest, left, right);
    if (leaves_of(*left) + leaves_of(right) > most_leaves(reader) &&
        (!lower_ratio(reader, left) || !lower_ratio(reader, &right)))
        return false;
    return set_tree(
        reader, at, left,
        extreme_join(&reader->scratch, greatest, tree_of(reader, *left), tree_of(reader, right)));
}

bool value_round_down(Reader *reader, ParsedValue *value) {
    if (!lower_ratio(reader, value))
        return false;
    const fmpq *number = value_constant(reader, *value);
    if (number)
        value->numerator = poly_constant(&reader->scratch, reader->program->ring,
                                         rational_round(&reader->scratch, number, ROUND_DOWN));
    else
        value->kind = VALUE_FLOOR;
    return true;
}

/* A quotient with a positive divisor has the sign of its numerator. */
static const Pred *compare_with_zero(Reader *reader, PredKind kind, ParsedValue value) {
    if (value.kind == VALUE_EXTREME)
        return extreme_compare(&reader->scratch, kind, value.extreme);
    if (value.denominator && !lower_divisor(reader, value))
        return NULL;
    return pred_compare(&reader->scratch, kind, value.numerator);
}

const Pred *value_compare(Reader *reader, const Token *sign, ParsedValue left, ParsedValue right) {
    static const PredKind kinds[] = {
        [TOKEN_LE] = PRED_GE, [TOKEN_GE] = PRED_GE, [TOKEN_LT] = PRED_GT,
        [TOKEN_GT] = PRED_GT, [TOKEN_EQ] = PRED_EQ, [TOKEN_NE] = PRED_NE};
    const bool less = sign->kind == TOKEN_LE || sign->kind == TOKEN_LT;
    ParsedValue gap = less ? right : left;
    if (!value_apply(reader, sign, TOKEN_MINUS, &gap, less ? left : right))
        return NULL;
    gap.span = (TokenSpan){left.span.start, right.span.end};
    return compare_with_zero(reader, kinds[sign->kind], gap);
}

bool value_to_truth(Reader *reader, ParsedValue *value) {
    if (value->kind == VALUE_TRUTH)
        return true;
    const Pred *pred =
        lower_operand(reader, value) ? compare_with_zero(reader, PRED_NE, *value) : NULL;
    if (pred)
        *value = value_of_condition(reader, value->span, (Condition){.pred = pred});
    return pred != NULL;
}

/* De Morgan's laws keep the order in which the parts are tried. */
const Truth *truth_not(Arena *arena, const Truth *truth) {
    Truth *opposite = arena_copy(arena, truth, 1, sizeof *truth);
    Condition *condition = &opposite->condition;
    if (truth->kind != TRUTH_LEAF) {
        opposite->kind = truth->kind == TRUTH_AND ? TRUTH_OR : TRUTH_AND;
        opposite->parts.items = NEW(arena, const Truth *, truth->parts.count);
        opposite->parts.capacity = truth->parts.count;
        for (size_t i = 0; i < truth->parts.count; i++)
            opposite->parts.items[i] = truth_not(arena, truth->parts.items[i]);
    } else if (condition->kind == CONDITION_TEST) {
        condition->pred = pred_not(arena, condition->pred);
    } else if (condition->kind == CONDITION_PROB) {
        condition->numerator = poly_sub(arena, condition->denominator, condition->numerator);
    }
    return opposite;
}

const Pred *truth_pred(const Truth *truth) {
    const bool plain = truth->kind == TRUTH_LEAF && truth->condition.kind == CONDITION_TEST &&
                       truth->prelude.count == 0;
    return plain ? truth->condition.pred : NULL;
}
