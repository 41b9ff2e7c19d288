/* Coefficient d of a law is Pr(T = d and the exit), and of a tail Pr(T > d).
 *
 * A bound on a tail is kept from rising, so it is itself the tail of some law. The tail of a sum is
 * monotone in the tails of its parts, so it may be computed from those laws. Their masses are
 * differences of two stored doubles, which are within one rounding however much cancels.
 *
 * An unknown outside any cycle is computed whole, by vectorised convolutions. A cycle is computed
 * one coefficient at a time, and what depends on itself at no cost is left to fixpoint_solve. */
#include "engine/proof/calls/tails.h"

#include "engine/base/parallel.h"
#include "engine/proof/calls/convolve.h"
#include "engine/proof/calls/fixpoint.h"

#include <math.h>
#include <string.h>

typedef struct {
    double *at;         /* a tail has at[-1] = 1 */
    double *mass;       /* `at` itself for a law; NULL for a tail that is never a first factor */
    int64_t length;     /* as in Windows */
    int64_t reach;      /* so far, `at` is 0 from here on */
    int64_t mass_reach; /* likewise */
} Series;

typedef struct {
    Arena arena;
    const Recurrences *system;
    Direction direction;
    Windows windows;
    Fixpoint fixpoint;
    const uint32_t *options; /* for a lower bound: the term that each chooser takes */
    Series *series;
    double *row;
    double *spare;

    /* For cycles. */
    int64_t now;   /* the coefficient in hand */
    double *inner; /* of each product: its sum without the two ends, which may not be known yet */
    FixpointCell *cells;
} Solver;

static double coefficient(const Series *series, int64_t d) {
    return d < series->length ? series->at[d] : 0;
}

static double mass_at(const Solver *solver, uint32_t unknown, int64_t d) {
    const Series *series = &solver->series[unknown];
    if (d >= series->length)
        return 0;
    return solver->system->unknowns[unknown].is_law ? series->at[d]
                                                    : series->at[d - 1] - series->at[d];
}

static double ceiling_at(const Solver *solver, uint32_t unknown, int64_t d) {
    return solver->system->unknowns[unknown].is_law ? 1 : solver->series[unknown].at[d - 1];
}

/* Takes note of a coefficient that is final. */
static void settle(const Solver *solver, uint32_t unknown, int64_t d) {
    Series *series = &solver->series[unknown];
    if (series->at[d] > 0)
        series->reach = d + 1;
    if (!series->mass)
        return;
    series->mass[d] = mass_at(solver, unknown, d);
    if (series->mass[d] > 0)
        series->mass_reach = d + 1;
}

/* The terms that count. A lower bound follows one scheduler, which takes a fixed option at each
 * CHOICE, and the best one for the time that is left at each LAST_CHOICE. */
static const CostTerm *terms_of(const Solver *solver, uint32_t unknown, size_t *count) {
    const Recurrence *equation = &solver->system->unknowns[unknown];
    const CostTerm *terms = solver->system->terms + equation->first_term;
    *count = terms_read(equation, solver->direction);
    if (equation->join != JOIN_CHOICE || solver->direction == BOUND_UPPER)
        return terms;
    *count = 1;
    assert(solver->options[equation->chooser] < equation->term_count);
    return terms + solver->options[equation->chooser];
}

/* Of a sum: a mass, a product, the additions of a convolution, a weight, and the other terms. */
static uint64_t roundings_of(const Solver *solver, uint32_t unknown, bool has_products) {
    const uint64_t additions = has_products ? (uint64_t)solver->series[unknown].length : 0;
    return additions + solver->system->unknowns[unknown].term_count + 8;
}

/* Coefficient d of a linear term, without its weight. */
static double moved_coefficient(const Solver *solver, const CostTerm *term, int64_t d) {
    const Recurrence *operand = &solver->system->unknowns[term->first];
    if (d < term->cost + operand->least)
        return operand->is_law ? 0 : 1;
    return coefficient(&solver->series[term->first], d - term->cost);
}

static double best_option(const Solver *solver, uint32_t unknown, int64_t d) {
    const bool least = solver->system->unknowns[unknown].join == JOIN_EITHER;
    size_t count;
    const CostTerm *terms = terms_of(solver, unknown, &count);
    double best = moved_coefficient(solver, terms, d);
    for (size_t t = 1; t < count; t++) {
        const double value = moved_coefficient(solver, terms + t, d);
        if ((value < best) == least)
            best = value;
    }
    return best;
}

