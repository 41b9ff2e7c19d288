#include "engine/synth/search.h"

#include <float.h>
#include <math.h>

enum {
    LIKELY_FIRST_DEGREE = 4,
    HIGHEST_FIRST_DEGREE = 6,
    EXTRA_DEGREES = 2,
    MOST_JOINT_LEVELS = 4
};
enum { HIGHEST_DEGREE_ASIDE = 4 }; /* of sums of squares that only serve a side condition */

/* Limits on the sum, over the templates, of the square of the size of the basis. */
static const double OPTIONAL_SIZE = 2500; /* to improve on a bound that is there */
static const double ASIDE_SIZE = 4000;    /* for a side condition, past an inexact level */
static const double PREFERRED_SIZE = 6e4; /* before a lower degree is tried first */
static const double HOPEFUL_SIZE = 3e4;   /* for a try that is unlikely to work */
static const double NECESSARY_SIZE = 2e7; /* for the expected degree */

/* What the two least efforts allow: the size of one try, and the tries at the first and at a later
 * order. */
static const double GLANCE_SIZE = 500;
static const double BRIEF_SIZE = 3000;
enum { BRIEF_FIRST_TRIES = 8, BRIEF_LATER_TRIES = 2 };

/* Short of the full effort: the size of a system with sums of squares, by trial_goal_size. One of
 * that size takes up to a second. */
static const double AMPLE_SQUARES = 750;

/* The same for a system of products, at the ample effort. */
static const double AMPLE_PRODUCTS = 12000;

/* Where CSDP's answer for goals of this degree cannot be made exact, a larger system fares worse.
 */
enum { ILL_CONDITIONED_DEGREE = 8 };

/* What a more costly martingale must gain, as a fraction of the bound. */
static const double WORTHWHILE = 0.01;

typedef struct {
    Search *search;
    SearchFailure *failure;
} NextOrder;

Templates *search_templates(Search *search, Layout layout) {
    Error ignored;
    if (!search->built[layout])
        search->layouts[layout] =
            templates_new(search->arena, &search->task, layout,
                          layout == LAYOUT_STANDARD ? &search->limit : &ignored);
    search->built[layout] = true;
    return search->layouts[layout];
}

/* Infinite past the limits. A table's entries hardly interact, so they count for less. */
static double size_of(const Templates *templates, size_t degree) {
    const Placement *placement = &templates->obligations->placement;
    double size = degree > MAX_DEGREE ? INFINITY : 0;
    for (size_t l = 0; l < placement->graph->locations.count; l++) {
        if (!placement->templated[l])
            continue;
        const double basis = templates_basis_size(templates, l, degree);
        const double entries = (double)templates->axes[l].table.count;
        const double apart =
            pow(entries, varset_is_empty(templates->axes[l].variables) ? 0.5 : 0.25);
        size += basis > MAX_MONOMIALS ? INFINITY : basis * basis / apart;
    }
    return size;
}

static void note_too_large(SearchFailure *failure, const Templates *templates, size_t degree,
                           double budget) {
    if (size_of(templates, degree) <= budget)
        return;
    const Placement *placement = &templates->obligations->placement;
    double largest = 0;
    for (size_t l = 1; l < placement->graph->locations.count; l++) {
        const double size =
            placement->templated[l] ? templates_basis_size(templates, l, degree) : 0;
        failure->too_large = size > largest ? l : failure->too_large;
        largest = fmax(largest, size);
    }
}

static size_t order_above(const Level *below) {
    return below ? below->martingale.order + 1 : 1;
}

static bool is_admitted(const Search *search, const Level *level) {
    for (const Level *r = level; r && search->admits; r = r->below)
        if (!search->admits(search->context, &r->martingale))
            return false;
    return true;
}

/* Counts the try, and notes whether it is beyond the search's effort. */
static bool declines(const NextOrder *next, const Trial *trial, size_t degree, bool squares) {
    SearchFailure *failure = next->failure;
    const size_t most_tries = trial->below ? BRIEF_LATER_TRIES : BRIEF_FIRST_TRIES;
    failure->tries++;
    const Effort effort = next->search->effort;
    if (effort <= EFFORT_BRIEF)
        failure->declined |=
            squares || failure->tries > most_tries ||
            size_of(trial->templates, degree) > (effort == EFFORT_BRIEF ? BRIEF_SIZE : GLANCE_SIZE);
    return failure->declined;
}

