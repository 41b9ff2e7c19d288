#include "engine/drift/rates.h"

#include <assert.h>
#include <math.h>

/* The logarithms of the ratios of rates that need not be told apart: at the end of the interval,
 * and where the bound is flat around its least value. */
static const double FINE = 4e-4;
static const double COARSE = 0.015;

/* A formula that is easier to read may be worse by this fraction; by the second, if the
 * other has three terms or long numbers within its logarithm. */
static const double PRICE_OF_PLAINNESS = 0.03;
static const double PRICE_OF_BREVITY = 0.12;

/* The end is first found to within one ratio, and the best rate is sought within another of it. */
static const double ROUGH_END = 2.1;
static const double NEAR_END = 20;
static const double LEAP = 300;

static const double STEEPEST = 40;   /* no round takes more than this off ln V */
static const double LEAST_WORK = 30; /* what even the smallest program costs, in equations */
static const double LARGEST_EXACT = 30;
enum { SIMPLE_BITS = 3, SHORT_BITS = 12, MULTIPLE_DIGITS = 3, MOST_SAMPLES = 48, LAST_SAMPLES = 6 };

static double approximate(const fmpq *value) {
    return rational_to_double(value, ROUND_UP);
}

static const Rounds *rounds_of(const Curve *curve) {
    return curve->stencil->family->rounds;
}

double sample_score(const Sample *sample, DriftAim aim) {
    if (!sample || !sample->works)
        return INFINITY;
    const Rounds *rounds = rounds_of(sample->curve);
    const double delay = approximate(rounds->cost) + approximate(rounds->costs.once);
    if (aim.deadline > 0)
        return asinh(sample->log_start - sample->theta * (aim.deadline - delay));
    return log(delay + (fmax(0, sample->log_start) + aim.depth) / sample->theta);
}

static double theta_of(Arena *arena, const Curve *curve, DriftRate rate) {
    if (rate.scale)
        return 1 / approximate(poly_evaluate(arena, rate.scale, curve->inputs));
    return log1p(approximate(rational_sub(arena, rate.z, rational_of(arena, 1)))) /
           approximate(rate.period);
}

static fmpq *simplest_between(Arena *arena, double low, double high) {
    fmpq *simplest = rationals_new(arena, 1);
    fmpq_simplest_between(simplest, rational_from_double(arena, fmin(low, 1e300)),
                          rational_from_double(arena, fmin(high, 1e300)));
    return simplest;
}

static DriftRate simplest_rate(Arena *arena, const Curve *curve, double low, double high) {
    if (curve->unit) {
        const double unit = approximate(poly_evaluate(arena, curve->unit, curve->inputs));
        const fmpq *multiple = simplest_between(arena, 1 / (high * unit), 1 / (low * unit));
        return (DriftRate){.scale = poly_scale(arena, curve->unit, multiple)};
    }
    const fmpq *period = curve->stencil->family->period;
    fmpq *z = simplest_between(arena, expm1(low * approximate(period)),
                               expm1(high * approximate(period)));
    fmpq_add_si(z, z, 1);
    return (DriftRate){.z = z, .period = period};
}

static Sample *sample_new(const Curve *curve, StencilTask task, bool estimated) {
    Arena *arena = curve->arena;
    Sample *sample = NEW(arena, Sample, 1);
    *sample = (Sample){.curve = curve,
                       .rate = task.rate,
                       .theta = theta_of(arena, curve, task.rate),
                       .estimated = estimated};
    if (estimated) {
        double start = 0;
        sample->works = stencil_estimate(&start, curve->stencil, task);
        sample->log_start = log(fmax(start, 1e-300));
        return sample;
    }
    sample->witness = stencil_solve(arena, curve->stencil, task);
    sample->works = sample->witness != NULL;
    if (sample->witness) {
        const fmpq *start = poly_evaluate(arena, sample->witness->drift.bodies[0], curve->inputs);
        sample->log_start = fmpq_sgn(start) > 0 ? rational_log(start) : -1e300;
    }
    return sample;
}

