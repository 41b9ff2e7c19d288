#include "engine/grid/terrain.h"

#include "engine/grid/lattices.h"
#include "engine/proof/grid/axis.h"
#include "engine/proof/grid/draw.h"

enum {
    FIRST_CELLS = 16, /* along what the sample has seen */
    FEW_POINTS = 12,  /* a lattice with no more does not count as a dimension */
    MOST_LAG = 3000   /* layers that one step may skip before a clock does better */
};

/* The lattices of a station may have this many points in all, or fewer beside each real axis. */
static const double MOST_POINTS = 1e5;
static const double POINTS_FOR_REAL_AXIS = 100;

/* With more layers than this, a clock does better. */
static const double MOST_LAYERS = 2e5;

Span reach_of_draw(const Tree *tree, size_t depth) {
    const double exponent = (double)depth * log(2);
    if (!tree->law) {
        Span domain = {INFINITY, -INFINITY};
        for (size_t i = 0; i < tree->domain.count; i++) {
            const Interval *part = &tree->domain.items[i];
            domain =
                span_hull(domain, part->low ? (Span){fmpq_get_d(part->low), fmpq_get_d(part->high)}
                                            : SPAN_ALL);
        }
        return domain;
    }
    const fmpq *const *arguments = tree->law->constants;
    if (!arguments)
        return SPAN_ALL;
    const double first = fmpq_get_d(arguments[0]);
    double mean = first;
    switch (tree->law->kind) {
    case DIST_EXPONENTIAL:
        return (Span){0, exponent};
    case DIST_NORMAL:
        return span_times((Span){-1, 1}, sqrt(2 * exponent * fmpq_get_d(arguments[1])));
    case DIST_GEOMETRIC:
        return (Span){0, 2 - exponent / log1p(-first)};
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT:
        return (Span){first, fmpq_get_d(arguments[1])};
    case DIST_BINOMIAL:
        mean = first * fmpq_get_d(arguments[1]);
        break;
    case DIST_HYPERGEOMETRIC:
        mean = fmpq_get_d(arguments[1]) * fmpq_get_d(arguments[2]) / first;
        break;
    default:
        break;
    }
    /* Bernstein's inequality holds for these three. */
    const double deviation = sqrt(2 * exponent * mean) + exponent;
    return (Span){fmax(mean - deviation, 0),
                  fmin(mean + deviation, tree->law->kind == DIST_POISSON ? INFINITY : first)};
}

/* About the standard deviation of the station's draw along its axis; 0 if it has no fixed law. */
static double spread_of_draw(const Tree *tree) {
    if (tree->draw_axis == GRID_MAX_AXES || !tree->law || !tree->law->constants)
        return 0;
    const Span reach = reach_of_draw(tree, 1);
    const bool one_sided = tree->law->kind == DIST_EXPONENTIAL || tree->law->kind == DIST_GEOMETRIC;
    return (reach.high - reach.low) * fabs(fmpq_get_d(tree->draw_factor)) / (one_sided ? 1.4 : 4);
}

Span terrain_sample(const Terrain *terrain, size_t station, size_t axis, bool after,
                    double horizon) {
    const Sighting *sighting = &terrain->survey.stations[station];
    Span seen = sighting->before[axis];
    if (after)
        seen = sighting->going_on.low <= sighting->going_on.high ? sighting->going_on
                                                                 : sighting->after;
    const size_t clock = terrain->draft.graph->program->variable_count + FORM_CLOCK;
    const fmpq *factor = terrain->draft.witness.stations.items[station].axes[axis].form + clock;
    return span_plus(seen.low <= seen.high ? seen : SPAN_OF(0),
                     span_times((Span){0, horizon}, fmpq_get_d(factor)));
}

Span terrain_scales(const Terrain *terrain, size_t station) {
    const Span seen = terrain->survey.stations[station].scales;
    return seen.low <= seen.high ? seen : SPAN_OF(1);
}

static Span sample_of_axis(const Terrain *terrain, size_t s, size_t j) {
    return terrain_sample(terrain, s, j, !tree_keeps_axis(&terrain->draft.trees[s], j),
                          terrain->survey.horizon);
}

