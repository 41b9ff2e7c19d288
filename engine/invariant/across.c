/* Inference across calls. A routine has one shape at its entry, which covers all its calls, and one
 * at its return, which relates its outputs to the parameters and shared variables that it keeps.
 *
 * Entries depend on callers, and returns on callees. So the cycles of calls are passed from the
 * main block down for the entries, and from the last callee up for the returns, each way with the
 * other kind of shape fixed. That takes time linear in the number of cycles. */
#include "engine/graph/routines.h"
#include "engine/invariant/walk.h"

/* How often returns are inferred from the entries, and entries again from those returns. */
enum { ROUND_TRIPS = 2 };

/* With more routines than this, the entries of a recursion are widened only on the first way down.
 */
enum { MANY_ROUTINES = 64 };

/* The routines from `first` up to, but without, `end`. */
typedef struct {
    size_t first;
    size_t end;
} Cycle;

/* The search for the shapes at the entries of one cycle, or at its returns. Each array has an item
 * for each routine of the cycle. */
typedef struct {
    Arena *arena;
    Walk *walk;
    Cycle cycle;
    bool of_returns;
    Shape *assumed;
    size_t *growths;   /* how often that has had to grow */
    Polys *thresholds; /* from its first widening on */
} Ascent;

void walk_call(Walk *walk, const Shape *caller, size_t location) {
    const Graph *graph = walk->inference->graph;
    const Program *program = graph->program;
    const CallSite *call = walk->locations[location].call;
    const size_t entry = call->entry;
    if (call->callee >= walk->last_callee)
        return;
    Arena scratch = {0};
    Indices variables = {0};
    Preds relation = {0};
    VarSet stale = varset_minus(walk->observed[location], walk->observed[entry]);
    for (size_t i = 0; i < call->arguments.count; i++) {
        const Binding *binding = &call->arguments.items[i];
        if (!varset_has(walk->observed[entry], binding->variable))
            continue;
        if (variables.count == program->fresh_count) {
            stale = varset_with(stale, binding->variable);
            continue;
        }
        const Poly *next =
            poly_variable(&scratch, program->ring, program->variable_count + variables.count);
        LIST_PUSH(&scratch, &variables, binding->variable);
        LIST_PUSH(&scratch, &relation,
                  pred_compare(&scratch, PRED_EQ, poly_sub(&scratch, next, binding->value)));
    }
    Shape shape = shape_copy(caller);
    shape_relate(&shape, variables, program->variable_count, relation);
    shape_forget(&shape, stale);
    shape_absorb(&walk->arriving[entry], &shape);
    arena_clear(&scratch);
}

void walk_resume(const Walk *walk, Shape *shape, size_t location) {
    const Graph *graph = walk->inference->graph;
    const CallSite *call = walk->locations[location].call;
    const Routine *callee = &graph->routines.items[call->callee];
    const VarSet later = walk->observed[walk->locations[location].edges[0].target];
    const VarSet writes = location_writes(&walk->locations[location]);
    if (!varset_meets(writes, later))
        return;
    Arena scratch = {0};
    Indices variables = {0};
    VarSet stale = NO_VARIABLES;
    FOR_EACH_VARIABLE (output, callee->outputs) {
        size_t variable = output;
        for (size_t i = 0; i < call->receives.count; i++)
            if (call->receives.items[i].source == output)
                variable = call->receives.items[i].variable;
        if (!varset_has(varset_common(writes, later), variable))
            stale = varset_with(stale, variable);
        LIST_PUSH(&scratch, &variables, variable);
    }
    const Preds known = walk->returns[call->callee];
    Preds relation = {0};
    for (size_t i = 0; i < known.count; i++)
        if (routine_shows(callee, pred_variables(known.items[i])))
            LIST_PUSH(&scratch, &relation,
                      bindings_pull_back_pred(&scratch, call->returned, known.items[i]));
    shape_relate(shape, variables, graph->program->variable_count, relation);
    shape_forget(shape, stale);
    arena_clear(&scratch);
}

static const Routine *routine_of(const Walk *walk, size_t r) {
    return &walk->inference->graph->routines.items[r];
}

static Cycle cycle_around(const Walk *walk, size_t r) {
    Cycle cycle = {routine_of(walk, r)->cycle, r + 1};
    while (cycle.end < walk->inference->graph->routines.count &&
           routine_of(walk, cycle.end)->cycle == cycle.first)
        cycle.end++;
    return cycle;
}

static bool is_recursive(const Walk *walk, Cycle cycle) {
    for (size_t l = routine_of(walk, cycle.first)->entry; l < routine_of(walk, cycle.end - 1)->exit;
         l++)
        if (walk->locations[l].call && walk->locations[l].call->callee < cycle.end)
            return true;
    return false;
}

