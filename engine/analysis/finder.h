/* The untrusted half of a kind of argument: the search for its witnesses (checker/arguments.h). */
#ifndef TAILBOUND_ANALYSIS_FINDER_H
#define TAILBOUND_ANALYSIS_FINDER_H

#include "engine/analysis/evidence.h"

typedef LIST(const char *) Sentences;

void sentences_add(Arena *arena, Sentences *sentences, const char *format, ...) PRINTF_LIKE(3, 4);

/* A search for a deadline aims lower than the probability by this fraction, so that the search for
 * the tail at that deadline, which is another, meets the probability too. */
#define DEADLINE_SAFETY 2e-6

typedef struct {
    FinderStage stage;

    /* Offers its witnesses to the evidence; it may be asked again within one question. True if it
     * judges that no other method can gain much on its upper bounds, which only ends the search. */
    bool (*find)(Evidence *evidence, const Query *query);

    /* Tells a reader how the argument bounds the tail at a deadline; or with no deadline, the
     * moment of that order. May be NULL. */
    void (*explain)(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order);
} Finder;

#define DECLARE_FINDER(NAME) extern const Finder NAME##_FINDER;
ARGUMENT_KINDS(DECLARE_FINDER)

const Finder *finder_of(ArgumentKind kind);

#endif