static StencilTask task_at(const RateSearch *search, const Curve *curve, DriftRate rate) {
    return (StencilTask){
        .rate = rate, .inputs = curve->inputs, .csdp = curve->squares ? search->csdp : NULL};
}

/* A semidefinite program needs a process, and leaves a dense linear program to be solved. */
static double work_of(const Curve *curve, bool estimated) {
    const double size = curve->stencil->size;
    if (!curve->squares)
        return LEAST_WORK + size + size * size / 30;
    return 4 * (LEAST_WORK + size) + (estimated ? 0 : size * size / 2);
}

static const Sample *sample_at(RateSearch *search, Curve *curve, DriftRate rate, bool estimated) {
    const Sample *sample = NULL;
    for (size_t i = 0; !sample && i < curve->samples.count; i++) {
        const DriftRate old = curve->samples.items[i]->rate;
        if (curve->samples.items[i]->estimated == estimated &&
            (rate.scale ? poly_equal(rate.scale, old.scale) : fmpq_equal(rate.z, old.z)))
            sample = curve->samples.items[i];
    }
    if (!sample) {
        if (rate.scale)
            rate.scale = poly_copy(curve->arena, rate.scale);
        else
            rate.z = rational_copy(curve->arena, rate.z);
        sample = sample_new(curve, task_at(search, curve, rate), estimated);
        LIST_PUSH(curve->arena, &curve->samples, sample);
    }
    search->budget -= work_of(curve, estimated);
    LIST_PUSH(search->arena, &search->seen, sample);
    return sample;
}

/* A small program is made exact about as quickly as CSDP solves it. */
static bool is_estimated(const Curve *curve) {
    return curve->squares && curve->stencil->size > LARGEST_EXACT;
}

const Sample *rates_sample(RateSearch *search, Curve *curve, double low, double high) {
    assert(0 < low && low <= high);
    return sample_at(search, curve, simplest_rate(search->arena, curve, low, high),
                     is_estimated(curve));
}

/* The best sample so far, and the nearest that are worse on either side; these may be NULL. */
typedef struct {
    const Sample *left;
    const Sample *best;
    const Sample *right;
} Bracket;

static void narrow(Bracket *bracket, const Sample *sample, DriftAim aim) {
    const bool higher = sample->theta > bracket->best->theta;
    if (sample_score(sample, aim) < sample_score(bracket->best, aim)) {
        *(higher ? &bracket->left : &bracket->right) = bracket->best;
        bracket->best = sample;
    } else {
        *(higher ? &bracket->right : &bracket->left) = sample;
    }
}

/* A sample from the middle of an interval, on a logarithmic scale. */
static const Sample *sample_between(RateSearch *search, Curve *curve, double low, double high) {
    const double width = log(high / low);
    const double play = fmin(0.2 * width, 0.3);
    return rates_sample(search, curve, low * exp(width / 2 - play), low * exp(width / 2 + play));
}

/* Whether the rate is one that the interval may well end at, such as z = 2. */
static bool is_simple(const Sample *sample) {
    const DriftRate rate = sample->rate;
    return fmpq_height_bits(rate.scale ? rate.scale->terms->content : rate.z) <= SIMPLE_BITS;
}

/* Finds the end of the interval roughly, and appends the samples. From a very low rate it leaps
 * to one that halves V in a round. The bound plays no part, since it can rise before it falls. */
static void find_end(RateSearch *search, Curve *curve, Samples *samples) {
    const double cost = approximate(rounds_of(curve)->cost);
    const double halving = M_LN2 / cost;
    double works = samples->items[0]->theta;
    double fails = INFINITY;
    while (fails > ROUGH_END * works && search->budget > 0 && samples->count < MOST_SAMPLES) {
        const bool leaps = !curve->unit && works < halving / LEAP;
        const double next = leaps ? halving : 2 * works;
        if (isinf(fails) && next * cost > STEEPEST)
            return;
        const Sample *sample = isinf(fails) ? rates_sample(search, curve, 0.99 * next, 1.01 * next)
                                            : sample_between(search, curve, works, fails);
        *(sample->works ? &works : &fails) = sample->theta;
        LIST_PUSH(search->arena, samples, sample);
    }
}

