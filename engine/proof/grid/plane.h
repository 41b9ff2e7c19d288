/* The bound that a cell holds: an affine function c + g_1 t_1 + g_2 t_2 + g_3 t_3, where t_k runs
 * from -1 to 1 across the cell along the real axis that has lane k. An outer cell has no slope
 * along the axis on which it is unbounded. One plane is one vector of the processor.
 *
 * All arithmetic rounds to nearest. An operation ends with plane_round, which moves c outward by
 * more than all its rounding errors. Those are relative to the centres of the operands, because a
 * stored plane has |g_1| + |g_2| + |g_3| <= 2c.
 *
 * Probabilities are scaled by CERTAIN. A stored centre is 0 or at least FAINTEST, and a weight is 0
 * or at least LEAST_WEIGHT. So no product underflows, and a probability of 0 stays exactly 0. */
#ifndef TAILBOUND_PROOF_GRID_PLANE_H
#define TAILBOUND_PROOF_GRID_PLANE_H

#include "engine/proof/grid/span.h"

enum { LANES = 4 };

/* Planes are passed by address, since processors differ in how they pass vectors. */
typedef double Plane __attribute__((vector_size(LANES * sizeof(double)), aligned(8)));

#define CERTAIN 0x1p900
#define FAINTEST (FAINT * CERTAIN)
#define LEAST_WEIGHT 0x1p-900
#define FLAT(c) ((Plane){(c), 0, 0, 0})

/* So that a caller's wider vectors apply. */
#define INLINED static inline __attribute__((always_inline))

/* The functions below take the direction of the bound as a sign. */
#define ABOVE 1.0
#define BELOW (-1.0)

/* A plane of 1 in that lane, and 0 in the others. Lane 0 is the centre. */
static const Plane UNIT_PLANES[LANES] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};

/* The relative error of an operation whose weights, and sums of many terms, have so many roundings.
 * It allows for 60 more, and for terms of up to eight times the centres. */
INLINED double plane_margin(uint64_t roundings) {
    return 4 * roundings_margin(roundings + 60);
}

/* What a probability counts for. FAINT may stand for a smaller one. */
INLINED double plane_weight(double probability, double sign) {
    if (probability >= LEAST_WEIGHT || probability == 0)
        return probability;
    return sign > 0 ? LEAST_WEIGHT : 0;
}

/* How far the values in the cell are from the centre. */
INLINED double plane_spread(const Plane *p) {
    return fabs((*p)[1]) + fabs((*p)[2]) + fabs((*p)[3]);
}

/* A bound on all its values, with its own rounding allowed for. A probability is at least 0
 * whatever its plane says. */
INLINED double plane_extreme(const Plane *p, double sign) {
    return larger((*p)[0] * (1 + sign * plane_margin(0)) + sign * plane_spread(p), 0);
}

INLINED double outer_of(double a, double b, double sign) {
    return sign > 0 ? larger(a, b) : smaller(a, b);
}

/* The bound that always holds. */
INLINED double plane_trivial(double sign) {
    return sign > 0 ? CERTAIN : 0;
}

/* Moves the centre outward by the error, which is 0 only if all operands are, and makes the plane
 * fit to be stored. A result that is not a number gives the trivial bound. */
INLINED void plane_round(Plane *p, double error, double sign) {
    const double centre = (*p)[0] + sign * error;
    const double spread = plane_spread(p);
    if (centre >= FAINTEST && centre < CERTAIN && spread <= 2 * centre)
        *p += FLAT(sign * error);
    else if (sign < 0)
        *p = FLAT(centre >= CERTAIN && centre - spread >= CERTAIN / 2
                      ? smaller(centre - spread, CERTAIN)
                      : 0);
    else if (centre + spread < CERTAIN)
        *p = FLAT(error == 0 && centre + spread == 0 ? 0 : larger(centre + spread, FAINTEST));
    else
        *p = FLAT(CERTAIN);
}

