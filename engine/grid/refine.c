#include "engine/grid/refine.h"

#include "engine/proof/grid/plane.h"

enum {
    MOST_TRIALS = 60,
    MOST_STALLS = 1, /* times that all knobs together may gain little */
    SPARE_BITS = 20, /* a draw's tails are cut this far below the tail that matters */
    MOST_BLIND = 5   /* trials in a row that leave a side saying nothing */
};

/* A guess at the work for one cell in one sweep. */
static const double WORK_OF_CELL = 6;

/* No grid is tried that is expected to need more memory. */
static const double MOST_BYTES = 7e8;

/* However much work is spent, more room than this will not do. */
static const double MOST_ROOM = 0.05;

/* Extents that are widened grow by this factor at least. */
static const double LEAST_GROWTH = 1.3;

/* A change is kept if it takes away this part of the room. */
static const double WORTHWHILE = 0.04;

/* After the families, the search has these to turn. */
typedef enum { KNOB_EXTENTS, KNOB_BOXES, OTHER_KNOBS } OtherKnob;

typedef struct {
    Mesh mesh;
    const GridWitness *witness;
    const CheckedGrid *grid;
    Room room;
    double cells;
} Attempted;

typedef struct {
    const Refinement *given;
    Arena scratch;
    size_t families;
    double *gains; /* what each knob is expected to take off the room; infinite if it is untried */
    double work;   /* that is left */
    size_t trials;
    bool closed; /* wider extents have failed to mend a leak */
    Attempted best;
} Refiner;

static size_t depth_for(double log_tail) {
    return (size_t)fmin(ceil(-log_tail / log(2)) + SPARE_BITS, GRID_MAX_DEPTH);
}

/* Where all runs end within a short arc of the period, one layer for each period loses little. */
static void set_layers(const Refiner *refiner, GridWitness *witness, const Mesh *mesh) {
    Arena *arena = refiner->given->arena;
    const Terrain *terrain = refiner->given->terrain;
    const Timing *timing = &terrain->timing;
    const GridAim *aim = &refiner->given->aim;
    if (!terrain->draft.witness.period)
        return;
    const double typical =
        aim->kind == AIM_MOMENTS ? terrain->survey.median : terrain->survey.horizon;
    const bool every_unit =
        fmpq_get_d(timing->spread) > 2 * aim->tolerance * typical &&
        (terrain->dimensions <= 1 || fmpq_get_d(timing->spread) > 0.01 * typical);
    witness->period = rational_copy(arena, every_unit ? timing->unit : timing->period);
    const fmpq *first = timing->first_end;
    const fmpq *past =
        rational_add(arena, rational_add(arena, first, timing->spread), timing->grain);
    if (aim->kind == AIM_TAIL && !fmpq_is_zero(timing->spread)) {
        first = rational_round_to(arena, aim->deadline, timing->unit, ROUND_UP);
        past = rational_round_to(arena, aim->deadline, timing->grain, ROUND_UP);
    }
    witness->lower_phase = timing_phase(arena, first, witness->period);
    witness->upper_phase = timing_phase(arena, past, witness->period);
    witness->horizon =
        aim->kind == AIM_TAIL
            ? rational_copy(arena, aim->deadline)
            : rational_shorten(arena, rational_from_double(arena, mesh->horizon), 4, ROUND_UP);
}

static double count_cells(Refiner *refiner, const Mesh *mesh) {
    GridWitness unused;
    return mesh_stations(&refiner->scratch, &unused, refiner->given->terrain, mesh);
}

/* For one layer of both sides, and the lines. */
static double table_bytes(const GridWitness *witness) {
    double total = 0;
    for (size_t s = 0; s < witness->stations.count; s++) {
        const GridStation *station = &witness->stations.items[s];
        double cells = 1;
        for (size_t j = 0; j < station->rank; j++)
            cells *=
                station->axes[j].before.count > 0 ? (double)station->axes[j].before.count + 2 : 1;
        total += cells;
    }
    return 3 * total * sizeof(Plane);
}

