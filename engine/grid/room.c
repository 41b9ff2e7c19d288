#include "engine/grid/room.h"

/* The index of the first tail that is at most the probability, or the count. */
static size_t crossing(const Staircase *staircase, double probability) {
    size_t i = 0;
    while (i < staircase->count && staircase->tails[i] > probability)
        i++;
    return i;
}

static double deadline_at(Arena *arena, const Staircase *staircase, size_t index) {
    return index < staircase->count ? fmpq_get_d(staircase_deadline(arena, staircase, index))
                                    : INFINITY;
}

static double tail_at(Arena *arena, const Staircase *staircase, const fmpq *deadline) {
    const fmpq *tail = staircase_tail(arena, staircase, deadline);
    if (!tail)
        return staircase->rounding == ROUND_UP ? 1 : 0;
    return fmpq_get_d(tail);
}

/* The logarithm of a small tail is about proportional to the deadline, so the ratio of those stands
 * for a ratio of costs. A tail that is not small counts by its own ratio. */
static void measure_tail(Arena *arena, Room *room, const GridEnclosure *enclosure,
                         const fmpq *deadline) {
    const double upper = tail_at(arena, &enclosure->upper, deadline);
    const double lower = tail_at(arena, &enclosure->lower, deadline);
    room->log_tail = log(lower);
    if (upper >= 1 && lower < 0.9)
        room->room = INFINITY;
    else
        room->room = upper <= lower ? 0 : log((1 - log(lower)) / (1 - log(upper)));
}

/* Where the tail passes the probability, by interpolating its logarithm up to that index. */
static double passing_point(Arena *arena, const Staircase *staircase, size_t index,
                            double probability) {
    const double before = index > 0 ? staircase->tails[index - 1] : 1;
    const double after = fmax(staircase->tails[index], 1e-9 * probability);
    const double back = log(probability / after) / log(before / after);
    return deadline_at(arena, staircase, index) -
           (back > 0 ? back : 0) * fmpq_get_d(staircase->step);
}

/* A step of the upper side bounds the same tail as the next step of the lower one. Where the upper
 * side does not get down to the probability, the room also says by how much it fails. */
static void measure_deadline(Arena *arena, Room *room, const GridEnclosure *enclosure,
                             const GridAim *aim) {
    const Staircase *upper = &enclosure->upper;
    const Staircase *lower = &enclosure->lower;
    const size_t early = crossing(lower, aim->probability);
    const size_t late = crossing(upper, aim->probability);
    const fmpq *refuted =
        early > 0 ? staircase_deadline(arena, lower, early - 1) : rational_of(arena, 0);
    const double unit = enclosure->unit ? fmpq_get_d(enclosure->unit) : 0;
    room->settled = room->late <= (fmpq_get_d(refuted) + unit) * (1 + aim->tolerance);
    room->bounded = late < upper->count;
    if (!room->bounded || early == lower->count) {
        measure_tail(arena, room, enclosure, early > 0 ? refuted : lower->first);
        room->room += fmax(log(upper->tails[upper->count - 1] / aim->probability), 0) /
                      (1 - log(aim->probability));
        return;
    }
    const double step = fmpq_get_d(upper->step);
    const double shift =
        fmod(fmpq_get_d(rational_sub(arena, lower->first, upper->first)) + step, step);
    const double low = passing_point(arena, lower, early, aim->probability);
    const double high = passing_point(arena, upper, late, aim->probability) + shift;
    room->room = fmax(log((high + step) / (low + step)), 0);
}

/* The lower moments hold for the best scheduler, so the room is measured from the worst one's. */
static void measure_moments(Arena *arena, Room *room, const CheckedGrid *grid) {
    const GridEnclosure *enclosure = &grid->enclosure;
    const fmpq *lower = staircase_moments(arena, &enclosure->lower, NULL, enclosure->order);
    room->room = 0;
    for (size_t k = 1; k <= enclosure->order; k++) {
        const fmpq *upper = grid->upper_moments[k];
        room->bounded &= upper != NULL;
        upper = upper ? upper : enclosure->upper_moments + k;
        if (fmpq_is_zero(upper))
            continue;
        const double gap =
            fmpq_is_zero(lower + k) ? INFINITY : rational_log(upper) - rational_log(lower + k);
        room->room = fmax(room->room, gap / (double)k);
    }
}

Room room_of(const CheckedGrid *grid, const GridAim *aim) {
    const GridEnclosure *enclosure = &grid->enclosure;
    Arena scratch = {0};
    const size_t early = crossing(&enclosure->lower, aim->probability);
    const size_t late = crossing(&enclosure->upper, aim->probability);
    Room room = {.bounded = true,
                 .log_tail = log(aim->probability),
                 .early = deadline_at(&scratch, &enclosure->lower, early),
                 .late = deadline_at(&scratch, &enclosure->upper, late)};

    /* A tail that fell at a steady rate would gain a quarter in its exponent over the last fifth.
     */
    const double *upper = enclosure->upper.tails;
    const size_t last = enclosure->upper.count - 1;
    const double end =
        tail_at(&scratch, &enclosure->lower, staircase_deadline(&scratch, &enclosure->upper, last));
    room.leaks = upper[last] > aim->probability && upper[last] < 0.5 && upper[last] > 2 * end &&
                 log(upper[last]) > 1.16 * log(upper[last - last / 5]);
    room.outlook = deadline_at(&scratch, &enclosure->upper, last) * log(aim->probability) /
                   fmin(log(upper[last]), -1e-9);
    if (aim->kind == AIM_MOMENTS) {
        measure_moments(&scratch, &room, grid);
    } else if (aim->kind == AIM_DEADLINE) {
        measure_deadline(&scratch, &room, enclosure, aim);
    } else if (tail_at(&scratch, &enclosure->lower, aim->deadline) > 0) {
        measure_tail(&scratch, &room, enclosure, aim->deadline);
    } else {
        /* The truth may be 0, or too small for doubles; else this is a poor grid. */
        room.settled = tail_at(&scratch, &enclosure->upper, aim->deadline) <= aim->probability;
        room.room = room.settled ? 0 : INFINITY;
    }
    arena_clear(&scratch);
    return room;
}
