/* The questions that the shell asks of the engine.
 *
 * A question can take any time and any memory, and the engine does not poll for interrupts: the
 * shell asks in a child process, which it kills when time is up. What the engine learns on the way
 * stays in that process's cache, and the costly part of it also leaves through the host's memo.
 *
 * An answer is a new JSON object for the caller to release, or NULL with the error set. Its fields
 * are those of the --json output (docs/commands.md), less "command" and "ok". Every answer about a
 * problem has "cost" ("steps" or "ticks"), and may have "warnings": [{"kind", "message", "line"?}].
 *
 * A bound X comes as "X", a number rounded outward, and as "X_exact", a string such as "75/2".
 * "X" is left out where no double holds it. A "status" is "proved", "assumed" (then the answer has
 * "assumptions": [{"line", "claim"}]) or "none" (then with a "reason"). */
#ifndef TAILBOUND_ANALYSIS_ANALYSIS_H
#define TAILBOUND_ANALYSIS_ANALYSIS_H

#include "engine/analysis/cache.h"
#include "engine/analysis/problem.h"
#include "engine/checker/checker.h"

#include <jansson.h>

typedef struct {
    void *context;
    Cache *cache; /* checked results from earlier questions; may be NULL */

    /* The memo: under each key, a list of records that only grows. A key names everything that
     * its records depend on, so nothing is ever invalid; the host may forget a whole key between
     * questions. `recall` gives NULL past the end, and sees what `remember` has just added. Keys
     * and records are text without NUL, and may be large. The witnesses in them are checked again
     * when they are recalled. */
    const char *(*recall)(void *context, const char *key, size_t index);
    void (*remember)(void *context, const char *key, const char *record);

    /* What is being done, in a few words: "order 7, degree 7". */
    void (*progress)(void *context, const char *activity);

    /* The answer as it stands, should the question be stopped now. Whatever is not finished in it
     * has the status "timeout". A tail bound from the moments so far has "partial": true. */
    void (*partial)(void *context, const json_t *answer);

    /* Stands between the search and the checker, and may change a proposal as it likes: the tests
     * show with it that the search is not trusted. Otherwise NULL. */
    void (*intercept)(void *context, Arena *arena, const Checker *checker, Proposal *proposal);

    double deadline; /* by clock_now. Optional searches and CSDP give up in time to answer */

    /* A path for CSDP's private folder, which does not exist yet. The engine makes and removes it;
     * the host removes it too, by csdp_remove_folder, after stopping a question. */
    const char *folder;
} Host;

/* Parses the program and checks the added invariants and templates against it. Quick and bounded,
 * so the shell calls it directly. The error has a position if the program's text is at fault. */
const Program *problem_check(Arena *arena, const Problem *problem, Error *error);

/* {"moments": [{"order", "status", "upper", "lower"?, "degree", "solver", "reused", "formula"?,
 *  "from_order"?, "templates"?: {"upper", "degree", "solver"}}], "note"?}
 * "solver" is "lp", "sdp", or the name of another kind of argument, whose "degree" is 0. With
 * "from_order" the bound follows from that higher one, by Jensen's inequality. In both cases
 * "templates" has the polynomial martingale's own bound, if there is one. */
json_t *analysis_moments(const Host *host, const Problem *problem, Error *error);

/* {"status", "deadline", "upper", "lower"?, "by", "methods": [{"by", "upper"}],
 *  "templates"?: {"by", "upper"}, "note"?}, for a deadline above 0.
 * "by" is "moment K", or the name of another kind of argument. "templates" is the best that the
 * polynomial martingales give; unless the problem asks for the full search, it is left out where
 * little room is left and a brief one does not find it. "note" says why a table or grid declined.
 */
json_t *analysis_tail(const Host *host, const Problem *problem, const fmpq *deadline, Error *error);

/* The same with "probability", for 0 < p <= 1, and with "deadline" in place of each "upper". */
json_t *analysis_deadline(const Host *host, const Problem *problem, const fmpq *probability,
                          Error *error);

/* {"status", "probability", "upper", "by"}: the mean cost of the worst runs, for 0 < p <= 1. */
json_t *analysis_cvar(const Host *host, const Problem *problem, const fmpq *probability,
                      Error *error);

/* {"moments": [{"order", "status", "lower", "upper", "formula"?}], "note"?}. Order 1 is the mean;
 * where its "formula" is not known to be exact, it has "upper_formula" in place of that.
 * "note" says why lower bounds are missing, and then only E[T^k] >= 0 is used. */
json_t *analysis_central(const Host *host, const Problem *problem, Error *error);

/* Tail bounds to draw, at deadlines from `from` to `to`; 0 leaves that end to the engine.
 * {"status", "deadlines": [d], "best": [p], "templates"?: [p], "band"?: {"by", "lower": [p],
 *  "upper": [p]}, "curves": [{"by", "order"?, "upper": [p]}]}
 * "best" is the best upper bound of all, "templates" that of the polynomial martingales, and the
 * band holds the truth. A curve with an "order" is u_k/d^k. Each p is rounded outward and at most
 * 1. With the status "none" there are no arrays. */
json_t *analysis_curves(const Host *host, const Problem *problem, double from, double to,
                        bool logarithmic, Error *error);