/* A grid may overrun the work by a little, since one that is cut short is wasted. */
static bool attempt_once(Refiner *refiner, Attempted *result, const Mesh *mesh) {
    const Refinement *given = refiner->given;
    GridWitness *witness = NEW(given->arena, GridWitness, 1);
    const double cells = mesh_stations(given->arena, witness, given->terrain, mesh);
    if (cells * sizeof(Plane) > 8 * MOST_BYTES || table_bytes(witness) > MOST_BYTES ||
        refiner->trials++ >= MOST_TRIALS)
        return false;
    set_layers(refiner, witness, mesh);
    witness->floor = given->aim.probability;
    if (!witness->period && given->aim.kind == AIM_TAIL)
        witness->floor = ldexp(1, -(int)mesh->depth);
    witness->order = given->aim.kind == AIM_MOMENTS ? given->aim.order : 0;
    witness->work = floor(fmin(fmax(refiner->work, 0) + 0.2 * given->work, GRID_MAX_WORK));
    const CheckedGrid *grid = given->trial(given->context, witness, cells);
    if (!grid)
        return false;
    refiner->work -= grid->enclosure.work;
    *result = (Attempted){mesh_copy(&refiner->scratch, given->terrain, mesh), witness, grid,
                          room_of(grid, &given->aim), 0};
    mesh_trim(&result->mesh, given->terrain, witness, grid->enclosure.reached);
    result->cells = count_cells(refiner, &result->mesh);
    return true;
}

/* The same, and again up to a later deadline while not even the lower side has fallen far enough.
 */
static bool attempt(Refiner *refiner, Attempted *result, const Mesh *mesh) {
    if (!attempt_once(refiner, result, mesh))
        return false;
    Mesh longer = *mesh;
    while (refiner->given->aim.kind != AIM_TAIL && !isfinite(result->room.early) &&
           refiner->work > result->grid->enclosure.work) {
        longer.horizon *= result->witness->period ? 4 : 2;
        if (!attempt_once(refiner, result, &longer))
            break;
    }
    return true;
}

/* Makes the first cells wider until they are cheap, as far as the draws allow. False if they would
 * then take more than all the work. */
static bool fit_first(Refiner *refiner, Mesh *mesh) {
    const Terrain *terrain = refiner->given->terrain;
    double sweeps = terrain->survey.steps;
    if (terrain->draft.witness.period)
        sweeps = terrain->survey.horizon / fmpq_get_d(terrain->timing.period);
    for (;;) {
        const double work = count_cells(refiner, mesh) * WORK_OF_CELL * (sweeps + 10);
        if (work <= refiner->work / 40)
            return true;
        bool widened = false;
        for (size_t f = 0; f < refiner->families; f++) {
            const FamilyScale *scale = &terrain->scales[f];
            if (1.4 * scale->width / mesh->fineness[f] > scale->coarsest)
                continue;
            mesh->fineness[f] /= 1.4;
            widened = true;
        }
        if (!widened)
            return work <= 2 * refiner->work;
    }
}

/* Looks as far ahead as the best grid suggests, and cuts the draws as deep. */
static void adjust_horizon(const Refiner *refiner, Mesh *mesh) {
    const Room *room = &refiner->best.room;
    if (refiner->given->aim.kind == AIM_TAIL) {
        if (isfinite(room->log_tail))
            mesh->depth = FLINT_MAX(mesh->depth, depth_for(room->log_tail));
    } else if (isfinite(room->late)) {
        mesh->horizon = 1.05 * room->late;
    } else if (isfinite(room->early)) {
        const double least = fmax(1.4 * room->early, refiner->given->terrain->survey.horizon);
        const double most = (refiner->given->terrain->dimensions > 0 ? 2 : 100) * room->early;
        mesh->horizon = fmax(room->leaks ? 0 : fmin(1.1 * room->outlook, most), least);
    }
}

static double affordable_ratio(const Refiner *refiner) {
    const GridEnclosure *last = &refiner->best.grid->enclosure;
    return fmin(refiner->work / last->work, MOST_BYTES / last->bytes);
}

static double last_tail(const Attempted *attempted) {
    const Staircase *upper = &attempted->grid->enclosure.upper;
    return upper->tails[upper->count - 1];
}

/* The exponent of what leaks out is about proportional to the extents. It should fall well below
 * the tail that matters; but a coarse grid makes a leak look worse than it is. */
static double growth_needed(const Attempted *best) {
    if (!best->room.leaks || !isfinite(best->room.log_tail))
        return LEAST_GROWTH;
    const double ratio = (best->room.log_tail - 3) / log(last_tail(best));
    return fmin(fmax(pow(ratio, 0.55), LEAST_GROWTH), 3);
}

/* Turns a knob so that the work grows by the ratio at most. False if that is not possible. A family
 * on its own is turned as far as an error of the second order would ask for. */
