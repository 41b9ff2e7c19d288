#include "engine/proof/grid/odds.h"

#include "engine/proof/grid/density.h"

enum { MAX_ROUNDS = 400 };

/* Once the undecided mass is this part of both outcomes, no more is gained. */
static const double SETTLED = 0x1p-34;

/* An interval of one draw. All boxes share its halves, which are made when they are first needed.
 */
typedef struct Part {
    Span span;
    const Cut *cuts[2];
    double mass;
    bool tried;
    struct Part *halves; /* NULL if it cannot be cut */
} Part;

typedef struct {
    Part *of[GRID_MAX_AXES];
} Parts;

typedef LIST(Parts) PartsList;

typedef struct {
    Arena arena;
    const PassingTest *test;
    Density *densities[GRID_MAX_AXES];
    double spreads[GRID_MAX_AXES]; /* about the size of each draw */
    CoinOdds sums;                 /* not yet divided by their total */
} Division;

static Part *whole_part(Division *division, size_t i) {
    const Distribution *law = division->test->laws[i];
    Part *part = NEW(&division->arena, Part, 1);
    *part = (Part){.mass = 1, .tried = !law};
    if (!law)
        return part;
    Density *density = density_new(&division->arena, law, rational_of(&division->arena, 1));
    division->densities[i] = density;
    double low;
    density_reach(&low, &division->spreads[i], density, 1);
    part->span = (Span){low < 0 ? -INFINITY : 0, law->kind == DIST_UNIFORM ? 1 : INFINITY};
    part->cuts[0] = density_cut(&division->arena, density, part->span.low);
    part->cuts[1] = density_cut(&division->arena, density, part->span.high);
    return part;
}

static double middle_of(Span span, double spread) {
    if (span_is_bounded(span))
        return span.low / 2 + span.high / 2;
    if (span.low > -INFINITY)
        return 2 * span.low + spread;
    return span.high < INFINITY ? 2 * span.high - spread : 0;
}

static Part *halves_of(Division *division, Part *part, size_t i) {
    if (part->tried)
        return part->halves;
    part->tried = true;
    const double middle = middle_of(part->span, division->spreads[i]);
    if (part->mass <= FAINT || !(part->span.low < middle && middle < part->span.high))
        return NULL;
    Density *density = division->densities[i];
    const Cut *cut = density_cut(&division->arena, density, middle);
    Part *halves = NEW(&division->arena, Part, 2);
    halves[0] = (Part){.span = {part->span.low, middle}, .cuts = {part->cuts[0], cut}};
    halves[1] = (Part){.span = {middle, part->span.high}, .cuts = {cut, part->cuts[1]}};
    if (density_between(&halves[0].mass, NULL, density, part->cuts[0], cut) &&
        density_between(&halves[1].mass, NULL, density, cut, part->cuts[1]))
        part->halves = halves;
    return part->halves;
}

static double mass_of(const Division *division, const Parts *parts) {
    double mass = 1;
    for (size_t i = 0; i < division->test->count; i++)
        mass *= parts->of[i]->mass;
    return larger(mass, FAINT);
}

/* Adds the box's mass to the outcome that holds all over it; or else keeps the box. Its faces have
 * no mass, so its sides count as open. A faint mass is not known from below, and stays undecided.
 */
static void judge(Division *division, Arena *arena, PartsList *undecided, const Parts *parts) {
    const PassingTest *test = division->test;
    Box box;
    box.rank = test->count;
    for (size_t i = 0; i < test->count; i++)
        box_set_side(&box, i, (Stretch){parts->of[i]->span, true, true});
    const Holds given = jet_pred_holds(test->given, &box);
    if (given == HOLDS_NOWHERE)
        return;
    const Holds holds = given == HOLDS_EVERYWHERE ? jet_pred_holds(test->test, &box) : given;
    const double mass = mass_of(division, parts);
    if (mass <= FAINT)
        division->sums.open += mass;
    else if (holds == HOLDS_PERHAPS)
        LIST_PUSH(arena, undecided, *parts);
    else if (holds == HOLDS_EVERYWHERE)
        division->sums.yes += mass;
    else
        division->sums.no += mass;
}

/* Halves each box along one draw. Returns the boxes that are still undecided. */
static PartsList halve(Division *division, Arena *arena, PartsList boxes, size_t i) {
    PartsList undecided = {0};
    for (size_t b = 0; b < boxes.count; b++) {
        Parts parts = boxes.items[b];
        Part *halves = halves_of(division, parts.of[i], i);
        if (!halves)
            LIST_PUSH(arena, &undecided, parts);
        for (size_t h = 0; halves && h < 2; h++) {
            parts.of[i] = &halves[h];
            judge(division, arena, &undecided, &parts);
        }
    }
    return undecided;
}

static double total_mass(const Division *division, PartsList boxes) {
    double total = 0;
    for (size_t b = 0; b < boxes.count; b++)
        total += mass_of(division, &boxes.items[b]);
    return total;
}

static double share(double mass, double total) {
    return mass == 0 ? 0 : larger(mass / total, FAINT);
}

/* Let the masses Y and N be decided, and at most U be undecided. However U falls, the probability
 * under the condition is at least Y / (Y + N + U), and that of the opposite likewise. */
CoinOdds odds_of_test(const PassingTest *test, size_t boxes, size_t *used) {
    const size_t draws = test->count;
    assert(draws > 0);
    Division division = {.test = test};
    Arena lists = {0};
    Parts whole;
    for (size_t i = 0; i < COUNT_OF(whole.of); i++)
        whole.of[i] = whole_part(&division, i);
    PartsList undecided = {0};
    judge(&division, &lists, &undecided, &whole);
    size_t count = 1;
    for (size_t round = 0; round < MAX_ROUNDS && count + 2 * undecided.count <= boxes; round++) {
        if (total_mass(&division, undecided) <=
            SETTLED * smaller(division.sums.yes, division.sums.no))
            break;
        if (!test->laws[round % draws])
            continue;
        count += 2 * undecided.count;
        Arena next = {0};
        undecided = halve(&division, &next, undecided, round % draws);
        arena_clear(&lists);
        lists = next;
    }
    const CoinOdds sums = division.sums;
    const double open = sums.open + total_mass(&division, undecided);
    const double total = sums.yes + sums.no + open;
    arena_clear(&lists);
    arena_clear(&division.arena);
    *used += count;
    if (total == 0) /* Almost no run comes here. */
        return (CoinOdds){.open = 1};
    const uint64_t of_sum = count + (DENSITY_ROUNDINGS + 1) * GRID_MAX_AXES + 3;
    return (CoinOdds){share(sums.yes, total), share(sums.no, total), share(open, total),
                      2 * of_sum + 1};
}

CoinOdds odds_of_rational(const fmpq *probability) {
    Arena scratch = {0};
    const fmpq *rest = rational_sub(&scratch, rational_of(&scratch, 1), probability);
    assert(fmpq_sgn(probability) >= 0 && fmpq_sgn(rest) >= 0);
    const CoinOdds odds = {share(rational_to_double(probability, ROUND_UP), 1),
                           share(rational_to_double(rest, ROUND_UP), 1), 0, 2};
    arena_clear(&scratch);
    return odds;
}
