#include "engine/algebra/closed_text.h"

#include "engine/algebra/notation.h"

#include <string.h>

#include <flint/fmpq_mpoly_factor.h>

/* Factors are sought only in polynomials that are small enough to be read. A common denominator
 * beyond the last is not pulled out. */
enum { MOST_TERMS = 40, HIGHEST_DEGREE = 16, MOST_BITS = 256, LARGEST_DIVISOR = 120 };

/* A coefficient of more bits than this is cut short in a sketch. */
enum { SKETCHED_BITS = 40 };

typedef struct {
    Arena *arena;
    const char *const *names;
    bool exact;
} Writer;

static const char *shorter(const char *preferred, const char *other) {
    return other && strlen(other) < strlen(preferred) ? other : preferred;
}

/* Joins two sums. The second goes first if that spares a leading minus sign. */
static const char *joined(Arena *arena, const char *left, const char *right) {
    if (!left)
        return right;
    if (left[0] == '-' && right[0] != '-')
        return string_format(arena, "%s - %s", right, left + 1);
    return right[0] == '-' ? string_format(arena, "%s - %s", left, right + 1)
                           : string_format(arena, "%s + %s", left, right);
}

static const char *in_order(const Writer *writer, const Poly *p) {
    return (writer->exact ? poly_text : poly_sketch)(writer->arena, p, writer->names);
}

/* Term by term, but `n - x + 1` in place of `-x + n + 1`, and `5 - x` in place of `-x + 5`. */
static const char *expanded(const Writer *writer, const Poly *p) {
    Arena *arena = writer->arena;
    const char *text = in_order(writer, p);
    if (text[0] != '-' || poly_degree(p) != 1)
        return text;
    const Poly *first =
        poly_positive_terms(arena, poly_minus(arena, p, poly_constant_term(arena, p)));
    if (poly_is_zero(first))
        first = poly_positive_terms(arena, p);
    if (poly_is_zero(first))
        return text;
    return joined(arena, in_order(writer, first), in_order(writer, poly_sub(arena, p, first)));
}

typedef struct {
    const Poly *base;
    size_t power;
} Power;

/* content * the product of the powers. */
typedef struct {
    fmpq *content;
    LIST(Power) powers;
} Factored;

static void add_power(Arena *arena, Factored *factored, Power power) {
    LIST_PUSH(arena, &factored->powers, power);
    Power *items = factored->powers.items;
    const Ring *ring = power.base->ring;
    size_t at = factored->powers.count - 1;
    for (; at > 0; at--) {
        const Poly *before = items[at - 1].base;
        const bool sorted =
            poly_length(before) != poly_length(power.base)
                ? poly_length(before) < poly_length(power.base)
                : fmpq_mpoly_cmp(before->terms, power.base->terms, ring->context) > 0;
        if (sorted)
            break;
        items[at] = items[at - 1];
    }
    items[at] = power;
}

/* The irreducible factors have coprime integer coefficients, and the shortest come first. A
 * polynomial that is too large stays in one piece. */
static Factored factor(const Writer *writer, const Poly *p) {
    Arena *arena = writer->arena;
    const Ring *ring = p->ring;
    Factored factored = {.content = rational_of(arena, 1)};
    fmpq_mpoly_factor_t found;
    fmpq_mpoly_factor_init(found, ring->context);
    if (poly_length(p) <= MOST_TERMS && poly_degree(p) <= HIGHEST_DEGREE &&
        poly_bits(p) <= (writer->exact ? MOST_BITS : SKETCHED_BITS) &&
        fmpq_mpoly_factor(found, p->terms, ring->context) &&
        fmpq_mpoly_factor_make_integral(found, ring->context)) {
        fmpq_set(factored.content, found->constant);
        for (slong i = 0; i < found->num; i++) {
            Poly *base = poly_zero(arena, ring);
            fmpq_mpoly_set(base->terms, found->poly + i, ring->context);
            add_power(arena, &factored, (Power){base, fmpz_get_ui(found->exp + i)});
        }
    } else {
        add_power(arena, &factored, (Power){p, 1});
    }
    fmpq_mpoly_factor_clear(found, ring->context);
    return factored;
}

/* A difference takes over the content's minus sign. Any sum takes over a content whose denominator
 * is too large to stand alone. */
static void absorb_content(Arena *arena, Factored *factored) {
    fmpq *content = factored->content;
    const bool unwieldy = fmpz_cmp_si(fmpq_denref(content), LARGEST_DIVISOR) > 0;
    for (size_t i = factored->powers.count; i-- > 0;) {
        Power *power = &factored->powers.items[i];
        const size_t length = poly_length(power->base);
        const bool mixed = poly_length(poly_positive_terms(arena, power->base)) < length;
        if (power->power > 1 || length == 1 || !(unwieldy || mixed))
            continue;
        const fmpq *moved =
            unwieldy ? rational_copy(arena, content) : rational_of(arena, fmpq_sgn(content));
        power->base = poly_scale(arena, power->base, moved);
        fmpq_div(content, content, moved);
        return;
    }
}

