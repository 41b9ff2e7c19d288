#include "engine/synth/trial.h"

#include "engine/solver/form.h"
#include "engine/solver/tight.h"

#include <math.h>

/* A level with more unknowns than the first is cut into stages of about the second. */
enum { MOST_UNSTAGED = 300, STAGE_UNKNOWNS = 40, MOST_MERGED = 4 };

enum { EASY_DEGREE = 5 }; /* identities up to this count by their size alone */

/* The locations from `from` up to, but without, `to`; and their cases likewise. */
typedef struct {
    size_t from;
    size_t to;
    size_t first_case;
    size_t end_case;
} Stage;

/* A level in the making: `row` is the top of `martingale`. */
typedef struct {
    Martingale martingale;
    const Poly **row;
    size_t degree;
} Draft;

static const Graph *graph_of(const Trial *trial) {
    return trial->templates->obligations->placement.graph;
}

static Stage whole(const Trial *trial) {
    return (Stage){0, graph_of(trial)->locations.count, 0,
                   trial->templates->obligations->cases.count};
}

static Draft *drafts_new(Arena *arena, const Trial *trial) {
    Draft *drafts = NEW(arena, Draft, trial->degrees.count);
    Martingale martingale = level_base(trial->below, trial->templates, trial->direction);
    for (size_t i = 0; i < trial->degrees.count; i++) {
        const Poly **row = NEW(arena, const Poly *, graph_of(trial)->locations.count);
        martingale = martingale_stack(arena, &martingale, row);
        drafts[i] = (Draft){martingale, row, trial->degrees.items[i]};
    }
    return drafts;
}

/* Among equally good supermartingales a small one serves the next order best; among
 * submartingales, one with little slack. */
static bool is_lean(const Trial *trial, const Case *c) {
    return trial->direction == BOUND_LOWER || c->leaves.count == 0 || c->origin == 0;
}

static void add_level(Arena *arena, System *system, const Trial *trial, const Draft *draft,
                      Stage stage) {
    const Obligations *obligations = trial->templates->obligations;
    for (size_t l = stage.from; l < stage.to; l++) {
        if (!obligations->placement.templated[l])
            continue;
        const Polys basis = templates_basis(arena, trial->templates, l, draft->degree);
        draft->row[l] = form_new(arena, graph_of(trial)->program->ring, basis, system->unknowns);
        system->unknowns += basis.count;
    }
    martingale_fill(arena, draft->row, &draft->martingale, stage.from, stage.to);
    for (size_t i = stage.first_case; i < stage.end_case; i++) {
        const Case *c = &obligations->cases.items[i];
        Domain *domain = templates_domain(trial->templates, i);
        const Poly *goal =
            domain->refutation.refutes ? NULL : martingale_goal(arena, &draft->martingale, c);
        LIST_PUSH(arena, &system->requirements,
                  (Requirement){domain, goal, is_lean(trial, c), c->leaves.count == 0});
    }
}

/* A state amid the limits of a region, or NULL if that is not within it. */
static const fmpq *middle_of(Arena *arena, const Region *region, const Program *program) {
    fmpq *point = program_start(arena, program);
    for (size_t v = 0; v < program->variable_count; v++) {
        const fmpq *low = region_limit(arena, region, v, false);
        const fmpq *high = region_limit(arena, region, v, true);
        if (low && high)
            fmpq_div_2exp(point + v, rational_add(arena, low, high), 1);
        else if (low || high)
            fmpq_add_si(point + v, low ? low : high, low ? 1 : -1);
    }
    for (size_t i = region->equations.count; i-- > 0;)
        fmpq_set(point + region->equations.items[i].variable,
                 poly_evaluate(arena, region->equations.items[i].value, point));
    return pred_holds(region_pred(arena, region), point) ? point : NULL;
}

/* The value at the start. A later stage has no known start, so a state that the facts allow stands
 * in for it; without one, only the ties decide. */
static const Poly *objective(Arena *arena, const Trial *trial, const Draft *top, size_t entry) {
    const Program *program = graph_of(trial)->program;
    const Regions regions = trial->templates->axes[entry].regions;
    const fmpq *point = entry == 0 ? program_start(arena, program) : NULL;
    for (size_t i = 0; !point && i < regions.count; i++)
        point = middle_of(arena, regions.items[i], program);
    if (!point)
        return poly_zero(arena, program->ring);
    const Poly *value = form_at(arena, top->row[entry], point);
    return trial->direction == BOUND_UPPER ? value : poly_neg(arena, value);
}

