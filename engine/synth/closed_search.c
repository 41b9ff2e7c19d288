#include "engine/synth/closed_search.h"

#include "engine/synth/closed_basis.h"

#include <math.h>

enum {
    MOST_LOCATIONS = 400,
    MOST_PATHS = 6,
    HIGHEST_FIRST_DEGREE = 4,
    LARGEST_BASIS = 300,
    FEW_TERMS = 5
};

/* Limits on the number of coefficients that systems equate. */
static const double NECESSARY_SIZE = 12000; /* in all the likely tries at one order */
static const double OPTIONAL_SIZE = 3000;   /* in all the others */
static const double WASTED_SIZE = 1500;     /* what a try counts that turns out too large */

/* What a more intricate level must gain, as a fraction of the bound, unless it is exact; and what
 * it must gain for each further term of the formula. */
static const double WORTHWHILE = 0.01;
static const double WORTH_A_TERM = 0.03;

/* What the stocks at the cuts have among them. */
typedef struct {
    bool maxima;
    bool extras;
    bool harmonics;
    bool sums; /* the program has a uniform draw whose range depends on the state */
} Offer;

/* Where the templates stand, and the martingale of order 0 with those moves. */
typedef struct {
    bool *cuts;
    ClosedMartingale base;
} Cuts;

struct ClosedSearch {
    Arena *arena;
    const Model *model;
    const Choice *const *choices;
    const Hints *hints;
    Offer offer;
    Cuts standard;
    Cuts unfolded;        /* made when it is first needed */
    const Stock **stocks; /* for each cut, made when it is first needed */

    const ClosedLevel *top; /* NULL at first */
    Recipe first;           /* of the first level */
    bool all_tight;
    double necessary_left; /* of those limits, for the order under way */
    double optional_left;
    bool too_large; /* the last try was, and so would be any with a richer basis */
};

static const Stock *stock_of(ClosedSearch *search, size_t cut) {
    if (!search->stocks[cut])
        search->stocks[cut] = stock_at(search->arena, search->model, search->hints, cut);
    return search->stocks[cut];
}

static const Choice *choice_at(const ClosedSearch *search, size_t cut) {
    return search->choices && !cut_follows_draw(cut) ? search->choices[cut_location(cut)] : NULL;
}

/* The cuts that are required or chosen, and one wherever many paths meet a further branch. With
 * `unfolded` a loop has its template where its body begins, so that it need not fit the exit too.
 */
static bool *place_cuts(const ClosedSearch *search, bool unfolded) {
    const Graph *graph = search->model->graph;
    bool *cuts = NEW(search->arena, bool, cut_count(graph));
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        cuts[cut_before(l)] =
            l == 0 || choice_at(search, cut_before(l)) || (location->loop_head && !unfolded) ||
            (location->kind == LOCATION_RETURN && !varset_is_empty(location->live));
    }
    const bool *floors = cuts_with_floors(search->arena, graph, cuts);
    size_t *paths = NEW(search->arena, size_t, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const size_t cut = cut_before(l);
        cuts[cut] |= floors[cut] || (location_branches(location) && paths[l] > MOST_PATHS);
        size_t leaving = cuts[cut] ? 1 : paths[l];
        if (location->kind == LOCATION_SAMPLE)
            leaving *= 2;
        for (size_t e = 0; e < location->edge_count; e++) {
            size_t *count = &paths[location->edges[e].target];
            *count = FLINT_MIN(*count + leaving, MOST_PATHS + 1);
        }
    }
    return cuts;
}

/* A draw that cannot be averaged over even with a cut after it needs one before it. The cuts are
 * copied, since others may share them. */
static bool add_cut(const ClosedSearch *search, Cuts *cuts, size_t cut) {
    if (cuts->cuts[cut])
        cut = cut_before(cut_location(cut));
    if (cuts->cuts[cut])
        return false;
    cuts->cuts =
        arena_copy(search->arena, cuts->cuts, cut_count(search->model->graph), sizeof(bool));
    cuts->cuts[cut] = true;
    return true;
}

