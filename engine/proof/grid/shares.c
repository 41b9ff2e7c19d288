/* Each of these laws rises or falls with each argument, in the stochastic order. So the arguments
 * at two corners give laws A and B with A <= X <= B, if all three are read from one uniform number
 * by their quantiles. An event is a value of A, split by whether B has that value too. */
#include "engine/proof/grid/shares.h"

#include "engine/lang/law.h"
#include "engine/proof/table/masses.h"

enum { MAX_ARGUMENTS = 3, MAX_VALUES = 1 << 16 };

/* More than the faint masses of a law can add up to. */
static const double NEGLIGIBLE = 0x1p-950;

typedef struct {
    bool whole;
    bool falls; /* the law falls as the argument rises */
    double least;
    double most;
} Parameter;

static Parameter parameter_of(DistributionKind kind, size_t i) {
    const Parameter count = {true, false, 0, INFINITY};
    switch (kind) {
    case DIST_UNIFORM_INT:
        return (Parameter){true, false, -INFINITY, INFINITY};
    case DIST_BINOMIAL:
        return i == 0 ? count : (Parameter){false, false, 0, 1};
    case DIST_GEOMETRIC:
        return i == 0 ? (Parameter){false, true, 0, 1} : count;
    case DIST_POISSON:
        return (Parameter){false, false, 0, INFINITY};
    default:
        assert(kind == DIST_HYPERGEOMETRIC);
        return (Parameter){true, i == 0, 0, INFINITY};
    }
}

/* The argument that gives the least law, or the greatest. NULL if it has no limit. */
static const fmpq *extreme_argument(Arena *arena, const Tree *tree, size_t i, const Box *box,
                                    bool greatest) {
    const fmpq *constant = ratio_constant(arena, tree->law->arguments.items[i]);
    if (constant)
        return constant;
    const Parameter parameter = parameter_of(tree->law->kind, i);
    Jet jet;
    jet_of_ratio(&jet, tree->arguments.items[i], box);
    const bool high = greatest != parameter.falls;
    double value = high ? jet.value.span.high : jet.value.span.low;
    if (parameter.whole)
        value = high ? floor(value) : ceil(value);
    value = smaller(larger(value, parameter.least), parameter.most);
    return isfinite(value) ? rational_from_double(arena, value) : NULL;
}

static bool are_valid(DistributionKind kind, const fmpq *const *values) {
    if (kind == DIST_UNIFORM_INT)
        return fmpq_cmp(values[0], values[1]) <= 0;
    if (kind == DIST_HYPERGEOMETRIC)
        return fmpq_cmp(values[1], values[0]) <= 0 && fmpq_cmp(values[2], values[0]) <= 0;
    return kind != DIST_GEOMETRIC || fmpq_sgn(values[0]) > 0;
}

typedef struct {
    const fmpq *arguments[MAX_ARGUMENTS];
    Masses masses;
    double *tails; /* Pr(X > first + i) */
} Corner;

static bool find_corner(Arena *arena, Corner *corner, const Tree *tree, const Box *box,
                        size_t depth, bool greatest) {
    const size_t count = tree->arguments.count;
    assert(count <= MAX_ARGUMENTS);
    for (size_t i = 0; i < count; i++) {
        corner->arguments[i] = extreme_argument(arena, tree, i, box, greatest);
        if (!corner->arguments[i])
            return false;
    }
    if (!are_valid(tree->law->kind, corner->arguments))
        return false;
    const Ring *ring = tree->arguments.items[0].numerator->exact->ring;
    const Distribution law =
        law_of_constants(arena, ring, tree->law->kind, corner->arguments, count);
    Masses *masses = &corner->masses;
    if (law.kind == DIST_DISCRETE) {
        static const double certain = 1;
        if (fmpz_bits(fmpq_numref(law.constants[0])) > 50)
            return false;
        *masses = (Masses){
            .first = fmpz_get_si(fmpq_numref(law.constants[0])), .count = 1, .of = &certain};
    } else if (!masses_find(arena, masses, &law, depth, MAX_VALUES)) {
        return false;
    }
    corner->tails = NEW(arena, double, masses->count);
    double tail = masses->above;
    for (size_t i = masses->count; i-- > 0;) {
        corner->tails[i] = tail;
        tail += masses->of[i];
    }
    return true;
}

