#include "engine/drift/search.h"

#include "engine/drift/divisors.h"

#include <math.h>

enum {
    MOST_UNKNOWNS = 100,
    MOST_DIVISORS = 2,
    MOST_MODES = 6, /* entries of a tabulated V; a larger table is the tables' own job */
    MOST_RATES = 2, /* inputs that a rate's scale is made of */
    FAR = 1024      /* formulas are compared at inputs so many times the given ones */
};

static const size_t DEGREES[] = {1, 2, 4, 6};

/* The most equations of a program: at degree 1 or in the standard layout at degree 2; and else. */
static const double LARGEST_SIZE = 400;
static const double OPTIONAL_SIZE = 100;
static const double OPTIONAL_SQUARES = 60; /* the same with sums of squares */
static const double LARGEST_SQUARES = 150;

/* As fractions of the cost: what a more intricate V must gain to be preferred, for a number and for
 * a formula; and what a degree must gain for the next to be tried. */
static const double WORTH_KEEPING = 0.002;
static const double WORTH_READING = 0.1;
static const double WORTH_RAISING = 0.01;

/* A family, with a curve for each degree, scale and solver that was tried. */
typedef struct {
    const DriftFamily *family;
    const Stencil *stencils[COUNT_OF(DEGREES)];
    bool built[COUNT_OF(DEGREES)];
    LIST(Curve *) curves;
} Candidate;

typedef struct {
    bool built;
    LIST(Candidate) candidates;
    const fmpq *inputs;
} Candidates;

struct DriftSearch {
    Arena *arena;
    const Invariant *invariant;
    Outlook outlook;
    Solver solver;
    Templates *templates[LAYOUT_COUNT];
    Candidates pinned;
    Candidates general;
    const Sample *formula;
    bool formula_sought;
};

static bool has_few_modes(const Templates *templates) {
    for (size_t l = 0; l < templates->obligations->placement.graph->locations.count; l++)
        if (templates->axes[l].table.count > MOST_MODES)
            return false;
    return true;
}

DriftSearch *drift_search_new(Arena *arena, const Invariant *invariant, const Outlook *outlook,
                              Solver solver) {
    DriftSearch *search = NEW(arena, DriftSearch, 1);
    *search = (DriftSearch){
        .arena = arena, .invariant = invariant, .outlook = *outlook, .solver = solver};
    const SynthesisTask task = {.invariant = invariant, .graph = invariant->graph};
    static const Layout layouts[] = {LAYOUT_STANDARD, LAYOUT_UNFOLDED, LAYOUT_TABULATED};
    Error ignored;
    for (size_t i = 0; i < COUNT_OF(layouts) && (i == 0 || outlook->contracts); i++)
        search->templates[layouts[i]] = templates_new(arena, &task, layouts[i], &ignored);
    return search;
}

static void add_candidate(const DriftSearch *search, Candidates *candidates, FamilyPlan plan) {
    const DriftFamily *family =
        plan.templates && has_few_modes(plan.templates) ? family_new(search->arena, plan) : NULL;
    if (family)
        LIST_PUSH(search->arena, &candidates->candidates, (Candidate){.family = family});
}

/* Each input that may be is moved far from 0. */
static const fmpq *far_inputs(Arena *arena, const Graph *graph) {
    fmpq *inputs = program_start(arena, graph->program);
    FOR_EACH_VARIABLE (v, program_inputs(graph->program)) {
        const fmpq *given = rational_copy(arena, inputs + v);
        fmpq_add_si(inputs + v, inputs + v, fmpq_sgn(given) < 0 ? -1 : 1);
        fmpq_mul_si(inputs + v, inputs + v, FAR);
        if (!pred_holds(graph->initial, inputs))
            fmpq_set(inputs + v, given);
    }
    return inputs;
}

/* An input without a lower limit leaves its variable without one at the loop's head, although every
 * round may end with it at 0 or more. */
static bool has_open_input(const DriftSearch *search, bool pinned) {
    const Graph *graph = search->invariant->graph;
    const Regions start = invariant_regions(search->arena, search->invariant, 0, USE_ALL);
    VarSet open = varset_common(program_inputs(graph->program), graph->locations.items[0].live);
    if (pinned)
        open = varset_minus(open, drift_constant_inputs(graph));
    FOR_EACH_VARIABLE (v, open)
        if (!least_value(search->arena, start, v))
            return true;
    return false;
}