/* Derives the moves, and adds a cut wherever they cannot do without. If that fails, the base is
 * left without a model. */
static bool derive_moves(const ClosedSearch *search, Cuts *cuts) {
    for (;;) {
        Arena attempt = {0};
        ClosedMoves moves = {0};
        size_t obstacle;
        const bool derived = moves_derive(&attempt, &moves, &obstacle, search->model, cuts->cuts);
        cuts->base = (ClosedMartingale){0};
        if (derived) {
            arena_adopt(search->arena, &attempt);
            cuts->base = (ClosedMartingale){.model = search->model, .moves = moves};
        }
        arena_clear(&attempt);
        if (derived || !add_cut(search, cuts, obstacle))
            return derived;
    }
}

static Offer find_offer(ClosedSearch *search) {
    Offer offer = {0};
    for (size_t cut = 0; cut < cut_count(search->model->graph); cut++) {
        const Location *location = &search->model->graph->locations.items[cut_location(cut)];
        offer.sums |= location->kind == LOCATION_SAMPLE &&
                      location->statement->distribution.kind == DIST_UNIFORM_INT &&
                      !location->statement->distribution.constants;
        if (!search->standard.cuts[cut])
            continue;
        const Stock *stock = stock_of(search, cut);
        offer.harmonics |= stock->harmonics.count > 0;
        for (size_t i = 0; i < stock->maxima.count; i++)
            *(stock->maxima.items[i].extra ? &offer.extras : &offer.maxima) = true;
    }
    return offer;
}

/* The specials in the user's templates, which those before them need too. */
static const Specials *chosen_specials(Arena *arena, const Graph *graph,
                                       const Choice *const *choices) {
    Specials *seeds = NEW(arena, Specials, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++) {
        for (size_t i = 0; choices[l] && i < choices[l]->forms.count; i++) {
            const Specials own = closed_specials(arena, choices[l]->forms.items[i]);
            for (size_t j = 0; j < own.count; j++)
                LIST_PUSH(arena, &seeds[l], own.items[j]);
        }
    }
    return seeds;
}

ClosedSearch *closed_search_new(Arena *arena, const Invariant *invariant,
                                const Choice *const *choices) {
    const Graph *graph = invariant->graph;
    const Model *model =
        graph->locations.count <= MOST_LOCATIONS ? model_new(arena, invariant) : NULL;
    if (!model)
        return NULL;
    ClosedSearch *search = NEW(arena, ClosedSearch, 1);
    *search = (ClosedSearch){
        .arena = arena,
        .model = model,
        .choices = choices,
        .hints = hints_find(arena, model, choices ? chosen_specials(arena, graph, choices) : NULL),
        .stocks = NEW(arena, const Stock *, cut_count(graph)),
        .all_tight = true};
    search->standard.cuts = place_cuts(search, false);
    const Offer offer = find_offer(search);
    search->offer = offer;
    const bool promising = choices || offer.maxima || offer.extras || offer.harmonics;
    return promising && derive_moves(search, &search->standard) ? search : NULL;
}

bool closed_search_has_harmonics(const ClosedSearch *search) {
    return search->offer.harmonics;
}

/* The constant 1 and the user's functions. */
static void chosen_basis(Arena *arena, ClosedForms *basis, const Ring *ring, const Choice *choice) {
    for (size_t i = 0; i < choice->basis.count; i++)
        LIST_PUSH(arena, basis,
                  closed_of(arena, poly_in_ring(arena, ring, choice->basis.items[i])));
    for (size_t i = 0; i < choice->forms.count; i++)
        LIST_PUSH(arena, basis, closed_in_ring(arena, ring, choice->forms.items[i]));
}

/* One basis for each cut; NULL if one is too large. With `lean`, each has only the atoms that the
 * first level uses there. */