static Sequence part_of(const double *at, int64_t from, int64_t reach) {
    return reach > from ? (Sequence){at + from, (size_t)(reach - from)} : (Sequence){at, 0};
}

/* Adds a term to the coefficients from `begin` up to `end`, and perhaps to earlier ones. */
static void add_whole_term(const Solver *solver, double *sum, int64_t begin, int64_t end,
                           const CostTerm *term) {
    const double weight = term->weight[solver->direction];
    const TermOffsets offsets = term_offsets(solver->system, term);
    const bool of_tails = !solver->system->unknowns[term->first].is_law;
    for (int64_t d = begin; of_tails && d < end && d < offsets.own; d++)
        sum[d] += weight;
    if (offsets.own >= end)
        return;
    const size_t span = (size_t)(end - offsets.own);
    const Series *first = &solver->series[term->first];
    const Series *second = &solver->series[term->second];
    const Sequence alone = part_of(first->at, offsets.first, first->reach);
    if (cost_term_is_linear(solver->system, term)) {
        convolve_add_scaled(sum + offsets.own, weight, alone.at, FLINT_MIN(alone.count, span));
        return;
    }
    const Sequence u = part_of(first->mass, offsets.first, first->mass_reach);
    const Sequence v = part_of(second->at, offsets.second, second->reach);
    const size_t count = FLINT_MIN(span, FLINT_MAX(alone.count, u.count + v.count));
    double *row = solver->row;
    convolve_all(row, count, u, v, solver->spare);
    if (of_tails)
        convolve_add_scaled(row, 1, alone.at, FLINT_MIN(alone.count, count));
    for (size_t k = 0; k < count; k++)
        if (row[k] < TINY)
            row[k] = side_storable(row[k], solver->direction);
    convolve_add_scaled(sum + offsets.own, weight, row, count);
}

static void solve_whole(const Solver *solver, uint32_t unknown) {
    const Recurrence *equation = &solver->system->unknowns[unknown];
    const Series *series = &solver->series[unknown];
    const int64_t begin = FLINT_MIN(equation->least, series->length);
    bool has_products = false;
    if (equation->join == JOIN_SUM && begin < series->length) {
        FOR_EACH_COST_TERM (term, solver->system, unknown) {
            add_whole_term(solver, series->at, begin, series->length, term);
            has_products |= !cost_term_is_linear(solver->system, term);
        }
    }
    const uint64_t roundings = roundings_of(solver, unknown, has_products);
    for (int64_t d = 0; d < series->length; d++) {
        double value = equation->is_law ? 0 : 1;
        if (d >= begin)
            value = equation->join == JOIN_SUM
                        ? side_of(series->at[d], roundings, solver->direction)
                        : best_option(solver, unknown, d);
        const double ceiling = ceiling_at(solver, unknown, d);
        series->at[d] = value < ceiling ? value : ceiling;
        settle(solver, unknown, d);
    }
}

/* Sums the part of each product that reads only earlier coefficients. */
static void prepare_products(const Solver *solver, uint32_t unknown) {
    FOR_EACH_COST_TERM (term, solver->system, unknown) {
        if (cost_term_is_linear(solver->system, term))
            continue;
        const TermOffsets offsets = term_offsets(solver->system, term);
        const Series *first = &solver->series[term->first];
        const Series *second = &solver->series[term->second];
        const int64_t k = solver->now - offsets.own;
        const int64_t low = FLINT_MAX(1, k + 1 - (second->reach - offsets.second));
        const int64_t end = FLINT_MIN(k, first->mass_reach - offsets.first);
        solver->inner[term - solver->system->terms] =
            low >= end
                ? 0
                : convolve_one(first->mass + offsets.first + low,
                               second->at + offsets.second + k + 1 - end, (size_t)(end - low));
    }
}

static double product_coefficient(const Solver *solver, const CostTerm *term) {
    const TermOffsets offsets = term_offsets(solver->system, term);
    const bool of_tails = !solver->system->unknowns[term->first].is_law;
    const int64_t k = solver->now - offsets.own;
    if (k < 0)
        return of_tails ? 1 : 0;
    const Series *second = &solver->series[term->second];
    double sum =
        solver->inner[term - solver->system->terms] +
        mass_at(solver, term->first, offsets.first) * coefficient(second, offsets.second + k);
    if (k > 0)
        sum +=
            mass_at(solver, term->first, offsets.first + k) * coefficient(second, offsets.second);
    if (of_tails)
        sum += coefficient(&solver->series[term->first], offsets.first + k);
    return side_storable(sum, solver->direction);
}

