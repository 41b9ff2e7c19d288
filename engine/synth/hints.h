/* The specials that a template at each location is likely to need.
 *
 * They arise where the program reads its state, and flow backwards through its assignments:
 *
 *   a test that keeps a loop going, g >= 0     max(0, g + what one round can take from g)
 *   a cost g                                   max(0, g)
 *   a chance or a divisor with a factor e      H(e), or H(last) - H(e - 1) if e rises
 *   a variable that is halved or doubled       H of it, for a logarithm */
#ifndef TAILBOUND_SYNTH_HINTS_H
#define TAILBOUND_SYNTH_HINTS_H

#include "engine/proof/symbolic.h"

typedef struct {
    SpecialKind kind;
    const Poly *argument; /* in the program's ring */
    bool extra;           /* it is only worth a second try */

    /* For the flow alone. A head is that of a loop, or the entry of a routine; 0 is none. */
    size_t owner; /* the head where it takes its final form */
    size_t round; /* the head that it has last come round from */
    bool lower;   /* it is the H(e - 1) that goes with an H(e) */
    bool halved;  /* it has passed through a floor */
} Hint;

typedef LIST(Hint) Hints;

/* One list for each location. `seeds` has further specials for each location, or is NULL. */
const Hints *hints_find(Arena *arena, const Model *model, const Specials *seeds);

/* Whether p >= 0 follows linearly in each situation; p is in the program's ring. */
bool hints_is_nonnegative(const Model *model, Situations situations, const Poly *p);

#endif