static bool is_too_costly_aside(const Trial *trial, size_t degree, bool squares) {
    const bool exact = trial->below && trial->below->tight;
    return (squares && degree > HIGHEST_DEGREE_ASIDE) ||
           (trial->below && !exact && size_of(trial->templates, degree) > ASIDE_SIZE);
}

/* A mean beyond the likely degrees comes from deeply nested loops, whose goals have the template's
 * degree. Where the program raises that further, the try is slow and seldom works. */
static Allowance allowance_for(const Search *search, const Trial *trial, size_t degree,
                               bool squares) {
    const bool unlikely = !trial->below && trial->degrees.count == 1 &&
                          degree > LIKELY_FIRST_DEGREE && search->degree.mode == DEGREE_AUTO;
    const double products = search->effort == EFFORT_AMPLE ? AMPLE_PRODUCTS : INFINITY;
    return (Allowance){
        .most_size = squares && search->effort < EFFORT_FULL ? AMPLE_SQUARES : products,
        .most_degree = unlikely && search->effort < EFFORT_AMPLE ? HIGHEST_FIRST_DEGREE : SIZE_MAX};
}

static bool was_in_vain(const Search *search, VainTry next) {
    for (size_t i = 0; i < search->vain.count; i++) {
        const VainTry *old = &search->vain.items[i];
        if (old->templates == next.templates && old->below == next.below &&
            old->degree == next.degree)
            return true;
    }
    return false;
}

/* A try with sums of squares is not remembered, since CSDP may only have run out of time. */
static const Level *solve_once(const NextOrder *next, Trial trial, size_t degree, bool squares) {
    Search *search = next->search;
    const VainTry name = {trial.templates, trial.below, degree};
    const bool memorable = !squares && trial.degrees.count == 1;
    if (memorable && was_in_vain(search, name))
        return NULL;
    search->progress(search->context, order_above(trial.below) + trial.degrees.count - 1, degree);
    Allowance allowance = allowance_for(search, &trial, degree, squares);
    trial.direction = search->direction;
    trial.csdp = squares ? search->csdp : NULL;
    trial.allowance = &allowance;
    const Level *level = trial_solve(search->arena, &trial);
    if (level)
        return level;
    next->failure->declined |= allowance.exceeded;
    if (squares && allowance.stalled >= ILL_CONDITIONED_DEGREE)
        next->failure->stalled = degree;
    if (memorable && !allowance.exceeded)
        LIST_PUSH(search->arena, &search->vain, name);
    return NULL;
}

/* What was refused at one degree would be refused at a higher one. */
static const Level *run(const NextOrder *next, Trial trial, bool squares) {
    const Search *search = next->search;
    SearchFailure *failure = next->failure;
    const size_t degree = trial.degrees.items[trial.degrees.count - 1];
    if ((failure->refused > 0 && degree > failure->refused) ||
        (squares && failure->stalled > 0 && degree >= failure->stalled) ||
        (search->aside && is_too_costly_aside(&trial, degree, squares)) ||
        declines(next, &trial, degree, squares))
        return NULL;
    failure->degree = FLINT_MAX(failure->degree, degree);
    const Level *level = solve_once(next, trial, degree, squares);
    if (is_admitted(search, level))
        return level;
    failure->refused = degree;
    return NULL;
}

static bool squares_first(const Search *search, const Templates *templates, const Level *below) {
    return search->solver == SOLVER_SDP ||
           (search->solver == SOLVER_AUTO && (!templates->linear || (below && below->by_csdp)));
}

/* Whether sums of squares may find what products did not. Farkas' lemma leaves them nothing. */
static bool squares_may_help(const Search *search, const Templates *templates, const Level *below,
                             size_t degree) {
    return search->solver == SOLVER_AUTO && search->direction == BOUND_UPPER &&
           !squares_first(search, templates, below) && (degree > 1 || templates->choices) &&
           size_of(templates, degree) <= HOPEFUL_SIZE;
}