static const Poly *magnitudes(Arena *arena, const Poly *p) {
    Poly *result = poly_zero(arena, p->ring);
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        fmpq_abs(coefficient, coefficient);
        poly_push_term(result, coefficient, &exponents);
    }
    poly_finish(result);
    return result;
}

/* The next level is about the last one times the first, or times the last growth of the bound. */
static const fmpq *const *typical_values(Arena *arena, const Trial *trial, Stage stage,
                                         size_t unknowns) {
    const Level *below = trial->below;
    const fmpq **typical = NEW(arena, const fmpq *, unknowns);
    const fmpq *before = below->below ? level_bound(arena, below->below) : rational_of(arena, 0);
    fmpq *growth = fmpq_is_zero(before) ? rational_of(arena, 0)
                                        : rational_div(arena, level_bound(arena, below), before);
    for (size_t l = stage.from, u = 0; l < stage.to; l++) {
        if (!trial->templates->obligations->placement.templated[l])
            continue;
        const Poly *first = below->martingale.rows[0][l];
        const Poly *guess =
            poly_mul(arena, magnitudes(arena, level_eta(below)[l]),
                     magnitudes(arena, poly_add(arena, magnitudes(arena, first),
                                                poly_constant(arena, first->ring, growth))));
        const Polys basis = templates_basis(arena, trial->templates, l, trial->degrees.items[0]);
        for (size_t i = 0; i < basis.count; i++, u++) {
            fmpq *value = rationals_new(arena, 1);
            Exponents exponents;
            poly_term(NULL, &exponents, basis.items[i], 0);
            fmpq_mpoly_get_coeff_fmpq_ui(value, guess->terms, exponents.of, guess->ring->context);
            typical[u] = poly_length(basis.items[i]) == 1 && !fmpq_is_zero(value) ? value : NULL;
        }
    }
    return typical;
}

static System stage_system(Arena *arena, const Trial *trial, const Draft *drafts, Stage stage) {
    System system = {0};
    for (size_t i = 0; i < trial->degrees.count; i++)
        add_level(arena, &system, trial, &drafts[i], stage);
    if (trial->below && trial->degrees.count == 1)
        system.typical = typical_values(arena, trial, stage, system.unknowns);
    system.objective = objective(arena, trial, &drafts[trial->degrees.count - 1], stage.from);
    return system;
}

System trial_system(Arena *arena, const Trial *trial) {
    return stage_system(arena, trial, drafts_new(arena, trial), whole(trial));
}

double trial_goal_size(const Poly *goal) {
    const size_t degree = form_degree(goal);
    return monomial_count(varset_count(form_variables(goal)), degree) *
           fmax(1, pow((double)degree / EASY_DEGREE, 3));
}

static Solution solve_within(Arena *arena, const System *system, Csdp *csdp, Allowance *allowance) {
    double size = 0;
    size_t degree = 0;
    for (size_t i = 0; i < system->requirements.count; i++) {
        const Poly *goal = system->requirements.items[i].goal;
        if (!goal)
            continue;
        size += trial_goal_size(goal);
        degree = FLINT_MAX(degree, form_degree(goal));
    }
    allowance->exceeded |= size > allowance->most_size || degree > allowance->most_degree;
    if (allowance->exceeded)
        return (Solution){.status = LP_GAVE_UP};
    const Solution solution = system_solve(arena, system, csdp);
    if (solution.status == LP_GAVE_UP)
        allowance->stalled = degree;
    return solution;
}

/* Above a tight level, the next is likely to be tight too. */
static Solution solve_system(Arena *arena, const Trial *trial, const System *system) {
    if (trial->below && trial->below->tight && !trial->csdp) {
        const Solution solution = tight_solve(arena, system);
        if (solution.status == LP_SOLVED)
            return solution;
    }
    return trial->allowance ? solve_within(arena, system, trial->csdp, trial->allowance)
                            : system_solve(arena, system, trial->csdp);
}

