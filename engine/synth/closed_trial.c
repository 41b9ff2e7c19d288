#include "engine/synth/closed_trial.h"

#include "engine/solver/farkas.h"
#include "engine/solver/form.h"
#include "engine/solver/system.h"
#include "engine/solver/tight.h"
#include "engine/synth/trial.h"

#include <math.h>

enum {
    MOST_CASES = 1500,
    SIZE_OF_A_CASE = 6,   /* a guess, by which the allowance limits the cases too */
    EQUATIONS_FACTOR = 8, /* linear equations may be so much larger than a linear program */
    SPARE_DEGREES = 2,    /* that an identity may have beyond its goal's */
    OBJECTIVE_DIGITS = 6  /* of a harmonic number in the objective */
};

/* The sum of basis[i] times unknown first + i. */
static const ClosedForm *template_of(Arena *arena, ClosedForms basis, size_t first) {
    const Ring *ring = basis.items[0]->ring;
    const Poly *one = poly_integer(arena, ring, 1);
    ClosedForm *sum = closed_zero(arena, ring);
    for (size_t i = 0; i < basis.count; i++)
        closed_add_times(arena, sum, form_new(arena, ring, (Polys){&one, 1, 1}, first + i),
                         basis.items[i]);
    return sum;
}

static const Poly *assigned(Arena *arena, const Poly *form, const void *values) {
    return form_assign(arena, form, values);
}

/* The template at the start, at the given inputs. */
static const Poly *objective_of(Arena *arena, const Model *model, const ClosedForm *start) {
    const fmpq *point = program_start(arena, &model->wide);
    const Poly *sum = poly_zero(arena, start->ring);
    for (size_t t = 0; t < start->terms.count; t++) {
        const ClosedTerm *term = &start->terms.items[t];
        const Poly *part = form_at(arena, term->coefficient, point);
        for (size_t i = 0; i < term->specials.count; i++) {
            const Special *special = &term->specials.items[i];
            const fmpq *value = special_evaluate(
                arena, special->kind, poly_evaluate(arena, special->argument, point), ROUND_UP);
            if (special->kind == SPECIAL_HARMONIC)
                value = rational_shorten(arena, value, OBJECTIVE_DIGITS, ROUND_UP);
            part = poly_scale(arena, part, rational_pow(arena, value, special->power));
        }
        sum = poly_add(arena, sum, part);
    }
    return sum;
}

/* The case's region without the limits on harmonic numbers, one of which is not linear. A proof
 * that holds there holds on the whole region, whose first constraints are the same. */
static const Region *simple_region(Arena *arena, const PolynomialCase *c) {
    Region *region = arena_copy(arena, c->region, 1, sizeof *region);
    region->constraints.count = c->simple_count;
    return region;
}

/* About how many coefficients a system equates; and the same by trial_goal_size. */
typedef struct {
    double plain;
    double weighted;
} Size;

static void add_size(Size *size, const Poly *goal) {
    size->plain += monomial_count(varset_count(form_variables(goal)), form_degree(goal));
    size->weighted += trial_goal_size(goal);
}

/* A requirement for each case that some state is in. A cleared denominator makes the degree high
 * enough without the limits. It stops once the plain size is past `most`. */
static Size add_requirements(Arena *arena, System *system, Inequalities inequalities, double most) {
    Size size = {0};
    for (size_t i = 0; i < inequalities.count && size.plain <= most; i++) {
        const Inequality *inequality = &inequalities.items[i];
        const bool floor = inequality->move->outcomes.count == 0;
        for (size_t j = 0; j < inequality->cases.count; j++) {
            const PolynomialCase *c = &inequality->cases.items[j];
            Domain *domain = domain_new(arena, simple_region(arena, c));
            if (domain->refutation.refutes)
                continue;
            if (!c->divided)
                domain->region = c->region;
            add_size(&size, c->goal);
            LIST_PUSH(arena, &system->requirements,
                      (Requirement){domain, c->goal, floor || inequality->move->cut == 0, floor});
        }
    }
    return size;
}

/* Seeks an identity of a higher degree than the goal's by `spare`. The solver takes the degree from
 * the goal, so that gets a further term with an unknown, which two more requirements make 0. */
static bool prove_on(Arena *arena, Proof *proof, const Region *region, const Poly *goal,
                     size_t spare) {
    Arena scratch = {0};
    const size_t v = varset_next(poly_variables(goal), 0);
    System system = {.unknowns = 1, .objective = poly_zero(&scratch, goal->ring)};
    Domain *domain =
        arena_copy(&scratch, &(Domain){.arena = &scratch, .region = region}, 1, sizeof *domain);
    LIST_PUSH(&scratch, &system.requirements, (Requirement){.domain = domain, .goal = goal});
    if (spare > 0 && v < MAX_SLOTS) {
        const Poly *powers[] = {
            poly_integer(&scratch, goal->ring, 1),
            poly_pow(&scratch, poly_variable(&scratch, goal->ring, v), poly_degree(goal) + spare)};
        const Poly *unknown = form_new(&scratch, goal->ring, (Polys){powers, 1, 1}, 0);
        system.requirements.items[0].goal =
            poly_add(&scratch, goal, poly_mul(&scratch, unknown, powers[1]));
        Domain *everywhere = domain_new(&scratch, &EVERYWHERE);
        LIST_PUSH(&scratch, &system.requirements,
                  (Requirement){.domain = everywhere, .goal = unknown});
        LIST_PUSH(&scratch, &system.requirements,
                  (Requirement){.domain = everywhere, .goal = poly_neg(&scratch, unknown)});
    }
    const Solution solution = system_solve(&scratch, &system, NULL);
    if (solution.status == LP_SOLVED)
        *proof = proof_copy(arena, &solution.proofs.items[0]);
    arena_clear(&scratch);
    return solution.status == LP_SOLVED;
}

