/* What the finder of tables shares between its search for moments and that for tails. */
#ifndef TAILBOUND_ANALYSIS_TABLING_H
#define TAILBOUND_ANALYSIS_TABLING_H

#include "engine/analysis/finder.h"
#include "engine/checker/table.h"
#include "engine/table/explore.h"

/* One search through the rounds of an explorer. */
typedef struct {
    Evidence *evidence;
    const Query *query;
    Explorer *explorer;
    double states; /* the budget */
    int64_t work;  /* likewise, in transitions, for one solution or one unrolling */
    size_t number; /* of the next round */
    const TableRound *round;
    Arena *arena;       /* for the witnesses and their arguments */
    Arguments *offered; /* those that were accepted */
    bool fits;          /* all states may well fit the budget */
    double doubt;       /* as last given to tabling_is_promising */
} Tabling;

/* Moves on to the next round. False after the last one, or where a run breaks a requirement. */
bool tabling_next(Tabling *tabling);

/* The states of this round's table, or as many as its transitions and its border are worth. */
double tabling_size(const Tabling *tabling);

/* Whether a larger table is likely to help, if the runs that leave this one have that weight. It is
 * to be asked once in each round. */
bool tabling_is_promising(Tabling *tabling, double doubt);

/* About the probability of leaving this round's table. */
double tabling_escape(const Tabling *tabling);

const Argument *tabling_propose(Tabling *tabling, Proposal proposal);

/* Offers a copy of the witness, for this round's table. */
const Argument *tabling_offer(Tabling *tabling, TableWitness witness, Arguments uses);

/* These are true as a finder's `find` is. */
bool tabling_moments(Tabling *tabling);
bool tabling_tails(Tabling *tabling);

/* Offers this round's moments up to the order, and returns their argument or NULL. */
const Argument *tabling_offer_moments(Tabling *tabling, size_t order);

#endif
