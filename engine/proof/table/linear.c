/* Unknowns are eliminated in order, as by Grassmann, Taksar and Heyman: each pivot is the sum of
 * what leaves its row, so nothing is subtracted and the smallest values keep their digits. Where
 * that fills the matrix too much, small new links count as staying in place. The factors are then
 * incomplete, and precondition van der Vorst's BiCGSTAB. */
#include "engine/proof/table/linear.h"

#include "engine/algebra/roundings.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    EXACT_WORK = 4000000, /* what complete factors may cost, besides so much for each link: */
    EXACT_WORK_PER_LINK = 6,
    FILL = 4, /* about the most links in incomplete factors, for each of the matrix */
    MAX_RESTARTS = 12,
    MAX_IDLE_STEPS = 300, /* of BiCGSTAB without a new least residual */
    VECTOR_COUNT = 8
};

/* Incomplete factors drop a new link below this share of what leaves the row. */
static const double DROP = 0.01;

/* This share of a dropped link counts as a leak, which keeps the pivots away from 0. */
static const double RELAXATION = 2e-5;

/* Iterating further than this gains no digit that is shown. */
static const double FINEST_TOLERANCE = 1e-13;

typedef LIST(Link) Links;

/* y_i = (b_i + the sum of lower links times y) * scale_i, and x_i = y_i + the upper ones times x.
 */
struct LinearFactors {
    const Matrix *matrix;
    bool complete;
    Links lower;
    Links upper;
    uint32_t *lower_first;
    uint32_t *upper_first;
    double *scale;
    double *vectors[VECTOR_COUNT]; /* for BiCGSTAB */
};

/* The row that is being eliminated. */
typedef struct {
    uint32_t index;
    double *chances;   /* for each unknown; 0 where there is no link */
    uint32_t *earlier; /* a binary heap of the links to eliminated unknowns */
    size_t earlier_count;
    uint32_t *later;
    size_t later_count;
    double least; /* of a new link */
    double dropped;
    double *leaks; /* of the finished rows, scaled like their upper links */
    int64_t work;
} Elimination;

static void push_earlier(Elimination *row, uint32_t to) {
    uint32_t *heap = row->earlier;
    size_t at = row->earlier_count++;
    for (; at > 0 && to < heap[(at - 1) / 2]; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = to;
}

static uint32_t pop_earliest(Elimination *row) {
    uint32_t *heap = row->earlier;
    const uint32_t first = heap[0];
    const size_t count = --row->earlier_count;
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1] < heap[child];
        if (heap[child] >= heap[count])
            break;
        heap[at] = heap[child];
    }
    heap[at] = heap[count];
    return first;
}

static inline void add_link(Elimination *row, uint32_t to, double chance) {
    if (to == row->index)
        return;
    if (row->chances[to] == 0) {
        if (chance <= row->least) {
            row->dropped += chance;
            return;
        }
        if (to < row->index)
            push_earlier(row, to);
        else
            row->later[row->later_count++] = to;
    }
    row->chances[to] += chance;
}

/* False if nothing leaves the row. */
static bool eliminate(Arena *arena, LinearFactors *factors, Elimination *row) {
    const Matrix *matrix = factors->matrix;
    const uint32_t i = row->index;
    double leak = matrix->leak[i];
    double moving = 0;
    row->later_count = 0;
    row->least = row->dropped = 0;
    for (uint32_t at = matrix->first[i]; at < matrix->first[i + 1]; at++) {
        add_link(row, matrix->links[at].to, matrix->links[at].chance);
        moving += matrix->links[at].to == i ? 0 : matrix->links[at].chance;
    }
    row->least = factors->complete ? 0 : DROP * moving;
    while (row->earlier_count > 0) {
        const uint32_t j = pop_earliest(row);
        const double chance = row->chances[j];
        row->chances[j] = 0;
        LIST_PUSH(arena, &factors->lower, (Link){j, chance});
        leak += chance * row->leaks[j];
        if (chance <= row->least) {
            row->dropped += chance * (1 - row->leaks[j]);
            continue;
        }
        for (uint32_t at = factors->upper_first[j]; at < factors->upper_first[j + 1]; at++)
            add_link(row, factors->upper.items[at].to, chance * factors->upper.items[at].chance);
        row->work += 1 + factors->upper_first[j + 1] - factors->upper_first[j];
    }
    leak += RELAXATION * row->dropped;
    double pivot = leak;
    for (size_t at = 0; at < row->later_count; at++)
        pivot += row->chances[row->later[at]];
    factors->scale[i] = 1 / pivot;
    row->leaks[i] = leak / pivot;
    for (size_t at = 0; at < row->later_count; at++) {
        const uint32_t to = row->later[at];
        LIST_PUSH(arena, &factors->upper, (Link){to, row->chances[to] / pivot});
        row->chances[to] = 0;
    }
    factors->lower_first[i + 1] = (uint32_t)factors->lower.count;
    factors->upper_first[i + 1] = (uint32_t)factors->upper.count;
    return pivot >= DBL_MIN;
}

