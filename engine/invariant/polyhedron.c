#include "engine/invariant/polyhedron.h"

#include <ppl_c.h>

/* PPL's own state is global, and so is its budget. */
static bool initialised;
static bool failed;
static unsigned long calls_left;

/* PPL counts only its conversions, so each call is charged this much besides. */
enum { WORK_OF_A_CALL = 2000 };

static int checked(int code) {
    failed |= code < 0;
    return code;
}

/* Whether to go on with a call on this polyhedron. */
static bool usable(const Polyhedron *polyhedron) {
    failed |= calls_left == 0 || !polyhedron->handle;
    calls_left -= !failed;
    return !failed;
}

void polyhedra_begin(unsigned long budget) {
    if (!initialised) {
        ppl_initialize();
        ppl_restore_pre_PPL_rounding(); /* only its floating-point domains need to round up */
        initialised = true;
    }
    failed = false;
    calls_left = budget / WORK_OF_A_CALL;
    checked(ppl_set_deterministic_timeout(budget, 0));
}

bool polyhedra_failed(void) {
    return failed;
}

void polyhedra_end(void) {
    ppl_reset_deterministic_timeout();
}

static void release_polyhedron(void *item) {
    const Polyhedron *polyhedron = item;
    if (polyhedron->handle)
        ppl_delete_Polyhedron(polyhedron->handle);
}

Polyhedron *polyhedra_new(Arena *arena, const Packs *packs, const Polyhedron *source) {
    Polyhedron *all =
        arena_alloc_with(arena, packs->members.count, sizeof *all, release_polyhedron);
    for (size_t i = 0; i < packs->members.count; i++) {
        all[i] = (Polyhedron){packs, i, NULL};
        if (!source)
            checked(ppl_new_C_Polyhedron_from_space_dimension(&all[i].handle,
                                                              packs->members.items[i].count, 0));
        else if (!failed)
            checked(ppl_new_C_Polyhedron_from_C_Polyhedron(&all[i].handle, source[i].handle));
    }
    return all;
}

static void release_number(void *item) {
    ppl_delete_Coefficient(*(ppl_Coefficient_t *)item);
}

static ppl_Coefficient_t number_of(Arena *arena, const fmpz *value) {
    ppl_Coefficient_t *number = arena_alloc_with(arena, 1, sizeof *number, release_number);
    mpz_t z;
    mpz_init(z);
    if (value)
        fmpz_get_mpz(z, value);
    checked(ppl_new_Coefficient_from_mpz_t(number, z));
    mpz_clear(z);
    return *number;
}

static void read_number(fmpz *value, ppl_const_Coefficient_t number) {
    mpz_t z;
    mpz_init(z);
    ppl_Coefficient_to_mpz_t(number, z);
    fmpz_set_mpz(value, z);
    mpz_clear(z);
}

static void release_expression(void *item) {
    ppl_delete_Linear_Expression(*(ppl_Linear_Expression_t *)item);
}

static const fmpz *denominator_of(const Poly *p) {
    return fmpq_denref(p->terms->content);
}

/* p times a multiple of its denominator. */
static ppl_Linear_Expression_t expression_of(Arena *arena, const Polyhedron *polyhedron,
                                             const Poly *p, const fmpz *multiple) {
    const Indices members = polyhedron->packs->members.items[polyhedron->pack];
    ppl_Linear_Expression_t *expression =
        arena_alloc_with(arena, 1, sizeof *expression, release_expression);
    checked(ppl_new_Linear_Expression_with_dimension(expression, members.count));
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    for (size_t i = 0; !failed && i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        fmpq_mul_fmpz(coefficient, coefficient, multiple);
        ppl_Coefficient_t number = number_of(arena, fmpq_numref(coefficient));
        size_t place = 0;
        while (place < members.count && exponents.of[members.items[place]] == 0)
            place++;
        checked(place < members.count
                    ? ppl_Linear_Expression_add_to_coefficient(*expression, place, number)
                    : ppl_Linear_Expression_add_to_inhomogeneous(*expression, number));
    }
    return *expression;
}

