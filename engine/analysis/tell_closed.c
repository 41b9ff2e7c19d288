/* A supermartingale with max and H, in words and formulas for a reader. */
#include "engine/algebra/closed_text.h"
#include "engine/algebra/notation.h"
#include "engine/analysis/find_closed.h"
#include "engine/analysis/report.h"
#include "engine/checker/closed.h"
#include "engine/solver/farkas.h"

#include <string.h>

/* The sentences go through so many inequalities at most, and list so many outcomes of one. */
enum { MOST_TOLD = 12, MOST_OUTCOMES_TOLD = 8 };

/* One inequality, with the proofs of its cases and the names that a reader knows there. */
typedef struct {
    Arena *arena;
    const ClosedMartingale *martingale;
    const Model *model;
    const Inequality *inequality;
    const Proof *proofs;
    const char **names;
} Telling;

static const CheckedClosed *checked_of(const Argument *level) {
    return argument_checked(level, ARGUMENT_CLOSED);
}

static const char **names_at(Arena *arena, const Model *model, size_t cut) {
    const Graph *graph = model->graph;
    const size_t l = cut_follows_draw(cut)
                         ? graph->locations.items[cut_location(cut)].edges[0].target
                         : cut_location(cut);
    const char *const *own = graph_names_at(arena, graph, l);
    const char **names =
        arena_copy(arena, model->wide.names, model->wide.ring->slots, sizeof *names);
    for (size_t v = 0; v < graph->program->variable_count; v++)
        names[v] = own[v];
    return names;
}

static const char *eta_text(Arena *arena, const ClosedMartingale *martingale, size_t cut) {
    return closed_sketch(arena, martingale->rows[martingale->order - 1][cut],
                         names_at(arena, martingale->model, cut));
}

/* A value that was drawn on the way to a cut is called by the variable that holds it. */
static Telling telling_of(Arena *arena, const Argument *level, size_t index) {
    const CheckedClosed *checked = checked_of(level);
    const Model *model = checked->martingale.model;
    const Inequality *inequality = &checked->inequalities.items[index];
    const Proof *proofs = ((const ClosedWitness *)argument_witness(level))->proofs.items;
    for (size_t i = 0; i < index; i++)
        for (size_t j = 0; j < checked->inequalities.items[i].cases.count; j++)
            proofs++;
    const Telling telling = {arena,  &checked->martingale,
                             model,  inequality,
                             proofs, names_at(arena, model, inequality->move->cut)};
    const Bindings state = inequality->move->from.state;
    for (size_t i = 0; i < state.count; i++) {
        const size_t slot =
            varset_next(poly_variables(state.items[i].value), model->wide.variable_count);
        if (slot == MAX_SLOTS ||
            !poly_equal(state.items[i].value, poly_variable(arena, model->wide.ring, slot)))
            continue;
        const char *name = telling.names[state.items[i].variable];
        telling.names[slot] = name;
        telling.names[state.items[i].variable] = string_format(arena, "old(%s)", name);
    }
    return telling;
}

static const char *region_text(const Telling *telling, const Region *region) {
    return pred_text(telling->arena, region_pred(telling->arena, region), telling->names);
}

static const char *where_text(const Telling *telling) {
    const Region *region = telling->inequality->move->from.span.region;
    return region->constraints.count + region->equations.count == 0
               ? ""
               : string_format(telling->arena, " where %s", region_text(telling, region));
}

static const char *as_factor(Arena *arena, const char *text) {
    size_t depth = 0;
    for (const char *at = text; *at; at++) {
        depth += *at == '(';
        depth -= *at == ')';
        if (depth == 0 && *at == ' ')
            return string_format(arena, "(%s)", text);
    }
    return text;
}

/* `3/4*eta`, or `E[eta]` where a draw is averaged over. That is then called by its variable. */
static const char *outcome_text(const Telling *telling, const ClosedOutcome *outcome,
                                const ClosedForm *weight, const ClosedForm *value) {
    Arena *arena = telling->arena;
    const Graph *graph = telling->model->graph;
    const char **names = arena_copy(arena, telling->names, value->ring->slots, sizeof *names);
    bool averaged = false;
    for (const Draw *draw = outcome->draws; draw; draw = draw->earlier) {
        const size_t variable = graph->locations.items[draw->location].statement->variable;
        const char *name =
            names_at(arena, telling->model, cut_after_draw(draw->location))[variable];
        names[draw->slot] = varset_has(graph->program->temporaries, variable)
                                ? name
                                : string_format(arena, "%s'", name);
        averaged |=
            varset_has(varset_union(closed_variables(weight), closed_variables(value)), draw->slot);
    }
    const char *text = closed_sketch(arena, value, names);
    const char *chance = closed_sketch(arena, weight, names);
    if (strcmp(chance, "1") != 0)
        text = string_format(arena, "%s * %s", as_factor(arena, chance), as_factor(arena, text));
    return averaged ? string_format(arena, "E[%s]", text) : text;
}