static double image(const void *context, uint32_t unknown) {
    const Solver *solver = context;
    const Recurrence *equation = &solver->system->unknowns[unknown];
    if (solver->now < equation->least)
        return equation->is_law ? 0 : 1;
    if (equation->join != JOIN_SUM)
        return best_option(solver, unknown, solver->now);
    double sum = 0;
    bool has_products = false;
    FOR_EACH_COST_TERM (term, solver->system, unknown) {
        const bool linear = cost_term_is_linear(solver->system, term);
        has_products |= !linear;
        sum +=
            term->weight[solver->direction] * (linear ? moved_coefficient(solver, term, solver->now)
                                                      : product_coefficient(solver, term));
    }
    return side_of(sum, roundings_of(solver, unknown, has_products), solver->direction);
}

static void solve_coefficient(Solver *solver, const Blocks *blocks, size_t block, uint32_t start) {
    const int64_t d = solver->now;
    const size_t count = blocks->starts[block + 1] - blocks->starts[block];
    for (size_t i = 0; i < count; i++) {
        const uint32_t u = start + blocks->nodes[blocks->starts[block] + i];
        assert(d < solver->series[u].length);
        prepare_products(solver, u);
        solver->cells[i] = (FixpointCell){u, &solver->series[u].at[d], ceiling_at(solver, u, d)};
    }
    fixpoint_solve(&solver->fixpoint, solver->cells, count, blocks->cyclic[block]);
    for (size_t i = 0; i < count; i++)
        settle(solver, solver->cells[i].unknown, d);
}

static void solve_cycle(Solver *solver, size_t block) {
    Arena scratch = {0};
    const uint32_t start = solver->system->blocks.starts[block];
    const Blocks blocks =
        windows_free_blocks(&scratch, solver->system, &solver->windows, block, solver->direction);
    uint32_t *active = NEW(&scratch, uint32_t, blocks.count);
    size_t count = blocks.count;
    for (uint32_t b = 0; b < count; b++)
        active[b] = b;
    for (solver->now = 0; count > 0; solver->now++) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            const uint32_t b = active[i];
            if (solver->now >= solver->series[start + blocks.nodes[blocks.starts[b]]].length)
                continue;
            solve_coefficient(solver, &blocks, b, start);
            active[kept++] = b;
        }
        count = kept;
    }
    arena_clear(&scratch);
}

static void allocate_series(Solver *solver) {
    const Recurrences *system = solver->system;
    Arena *arena = &solver->arena;
    solver->series = NEW(arena, Series, system->count);
    int64_t longest = 0;
    for (uint32_t u = 0; u < system->count; u++) {
        Series *series = &solver->series[u];
        series->length = solver->windows.lengths[u];
        series->at = NEW(arena, double, (size_t)series->length + 1) + 1;
        series->at[-1] = 1;
        series->mass = system->unknowns[u].is_law ? series->at : NULL;
        longest = FLINT_MAX(longest, series->length);
    }
    for (size_t t = 0; t < system->term_count; t++) {
        Series *first = &solver->series[system->terms[t].first];
        if (!first->mass && !cost_term_is_linear(system, &system->terms[t]))
            first->mass = NEW(arena, double, (size_t)first->length + 1);
    }
    solver->row = NEW(arena, double, (size_t)longest + CONVOLVE_STRIP);
    solver->spare = NEW(arena, double, (size_t)longest + 3 * CONVOLVE_STRIP);
    solver->inner = NEW(arena, double, system->term_count);
    solver->cells = NEW(arena, FixpointCell, system->count);
}

static void solve_side(void *context, size_t side) {
    Solver *solver = (Solver *)context + side;
    allocate_series(solver);
    for (uint32_t u = 0; u < CONSTANT_COUNT; u++) {
        const bool is_one =
            u == LAW_OF_NOTHING || (u == TAIL_UNKNOWN && solver->direction == BOUND_UPPER);
        for (int64_t d = 0; d < solver->series[u].length; d++) {
            solver->series[u].at[d] = is_one;
            settle(solver, u, d);
        }
    }
    const Blocks *blocks = &solver->system->blocks;
    for (size_t b = CONSTANT_COUNT; b < blocks->count; b++) {
        if (blocks->cyclic[b])
            solve_cycle(solver, b);
        else
            solve_whole(solver, blocks->starts[b]);
    }
}

