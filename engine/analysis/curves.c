/* Tail bounds over a range of deadlines, for a plot. */
#include "engine/analysis/finder.h"
#include "engine/analysis/gather.h"
#include "engine/analysis/report.h"
#include "engine/checker/witnesses.h"

#include <math.h>

enum { POINTS = 121 };

/* The range is chosen to show the best bound at least down to this probability, where that is near.
 */
static const double DEPTH = 1e-7;
static const double SHALLOW = 0.05, FIRST_COSTS = 100;

typedef struct {
    double from;
    double to;
    bool logarithmic;
} Window;

static double deadline_by(Arena *arena, Arguments arguments, double probability) {
    const Bound *bound =
        bound_deadline(arena, arguments, rational_from_double(arena, probability), BOUND_UPPER);
    return bound ? rational_to_double(bound_value(bound), ROUND_UP) : INFINITY;
}

/* The best deadline for a probability, once every finder has had its turn. */
static double seek_deadline(Evidence *evidence, double probability) {
    Arena *arena = &evidence->workspace->arena;
    const Query query = {.kind = QUERY_DEADLINE,
                         .order = evidence->workspace->problem->order,
                         .probability = rational_from_double(arena, probability),
                         .rough = true};
    gather(evidence, &query);
    return deadline_by(arena, evidence->arguments, probability);
}

/* Shows a few decades of the templates' curve, and all of the band around the truth. Few moments
 * fall slowly, so they get fewer decades. A tail that has no moments is shown down to SHALLOW, and
 * one that does not even fall that far over the first few costs. */
static double choose_end(Evidence *evidence) {
    Arena *arena = &evidence->workspace->arena;
    const double best = seek_deadline(evidence, DEPTH);
    if (isinf(best) && evidence->upper_order == 0) {
        const double shallow = seek_deadline(evidence, SHALLOW);
        return isinf(shallow) ? FIRST_COSTS : shallow;
    }
    const double depth = fmax(1e-6, pow(30, -(double)evidence->upper_order));
    const Arguments all = evidence->arguments;
    const double markov = deadline_by(arena, evidence_of_kind(arena, all, ARGUMENT_MARKOV), depth);
    const double templates = fmin(markov, deadline_by(arena, evidence->templates, DEPTH));
    if (evidence_of_stage(arena, all, STAGE_ENCLOSURE).count == 0)
        return fmin(templates, best);
    return isinf(templates) ? best : fmax(best, fmin(templates, 2 * best));
}

/* A runtime that is sharply concentrated is shown around its mean. */
static Window fill_window(Evidence *evidence, Window window) {
    Arena *arena = &evidence->workspace->arena;
    double end = window.to > 0 ? window.to : choose_end(evidence);
    const Bound *bound = bound_moment(arena, evidence->arguments, 1, BOUND_UPPER);
    const double mean = bound ? fmin(1e300, rational_to_double(bound_value(bound), ROUND_UP)) : 0;
    if (window.to == 0) {
        const fmpq *unit = graph_cost_unit(arena, evidence->workspace->setup.graph);
        end = fmin(1e300, fmax(end, unit ? 2 * rational_to_double(unit, ROUND_UP) : 1e-300));
        const bool narrow = end > mean && end < 1.1 * mean && end - mean > 20;
        if (narrow && window.from == 0)
            window.from = mean - (end - mean) / 4;
        window.to = end > window.from ? end : 4 * window.from;
    }
    if (window.from == 0)
        window.from = window.logarithmic ? fmin(mean > 0 ? mean / 2 : INFINITY, window.to / 10)
                                         : window.to / 1000;
    return window;
}

/* Where every cost is a multiple of `unit`, the tail is a staircase. Points at odd places on its
 * stairs would draw a ragged line, so those within the window move up to the next possible cost. */
static const fmpq *inner_point(Arena *arena, double point, const fmpq *unit, const fmpq *last) {
    const fmpq *exact = rational_from_double(arena, point);
    if (!unit)
        return exact;
    const fmpq *cost = rational_round_to(arena, exact, unit, ROUND_UP);
    return fmpq_cmp(cost, last) < 0 ? cost : last;
}