static const ClosedForms *make_bases(Arena *arena, ClosedSearch *search, const bool *cuts,
                                     Recipe recipe, bool lean) {
    const Model *model = search->model;
    const size_t order = search->top ? search->top->martingale.order + 1 : 1;
    ClosedForms *bases = NEW(arena, ClosedForms, cut_count(model->graph));
    for (size_t cut = 0; cut < cut_count(model->graph); cut++) {
        if (!cuts[cut])
            continue;
        const Choice *choice = choice_at(search, cut);
        const Stock *stock = stock_of(search, cut);
        if (lean && search->top)
            stock = stock_used_by(arena, stock, search->top->martingale.rows[0][cut], order);
        Recipe own = recipe;
        own.degree = choice ? choice->degree : recipe.degree;
        if (choice && choice->basis.count > 0)
            chosen_basis(arena, &bases[cut], model->wide.ring, choice);
        else if (!stock_basis(arena, &bases[cut], model, stock, own, LARGEST_BASIS))
            return NULL;
    }
    return bases;
}

/* Only the first level can add cuts, since all levels share them. */
static const ClosedLevel *try_recipe(ClosedSearch *search, Cuts cuts, Recipe recipe, bool lean,
                                     bool optional) {
    ClosedLevel level;
    ClosedStatus status;
    size_t obstacle = 0;
    double *left = optional ? &search->optional_left : &search->necessary_left;
    if (*left <= 0)
        return NULL;
    do {
        Arena scratch = {0};
        const ClosedTrial trial = {.below = &cuts.base,
                                   .bases = make_bases(&scratch, search, cuts.cuts, recipe, lean),
                                   .likely_tight = search->top && search->all_tight,
                                   .optional = optional};
        status = trial.bases ? closed_trial_solve(search->arena, &level, &obstacle, left, &trial)
                             : CLOSED_TOO_LARGE;
        *left -= status == CLOSED_TOO_LARGE ? WASTED_SIZE : 0;
        arena_clear(&scratch);
    } while (status == CLOSED_BLOCKED && !search->top && add_cut(search, &cuts, obstacle) &&
             derive_moves(search, &cuts));
    search->too_large = status == CLOSED_TOO_LARGE;
    return status == CLOSED_FOUND ? arena_copy(search->arena, &level, 1, sizeof level) : NULL;
}

/* The best first level so far, and how it was made. */
typedef struct {
    const ClosedLevel *level;
    Cuts cuts;
    Recipe recipe;
} Best;

static double formula_terms(const ClosedLevel *level) {
    const ClosedForm *formula = level->martingale.rows[0][0];
    size_t terms = 0;
    for (size_t t = 0; t < formula->terms.count; t++)
        terms += poly_length(formula->terms.items[t].coefficient);
    return (double)terms;
}

static bool is_gain(const ClosedLevel *rival, const ClosedLevel *best) {
    const double further = fmax(0, formula_terms(rival) - formula_terms(best));
    const double value = rational_to_double(rival->value, ROUND_UP);
    const double old = rational_to_double(best->value, ROUND_UP);
    if (rival->tight && further <= 1)
        return true;
    return value * (1 + WORTHWHILE + WORTH_A_TERM * further) < old;
}

static void try_first(ClosedSearch *search, Best *best, Cuts cuts, Recipe recipe) {
    if (best->level && best->level->tight)
        return;
    const bool optional = best->level || (recipe.maxima == MAXIMA_ALL && search->offer.maxima);
    const ClosedLevel *rival = try_recipe(search, cuts, recipe, false, optional);
    if (rival && (!best->level || is_gain(rival, best->level)))
        *best = (Best){rival, cuts, recipe};
}

/* A maximum can stand in the way of a sum of harmonic numbers, so those are tried alone too. */
static void try_maxima(ClosedSearch *search, Best *best, Cuts cuts, Recipe recipe) {
    const Offer offer = search->offer;
    const bool any = recipe.degree > 0;
    const bool tried[] = {[MAXIMA_NONE] = offer.harmonics || !offer.maxima,
                          [MAXIMA_APART] = any && offer.maxima && offer.sums && recipe.harmonic > 0,
                          [MAXIMA_MAIN] = any && offer.maxima,
                          [MAXIMA_ALL] = any && offer.extras};
    search->too_large = false;
    for (recipe.maxima = MAXIMA_NONE; recipe.maxima <= MAXIMA_ALL; recipe.maxima++)
        if (tried[recipe.maxima] && !search->too_large)
            try_first(search, best, cuts, recipe);
}