static bool is_output_observed(const Walk *walk, Cycle cycle) {
    for (size_t r = cycle.first; r < cycle.end; r++)
        if (varset_meets(routine_of(walk, r)->outputs, walk->observed[routine_of(walk, r)->exit]))
            return true;
    return false;
}

/* Runs a routine from a shape, which is left as it is, and returns the shape at its return. What
 * earlier calls have brought to its entry stays there. */
static Shape run_routine(Walk *walk, size_t r, const Shape *entry, Pass pass) {
    const Routine *routine = routine_of(walk, r);
    Shape brought = shape_take(&walk->arriving[routine->entry]);
    walk->arriving[routine->entry] = shape_copy(entry);
    walk_range(walk, routine->entry, routine->exit, pass);
    Shape last = shape_copy(&walk->arriving[routine->exit]);
    walk_range(walk, routine->exit, routine->exit + 1, pass);
    shape_absorb(&walk->arriving[routine->entry], &brought);
    return last;
}

/* Makes the assumed shape of the cycle's i-th routine contain `found`. False if it did already. */
static bool grow(const Ascent *ascent, size_t i, const Shape *found) {
    Walk *walk = ascent->walk;
    const Routine *routine = routine_of(walk, ascent->cycle.first + i);
    Shape *assumed = &ascent->assumed[i];
    if (shape_contains(assumed, found))
        return false;
    Shape next = shape_copy(found);
    Shape old = shape_copy(assumed);
    shape_absorb(&next, &old);
    const size_t growths = ascent->growths[i]++;
    if (growths == JOINS_BEFORE_WIDENING + 1)
        ascent->thresholds[i] = walk_thresholds(ascent->arena, walk,
                                                ascent->of_returns ? routine->exit : routine->entry,
                                                &next, routine->entry, routine->exit);
    if (growths > JOINS_BEFORE_WIDENING)
        shape_widen(&next, assumed,
                    growths < ROUNDS_WITH_THRESHOLDS ? ascent->thresholds[i] : (Polys){0});
    shape_clear(assumed);
    *assumed = next;
    return true;
}

static Ascent ascent_new(Arena *arena, Walk *walk, Cycle cycle, bool of_returns) {
    const size_t count = cycle.end - cycle.first;
    return (Ascent){arena,
                    walk,
                    cycle,
                    of_returns,
                    walk_shapes(arena, count),
                    NEW(arena, size_t, count),
                    NEW(arena, Polys, count)};
}

/* Takes the return of the cycle's i-th routine to be within the assumed shape, besides `known`. */
static void assume_return(const Ascent *returns, size_t i, Preds known) {
    Walk *walk = returns->walk;
    Preds facts = shape_facts(walk->arena, &returns->assumed[i]);
    for (size_t k = 0; k < known.count; k++)
        LIST_PUSH(walk->arena, &facts, known.items[k]);
    walk->returns[returns->cycle.first + i] = facts;
}

/* Widens the entries of a recursive cycle until the calls within it stay within them. What arrives
 * at an entry in that last round, with the calls from outside, is narrower and just as safe.
 *
 * A later call may be passed what an earlier one has returned. So where outputs matter, the returns
 * grow together with the entries, from routines that never return. */
static void stabilise_entries(Walk *walk, Cycle cycle) {
    Arena scratch = {0};
    const size_t count = cycle.end - cycle.first;
    const Ascent ascent = ascent_new(&scratch, walk, cycle, false);
    const Ascent returns = ascent_new(&scratch, walk, cycle, true);
    const Preds *known = arena_copy(&scratch, &walk->returns[cycle.first], count, sizeof(Preds));
    const bool joint = is_output_observed(walk, cycle);
    const Routine *routines = routine_of(walk, cycle.first);
    Shape *outside = walk_shapes(&scratch, count);
    for (size_t i = 0; i < count; i++) {
        outside[i] = shape_take(&walk->arriving[routines[i].entry]);
        if (joint)
            assume_return(&returns, i, known[i]);
    }
    for (bool grown = true; grown && !polyhedra_failed();) {
        grown = false;
        for (size_t i = 0; i < count; i++) {
            shape_clear(&walk->arriving[routines[i].entry]);
            walk->arriving[routines[i].entry] = shape_copy(&outside[i]);
        }
        for (size_t i = 0; i < count; i++) {
            grow(&ascent, i, &walk->arriving[routines[i].entry]);
            Shape last = run_routine(walk, cycle.first + i, &ascent.assumed[i], PASS_RECORD);
            if (joint && grow(&returns, i, &last)) {
                assume_return(&returns, i, known[i]);
                grown = true;
            }
            shape_clear(&last);
        }
        for (size_t i = 0; i < count; i++)
            grown |= grow(&ascent, i, &walk->arriving[routines[i].entry]);
    }
    arena_clear(&scratch);
}

