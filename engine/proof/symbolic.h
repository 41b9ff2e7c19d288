/* Symbolic states, for the proofs about closed forms (closed_martingale.h).
 *
 * These proofs need more slots than a program's ring has: for the values that are chosen or drawn
 * along a path, and for harmonic numbers. So they work in a wider ring, whose first slots are the
 * program's variables and whose last one numbers the unknowns, as ever. */
#ifndef TAILBOUND_PROOF_SYMBOLIC_H
#define TAILBOUND_PROOF_SYMBOLIC_H

#include "engine/algebra/bindings.h"
#include "engine/algebra/closed_form.h"
#include "engine/proof/induction.h"

/* Of the further slots, the first are for values that a case ranges over, and the others for draws
 * that it averages over. */
enum { RANGING_SLOTS = 8, AVERAGED_SLOTS = 6 };

typedef struct {
    const Invariant *invariant;
    const Graph *graph;
    Program wide; /* the graph's program, but for its ring and the names of the further slots */
} Model;

/* NULL if the program has too many variables to leave room. */
const Model *model_new(Arena *arena, const Invariant *invariant);

/* A polynomial or a closed form in the program's variables alone, in another ring. */
const Poly *poly_in_ring(Arena *arena, const Ring *ring, const Poly *p);
const ClosedForm *closed_in_ring(Arena *arena, const Ring *ring, const ClosedForm *f);

/* A state is Bindings in the wide ring: the variables that have changed, with their values. These
 * give the value in a state of the program's own polynomial or predicate, and of a closed form that
 * is in the wide ring already. */
const Poly *state_poly(Arena *arena, const Model *model, Bindings state, const Poly *p);
const Pred *state_pred(Arena *arena, const Model *model, Bindings state, const Pred *pred);
const ClosedForm *state_closed(Arena *arena, Bindings state, const ClosedForm *f);

/* The state after variable := value. */
Bindings state_with(Arena *arena, Bindings state, size_t variable, const Poly *value);

/* The program's own bindings, in the wide ring. */
Bindings state_of_bindings(Arena *arena, const Model *model, Bindings bindings);

/* What a case ranges over. */
typedef struct {
    const Region *region;
    VarSet integers;   /* the slots that hold integers */
    size_t slots_used; /* of the RANGING_SLOTS */
} SymbolicSpan;

/* The states that `state` is, as the slots range over the span. */
typedef struct {
    SymbolicSpan span;
    Bindings state;
} Situation;

typedef LIST(Situation) Situations;

/* Appends situations that cover the part where a condition on the slots holds. False past a limit.
 */
bool situation_narrow(Arena *arena, Situations *situations, Situation situation,
                      const Pred *condition);

/* Appends situations that cover the states after one edge, whatever is drawn, chosen or returned.
 * A call is stepped over. False past a limit. */
bool situation_step(Arena *arena, Situations *after, const Model *model, Situation before,
                    const Location *location, const Edge *edge);

/* Appends situations that cover every visit to a location: by the facts if it is an anchor, and
 * else by the paths from the anchors before it. False past a limit. */
bool situations_at(Arena *arena, Situations *situations, const Model *model, size_t location);

#endif
