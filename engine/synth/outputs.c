#include "engine/synth/outputs.h"

#include "engine/graph/flow.h"
#include "engine/graph/routines.h"
#include "engine/solver/form.h"
#include "engine/solver/system.h"
#include "engine/synth/placement.h"

enum {
    HIGHEST_DEGREE = 3,  /* of a value at a return */
    MOST_GENERATORS = 3, /* facts of one routine */
    MOST_CANDIDATES = 30,
    MOST_UNKNOWNS = 400,
    MOST_LOCATIONS = 1000,
    TINY_BITS = 10
};

/* Limits on the number of products of constraints, over all linear programs of a search. A third is
 * kept for the potential of the cost. */
static const double NECESSARY_WORK = 12000;
static const double OPTIONAL_WORK = 2500;

/* A value at a return whose mean may be wanted. */
typedef struct {
    size_t routine;
    const Poly *rho;
    bool proved;
} Candidate;

typedef struct {
    Arena *arena;
    const Invariant *invariant;
    const Graph *graph;
    const bool *templated;
    Schemes schemes;
    const VarSet *variables; /* of the templates, for each location */
    Domain **domains;        /* for each case, made when it is first needed; the schemes agree */
    LIST(Candidate) candidates;
    Potentials proved;
    double budget;
    double work;
} OutputSearch;

static VarSet live_outputs(const Graph *graph, const Routine *routine) {
    return varset_common(routine->outputs, graph->locations.items[routine->exit].live);
}

/* The linear facts g >= 0 at a return that speak of live outputs; first those of outputs alone. */
static Polys find_generators(Arena *arena, const Invariant *invariant, const Routine *routine) {
    const VarSet outputs = live_outputs(invariant->graph, routine);
    const Facts facts = invariant->sites[routine->exit].facts;
    Polys generators = {0};
    for (int pure = 1; pure >= 0; pure--) {
        for (size_t i = 0; i < facts.count && generators.count < MOST_GENERATORS; i++) {
            const Pred *pred = facts.items[i].pred;
            const VarSet variables = pred_variables(pred);
            if (pred->kind == PRED_GE && poly_degree(pred->poly) == 1 &&
                varset_meets(variables, outputs) && varset_within(variables, outputs) == pure &&
                varset_within(variables, varset_union(outputs, routine->kept)))
                LIST_PUSH(arena, &generators, pred->poly);
        }
    }
    return generators;
}

static void add_candidate(OutputSearch *search, size_t routine, const Poly *rho) {
    if (search->candidates.count < MOST_CANDIDATES)
        LIST_PUSH(search->arena, &search->candidates, (Candidate){routine, rho, false});
}

/* Adds `product` times each product of so many generators from `first` on. */
static void add_products(OutputSearch *search, size_t routine, const Poly *product,
                         Polys generators, size_t first, size_t factors) {
    if (factors == 0)
        add_candidate(search, routine, product);
    for (size_t i = first; factors > 0 && i < generators.count; i++)
        add_products(search, routine, poly_mul(search->arena, product, generators.items[i]),
                     generators, i, factors - 1);
}

/* An output of which no fact speaks may have either sign, so only squares are known to serve. */
static void add_squares(OutputSearch *search, size_t routine, Polys generators) {
    Arena *arena = search->arena;
    VarSet unlimited = live_outputs(search->graph, &search->graph->routines.items[routine]);
    for (size_t i = 0; i < generators.count; i++)
        unlimited = varset_minus(unlimited, poly_variables(generators.items[i]));
    FOR_EACH_VARIABLE (v, unlimited)
        add_candidate(search, routine,
                      poly_pow(arena, poly_variable(arena, search->graph->program->ring, v), 2));
}

/* They are listed by degree, and then callees first. */
static void find_candidates(OutputSearch *search) {
    Arena *arena = search->arena;
    const Graph *graph = search->graph;
    const Poly *one = poly_integer(arena, graph->program->ring, 1);
    for (size_t degree = 1; degree <= HIGHEST_DEGREE; degree++) {
        for (size_t r = graph->routines.count; r-- > 0;) {
            const Polys generators =
                find_generators(arena, search->invariant, &graph->routines.items[r]);
            add_products(search, r, one, generators, 0, degree);
            if (degree == 2)
                add_squares(search, r, generators);
        }
    }
}