/* Keeps the entry's shape within the one that an earlier trip found: the returns rely on that.
 * Returns whether it has shrunk. */
static bool narrow_entry(Shape *entry, Shape *found) {
    Arena scratch = {0};
    const Preds earlier = shape_facts(&scratch, entry);
    for (size_t i = 0; i < earlier.count; i++)
        shape_assume(found, earlier.items[i]);
    const bool shrunk = !shape_contains(found, entry);
    shape_clear(entry);
    *entry = shape_take(found);
    arena_clear(&scratch);
    return shrunk;
}

static bool descend_into(Walk *walk, Shape *entries, Cycle cycle, bool widens) {
    const bool recursive = is_recursive(walk, cycle);
    bool shrunk = false;
    if (recursive && widens) {
        walk->tentative = true;
        walk->last_callee = cycle.end;
        stabilise_entries(walk, cycle);
    }
    walk->tentative = false;
    walk->last_callee = SIZE_MAX;
    for (size_t r = cycle.first; r < cycle.end && (!recursive || widens); r++)
        shrunk |= narrow_entry(&entries[r], &walk->arriving[routine_of(walk, r)->entry]);
    for (size_t r = cycle.first; r < cycle.end; r++) {
        Shape last = run_routine(walk, r, &entries[r], PASS_RECORD);
        shape_clear(&last);
    }
    for (size_t r = cycle.first; r < cycle.end; r++)
        shape_clear(&walk->arriving[routine_of(walk, r)->entry]);
    return shrunk;
}

/* Finds the entries for the present returns, and records the facts that follow from both. Unless it
 * `widens`, a recursion keeps the entries that it has. Returns whether any entry has shrunk. */
static bool descend(Walk *walk, Shape *entries, bool widens) {
    bool shrunk = false;
    walk->tentative = false;
    walk->last_callee = SIZE_MAX;
    walk_main(walk, PASS_RECORD);
    for (size_t r = 0; r < walk->inference->graph->routines.count;) {
        const Cycle cycle = cycle_around(walk, r);
        shrunk |= descend_into(walk, entries, cycle, widens);
        r = cycle.end;
    }
    return shrunk;
}

/* Begins with routines that never return, and widens their returns until a round adds nothing. */
static void stabilise_returns(Walk *walk, const Shape *entries, Cycle cycle) {
    Arena scratch = {0};
    const size_t count = cycle.end - cycle.first;
    const Ascent ascent = ascent_new(&scratch, walk, cycle, true);
    const bool recursive = is_recursive(walk, cycle);
    Preds *returns = &walk->returns[cycle.first];
    Shape *found = walk_shapes(&scratch, count);
    for (size_t i = 0; i < count; i++)
        returns[i] = shape_facts(walk->arena, &found[i]);
    for (bool grown = true; grown && !polyhedra_failed();) {
        grown = false;
        for (size_t i = count; i-- > 0;) {
            shape_clear(&found[i]);
            found[i] = run_routine(walk, cycle.first + i, &entries[cycle.first + i], PASS_RECORD);
            if (recursive && grow(&ascent, i, &found[i])) {
                returns[i] = shape_facts(walk->arena, &ascent.assumed[i]);
                grown = true;
            }
        }
    }
    for (size_t i = 0; i < count; i++)
        returns[i] = shape_facts(walk->arena, &found[i]);
    arena_clear(&scratch);
}

/* Finds the returns for the present entries. False if none of them matters. */
static bool ascend(Walk *walk, const Shape *entries) {
    bool any = false;
    walk->tentative = true;
    walk->last_callee = 0;
    for (size_t r = walk->inference->graph->routines.count; r > 0;) {
        const Cycle cycle = cycle_around(walk, r - 1);
        if (is_output_observed(walk, cycle) &&
            (walk->inference->loops || !is_recursive(walk, cycle))) {
            stabilise_returns(walk, entries, cycle);
            any = true;
        }
        r = cycle.first;
    }
    return any;
}

void walk_program(Walk *walk) {
    const size_t count = walk->inference->graph->routines.count;
    Arena scratch = {0};
    Shape *entries = walk_shapes(&scratch, count);
    walk->returns = NEW(walk->arena, Preds, count);
    for (size_t r = 0; r < count; r++)
        entries[r] = shape_everything(walk->packs);
    if (walk->inference->loops) {
        walk_main(walk, PASS_SURVEY);
        for (size_t r = 0; r < count; r++) {
            Shape last = run_routine(walk, r, &entries[r], PASS_SURVEY);
            shape_clear(&last);
        }
    }
    descend(walk, entries, walk->inference->loops);
    const bool widens_again = walk->inference->loops && count <= MANY_ROUTINES;
    for (size_t trip = 0; trip < ROUND_TRIPS; trip++)
        if (!ascend(walk, entries) || !descend(walk, entries, widens_again))
            break;
    arena_clear(&scratch);
}