/* At least Pr(X > k). */
static double tail_above(const Corner *corner, int64_t k) {
    const Masses *masses = &corner->masses;
    if (k < masses->first)
        return 1;
    const size_t i = (size_t)(k - masses->first);
    const double tail = corner->tails[i < masses->count ? i : masses->count - 1];
    return tail == 0 ? 0 : roundings_above(tail, masses->roundings + masses->count);
}

typedef struct {
    Arena *arena;
    Shares *shares;
    const Axis *axis;
    Span factor;
} Sharing;

static void add_event(const Sharing *sharing, double mass, Span values) {
    if (mass == 0)
        return;
    const Stretch scaled = {.span = span_mul(sharing->factor, values)};
    const Cells cells = axis_cover(sharing->axis, scaled);
    Shares *shares = sharing->shares;
    Share *last = shares->events.count > 0 ? &shares->events.items[shares->events.count - 1] : NULL;
    if (last && last->cells.from == cells.from && last->cells.to == cells.to)
        last->mass += mass;
    else
        LIST_PUSH(sharing->arena, &shares->events, (Share){mass, cells});
}

static double part_of(double mass, double fraction) {
    return fraction == 0 ? 0 : larger(mass * fraction, FAINT);
}

/* Where A = k, B is larger with a probability of at most Pr(B > k) - Pr(A > k); and B is at most
 * any j with Pr(B > j) <= Pr(A > k). */
static void couple(const Sharing *sharing, const Corner *a, const Corner *b, bool same) {
    const Masses *masses = &a->masses;
    const uint64_t roundings = masses->roundings + masses->count;
    const int64_t end = b->masses.first + (int64_t)b->masses.count;
    add_event(sharing, masses->below, (Span){-INFINITY, same ? (double)masses->first : INFINITY});
    int64_t j = b->masses.first;
    for (size_t i = 0; i < masses->count; i++) {
        const int64_t k = masses->first + (int64_t)i;
        const double tail = larger(roundings_below(a->tails[i], roundings + 1) - NEGLIGIBLE, 0);
        while (j < end && tail_above(b, j) > tail)
            j++;
        const double excess = same ? 0 : larger(tail_above(b, k) - tail, 0);
        const double mass = larger(roundings_below(masses->of[i], roundings + 4) - NEGLIGIBLE, 0);
        const double moves = excess > 0 && excess >= mass ? 1 : excess / larger(mass, FAINT);
        add_event(sharing, part_of(masses->of[i], 1 - moves), SPAN_OF((double)k));
        add_event(sharing, part_of(masses->of[i], moves),
                  (Span){(double)k, j < end ? larger((double)j, (double)k) : INFINITY});
    }
    add_event(sharing, masses->above,
              (Span){(double)(masses->first + (int64_t)masses->count), INFINITY});
    sharing->shares->roundings = masses->roundings + 2 * masses->count + 4;
}

const Shares *shares_find(Arena *arena, const Tree *tree, const Box *box, const Axis *axis,
                          size_t depth, size_t *used) {
    Arena scratch = {0};
    const Sharing sharing = {arena, NEW(arena, Shares, 1), axis,
                             span_of_rational(tree->draw_factor)};
    Corner a = {0};
    Corner b = {0};
    if (find_corner(&scratch, &a, tree, box, depth, false) &&
        find_corner(&scratch, &b, tree, box, depth, true)) {
        bool same = true;
        for (size_t i = 0; i < tree->arguments.count; i++)
            same = same && fmpq_equal(a.arguments[i], b.arguments[i]);
        couple(&sharing, &a, &b, same);
    } else {
        add_event(&sharing, 1, SPAN_ALL);
    }
    *used += a.masses.count + b.masses.count;
    arena_clear(&scratch);
    return sharing.shares;
}