static bool prepare(OutputSearch *search) {
    Arena *arena = search->arena;
    const Graph *graph = search->graph;
    const SynthesisTask task = {.invariant = search->invariant, .graph = graph};
    Error ignored;
    const Obligations *standard = placement_obligations(arena, &task, LAYOUT_STANDARD, &ignored);
    if (!standard)
        return false;
    search->templated = standard->placement.templated;
    if (!schemes_derive(arena, &search->schemes, search->invariant, search->templated, &ignored))
        return false;
    Claims claims = {0};
    for (size_t i = 0; i < search->candidates.count; i++) {
        const Candidate *candidate = &search->candidates.items[i];
        const Claim claim = {graph->routines.items[candidate->routine].exit,
                             pred_compare(arena, PRED_GE, candidate->rho), NOWHERE};
        LIST_PUSH(arena, &claims, claim);
    }
    search->variables = flow_observed(arena, graph, claims);
    search->domains = NEW(arena, Domain *, search->schemes.costly->cases.count);
    return true;
}

/* A linear program in the making, for the potentials from `first` on. */
typedef struct {
    OutputSearch *search;
    Potentials potentials;
    size_t first;
    size_t degree;
    bool exact; /* what follows a call must be split without slack; then the proofs are of no use */
    System system;
} Draft;

/* A polynomial with new unknowns. Past the budget they are only counted. */
static const Poly *new_form(Draft *draft, size_t location, size_t degree) {
    Arena *arena = draft->search->arena;
    const Program *program = draft->search->graph->program;
    VarSet variables = draft->search->variables[location];
    if (location == 0)
        variables = varset_common(variables, program_inputs(program));
    if (monomial_count(varset_count(variables), degree) > MOST_UNKNOWNS) {
        draft->system.unknowns += MOST_UNKNOWNS + 1;
        return poly_zero(arena, program->ring);
    }
    const Polys basis = poly_monomials(arena, program->ring, variables, degree);
    const Poly *form = form_new(arena, program->ring, basis, draft->system.unknowns);
    draft->system.unknowns += basis.count;
    return form;
}

/* Gives a RESUME an unknown weight for each potential of its callee that is fixed. */
static void add_weights(Draft *draft, Potential *potential, size_t location) {
    const CallSite *call = draft->search->graph->locations.items[location].call;
    for (size_t i = 0; i < draft->first; i++) {
        const Potential *fixed = &draft->potentials.items[i];
        if (fixed->routine != call->callee)
            continue;
        const size_t taken = FLINT_MIN(poly_degree(fixed->eta[call->exit]), draft->degree);
        const Weight weight = {location, i, new_form(draft, location, draft->degree - taken)};
        LIST_PUSH(draft->search->arena, &potential->weights, weight);
    }
}

/* Appends a potential with unknown templates. `rho` is NULL for that of the cost. */
static void add_unknown(Draft *draft, size_t routine, const Poly *rho, Weights given) {
    const OutputSearch *search = draft->search;
    const Graph *graph = search->graph;
    const Poly **eta = NEW(search->arena, const Poly *, graph->locations.count);
    Potential potential = {.routine = routine, .eta = eta};
    for (size_t i = 0; i < given.count; i++)
        LIST_PUSH(search->arena, &potential.weights, given.items[i]);
    for (size_t l = 0; l < graph->locations.count; l++) {
        if (!potential_has_template(graph, search->templated, routine, l))
            continue;
        const bool returns = graph->locations.items[l].kind == LOCATION_RETURN;
        eta[l] = returns ? rho : new_form(draft, l, draft->degree);
        if (location_receives(&graph->locations.items[l]))
            add_weights(draft, &potential, l);
    }
    LIST_PUSH(search->arena, &draft->potentials, potential);
}

static Draft draft_on(OutputSearch *search, Potentials fixed, size_t degree) {
    fixed.capacity = 0; /* so that the first push copies the items */
    return (Draft){
        search, fixed, fixed.count,
        degree, false, {.objective = poly_zero(search->arena, search->graph->program->ring)}};
}

