/* The search begins with the start alone. The checker's own derivation of the trees then says what
 * is lacking, a form or a station, and that is added, until nothing is. */
#include "engine/grid/coordinates.h"

#include "engine/algebra/notation.h"

enum {
    MANY_LEAVES = 24, /* beyond this, a station where paths meet saves work */
    SCOUTING_BOXES = 2000
};

typedef enum { ROLE_NONE, ROLE_WAYPOINT, ROLE_DRAW } Role;

typedef struct {
    Arena *arena;
    GridDraft *draft;
    Role *roles;        /* of each location */
    const bool *scaled; /* likewise */
    bool clock;         /* is a coordinate */
    bool joins;         /* each location where paths meet is a station */
    size_t width;       /* of a form */
    Error *reason;
} Finding;

typedef enum { OUTCOME_DONE, OUTCOME_AGAIN, OUTCOME_RESTART, OUTCOME_FAILED } Outcome;

/* Z comes first in the echelon form, so that only one form holds it. */
static size_t entry_at(const Finding *finding, size_t column) {
    return (column + finding->width - 1) % finding->width;
}

static size_t leading_entry(const Finding *finding, const fmpq *form) {
    for (size_t column = 0; column < finding->width; column++)
        if (!fmpq_is_zero(form + entry_at(finding, column)))
            return entry_at(finding, column);
    return finding->width;
}

/* a - factor * b */
static fmpq *reduced(const Finding *finding, const fmpq *a, const fmpq *factor, const fmpq *b) {
    fmpq *result = rationals_new(finding->arena, finding->width);
    for (size_t v = 0; v < finding->width; v++) {
        fmpq_set(result + v, a + v);
        fmpq_submul(result + v, factor, b + v);
    }
    return result;
}

/* Keeps the forms in reduced echelon form. False if they become too many. */
static bool add_form(const Finding *finding, GridStation *station, const fmpq *form) {
    for (size_t j = 0; j < station->rank; j++) {
        const fmpq *old = station->axes[j].form;
        form = reduced(finding, form, form + leading_entry(finding, old), old);
    }
    const size_t lead = leading_entry(finding, form);
    if (lead == finding->width)
        return true;
    if (station->rank == GRID_MAX_AXES)
        return false;
    fmpq *monic = rationals_new(finding->arena, finding->width);
    for (size_t v = 0; v < finding->width; v++)
        fmpq_div(monic + v, form + v, form + lead);
    for (size_t j = 0; j < station->rank; j++) {
        const fmpq *old = station->axes[j].form;
        station->axes[j].form = reduced(finding, old, old + lead, monic);
    }
    station->axes[station->rank++].form = monic;
    return true;
}

/* A polynomial is a function of just those linear forms that its gradient spans. Each monomial of
 * the gradient gives one. */
static bool add_forms_of(const Finding *finding, GridStation *station, const Poly *p) {
    Arena *arena = finding->arena;
    Poly **gradient = NEW(arena, Poly *, finding->width);
    for (size_t v = 0; v < finding->width; v++) {
        gradient[v] = poly_zero(arena, p->ring);
        fmpq_mpoly_derivative(gradient[v]->terms, p->terms, (slong)(SLOT_ENTRIES + v),
                              p->ring->context);
    }
    for (size_t v = 0; v < finding->width; v++)
        for (size_t i = 0; i < poly_length(gradient[v]); i++) {
            fmpq *form = rationals_new(arena, finding->width);
            Exponents monomial;
            poly_term(form, &monomial, gradient[v], i);
            for (size_t w = 0; w < finding->width; w++)
                fmpq_mpoly_get_coeff_fmpq_ui(form + w, gradient[w]->terms, monomial.of,
                                             p->ring->context);
            if (!add_form(finding, station, form))
                return false;
        }
    return true;
}

static void mark_joins(const Finding *finding) {
    const Graph *graph = finding->draft->graph;
    size_t *entries = NEW(finding->arena, size_t, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++)
        for (size_t e = 0; e < graph->locations.items[l].edge_count; e++)
            entries[graph->locations.items[l].edges[e].target]++;
    for (size_t l = 1; l + 1 < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const size_t place = location->loop_head ? location->edges[0].target : l;
        if (entries[l] > 1 && finding->roles[place] == ROLE_NONE)
            finding->roles[place] = ROLE_WAYPOINT;
    }
}