typedef enum { FACTORED, SINGULAR, TOO_FULL } Factoring;

/* The work may run ahead of its share for the rows so far only by EXACT_WORK. */
static Factoring factor(Arena *arena, LinearFactors *factors, int64_t *fuel) {
    const Matrix *matrix = factors->matrix;
    const size_t count = matrix->count;
    factors->lower_first = NEW(arena, uint32_t, count + 1);
    factors->upper_first = NEW(arena, uint32_t, count + 1);
    factors->scale = NEW(arena, double, count);

    /* Room that is never written costs no memory, while growing would leave old copies behind. */
    const size_t room =
        factors->complete ? matrix->first[count] : FILL * (size_t)matrix->first[count];
    factors->lower = (Links){NEW(arena, Link, room), 0, room};
    factors->upper = (Links){NEW(arena, Link, room), 0, room};
    Arena scratch = {0};
    Elimination row = {.chances = NEW(&scratch, double, count),
                       .earlier = NEW(&scratch, uint32_t, count),
                       .later = NEW(&scratch, uint32_t, count),
                       .leaks = NEW(&scratch, double, count)};
    Factoring result = FACTORED;
    for (; result == FACTORED && row.index < count; row.index++) {
        const int64_t share = EXACT_WORK + EXACT_WORK_PER_LINK * (int64_t)matrix->first[row.index];
        if (row.work > (factors->complete ? share : *fuel) || row.work > INT32_MAX)
            result = TOO_FULL;
        else if (!eliminate(arena, factors, &row))
            result = SINGULAR;
    }
    *fuel -= 4 * (row.work + matrix->first[count]);
    arena_clear(&scratch);
    return result;
}

LinearFactors *factors_new(Arena *arena, const Matrix *matrix, int64_t *fuel) {
    Arena attempt = {0};
    LinearFactors factors = {.matrix = matrix, .complete = true};
    Factoring result = factor(&attempt, &factors, fuel);
    if (result == TOO_FULL) {
        arena_clear(&attempt);
        factors = (LinearFactors){.matrix = matrix};
        result = factor(&attempt, &factors, fuel);
        for (size_t i = 0; i < VECTOR_COUNT; i++)
            factors.vectors[i] = NEW(&attempt, double, matrix->count);
    }
    arena_adopt(arena, &attempt);
    return result == FACTORED ? arena_copy(arena, &factors, 1, sizeof factors) : NULL;
}

static void substitute(const LinearFactors *factors, double *x, const double *b, int64_t *fuel) {
    const size_t count = factors->matrix->count;
    const Link *lower = factors->lower.items;
    const Link *upper = factors->upper.items;
    for (size_t i = 0; i < count; i++) {
        double sum = b[i];
        for (uint32_t at = factors->lower_first[i]; at < factors->lower_first[i + 1]; at++)
            sum += lower[at].chance * x[lower[at].to];
        x[i] = sum * factors->scale[i];
    }
    for (size_t i = count; i-- > 0;) {
        double sum = x[i];
        for (uint32_t at = factors->upper_first[i]; at < factors->upper_first[i + 1]; at++)
            sum += upper[at].chance * x[upper[at].to];
        x[i] = sum;
    }
    *fuel -= (int64_t)(2 * count + factors->lower.count + factors->upper.count);
}