static void release_constraint(void *item) {
    ppl_delete_Constraint(*(ppl_Constraint_t *)item);
}

static ppl_Constraint_t constraint_of(Arena *arena, const Polyhedron *polyhedron, const Poly *p) {
    ppl_Linear_Expression_t expression = expression_of(arena, polyhedron, p, denominator_of(p));
    ppl_Constraint_t *constraint =
        arena_alloc_with(arena, 1, sizeof *constraint, release_constraint);
    checked(ppl_new_Constraint(constraint, expression, PPL_CONSTRAINT_TYPE_GREATER_OR_EQUAL));
    return *constraint;
}

bool polyhedron_is_empty(const Polyhedron *polyhedron) {
    return !usable(polyhedron) || checked(ppl_Polyhedron_is_empty(polyhedron->handle)) != 0;
}

bool polyhedron_contains(const Polyhedron *whole, const Polyhedron *part) {
    return !usable(whole) ||
           checked(ppl_Polyhedron_contains_Polyhedron(whole->handle, part->handle)) != 0;
}

const fmpq *polyhedron_bound(Arena *arena, const Polyhedron *polyhedron, const Poly *p,
                             bool upper) {
    if (!usable(polyhedron))
        return NULL;
    Arena scratch = {0};
    ppl_Coefficient_t numerator = number_of(&scratch, NULL);
    ppl_Coefficient_t denominator = number_of(&scratch, NULL);
    int attained;
    fmpq *bound = NULL;
    if (checked((upper ? ppl_Polyhedron_maximize : ppl_Polyhedron_minimize)(
            polyhedron->handle, expression_of(&scratch, polyhedron, p, denominator_of(p)),
            numerator, denominator, &attained)) > 0) {
        bound = rationals_new(arena, 1);
        read_number(fmpq_numref(bound), numerator);
        read_number(fmpq_denref(bound), denominator);
        fmpz_mul(fmpq_denref(bound), fmpq_denref(bound), denominator_of(p));
        fmpq_canonicalise(bound);
    }
    arena_clear(&scratch);
    return bound;
}

static const Pred *read_constraint(Arena *arena, const Polyhedron *polyhedron,
                                   ppl_const_Constraint_t constraint) {
    const Indices members = polyhedron->packs->members.items[polyhedron->pack];
    Arena scratch = {0};
    ppl_Coefficient_t number = number_of(&scratch, NULL);
    fmpq *coefficient = rationals_new(&scratch, 1);
    ppl_Constraint_inhomogeneous_term(constraint, number);
    read_number(fmpq_numref(coefficient), number);
    Poly *p = poly_constant(arena, polyhedron->packs->ring, coefficient);
    for (size_t place = 0; place < members.count; place++) {
        checked(ppl_Constraint_coefficient(constraint, place, number));
        read_number(fmpq_numref(coefficient), number);
        if (!fmpq_is_zero(coefficient))
            poly_add_scaled(p, coefficient, poly_variable(&scratch, p->ring, members.items[place]));
    }
    arena_clear(&scratch);
    return pred_compare(
        arena, ppl_Constraint_type(constraint) == PPL_CONSTRAINT_TYPE_EQUAL ? PRED_EQ : PRED_GE, p);
}

void polyhedron_describe(Arena *arena, Preds *facts, const Polyhedron *polyhedron) {
    ppl_const_Constraint_System_t system;
    if (!usable(polyhedron) ||
        checked(ppl_Polyhedron_get_minimized_constraints(polyhedron->handle, &system)) < 0)
        return;
    ppl_Constraint_System_const_iterator_t at = NULL;
    ppl_Constraint_System_const_iterator_t end = NULL;
    checked(ppl_new_Constraint_System_const_iterator(&at));
    checked(ppl_new_Constraint_System_const_iterator(&end));
    if (!failed) {
        ppl_Constraint_System_begin(system, at);
        ppl_Constraint_System_end(system, end);
    }
    while (!failed && !ppl_Constraint_System_const_iterator_equal_test(at, end)) {
        ppl_const_Constraint_t constraint;
        ppl_Constraint_System_const_iterator_dereference(at, &constraint);
        const Pred *fact = read_constraint(arena, polyhedron, constraint);
        if (fact != &PRED_TRUE)
            LIST_PUSH(arena, facts, fact);
        ppl_Constraint_System_const_iterator_increment(at);
    }
    ppl_delete_Constraint_System_const_iterator(at);
    ppl_delete_Constraint_System_const_iterator(end);
}