/* The product of the factors and of `more`, which may be NULL. */
static const char *product_text(const Writer *writer, Factored factored, const char *more) {
    Arena *arena = writer->arena;
    Text text = {.arena = arena};
    for (size_t i = 0; i < factored.powers.count; i++) {
        const Power *power = &factored.powers.items[i];
        text_add(&text, i > 0 ? "*" : "");
        text_printf(&text, poly_length(power->base) > 1 ? "(%s)" : "%s",
                    expanded(writer, power->base));
        if (power->power > 1)
            text_printf(&text, "^%zu", power->power);
    }
    if (more)
        text_printf(&text, "%s%s", text.length > 0 ? "*" : "", more);
    const char *product = text_string(&text);
    fmpq *multiplier = rational_copy(arena, factored.content);
    if (fmpz_cmp_si(fmpq_denref(multiplier), LARGEST_DIVISOR) <= 0 &&
        !rational_is_integer(multiplier)) {
        product = string_format(arena, "%s/%ld", product, fmpz_get_si(fmpq_denref(multiplier)));
        fmpz_one(fmpq_denref(multiplier));
    }
    if (fmpq_is_pm1(multiplier))
        return string_format(arena, "%s%s", fmpq_sgn(multiplier) < 0 ? "-" : "", product);
    return string_format(arena, "%s*%s", rational_pretty(arena, multiplier), product);
}

/* Factored if it has several factors, or if pulling out its content makes it shorter. */
static const char *factored_text(const Writer *writer, const Poly *p, bool *splits) {
    *splits = false;
    if (poly_length(p) <= 1)
        return expanded(writer, p);
    Factored factored = factor(writer, p);
    *splits = factored.powers.count > 1 ||
              (factored.powers.count == 1 && factored.powers.items[0].power > 1);
    absorb_content(writer->arena, &factored);
    const char *product = product_text(writer, factored, NULL);
    return *splits ? product : shorter(expanded(writer, p), product);
}

/* The terms of p that a chain of shared variables ties to its first term. */
static const Poly *first_component(Arena *arena, const Poly *p) {
    Poly *component = poly_zero(arena, p->ring);
    bool *taken = NEW(arena, bool, poly_length(p));
    fmpq *coefficient = rationals_new(arena, 1);
    VarSet reached = NO_VARIABLES;
    Exponents exponents;
    for (bool grown = true; grown;) {
        grown = false;
        for (size_t i = 0; i < poly_length(p); i++) {
            poly_term(coefficient, &exponents, p, i);
            const VarSet own = poly_variables(poly_monomial(arena, p->ring, &exponents));
            if (taken[i] || (i > 0 && !varset_meets(own, reached)))
                continue;
            poly_push_term(component, coefficient, &exponents);
            reached = varset_union(reached, own);
            grown = taken[i] = true;
        }
    }
    poly_finish(component);
    return component;
}

/* Factored as a whole if it can be; else as a sum of parts in different variables, each factored.
 * Sets *splits in the first case. */
static const char *polynomial_text(const Writer *writer, const Poly *p, bool *splits) {
    const char *whole = factored_text(writer, p, splits);
    if (*splits || poly_length(p) > MOST_TERMS)
        return whole;
    const char *sum = NULL;
    bool any = false;
    while (!poly_is_zero(p)) {
        const Poly *part = first_component(writer->arena, p);
        bool part_splits;
        sum = joined(writer->arena, sum, factored_text(writer, part, &part_splits));
        any |= part_splits && !poly_is_constant(poly_sub(writer->arena, p, part));
        p = poly_sub(writer->arena, p, part);
    }
    return any ? sum : whole;
}

/* `max(0, x - 1)` or `H(n)`, without the power. */
static const char *special_text(Arena *arena, const Special *special, const char *const *names) {
    static const char *const openings[] = {"max(0, ", "H(", "ln(", "ln(max(1, ", "(1/("};
    const bool nested = special->kind == SPECIAL_LOG_PLUS || special->kind == SPECIAL_RECIPROCAL;
    const Writer writer = {arena, names, true};
    return string_format(arena, "%s%s)%s", openings[special->kind],
                         expanded(&writer, special->argument), nested ? ")" : "");
}

