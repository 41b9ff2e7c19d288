#include "engine/synth/climb.h"

#include <float.h>
#include <math.h>

enum { HIGHEST_FIRST_DEGREE = 6, EXTRA_DEGREES = 2, MOST_JOINT_LEVELS = 4 };

/* Limits on the sum, over the templates, of the square of the size of the basis. */
static const double OPTIONAL_SIZE = 2500; /* to improve on a bound that is there */
static const double PREFERRED_SIZE = 6e4; /* before a lower degree is tried first */
static const double HOPEFUL_SIZE = 3e4;   /* for a try that is unlikely to work */
static const double NECESSARY_SIZE = 2e7; /* for the expected degree */

/* What a more costly martingale must gain, as a fraction of the bound. */
static const double WORTHWHILE = 0.01;

typedef struct {
    Climb *climb;
    Setback *setback;
} Search;

Scaffold *climb_scaffold(Climb *climb, Style style) {
    Error ignored;
    if (!climb->built[style])
        climb->scaffolds[style] = scaffold_new(climb->arena, &climb->ground, style,
                                               style == STYLE_STANDARD ? &climb->limit : &ignored);
    climb->built[style] = true;
    return climb->scaffolds[style];
}

/* Infinite past the limits. A table's entries hardly interact, so they count for less. */
static double size_of(const Scaffold *scaffold, size_t degree) {
    const Frame *frame = &scaffold->plan->frame;
    double size = degree > MAX_DEGREE ? INFINITY : 0;
    for (size_t l = 0; l < frame->graph->locations.count; l++) {
        if (!frame->templated[l])
            continue;
        const double basis = scaffold_basis_size(scaffold, l, degree);
        const double entries = (double)scaffold->axes[l].table.count;
        const double apart =
            pow(entries, varset_is_empty(scaffold->axes[l].variables) ? 0.5 : 0.25);
        size += basis > MAX_MONOMIALS ? INFINITY : basis * basis / apart;
    }
    return size;
}

static void note_too_large(Setback *setback, const Scaffold *scaffold, size_t degree,
                           double budget) {
    if (size_of(scaffold, degree) <= budget)
        return;
    const Frame *frame = &scaffold->plan->frame;
    double largest = 0;
    for (size_t l = 1; l < frame->graph->locations.count; l++) {
        const double size = frame->templated[l] ? scaffold_basis_size(scaffold, l, degree) : 0;
        setback->too_large = size > largest ? l : setback->too_large;
        largest = fmax(largest, size);
    }
}

static size_t order_above(const Rung *below) {
    return below ? below->tower.order + 1 : 1;
}

static bool is_admitted(const Climb *climb, const Rung *rung) {
    for (const Rung *r = rung; r && climb->admits; r = r->below)
        if (!climb->admits(climb->context, &r->tower))
            return false;
    return true;
}

/* What was refused at one degree would be refused at a higher one. */
static const Rung *run(const Search *search, Trial trial, bool squares) {
    const Climb *climb = search->climb;
    Setback *setback = search->setback;
    const size_t degree = trial.degrees.items[trial.degrees.count - 1];
    if (setback->refused > 0 && degree > setback->refused)
        return NULL;
    setback->degree = FLINT_MAX(setback->degree, degree);
    climb->progress(climb->context, order_above(trial.below) + trial.degrees.count - 1, degree);
    trial.direction = climb->direction;
    trial.csdp = squares ? climb->csdp : NULL;
    const Rung *rung = trial_solve(climb->arena, &trial);
    if (is_admitted(climb, rung))
        return rung;
    setback->refused = degree;
    return NULL;
}

static bool squares_first(const Climb *climb, const Scaffold *scaffold, const Rung *below) {
    return climb->solver == SOLVER_SDP ||
           (climb->solver == SOLVER_AUTO && (!scaffold->linear || (below && below->by_csdp)));
}

/* Whether sums of squares may find what products did not. Farkas' lemma leaves them nothing. */
static bool squares_may_help(const Climb *climb, const Scaffold *scaffold, const Rung *below,
                             size_t degree) {
    return climb->solver == SOLVER_AUTO && climb->direction == BOUND_UPPER &&
           !squares_first(climb, scaffold, below) && (degree > 1 || scaffold->choices) &&
           size_of(scaffold, degree) <= HOPEFUL_SIZE;
}

