/* The trusted half of a kind of argument. */
#ifndef TAILBOUND_CHECKER_RULE_H
#define TAILBOUND_CHECKER_RULE_H

#include "engine/algebra/closed_form.h"
#include "engine/certificate/decode.h"
#include "engine/checker/arguments.h"

/* All that a rule may take as given. */
typedef struct {
    const Graph *graph;         /* of the program, under the cost model that T counts */
    const Invariant *invariant; /* checked; NULL only for a rule that is `self_contained` */
    Arguments uses;             /* checked, about the same program, and on that same invariant */
} Premises;

/* `witness` and `checked` point to types of the rule's own. A function that a rule has no use for
 * is NULL, and a function that has nothing to say returns NULL. */
typedef struct {
    const char *method; /* its name in a certificate */
    const char *by;     /* its name in an answer */

    /* The invariant shows that costs, probabilities and arguments are in range on every run. A
     * self-contained rule may be used without one, and must then see to that itself. */
    bool self_contained;

    /* Any other rule is refused where the graph has calls, whose costs it would overlook. */
    bool knows_calls;

    /* Returns what the functions below need, which may point into the witness; or NULL, with an
     * error that names the obligation that fails. Adds the number of obligations to *count. */
    const void *(*check)(Arena *arena, const Premises *premises, const void *witness, size_t *count,
                         Error *error);

    /* A bound on E[T^order] at the given inputs, for any order from 1 to MAX_ORDER. Upper or lower,
     * it holds under every scheduler. */
    const fmpq *(*moment)(Arena *arena, const void *checked, size_t order, Direction direction);

    /* An upper bound on E[T^order] at all inputs in their range. */
    const ClosedForm *(*formula)(Arena *arena, const void *checked, size_t order);

    /* A bound on the greatest Pr(T >= deadline) of any scheduler, for any positive deadline. It
     * should not rise with the deadline, and should be quick: deadlines are found by bisection. */
    const fmpq *(*tail)(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction);

    /* The witness as a new JSON object, whose fields may not be named "method" or "uses"; and back
     * again, trusting nothing. `decode` checks the form only, and sets the decoder's error. */
    json_t *(*encode)(const Premises *premises, const void *witness);
    const void *(*decode)(const Decoder *decoder, const Premises *premises, const json_t *json);
} Rule;

#define DECLARE_RULE(NAME) extern const Rule NAME##_RULE;
ARGUMENT_KINDS(DECLARE_RULE)

const Rule *rule_of(ArgumentKind kind);

#endif