static const Level *run_single(const NextOrder *next, Templates *templates, const Level *below,
                               size_t degree, bool squares) {
    const Trial trial = {.templates = templates, .below = below, .degrees = {&degree, 1, 1}};
    return run(next, trial, squares || squares_first(next->search, templates, below));
}

static const Level *try_within(const NextOrder *next, Templates *templates, const Level *below,
                               size_t degree, double budget) {
    if (!templates || size_of(templates, degree) > budget)
        return NULL;
    return run_single(next, templates, below, degree, false);
}

static const Level *try_squares(const NextOrder *next, Templates *templates, const Level *below,
                                size_t degree) {
    if (!squares_may_help(next->search, templates, below, degree))
        return NULL;
    next->failure->declined |= next->search->effort < EFFORT_AMPLE;
    return run_single(next, templates, below, degree, true);
}

/* A tie among the optima of a lower level can leave the next one without a solution. A call
 * multiplies levels with each other, so with calls they cannot be unknown together. */
static const Level *try_jointly(const NextOrder *next, const Level *below, size_t degree) {
    if (!below || below->tight || next->search->task.graph->routines.count > 0 ||
        size_of(below->templates, degree) > HOPEFUL_SIZE)
        return NULL;
    size_t degrees[MOST_JOINT_LEVELS];
    const size_t count = FLINT_MIN(order_above(below), MOST_JOINT_LEVELS);
    const Level *base = below;
    degrees[count - 1] = degree;
    for (size_t i = count - 1; i-- > 0; base = base->below)
        degrees[i] = base->degree;
    const Trial trial = {
        .templates = below->templates, .below = base, .degrees = {degrees, count, count}};
    return run(next, trial, squares_first(next->search, below->templates, below));
}

/* The rival wins if it gains more than that fraction, or is exact. Either may be NULL. */
static const Level *better_by(const Search *search, const Level *best, const Level *rival,
                              double margin) {
    if (!best || !rival)
        return best ? best : rival;
    Arena scratch = {0};
    const fmpq *old = level_bound(&scratch, best);
    const fmpq *gain = rational_sub(&scratch, old, level_bound(&scratch, rival));
    if (search->direction == BOUND_LOWER)
        gain = rational_neg(&scratch, gain);
    const bool wins = rival->tight ? fmpq_sgn(gain) >= 0
                                   : rational_to_double(gain, ROUND_DOWN) >
                                         margin * fabs(rational_to_double(old, ROUND_UP));
    arena_clear(&scratch);
    return wins ? rival : best;
}

static const Level *better(const Search *search, const Level *best, const Level *rival) {
    return better_by(search, best, rival, WORTHWHILE);
}

static const Level *search_simplest(const NextOrder *next) {
    Templates *slim = search_templates(next->search, LAYOUT_SLIM);
    const Level *level = NULL;
    for (size_t degree = 1; !level && degree <= 2; degree++) {
        level = try_within(next, slim, NULL, degree, NECESSARY_SIZE);
        if (!level)
            level = try_within(next, search_templates(next->search, LAYOUT_STANDARD), NULL, degree,
                               NECESSARY_SIZE);
    }
    return level;
}

static const Level *search_layouts(const NextOrder *next) {
    const Level *best = NULL;
    for (size_t degree = 1; degree <= 2; degree++) {
        for (Layout layout = LAYOUT_STANDARD; layout <= LAYOUT_PIECEWISE; layout++) {
            const double budget = best                        ? OPTIONAL_SIZE
                                  : layout == LAYOUT_STANDARD ? NECESSARY_SIZE
                                                              : HOPEFUL_SIZE;
            if ((best && best->tight) ||
                size_of(search_templates(next->search, LAYOUT_STANDARD), degree) > budget)
                break;
            best = better(
                next->search, best,
                try_within(next, search_templates(next->search, layout), NULL, degree, budget));
        }
    }
    return best;
}

/* A quadratic with an extremum, as for max(0, x + draw), may fit only where the exit need not. */
static const Level *try_unfolded_squares(const NextOrder *next) {
    Templates *unfolded = search_templates(next->search, LAYOUT_UNFOLDED);
    return unfolded ? try_squares(next, unfolded, NULL, 2) : NULL;
}