static bool turn(const Refiner *refiner, Mesh *mesh, size_t knob, double ratio) {
    const Terrain *terrain = refiner->given->terrain;
    const Attempted *best = &refiner->best;
    if (knob == refiner->families + KNOB_EXTENTS)
        return mesh_widen(mesh, terrain, best->witness, best->grid->enclosure.reached,
                          growth_needed(best));
    if (knob == refiner->families + KNOB_BOXES) {
        mesh->boxes = (size_t)fmin((double)mesh->boxes * fmin(ratio, 6), GRID_MAX_BOXES);
        return terrain->passing && mesh->boxes > best->mesh.boxes;
    }
    double factor = terrain_family_rank(terrain, knob) < 3 ? 2 : 1.5;
    if (refiner->families == 1 && terrain_family_rank(terrain, knob) == 1 && best->room.bounded)
        factor = fmin(fmax(1.15 * sqrt(best->room.room / refiner->given->aim.tolerance), 1.5), 3);
    factor = fmin(factor, pow(ratio, 1 / (double)terrain_family_rank(terrain, knob)));
    mesh->fineness[knob] *= factor;
    return factor >= 1.15;
}

static bool is_affordable(Refiner *refiner, const Mesh *mesh) {
    return count_cells(refiner, mesh) / refiner->best.cells <= 1.1 * affordable_ratio(refiner);
}

static size_t most_promising(const Refiner *refiner) {
    const size_t extents = refiner->families + KNOB_EXTENTS;
    if (refiner->best.room.leaks && !refiner->closed)
        return extents;
    size_t best = refiner->best.room.bounded ? 0 : extents;
    for (size_t knob = 0; knob < refiner->families + OTHER_KNOBS; knob++)
        if (refiner->gains[knob] > refiner->gains[best])
            best = knob;
    return best;
}

/* The room as the search compares it: a grid that does not answer the question is worse, and if it
 * is far from that, its room tells nothing. */
static double badness(const Room *room) {
    if (room->bounded)
        return room->room;
    return room->room < 2 || room->leaks ? 2 * room->room + 0.1 : INFINITY;
}

static void try_knob(Refiner *refiner, size_t knob) {
    const Attempted *best = &refiner->best;
    Mesh mesh = mesh_copy(&refiner->scratch, refiner->given->terrain, &best->mesh);
    adjust_horizon(refiner, &mesh);
    Attempted next;
    refiner->gains[knob] = 0;
    const bool mends = knob == refiner->families + KNOB_EXTENTS && best->room.leaks;
    refiner->closed |= mends;
    if (!turn(refiner, &mesh, knob, affordable_ratio(refiner)) || !is_affordable(refiner, &mesh) ||
        !attempt(refiner, &next, &mesh))
        return;
    const double gain = badness(&best->room) - badness(&next.room);
    const bool mended = mends && last_tail(&next) < 0.8 * last_tail(best);
    if (!(gain >= WORTHWHILE * badness(&best->room)) && !next.room.settled && !mended)
        return;
    refiner->closed = false;
    refiner->gains[knob] = gain / 3;
    refiner->best = next;
}

/* Turns all the knobs at once, for when no single one shows a gain. False if that was not possible.
 */
static bool try_all(Refiner *refiner) {
    const Terrain *terrain = refiner->given->terrain;
    Mesh mesh = mesh_copy(&refiner->scratch, terrain, &refiner->best.mesh);
    adjust_horizon(refiner, &mesh);
    bool turned = turn(refiner, &mesh, refiner->families + KNOB_EXTENTS, 0);
    if (!is_affordable(refiner, &mesh))
        return false;
    const double ratio =
        affordable_ratio(refiner) * refiner->best.cells / count_cells(refiner, &mesh);
    const double factor = fmin(pow(ratio, 1 / fmax((double)terrain->dimensions, 1)), 2);
    for (size_t f = 0; f < refiner->families && factor >= 1.15; f++) {
        mesh.fineness[f] *= factor;
        turned = true;
    }
    turned |= turn(refiner, &mesh, refiner->families + KNOB_BOXES, fmax(ratio, 1));
    Attempted next;
    if (!turned || !attempt(refiner, &next, &mesh) ||
        (refiner->best.room.bounded && badness(&next.room) > 1.5 * badness(&refiner->best.room)))
        return false;
    refiner->best = next;
    return true;
}

/* Narrows at once all the families whose gains are known to be near the best one's, which saves the
 * grids in between. False if there is only one, or if that does not fit the work. */