/* The bracket around the best of the samples near the end of the interval. */
static Bracket bracket_of(Samples samples, DriftAim aim) {
    Bracket bracket = {.best = samples.items[0]};
    for (size_t i = 0; i < samples.count; i++)
        if (samples.items[i]->works && samples.items[i]->theta > bracket.best->theta)
            bracket.best = samples.items[i];
    const double least = bracket.best->theta / NEAR_END;
    for (size_t i = 0; i < samples.count; i++)
        if (samples.items[i]->theta >= least &&
            sample_score(samples.items[i], aim) < sample_score(bracket.best, aim))
            bracket.best = samples.items[i];
    for (size_t i = 0; i < samples.count; i++) {
        const double theta = samples.items[i]->theta;
        if (theta < bracket.best->theta && (!bracket.left || theta > bracket.left->theta))
            bracket.left = samples.items[i];
        if (theta > bracket.best->theta && (!bracket.right || theta < bracket.right->theta))
            bracket.right = samples.items[i];
    }
    return bracket;
}

/* The next sample to take, or NULL if the bracket is narrow enough. */
static const Sample *next_sample(RateSearch *search, Curve *curve, const Bracket *bracket,
                                 double fine) {
    if (!bracket->right)
        return NULL;
    const double theta = bracket->best->theta;
    const double above = log(bracket->right->theta / theta);
    const double below = bracket->left ? log(theta / bracket->left->theta) : 1;
    const bool at_end = !bracket->right->works;
    if (at_end && above > fine && is_simple(bracket->best) && !curve->squares)
        return rates_sample(search, curve, theta * exp(fine / 2), theta * exp(0.9 * fine));
    if (at_end ? above > fine : above > 2 * COARSE && above >= below)
        return sample_between(search, curve, theta, bracket->right->theta);
    if (below <= 2 * COARSE)
        return NULL;

    /* Beside the end of the interval, a sample close below shows whether the bound still falls. */
    const double reach = at_end ? 2 * COARSE : fmin(below, 1);
    return sample_between(search, curve, theta * exp(-reach), theta);
}

/* The interval often ends where a round takes the fraction 1/n off V, for a param or an input n. */
static void try_declared(RateSearch *search, Curve *curve, Bracket *bracket) {
    const Program *program = rounds_of(curve)->invariant->graph->program;
    for (size_t i = 0; !curve->unit && i < program->declarations.count; i++) {
        const fmpq *n = program->declarations.items[i].value;
        if (fmpq_cmp_ui(n, 1) <= 0 || !bracket->right || bracket->right->works)
            continue;
        const fmpq *less = rational_sub(search->arena, n, rational_of(search->arena, 1));
        const DriftRate rate = {.z = rational_div(search->arena, n, less),
                                .period = curve->stencil->family->period};
        const double theta = theta_of(search->arena, curve, rate);
        if (theta > bracket->best->theta && theta < bracket->right->theta)
            narrow(bracket, sample_at(search, curve, rate, is_estimated(curve)), search->aim);
    }
}

static const Sample *close_in(RateSearch *search, Curve *curve, Samples samples, double fine) {
    Bracket bracket = bracket_of(samples, search->aim);
    for (size_t i = 0; i < MOST_SAMPLES && search->budget > 0; i++) {
        const Sample *sample = next_sample(search, curve, &bracket, fine);
        if (!sample)
            break;
        narrow(&bracket, sample, search->aim);
    }
    try_declared(search, curve, &bracket);
    return bracket.best;
}

const Sample *rates_optimise(RateSearch *search, Curve *curve, const Sample *first) {
    assert(first->works && first->curve == curve);
    Samples samples = {0};
    LIST_PUSH(search->arena, &samples, first);
    find_end(search, curve, &samples);
    return close_in(search, curve, samples, COARSE);
}

/* A scale is kept simple for the formula's sake. The last few samples are worth their work even
 * where the budget is spent. */
