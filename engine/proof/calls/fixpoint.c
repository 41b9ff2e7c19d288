/* Both bounds come from Gauss-Seidel sweeps that start at 0.
 *
 * Lower: F maps lower bounds to lower bounds, so every iterate is one.
 *
 * Upper: a value that is too small is set a little above its image. A sweep that changes nothing
 * has then shown F(x) <= x, and such an x is at least the least solution. */
#include "engine/proof/calls/fixpoint.h"

enum {
    FREE_SWEEPS = 256, /* so many take no patience */
    MOST_SWEEPS = 1 << 18
};

/* The first relative slack of an upper bound, and the gain at which a lower bound is left alone. */
#define SLACK 0x1p-46

static double clamped_image(const Fixpoint *fixpoint, const FixpointCell *cell) {
    const double image = fixpoint->image(fixpoint->context, cell->unknown);
    return image < cell->ceiling ? image : cell->ceiling;
}

/* Returns whether another sweep is needed. A greatest or a least option involves no rounding, and
 * gets no slack: a scheduler may go round a cycle of those for ever. */
static bool sweep_up(const Fixpoint *fixpoint, const FixpointCell *cells, size_t count,
                     double slack) {
    bool changed = false;
    for (const FixpointCell *cell = cells; cell < cells + count; cell++) {
        const double image = clamped_image(fixpoint, cell);
        if (image <= *cell->value)
            continue;
        const bool rounds = fixpoint->system->unknowns[cell->unknown].join == JOIN_SUM;
        const double raised = rounds ? image * (1 + slack) : image;
        *cell->value = raised < cell->ceiling ? raised : cell->ceiling;
        changed = true;
    }
    return changed;
}

static bool sweep_from_below(const Fixpoint *fixpoint, const FixpointCell *cells, size_t count) {
    bool changed = false;
    for (const FixpointCell *cell = cells; cell < cells + count; cell++) {
        const double image = clamped_image(fixpoint, cell);
        changed |= image > *cell->value * (1 + SLACK);
        if (image > *cell->value)
            *cell->value = image;
    }
    return changed;
}

void fixpoint_solve(Fixpoint *fixpoint, const FixpointCell *cells, size_t count, bool cyclic) {
    if (!cyclic) {
        assert(count == 1);
        *cells->value = clamped_image(fixpoint, cells);
        return;
    }
    uint64_t terms = 0;
    for (size_t i = 0; i < count; i++) {
        *cells[i].value = 0;
        terms += fixpoint->system->unknowns[cells[i].unknown].term_count;
    }
    const bool upper = fixpoint->direction == BOUND_UPPER;
    for (size_t sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        if (sweep >= FREE_SWEEPS) {
            if (fixpoint->patience < terms)
                break;
            fixpoint->patience -= terms;
        }
        /* A cycle that converges slowly gets more slack, so that it ends sooner. */
        const double slack = SLACK * (1 + (double)sweep / 8);
        if (!(upper ? sweep_up(fixpoint, cells, count, slack)
                    : sweep_from_below(fixpoint, cells, count)))
            return;
    }
    for (size_t i = 0; upper && i < count; i++)
        *cells[i].value = cells[i].ceiling;
}
