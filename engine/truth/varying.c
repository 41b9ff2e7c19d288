#include "engine/truth/varying.h"

#include "engine/graph/requirement.h"
#include "engine/truth/sampler.h"

enum { MOST_ARGUMENTS = 3 };

typedef struct {
    Formula numerator;
    Formula denominator;
} Quotient;

struct Varying {
    LIST(Check) checks;
    LIST(Formula) wholes; /* these must be integers */
    LIST(Quotient) arguments;
    const Distribution *law; /* NULL for a floor, whose one argument is its ratio */
    double scale;            /* of the variable that is assigned */
};

/* Both parts get whole coefficients, so that a whole quotient comes out exactly. */
static Quotient quotient_compile(Arena *arena, const Lattice *lattice, Ratio ratio) {
    fmpq *factor = rationals_new(arena, 1);
    fmpq_gcd(factor, lattice_rewrite(arena, lattice, ratio.numerator)->terms->content,
             lattice_rewrite(arena, lattice, ratio.denominator)->terms->content);
    fmpq_inv(factor, factor);
    return (Quotient){
        formula_compile(arena, lattice, poly_scale(arena, ratio.numerator, factor)),
        formula_compile(arena, lattice, poly_scale(arena, ratio.denominator, factor))};
}

const Varying *varying_compile(Arena *arena, const Lattice *lattice, const Location *location) {
    const Statement *statement = location->statement;
    Varying varying = {0};
    const Preconditions needed = location_requirements(arena, location);
    for (size_t i = 0; i < needed.count; i++) {
        if (needed.items[i].whole)
            LIST_PUSH(arena, &varying.wholes,
                      formula_compile(arena, lattice, needed.items[i].whole));
        else
            LIST_PUSH(arena, &varying.checks, check_compile(arena, lattice, needed.items[i].pred));
    }
    if (location->kind == LOCATION_FLOOR)
        LIST_PUSH(arena, &varying.arguments, quotient_compile(arena, lattice, statement->ratio));
    if (location->kind == LOCATION_SAMPLE && !statement->distribution.constants) {
        varying.law = &statement->distribution;
        for (size_t i = 0; i < varying.law->arguments.count; i++)
            LIST_PUSH(arena, &varying.arguments,
                      quotient_compile(arena, lattice, varying.law->arguments.items[i]));
    }
    if (varying.arguments.count > 0)
        varying.scale = nearest_double(lattice->scales + statement->variable);
    else if (needed.count == 0)
        return NULL;
    return arena_copy(arena, &varying, 1, sizeof varying);
}

bool varying_is_valid(const Varying *varying, const double *values) {
    for (size_t i = 0; i < varying->checks.count; i++) {
        bool doubt = false;
        if (!check_holds(&varying->checks.items[i], values, &doubt) && !doubt)
            return false;
    }
    for (size_t i = 0; i < varying->wholes.count; i++) {
        bool doubt = false;
        const double value = formula_value(&varying->wholes.items[i], values, &doubt);
        if (fabs(value - round(value)) > 1e-12 * (1 + fabs(value)))
            return false;
    }
    return true;
}

double varying_value(const Varying *varying, const double *values, Random *random, bool *doubt) {
    double arguments[MOST_ARGUMENTS] = {0};
    for (size_t i = 0; i < varying->arguments.count; i++) {
        const Quotient *argument = &varying->arguments.items[i];
        arguments[i] = formula_value(&argument->numerator, values, doubt) /
                       formula_value(&argument->denominator, values, doubt);
        if (!isfinite(arguments[i]))
            return (double)NAN;
    }
    if (varying->law) {
        const Sampler sampler = sampler_of_numbers(varying->law->kind, arguments, varying->scale);
        return sampler_draw(&sampler, random);
    }
    /* Where the quotient is not computed exactly, the floor is in doubt close to an integer. */
    const Quotient *ratio = varying->arguments.items;
    const double tolerance = fmax(ratio->numerator.tolerance, ratio->denominator.tolerance);
    const double miss = fabs(arguments[0] - round(arguments[0]));
    *doubt |= miss > 0 && miss < tolerance * fabs(arguments[0]);
    return varying->scale * floor(arguments[0]);
}