static Candidates *candidates_of(DriftSearch *search, bool pinned) {
    Candidates *candidates = pinned ? &search->pinned : &search->general;
    if (candidates->built)
        return candidates;
    const Graph *graph = search->invariant->graph;
    candidates->built = true;
    candidates->inputs =
        pinned ? program_start(search->arena, graph->program) : far_inputs(search->arena, graph);
    for (Layout layout = 0; layout < LAYOUT_COUNT; layout++)
        add_candidate(search, candidates,
                      (FamilyPlan){.templates = search->templates[layout], .pinned = pinned});
    if (!search->outlook.contracts)
        return candidates;
    FamilyPlan plan = {.templates = search->templates[LAYOUT_STANDARD],
                       .pinned = pinned,
                       .by_arrival = has_open_input(search, pinned)};
    if (plan.by_arrival)
        add_candidate(search, candidates, plan);
    const Polys divisors = divisors_guess(search->arena, search->invariant);
    for (size_t i = 0; i < divisors.count && i < MOST_DIVISORS; i++) {
        plan.divisor = divisors.items[i];
        add_candidate(search, candidates, plan);
    }
    return candidates;
}

/* One pass through the candidates and the degrees. */
typedef struct {
    DriftSearch *search;
    RateSearch *rates;
    Candidates *candidates;
    const Poly *unit; /* as in a Curve */
    double worthwhile;
    const Sample *best;
    const Candidate *winner;
    Curve *curve; /* of the best */
} Pass;

/* NULL if it is too large. */
static const Stencil *stencil_of(const Pass *pass, Candidate *candidate, size_t step,
                                 bool squares) {
    if (!candidate->built[step])
        candidate->stencils[step] =
            stencil_new(pass->search->arena, candidate->family, DEGREES[step], MOST_UNKNOWNS);
    candidate->built[step] = true;
    const Stencil *stencil = candidate->stencils[step];
    const double optional = squares ? OPTIONAL_SQUARES : OPTIONAL_SIZE;
    const double largest = squares ? LARGEST_SQUARES : LARGEST_SIZE;
    const bool is_standard = candidate == pass->candidates->candidates.items;
    const bool needed = DEGREES[step] == 1 || (DEGREES[step] == 2 && is_standard);
    return stencil && stencil->size <= (needed ? largest : optional) ? stencil : NULL;
}

static Curve *curve_of(const Pass *pass, Candidate *candidate, const Stencil *stencil,
                       bool squares) {
    for (size_t i = 0; i < candidate->curves.count; i++) {
        Curve *curve = candidate->curves.items[i];
        if (curve->stencil == stencil && curve->unit == pass->unit && curve->squares == squares)
            return curve;
    }
    Arena *arena = pass->search->arena;
    Curve *curve = NEW(arena, Curve, 1);
    *curve = (Curve){arena, stencil, pass->candidates->inputs, pass->unit, squares, {0}};
    LIST_PUSH(arena, &candidate->curves, curve);
    return curve;
}

/* A rate so low that V is likely to fall at it, if it falls at any. A walk between barriers at a
 * distance of n has a rate of about 1 / n^2. CSDP cannot tell such a rate from 0. */
static double lowest_rate(const Pass *pass, const Curve *curve) {
    const double cost = rational_to_double(curve->stencil->family->rounds->cost, ROUND_UP);
    if (pass->unit) {
        const fmpq *unit = poly_evaluate(pass->rates->arena, pass->unit, curve->inputs);
        return 1 / (128 * cost * rational_to_double(unit, ROUND_UP));
    }
    const int bits = (int)FLINT_MIN(pass->search->outlook.bits, 100);
    return (curve->squares ? 1e-3 : ldexp(1, -6 - 2 * bits)) / cost;
}

static bool is_better(const Pass *pass, const Sample *sample) {
    const DriftAim aim = pass->rates->aim;
    return sample_score(sample, aim) + pass->worthwhile < sample_score(pass->best, aim);
}

/* A sample to start from; NULL where the curve has none, or shows no sign of beating the best. */
static const Sample *first_sample(const Pass *pass, Curve *curve) {
    RateSearch *rates = pass->rates;
    if (!pass->best) {
        const double lowest = lowest_rate(pass, curve);
        const Sample *sample = lowest > 0 && isfinite(lowest)
                                   ? rates_sample(rates, curve, lowest, 1.5 * lowest)
                                   : NULL;
        return sample && sample->works ? sample : NULL;
    }
    const double theta = pass->best->theta;
    const double step = 1 + fmax(0.05, pass->worthwhile);
    const Sample *sample = rates_sample(rates, curve, step * theta, 1.05 * step * theta);
    if (sample->works)
        return sample;
    sample = rates_sample(rates, curve, theta * (1 - 1e-9), theta * (1 + 1e-9));
    return is_better(pass, sample) ? sample : NULL;
}

