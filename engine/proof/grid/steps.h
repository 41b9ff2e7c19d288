/* What a run does from one station to the next, as a tree of formulas in the station's coordinates.
 * This depends on the forms of the axes, but not on their extents. */
#ifndef TAILBOUND_PROOF_GRID_STEPS_H
#define TAILBOUND_PROOF_GRID_STEPS_H

#include "engine/proof/grid/odds.h"

/* While a tree is derived, its ring has further slots after the symbols: for the passing draws, and
 * for the entries of a form, which stand for what the coordinates leave open. */
enum { SLOT_PASSING = GRID_SYMBOLS, SLOT_ENTRIES = SLOT_PASSING + GRID_MAX_AXES };

/* The denominator is positive wherever a run needs the ratio. */
typedef struct {
    const JetPoly *numerator;
    const JetPoly *denominator; /* NULL for 1 */
} JetRatio;

typedef enum { DERIVED_QUOTIENT, DERIVED_FLOOR, DERIVED_ROOT } DerivedKind;

/* A value that is no polynomial in the symbols before it: a ratio, or its floor or square root. */
typedef struct {
    DerivedKind kind;
    JetRatio ratio;
} Derived;

typedef enum {
    TREE_END,     /* the run ends */
    TREE_LATE,    /* the clock has run out */
    TREE_STATION, /* the run arrives at a station */
    TREE_TEST,
    TREE_COIN,   /* a random branch that is the same in every state */
    TREE_CHANCE, /* one that is not */
    TREE_DEMON
} TreeStepKind;

typedef struct TreeStep TreeStep;

struct TreeStep {
    TreeStepKind kind;
    const TreeStep *next[2]; /* TEST, COIN, CHANCE, DEMON */
    const JetPred *guard;    /* TEST: where next[0] is taken */
    const JetPoly *clock;    /* TEST, if next[1] is LATE: what is left on the clock */
    CoinOdds odds;           /* COIN: of next[0] */
    JetRatio chance;         /* CHANCE: the probability of next[0], once it is moved into [0, 1] */
    size_t leaf;             /* END, LATE, STATION: its place among the leaves */
    const fmpq *cost;        /* END, STATION: since the station; 0 with a clock */
    size_t station;          /* STATION */
    const JetPoly *images[GRID_MAX_AXES]; /* STATION: each form there, without its draw */
};

/* The tree begins after the station's own draw or choice, whose value Z is in at most one form. */
typedef struct {
    const TreeStep *root;
    LIST(const TreeStep *) leaves;
    LIST(Derived) derived;
    size_t height;
    bool has_demon;
    size_t boxes; /* that its coins took */

    size_t draw_axis;         /* GRID_MAX_AXES if there is none */
    const fmpq *draw_factor;  /* the coefficient of Z in that form */
    bool draw_alone;          /* the form has nothing else, so is no coordinate before the draw */
    const Distribution *law;  /* of Z; NULL where the scheduler chooses it */
    LIST(JetRatio) arguments; /* of that law, where they depend on the state */
    Intervals domain;         /* of the choice */
    bool scaled;              /* as in GridStation */
    JetRatio scale;           /* of such a draw, if a form holds it */
} Tree;

typedef enum {
    LACK_FORM,    /* `poly` steers the run, but has entries that the coordinates leave open */
    LACK_DRAW,    /* the value that is drawn or chosen at `location` steers the run */
    LACK_LOOP,    /* a loop passes no station; its body begins at `location` */
    LACK_CLOCK,   /* a cost depends on the state, so the clock must be a coordinate */
    LACK_ROOM,    /* the tree has too many branches */
    LACK_SUPPORT, /* the formulas are too large, or a statement is of an unknown kind */
    LACK_FIT      /* the station does not fit the program */
} LackKind;

/* Why a station has no tree. */
typedef struct {
    LackKind kind;
    const Poly *poly;
    size_t location;
} Lack;

/* For a witness whose stations are at different locations of the graph. False if there is a lack.
 */
bool tree_derive(Arena *arena, Tree *tree, Lack *lack, const Graph *graph,
                 const GridWitness *witness, size_t station);

/* Whether the axis is a coordinate of the states at the station, before its draw. */
bool tree_keeps_axis(const Tree *tree, size_t axis);

/* Sets the derived symbols of a box whose sides are set. */
void tree_complete_box(Box *box, const Tree *tree);

void jet_of_ratio(Jet *jet, JetRatio ratio, const Box *box);

/* The axes that a polynomial depends on, by itself or through derived symbols: bit j for axis j. */
unsigned tree_axes_read(const Tree *tree, const JetPoly *poly);

#endif
