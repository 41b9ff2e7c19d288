/* The finder of grids: what a query asks of them, their budget, and what is kept for later. */
#include "engine/analysis/finder.h"
#include "engine/grid/refine.h"
#include "engine/proof/table/steps.h"

#include <string.h>

/* The most work at `set unroll 1` is about a second's, which few searches need; for a program that
 * tables are made for it is much less. Both rise slowly with that setting, as does the work after
 * which a search is content with 1% more room. */
static const double WORK = 6e8;
static const double WORK_IF_DISCRETE = 6e7;
static const double PATIENCE = 4e7;

/* The room that is good enough at `set unroll 1`. It falls with the root of that setting. */
static const double TOLERANCE_OF_DEADLINE = 0.005;
static const double TOLERANCE_OF_TAIL = 0.002;
static const double TOLERANCE_OF_MOMENTS = 0.001;
static const double TOLERANCE_OF_ROUGH = 0.01;

/* With no more room than this, no other method is likely to gain. */
static const double CLOSE = 0.05;

/* No smaller tail is followed. */
static const double LEAST_TAIL = 1e-280;

/* The grids of the last query of one kind. */
typedef struct {
    Arena arena;
    const char *query; /* NULL before the first */
    Arguments grids;
    bool asked;     /* for higher moments, */
    Arguments uses; /* and these were the answer */
    bool close;
    bool has_note;
    Error note; /* its message is empty where the grid has answered */
} Memory;

static void release_memory(void *item) {
    arena_clear(&((Memory *)item)->arena);
}

static Memory *memory_for(Workspace *workspace, AimKind kind) {
    void **slot = workspace_state(workspace, string_format(&workspace->arena, "grids %d", kind));
    if (!*slot)
        *slot = arena_alloc_with(workspace_kept(workspace), 1, sizeof(Memory), release_memory);
    return *slot;
}

/* What lies beyond the last deadline must be a small part of the highest moment, even by Hoelder's
 * inequality with the next one. */
static GridAim aim_of(const Query *query, double unroll) {
    GridAim aim = {AIM_TAIL, 0, query->deadline, LEAST_TAIL, TOLERANCE_OF_TAIL};
    if (query_is_about_moments(query))
        aim = (GridAim){AIM_MOMENTS, query->order, NULL, pow(1e-4, (double)query->order + 1),
                        TOLERANCE_OF_MOMENTS};
    else if (query->kind == QUERY_DEADLINE)
        aim = (GridAim){AIM_DEADLINE, 0, NULL, rational_to_double(query->probability, ROUND_DOWN),
                        TOLERANCE_OF_DEADLINE};
    aim.probability = fmax(aim.probability, LEAST_TAIL);
    aim.tolerance = query->rough ? TOLERANCE_OF_ROUGH : aim.tolerance;
    aim.tolerance /= sqrt(fmax(unroll, 1));
    return aim;
}

typedef struct {
    Evidence *evidence;
    Memory *memory;
    GridAim aim;
    double work; /* so far */
} Trials;

/* Where runs can leave the grid, only a higher moment limits what the longest of them add. A
 * discrete program with inputs gets no long search for one, since formulas with max are yet to be
 * tried, and are quicker. */
static Arguments ask_for_moments(Arena *arena, Evidence *evidence, const GridAim *aim) {
    const size_t order = FLINT_MIN(aim->order + 1, MAX_ORDER);
    const Graph *graph = checker_graph(evidence->workspace->checker);
    const bool brief =
        program_has_inputs(graph->program) && steps_are_discrete(graph, false, &(Error){0});
    evidence_martingale(evidence, FLINT_MAX(aim->order, 2), brief ? EFFORT_BRIEF : EFFORT_FULL);
    evidence_martingale(evidence, order, brief ? EFFORT_BRIEF : EFFORT_FORMULA);
    Arguments uses = {0};
    for (size_t k = 2; k <= order; k++) {
        const Bound *bound = bound_moment(arena, evidence->templates, k, BOUND_UPPER);
        if (bound && arguments_index(uses, bound_argument(bound)) == uses.count)
            LIST_PUSH(arena, &uses, bound_argument(bound));
    }
    return uses;
}

