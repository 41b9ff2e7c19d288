/* Component k reads: the sum of weight * t^k / u_k, plus a slack within [0, 1 - l_k / u_k], is 1.
 * Each column is divided by its sum s(t), so that t = infinity is a column too. Columns that may
 * break a row, at a vast price, give a first basis and keep the dual bounded. */
#include "engine/tail/majorant.h"

#include <math.h>
#include <stdlib.h>

enum { HIGHEST_DEGREE = 32, PRECISION = 320, PENALTY_BITS = 120, GRID = 96, REPAIRS = 14 };

typedef enum { COLUMN_NODE, COLUMN_SLACK, COLUMN_SHORTFALL, COLUMN_EXCESS } ColumnKind;

typedef struct {
    ColumnKind kind;
    size_t row; /* unless it is a node */
    double t;   /* of a node; may be infinite */
} Column;

struct MajorantSearch {
    const Moments *moments;
    size_t size;     /* the degree, plus 1 */
    double reach;    /* the highest moment's root */
    double deadline; /* rounded down */
    mpfr_ptr scales; /* 1 / u_k */
    mpfr_ptr widths; /* of the slacks */
    bool *full;      /* the slack is outside the basis, at its width */
    Column *basis;
    mpfr_ptr inverse; /* of the basis, by rows */
    mpfr_ptr values;  /* of the basis */
    mpfr_ptr costs;   /* of the basis */
    mpfr_ptr duals;
    mpfr_ptr polynomial; /* the duals times the scales */
    double *sketch;      /* the polynomial in doubles; NaN where none holds a coefficient */
    mpfr_ptr entries;    /* of the entering column */
    mpfr_ptr change;     /* the inverse times those */
    mpfr_ptr spare;
    size_t widenings;
};

static void restart(const MajorantSearch *search) {
    const size_t n = search->size;
    for (size_t k = 0; k < n; k++) {
        search->basis[k] = (Column){COLUMN_SHORTFALL, k, 0};
        search->full[k] = false;
        mpfr_set_ui(search->values + k, 1, MPFR_RNDN);
        for (size_t j = 0; j < n; j++)
            mpfr_set_ui(search->inverse + k * n + j, j == k, MPFR_RNDN);
    }
}

MajorantSearch *majorant_search_new(Arena *arena, const Moments *moments) {
    if (moments->order < 2 || fmpq_sgn(moments->lower + 1) <= 0)
        return NULL;
    const size_t n = FLINT_MIN(moments->order, HIGHEST_DEGREE) + 1;
    MajorantSearch *search = NEW(arena, MajorantSearch, 1);
    *search = (MajorantSearch){.moments = moments,
                               .size = n,
                               .reach = exp(rational_log(moments->upper + n - 1) / (double)(n - 1)),
                               .full = NEW(arena, bool, n),
                               .sketch = NEW(arena, double, n),
                               .basis = NEW(arena, Column, n),
                               .inverse = floats_new(arena, n * n, PRECISION),
                               .spare = floats_new(arena, 3, PRECISION)};
    mpfr_ptr *vectors[] = {&search->scales, &search->widths,     &search->values,  &search->costs,
                           &search->duals,  &search->polynomial, &search->entries, &search->change};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = floats_new(arena, n, PRECISION);
    for (size_t k = 0; k < n; k++) {
        const fmpq *upper = moments->upper + k;
        fmpq_get_mpfr(search->scales + k, rational_div(arena, rational_of(arena, 1), upper),
                      MPFR_RNDN);
        fmpq_get_mpfr(search->widths + k,
                      rational_div(arena, rational_sub(arena, upper, moments->lower + k), upper),
                      MPFR_RNDN);
    }
    restart(search);
    return isfinite(search->reach) ? search : NULL;
}

static void horner(mpfr_ptr value, mpfr_srcptr coefficients, size_t count, double t) {
    MPFR_DECL_INIT(point, 53);
    mpfr_set_d(point, t, MPFR_RNDN);
    mpfr_set(value, coefficients + count - 1, MPFR_RNDN);
    for (size_t k = count - 1; k-- > 0;) {
        mpfr_mul(value, value, point, MPFR_RNDN);
        mpfr_add(value, value, coefficients + k, MPFR_RNDN);
    }
}