const Sample *rates_refine(RateSearch *search, Curve *curve, const Sample *best) {
    if (curve->squares || curve->unit || search->rough)
        return best;
    Samples samples = {0};
    LIST_PUSH(search->arena, &samples, best);
    for (size_t i = 0; i < search->seen.count; i++)
        if (search->seen.items[i]->curve == curve)
            LIST_PUSH(search->arena, &samples, search->seen.items[i]);
    search->budget = fmax(search->budget, LAST_SAMPLES * work_of(curve, false));
    const Sample *refined = close_in(search, curve, samples, FINE);
    return sample_score(refined, search->aim) < sample_score(best, search->aim) ? refined : best;
}

/* CSDP's answers are hardest to make exact at the end of the interval. */
const Sample *rates_confirm(RateSearch *search, Curve *curve, const Sample *sample) {
    if (!sample->estimated)
        return sample;
    static const double retreats[] = {0.98, 0.9, 0.6};
    const Sample *exact = sample_at(search, curve, sample->rate, false);
    for (size_t i = 0; !exact->works && i < COUNT_OF(retreats) && search->budget > 0; i++) {
        const double theta = retreats[i] * sample->theta;
        exact = sample_at(search, curve, simplest_rate(search->arena, curve, theta, 1.01 * theta),
                          false);
    }
    return exact->works ? exact : NULL;
}

/* The sample that the task gives, if its bound is hardly worse than the original's; or NULL. */
static const Sample *as_good(const RateSearch *search, const Sample *original, StencilTask task) {
    const Sample *sample = sample_new(original->curve, task, false);
    const double loss = sample_score(sample, search->aim) - sample_score(original, search->aim);
    const Poly *start = original->witness->drift.bodies[0];
    const bool lengthy = poly_length(start) > 2 || poly_bits(start) > SHORT_BITS;
    return loss <= (lengthy ? PRICE_OF_BREVITY : PRICE_OF_PLAINNESS) ? sample : NULL;
}

/* With V(start) a short multiple of this polynomial. If the task has V(start) >= 1, a multiple
 * above 1 is claimed as its least value, which lets the formula take that out of its logarithm. */
static const Sample *as_multiple(const RateSearch *search, const Sample *original, StencilTask task,
                                 const Poly *shape) {
    task.start = shape;
    const Sample *sample = as_good(search, original, task);
    if (!sample)
        return NULL;
    const fmpq *least = sample->witness->drift.bodies[0]->terms->content;
    if (task.least_start && fmpq_cmp_ui(least, 1) <= 0 && fmpq_height_bits(least) <= SHORT_BITS)
        return sample;
    task.multiple = rational_shorten(original->curve->arena, least, MULTIPLE_DIGITS, ROUND_UP);
    if (task.least_start && fmpq_cmp_ui(task.multiple, 1) > 0)
        task.least_start = task.multiple;
    return as_good(search, original, task);
}

/* The sum of the monomials of highest degree, without their coefficients. */
static const Poly *leading_monomials(Arena *arena, const Poly *p) {
    Poly *sum = poly_zero(arena, p->ring);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++)
        if (poly_term_degree(&exponents, p, i, p->ring->slots) == poly_degree(p))
            poly_push_term(sum, rational_of(arena, 1), &exponents);
    poly_finish(sum);
    return sum;
}

/* The plainest logarithms are those of n and of n + 1, and then that of max(1, n). */
const Sample *rates_polish(const RateSearch *search, const Sample *sample) {
    Arena *arena = sample->curve->arena;
    const fmpq *one = rational_of(arena, 1);
    const Poly *leading = leading_monomials(arena, sample->witness->drift.bodies[0]);
    const struct {
        const Poly *shape;
        const fmpq *least_start;
    } forms[] = {{leading, one},
                 {poly_plus_integer(arena, leading, 1), one},
                 {leading, NULL},
                 {NULL, one},
                 {NULL, NULL}};
    StencilTask task = task_at(search, sample->curve, sample->rate);
    task.lean = true;
    const Sample *plain = NULL;
    for (size_t i = 0; !plain && i < COUNT_OF(forms); i++) {
        task.least_start = forms[i].least_start;
        plain = forms[i].shape ? as_multiple(search, sample, task, forms[i].shape)
                               : as_good(search, sample, task);
    }
    return plain ? plain : sample;
}
