#include "engine/synth/closed_basis.h"

#include "engine/graph/distribution.h"

/* H of a constant up to this is a number to the checker. */
enum { LARGEST_KNOWN = 16 };

/* A variable that keeps a linear polynomial from being a sum of linear atoms, or MAX_SLOTS. */
static size_t free_variable(Arena *arena, const Stock *stock, const Poly *p) {
    VarSet variables = poly_variables(substitutions_apply(arena, stock->coordinates, p));
    for (size_t i = 0; i < stock->coordinates.count; i++)
        variables = varset_without(variables, stock->coordinates.items[i].variable);
    return varset_next(variables, 0);
}

static void add_linear(Arena *arena, Stock *stock, const Poly *p) {
    const size_t v = poly_degree(p) == 1 ? free_variable(arena, stock, p) : MAX_SLOTS;
    if (v == MAX_SLOTS)
        return;
    p = poly_minus(arena, p, poly_constant_term(arena, p));
    const Poly *value = poly_solve(arena, substitutions_apply(arena, stock->coordinates, p), v,
                                   poly_variable(arena, p->ring, v));
    LIST_PUSH(arena, &stock->coordinates, (Equation){v, value});
    LIST_PUSH(arena, &stock->linear, (Factor){.value = closed_of(arena, p), .argument = p});
}

/* The variables that a template at the cut may speak of. */
static VarSet variables_at(const Graph *graph, size_t cut) {
    const Location *location = &graph->locations.items[cut_location(cut)];
    if (cut_follows_draw(cut))
        return graph->locations.items[location->edges[0].target].live;
    return cut == 0 ? varset_common(location->live, program_inputs(graph->program))
                    : location->live;
}

/* Where the facts are one region, its equations among the live variables. */
static Region equations_among(Arena *arena, Situations situations, VarSet live) {
    Region kept = {0};
    if (situations.count != 1 || situations.items[0].state.count > 0)
        return kept;
    const Region *region = situations.items[0].span.region;
    for (size_t i = 0; i < region->equations.count; i++) {
        Equation equation = region->equations.items[i];
        equation.value = region_reduce(arena, region, equation.value);
        if (varset_within(poly_variables(equation.value), live))
            LIST_PUSH(arena, &kept.equations, equation);
    }
    return kept;
}

static void add_limited(Arena *arena, Stock *stock, Situations situations, VarSet live) {
    for (size_t length = 1; length <= 2; length++) { /* single variables first, for their looks */
        for (size_t i = 0; i < situations.count; i++) {
            const Region *region = situations.items[i].span.region;
            for (size_t c = 0; c < region->constraints.count; c++) {
                const Poly *body = region->constraints.items[c].body;
                if (FLINT_MIN(poly_length(body), 2) == length &&
                    varset_within(poly_variables(body), live))
                    add_linear(arena, stock, body);
            }
        }
    }
}

static void add_special(Arena *arena, Factors *factors, SpecialKind kind, const Poly *argument,
                        bool extra) {
    for (size_t i = 0; i < factors->count; i++) {
        if (poly_equal(factors->items[i].argument, argument)) {
            factors->items[i].extra &= extra;
            return;
        }
    }
    LIST_PUSH(arena, factors, (Factor){closed_special(arena, kind, argument), argument, extra, 0});
}

/* The state of stock_at. */
typedef struct {
    Arena *arena;
    const Model *model;
    Situations situations;
    Region equations;
    VarSet live;
    Stock *stock;
} Stocking;

static void add_hinted(const Stocking *task, Hint hint) {
    Arena *arena = task->arena;
    const Poly *e = region_reduce(arena, &task->equations,
                                  poly_in_ring(arena, task->model->wide.ring, hint.argument));
    if (!varset_within(poly_variables(e), task->live))
        return;
    if (poly_is_constant(e) &&
        (hint.kind == SPECIAL_MAX || fmpq_cmp_si(poly_constant_term(arena, e), LARGEST_KNOWN) <= 0))
        return;
    if (hint.kind == SPECIAL_HARMONIC)
        add_special(arena, &task->stock->harmonics, hint.kind, e, false);
    else if (poly_degree(e) == 1 &&
             hints_is_nonnegative(task->model, task->situations, hint.argument))
        add_linear(arena, task->stock, e);
    else if (!hints_is_nonnegative(task->model, task->situations, poly_neg(arena, hint.argument)))
        add_special(arena, &task->stock->maxima, hint.kind, e, hint.extra);
}

