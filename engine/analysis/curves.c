/* Tail bounds over a range of deadlines, for a plot. */
#include "engine/analysis/evidence.h"
#include "engine/analysis/report.h"

#include <math.h>

enum { POINTS = 121, POINTS_OF_A_LINE = 7 };

typedef struct {
    double from;
    double to;
    bool logarithmic;
} Window;

static double rough_deadline(Arena *arena, const Estimator *estimator, TailMethod method,
                             double probability) {
    const Estimate estimate = estimate_deadline(
        arena, estimator, method, rational_from_double(arena, probability), EFFORT_ROUGH);
    return estimate.bound ? rational_to_double(estimate.deadline, ROUND_UP) : INFINITY;
}

/* Shows a few decades of the best curve. Few moments fall slowly, so they get fewer decades; and a
 * runtime that is sharply concentrated is shown around its mean. */
static Window fill_window(Arena *arena, const Estimator *estimator, Window window) {
    const Moments *moments = &estimator->knowledge.moments;
    const double mean = fmin(1e300, rational_to_double(moments->upper + 1, ROUND_UP));
    if (window.to == 0) {
        const double depth = fmax(1e-6, pow(30, -(double)moments->order));
        double end = rough_deadline(arena, estimator, TAIL_MARKOV, depth);
        end = fmin(end, rough_deadline(arena, estimator, TAIL_MAJORANT, depth / 10));
        end = fmin(end, rough_deadline(arena, estimator, TAIL_EXPONENTIAL, 1e-7));
        end = fmin(1e300, fmax(end, 2 * rational_to_double(estimator->unit, ROUND_UP)));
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

static double point_of(Window window, size_t i) {
    const double part = (double)i / (POINTS - 1);
    if (i == POINTS - 1)
        return window.to;
    return window.logarithmic ? window.from * pow(window.to / window.from, part)
                              : window.from + (window.to - window.from) * part;
}

/* A checked exponential, which gives a straight line on a logarithmic axis. */
typedef struct {
    const fmpq *log_mean; /* NULL if the check failed */
    const fmpq *theta;
} Line;

static Line line_for(Arena *arena, const Estimator *estimator, double deadline) {
    Error ignored;
    const Exponential exponential =
        chernoff_best(arena, estimator->chernoff, (Aim){.deadline = deadline});
    return (Line){
        exponential_check(arena, estimator->knowledge.differences, &exponential, &ignored),
        exponential.theta};
}

/* A bound at one deadline holds at every later one. */
static void add_curve(json_t *answer, double *best, const Estimator *estimator, Window window,
                      TailWitness witness) {
    Arena scratch = {0};
    json_t *curve = json_pack("{ss}", "by", estimate_name(&scratch, &witness));
    if (witness.method == TAIL_MARKOV)
        report_size(curve, "order", witness.order);
    double upper = 1;
    Line line = {0};
    for (size_t i = 0; i < POINTS; i++) {
        if (witness.method == TAIL_EXPONENTIAL && i % POINTS_OF_A_LINE == 0)
            line = line_for(&scratch, estimator,
                            point_of(window, FLINT_MIN(i + POINTS_OF_A_LINE / 2, POINTS - 1)));
        const fmpq *deadline = rational_from_double(&scratch, point_of(window, i));
        Error ignored;
        const fmpq *bound = NULL;
        if (witness.method == TAIL_MARKOV)
            bound = tail_check(&scratch, &estimator->knowledge, &witness, deadline, &ignored);
        else if (witness.method == TAIL_MAJORANT)
            bound = estimate_tail(&scratch, estimator, TAIL_MAJORANT, deadline, EFFORT_ROUGH).bound;
        else if (line.log_mean)
            bound = tail_from_exponential(&scratch, line.log_mean, line.theta, deadline);
        upper = bound ? fmin(upper, rational_to_double(bound, ROUND_UP)) : upper;
        best[i] = fmin(best[i], upper);
        report_append(curve, "upper", json_real(upper));
    }
    arena_clear(&scratch);
    if (upper < 1 || witness.method == TAIL_MARKOV)
        report_append(answer, "curves", json_incref(curve));
    json_decref(curve);
}

static json_t *draw(const Evidence *evidence, Window window) {
    Workspace *workspace = evidence->workspace;
    const Estimator *estimator = evidence_estimator(evidence);
    json_t *answer = report_new(workspace->invariant.graph);
    workspace_set_status(workspace, answer);
    window = fill_window(&workspace->arena, estimator, window);
    double best[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        best[i] = 1;
    for (size_t k = 1; k <= estimator->knowledge.moments.order; k++)
        add_curve(answer, best, estimator, window, (TailWitness){.order = k});
    if (estimator->majorants)
        add_curve(answer, best, estimator, window, (TailWitness){.method = TAIL_MAJORANT});
    if (estimator->chernoff) {
        chernoff_spread(estimator->chernoff, window.to);
        add_curve(answer, best, estimator, window, (TailWitness){.method = TAIL_EXPONENTIAL});
    }
    for (size_t i = 0; i < POINTS; i++) {
        report_append(answer, "deadlines", json_real(point_of(window, i)));
        report_append(answer, "best", json_real(best[i]));
    }
    return answer;
}

static void publish(const Evidence *evidence, Window window) {
    json_t *answer = draw(evidence, window);
    workspace_publish(evidence->workspace, answer);
    json_decref(answer);
}

json_t *analysis_curves(const Host *host, const Problem *problem, double from, double to,
                        bool logarithmic, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    const Window window = {from, to, logarithmic};
    Evidence evidence = evidence_new(&workspace);
    while (evidence_add_upper(&evidence))
        if (!workspace_has_time(&workspace))
            publish(&evidence, window);
    if (evidence.knowledge.moments.order == 0) {
        json_t *answer = report_new(workspace.invariant.graph);
        evidence_report_none(&evidence, answer);
        return workspace_close(&workspace, answer);
    }
    if (problem->tails != TAILS_MARKOV)
        publish(&evidence, window);
    evidence_complete(&evidence);
    return workspace_close(&workspace, draw(&evidence, window));
}