/* {"locations": [{"line", "column", "statement", "facts": [{"fact", "status", "witness"?}]}]}
 * A status is "inferred", "proved", "unproved" or "false"; a witness reads "x = 11". */
json_t *analysis_invariants(const Host *host, const Problem *problem, Error *error);

/* The locations that have a template, with its basis at the highest order.
 * {"order", "locations": [{"line", "column", "statement", "degree", "basis": [text], "chosen"}]}
 * "chosen" is true where the user set it. */
json_t *analysis_templates(const Host *host, const Problem *problem, Error *error);

/* The supermartingale of one order; 0 means order 1.
 * {"status", "order", "upper", "locations": [{"line", "column", "statement", "template", "eta"}],
 *  "conditions"?: [{"name", "given", "inequality", "slack", "identity"}], "tails"?: [text],
 *  "others"?: [text], "rule"?, "summaries"?}
 * "summaries" is true where some procedure is not inlined, so that eta there ends at its return.
 * The rule and conditions are of the statement at `at` (as for program_find), if not NOWHERE;
 * the slack is the inequality's left side less its right, and the identity shows it is >= 0.
 * "others" explains the other kinds of argument that bound the moment, whatever the status.
 * "tails" explains the proof behind the bound at `deadline`, if that is not NULL. */
json_t *analysis_explain(const Host *host, const Problem *problem, size_t order, Position at,
                         const fmpq *deadline, Error *error);

/* Why the lowest order without a bound has none. If all have one, the same for the lowest
 * without a formula in the inputs, with the bounds' status; and failing that, only {"status"}.
 * {"status", "order", "reason", "line"?, "loop"?, "condition"?, "cause"?,
 *  "suggestions": [{"command", "note", "tried", "works"}]} */
json_t *analysis_why(const Host *host, const Problem *problem, Error *error);

/* What a certificate proves besides the moments. */
typedef struct {
    LIST(const fmpq *) deadlines;     /* as asked by `tail` */
    LIST(const fmpq *) probabilities; /* as asked by `deadline` */
    LIST(const fmpq *) fractions;     /* as asked by `cvar` */
    bool central;
} Extras;

/* The exports answer {"text"}: the content of the file. A certificate adds its "status"; an error
 * says so if there is no bound to certify. The LP and the SDP are those of the highest order,
 * with the lower ones fixed; the joint LP has the unknowns of all orders. */
json_t *analysis_certificate(const Host *host, const Problem *problem, const Extras *extras,
                             Error *error);
json_t *analysis_lp(const Host *host, const Problem *problem, Error *error);
json_t *analysis_joint(const Host *host, const Problem *problem, Error *error);
json_t *analysis_sdpa(const Host *host, const Problem *problem, Error *error);
json_t *analysis_dot(const Host *host, const Problem *problem, Error *error);

/* Checks a certificate; the error names the failing obligation.
 * {"status", "cost", "program", "params": [{"name", "value"}],
 *  "inputs": [{"name", "value", "integer", "where"}], "obligations", "claims": [text],
 *  "assumptions"?} */
json_t *analysis_verify(const char *text, Error *error);

typedef struct {
    uint64_t runs;
    uint64_t seed;
    uint64_t step_limit; /* of one run */
    bool greedy;         /* the scheduler follows the supermartingale; otherwise it is random */
} Sampling;

/* Sampled truth, with tails at the given deadlines, which ascend. With none given, they are the
 * numbers of two significant digits over the range that the runs covered.
 * {"runs", "seed", "scheduler", "step_limit", "cut_off", "steps", "confidence", "least", "most",
 *  "mean", "moments": [{"order", "value", "lower", "upper"}],
 *  "tails": [{"deadline", "value", "lower", "upper"}], "partial"?}
 * "lower" and "upper" are confidence limits, not bounds. The moments go up to the problem's order.
 * "scheduler" is "random", "greedy", or "none" for a program without demonic choices.
 * "cut_off" runs met the step limit, and count with their cost so far. Then the moments have no
 * "upper", and a tail's "upper" takes those runs to last for ever; a warning says so.
 * "partial" is true where "runs" is less than was asked: time ran out, or the first 20 runs were
 * all cut off. */
json_t *analysis_simulate(const Host *host, const Problem *problem, const Sampling *sampling,
                          const double *deadlines, size_t count, Error *error);

/* Pr(T >= deadline) under the worst scheduler, within a budget of states: {"deadline", "lower",
 * "upper", "states"}, where "lower" and "upper" are bounds. With `curve`, also the arrays
 * "deadlines", "lowers" and "uppers": at most 1000 points, the last at that deadline. The tail is
 * constant from just above one possible cost up to the next. The worst scheduler is taken for each
 * deadline apart. An error about a statement that cannot be enumerated has its position. */
json_t *analysis_exact(const Host *host, const Problem *problem, const fmpq *deadline,
                       size_t state_budget, bool curve, Error *error);

/* Encloses the true deadline for a probability: {"probability", "lower", "upper"?, "by"}. There is
 * no "upper" if the budget does not reach that far. */
json_t *analysis_exact_deadline(const Host *host, const Problem *problem, const fmpq *probability,
                                Error *error);

#endif