/* A term with specials: its factored coefficient, the specials, and last the divisors. */
static const char *term_text(const Writer *writer, const ClosedTerm *term) {
    Arena *arena = writer->arena;
    Text above = {.arena = arena};
    Text below = {.arena = arena};
    for (size_t i = 0; i < term->specials.count; i++) {
        const Special *special = &term->specials.items[i];
        const bool divides = special->kind == SPECIAL_RECIPROCAL;
        Text *text = divides ? &below : &above;
        const char *argument = expanded(writer, special->argument);
        if (divides)
            text_printf(text, strpbrk(argument, " *^/") ? "/(%s)" : "/%s", argument);
        else
            text_printf(text, "%s%s", text->length > 0 ? "*" : "",
                        special_text(arena, special, writer->names));
        if (special->power > 1)
            text_printf(text, "^%zu", special->power);
    }
    if (above.length == 0 && poly_is_constant(term->coefficient))
        return string_format(arena, "%s%s", expanded(writer, term->coefficient), below.bytes);
    Factored factored = factor(writer, term->coefficient);
    absorb_content(arena, &factored);
    return string_format(arena, "%s%s", product_text(writer, factored, above.bytes),
                         text_string(&below));
}

/* Each product of specials with its own coefficient, the longest first, and last the rest. */
static const char *grouped_text(const Writer *writer, const ClosedForm *f) {
    const char *sum = NULL;
    size_t *weights = NEW(writer->arena, size_t, f->terms.count);
    for (size_t t = 0; t < f->terms.count; t++) {
        const Specials specials = f->terms.items[t].specials;
        weights[t] = 1;
        for (size_t i = 0; i < specials.count; i++)
            weights[t] += specials.items[i].power;
    }
    for (size_t done = 0; done < f->terms.count; done++) {
        size_t next = 0;
        for (size_t t = 0; t < f->terms.count; t++)
            next = weights[t] > weights[next] ? t : next;
        weights[next] = 0;
        const ClosedTerm *term = &f->terms.items[next];
        bool splits;
        sum =
            joined(writer->arena, sum,
                   term->specials.count > 0 ? term_text(writer, term)
                                            : polynomial_text(writer, term->coefficient, &splits));
    }
    return sum ? sum : "0";
}

/* f as a polynomial in a ring that has a further slot for each of its specials. */
static const Poly *flattened(Arena *arena, const ClosedForm *f, Specials specials) {
    const size_t slots = f->ring->slots;
    Poly *flat = poly_zero(arena, ring_new(arena, slots + specials.count));
    fmpq *coefficient = rationals_new(arena, 1);
    for (size_t t = 0; t < f->terms.count; t++) {
        const ClosedTerm *term = &f->terms.items[t];
        Exponents exponents = {{0}};
        for (size_t i = 0, s = 0; i < term->specials.count; s++)
            if (special_same(&specials.items[s], &term->specials.items[i]))
                exponents.of[slots + s] = term->specials.items[i++].power;
        for (size_t i = 0; i < poly_length(term->coefficient); i++) {
            poly_term(coefficient, &exponents, term->coefficient, i);
            poly_push_term(flat, coefficient, &exponents);
        }
    }
    poly_finish(flat);
    return flat;
}

/* The specials count as variables where that gives a product, or a shorter text. */
static const char *any_text(const Writer *writer, const ClosedForm *f) {
    Arena *arena = writer->arena;
    const char *grouped = grouped_text(writer, f);
    const Specials specials = closed_specials(arena, f);
    const size_t slots = f->ring->slots;
    if (specials.count == 0 || f->terms.count == 1 || slots + specials.count > MAX_SLOTS ||
        specials.items[specials.count - 1].kind == SPECIAL_RECIPROCAL)
        return grouped;
    const char **names = NEW(arena, const char *, slots + specials.count);
    FOR_EACH_VARIABLE (v, closed_variables(f))
        names[v] = writer->names[v];
    for (size_t s = 0; s < specials.count; s++)
        names[slots + s] = special_text(arena, &specials.items[s], writer->names);
    const Writer wide = {arena, names, writer->exact};
    bool splits;
    const char *flat = polynomial_text(&wide, flattened(arena, f, specials), &splits);
    return splits ? flat : shorter(grouped, flat);
}

static const char *written(Arena *arena, const ClosedForm *f, const char *const *names,
                           bool exact) {
    Arena scratch = {0};
    const char *text = string_copy(arena, any_text(&(Writer){&scratch, names, exact}, f));
    arena_clear(&scratch);
    return text;
}

const char *closed_text(Arena *arena, const ClosedForm *f, const char *const *names) {
    return written(arena, f, names, true);
}

const char *closed_sketch(Arena *arena, const ClosedForm *f, const char *const *names) {
    return written(arena, f, names, false);
}