static bool prove_case(Arena *arena, Proof *proof, const PolynomialCase *c) {
    const Region *simple = simple_region(arena, c);
    if (farkas_refute(arena, proof, simple))
        return true;
    const bool limited = c->simple_count < c->region->constraints.count;
    for (size_t spare = 0; spare <= SPARE_DEGREES; spare++)
        if (prove_on(arena, proof, simple, c->goal, spare) ||
            (limited && prove_on(arena, proof, c->region, c->goal, spare)))
            return true;
    return false;
}

/* The solution has fewer specials than the templates, and so fewer and simpler cases. These are the
 * ones that the checker derives, so they are proved afresh. */
static bool prove_level(Arena *arena, ClosedLevel *level) {
    Arena scratch = {0};
    Inequalities inequalities = {0};
    size_t ignored;
    bool ok = closed_martingale_inequalities(&scratch, &inequalities, &ignored, &level->martingale,
                                             MOST_CASES);
    level->tight = true;
    for (size_t i = 0; ok && i < inequalities.count; i++) {
        const Inequality *inequality = &inequalities.items[i];
        level->tight &= !inequality->bounded;
        for (size_t j = 0; ok && j < inequality->cases.count; j++) {
            Proof proof = {0};
            ok = prove_case(&scratch, &proof, &inequality->cases.items[j]);
            level->tight &= proof.refutes || inequality->move->outcomes.count == 0;
            LIST_PUSH(arena, &level->proofs, proof_copy(arena, &proof));
        }
    }
    arena_clear(&scratch);
    return ok;
}

static ClosedStatus solve(Arena *arena, Arena *scratch, ClosedLevel *level, size_t *obstacle,
                          double *allowance, const ClosedTrial *trial) {
    const Model *model = trial->below->model;
    const size_t count = cut_count(model->graph);
    System system = {.brief = trial->optional};
    const ClosedForm **templates = NEW(scratch, const ClosedForm *, count);
    for (size_t cut = 0; cut < count; cut++) {
        if (trial->bases[cut].count > 0)
            templates[cut] = template_of(scratch, trial->bases[cut], system.unknowns);
        system.unknowns += trial->bases[cut].count;
    }
    const ClosedMartingale draft = closed_martingale_stack(scratch, trial->below, templates);
    Inequalities inequalities = {0};
    const size_t cases = (size_t)fmin(MOST_CASES, fmax(0, *allowance) / SIZE_OF_A_CASE);
    if (!closed_martingale_inequalities(scratch, &inequalities, obstacle, &draft, cases))
        return cut_follows_draw(*obstacle) ? CLOSED_BLOCKED : CLOSED_TOO_LARGE;
    const double most = *allowance * (trial->likely_tight ? EQUATIONS_FACTOR : 1);
    const Size size = add_requirements(scratch, &system, inequalities, most);
    if (size.plain > most)
        return CLOSED_TOO_LARGE;
    system.objective = objective_of(scratch, model, templates[0]);
    Solution solution = {.status = LP_GAVE_UP};
    if (trial->likely_tight)
        solution = tight_solve(scratch, &system);
    if (solution.status != LP_SOLVED && size.weighted > *allowance)
        return CLOSED_TOO_LARGE;
    *allowance -= size.weighted;
    if (solution.status != LP_SOLVED)
        solution = system_solve(scratch, &system, NULL);
    if (solution.status != LP_SOLVED)
        return CLOSED_NONE;

    const ClosedForm **eta = NEW(arena, const ClosedForm *, count);
    for (size_t cut = 0; cut < count; cut++)
        if (templates[cut])
            eta[cut] = closed_copy(arena, closed_map(scratch, model->wide.ring, templates[cut],
                                                     assigned, solution.values));
    *level = (ClosedLevel){
        .martingale = closed_martingale_stack(arena, trial->below, eta),
        .value = closed_evaluate(arena, eta[0], program_start(scratch, &model->wide), ROUND_UP)};
    return prove_level(arena, level) ? CLOSED_FOUND : CLOSED_NONE;
}

ClosedStatus closed_trial_solve(Arena *arena, ClosedLevel *level, size_t *obstacle,
                                double *allowance, const ClosedTrial *trial) {
    Arena scratch = {0};
    const ClosedStatus status = solve(arena, &scratch, level, obstacle, allowance, trial);
    arena_clear(&scratch);
    return status;
}
