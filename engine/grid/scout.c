#include "engine/grid/scout.h"

#include "engine/truth/sampler.h"

enum { POPULATION = 96, MOST_ROUNDS = 800, FAIR_ROUNDS = 30 };

#define NOTHING_SEEN ((Span){INFINITY, -INFINITY})

/* The clock starts at 0, and runs on below it. */
typedef struct {
    size_t station;
    double cost;
    double symbols[GRID_SYMBOLS];
} Runner;

typedef struct {
    const GridDraft *draft;
    Random random;
    bool fair; /* every random branch is a fair coin, which finds the rare ones */
    Sampler *samplers;
    double *factors;                 /* of each station's draw */
    double (*clocks)[GRID_MAX_AXES]; /* the clock's coefficient in each form */
    Sighting *sightings;
} Scout;

static double value_of(const JetPoly *poly, const double *symbols) {
    double sum = 0;
    for (size_t i = 0; i < poly->count; i++) {
        double term = poly->terms[i].coefficient.high;
        for (size_t k = 0; k < poly->terms[i].degree; k++)
            term *= symbols[poly->terms[i].symbols[k]];
        sum += term;
    }
    return sum;
}

static double ratio_of(JetRatio ratio, const double *symbols) {
    const double numerator = value_of(ratio.numerator, symbols);
    return ratio.denominator ? numerator / value_of(ratio.denominator, symbols) : numerator;
}

static bool holds(const JetPred *pred, const double *symbols) {
    if (!pred->poly) {
        for (size_t i = 0; i < pred->count; i++)
            if (holds(&pred->parts[i], symbols) == (pred->kind == PRED_OR))
                return pred->kind == PRED_OR;
        return pred->kind == PRED_AND;
    }
    const double value = value_of(pred->poly, symbols);
    if (pred->kind == PRED_GE || pred->kind == PRED_GT)
        return value > 0 || (value == 0 && pred->kind == PRED_GE);
    return (value == 0) == (pred->kind == PRED_EQ);
}

static void derive(double *symbols, const Tree *tree) {
    for (size_t i = 0; i < tree->derived.count; i++) {
        const Derived *derived = &tree->derived.items[i];
        double value = ratio_of(derived->ratio, symbols);
        if (derived->kind != DERIVED_QUOTIENT)
            value = derived->kind == DERIVED_FLOOR ? floor(value) : sqrt(fmax(value, 0));
        symbols[GRID_MAX_AXES + i] = value;
    }
}

/* The standard value. A choice is taken at random from the first part of its domain or the last. */
static double draw(Scout *scout, const Runner *runner) {
    const Tree *tree = &scout->draft->trees[runner->station];
    const Sampler *samplers = &scout->samplers[2 * runner->station];
    if (!tree->law)
        return sampler_draw(&samplers[random_below(&scout->random, 2)], &scout->random);
    if (tree->law->constants)
        return sampler_draw(samplers, &scout->random);
    double arguments[3] = {0};
    for (size_t i = 0; i < tree->arguments.count; i++) {
        arguments[i] = ratio_of(tree->arguments.items[i], runner->symbols);
        if (!(fabs(arguments[i]) < 1e9))
            return NAN;
    }
    const Sampler sampler = sampler_of_numbers(tree->law->kind, arguments, 1);
    return sampler_is_finite(&sampler) ? sampler_draw(&sampler, &scout->random) : NAN;
}

static bool takes_first(Scout *scout, const TreeStep *step, Runner *runner) {
    if (step->clock)
        runner->cost = -value_of(step->clock, runner->symbols);
    if (step->kind == TREE_TEST)
        return step->clock || holds(step->guard, runner->symbols);
    double chance = 0.5;
    if (step->kind == TREE_COIN)
        chance = step->odds.yes + step->odds.open / 2;
    else if (step->kind == TREE_CHANCE)
        chance = ratio_of(step->chance, runner->symbols);
    return random_unit(&scout->random) < (scout->fair && chance > 0 && chance < 1 ? 0.5 : chance);
}

static void see(Span *span, double value) {
    *span = (Span){smaller(span->low, value), larger(span->high, value)};
}

/* One step, to the next station. False if the run ends, or outgrows doubles. */
static bool advance(Scout *scout, Runner *runner) {
    const size_t s = runner->station;
    const Tree *tree = &scout->draft->trees[s];
    Sighting *sighting = &scout->sightings[s];
    for (size_t j = 0; j < scout->draft->witness.stations.items[s].rank; j++)
        see(&sighting->before[j], runner->symbols[j] + scout->clocks[s][j] * runner->cost);
    double drawn = 0;
    if (tree->draw_axis < GRID_MAX_AXES) {
        if (tree->arguments.count > 0)
            derive(runner->symbols, tree);
        const double scale = tree->scaled ? ratio_of(tree->scale, runner->symbols) : 1;
        see(&sighting->scales, scale);
        runner->symbols[tree->draw_axis] += scout->factors[s] * scale * draw(scout, runner);
        drawn = runner->symbols[tree->draw_axis] + scout->clocks[s][tree->draw_axis] * runner->cost;
    }
    derive(runner->symbols, tree);
    const TreeStep *step = tree->root;
    while (step->kind >= TREE_TEST)
        step = step->next[!takes_first(scout, step, runner)];
    runner->cost += fmpq_get_d(step->cost);
    if (isfinite(drawn))
        see(&sighting->after, drawn);
    if (isfinite(drawn) && step->kind == TREE_STATION && !tree->draw_alone)
        see(&sighting->going_on, drawn);
    if (step->kind != TREE_STATION)
        return false;
    double images[GRID_MAX_AXES] = {0};
    bool finite = fabs(runner->cost) < 1e100;
    for (size_t k = 0; k < GRID_MAX_AXES && step->images[k]; k++) {
        images[k] = value_of(step->images[k], runner->symbols);
        finite = finite && fabs(images[k]) < 1e100;
    }
    for (size_t k = 0; k < GRID_MAX_AXES; k++)
        runner->symbols[k] = images[k];
    runner->station = step->station;
    return finite;
}