/* The factor by which the upper tail of the whole run falls with each unit, near the horizon. */
static double decay_factor(const Solver *upper) {
    const Series *root = &upper->series[upper->system->root];
    if (root->reach < 2)
        return 1;
    const int64_t last = root->reach - 1;
    const int64_t earlier = last - (last + 7) / 8;
    double ratio = root->at[earlier] / root->at[last];

    /* Square roots, unlike pow, give the same bits everywhere. Half a step too many is harmless. */
    for (int64_t steps = last - earlier; steps > 1; steps /= 2)
        ratio = sqrt(ratio);
    return ratio;
}

/* Any options are sound. The runs that pass the horizon weight a cost d by about factor^d, so each
 * chooser takes the option whose upper tail has the greatest sum under those weights. */
static const uint32_t *pick_options(Arena *arena, const Solver *upper) {
    const Recurrences *system = upper->system;
    const double factor = decay_factor(upper);
    uint32_t *options = NEW(arena, uint32_t, system->count);
    for (uint32_t u = 0; u < system->count; u++) {
        const Recurrence *equation = &system->unknowns[u];
        if (equation->join != JOIN_CHOICE || equation->is_law)
            continue;
        double best = 0;
        for (uint32_t t = 0; t < equation->term_count; t++) {
            double score = 0;
            for (int64_t d = upper->series[u].length; d-- > 0;)
                score = score * factor +
                        moved_coefficient(upper, &system->terms[equation->first_term + t], d);
            if (score > best)
                options[u] = t;
            best = fmax(best, score);
        }
    }
    return options;
}

static bool has_fixed_choices(const Recurrences *system) {
    for (size_t u = 0; u < system->count; u++)
        if (system->unknowns[u].join == JOIN_CHOICE)
            return true;
    return false;
}

/* The options of a lower bound come from an upper bound on the same equations. */
static void solve_in_turn(Solver *solvers, size_t horizon) {
    Solver *lower = &solvers[BOUND_LOWER];
    Solver guide = solvers[BOUND_UPPER];
    solve_side(solvers, BOUND_UPPER);
    if (guide.system == lower->system) {
        lower->options = pick_options(&lower->arena, &solvers[BOUND_UPPER]);
    } else {
        guide.arena = (Arena){0};
        guide.system = guide.fixpoint.system = lower->system;
        guide.fixpoint.context = &guide;
        guide.windows = windows_find(&guide.arena, guide.system, horizon, BOUND_UPPER);
        if (guide.windows.cells <= MOST_CALL_CELLS) {
            solve_side(&guide, 0);
            lower->options = pick_options(&lower->arena, &guide);
        } else {
            lower->options = NEW(&lower->arena, uint32_t, lower->system->count);
        }
        arena_clear(&guide.arena);
    }
    solve_side(solvers, BOUND_LOWER);
}

bool call_tails_solve(Arena *arena, CallTails *tails, const Recurrences *const systems[2],
                      size_t horizon, uint64_t patience) {
    /* Fewer cells than this do not pay for starting a thread. */
    static const double THREAD_CELLS = 4096;
    Solver solvers[2];
    bool fits = true;
    for (Direction side = BOUND_UPPER; side <= BOUND_LOWER; side++) {
        Solver *solver = &solvers[side];
        *solver = (Solver){.system = systems[side],
                           .direction = side,
                           .fixpoint = {systems[side], side, image, solver, patience}};
        solver->windows = windows_find(&solver->arena, systems[side], horizon, side);
        fits = fits && solver->windows.cells <= MOST_CALL_CELLS;
    }
    Arena scratch = {0};
    if (fits && has_fixed_choices(systems[BOUND_LOWER]))
        solve_in_turn(solvers, horizon);
    else if (fits)
        threads_run(solvers->windows.cells > THREAD_CELLS ? threads_new(&scratch) : NULL, 2,
                    solve_side, solvers);
    arena_clear(&scratch);
    tails->horizon = horizon;
    for (Direction side = BOUND_UPPER; side <= BOUND_LOWER; side++) {
        if (fits) {
            const Series *root = &solvers[side].series[systems[side]->root];
            double *above = NEW(arena, double, horizon);
            memcpy(above, root->at, (size_t)root->length * sizeof *above);
            tails->above[side] = above;
        }
        arena_clear(&solvers[side].arena);
    }
    return fits;
}