/* Replaces the stage's forms by their optimal values, and notes the proofs of its cases. */
static bool solve_stage(Arena *arena, Level *levels, const Trial *trial, const Draft *drafts,
                        Stage stage) {
    Arena scratch = {0};
    const System system = stage_system(&scratch, trial, drafts, stage);
    const Solution solution = solve_system(arena, trial, &system);
    const Proof *proof = solution.proofs.items;
    for (size_t i = 0; solution.status == LP_SOLVED && i < trial->degrees.count; i++) {
        for (size_t l = stage.from; l < stage.to; l++)
            if (trial->templates->obligations->placement.templated[l])
                drafts[i].row[l] = form_assign(arena, drafts[i].row[l], solution.values);
        martingale_fill(arena, drafts[i].row, &drafts[i].martingale, stage.from, stage.to);
        for (size_t c = stage.first_case; c < stage.end_case; c++)
            levels[i].proofs.items[c] = *proof++;
        levels[i].by_csdp |= solution.by_csdp;
    }
    arena_clear(&scratch);
    return solution.status == LP_SOLVED;
}

double trial_unknowns(const Trial *trial) {
    double unknowns = 0;
    for (size_t l = 0; l < graph_of(trial)->locations.count; l++)
        if (trial->templates->obligations->placement.templated[l])
            unknowns += templates_basis_size(trial->templates, l, trial->degrees.items[0]);
    return unknowns;
}

static bool is_staged(const Trial *trial) {
    return trial->degrees.count == 1 && trial_unknowns(trial) > MOST_UNSTAGED;
}

/* No edge leads back across an outermost template, so a stage can begin at one. The first template
 * stays with the start, which alone knows the state that matters. */
static Stage stage_before(const Trial *trial, Stage later) {
    const Obligations *obligations = trial->templates->obligations;
    Stage stage = {later.from, later.from, later.first_case, later.first_case};
    size_t first = 1;
    while (first < stage.to && !obligations->placement.templated[first])
        first++;
    for (double unknowns = 0; --stage.from > 0;) {
        if (!obligations->placement.templated[stage.from])
            continue;
        unknowns += templates_basis_size(trial->templates, stage.from, trial->degrees.items[0]);
        if (unknowns >= STAGE_UNKNOWNS && stage.from > first &&
            graph_of(trial)->locations.items[stage.from].outermost)
            break;
    }
    while (stage.first_case > 0 &&
           obligations->cases.items[stage.first_case - 1].origin >= stage.from)
        stage.first_case--;
    return stage;
}

/* A later stage may have leant on a variable that an earlier loop cannot keep in hand. So a stage
 * that fails is tried again together with the next, then with two more, and so on. */
static bool solve_in_stages(Arena *arena, Level *levels, const Trial *trial, const Draft *drafts) {
    const Stage all = whole(trial);
    LIST(Stage) done = {0};
    for (Stage stage = {all.to, all.to, all.end_case, all.end_case}; stage.from > 0;) {
        stage = stage_before(trial, stage);
        for (size_t more = 1; !solve_stage(arena, levels, trial, drafts, stage); more *= 2) {
            if (done.count == 0 || more > MOST_MERGED)
                return false;
            done.count -= FLINT_MIN(more, done.count);
            stage.to = done.items[done.count].to;
            stage.end_case = done.items[done.count].end_case;
        }
        LIST_PUSH(arena, &done, stage);
    }
    return true;
}

static const Level *solve(Arena *arena, const Trial *trial) {
    const Draft *drafts = drafts_new(arena, trial);
    const Stage all = whole(trial);
    Level *levels = NEW(arena, Level, trial->degrees.count);
    for (size_t i = 0; i < trial->degrees.count; i++)
        levels[i] = (Level){.templates = trial->templates,
                            .martingale = drafts[i].martingale,
                            .proofs = {NEW(arena, Proof, all.end_case), all.end_case, 0},
                            .degree = drafts[i].degree};
    if (!(is_staged(trial) ? solve_in_stages(arena, levels, trial, drafts)
                           : solve_stage(arena, levels, trial, drafts, all)))
        return NULL;
    const Level *top = trial->below;
    for (size_t i = 0; i < trial->degrees.count; i++) {
        levels[i].below = top;
        top = level_new(arena, levels[i]);
    }
    return top;
}

const Level *trial_solve(Arena *arena, const Trial *trial) {
    Arena attempt = {0};
    const Level *level = solve(&attempt, trial);
    if (level)
        arena_adopt(arena, &attempt);
    arena_clear(&attempt);
    return level;
}