/* At order 1, a cost that all outcomes have stands in front. Otherwise this is 0. */
static const Poly *common_cost(const Telling *telling) {
    const ClosedMove *move = telling->inequality->move;
    const Poly *cost = move->outcomes.items[0].cost;
    bool common = telling->martingale->order == 1 &&
                  varset_next(poly_variables(cost),
                              telling->model->wide.variable_count + RANGING_SLOTS) == MAX_SLOTS;
    for (size_t i = 1; i < move->outcomes.count; i++)
        common &= poly_equal(move->outcomes.items[i].cost, cost);
    return common ? cost : poly_zero(telling->arena, cost->ring);
}

/* The right side outcome by outcome, as one would write it before any simplification. */
static const char *expectation_text(const Telling *telling) {
    Arena *arena = telling->arena;
    const ClosedMove *move = telling->inequality->move;
    const size_t count = move->outcomes.count;
    if (count == 0 || count > MOST_OUTCOMES_TOLD)
        return closed_sketch(arena, telling->inequality->right, telling->names);
    const ClosedForm *cost = closed_of(arena, common_cost(telling));
    Text text = {.arena = arena};
    if (cost->terms.count > 0)
        text_add(&text, closed_sketch(arena, cost, telling->names));
    for (size_t i = 0; i < count; i++) {
        const ClosedOutcome *outcome = &move->outcomes.items[i];
        const ClosedForm *value =
            closed_sub(arena, closed_time_elapse(arena, telling->martingale, outcome), cost);
        if (value->terms.count > 0)
            text_printf(&text, "%s%s", text.length > 0 ? " + " : "",
                        outcome_text(telling, outcome, outcome->weight, value));
    }
    return text.length > 0 ? text.bytes : "0";
}

static const char *inequality_text(const Telling *telling) {
    Arena *arena = telling->arena;
    return string_format(arena, "%s >= %s",
                         closed_sketch(arena, telling->inequality->left, telling->names),
                         expectation_text(telling));
}

/* `2*x + 1 where x >= 1`: what is left of the inequality in a case, in terms of the specials. */
static const char *slack_text(const Telling *telling, const PolynomialCase *c) {
    Arena *arena = telling->arena;
    const Program *wide = &telling->model->wide;
    const char **names = arena_copy(arena, telling->names, wide->ring->slots, sizeof *names);
    const size_t first = wide->variable_count + telling->inequality->move->from.span.slots_used;
    for (size_t i = 0; i < c->meanings.count; i++) {
        const ClosedForm *meaning = c->meanings.items[i];
        names[first + i] = string_format(arena, meaning->terms.count > 1 ? "(%s)" : "%s",
                                         closed_sketch(arena, meaning, telling->names));
    }
    const char *slack = closed_sketch(arena, closed_of(arena, c->goal), names);
    const Region *whole = telling->inequality->move->from.span.region;
    const Preds known = pred_conjuncts(arena, region_pred(arena, whole));
    const Preds all = pred_conjuncts(arena, region_pred(arena, c->region));
    Preds further = {0};
    for (size_t i = 0; i < all.count; i++) {
        bool is_news = varset_next(pred_variables(all.items[i]), first) == MAX_SLOTS;
        for (size_t j = 0; j < known.count; j++)
            is_news &= !pred_equal(all.items[i], known.items[j]);
        if (is_news)
            LIST_PUSH(arena, &further, all.items[i]);
    }
    return further.count == 0
               ? slack
               : string_format(arena, "%s where %s", slack,
                               pred_text(arena, pred_junction(arena, PRED_AND, further), names));
}

/* The slack in each case that a state can be in; NULL if there is none. */
static const char *slacks_text(const Telling *telling) {
    Text text = {.arena = telling->arena};
    const PolynomialCases cases = telling->inequality->cases;
    for (size_t i = 0; i < cases.count; i++)
        if (!telling->proofs[i].refutes)
            text_printf(&text, "%s%s%s", text.length > 0 ? "; " : "",
                        cases.items[i].divided ? "a positive multiple of " : "",
                        slack_text(telling, &cases.items[i]));
    if (telling->inequality->bounded)
        text_printf(&text, "%swhat H(a)*H(b) <= (H(a)^2 + H(b)^2)/2 gives away",
                    text.length > 0 ? "; besides " : "");
    return text.bytes;
}

static const char *reason_text(const Telling *telling) {
    const char *slacks = slacks_text(telling);
    return slacks ? string_format(telling->arena, "the difference is %s", slacks)
                  : "both sides are equal";
}

/* Whether no state takes the move. */
static bool is_vacuous(const Telling *telling) {
    Proof ignored;
    return farkas_refute(telling->arena, &ignored, telling->inequality->move->from.span.region);
}