/* The first order settles the layout. A large program takes the first martingale that is found. */
static const Level *search_first(const NextOrder *next) {
    Templates *standard = search_templates(next->search, LAYOUT_STANDARD);
    note_too_large(next->failure, standard, 1, NECESSARY_SIZE);
    const Level *level =
        size_of(standard, 1) > OPTIONAL_SIZE ? search_simplest(next) : search_layouts(next);
    for (size_t degree = 3; !level && degree <= HIGHEST_FIRST_DEGREE; degree++) {
        Templates *slim = search_templates(next->search, LAYOUT_SLIM);
        level = try_within(next, slim && size_of(standard, degree) > HOPEFUL_SIZE ? slim : standard,
                           NULL, degree, degree == 3 ? PREFERRED_SIZE * 16 : HOPEFUL_SIZE);
    }
    if (!level)
        level = try_squares(next, standard, NULL, 2);
    if (!level)
        level = try_unfolded_squares(next);
    return level ? level : try_squares(next, standard, NULL, 4);
}

static size_t true_degree(const Level *level) {
    return level ? templates_degree_of(level->templates, level_eta(level)) : 0;
}

/* The degree that the lower levels suggest for the next: it goes on rising as it has. */
static size_t expected_degree(const Level *below) {
    if (!below)
        return 1;
    const size_t last = true_degree(below);
    const size_t before = FLINT_MIN(true_degree(below->below), last);
    const size_t first = FLINT_MIN(true_degree(level_at(below, 1)), last);
    return FLINT_MAX(1, last + FLINT_MAX(first, last - before));
}

static size_t fixed_degree(const Search *search, size_t order) {
    return search->degree.value * (search->degree.mode == DEGREE_PER_ORDER ? order : 1);
}

size_t search_degree(const Search *search, const Level *below) {
    return search->degree.mode == DEGREE_AUTO ? expected_degree(below)
                                              : fixed_degree(search, order_above(below));
}

bool search_is_cheap(const Search *search, const Level *below) {
    const size_t degree = search_degree(search, below);
    return size_of(below->templates, degree) <= HOPEFUL_SIZE &&
           (!below->by_csdp || degree <= HIGHEST_FIRST_DEGREE);
}

static const Level *search_degrees(const NextOrder *next, const Level *below) {
    Templates *templates = below->templates;
    const size_t expected = search_degree(next->search, below);
    const size_t last = FLINT_MAX(1, true_degree(below));
    const Level *level = NULL;
    if (last < expected && size_of(templates, expected) > PREFERRED_SIZE &&
        true_degree(below->below) + 1 >= last && !below->tight)
        level = try_within(next, templates, below, last, PREFERRED_SIZE);
    note_too_large(next->failure, templates, expected, NECESSARY_SIZE);
    for (size_t extra = 0; !level && extra <= EXTRA_DEGREES; extra++)
        level = try_within(next, templates, below, expected + extra,
                           extra == 0 ? NECESSARY_SIZE : PREFERRED_SIZE);
    if (!level)
        level = try_jointly(next, below, expected);
    return level ? level : try_squares(next, templates, below, expected + expected % 2);
}

/* The best first level may not be the one that higher orders can be built on. */
static const Level *search_afresh(const NextOrder *next, const Level *below) {
    const Level *first = level_at(below, 1);
    if (first->templates->layout == LAYOUT_SLIM)
        return NULL;
    const Level *level = search_simplest(next);
    if (!level || (level->templates == first->templates && level->degree == first->degree))
        return NULL;
    while (level && level->martingale.order <= below->martingale.order)
        level = search_degrees(next, level);
    return level;
}

static const Level *search_standard(const NextOrder *next, const Level *below) {
    Templates *templates = search_templates(next->search, LAYOUT_STANDARD);
    const size_t degree = search_degree(next->search, below);
    note_too_large(next->failure, templates, degree, DBL_MAX);
    if (isinf(size_of(templates, degree)))
        return NULL;
    const Level *level = run_single(next, templates, below, degree, false);
    if (!level)
        level = try_jointly(next, below, degree);
    return level ? level : try_squares(next, templates, below, degree);
}