/* Whether the curve has a better sample than the best so far. */
static bool try_curve(Pass *pass, Candidate *candidate, const Stencil *stencil, bool squares) {
    RateSearch *rates = pass->rates;
    Curve *curve = curve_of(pass, candidate, stencil, squares);
    const Sample *first = rates->budget > 0 ? first_sample(pass, curve) : NULL;
    const Sample *sample = first ? rates_optimise(rates, curve, first) : NULL;
    if (is_better(pass, sample))
        sample = rates_confirm(rates, curve, sample);
    if (!is_better(pass, sample))
        return false;
    pass->best = sample;
    pass->winner = candidate;
    pass->curve = curve;
    return true;
}

/* Sums of squares serve where the constraints are curved, and where products find nothing although
 * the program scales its variables. They are slow, so at most one candidate has them by choice. */
static void try_degree(Pass *pass, size_t step) {
    const DriftSearch *search = pass->search;
    const bool may_square = pass->rates->csdp && DEGREES[step] > 1 && !pass->unit;
    const bool had_squares = pass->best && pass->best->curve->squares;
    const Candidate *only = DEGREES[step] > 2 ? pass->winner : NULL;
    bool gained = false;
    for (size_t i = 0; i < pass->candidates->candidates.count; i++) {
        Candidate *candidate = &pass->candidates->candidates.items[i];
        const bool squares = may_square && (search->solver == SOLVER_SDP || had_squares ||
                                            candidate->family->curved);
        if ((only && only != candidate) || (!only && i > 0 && squares && gained))
            continue;
        const Stencil *stencil = stencil_of(pass, candidate, step, squares);
        gained |= stencil && try_curve(pass, candidate, stencil, squares);
    }
    Candidate *standard = &pass->candidates->candidates.items[0];
    if (pass->best || !may_square || !search->outlook.multiplies || search->solver == SOLVER_SDP ||
        standard->family->curved)
        return;
    const Stencil *stencil = stencil_of(pass, standard, step, true);
    if (stencil)
        try_curve(pass, standard, stencil, true);
}

/* The degree rises while that gains something, and at least to 2. */
static const Sample *run_pass(Pass pass) {
    for (size_t step = 0; step < COUNT_OF(DEGREES) && pass.candidates->candidates.count > 0;
         step++) {
        const double before = sample_score(pass.best, pass.rates->aim);
        try_degree(&pass, step);
        if (step > 0 && sample_score(pass.best, pass.rates->aim) + WORTH_RAISING >= before)
            break;
    }
    return pass.best ? rates_refine(pass.rates, pass.curve, pass.best) : NULL;
}

const Sample *drift_search_pinned(DriftSearch *search, RateSearch *rates) {
    return run_pass((Pass){.search = search,
                           .rates = rates,
                           .candidates = candidates_of(search, true),
                           .worthwhile = WORTH_KEEPING});
}

/* The inputs that the rate may depend on, each shifted to be at least 1, and then their products in
 * pairs. */
static Polys scale_units(const DriftSearch *search) {
    Arena *arena = search->arena;
    const Regions start = invariant_regions(arena, search->invariant, 0, USE_ALL);
    Polys units = {0};
    FOR_EACH_VARIABLE (v, search->outlook.rates) {
        const fmpq *least = least_value(arena, start, v);
        if (!least || units.count == MOST_RATES)
            continue;
        const Poly *unit = poly_variable(arena, search->invariant->graph->program->ring, v);
        if (fmpq_cmp_ui(least, 1) < 0)
            unit = poly_minus(arena, unit, rational_sub(arena, least, rational_of(arena, 1)));
        LIST_PUSH(arena, &units, unit);
    }
    for (size_t i = 0, count = units.count; i < count; i++) {
        for (size_t j = i; j < count; j++) {
            const Poly *product = poly_mul(arena, units.items[i], units.items[j]);
            LIST_PUSH(arena, &units, product);
        }
    }
    return units;
}

/* A rate that holds at all inputs gives a logarithm. Failing that, it may fall with an input. */
const Sample *drift_search_formula(DriftSearch *search, RateSearch *rates) {
    if (search->formula_sought)
        return search->formula;
    Pass pass = {.search = search,
                 .rates = rates,
                 .candidates = candidates_of(search, false),
                 .worthwhile = WORTH_READING};
    const Sample *best = run_pass(pass);
    const Polys units = best ? (Polys){0} : scale_units(search);
    for (size_t i = 0; !best && i < units.count; i++) {
        pass.unit = units.items[i];
        best = run_pass(pass);
    }
    search->formula = best ? rates_polish(rates, best) : NULL;
    search->formula_sought = true;
    return search->formula;
}