/* After a draw no special may depend on it, so that its moments give the template's mean. */
static void add_after_draw(const Stocking *task, const Hints *hints, const Location *location) {
    Arena *arena = task->arena;
    const size_t drawn = location->statement->variable;
    const Hints after = hints[location->edges[0].target];
    for (size_t i = 0; i < after.count; i++)
        if (poly_degree_in(after.items[i].argument, drawn) == 0)
            add_hinted(task, after.items[i]);
    const Hints before = hints[location - task->model->graph->locations.items];
    for (size_t i = 0; i < before.count; i++)
        if (poly_degree_in(before.items[i].argument, drawn) == 0)
            add_hinted(task, before.items[i]);
    const fmpq *low;
    const fmpq *high;
    const Distribution *law = &location->statement->distribution;
    distribution_range(arena, &low, &high, law);
    if ((!low || !high) && law->constants)
        task->stock->wild = poly_variable(arena, task->model->wide.ring, drawn);
}

/* Of maxima that differ by a constant the greatest serves for all, at the price of a constant. */
static void demote_lesser(Arena *arena, Factors maxima) {
    for (size_t i = 0; i < maxima.count; i++) {
        for (size_t j = 0; j < maxima.count; j++) {
            const Poly *lead = poly_sub(arena, maxima.items[j].argument, maxima.items[i].argument);
            maxima.items[i].extra |= !maxima.items[j].extra && poly_is_constant(lead) &&
                                     fmpq_sgn(poly_constant_term(arena, lead)) > 0;
        }
    }
}

const Stock *stock_at(Arena *arena, const Model *model, const Hints *hints, size_t cut) {
    const size_t l = cut_location(cut);
    const Location *location = &model->graph->locations.items[l];
    Stocking task = {.arena = arena,
                     .model = model,
                     .live = variables_at(model->graph, cut),
                     .stock = NEW(arena, Stock, 1)};
    Stock *stock = task.stock;
    if (!cut_situations(arena, &task.situations, model, cut) || task.situations.count == 0)
        return stock;
    task.equations = equations_among(arena, task.situations, task.live);
    if (cut_follows_draw(cut))
        add_after_draw(&task, hints, location);
    for (size_t i = 0; !cut_follows_draw(cut) && i < hints[l].count; i++) {
        Hint hint = hints[l].items[i];
        FOR_EACH_VARIABLE (v, cut == 0 ? varset_minus(poly_variables(hint.argument), task.live)
                                       : NO_VARIABLES)
            hint.argument =
                poly_substitute(arena, hint.argument, v, poly_zero(arena, hint.argument->ring));
        add_hinted(&task, hint);
    }
    if (!cut_follows_draw(cut) && model->invariant->sites[l].anchor) {
        add_limited(arena, stock, task.situations, task.live);
    } else {
        FOR_EACH_VARIABLE (v, task.live)
            add_linear(arena, stock, poly_variable(arena, model->wide.ring, v));
    }
    demote_lesser(arena, stock->maxima);
    /* max(0, e)^2 is e max(0, e), which the basis has already if e is a sum of linear atoms. */
    for (size_t i = 0; i < stock->maxima.count; i++) {
        Factor *maximum = &stock->maxima.items[i];
        if (poly_degree(maximum->argument) == 1 &&
            free_variable(arena, stock, maximum->argument) == MAX_SLOTS)
            maximum->highest = 1;
    }
    return stock;
}

static Factors factors_among(Arena *arena, Factors factors, SpecialKind kind, Specials specials,
                             size_t order) {
    Factors kept = {0};
    for (size_t i = 0; i < factors.count; i++) {
        Factor factor = factors.items[i];
        for (size_t j = 0; j < specials.count; j++) {
            if (!special_same(&specials.items[j], &(Special){kind, factor.argument, 1}))
                continue;
            if (factor.highest == 0)
                factor.highest = order * specials.items[j].power;
            LIST_PUSH(arena, &kept, factor);
        }
    }
    return kept;
}

/* The degree of a term in the atom that stands for the variable v, where a special counts as its
 * argument does. */
static size_t degree_in_atom(Arena *arena, const Stock *stock, const ClosedTerm *term, size_t v) {
    size_t degree =
        poly_degree_in(substitutions_apply(arena, stock->coordinates, term->coefficient), v);
    for (size_t i = 0; i < term->specials.count; i++) {
        const Special *special = &term->specials.items[i];
        const bool in_span = poly_degree(special->argument) == 1 &&
                             free_variable(arena, stock, special->argument) == MAX_SLOTS;
        if (in_span &&
            poly_degree_in(substitutions_apply(arena, stock->coordinates, special->argument), v) >
                0)
            degree += special->power;
    }
    return degree;
}