void polyhedron_cut(Polyhedron *polyhedron, const Poly *p) {
    Arena scratch = {0};
    if (usable(polyhedron))
        checked(ppl_Polyhedron_add_constraint(polyhedron->handle,
                                              constraint_of(&scratch, polyhedron, p)));
    arena_clear(&scratch);
}

void polyhedron_assign(Polyhedron *polyhedron, size_t variable, const Poly *low, const Poly *high) {
    const size_t place = polyhedron->packs->place_of[variable];
    if (!usable(polyhedron))
        return;
    if (!low && !high) {
        checked(ppl_Polyhedron_unconstrain_space_dimension(polyhedron->handle, place));
        return;
    }
    Arena scratch = {0};
    const Poly *one = low ? low : high;
    fmpz *multiple = integers_new(&scratch, 1);
    fmpz_lcm(multiple, denominator_of(one), denominator_of(high ? high : low));
    ppl_Coefficient_t denominator = number_of(&scratch, multiple);
    ppl_Linear_Expression_t first = expression_of(&scratch, polyhedron, one, multiple);
    if (!low || !high)
        checked(ppl_Polyhedron_generalized_affine_image(polyhedron->handle, place,
                                                        low ? PPL_CONSTRAINT_TYPE_GREATER_OR_EQUAL
                                                            : PPL_CONSTRAINT_TYPE_LESS_OR_EQUAL,
                                                        first, denominator));
    else if (poly_equal(low, high))
        checked(ppl_Polyhedron_affine_image(polyhedron->handle, place, first, denominator));
    else
        checked(ppl_Polyhedron_bounded_affine_image(
            polyhedron->handle, place, first, expression_of(&scratch, polyhedron, high, multiple),
            denominator));
    arena_clear(&scratch);
}

void polyhedron_repack(Polyhedron *polyhedron, const Packs *packs) {
    const size_t before = polyhedron->packs->members.items[polyhedron->pack].count;
    const size_t after = packs->members.items[polyhedron->pack].count;
    polyhedron->packs = packs;
    if (before == after || !usable(polyhedron))
        return;
    if (after > before)
        checked(ppl_Polyhedron_add_space_dimensions_and_embed(polyhedron->handle, after - before));
    else
        checked(ppl_Polyhedron_remove_higher_space_dimensions(polyhedron->handle, after));
}

void polyhedron_join(Polyhedron *polyhedron, const Polyhedron *other) {
    /* Asking for the minimal generators keeps repeated joins from piling them up. */
    ppl_const_Generator_System_t generators;
    if (usable(polyhedron) &&
        checked(ppl_Polyhedron_poly_hull_assign(polyhedron->handle, other->handle)) >= 0)
        checked(ppl_Polyhedron_get_minimized_generators(polyhedron->handle, &generators));
}

void polyhedron_widen(Polyhedron *polyhedron, const Polyhedron *before, Polys thresholds) {
    ppl_Constraint_System_t system;
    if (!usable(polyhedron) || checked(ppl_new_Constraint_System(&system)) < 0)
        return;
    Arena scratch = {0};
    for (size_t i = 0; i < thresholds.count; i++)
        checked(ppl_Constraint_System_insert_Constraint(
            system, constraint_of(&scratch, polyhedron, thresholds.items[i])));
    checked(ppl_Polyhedron_limited_H79_extrapolation_assign(polyhedron->handle, before->handle,
                                                            system));
    ppl_delete_Constraint_System(system);
    arena_clear(&scratch);
}