static const Rung *run_single(const Search *search, Scaffold *scaffold, const Rung *below,
                              size_t degree, bool squares) {
    const Trial trial = {.scaffold = scaffold, .below = below, .degrees = {&degree, 1, 1}};
    return run(search, trial, squares || squares_first(search->climb, scaffold, below));
}

static const Rung *try_within(const Search *search, Scaffold *scaffold, const Rung *below,
                              size_t degree, double budget) {
    if (!scaffold || size_of(scaffold, degree) > budget)
        return NULL;
    return run_single(search, scaffold, below, degree, false);
}

static const Rung *try_squares(const Search *search, Scaffold *scaffold, const Rung *below,
                               size_t degree) {
    return squares_may_help(search->climb, scaffold, below, degree)
               ? run_single(search, scaffold, below, degree, true)
               : NULL;
}

/* A tie among the optima of a lower level can leave the next one without a solution. */
static const Rung *try_jointly(const Search *search, const Rung *below, size_t degree) {
    if (!below || below->tight || size_of(below->scaffold, degree) > HOPEFUL_SIZE)
        return NULL;
    size_t degrees[MOST_JOINT_LEVELS];
    const size_t count = FLINT_MIN(order_above(below), MOST_JOINT_LEVELS);
    const Rung *base = below;
    degrees[count - 1] = degree;
    for (size_t i = count - 1; i-- > 0; base = base->below)
        degrees[i] = base->degree;
    const Trial trial = {
        .scaffold = below->scaffold, .below = base, .degrees = {degrees, count, count}};
    return run(search, trial, squares_first(search->climb, below->scaffold, below));
}

static const Rung *better(const Climb *climb, const Rung *best, const Rung *rival) {
    if (!best || !rival)
        return best ? best : rival;
    Arena scratch = {0};
    const fmpq *old = rung_bound(&scratch, best);
    const fmpq *gain = rational_sub(&scratch, old, rung_bound(&scratch, rival));
    if (climb->direction == BOUND_LOWER)
        gain = rational_neg(&scratch, gain);
    const bool wins = rival->tight ? fmpq_sgn(gain) >= 0
                                   : rational_to_double(gain, ROUND_DOWN) >
                                         WORTHWHILE * fabs(rational_to_double(old, ROUND_UP));
    arena_clear(&scratch);
    return wins ? rival : best;
}

static const Rung *search_simplest(const Search *search) {
    Scaffold *slim = climb_scaffold(search->climb, STYLE_SLIM);
    const Rung *rung = NULL;
    for (size_t degree = 1; !rung && degree <= 2; degree++) {
        rung = try_within(search, slim, NULL, degree, NECESSARY_SIZE);
        if (!rung)
            rung = try_within(search, climb_scaffold(search->climb, STYLE_STANDARD), NULL, degree,
                              NECESSARY_SIZE);
    }
    return rung;
}

static const Rung *search_styles(const Search *search) {
    const Rung *best = NULL;
    for (size_t degree = 1; degree <= 2; degree++) {
        for (Style style = STYLE_STANDARD; style <= STYLE_PIECEWISE; style++) {
            const double budget = best                      ? OPTIONAL_SIZE
                                  : style == STYLE_STANDARD ? NECESSARY_SIZE
                                                            : HOPEFUL_SIZE;
            if ((best && best->tight) ||
                size_of(climb_scaffold(search->climb, STYLE_STANDARD), degree) > budget)
                break;
            best = better(
                search->climb, best,
                try_within(search, climb_scaffold(search->climb, style), NULL, degree, budget));
        }
    }
    return best;
}

/* The first order settles the style. A large program takes the first martingale that is found. */
static const Rung *search_first(const Search *search) {
    Scaffold *standard = climb_scaffold(search->climb, STYLE_STANDARD);
    note_too_large(search->setback, standard, 1, NECESSARY_SIZE);
    const Rung *rung =
        size_of(standard, 1) > OPTIONAL_SIZE ? search_simplest(search) : search_styles(search);
    for (size_t degree = 3; !rung && degree <= HIGHEST_FIRST_DEGREE; degree++) {
        Scaffold *slim = climb_scaffold(search->climb, STYLE_SLIM);
        rung =
            try_within(search, slim && size_of(standard, degree) > HOPEFUL_SIZE ? slim : standard,
                       NULL, degree, degree == 3 ? PREFERRED_SIZE * 16 : HOPEFUL_SIZE);
    }
    for (size_t degree = 2; !rung && degree <= 4; degree += 2)
        rung = try_squares(search, standard, NULL, degree);
    return rung;
}