static void try_unfolded(ClosedSearch *search, Best *best, Recipe recipe) {
    if (best->level || !search->offer.maxima || search->choices)
        return;
    if (!search->unfolded.cuts) {
        search->unfolded.cuts = place_cuts(search, true);
        derive_moves(search, &search->unfolded);
    }
    if (search->unfolded.base.model)
        try_maxima(search, best, search->unfolded, recipe);
}

/* The recipes that grow like the power `degree`, from the plainest on. */
static void try_degree(ClosedSearch *search, Best *best, size_t degree) {
    try_maxima(search, best, search->standard, (Recipe){.degree = degree});
    if (search->offer.harmonics)
        try_maxima(search, best, search->standard,
                   (Recipe){.degree = degree, .harmonic = 1, .charged = true});
    try_unfolded(search, best, (Recipe){.degree = degree});
}

static const Stock *without_maximum(Arena *arena, const Stock *stock, size_t index) {
    Stock *smaller = arena_copy(arena, stock, 1, sizeof *stock);
    smaller->maxima = (Factors){0};
    for (size_t i = 0; i < stock->maxima.count; i++)
        if (i != index)
            LIST_PUSH(arena, &smaller->maxima, stock->maxima.items[i]);
    return smaller;
}

/* A long formula is tried without each of its maxima in turn. One stays only if it earns its terms.
 */
static void shorten(ClosedSearch *search, Best *best) {
    const Stock *whole = stock_of(search, 0);
    search->optional_left = NECESSARY_SIZE;
    for (size_t i = whole->maxima.count; i-- > 0;) {
        if (best->level->tight || formula_terms(best->level) <= FEW_TERMS)
            break;
        const Stock *before = search->stocks[0];
        search->stocks[0] = without_maximum(search->arena, before, i);
        const ClosedLevel *rival = try_recipe(search, best->cuts, best->recipe, false, true);
        if (rival && formula_terms(rival) <= formula_terms(best->level) &&
            !is_gain(best->level, rival))
            best->level = rival;
        else
            search->stocks[0] = before;
    }
    search->stocks[0] = whole;
}

/* The growth is H(n), n, n H(n), n^2, and so on. */
static const ClosedLevel *search_first(ClosedSearch *search) {
    Best best = {0};
    for (size_t degree = 0; !best.level && degree <= HIGHEST_FIRST_DEGREE; degree++) {
        if (degree > 0)
            try_degree(search, &best, degree);
        if (best.level || !search->offer.harmonics)
            continue;
        const Recipe logarithmic = {.degree = degree, .harmonic = 1};
        try_maxima(search, &best, search->standard, logarithmic);
        if (degree == 1)
            try_unfolded(search, &best, logarithmic);
    }
    if (best.level && !search->choices)
        shorten(search, &best);
    search->first = best.recipe;
    return best.level;
}

/* The k-th moment is about the k-th power of the first, but its spread can need more. */
static const ClosedLevel *search_higher(ClosedSearch *search) {
    const ClosedMartingale *below = &search->top->martingale;
    const size_t count = cut_count(search->model->graph);
    const Cuts cuts = {NEW(search->arena, bool, count), *below};
    for (size_t cut = 0; cut < count; cut++)
        cuts.cuts[cut] = below->rows[0][cut] != NULL;
    Recipe recipe = search->first;
    recipe.degree *= below->order + 1;
    recipe.harmonic *= below->order + 1;
    const ClosedLevel *level = try_recipe(search, cuts, recipe, true, false);
    if (!level)
        level = try_recipe(search, cuts, recipe, false, false);
    recipe.degree++;
    return level ? level : try_recipe(search, cuts, recipe, true, false);
}

const ClosedLevel *closed_search_next(ClosedSearch *search) {
    search->necessary_left = NECESSARY_SIZE;
    search->optional_left = OPTIONAL_SIZE;
    search->top = search->top ? search_higher(search) : search_first(search);
    search->all_tight &= search->top && search->top->tight;
    return search->top;
}