/* Gives up the longest lattice of a station whose lattices are too large. False if none is. */
static bool coarsen_a_lattice(Arena *arena, Terrain *terrain) {
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++) {
        const GridStation *station = &terrain->draft.witness.stations.items[s];
        double points = 1;
        double most = 0;
        size_t longest = 0;
        for (size_t j = 0; j < station->rank; j++) {
            const double length = length_of(sample_of_axis(terrain, s, j)) + 1;
            points *= station->axes[j].lattice ? length : POINTS_FOR_REAL_AXIS;
            if (station->axes[j].lattice && length > most) {
                most = length;
                longest = j;
            }
        }
        if (points > MOST_POINTS && most > (terrain->continuous ? 2000 : 400)) {
            lattices_give_up(arena, &terrain->draft, s, longest);
            return true;
        }
    }
    return false;
}

static FamilyScale scale_of_family(const Terrain *terrain, size_t f) {
    double length = 0;
    Span sizes = {INFINITY, 0};
    Span spreads = {INFINITY, 0};
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++) {
            const Member *member = &terrain->families.members[s][j];
            if (!member->scale || member->family != f)
                continue;
            const Tree *tree = &terrain->draft.trees[s];
            const double scale = fabs(fmpq_get_d(member->scale));
            const Span sample = span_times(sample_of_axis(terrain, s, j), scale);
            length = fmax(length, length_of(sample));
            if (j == tree->draw_axis)
                length = fmax(length, scale * length_of(terrain_sample(terrain, s, j, true, 0)));
            sizes = span_hull(sizes,
                              (Span){fmax(fmax(sample.low, -sample.high), 0), span_size(sample)});
            if (j == tree->draw_axis && spread_of_draw(tree) > 0)
                spreads = span_hull(
                    spreads, span_times(terrain_scales(terrain, s), scale * spread_of_draw(tree)));
        }
    if (length == 0)
        length = sizes.high > 0 ? sizes.high : 1;
    const Family *family = &terrain->families.all.items[f];
    FamilyScale scale = {.width = fmin(length / FIRST_CELLS, spreads.low)};
    scale.coarsest = fmax(2 * scale.width, 2 * spreads.high);
    if (family->multiplied && !family->drawn && sizes.low > 0 && sizes.high > 12 * sizes.low)
        scale.least = fmax(sizes.low, ldexp(sizes.high, -AXIS_MAX_OCTAVES / 2));
    return scale;
}

static bool leaves_open(const TreeStep *step) {
    if (step->kind < TREE_TEST)
        return false;
    const CoinOdds odds = step->odds;
    return odds.open > 1e-9 * fmin(odds.yes, odds.no) || leaves_open(step->next[0]) ||
           leaves_open(step->next[1]);
}

static bool count_dimensions(Terrain *terrain, Error *reason) {
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++) {
        const GridStation *station = &terrain->draft.witness.stations.items[s];
        size_t real = 0;
        size_t long_lattices = 0;
        for (size_t j = 0; j < station->rank; j++) {
            real += !station->axes[j].lattice;
            long_lattices +=
                station->axes[j].lattice && length_of(sample_of_axis(terrain, s, j)) > FEW_POINTS;
        }
        if (real > GRID_MAX_REAL_AXES)
            return draft_is_too_wide(reason, terrain->draft.graph, station);
        terrain->dimensions = FLINT_MAX(terrain->dimensions, real + long_lattices);
        terrain->passing |= leaves_open(terrain->draft.trees[s].root);
    }
    return true;
}

static bool has_continuous_draw(const Graph *graph) {
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        if ((location->kind == LOCATION_SAMPLE || location->kind == LOCATION_CHOOSE) &&
            !location_yields_integer(location) &&
            (location->kind == LOCATION_CHOOSE ||
             draw_is_continuous(&location->statement->distribution)))
            return true;
    }
    return false;
}

static bool needs_clock(const Terrain *terrain) {
    const double period = fmpq_get_d(terrain->timing.period);
    return terrain->timing.longest > MOST_LAG * period ||
           (terrain->survey.horizon > MOST_LAYERS * period &&
            terrain->survey.horizon > 50 * terrain->survey.steps * period);
}

