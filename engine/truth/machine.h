/* A pCFG compiled for simulation: one instruction for each location. */
#ifndef TAILBOUND_TRUTH_MACHINE_H
#define TAILBOUND_TRUTH_MACHINE_H

#include "engine/truth/formula.h"
#include "engine/truth/sampler.h"
#include "engine/truth/stack.h"
#include "engine/truth/varying.h"

typedef enum {
    OP_PASS, /* also an assignment whose result does not matter */
    OP_ASSIGN,
    OP_SAMPLE,
    OP_CHOOSE,
    OP_VARYING, /* a floor, or a draw whose arguments depend on the state */
    OP_REQUIRE, /* has requirements, and pays `value` besides its constant cost */
    OP_TEST,
    OP_COIN, /* a constant probability */
    OP_ODDS, /* one that depends on the state */
    OP_DEMON,
    OP_CALL,
    OP_RETURN,
    OP_END
} Opcode;

typedef struct Op {
    Opcode code;
    size_t variable;
    const struct Op *next[2];
    double cost[2];           /* times the machine's cost scale */
    Formula value;            /* ASSIGN: the scaled result. ODDS: the weight of the first edge */
    Check check;              /* TEST: the guard of the first edge */
    double chance;            /* COIN: of the first edge */
    Formula whole;            /* ODDS: the denominator */
    LIST(Sampler) samplers;   /* SAMPLE: one. CHOOSE: one for each interval */
    LIST(double) candidates;  /* CHOOSE: values for the greedy scheduler to weigh */
    const Varying *varying;   /* VARYING, REQUIRE */
    const Linkage *linkage;   /* CALL */
    const Formula *potential; /* an estimate of the cost still to come, or NULL */
} Op;

typedef struct {
    const Graph *graph;
    const Op *ops;
    Lattice lattice;
    double start[UNIT_SLOT + 1];
    double cost_scale; /* makes every cost an integer, where doubles allow it */
    bool continuous;   /* some cost is off the lattice, so that scale does not do it */
    bool demonic;      /* some choice matters */
    bool greedy;
} Machine;

/* The scheduler is random if `potential` is NULL. Otherwise it is greedy on those polynomials, one
 * for each location, and looks further ahead from where one is NULL. */
const Machine *machine_compile(Arena *arena, const Graph *graph, const Poly *const *potential,
                               Error *error);

#endif