/* What `degree auto` would find in the other layouts, if its polynomials keep to the fixed degree.
 * So the degree that an answer shows gives the same bound when it is asked for. */
static const Level *search_other_layouts(const NextOrder *next, const Level *below) {
    Search *search = next->search;
    const size_t most = search_degree(search, below);
    const Level *best = NULL;
    if (below && expected_degree(below) <= most)
        best = try_within(next, below->templates, below, expected_degree(below), PREFERRED_SIZE);
    for (size_t degree = 1; !below && degree <= FLINT_MIN(most, 2); degree++)
        for (Layout layout = LAYOUT_STANDARD + 1; layout <= LAYOUT_PIECEWISE; layout++)
            if (!best || !best->tight)
                best = better(search, best,
                              try_within(next, search_templates(search, layout), NULL, degree,
                                         best ? OPTIONAL_SIZE : HOPEFUL_SIZE));
    if (!below && !best && !search->standard && most >= 2)
        best = try_unfolded_squares(next);
    return best && level_degree(best) <= most ? best : NULL;
}

/* Another layout serves only as long as it beats the standard one. */
static const Level *search_fixed(const NextOrder *next, const Level *below) {
    Search *search = next->search;
    if (!below || below->templates->layout == LAYOUT_STANDARD) {
        search->standard = search_standard(next, below);
        if (below || (search->standard && search->standard->tight))
            return search->standard;
        return better_by(search, search->standard, search_other_layouts(next, NULL), 0);
    }
    const Level *other = search_other_layouts(next, below);
    if (other && other->tight)
        return other;
    while (order_above(search->standard) <= order_above(below)) {
        const Level *level = search_standard(next, search->standard);
        if (!level)
            return other;
        search->standard = level;
    }
    return better_by(search, level_at(search->standard, order_above(below)), other, 0);
}

static const Level *search_order(const NextOrder *next, const Level *below) {
    Search *search = next->search;
    if (!below && !search_templates(search, LAYOUT_STANDARD))
        return NULL;
    if (search->unfolded)
        return try_within(next, search_templates(search, LAYOUT_UNFOLDED), NULL, 1, HOPEFUL_SIZE);
    if (search->degree.mode != DEGREE_AUTO)
        return search_fixed(next, below);
    if (!below)
        return search_first(next);
    const Level *level = search_degrees(next, below);
    return level ? level : search_afresh(next, below);
}

const Level *search_next(Search *search, SearchFailure *failure, const Level *below) {
    *failure = (SearchFailure){0};
    const Level *level = search_order(&(NextOrder){search, failure}, below);
    return failure->declined ? NULL : level;
}

/* Whether two martingales of one order have the same polynomials at the same templates. */
static bool is_same(const Level *a, const Level *b) {
    for (; a && b; a = a->below, b = b->below) {
        const Placement *placement = &a->templates->obligations->placement;
        if (a->templates->layout != b->templates->layout)
            return false;
        for (size_t l = 0; l < placement->graph->locations.count; l++)
            if (placement->templated[l] && !poly_equal(level_eta(a)[l], level_eta(b)[l]))
                return false;
    }
    return !a && !b;
}

/* Where a case is met with equality, the empty sum proves the reverse inequality too. */
static const Level *mirror(Search *search, const Level *below, const Level *tight) {
    if (!is_same(below, tight->below))
        below = mirror(search, below->below, tight->below);
    Templates *templates = search_templates(search, tight->templates->layout);
    const Martingale base = level_base(below, templates, BOUND_LOWER);
    Level level = {.below = below,
                   .templates = templates,
                   .martingale = martingale_stack(search->arena, &base, level_eta(tight)),
                   .degree = tight->degree};
    for (size_t i = 0; i < tight->proofs.count; i++)
        LIST_PUSH(search->arena, &level.proofs,
                  tight->proofs.items[i].refutes ? tight->proofs.items[i] : (Proof){0});
    return level_new(search->arena, level);
}

const Level *search_mirror(Search *search, const Level *below, const Level *tight) {
    const Level *level = mirror(search, below, tight);
    return is_admitted(search, level) ? level : NULL;
}
