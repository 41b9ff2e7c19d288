#include "engine/solver/form.h"

#include <flint/fmpz_mpoly.h>

/* Monomials are told apart by a 64-bit hash. A collision could only spoil a proposal. */
struct NumberedMonomial {
    uint64_t hash; /* 0 for a free place */
    size_t number;
};

Poly *form_new(Arena *arena, const Ring *ring, Polys basis, size_t first) {
    Arena scratch = {0};
    Poly *form = poly_zero(arena, ring);
    fmpq *coefficient = rationals_new(&scratch, 1);
    Exponents exponents;
    for (size_t i = 0; i < basis.count; i++) {
        for (size_t t = 0; t < poly_length(basis.items[i]); t++) {
            poly_term(coefficient, &exponents, basis.items[i], t);
            exponents.of[ring->slots - 1] = first + i + 1;
            poly_push_term(form, coefficient, &exponents);
        }
    }
    poly_finish(form);
    arena_clear(&scratch);
    return form;
}

size_t form_degree(const Poly *form) {
    return poly_degree_within(form, form->ring->slots - 1);
}

VarSet form_variables(const Poly *form) {
    return varset_without(poly_variables(form), form->ring->slots - 1);
}

Poly *form_assign(Arena *arena, const Poly *form, const fmpq *values) {
    const size_t marker = form->ring->slots - 1;
    const size_t count = poly_degree_in(form, marker);
    Arena scratch = {0};
    /* Shallow copies, which are only read. */
    fmpq *images = NEW(&scratch, fmpq, count + 1);
    images[0] = *rational_of(&scratch, 1);
    for (size_t u = 0; u < count; u++)
        images[u + 1] = values[u];
    Poly *result = poly_replace_powers(arena, form, marker, images);
    arena_clear(&scratch);
    return result;
}

const Poly *form_at(Arena *arena, const Poly *form, const fmpq *point) {
    const VarSet variables = form_variables(form);
    FOR_EACH_VARIABLE (v, variables)
        form = poly_substitute(arena, form, v, poly_constant(arena, form->ring, point + v));
    return form;
}

/* Splits the form into its parts of each degree, and sums them by Horner's rule in the factor. */
const Poly *form_stretch(Arena *arena, const Poly *form, const Poly *factor, size_t degree) {
    const Ring *ring = form->ring;
    Arena scratch = {0};
    Poly **parts = NEW(&scratch, Poly *, degree + 1);
    for (size_t d = 0; d <= degree; d++)
        parts[d] = poly_zero(&scratch, ring);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(form); i++) {
        const size_t d = poly_term_degree(&exponents, form, i, ring->slots - 1);
        fmpz_mpoly_push_term_fmpz_ui(parts[d]->terms->zpoly, form->terms->zpoly->coeffs + i,
                                     exponents.of, ring->context->zctx);
    }
    const Poly *sum = poly_zero(&scratch, ring);
    for (size_t d = 0; d <= degree; d++) {
        fmpq_one(parts[d]->terms->content);
        fmpq_mpoly_reduce(parts[d]->terms, ring->context);
        sum = poly_add(&scratch, poly_mul(&scratch, sum, factor), parts[d]);
    }
    sum = poly_scale(arena, sum, form->terms->content);
    arena_clear(&scratch);
    return sum;
}

/* The place of a hash in the open table, or the free place where it belongs. */
static struct NumberedMonomial *place_of(const Numbering *numbering, uint64_t hash) {
    size_t i = (size_t)(hash >> 20) & (numbering->size - 1);
    while (numbering->table[i].hash != 0 && numbering->table[i].hash != hash)
        i = (i + 1) & (numbering->size - 1);
    return &numbering->table[i];
}

static void grow(Numbering *numbering) {
    const Numbering old = *numbering;
    numbering->size = old.size ? 4 * old.size : 16;
    numbering->table = NEW(numbering->arena, struct NumberedMonomial, numbering->size);
    for (size_t i = 0; i < old.size; i++)
        if (old.table[i].hash != 0)
            *place_of(numbering, old.table[i].hash) = old.table[i];
}

size_t numbering_find(Numbering *numbering, const Ring *ring, const Exponents *exponents) {
    uint64_t hash = 1;
    for (size_t v = 0; v + 1 < ring->slots; v++) {
        hash = (hash + exponents->of[v]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    hash |= 1;
    if (2 * numbering->count >= numbering->size)
        grow(numbering);
    struct NumberedMonomial *place = place_of(numbering, hash);
    if (place->hash == 0)
        *place = (struct NumberedMonomial){hash, numbering->count++};
    return place->number;
}