static void column_cost(mpfr_ptr cost, const MajorantSearch *search, Column column) {
    mpfr_set_si_2exp(cost, column.kind >= COLUMN_SHORTFALL ? -1 : 0, PENALTY_BITS, MPFR_RNDN);
    if (column.kind != COLUMN_NODE || column.t < search->deadline || isinf(column.t))
        return;
    horner(cost, search->scales, search->size, column.t);
    mpfr_ui_div(cost, 1, cost, MPFR_RNDN);
}

static void load_column(const MajorantSearch *search, Column column) {
    const size_t n = search->size;
    if (column.kind != COLUMN_NODE || isinf(column.t)) {
        const size_t row = column.kind == COLUMN_NODE ? n - 1 : column.row;
        for (size_t k = 0; k < n; k++)
            mpfr_set_si(search->entries + k, (k == row) * (column.kind == COLUMN_EXCESS ? -1 : 1),
                        MPFR_RNDN);
        return;
    }
    mpfr_ptr power = search->spare;
    horner(power, search->scales, n, column.t);
    mpfr_ui_div(power, 1, power, MPFR_RNDN);
    for (size_t k = 0; k < n; k++) {
        mpfr_mul(search->entries + k, power, search->scales + k, MPFR_RNDN);
        mpfr_mul_d(power, power, column.t, MPFR_RNDN);
    }
}

static void add_product(mpfr_ptr sum, mpfr_srcptr a, mpfr_srcptr b) {
    MPFR_DECL_INIT(product, PRECISION);
    mpfr_mul(product, a, b, MPFR_RNDN);
    mpfr_add(sum, sum, product, MPFR_RNDN);
}

/* Sets the duals, and returns the mass that the basis puts from the deadline on. */
static double find_duals(const MajorantSearch *search) {
    const size_t n = search->size;
    double mass = 0;
    for (size_t k = 0; k < n; k++)
        mpfr_set_zero(search->duals + k, 1);
    for (size_t i = 0; i < n; i++) {
        if (mpfr_sgn(search->costs + i) > 0)
            mass += mpfr_get_d(search->costs + i, MPFR_RNDN) *
                    mpfr_get_d(search->values + i, MPFR_RNDN);
        for (size_t k = 0; k < n && !mpfr_zero_p(search->costs + i); k++)
            add_product(search->duals + k, search->costs + i, search->inverse + i * n + k);
    }
    for (size_t k = 0; k < n; k++) {
        mpfr_mul(search->polynomial + k, search->duals + k, search->scales + k, MPFR_RNDN);
        const double rounded = mpfr_get_d(search->polynomial + k, MPFR_RNDN);
        search->sketch[k] =
            isnormal(rounded) || mpfr_zero_p(search->polynomial + k) ? rounded : NAN;
    }
    return mass;
}

typedef struct {
    Column column;
    double gain;
} Offer;

static void offer(Offer *best, Column column, double gain) {
    if (gain > best->gain)
        *best = (Offer){column, gain};
}

/* Most nodes are rejected by doubles alone: the polynomial lies above the indicator there by more
 * than Horner's rule can err, which is a small multiple of the sum of the terms' sizes. */
static bool is_plainly_above(const MajorantSearch *search, double t) {
    double value = 0;
    double size = 0;
    for (size_t k = search->size; k-- > 0;) {
        value = value * t + search->sketch[k];
        size = size * t + fabs(search->sketch[k]);
    }
    return value - (t >= search->deadline) > 1e-13 * size;
}