/* Ties go to small values at the start and the entries. Returns how many requirements it adds. */
static size_t add_requirements(Arena *arena, Draft *draft, size_t index) {
    OutputSearch *search = draft->search;
    const Demands demands = potential_demands(arena, search->schemes, draft->potentials, index);
    for (size_t i = 0; i < demands.all.count; i++) {
        const Demand demand = demands.all.items[i];
        const Case *c = &demands.right.obligations->cases.items[demand.index];
        Domain **domain = &search->domains[demand.index];
        if (!*domain)
            *domain = domain_new(search->arena, c->region);
        const bool floor = c->leaves.count == 0;
        const Poly *goal = (*domain)->refutation.refutes
                               ? NULL
                               : martingale_slack(arena, &demands.right, c, demand.left);
        const bool lean = c->origin == 0 || (floor && routine_begins_at(search->graph, c->origin));
        LIST_PUSH(arena, &draft->system.requirements, (Requirement){*domain, goal, lean, floor});
        if (draft->exact && goal && !floor &&
            location_receives(&search->graph->locations.items[c->origin]))
            LIST_PUSH(arena, &draft->system.requirements,
                      (Requirement){.domain = *domain, .goal = poly_neg(arena, goal)});
    }
    return demands.all.count;
}

static void assign(Arena *arena, Potential *potential, size_t locations, const fmpq *values) {
    const Poly **eta = NEW(arena, const Poly *, locations);
    for (size_t l = 0; l < locations; l++)
        eta[l] = potential->eta[l] ? form_assign(arena, potential->eta[l], values) : NULL;
    potential->eta = eta;
    for (size_t i = 0; i < potential->weights.count; i++)
        potential->weights.items[i].factor =
            form_assign(arena, potential->weights.items[i].factor, values);
}

/* Whether the budget allows the system; if so, it is charged. */
static bool afford(const Draft *draft) {
    OutputSearch *search = draft->search;
    double size = 0;
    for (size_t i = 0; i < draft->system.requirements.count; i++) {
        const Requirement *requirement = &draft->system.requirements.items[i];
        if (requirement->goal)
            size += monomial_count(requirement->domain->region->constraints.count,
                                   form_degree(requirement->goal));
    }
    const bool of_cost =
        draft->potentials.items[draft->first].routine == search->graph->routines.count;
    if (search->work + size > (of_cost ? search->budget : search->budget * 2 / 3))
        return false;
    search->work += size;
    return true;
}

/* Replaces the unknowns by their values, and gives the potentials their proofs. */
static bool solve(Draft *draft) {
    Arena *arena = draft->search->arena;
    if (draft->system.unknowns > MOST_UNKNOWNS)
        return false;
    Arena scratch = {0};
    for (size_t i = draft->first; i < draft->potentials.count; i++)
        draft->potentials.items[i].proofs.count = add_requirements(&scratch, draft, i);
    const Solution solution = afford(draft) ? system_solve(arena, &draft->system, NULL)
                                            : (Solution){.status = LP_GAVE_UP};
    arena_clear(&scratch);
    if (solution.status != LP_SOLVED)
        return false;
    size_t used = 0;
    for (size_t i = draft->first; i < draft->potentials.count; i++) {
        Potential *potential = &draft->potentials.items[i];
        assign(arena, potential, draft->search->graph->locations.count, solution.values);
        potential->proofs.items = potential->proofs.count > 0 ? &solution.proofs.items[used] : NULL;
        used += potential->proofs.count;
    }
    return true;
}

typedef LIST(Candidate *) Group;

/* The proved potentials, and after them one for each of the group whose mean is tiny. */
static Potentials with_stand_ins(const OutputSearch *search, Group group) {
    Arena *arena = search->arena;
    fmpq *tiny = rational_of(arena, 1);
    fmpq_div_2exp(tiny, tiny, TINY_BITS);
    Potentials all = {search->proved.items, search->proved.count, 0};
    for (size_t i = 0; i < group.count; i++) {
        const Routine *routine = &search->graph->routines.items[group.items[i]->routine];
        const Poly **eta = NEW(arena, const Poly *, search->graph->locations.count);
        eta[routine->entry] = poly_constant(arena, search->graph->program->ring, tiny);
        eta[routine->exit] = group.items[i]->rho;
        LIST_PUSH(arena, &all, (Potential){.routine = group.items[i]->routine, .eta = eta});
    }
    return all;
}

/* The weights that a candidate needs on the stand-ins, whose indices the group will have. Since
 * their means are tiny, any slack would be spent on the wrong ones; so it is best to allow none. */
static bool find_weights(OutputSearch *search, Weights *weights, Potentials stand_ins,
                         const Candidate *candidate, size_t degree, bool exact) {
    Draft draft = draft_on(search, stand_ins, degree);
    draft.exact = exact;
    add_unknown(&draft, candidate->routine, candidate->rho, (Weights){0});
    if (!solve(&draft))
        return false;
    const Weights all = draft.potentials.items[draft.first].weights;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].potential >= search->proved.count && !poly_is_zero(all.items[i].factor))
            LIST_PUSH(search->arena, weights, all.items[i]);
    return true;
}