static Query query_over(const Workspace *workspace, Arena *arena, Window window) {
    enum { FEWEST_STAIRS = 16 }; /* fewer are drawn as the stairs that they are */
    const fmpq *unit = graph_cost_unit(arena, workspace->setup.graph);
    if (unit && window.to - window.from < FEWEST_STAIRS * rational_to_double(unit, ROUND_UP))
        unit = NULL;
    const fmpq *last = rational_from_double(arena, window.to);
    const size_t order = workspace->problem->order;
    fmpq *points = rationals_new(arena, POINTS);
    for (size_t i = 0; i < POINTS; i++) {
        const double part = (double)i / (POINTS - 1);
        const double point = window.logarithmic ? window.from * pow(window.to / window.from, part)
                                                : window.from + (window.to - window.from) * part;
        fmpq_set(points + i,
                 i == POINTS - 1 ? last : inner_point(arena, point, i > 0 ? unit : NULL, last));
    }
    return (Query){.kind = QUERY_CURVE,
                   .order = order,
                   .deadline = points + POINTS - 1,
                   .points = points,
                   .point_count = POINTS};
}

typedef struct {
    double at[POINTS];
} Curve;

/* An upper bound at one deadline holds at every later one. */
static Curve curve_of(Arguments arguments, const Query *query, Direction direction) {
    Curve curve;
    for (size_t i = 0; i < POINTS; i++) {
        Arena scratch = {0};
        curve.at[i] = report_tail_at(&scratch, arguments, query->points + i, direction);
        if (direction == BOUND_UPPER && i > 0)
            curve.at[i] = fmin(curve.at[i], curve.at[i - 1]);
        arena_clear(&scratch);
    }
    return curve;
}

static void lower_to(Curve *best, const Curve *curve) {
    for (size_t i = 0; i < POINTS; i++)
        best->at[i] = fmin(best->at[i], curve->at[i]);
}

static json_t *encode_curve(const Curve *curve) {
    json_t *json = json_array();
    for (size_t i = 0; i < POINTS; i++)
        json_array_append_new(json, json_real(curve->at[i]));
    return json;
}

/* Adds the curve of some arguments of one kind, unless it says nothing; and lowers `best` to it. */
static void add_curve(json_t *answer, Curve *best, Arguments arguments, const Query *query) {
    if (arguments.count == 0)
        return;
    const Argument *first = arguments.items[0];
    const bool markov = argument_kind(first) == ARGUMENT_MARKOV;
    const Curve curve = curve_of(arguments, query, BOUND_UPPER);
    lower_to(best, &curve);
    if (!markov && curve.at[POINTS - 1] >= 1)
        return;
    Arena scratch = {0};
    json_t *json = json_pack("{ss}", "by", report_method(&scratch, first));
    if (markov)
        report_size(json, "order", ((const MarkovWitness *)argument_witness(first))->order);
    json_object_set_new(json, "upper", encode_curve(&curve));
    report_append(answer, "curves", json);
    arena_clear(&scratch);
}

/* A curve for each moment, and one for each other kind of argument. Returns the best of them. */
static Curve add_template_curves(Arena *arena, json_t *answer, Arguments templates,
                                 const Query *query) {
    Curve best = curve_of((Arguments){0}, query, BOUND_UPPER);
    const Arguments markov = evidence_of_kind(arena, templates, ARGUMENT_MARKOV);
    for (size_t k = 1; k <= query->order; k++) {
        Arguments of_order = {0};
        for (size_t i = 0; i < markov.count; i++)
            if (((const MarkovWitness *)argument_witness(markov.items[i]))->order == k)
                LIST_PUSH(arena, &of_order, markov.items[i]);
        add_curve(answer, &best, of_order, query);
    }
    for (ArgumentKind kind = 0; kind < ARGUMENT_KIND_COUNT; kind++)
        if (kind != ARGUMENT_MARKOV && rule_of(kind)->tail)
            add_curve(answer, &best, evidence_of_kind(arena, templates, kind), query);
    return best;
}

