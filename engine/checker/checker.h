/* The one door through which every proof passes, from the search and from a certificate alike.
 *
 * A checker knows one program, which it reads from the text. It is handed a witness, together with
 * the earlier arguments that this rests on, and returns an argument if the witness meets its rule.
 * Bounds come from arguments alone (bound.h), so nothing outside the checker has to be right. */
#ifndef TAILBOUND_CHECKER_CHECKER_H
#define TAILBOUND_CHECKER_CHECKER_H

#include "engine/checker/rule.h"

typedef struct Checker Checker;

/* The program and its cost model, as a certificate states them. */
typedef struct {
    const char *text;
    Overrides overrides;
    Cost cost;
} Subject;

/* Copies the subject. NULL if the program has an error. */
const Checker *checker_new(Arena *arena, Subject subject, Error *error);

/* Its cost is never COST_AUTO. */
const Subject *checker_subject(const Checker *checker);
const Graph *checker_graph(const Checker *checker);

/* What a finder hands over. The witness's polynomials are in the ring of the checker's program.
 * From then on it must not change, and must live as long as the argument does. */
typedef struct {
    ArgumentKind kind;
    const void *witness;
    Arguments uses;
} Proposal;

/* NULL, with an error that names the obligation that fails, unless the rule accepts the witness. */
const Argument *checker_accept(Arena *arena, const Checker *checker, Proposal proposal,
                               Error *error);

/* What a rule may take as given, if it uses these arguments. False if they do not fit together. */
bool checker_premises(Premises *premises, const Checker *checker, Arguments uses, Error *error);

ArgumentKind argument_kind(const Argument *argument);
const Premises *argument_premises(const Argument *argument);
const void *argument_witness(const Argument *argument);
size_t argument_obligations(const Argument *argument);

/* What the rule's `check` returned, or NULL if the argument is of another kind. */
const void *argument_checked(const Argument *argument, ArgumentKind kind);

/* The last argument of that kind, or NULL. */
const Argument *arguments_last(Arguments arguments, ArgumentKind kind);

/* The position of an argument in the list, or the list's length. */
size_t arguments_index(Arguments arguments, const Argument *argument);

/* Appends all that the argument rests on and then itself, leaving out what is there already. */
void arguments_add(Arena *arena, Arguments *arguments, const Argument *argument);

#endif