/* The answer so far is handed over before each grid, so that stopping loses only the last. */
static const CheckedGrid *try_grid(void *context, const GridWitness *witness, double cells) {
    enum { NOTABLE_WORK = 3000000 };
    Trials *trials = context;
    Evidence *evidence = trials->evidence;
    Workspace *workspace = evidence->workspace;
    Memory *memory = trials->memory;
    if (trials->work + 1000 * cells >= NOTABLE_WORK) {
        evidence_publish(evidence);
        workspace_progress(workspace,
                           string_format(&workspace->arena, "a grid of %.0f cells", cells));
    }
    const Argument *argument =
        evidence_offer(&memory->arena, evidence, (Proposal){ARGUMENT_GRID, witness, memory->uses});
    const CheckedGrid *grid = argument_checked(argument, ARGUMENT_GRID);
    if (!grid)
        return NULL;
    LIST_PUSH(&memory->arena, &memory->grids, argument);
    trials->work += grid->enclosure.work;
    if (trials->aim.kind != AIM_MOMENTS || grid->upper_moments[1] || memory->asked)
        return grid;
    memory->asked = true;
    memory->uses = ask_for_moments(&memory->arena, evidence, &trials->aim);
    return memory->uses.count > 0 ? try_grid(context, witness, cells) : grid;
}

/* A table's reason for declining is the better one, unless the program is continuous. The reason
 * may be NULL, where the grid has answered. */
static void leave_note(Trials *trials, const Terrain *terrain, const Error *reason) {
    Memory *memory = trials->memory;
    memory->has_note = terrain->continuous || (reason && !trials->evidence->note);
    memory->note = reason ? *reason : (Error){0};
}

static bool search(Arena *arena, Trials *trials, double unroll) {
    Evidence *evidence = trials->evidence;
    const GridAim *aim = &trials->aim;
    const double cost = aim->deadline ? rational_to_double(aim->deadline, ROUND_UP) : INFINITY;
    Terrain terrain;
    Error reason;
    if (aim->deadline && !(cost > 1e-100 && cost < 1e100))
        return false;
    if (!terrain_survey(arena, &terrain, checker_graph(evidence->workspace->checker), cost,
                        log(aim->probability), &reason)) {
        leave_note(trials, &terrain, &reason);
        return false;
    }
    const Refinement refinement = {.arena = &trials->memory->arena,
                                   .terrain = &terrain,
                                   .aim = *aim,
                                   .work = (terrain.continuous ? WORK : WORK_IF_DISCRETE) *
                                           fmin(unroll, cbrt(unroll)),
                                   .patience = PATIENCE * unroll,
                                   .trial = try_grid,
                                   .context = trials};
    Room room;
    if (!grid_refine(&room, &refinement)) {
        error_set(
            &reason, NOWHERE,
            "a grid of %zu dimension%s for runs this long takes more work than 'set unroll' allows",
            terrain.dimensions, terrain.dimensions == 1 ? "" : "s");
        leave_note(trials, &terrain, &reason);
        return false;
    }
    error_set(&reason, NOWHERE, "%s",
              aim->kind == AIM_MOMENTS
                  ? "no higher moment is known that limits what lies beyond the grid"
                  : "no grid within 'set unroll' is fine and wide enough for that");
    leave_note(trials, &terrain, room.bounded ? NULL : &reason);
    return room.settled || (room.bounded && room.room <= CLOSE);
}

static const char *key_of(Arena *arena, const GridAim *aim, double unroll) {
    return string_format(arena, "%a %zu %a %a %s", unroll, aim->order, aim->probability,
                         aim->tolerance, aim->deadline ? rational_exact(arena, aim->deadline) : "");
}