static void offer_node(Offer *best, const MajorantSearch *search, double t) {
    if (is_plainly_above(search, t))
        return;
    mpfr_ptr gap = search->spare;
    horner(gap, search->polynomial, search->size, t);
    mpfr_ui_sub(gap, t >= search->deadline, gap, MPFR_RNDN);
    if (mpfr_sgn(gap) <= 0)
        return;
    horner(gap + 1, search->scales, search->size, t);
    mpfr_div(gap, gap, gap + 1, MPFR_RNDN);
    offer(best, (Column){COLUMN_NODE, 0, t}, mpfr_get_d(gap, MPFR_RNDN));
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The polynomial meets the indicator at each node, so it dips below it mostly between two. */
static void offer_between_nodes(Offer *best, const MajorantSearch *search, size_t parts) {
    double points[HIGHEST_DEGREE + 4] = {0, search->deadline};
    size_t count = 2;
    for (size_t i = 0; i < search->size; i++)
        if (search->basis[i].kind == COLUMN_NODE && isfinite(search->basis[i].t))
            points[count++] = search->basis[i].t;
    qsort(points, count, sizeof *points, ascending);
    points[count] = 3 * points[count - 1];
    for (size_t i = 0; i < count; i++)
        for (size_t p = 1; p < parts && points[i] < points[i + 1]; p++)
            offer_node(best, search,
                       points[i] + (points[i + 1] - points[i]) * (double)p / (double)parts);
}

static Offer best_offer(const MajorantSearch *search, double enough) {
    const size_t n = search->size;
    Offer best = {{0}, enough};
    for (size_t k = 0; k < n; k++) {
        const double dual = mpfr_get_d(search->duals + k, MPFR_RNDN);
        if (!mpfr_zero_p(search->widths + k))
            offer(&best, (Column){COLUMN_SLACK, k, 0}, search->full[k] ? dual : -dual);
        offer(&best, (Column){dual < 0 ? COLUMN_SHORTFALL : COLUMN_EXCESS, k, 0},
              fabs(dual) - ldexp(1 + 1e-9, PENALTY_BITS));
    }
    offer(&best, (Column){COLUMN_NODE, 0, INFINITY}, -mpfr_get_d(search->duals + n - 1, MPFR_RNDN));
    offer_node(&best, search, 0);
    offer_node(&best, search, search->deadline);
    offer_between_nodes(&best, search, 2);
    if (best.gain > enough)
        return best;
    offer_between_nodes(&best, search, 7);
    for (size_t i = 0; i < GRID; i++)
        offer_node(&best, search, search->reach * exp2(((double)i - GRID / 2.0) / 4));
    return best;
}

/* The place in the basis that stops a move along `change` first; `size` if `step` does. */
static size_t find_leaving(mpfr_ptr step, const MajorantSearch *search) {
    mpfr_ptr ratio = search->spare + 1;
    size_t leaving = search->size;
    for (size_t i = 0; i < search->size; i++) {
        mpfr_srcptr change = search->change + i;
        const bool falls = mpfr_sgn(change) > 0;
        if (mpfr_zero_p(change) || mpfr_get_exp(change) < -PRECISION * 3 / 4 ||
            (!falls && search->basis[i].kind != COLUMN_SLACK))
            continue;
        mpfr_set(ratio, search->values + i, MPFR_RNDN);
        if (!falls)
            mpfr_sub(ratio, ratio, search->widths + search->basis[i].row, MPFR_RNDN);
        mpfr_div(ratio, ratio, change, MPFR_RNDN);
        if (mpfr_less_p(ratio, step)) {
            mpfr_set(step, ratio, MPFR_RNDN);
            leaving = i;
        }
    }
    return leaving;
}

static void exchange(const MajorantSearch *search, size_t leaving, bool falling) {
    const size_t n = search->size;
    mpfr_ptr factor = search->spare + 1;
    mpfr_ptr pivot_row = search->inverse + leaving * n;
    mpfr_ui_div(factor, 1, search->change + leaving, MPFR_RNDN);
    for (size_t k = 0; k < n; k++)
        mpfr_mul(pivot_row + k, pivot_row + k, factor, MPFR_RNDN);
    for (size_t i = 0; i < n; i++) {
        mpfr_neg(factor, search->change + i, MPFR_RNDN);
        for (size_t k = 0; k < n && i != leaving; k++)
            add_product(search->inverse + i * n + k, factor, pivot_row + k);
    }
    for (size_t k = 0; k < n && falling; k++)
        mpfr_neg(pivot_row + k, pivot_row + k, MPFR_RNDN);
}

static bool pivot(MajorantSearch *search, Column entering) {
    const size_t n = search->size;
    const bool slack = entering.kind == COLUMN_SLACK;
    const bool falling = slack && search->full[entering.row];
    load_column(search, entering);
    for (size_t i = 0; i < n; i++) {
        mpfr_set_zero(search->change + i, 1);
        for (size_t k = 0; k < n; k++)
            add_product(search->change + i, search->inverse + i * n + k, search->entries + k);
        mpfr_mul_si(search->change + i, search->change + i, falling ? -1 : 1, MPFR_RNDN);
    }
    mpfr_ptr step = search->spare + 2;
    mpfr_set_inf(step, 1);
    if (slack)
        mpfr_set(step, search->widths + entering.row, MPFR_RNDN);
    const size_t leaving = find_leaving(step, search);
    if (!mpfr_number_p(step))
        return false;
    mpfr_neg(search->spare, step, MPFR_RNDN);
    for (size_t i = 0; i < n; i++)
        add_product(search->values + i, search->spare, search->change + i);
    if (slack)
        search->full[entering.row] = leaving == n && !falling;
    if (leaving == n)
        return true;
    if (search->basis[leaving].kind == COLUMN_SLACK)
        search->full[search->basis[leaving].row] = mpfr_sgn(search->change + leaving) < 0;
    if (falling)
        mpfr_sub(step, search->widths + entering.row, step, MPFR_RNDN);
    mpfr_set(search->values + leaving, step, MPFR_RNDN);
    search->basis[leaving] = entering;
    column_cost(search->costs + leaving, search, entering);
    exchange(search, leaving, falling);
    return true;
}

/* Adding lift * s(t) raises the polynomial everywhere, and its mean by lift * size at most. */
static bool repair(Arena *arena, Majorant *majorant, const MajorantSearch *search,
                   const fmpq *deadline, double lift) {
    fmpq *coefficients = rationals_new(arena, search->size);
    *majorant = (Majorant){search->size - 1, coefficients};
    bool holds = false;
    for (size_t i = 0; !holds && i < REPAIRS; i++) {
        Arena scratch = {0};
        for (size_t k = 0; k < search->size; k++) {
            mpfr_add_d(search->spare, search->duals + k, ldexp(lift, 3 * (int)i), MPFR_RNDN);
            mpfr_mul(search->spare, search->spare, search->scales + k, MPFR_RNDN);
            fmpq_set(coefficients + k, rational_from_float(&scratch, search->spare));
        }
        holds = majorant_bound(&scratch, majorant, search->moments, deadline) != NULL;
        arena_clear(&scratch);
    }
    return holds;
}

static bool is_feasible(const MajorantSearch *search) {
    for (size_t i = 0; i < search->size; i++)
        if (search->basis[i].kind >= COLUMN_SHORTFALL)
            return false;
    return true;
}

static bool solve(Arena *arena, Majorant *majorant, MajorantSearch *search, const fmpq *deadline,
                  double tolerance) {
    const size_t n = search->size;
    for (size_t i = 0; i < n; i++)
        column_cost(search->costs + i, search, search->basis[i]);
    /* Past the end of a finite support the mass is 0, which the search only approaches. */
    const double markov = fmin(1, pow(search->reach / search->deadline, (double)(n - 1)));
    const double negligible = fmax(1e-60, markov * pow(tolerance, 6));
    double enough = 0;
    for (size_t round = 0;; round++) {
        enough = fmax(find_duals(search), negligible) * tolerance / (double)(2 * n);
        const Offer best = best_offer(search, enough);
        if (best.gain <= enough || round == 300 + 80 * n || !pivot(search, best.column))
            break;
    }
    return is_feasible(search) && mpfr_number_p(search->duals) &&
           repair(arena, majorant, search, deadline, 2 * enough);
}

/* Exact moments of a distribution on a few points allow no other, and the nodes never hit those
 * points. Slightly wider intervals leave room; the bound still comes from the true ones. */
bool majorant_find(Arena *arena, Majorant *majorant, MajorantSearch *search, const fmpq *deadline,
                   double tolerance) {
    static const double margins[] = {1e-20, 1e-12};
    search->deadline = rational_to_double(deadline, ROUND_DOWN);
    if (!(search->deadline > 1e-100 && search->deadline < 1e100))
        return false;
    while (!solve(arena, majorant, search, deadline, tolerance)) {
        if (search->widenings == COUNT_OF(margins))
            return false;
        for (size_t k = 1; k < search->size; k++)
            mpfr_add_d(search->widths + k, search->widths + k, margins[search->widenings],
                       MPFR_RNDN);
        search->widenings++;
        restart(search);
    }
    return true;
}