/* One step of each run. Returns how many go on, and sets the horizon to the mean of their costs; or
 * if none does, to the greatest cost of any. */
static size_t run_round(Scout *scout, Runner *runners, Survey *survey) {
    size_t alive = 0;
    double total = 0;
    for (size_t r = 0; r < POPULATION; r++) {
        const bool goes_on = advance(scout, &runners[r]);
        if (runners[r].cost < 1e100)
            survey->greatest = fmax(survey->greatest, runners[r].cost);
        if (goes_on) {
            total += runners[r].cost;
            runners[alive++] = runners[r];
        }
    }
    for (size_t r = alive; alive > 0 && r < POPULATION; r++)
        runners[r] = runners[random_below(&scout->random, alive)];
    survey->horizon = alive > 0 ? total / (double)alive : survey->greatest;
    return alive;
}

static void follow(Scout *scout, Survey *survey, double cost, double log_tail, size_t rounds) {
    Runner runners[POPULATION] = {0};
    Survey half = {0};
    size_t round = 0;
    while (round < rounds && survey->horizon < cost && survey->log_tail > log_tail) {
        if (round++ == rounds / 2)
            half = *survey;
        const size_t alive = run_round(scout, runners, survey);
        if (survey->log_tail > log(0.5))
            survey->median = survey->horizon;
        survey->log_tail += log(fmax((double)alive, 0.5) / POPULATION);
        survey->steps = (double)round;
        if (alive == 0)
            return;
    }
    if (round < rounds)
        return;

    /* The rest of the way is taken to go on like the second half so far. */
    const double paid = survey->horizon - half.horizon;
    const double fallen = fmax(half.log_tail - survey->log_tail, 1.0 / POPULATION);
    double more = (survey->log_tail - log_tail) / fallen;
    if (paid > 0)
        more = fmin(more, (cost - survey->horizon) / paid);
    more = fmax(more, 0);
    survey->horizon += more * paid;
    survey->greatest = fmax(survey->greatest, survey->horizon);
    survey->log_tail -= more * fallen;
    survey->steps += more * (double)rounds / 2;
}

static Sighting *sightings_new(Arena *arena, size_t count) {
    Sighting *sightings = NEW(arena, Sighting, count);
    for (size_t s = 0; s < count; s++) {
        sightings[s].after = NOTHING_SEEN;
        sightings[s].going_on = NOTHING_SEEN;
        sightings[s].scales = NOTHING_SEEN;
        for (size_t j = 0; j < GRID_MAX_AXES; j++)
            sightings[s].before[j] = NOTHING_SEEN;
    }
    return sightings;
}

static void prepare_station(Arena *arena, Scout *scout, size_t s) {
    const Tree *tree = &scout->draft->trees[s];
    const GridStation *station = &scout->draft->witness.stations.items[s];
    const size_t clock = scout->draft->graph->program->variable_count + FORM_CLOCK;
    const fmpq *one = rational_of(arena, 1);
    for (size_t j = 0; j < station->rank; j++)
        scout->clocks[s][j] = fmpq_get_d(station->axes[j].form + clock);
    if (tree->draw_axis == GRID_MAX_AXES)
        return;
    scout->factors[s] = fmpq_get_d(tree->draw_factor);
    if (!tree->law) {
        scout->samplers[2 * s] = sampler_of_interval(arena, tree->domain.items[0], one);
        scout->samplers[2 * s + 1] =
            sampler_of_interval(arena, tree->domain.items[tree->domain.count - 1], one);
    } else if (tree->law->constants) {
        scout->samplers[2 * s] = sampler_of_distribution(arena, tree->law, one);
    }
    for (size_t i = 2 * s; i < 2 * s + 2; i++)
        if (!sampler_is_finite(&scout->samplers[i]))
            scout->samplers[i] = (Sampler){.kind = DIST_UNIFORM, .origin = NAN};
}

Survey scout_runs(Arena *arena, const GridDraft *draft, double cost, double log_tail) {
    const size_t count = draft->witness.stations.count;
    Scout scout = {.draft = draft,
                   .samplers = NEW(arena, Sampler, 2 * count),
                   .factors = NEW(arena, double, count),
                   .clocks = arena_alloc(arena, count, sizeof *scout.clocks),
                   .sightings = sightings_new(arena, count)};
    for (size_t s = 0; s < count; s++)
        prepare_station(arena, &scout, s);
    Survey survey = {.stations = scout.sightings};
    follow(&scout, &survey, cost, log_tail, MOST_ROUNDS);

    Survey unused = {0};
    scout.fair = true;
    scout.sightings = sightings_new(arena, count);
    follow(&scout, &unused, INFINITY, -INFINITY, FAIR_ROUNDS);
    for (size_t s = 0; s < count; s++) {
        const Span seen = survey.stations[s].before[0];
        if (draft->witness.stations.items[s].rank > 0 && seen.low > seen.high)
            survey.stations[s] = scout.sightings[s];
    }
    return survey;
}