static void add_band(Arena *arena, json_t *answer, Arguments enclosures, const Query *query) {
    const Bound *first = bound_tail(arena, enclosures, query->points, BOUND_LOWER);
    if (!first)
        return;
    const Curve lower = curve_of(enclosures, query, BOUND_LOWER);
    const Curve upper = curve_of(enclosures, query, BOUND_UPPER);
    json_object_set_new(answer, "band",
                        json_pack("{sssoso}", "by", report_method(arena, bound_argument(first)),
                                  "lower", encode_curve(&lower), "upper", encode_curve(&upper)));
}

static Arguments others_than(Arena *arena, Arguments all, Arguments excluded) {
    Arguments others = {0};
    for (size_t i = 0; i < all.count; i++)
        if (arguments_index(excluded, all.items[i]) == excluded.count)
            LIST_PUSH(arena, &others, all.items[i]);
    return others;
}

/* NULL if there is no bound. */
static json_t *draw(Evidence *evidence, const void *context) {
    const Query *query = context;
    Workspace *workspace = evidence->workspace;
    Arena *arena = &workspace->arena;
    MARKOV_FINDER.find(evidence, query);
    const Arguments all = evidence->arguments;
    if (!bound_tail(arena, all, query->deadline, BOUND_UPPER))
        return NULL;
    json_t *answer = report_new(workspace->setup.graph);
    workspace_set_status(workspace, answer);
    json_object_set_new(answer, "curves", json_array());
    Curve best = add_template_curves(arena, answer, evidence->templates, query);
    if (evidence->upper_order > 0)
        json_object_set_new(answer, "templates", encode_curve(&best));
    add_curve(answer, &best, evidence_of_stage(arena, all, STAGE_FURTHER), query);
    add_band(arena, answer, evidence_of_stage(arena, all, STAGE_ENCLOSURE), query);
    const Curve rest = curve_of(others_than(arena, all, evidence->templates), query, BOUND_UPPER);
    lower_to(&best, &rest);

    /* A point that is no double is a possible cost. The true tail is the same just before it, but
     * drops just after it, where the band's lower end would be too high. */
    for (size_t i = 0; i < POINTS; i++)
        report_append(answer, "deadlines",
                      json_real(rational_to_double(query->points + i, ROUND_DOWN)));
    json_object_set_new(answer, "best", encode_curve(&best));
    return answer;
}

/* The curves as they stand while the range is still being chosen. */
static json_t *draw_so_far(Evidence *evidence, const void *context) {
    Arena *arena = &evidence->workspace->arena;
    const size_t order = evidence->workspace->problem->order;
    Window window = *(const Window *)context;
    if (workspace_has_time(evidence->workspace) && evidence->effort <= EFFORT_BRIEF)
        return NULL;
    MARKOV_FINDER.find(evidence, &(Query){.order = order});
    const double end = deadline_by(arena, evidence->arguments, 1e-3);
    if (isinf(end))
        return NULL;
    window.to = fmax(2 * fmin(end, 1e299), 4 * window.from);
    const Query query = query_over(evidence->workspace, arena, fill_window(evidence, window));
    return draw(evidence, &query);
}

json_t *analysis_curves(const Host *host, const Problem *problem, double from, double to,
                        bool logarithmic, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    const Window asked = {from, to, logarithmic};
    Evidence evidence = evidence_new(&workspace);
    evidence.report = draw_so_far;
    evidence.context = &asked;
    if (to > 0 && from == 0 && logarithmic)
        evidence_martingale(&evidence, 1, EFFORT_BRIEF);
    const Query query = query_over(&workspace, &workspace.arena, fill_window(&evidence, asked));
    evidence.report = draw;
    evidence.context = &query;
    evidence.published = evidence.arguments.count;
    gather(&evidence, &query);
    json_t *answer = draw(&evidence, &query);
    if (!answer) {
        answer = report_new(workspace.setup.graph);
        gather_report_none(&evidence, answer);
    }
    return workspace_close(&workspace, answer);
}