/* Makes a station without forms of each location that has a role. */
static bool place_stations(const Finding *finding) {
    GridDraft *draft = finding->draft;
    if (finding->joins)
        mark_joins(finding);
    draft->witness =
        (GridWitness){.period = finding->clock ? NULL : rational_of(finding->arena, 1)};
    for (size_t l = 0; l < draft->graph->locations.count; l++) {
        const bool draws = finding->roles[l] == ROLE_DRAW;
        if (l == 0 || finding->roles[l] != ROLE_NONE)
            LIST_PUSH(finding->arena, &draft->witness.stations,
                      (GridStation){
                          .location = l, .draws = draws, .scaled = draws && finding->scaled[l]});
    }
    if (finding->clock) {
        fmpq *clock = rationals_new(finding->arena, finding->width);
        fmpq_one(clock + finding->width - FORM_EXTRAS + FORM_CLOCK);
        add_form(finding, &draft->witness.stations.items[0], clock);
    }
    draft->trees = NEW(finding->arena, Tree, draft->witness.stations.count);
    return draft->witness.stations.count <= GRID_MAX_STATIONS ||
           FAIL(finding->reason, NOWHERE, "a grid would need bounds at more than %d places",
                GRID_MAX_STATIONS);
}

/* A new draw may serve the loops too, so their stations are sought again. */
static Outcome add_station(Finding *finding, Lack lack) {
    const bool draws = lack.kind == LACK_DRAW;
    if (finding->roles[lack.location] == (draws ? ROLE_DRAW : ROLE_WAYPOINT)) {
        error_set(finding->reason, NOWHERE, "a grid cannot follow this program");
        return OUTCOME_FAILED;
    }
    for (size_t l = 0; draws && l < finding->draft->graph->locations.count; l++)
        if (finding->roles[l] == ROLE_WAYPOINT)
            finding->roles[l] = ROLE_NONE;
    finding->roles[lack.location] = draws ? ROLE_DRAW : ROLE_WAYPOINT;
    return OUTCOME_RESTART;
}

static Outcome mend(Finding *finding, GridStation *station, Lack lack) {
    if (lack.kind == LACK_FORM) {
        if (add_forms_of(finding, station, lack.poly))
            return OUTCOME_AGAIN;
        draft_is_too_wide(finding->reason, finding->draft->graph, station);
        return OUTCOME_FAILED;
    }
    if (lack.kind == LACK_DRAW || lack.kind == LACK_LOOP)
        return add_station(finding, lack);
    bool *remedy = lack.kind == LACK_CLOCK ? &finding->clock : &finding->joins;
    if (!*remedy && (lack.kind == LACK_CLOCK || lack.kind == LACK_ROOM)) {
        *remedy = true;
        return OUTCOME_RESTART;
    }
    error_set(finding->reason, NOWHERE, "the steps from %s are too %s for a grid",
              graph_place_name(finding->arena, finding->draft->graph, station->location),
              lack.kind == LACK_ROOM ? "many" : "intricate");
    return OUTCOME_FAILED;
}

/* One pass over the stations, from the last, since forms flow backward. */
static Outcome derive_all(Finding *finding) {
    GridDraft *draft = finding->draft;
    Outcome outcome = OUTCOME_DONE;
    for (size_t s = draft->witness.stations.count; s-- > 0;) {
        Lack lack;
        while (!tree_derive(finding->arena, &draft->trees[s], &lack, draft->graph, &draft->witness,
                            s)) {
            outcome = mend(finding, &draft->witness.stations.items[s], lack);
            if (outcome != OUTCOME_AGAIN)
                return outcome;
        }
    }
    return outcome;
}

static bool find_stations(Finding *finding) {
    Outcome outcome = OUTCOME_RESTART;
    while (outcome == OUTCOME_RESTART || outcome == OUTCOME_AGAIN) {
        if (outcome == OUTCOME_RESTART && !place_stations(finding))
            return false;
        outcome = derive_all(finding);
    }
    return outcome == OUTCOME_DONE;
}