const Stock *stock_used_by(Arena *arena, const Stock *stock, const ClosedForm *eta, size_t order) {
    const Specials specials = closed_specials(arena, eta);
    Stock *used = NEW(arena, Stock, 1);
    used->maxima = factors_among(arena, stock->maxima, SPECIAL_MAX, specials, order);
    used->harmonics = factors_among(arena, stock->harmonics, SPECIAL_HARMONIC, specials, order);
    used->wild = stock->wild;
    for (size_t i = 0; i < stock->linear.count; i++) {
        Factor atom = stock->linear.items[i];
        const size_t v = stock->coordinates.items[i].variable;
        for (size_t t = 0; t < eta->terms.count; t++)
            atom.highest = FLINT_MAX(atom.highest,
                                     order * degree_in_atom(arena, stock, &eta->terms.items[t], v));
        if (atom.highest > 0)
            LIST_PUSH(arena, &used->linear, atom);
    }
    return used;
}

typedef struct {
    Arena *arena;
    ClosedForms *basis;
    const Stock *stock;
    Recipe recipe;
    size_t most;
} Building;

/* The product of two maxima whose arguments are parallel is piecewise a polynomial in one form,
 * which the powers of each serve as well. */
static bool has_parallel(Arena *arena, const ClosedForm *product, const Factor *maximum) {
    const Specials specials = closed_specials(arena, product);
    for (size_t i = 0; i < specials.count; i++) {
        const Poly *other = specials.items[i].argument;
        if (specials.items[i].kind == SPECIAL_MAX && !poly_equal(other, maximum->argument) &&
            (poly_is_constant(poly_sub(arena, other, maximum->argument)) ||
             poly_is_constant(poly_add(arena, other, maximum->argument))))
            return true;
    }
    return false;
}

static bool shares_a_variable(Arena *arena, const ClosedForm *product, const Factor *maximum) {
    const Specials specials = closed_specials(arena, product);
    for (size_t i = 0; i < specials.count; i++)
        if (varset_meets(poly_variables(specials.items[i].argument),
                         poly_variables(maximum->argument)))
            return true;
    return false;
}

static bool may_join(const Building *task, const ClosedForm *product, const Factor *maximum) {
    if (task->recipe.maxima == MAXIMA_APART && shares_a_variable(task->arena, product, maximum))
        return false;
    return task->recipe.maxima >= (maximum->extra ? MAXIMA_ALL : MAXIMA_APART) &&
           !has_parallel(task->arena, product, maximum);
}

/* Adds the product, and its multiples by up to `degree` of the atoms from `first` on. */
static void add_products(const Building *task, const ClosedForm *product, size_t first,
                         size_t degree) {
    const Stock *stock = task->stock;
    LIST_PUSH(task->arena, task->basis, product);
    const size_t count = stock->linear.count + stock->maxima.count;
    for (size_t i = first; i < count && task->basis->count <= task->most; i++) {
        const bool linear = i < stock->linear.count;
        const Factor *atom =
            linear ? &stock->linear.items[i] : &stock->maxima.items[i - stock->linear.count];
        if (!linear && !may_join(task, product, atom))
            continue;
        const size_t own = poly_degree(atom->argument);
        const size_t highest = atom->highest > 0 ? atom->highest : degree;
        const ClosedForm *multiple = product;
        for (size_t power = 1; power <= highest && power * own <= degree; power++) {
            multiple = closed_mul(task->arena, multiple, atom->value);
            add_products(task, multiple, i + 1, degree - power * own);
        }
    }
}

/* The same for each multiple of the product by up to `left` harmonic numbers from `first` on. */
static void add_harmonics(const Building *task, const ClosedForm *product, size_t first,
                          size_t left, size_t degree) {
    add_products(task, product, 0, degree);
    const size_t charge = task->recipe.charged ? 1 : 0;
    const Factors harmonics = task->stock->harmonics;
    for (size_t i = first; left > 0 && degree >= charge && i < harmonics.count; i++)
        if (task->basis->count <= task->most)
            add_harmonics(task, closed_mul(task->arena, product, harmonics.items[i].value), i,
                          left - 1, degree - charge);
}

/* No line lies above max(0, x + X) for all X and has its mean near the truth; a parabola does. */
bool stock_basis(Arena *arena, ClosedForms *basis, const Model *model, const Stock *stock,
                 Recipe recipe, size_t most) {
    const Building task = {arena, basis, stock, recipe, most};
    const ClosedForm *one = closed_of(arena, poly_integer(arena, model->wide.ring, 1));
    add_harmonics(&task, one, 0, recipe.harmonic, recipe.degree);
    if (stock->wild && recipe.degree > 0) {
        ClosedForms lower = {0};
        add_products(&(Building){arena, &lower, stock, recipe, most}, one, 0, recipe.degree - 1);
        for (size_t i = 0; i < lower.count; i++)
            if (closed_growth(lower.items[i]).degree == recipe.degree - 1)
                LIST_PUSH(arena, basis,
                          closed_times(arena, lower.items[i], poly_pow(arena, stock->wild, 2)));
    }
    return basis->count <= most;
}
