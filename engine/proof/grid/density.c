/* A cut holds the standardised point s, a tail, and the partial mean M(s) = E[Z; Z > s]. The tail
 * is the probability on the far side of s from 0, so that a small one keeps its digits.
 *
 * Each is rounded once or twice from an s that has a few roundings, and |s| <= 1000 magnifies those
 * by less than 2^13. So all have 160 good bits. A mass is a difference that may cancel 40 of them.
 * Its interval is then at least 2^-47 wide, so the position keeps 160 - 40 - 47 - 11 bits. */
#include "engine/proof/grid/density.h"

#include <math.h>

enum { PRECISION = 176, MOST_CANCELLED = 40, SCRATCH = 3 };

/* Beyond these a tail is less than FAINT. */
enum { FAR_EXPONENTIAL = 1000, FAR_NORMAL = 45 };

struct Density {
    DistributionKind kind;
    mpfr_ptr scale; /* a point is this times s */
    mpfr_ptr peak;  /* of the normal density: 1 / sqrt(2 pi) */
    mpfr_ptr scratch;
};

struct Cut {
    mpfr_ptr point; /* s, even outside the support */
    mpfr_ptr tail;
    mpfr_ptr mean;
    bool left; /* the tail is Pr(Z < s), and not Pr(Z > s) */
};

Density *density_new(Arena *arena, const Distribution *standard, const fmpq *positive) {
    assert(standard->constants && fmpq_sgn(positive) > 0);
    Density *density = NEW(arena, Density, 1);
    mpfr_ptr floats = floats_new(arena, 2 + SCRATCH, PRECISION);
    *density = (Density){standard->kind, floats, floats + 1, floats + 2};
    fmpq_get_mpfr(density->scale, positive, MPFR_RNDU);
    if (standard->kind == DIST_NORMAL) {
        fmpq_get_mpfr(density->scratch, standard->constants[1], MPFR_RNDN);
        mpfr_sqrt(density->scratch, density->scratch, MPFR_RNDN);
        mpfr_mul(density->scale, density->scale, density->scratch, MPFR_RNDN);
        mpfr_const_pi(density->peak, MPFR_RNDN);
        mpfr_mul_2ui(density->peak, density->peak, 1, MPFR_RNDN);
        mpfr_rec_sqrt(density->peak, density->peak, MPFR_RNDN);
    }
    return density;
}

void density_reach(double *low, double *high, const Density *density, size_t depth) {
    const double scale = mpfr_get_d(density->scale, MPFR_RNDU);
    const double exponent = (double)depth * log(2);
    *high = scale;
    if (density->kind != DIST_UNIFORM)
        *high *= density->kind == DIST_NORMAL ? sqrt(2 * exponent) : exponent;
    *low = density->kind == DIST_NORMAL ? -*high : 0;
}

static void clamp(mpfr_ptr s, mpfr_srcptr point, long low, long high) {
    if (mpfr_cmp_si(point, low) <= 0)
        mpfr_set_si(s, low, MPFR_RNDN);
    else if (mpfr_cmp_si(point, high) >= 0)
        mpfr_set_si(s, high, MPFR_RNDN);
    else
        mpfr_set(s, point, MPFR_RNDN);
}

/* The tail is s, and M(s) = (1 - s^2) / 2, of which only differences are used. */
static void cut_uniform(Cut *cut) {
    cut->left = true;
    clamp(cut->tail, cut->point, 0, 1);
    mpfr_sqr(cut->mean, cut->tail, MPFR_RNDN);
    mpfr_div_si(cut->mean, cut->mean, -2, MPFR_RNDN);
}

/* The tail is exp(-s), and M(s) = (s + 1) exp(-s). */
static void cut_exponential(Cut *cut, mpfr_ptr s) {
    clamp(s, cut->point, 0, FAR_EXPONENTIAL);
    mpfr_neg(cut->tail, s, MPFR_RNDN);
    mpfr_exp(cut->tail, cut->tail, MPFR_RNDN);
    mpfr_fma(cut->mean, s, cut->tail, cut->tail, MPFR_RNDN);
}

/* The tail is erfc(|s| / sqrt(2)) / 2, and M(s) is the density at s. */
static void cut_normal(Cut *cut, mpfr_ptr s, mpfr_srcptr peak) {
    clamp(s, cut->point, -FAR_NORMAL, FAR_NORMAL);
    cut->left = mpfr_sgn(s) < 0;
    mpfr_sqr(s, s, MPFR_RNDN);
    mpfr_div_2ui(s, s, 1, MPFR_RNDN);
    mpfr_neg(cut->mean, s, MPFR_RNDN);
    mpfr_exp(cut->mean, cut->mean, MPFR_RNDN);
    mpfr_mul(cut->mean, cut->mean, peak, MPFR_RNDN);
    mpfr_sqrt(s, s, MPFR_RNDN);
    mpfr_erfc(cut->tail, s, MPFR_RNDN);
    mpfr_div_2ui(cut->tail, cut->tail, 1, MPFR_RNDN);
}