static size_t highest_rank(const GridDraft *draft) {
    size_t rank = 0;
    for (size_t s = 0; s < draft->witness.stations.count; s++)
        rank = FLINT_MAX(rank, draft->witness.stations.items[s].rank);
    return rank;
}

bool coordinates_find(Arena *arena, GridDraft *draft, const Graph *graph,
                      GridPreferences preferences, Error *reason) {
    *draft = (GridDraft){.graph = graph};
    Finding finding = {.arena = arena,
                       .draft = draft,
                       .roles = NEW(arena, Role, graph->locations.count),
                       .scaled = preferences.scaled,
                       .clock = preferences.clock,
                       .width = graph->program->variable_count + FORM_EXTRAS,
                       .reason = reason};
    if (graph->program->variable_count > GRID_MAX_VARIABLES)
        return FAIL(reason, NOWHERE, "a grid follows at most %d variables", GRID_MAX_VARIABLES);
    if (!find_stations(&finding))
        return false;
    size_t leaves = 0;
    for (size_t s = 0; s < draft->witness.stations.count; s++)
        leaves = FLINT_MAX(leaves, draft->trees[s].leaves.count);
    if (leaves > MANY_LEAVES && !finding.joins) {
        GridDraft joined = {.graph = graph};
        finding.draft = &joined;
        finding.joins = true;
        if (find_stations(&finding) && highest_rank(&joined) <= highest_rank(draft))
            *draft = joined;
    }
    return true;
}

void draft_scale(Arena *arena, GridDraft *draft, size_t station, size_t axis, const fmpq *factor) {
    const size_t width = draft->graph->program->variable_count + FORM_EXTRAS;
    const fmpq **form = &draft->witness.stations.items[station].axes[axis].form;
    fmpq *scaled = rationals_new(arena, width);
    for (size_t v = 0; v < width; v++)
        fmpq_mul(scaled + v, *form + v, factor);
    *form = scaled;
}

bool draft_refresh(Arena *arena, GridDraft *draft) {
    draft->witness.boxes = SCOUTING_BOXES;
    Lack lack;
    for (size_t s = 0; s < draft->witness.stations.count; s++)
        if (!tree_derive(arena, &draft->trees[s], &lack, draft->graph, &draft->witness, s))
            return false;
    return true;
}

/* The draw is left out, and the first coefficient is made 1. */
const char *draft_axis_name(Arena *arena, const Graph *graph, const GridStation *station,
                            size_t axis) {
    const Program *program = graph->program;
    const fmpq *form = station->axes[axis].form;
    Poly *sum = poly_zero(arena, program->ring);
    const fmpq *first = NULL;
    for (size_t v = 0; v < program->variable_count; v++) {
        first = first || fmpq_is_zero(form + v) ? first : form + v;
        if (first)
            poly_add_scaled(sum, rational_div(arena, form + v, first),
                            poly_variable(arena, program->ring, v));
    }
    const bool clock = !fmpq_is_zero(form + program->variable_count + FORM_CLOCK);
    if (!first)
        return clock ? "the time left" : "the draw";
    const char *text = poly_text(arena, sum, graph_names_at(arena, graph, station->location));
    return clock ? string_format(arena, "the time left with %s", text) : text;
}

bool draft_is_too_wide(Error *reason, const Graph *graph, const GridStation *station) {
    Arena scratch = {0};
    Text names = {.arena = &scratch};
    for (size_t j = 0; j < station->rank; j++)
        text_printf(&names, "%s%.40s", j > 0 ? ", " : "",
                    draft_axis_name(&scratch, graph, station, j));
    const Statement *statement = graph->locations.items[station->location].statement;
    error_set(reason, statement ? statement->at : NOWHERE,
              "too many dimensions for a grid: at %s the run depends on %s%s",
              graph_place_name(&scratch, graph, station->location), text_string(&names),
              station->rank == GRID_MAX_AXES ? ", at least" : "");
    arena_clear(&scratch);
    return false;
}