/* Whether the move only hands the budget on, at no cost and without chance. */
static bool is_trivial(const Telling *telling) {
    const ClosedMove *move = telling->inequality->move;
    const ClosedOutcome *only = &move->outcomes.items[0];
    const bool hands_on = move->outcomes.count == 1 && !only->draws && poly_is_zero(only->cost);
    return hands_on && !slacks_text(telling) &&
           (move->cut == 0 || closed_equal(telling->inequality->left, telling->inequality->right));
}

static json_t *explain_inequality(const Telling *telling) {
    const ClosedMove *move = telling->inequality->move;
    const char *slacks = slacks_text(telling);
    const char *name = string_format(
        telling->arena, "%s %s%s", move->outcomes.count > 0 ? "the step from" : "eta >= 0 at",
        cut_name(telling->arena, telling->model->graph, move->cut), where_text(telling));
    return json_pack("{ssssssssss}", "name", name, "given",
                     region_text(telling, move->from.span.region), "inequality",
                     inequality_text(telling), "slack", slacks ? slacks : "0", "identity",
                     reason_text(telling));
}

void closed_explain(Arena *arena, json_t *answer, const Argument *level, size_t location) {
    const CheckedClosed *checked = checked_of(level);
    const ClosedMartingale *martingale = &checked->martingale;
    const Graph *graph = martingale->model->graph;
    size_t last = 0;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *at = &graph->locations.items[l];
        if (!martingale->rows[0][cut_before(l)])
            continue;
        if (l <= location || at->source == graph->locations.items[location].source)
            last = l;
        if (at->kind == LOCATION_RESUME)
            continue;
        json_t *json = report_location(graph, l);
        json_object_set_new(json, "template", json_true());
        report_string(json, "eta", eta_text(arena, martingale, cut_before(l)));
        report_append(answer, "locations", json);
    }
    for (size_t i = 0; location > 0 && i < checked->inequalities.count; i++) {
        if (cut_location(checked->inequalities.items[i].move->cut) != last)
            continue;
        const Telling telling = telling_of(arena, level, i);
        if (!is_vacuous(&telling))
            report_append(answer, "conditions", explain_inequality(&telling));
    }
}

static bool has_kind(Arena *arena, const ClosedMartingale *martingale, SpecialKind kind) {
    for (size_t cut = 0; cut < cut_count(martingale->model->graph); cut++) {
        const ClosedForm *eta = martingale->rows[martingale->order - 1][cut];
        const Specials specials = eta ? closed_specials(arena, eta) : (Specials){0};
        for (size_t i = 0; i < specials.count; i++)
            if (specials.items[i].kind == kind)
                return true;
    }
    return false;
}

static void tell_idea(Arena *arena, Sentences *sentences, const ClosedMartingale *martingale) {
    if (martingale->order == 1)
        sentences_add(arena, sentences,
                      "Think of eta as a budget. It is never negative, and at each step it covers "
                      "the cost and the mean of the budget afterwards.");
    else
        sentences_add(
            arena, sentences,
            "Eta is never negative, and at each step it covers the mean of (cost + T')^%zu, "
            "where each power of the further cost T' is replaced by the eta of that order.",
            martingale->order);
    if (has_kind(arena, martingale, SPECIAL_HARMONIC))
        sentences_add(arena, sentences, "H(k) is 1 + 1/2 + ... + 1/k, so H(k) - H(k - 1) = 1/k.");
    if (has_kind(arena, martingale, SPECIAL_MAX))
        sentences_add(arena, sentences, "Each max(0, e) is taken by the sign of e.");
}

void closed_tell(Arena *arena, Sentences *sentences, const Argument *level, const fmpq *deadline,
                 size_t order) {
    (void)deadline;
    const CheckedClosed *checked = checked_of(level);
    const Graph *graph = checked->martingale.model->graph;
    tell_idea(arena, sentences, &checked->martingale);
    size_t told = 0;
    for (size_t i = 0; i < checked->inequalities.count; i++) {
        const Telling telling = telling_of(arena, level, i);
        const ClosedMove *move = telling.inequality->move;
        if (move->outcomes.count == 0 || is_vacuous(&telling) || is_trivial(&telling) ||
            told++ >= MOST_TOLD)
            continue;
        const char *slacks = slacks_text(&telling);
        sentences_add(arena, sentences, "From %s%s: %s, with %s%s.",
                      cut_name(arena, graph, move->cut), where_text(&telling),
                      inequality_text(&telling), slacks ? "a slack of " : "equality",
                      slacks ? slacks : "");
    }
    if (told > MOST_TOLD)
        sentences_add(arena, sentences, "There are %zu more steps; 'explain' with a line has them.",
                      told - MOST_TOLD);
    sentences_add(arena, sentences, "So the budget at the start suffices: E[T%s] <= %s.",
                  order > 1 ? string_format(arena, "^%zu", order) : "",
                  closed_sketch(arena, checked->formula, graph->program->names));
}