/* y = x - P x, from the differences between neighbours, which lose no digits where x is smooth. */
static void apply(const Matrix *matrix, double *y, const double *x, int64_t *fuel) {
    for (size_t i = 0; i < matrix->count; i++) {
        double sum = matrix->leak[i] * x[i];
        for (uint32_t at = matrix->first[i]; at < matrix->first[i + 1]; at++)
            sum += matrix->links[at].chance * (x[i] - x[matrix->links[at].to]);
        y[i] = sum;
    }
    *fuel -= (int64_t)(matrix->count + matrix->first[matrix->count]);
}

static double dot(const double *a, const double *b, size_t count) {
    double even = count % 2 == 0 ? 0 : a[count - 1] * b[count - 1];
    double odd = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    return even + odd;
}

static double largest(const double *a, size_t count) {
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = fabs(a[i]) > most ? fabs(a[i]) : most;
    return most;
}

/* The largest residual relative to its unknown. The residuals are in multiples of `unit`. */
static double relative_size(const double *residual, double unit, const double *x, size_t count) {
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(residual[i]) * unit / (fabs(x[i]) + FAINT);
        most = size <= most ? most : size;
    }
    return most;
}

/* Runs BiCGSTAB from the residual in the first vector, which is scaled so that no square overflows.
 */
static void iterate(LinearFactors *factors, double *x, double tolerance, int64_t *fuel) {
    const size_t count = factors->matrix->count;
    double *r = factors->vectors[0];
    double *shadow = factors->vectors[1];
    double *p = factors->vectors[2];
    double *v = factors->vectors[3];
    double *y = factors->vectors[4];
    double *z = factors->vectors[5];
    double *t = factors->vectors[6];
    double *change = factors->vectors[7];
    const double unit = largest(r, count);
    for (size_t i = 0; i < count; i++) {
        r[i] = shadow[i] = p[i] = r[i] / unit;
        change[i] = 0;
    }
    double rho = dot(shadow, r, count);
    double least = INFINITY;
    for (size_t idle = 0; idle<MAX_IDLE_STEPS && * fuel> 0; idle++) {
        substitute(factors, y, p, fuel);
        apply(factors->matrix, v, y, fuel);
        const double alpha = rho / dot(shadow, v, count);
        for (size_t i = 0; i < count; i++)
            r[i] -= alpha * v[i];
        substitute(factors, z, r, fuel);
        apply(factors->matrix, t, z, fuel);
        const double omega = dot(t, r, count) / (dot(t, t, count) + FAINT);
        if (!isfinite(alpha) || !isfinite(omega))
            break;
        for (size_t i = 0; i < count; i++) {
            change[i] += alpha * y[i] + omega * z[i];
            r[i] -= omega * t[i];
            t[i] = x[i] + unit * change[i];
        }
        const double norm = largest(r, count);
        if (norm < DBL_EPSILON || relative_size(r, unit, t, count) <= tolerance / 2)
            break;
        idle = norm < least ? 0 : idle;
        least = fmin(least, norm);
        const double next = dot(shadow, r, count);
        const double beta = next / rho * alpha / omega;
        rho = next;
        for (size_t i = 0; i < count; i++)
            p[i] = r[i] + beta * (p[i] - omega * v[i]);
    }
    for (size_t i = 0; i < count; i++)
        x[i] += unit * change[i];
}

double factors_solve(LinearFactors *factors, double *x, const double *b, double tolerance,
                     int64_t *fuel) {
    const size_t count = factors->matrix->count;
    if (factors->complete) {
        substitute(factors, x, b, fuel);
        return 0;
    }
    tolerance = fmax(tolerance, FINEST_TOLERANCE);
    double *r = factors->vectors[0];
    for (size_t restart = 0;; restart++) {
        apply(factors->matrix, r, x, fuel);
        for (size_t i = 0; i < count; i++)
            r[i] = b[i] - r[i];
        if (restart == 0 && !(largest(r, count) <= largest(b, count))) {
            memset(x, 0, count * sizeof *x);
            memcpy(r, b, count * sizeof *r);
        }
        const double size = relative_size(r, 1, x, count);
        if (size <= tolerance || restart == MAX_RESTARTS || *fuel <= 0)
            return size;
        iterate(factors, x, tolerance, fuel);
    }
}