/* The martingales that the grids rest on depend on the user's settings too. */
static bool rests_on_the_same(Evidence *evidence, const Memory *memory, GridAim aim) {
    if (!memory->asked)
        return true;
    const Arguments uses = ask_for_moments(&evidence->workspace->arena, evidence, &aim);
    bool same = uses.count == memory->uses.count;
    for (size_t i = 0; same && i < uses.count; i++)
        same = uses.items[i] == memory->uses.items[i];
    return same;
}

/* The memory of this query, which is searched for unless it is the last one of its kind. */
static Memory *recall(Evidence *evidence, GridAim aim) {
    Workspace *workspace = evidence->workspace;
    const double unroll = workspace->problem->unroll;
    Memory *memory = memory_for(workspace, aim.kind);
    const char *key = key_of(&workspace->arena, &aim, unroll);
    if (memory->query && strcmp(memory->query, key) == 0 &&
        rests_on_the_same(evidence, memory, aim)) {
        for (size_t i = 0; i < memory->grids.count; i++)
            evidence_add(evidence, memory->grids.items[i]);
        return memory;
    }

    /* This question may still hold the old grids. */
    arena_adopt(&workspace->arena, &memory->arena);
    *memory = (Memory){0};
    Trials trials = {.evidence = evidence, .memory = memory, .aim = aim};
    Arena scratch = {0};
    memory->close = search(&scratch, &trials, unroll);
    arena_clear(&scratch);
    memory->query = string_copy(&memory->arena, key);
    return memory;
}

/* A grid's moments come from its tails, so they add nothing where those were asked for first. */
static bool find(Evidence *evidence, const Query *query) {
    Workspace *workspace = evidence->workspace;
    if (checker_graph(workspace->checker)->routines.count > 0 || !workspace->facts)
        return false;
    const GridAim aim = aim_of(query, workspace->problem->unroll);
    if (aim.kind == AIM_MOMENTS && evidence->scratch[ARGUMENT_GRID])
        return false;
    Memory *memory = recall(evidence, aim);
    if (aim.kind != AIM_MOMENTS)
        evidence->scratch[ARGUMENT_GRID] = memory;
    if (memory->has_note) {
        evidence->obstacle = memory->note.message[0] ? &memory->note : NULL;
        evidence->note = evidence->obstacle ? memory->note.message : NULL;
    }
    return memory->close;
}

static const GridStation *widest_station(const GridWitness *witness) {
    const GridStation *widest = &witness->stations.items[0];
    for (size_t s = 1; s < witness->stations.count; s++)
        if (witness->stations.items[s].rank >= widest->rank)
            widest = &witness->stations.items[s];
    return widest;
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    const GridWitness *witness = argument_witness(argument);
    const CheckedGrid *grid = argument_checked(argument, ARGUMENT_GRID);
    const Graph *graph = argument_premises(argument)->graph;
    const GridStation *widest = widest_station(witness);
    Text names = {.arena = arena};
    for (size_t j = 0; j < widest->rank; j++)
        text_printf(&names, "%s%s", j == 0 ? ", over " : " and ",
                    draft_axis_name(arena, graph, widest, j));
    sentences_add(arena, sentences, "A grid covers the states with %.0f cells%s.",
                  grid->enclosure.cells, text_string(&names));
    sentences_add(arena, sentences,
                  "On each cell the checker bounds the worst probability of paying d or more by a "
                  "linear function, from above and from below, for d up to %s.",
                  rational_decimal(arena,
                                   staircase_deadline(arena, &grid->enclosure.upper,
                                                      grid->enclosure.upper.count - 1),
                                   6, ROUND_DOWN));
    if (!deadline && order <= grid->enclosure.order && grid->upper_moments[order])
        sentences_add(
            arena, sentences, "Adding up those tails, and limiting the rest by %s, shows %s <= %s.",
            grid_remainder(arena, &grid->enclosure, order) ? "their decay" : "a higher moment",
            moment_name(arena, order),
            rational_decimal(arena, grid->upper_moments[order], 6, ROUND_UP));
}

const Finder GRID_FINDER = {.stage = STAGE_ENCLOSURE, .find = find, .explain = explain};