static size_t true_degree(const Rung *rung) {
    return rung ? scaffold_degree_of(rung->scaffold, rung_eta(rung)) : 0;
}

size_t climb_degree(const Climb *climb, const Rung *below) {
    const size_t order = order_above(below);
    if (climb->degree.mode != DEGREE_AUTO)
        return climb->degree.value * (climb->degree.mode == DEGREE_PER_ORDER ? order : 1);
    if (!below)
        return 1;
    const size_t last = true_degree(below);
    const size_t before = FLINT_MIN(true_degree(below->below), last);
    const size_t first = FLINT_MIN(true_degree(rung_at(below, 1)), last);
    return FLINT_MAX(1, last + FLINT_MAX(first, last - before));
}

bool climb_is_cheap(const Climb *climb, const Rung *below) {
    const size_t degree = climb_degree(climb, below);
    return size_of(below->scaffold, degree) <= HOPEFUL_SIZE &&
           (!below->by_csdp || degree <= HIGHEST_FIRST_DEGREE);
}

static const Rung *search_degrees(const Search *search, const Rung *below) {
    Scaffold *scaffold = below->scaffold;
    const size_t expected = climb_degree(search->climb, below);
    const size_t last = FLINT_MAX(1, true_degree(below));
    const Rung *rung = NULL;
    if (last < expected && size_of(scaffold, expected) > PREFERRED_SIZE &&
        true_degree(below->below) + 1 >= last && !below->tight)
        rung = try_within(search, scaffold, below, last, PREFERRED_SIZE);
    note_too_large(search->setback, scaffold, expected, NECESSARY_SIZE);
    for (size_t extra = 0; !rung && extra <= EXTRA_DEGREES; extra++)
        rung = try_within(search, scaffold, below, expected + extra,
                          extra == 0 ? NECESSARY_SIZE : PREFERRED_SIZE);
    if (!rung)
        rung = try_jointly(search, below, expected);
    return rung ? rung : try_squares(search, scaffold, below, expected + expected % 2);
}

/* The best first level may not be the one that higher orders can be built on. */
static const Rung *search_afresh(const Search *search, const Rung *below) {
    const Rung *first = rung_at(below, 1);
    if (first->scaffold->style == STYLE_SLIM)
        return NULL;
    const Rung *rung = search_simplest(search);
    if (!rung || (rung->scaffold == first->scaffold && rung->degree == first->degree))
        return NULL;
    while (rung && rung->tower.order <= below->tower.order)
        rung = search_degrees(search, rung);
    return rung;
}

static const Rung *search_fixed(const Search *search, const Rung *below) {
    Scaffold *scaffold = climb_scaffold(search->climb, STYLE_STANDARD);
    const size_t degree = climb_degree(search->climb, below);
    note_too_large(search->setback, scaffold, degree, DBL_MAX);
    if (isinf(size_of(scaffold, degree)))
        return NULL;
    const Rung *rung = run_single(search, scaffold, below, degree, false);
    if (!rung)
        rung = try_jointly(search, below, degree);
    return rung ? rung : try_squares(search, scaffold, below, degree);
}

const Rung *climb_next(Climb *climb, Setback *setback, const Rung *below) {
    *setback = (Setback){0};
    const Search search = {climb, setback};
    if (!below && !climb_scaffold(climb, STYLE_STANDARD))
        return NULL;
    if (climb->unfolded)
        return try_within(&search, climb_scaffold(climb, STYLE_UNFOLDED), NULL, 1, HOPEFUL_SIZE);
    if (climb->degree.mode != DEGREE_AUTO)
        return search_fixed(&search, below);
    if (!below)
        return search_first(&search);
    const Rung *rung = search_degrees(&search, below);
    return rung ? rung : search_afresh(&search, below);
}

const Rung *climb_mirror(Climb *climb, const Rung *below, const Rung *tight) {
    Scaffold *scaffold = climb_scaffold(climb, tight->scaffold->style);
    const Tower base = rung_base(below, scaffold, BOUND_LOWER);
    Rung rung = {.below = below,
                 .scaffold = scaffold,
                 .tower = tower_stack(climb->arena, &base, rung_eta(tight)),
                 .degree = tight->degree};
    for (size_t i = 0; i < scaffold->plan->cases.count; i++)
        LIST_PUSH(climb->arena, &rung.proofs, scaffold_domain(scaffold, i)->refutation);
    const Rung *checked = rung_checked(climb->arena, rung);
    return checked && climb->admits(climb->context, &checked->tower) ? checked : NULL;
}