/* A lower plane that turns negative says nothing where the function is small, and that is where
 * tails are decided. A flat bound should then take its place. */
INLINED bool plane_turns_negative(const Plane *p, double sign) {
    return sign < 0 && plane_spread(p) > (*p)[0];
}

/* Whether to keep a flat bound in place of a sloped plane, where both hold. A plane that is much
 * worse in part of the cell is dropped, since such losses pile up from step to step. If the result
 * is `averaged` over a draw they even out, and more is tolerated. Either choice is sound. */
INLINED bool plane_loses_to(const Plane *p, double flat, bool averaged, double sign) {
    return sign * ((*p)[0] - flat) >= (averaged ? 0.5 : -0.25) * plane_spread(p) ||
           plane_turns_negative(p, sign);
}

/* Replaces a by a plane above the greater of the two, or below the less. Let a - b range from -v to
 * u over the cell. For any w from 0 to 1, max(a, b) <= w a + (1 - w) b + max((1 - w) u, w v). */
INLINED void plane_hull(Plane *a, const Plane *b, double sign) {
    const Plane difference = *a - *b;
    const double spread = plane_spread(&difference);
    const double u = spread + sign * difference[0];
    const double v = spread - sign * difference[0];

    /* One plane is taken whole. The test for that errs by a few roundings of the spread. That may
     * be far less than the last digit of the centre, so the centre's own rounding is allowed for.
     */
    if (u <= 0 || v <= 0) {
        const double slack = plane_margin(0) * spread;
        const bool clear = smaller(u, v) <= -slack;
        *a = v <= 0 ? *a : *b;
        if (!clear)
            plane_round(a, 2 * slack + plane_margin(0) * (*a)[0], sign);
        return;
    }
    const double error = plane_margin(0) * ((*a)[0] + (*b)[0]);
    const double flat = outer_of(plane_extreme(a, sign), plane_extreme(b, sign), sign);
    const double w = u / (u + v);
    *a = w * *a + (1 - w) * *b + FLAT(sign * larger((1 - w) * u, w * v));
    const bool sloped = !plane_loses_to(a, flat, false, sign);
    *a = sloped ? *a : FLAT(flat);
    plane_round(a, sloped ? error : plane_margin(0) * flat, sign);
}

/* The plane at the point t of one lane, or with lane 0 the plane as it is. It must be rounded. */
INLINED void plane_at(Plane *result, const Plane *p, size_t lane, double t) {
    const double slope = lane > 0 ? (*p)[lane] : 0;
    *result = *p + slope * (FLAT(t) - UNIT_PLANES[lane]);
}

/* A plane with no slope in that lane which bounds this one. */
INLINED void plane_flatten(Plane *result, const Plane *p, size_t lane, double sign) {
    const double error = plane_margin(0) * (*p)[0];
    plane_at(result, p, lane, (*p)[lane] < 0 ? -sign : sign);
    plane_round(result, error, sign);
}

/* How far the planes of a cell and the next one along a lane are from the line through their
 * centres. */
INLINED double plane_bend(const Plane *a, const Plane *b, size_t lane) {
    const double half = 0.5 * ((*b)[0] - (*a)[0]);
    return larger(fabs((*a)[lane] - half), fabs((*b)[lane] - half));
}

/* One plane along that line, in which t runs from -1 to 1 across both cells. It bounds both if the
 * lift is their bend. It must be rounded, by the sum of their centres. */
INLINED void plane_pair(Plane *result, const Plane *a, const Plane *b, size_t lane, double lift,
                        double sign) {
    const Plane along = UNIT_PLANES[lane];
    const Plane across = (Plane){1, 1, 1, 1} - along;
    const Plane half = 0.5 * (*b - *a) * across;
    *result =
        0.5 * (*a + *b) * across + 2 * half[0] * along + FLAT(sign * (lift + plane_spread(&half)));
}

#endif