static bool prove_at_degree(OutputSearch *search, Group group, size_t degree) {
    const Potentials stand_ins = with_stand_ins(search, group);
    Draft draft = draft_on(search, search->proved, degree);
    for (size_t i = 0; i < group.count; i++) {
        Weights weights = {0};
        if (!find_weights(search, &weights, stand_ins, group.items[i], degree, true) &&
            !find_weights(search, &weights, stand_ins, group.items[i], degree, false))
            return false;
        add_unknown(&draft, group.items[i]->routine, group.items[i]->rho, weights);
    }
    if (!solve(&draft))
        return false;
    search->proved = draft.potentials;
    for (size_t i = 0; i < group.count; i++)
        group.items[i]->proved = true;
    return true;
}

/* An output may grow like the arguments, or like their squares. */
static bool prove_group(OutputSearch *search, Group group) {
    const size_t degree = poly_degree(group.items[0]->rho);
    return prove_at_degree(search, group, degree) || prove_at_degree(search, group, 2 * degree);
}

static bool belong_together(const Graph *graph, const Candidate *a, const Candidate *b) {
    return poly_degree(a->rho) == poly_degree(b->rho) &&
           graph->routines.items[a->routine].cycle == graph->routines.items[b->routine].cycle;
}

/* Tries the open candidates up to a degree: those of one cycle and degree together, or else each by
 * itself. Returns whether any is proved. */
static bool prove_candidates(OutputSearch *search, size_t degree) {
    const size_t before = search->proved.count;
    Candidate *all = search->candidates.items;
    for (size_t i = 0; i < search->candidates.count && poly_degree(all[i].rho) <= degree;) {
        Group group = {0};
        for (const size_t first = i;
             i < search->candidates.count && belong_together(search->graph, &all[first], &all[i]);
             i++)
            if (!all[i].proved)
                LIST_PUSH(search->arena, &group, &all[i]);
        if (group.count == 0 || prove_group(search, group))
            continue;
        for (size_t j = 0; group.count > 1 && j < group.count; j++)
            prove_group(search, (Group){&group.items[j], 1, 1});
    }
    return search->proved.count > before;
}

static const OutputsWitness *bound_cost(OutputSearch *search, size_t degree) {
    Arena *arena = search->arena;
    Draft draft = draft_on(search, search->proved, degree);
    add_unknown(&draft, search->graph->routines.count, NULL, (Weights){0});
    draft.system.objective = form_at(arena, draft.potentials.items[draft.first].eta[0],
                                     program_start(arena, search->graph->program));
    const OutputsWitness witness = {search->templated, draft.potentials};
    return solve(&draft) ? arena_copy(arena, &witness, 1, sizeof witness) : NULL;
}

static const fmpq *value_of(const OutputSearch *search, const OutputsWitness *witness) {
    const Potential *cost = &witness->potentials.items[witness->potentials.count - 1];
    return poly_evaluate(search->arena, cost->eta[0],
                         program_start(search->arena, search->graph->program));
}

const OutputsWitness *outputs_search(Arena *arena, const Invariant *invariant, bool optional) {
    OutputSearch search = {.arena = arena,
                           .invariant = invariant,
                           .graph = invariant->graph,
                           .budget = optional ? OPTIONAL_WORK : NECESSARY_WORK};
    if (search.graph->locations.count > MOST_LOCATIONS)
        return NULL;
    find_candidates(&search);
    if (search.candidates.count == 0 || !prepare(&search))
        return NULL;

    /* One degree more than the first that works is tried too, since it may be the exact one. */
    const OutputsWitness *best = NULL;
    for (size_t degree = 1; degree <= HIGHEST_DEGREE; degree++) {
        /* A caller's output may be a power of its callee's, which has only now been reached. */
        if (prove_candidates(&search, degree) && degree > 1)
            prove_candidates(&search, degree - 1);
        const OutputsWitness *found = search.proved.count > 0 ? bound_cost(&search, degree) : NULL;
        if (best)
            return found && fmpq_cmp(value_of(&search, found), value_of(&search, best)) < 0 ? found
                                                                                            : best;
        best = found;
    }
    return best;
}