static bool try_together(Refiner *refiner, size_t leader) {
    const Terrain *terrain = refiner->given->terrain;
    const double least = refiner->gains[leader] / 2.5;
    if (leader >= refiner->families || !isfinite(least))
        return false;
    Mesh mesh = mesh_copy(&refiner->scratch, terrain, &refiner->best.mesh);
    adjust_horizon(refiner, &mesh);
    double rank = 0;
    double expected = 0;
    for (size_t f = 0; f < refiner->families; f++)
        if (refiner->gains[f] >= least) {
            rank += (double)terrain_family_rank(terrain, f);
            expected += refiner->gains[f];
        }
    const double factor =
        fmin(pow(affordable_ratio(refiner), 1 / fmin(rank, (double)terrain->dimensions)), 2);
    if (expected == refiner->gains[leader] || factor < 1.2)
        return false;
    for (size_t f = 0; f < refiner->families; f++)
        mesh.fineness[f] *= refiner->gains[f] >= least ? factor : 1;
    Attempted next;
    if (!is_affordable(refiner, &mesh) || !attempt(refiner, &next, &mesh))
        return false;
    const double gain = fmax(badness(&refiner->best.room) - badness(&next.room), 0);
    for (size_t f = 0; f < refiner->families; f++)
        refiner->gains[f] *= refiner->gains[f] >= least ? gain / 3 / expected : 1;
    if (gain > 0)
        refiner->best = next;
    return true;
}

static void forget_gains(Refiner *refiner) {
    for (size_t knob = 0; knob < refiner->families + OTHER_KNOBS; knob++)
        refiner->gains[knob] = INFINITY;
}

/* The next grid counts as spent already, at twice the work of the last. */
static bool is_done(const Refiner *refiner) {
    const Room *room = &refiner->best.room;
    const GridAim *aim = &refiner->given->aim;
    const double spent =
        refiner->given->work - refiner->work + 2 * refiner->best.grid->enclosure.work;
    const double enough = fmin(aim->tolerance + 0.01 * spent / refiner->given->patience, MOST_ROOM);

    /* Where wider extents do not bound the moments, nothing here will. */
    const bool hopeless =
        aim->kind == AIM_MOMENTS && refiner->gains[refiner->families + KNOB_EXTENTS] == 0;
    return room->settled || ((room->bounded || hopeless) && room->room <= enough) ||
           refiner->best.grid->enclosure.exhausted || affordable_ratio(refiner) < 1.2;
}

static void improve(Refiner *refiner) {
    size_t blind = 0;
    size_t stalls = 0;
    double before_all = INFINITY; /* the badness when all knobs were last found to be spent */
    forget_gains(refiner);
    while (refiner->trials < MOST_TRIALS && !is_done(refiner)) {
        const double bad = badness(&refiner->best.room);
        const size_t knob = most_promising(refiner);
        if (!isfinite(bad)) {
            if (++blind > MOST_BLIND || !try_all(refiner))
                return;
        } else if (refiner->gains[knob] >= WORTHWHILE * bad ||
                   (refiner->best.room.leaks && !refiner->closed)) {
            if (!try_together(refiner, knob))
                try_knob(refiner, knob);
        } else {
            /* A knob that was spent may gain again, once the others have moved. */
            stalls += bad > 0.8 * before_all;
            before_all = bad;
            if (stalls > MOST_STALLS || !try_all(refiner))
                return;
            forget_gains(refiner);
        }
    }
}

/* A late deadline is better than none. If the best grid's tail falls steadily and was only cut off
 * too early, it is run once more to where it is heading. */
static void finish_deadline(Refiner *refiner) {
    const Attempted *best = &refiner->best;
    if (refiner->given->aim.kind != AIM_DEADLINE || best->room.bounded || best->room.leaks ||
        best->grid->enclosure.exhausted || !(best->room.outlook < 2 * best->mesh.horizon))
        return;
    Mesh mesh = best->mesh;
    mesh.horizon = 1.1 * best->room.outlook;
    refiner->work = fmax(refiner->work, 2.2 * best->grid->enclosure.work);
    Attempted next;
    if (attempt_once(refiner, &next, &mesh) && next.room.bounded)
        refiner->best = next;
}

bool grid_refine(Room *room, const Refinement *refinement) {
    const Terrain *terrain = refinement->terrain;
    const GridAim *aim = &refinement->aim;
    Refiner refiner = {
        .given = refinement, .families = terrain->families.all.count, .work = refinement->work};
    refiner.gains = NEW(&refiner.scratch, double, refiner.families + OTHER_KNOBS);
    const double log_tail =
        aim->kind == AIM_TAIL ? 1.2 * terrain->survey.log_tail - 3 : log(aim->probability);
    Mesh mesh = mesh_first(&refiner.scratch, terrain, depth_for(log_tail));
    if (aim->kind != AIM_TAIL)
        mesh.horizon *= terrain->draft.witness.period ? 3 : 1.5;
    const bool ok = fit_first(&refiner, &mesh) && attempt(&refiner, &refiner.best, &mesh);
    if (ok) {
        improve(&refiner);
        finish_deadline(&refiner);
        *room = refiner.best.room;
    }
    arena_clear(&refiner.scratch);
    return ok;
}
