/* The optional-stopping condition that makes a submartingale a lower bound.
 *
 * Let N be the number of steps of a run, and S the sum of the W of its draws; see envelope.h. If
 * the submartingale's process stays below C (1 + N + S)^m, and E[N^m] is finite, then it is
 * dominated by an integrable variable, so its mean at the end is at least its value at the start.
 * docs/method/martingales.md has the theorem. */
#ifndef TAILBOUND_PROOF_STOPPING_H
#define TAILBOUND_PROOF_STOPPING_H

#include "engine/proof/martingale.h"

/* That m for a submartingale's top level. Above MAX_ORDER if no polynomial bounds the growth. */
size_t stopping_order(const Martingale *martingale);

#endif