static bool survey_with(Arena *arena, Terrain *terrain, const Graph *graph,
                        GridPreferences preferences, double cost, double log_tail, Error *reason) {
    *terrain = (Terrain){.continuous = has_continuous_draw(graph)};
    GridDraft *draft = &terrain->draft;
    if (!coordinates_find(arena, draft, graph, preferences, reason))
        return false;
    lattices_find(arena, draft);
    if (!draft_refresh(arena, draft))
        return FAIL(reason, NOWHERE, "the program's numbers are too long for a grid");
    terrain->survey = scout_runs(arena, draft, cost, log_tail);
    const Survey *survey = &terrain->survey;
    if (isfinite(cost) && survey->log_tail <= log_tail && 2 * survey->greatest < cost)
        return FAIL(reason, NOWHERE, "the tail there is too small for a grid's numbers");
    if (isfinite(cost))
        terrain->survey.horizon = draft->witness.period ? fmin(cost, 4 * survey->greatest) : cost;
    if (!(terrain->survey.horizon > 0))
        terrain->survey.horizon = 1;
    if (draft->witness.period)
        terrain->timing = timing_find(arena, draft);
    return true;
}

/* A scaled draw has a bound only on lines where its scale is one positive number. Gives up those
 * that would lack one. False if there is none. */
static bool unscale_draws(const Terrain *terrain, bool *scaled) {
    bool changed = false;
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++) {
        const GridStation *station = &terrain->draft.witness.stations.items[s];
        const Tree *tree = &terrain->draft.trees[s];
        const unsigned read = tree_axes_read(tree, tree->scale.numerator) |
                              tree_axes_read(tree, tree->scale.denominator);
        const Span scales = terrain_scales(terrain, s);
        bool suits = scales.low > 0 && isfinite(scales.high);
        for (size_t j = 0; j < station->rank; j++)
            suits = suits && (station->axes[j].lattice || !(read >> j & 1));
        if (station->scaled && !suits) {
            scaled[station->location] = false;
            changed = true;
        }
    }
    return changed;
}

/* Surveys again for as long as the sample speaks against the preferences. */
static bool settle_draft(Arena *arena, Terrain *terrain, const Graph *graph, double cost,
                         double log_tail, Error *reason) {
    GridPreferences preferences = {.scaled = NEW(arena, bool, graph->locations.count)};
    for (size_t l = 0; l < graph->locations.count; l++)
        preferences.scaled[l] = draw_has_varying_scale(&graph->locations.items[l]);
    while (survey_with(arena, terrain, graph, preferences, cost, log_tail, reason)) {
        if (terrain->draft.witness.period && needs_clock(terrain)) {
            preferences.clock = true;
            continue;
        }
        while (coarsen_a_lattice(arena, terrain))
            continue;
        if (!unscale_draws(terrain, preferences.scaled))
            return true;
    }
    return false;
}

bool terrain_survey(Arena *arena, Terrain *terrain, const Graph *graph, double cost,
                    double log_tail, Error *reason) {
    if (!settle_draft(arena, terrain, graph, cost, log_tail, reason))
        return false;
    if (!count_dimensions(terrain, reason))
        return false;
    terrain->families = families_find(arena, &terrain->draft);
    terrain->scales = NEW(arena, FamilyScale, terrain->families.all.count);
    for (size_t f = 0; f < terrain->families.all.count; f++) {
        terrain->scales[f] = scale_of_family(terrain, f);
        if (!(terrain->scales[f].width > 1e-200 && terrain->scales[f].width < 1e200))
            return FAIL(reason, NOWHERE, "the program's values are too large or small for a grid");
    }
    return true;
}

size_t terrain_family_rank(const Terrain *terrain, size_t family) {
    size_t most = 0;
    for (size_t s = 0; s < terrain->draft.witness.stations.count; s++) {
        size_t rank = 0;
        for (size_t j = 0; j < GRID_MAX_AXES; j++) {
            const Member *member = &terrain->families.members[s][j];
            rank += member->scale && member->family == family;
        }
        most = FLINT_MAX(most, rank);
    }
    return most;
}