const Cut *density_cut(Arena *arena, Density *density, double point) {
    mpfr_ptr floats = floats_new(arena, 3, PRECISION);
    Cut *cut = NEW(arena, Cut, 1);
    *cut = (Cut){floats, floats + 1, floats + 2, false};
    mpfr_d_div(cut->point, point, density->scale, MPFR_RNDZ);
    if (density->kind == DIST_UNIFORM)
        cut_uniform(cut);
    else if (density->kind == DIST_EXPONENTIAL)
        cut_exponential(cut, density->scratch);
    else
        cut_normal(cut, density->scratch, density->peak);
    return cut;
}

/* Whether the interval lies outside the support. The sign of a point is exact. The scale is rounded
 * up and the point toward 0, so one that is computed as 1 or more is that large. */
static bool is_outside(const Density *density, const Cut *low, const Cut *high) {
    if (density->kind == DIST_NORMAL)
        return false;
    return mpfr_sgn(high->point) <= 0 ||
           (density->kind == DIST_UNIFORM && mpfr_cmp_ui(low->point, 1) >= 0);
}

/* (2 mean - low - high) / (high - low), where mean = (M(low) - M(high)) / mass. */
static double position_between(Density *density, mpfr_srcptr mass, const Cut *low,
                               const Cut *high) {
    mpfr_ptr mean = density->scratch + 1;
    mpfr_ptr width = density->scratch + 2;
    mpfr_sub(mean, low->mean, high->mean, MPFR_RNDN);
    mpfr_div(mean, mean, mass, MPFR_RNDN);
    mpfr_mul_2ui(mean, mean, 1, MPFR_RNDN);
    mpfr_sub(mean, mean, low->point, MPFR_RNDN);
    mpfr_sub(mean, mean, high->point, MPFR_RNDN);
    mpfr_sub(width, high->point, low->point, MPFR_RNDN);
    mpfr_div(mean, mean, width, MPFR_RNDN);

    /* Adding and taking off 1 rounds to a fixed place, so that equal positions come out equal. */
    return (mpfr_get_d(mean, MPFR_RNDN) + 1) - 1;
}

bool density_between(double *mass, double *position, Density *density, const Cut *low,
                     const Cut *high) {
    if (position)
        *position = 0;
    *mass = is_outside(density, low, high) ? 0 : FAINT;
    mpfr_ptr exact = density->scratch;
    mpfr_ptr whole = density->scratch + 1; /* what the mass is the remainder of */
    if (low->left == high->left) {
        mpfr_set(whole, low->left ? high->tail : low->tail, MPFR_RNDN);
        mpfr_sub(exact, whole, low->left ? low->tail : high->tail, MPFR_RNDN);
    } else {
        mpfr_set_ui(whole, 1, MPFR_RNDN);
        mpfr_sub(exact, whole, low->tail, MPFR_RNDN);
        mpfr_sub(exact, exact, high->tail, MPFR_RNDN);
    }
    if (*mass == 0 || mpfr_cmp_d(whole, FAINT / 2) < 0)
        return true;
    mpfr_div_2ui(whole, whole, MOST_CANCELLED, MPFR_RNDN);
    if (mpfr_less_p(exact, whole))
        return false;
    *mass = fmax(mpfr_get_d(exact, MPFR_RNDN), FAINT);
    if (position)
        *position = position_between(density, exact, low, high);
    return true;
}

/* If the greatest density is r times the least, the mean distance is at most (r - 1)/2. For r up to
 * 2 that is less than 3/4 of log r, which leaves room for the roundings here. */
double density_unevenness(Density *density, const Cut *low, const Cut *high) {
    if (density->kind != DIST_NORMAL && mpfr_sgn(low->point) < 0)
        return 1;
    if (density->kind == DIST_UNIFORM)
        return mpfr_cmp_d(high->point, 1 - 0x1p-50) < 0 ? 0 : 1;
    mpfr_sub(density->scratch, high->point, low->point, MPFR_RNDU);
    double log_ratio = mpfr_get_d(density->scratch, MPFR_RNDU);
    if (density->kind == DIST_NORMAL)
        log_ratio *= fmax(-mpfr_get_d(low->point, MPFR_RNDD), mpfr_get_d(high->point, MPFR_RNDU));
    return log_ratio < 0.69 ? 0.75 * log_ratio : 1;
}
