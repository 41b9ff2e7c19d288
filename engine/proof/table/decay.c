#include "engine/proof/table/decay.h"

#include <math.h>
#include <string.h>

/* An upper factor need not hold for values below this, which are mostly the floor of underflow. */
#define NEGLIGIBLE 0x1p-800

/* A lower factor leaves out the values that fall faster than the start's, once they are this small
 * beside it. */
static const double FADED = 1e-20;
static const double FASTER = 1 - 1e-9;

const double *decay_snapshot(Arena *arena, const Schedule *schedule, const Layers *layers) {
    double *snapshot = NEW(arena, double, schedule->depth * schedule->width);
    for (size_t lag = 0; lag < schedule->depth; lag++)
        memcpy(snapshot + lag * schedule->width, layers_values(layers, lag),
               schedule->width * sizeof(double));
    return snapshot;
}

/* The greatest ratio of a later value to the earlier one. Borders are left out, as they hold 0. */
static Decay upper_decay(const Schedule *schedule, const Layers *layers, const double *snapshot) {
    double factor = 0;
    for (size_t lag = 0; lag < schedule->depth; lag++) {
        const double *then = snapshot + lag * schedule->width;
        const double *now = layers_values(layers, lag);
        for (size_t at = NODE_START; at < schedule->width; at++) {
            const double value = layers_bound(layers, now[at], BOUND_UPPER);
            if (value > NEGLIGIBLE)
                factor = fmax(factor, value / then[at]);
        }
    }
    return (Decay){.factor = roundings_above(factor, 1), .error = NEGLIGIBLE};
}

static bool has_faded(double then, double now, double start_then, double start_now) {
    return then <= NEGLIGIBLE ||
           (then < FADED * start_then && now / then < FASTER * (start_now / start_then));
}

/* The least ratio, once the values that have faded are set to 0 in the snapshot. That lowers no
 * later value by more than the greatest of them. */
static Decay lower_decay(const Schedule *schedule, const Layers *layers, const double *snapshot) {
    const size_t start = schedule->positions[NODE_START];
    const double start_now = layers_values(layers, 0)[start];
    Decay decay = {.factor = 1};
    for (size_t lag = 0; lag < schedule->depth; lag++) {
        const double *then = snapshot + lag * schedule->width;
        const double *now = layers_values(layers, lag);
        for (size_t at = NODE_START; at < schedule->width; at++)
            if (has_faded(then[at], now[at], snapshot[start], start_now))
                decay.error = fmax(decay.error, then[at]);
    }

    /* The snapshot itself may be too high by LAYER_ERROR; doubling leaves room for rounding. */
    decay.error = 2 * (decay.error + LAYER_ERROR);
    for (size_t lag = 0; lag < schedule->depth; lag++) {
        const double *then = snapshot + lag * schedule->width;
        const double *now = layers_values(layers, lag);
        for (size_t at = NODE_START; at < schedule->width; at++) {
            const double kept = layers_bound(layers, now[at], BOUND_LOWER) - decay.error;
            if (!has_faded(then[at], now[at], snapshot[start], start_now))
                decay.factor = fmin(decay.factor, roundings_below(kept / then[at], 2));
        }
    }
    return decay;
}

Decay decay_measure(const Schedule *schedule, const Layers *layers, const double *snapshot,
                    size_t period, Direction direction) {
    assert(period >= schedule->depth);
    Decay decay =
        (direction == BOUND_UPPER ? upper_decay : lower_decay)(schedule, layers, snapshot);
    decay.period = decay.factor <= 1 ? period : 0;
    return decay;
}

double decay_apply(const Decay *decay, double bound, uint64_t periods, Direction direction) {
    const bool upper = direction == BOUND_UPPER;
    const mpfr_rnd_t outward = upper ? MPFR_RNDU : MPFR_RNDD;
    MPFR_DECL_INIT(result, 2 * DBL_MANT_DIG);
    MPFR_DECL_INIT(term, 2 * DBL_MANT_DIG);
    mpfr_set_d(result, decay->factor, outward);
    mpfr_pow_ui(result, result, periods, outward);
    mpfr_set_d(term, bound, outward);
    mpfr_sub_d(term, term, upper ? 0 : decay->error, outward);
    mpfr_mul(result, result, term, outward);
    mpfr_set_d(term, upper ? decay->error : 0, outward);
    mpfr_mul_ui(term, term, periods, outward);
    mpfr_add(result, result, term, outward);
    return fmax(0, mpfr_get_d(result, outward));
}
