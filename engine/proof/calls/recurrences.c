/* Writes the equations down, starting from the tail of the whole run. An unknown is made only when
 * a term asks for it. */
#include "engine/proof/calls/recurrences.h"

#include "engine/proof/calls/sides.h"

/* What a run from a state may meet before its call returns. */
enum {
    MAY_STALL = 1, /* the end of the whole run, an open state, or a cycle that costs nothing */
    MAY_CHOOSE = 2
};

typedef enum {
    NEED_TAIL,
    NEED_LAST_TAIL, /* no later cost is convolved with it, as for JOIN_LAST_CHOICE */
    NEED_LAWS,      /* one unknown for each exit, by rank */
    NEED_COUNT
} Need;

typedef struct {
    uint32_t state;
    Need need;
} Request;

typedef struct {
    Arena *arena;
    const CallStates *table;
    int64_t *costs;                /* of each move, in units */
    unsigned char *risks;          /* of each state */
    uint32_t *numbers[NEED_COUNT]; /* each state's unknown; 0 until it is asked for */
    uint32_t *ranks;               /* of each RETURN state among the exits of the state in hand */
    LIST(Request) requests;
    LIST(Recurrence) unknowns;
    LIST(CostTerm) terms;
} Writer;

static int64_t *costs_in_units(Arena *arena, const CallStates *table, const fmpq *unit,
                               Rounding rounding) {
    int64_t *costs = NEW(arena, int64_t, table->moves.count);
    fmpq *ratio = rationals_new(arena, 1);
    fmpz *whole = integers_new(arena, 1);
    for (size_t m = 1; m < table->moves.count; m++) {
        if (table->moves.items[m].cost == 0)
            continue;
        value_read(ratio, table->values, table->moves.items[m].cost);
        fmpq_div(ratio, ratio, unit);
        (rounding == ROUND_UP ? fmpz_cdiv_q : fmpz_fdiv_q)(whole, fmpq_numref(ratio),
                                                           fmpq_denref(ratio));
        assert(fmpz_cmp_si(whole, MOST_UNITS) <= 0);
        costs[m] = fmpz_get_si(whole);
    }
    return costs;
}

static int64_t cost_of(const Writer *writer, const CallMove *move) {
    return writer->costs[move - writer->table->moves.items];
}

/* The blocks of the states under calls and moves, or under calls and the moves that are free. */
static Blocks state_blocks(Arena *arena, const Writer *writer, bool only_free) {
    const CallStates *table = writer->table;
    Arena scratch = {0};
    Digraph graph = {.arena = &scratch};
    for (size_t s = 0; s < table->states.count; s++) {
        digraph_add_node(&graph);
        if (table->states.items[s].kind == CALL_STATE_CALL)
            digraph_add_arc(&graph, table->states.items[s].callee);
        FOR_EACH_CALL_MOVE (move, table, s)
            if (!only_free || cost_of(writer, move) == 0)
                digraph_add_arc(&graph, move->target);
    }
    const Blocks blocks = blocks_find(arena, &graph, table->states.count);
    arena_clear(&scratch);
    return blocks;
}

static unsigned risks_at(const Writer *writer, uint32_t s) {
    const CallState *state = &writer->table->states.items[s];
    unsigned risks = writer->risks[s];
    if (state->kind == CALL_STATE_OPEN || state->kind == CALL_STATE_END)
        risks |= MAY_STALL;
    else if (state->kind == CALL_STATE_CHOICE)
        risks |= MAY_CHOOSE;
    else if (state->kind == CALL_STATE_CALL)
        risks |= writer->risks[state->callee];
    FOR_EACH_CALL_MOVE (move, writer->table, s)
        risks |= writer->risks[move->target];
    return risks;
}

/* An endless run that pays finitely often takes, from some time on, an endless path of calls and
 * free moves, if the calls that return are stepped over. So it has reached a cycle of those. */
static void find_risks(Writer *writer) {
    Arena scratch = {0};
    const Blocks free_blocks = state_blocks(&scratch, writer, true);
    for (size_t b = 0; b < free_blocks.count; b++)
        if (free_blocks.cyclic[b])
            writer->risks[free_blocks.nodes[free_blocks.starts[b]]] = MAY_STALL;
    arena_clear(&scratch);
    const Blocks blocks = state_blocks(&scratch, writer, false);
    for (size_t b = 0; b < blocks.count; b++) {
        unsigned risks = 0;
        for (size_t i = blocks.starts[b]; i < blocks.starts[b + 1]; i++)
            risks |= risks_at(writer, blocks.nodes[i]);
        for (size_t i = blocks.starts[b]; i < blocks.starts[b + 1]; i++)
            writer->risks[blocks.nodes[i]] = (unsigned char)risks;
    }
    arena_clear(&scratch);
}

static uint32_t add_unknowns(Writer *writer, size_t count, bool is_law) {
    const uint32_t first = (uint32_t)writer->unknowns.count;
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(writer->arena, &writer->unknowns, (Recurrence){.is_law = is_law});
    return first;
}

static uint32_t ask(Writer *writer, uint32_t state, Need need) {
    const CallState *row = &writer->table->states.items[state];
    if (need == NEED_LAWS && row->kind == CALL_STATE_RETURN)
        return LAW_OF_NOTHING;
    if (need != NEED_LAWS && row->kind == CALL_STATE_OPEN)
        return TAIL_UNKNOWN;
    if (need != NEED_LAWS && (row->kind == CALL_STATE_RETURN || row->kind == CALL_STATE_END))
        return TAIL_OF_NOTHING;
    if (need == NEED_LAST_TAIL && !(writer->risks[state] & MAY_CHOOSE))
        need = NEED_TAIL;
    uint32_t *number = &writer->numbers[need][state];
    if (*number == 0) {
        *number = add_unknowns(writer, need == NEED_LAWS ? row->exit_count : 1, need == NEED_LAWS);
        LIST_PUSH(writer->arena, &writer->requests, (Request){state, need});
    }
    return *number;
}

static CostTerm sure_term(int64_t cost, uint32_t first, uint32_t second) {
    return (CostTerm){{1, 1}, cost, first, second};
}

static CostTerm move_term(const Writer *writer, const CallMove *move, uint32_t first,
                          uint32_t second) {
    return (CostTerm){{move->weight[0], move->weight[1]}, cost_of(writer, move), first, second};
}

/* The terms of one unknown must be added in a row. */
static void add_term(Writer *writer, uint32_t unknown, CostTerm term) {
    Recurrence *equation = &writer->unknowns.items[unknown];
    if (equation->term_count++ == 0)
        equation->first_term = (uint32_t)writer->terms.count;
    assert(equation->first_term + equation->term_count == writer->terms.count + 1);
    LIST_PUSH(writer->arena, &writer->terms, term);
}

static void write_moves(Writer *writer, uint32_t unknown, Request request, Join join) {
    writer->unknowns.items[unknown].join = join;
    writer->unknowns.items[unknown].chooser = unknown;
    FOR_EACH_CALL_MOVE (move, writer->table, request.state)
        add_term(writer, unknown,
                 move_term(writer, move, ask(writer, move->target, request.need), TAIL_OF_NOTHING));
}

/* The callee passes the deadline, or else it returns by some exit and what follows passes it. */
static void write_call_by_exits(Writer *writer, uint32_t unknown, Request request) {
    const CallStates *table = writer->table;
    const uint32_t callee = table->states.items[request.state].callee;

    /* The cost of a move belongs to the tail that follows the callee, so that needs an unknown. */
    const uint32_t first_delayed = (uint32_t)writer->unknowns.count;
    FOR_EACH_CALL_MOVE (move, table, request.state)
        add_unknowns(writer, cost_of(writer, move) > 0, false);
    uint32_t delayed = first_delayed;
    FOR_EACH_CALL_MOVE (move, table, request.state)
        if (cost_of(writer, move) > 0)
            add_term(
                writer, delayed++,
                move_term(writer, move, ask(writer, move->target, request.need), TAIL_OF_NOTHING));

    add_term(writer, unknown, sure_term(0, ask(writer, callee, NEED_TAIL), TAIL_OF_NOTHING));
    delayed = first_delayed;
    FOR_EACH_CALL_MOVE (move, table, request.state) {
        const uint32_t rest =
            cost_of(writer, move) > 0 ? delayed++ : ask(writer, move->target, request.need);
        if (rest != TAIL_OF_NOTHING)
            add_term(writer, unknown,
                     sure_term(0, ask(writer, callee, NEED_LAWS) + move->exit, rest));
    }
}

/* With choices in the callee, the worst laws of its exits need not belong to one scheduler. The
 * callee's worst tail, followed by the worst of what can follow, is then often the better bound. */
static void write_call_both_ways(Writer *writer, uint32_t unknown, Request request) {
    const uint32_t callee = writer->table->states.items[request.state].callee;
    const uint32_t by_exits = add_unknowns(writer, 1, false);
    const uint32_t by_worst = add_unknowns(writer, 1, false);
    const uint32_t worst_rest = add_unknowns(writer, 1, false);
    writer->unknowns.items[unknown].join = JOIN_EITHER;
    add_term(writer, unknown, sure_term(0, by_exits, TAIL_OF_NOTHING));
    add_term(writer, unknown, sure_term(0, by_worst, TAIL_OF_NOTHING));
    add_term(writer, by_worst, sure_term(0, ask(writer, callee, NEED_TAIL), worst_rest));
    write_moves(writer, worst_rest, request, JOIN_LAST_CHOICE);
    write_call_by_exits(writer, by_exits, request);
}

static void write_call(Writer *writer, uint32_t unknown, Request request) {
    const CallStates *table = writer->table;
    const CallState *state = &table->states.items[request.state];
    const CallMove *first = &table->moves.items[state->moves];
    bool goes_on_alike = true;
    bool ends_at_once = true;
    FOR_EACH_CALL_MOVE (move, table, request.state) {
        const CallStateKind next = table->states.items[move->target].kind;
        goes_on_alike &=
            move->target == first->target && cost_of(writer, move) == cost_of(writer, first);
        ends_at_once &=
            (next == CALL_STATE_RETURN || next == CALL_STATE_END) && cost_of(writer, move) == 0;
    }
    const unsigned risks = writer->risks[state->callee];
    if (ends_at_once) {
        add_term(writer, unknown,
                 sure_term(0, ask(writer, state->callee, request.need), TAIL_OF_NOTHING));
    } else if (goes_on_alike && !(risks & MAY_STALL)) {
        /* The callee returns unless its cost is infinite, so the two costs simply add up. */
        const uint32_t rest = ask(writer, first->target, request.need);
        const Need need = rest == TAIL_OF_NOTHING ? request.need : NEED_TAIL;
        add_term(writer, unknown, move_term(writer, first, ask(writer, state->callee, need), rest));
    } else if (risks & MAY_CHOOSE) {
        write_call_both_ways(writer, unknown, request);
    } else {
        write_call_by_exits(writer, unknown, request);
    }
}

/* Makes room for the terms of a state's laws. Each move has one in the law of each exit of its
 * target. At a choice it has one in every law, so that all laws number the options alike. */
static void lay_out_laws(Writer *writer, uint32_t state, Recurrence *laws) {
    const CallStates *table = writer->table;
    const CallState *row = &table->states.items[state];
    FOR_EACH_CALL_MOVE (move, table, state) {
        const uint32_t owner = row->kind == CALL_STATE_CHOICE ? state : move->target;
        FOR_EACH_CALL_EXIT (exit, table, owner)
            laws[writer->ranks[exit->state]].term_count++;
    }
    for (size_t rank = 0; rank < row->exit_count; rank++) {
        laws[rank].first_term = (uint32_t)writer->terms.count;
        for (; laws[rank].term_count > 0; laws[rank].term_count--)
            LIST_PUSH(writer->arena, &writer->terms, sure_term(0, LAW_OF_NEVER, LAW_OF_NOTHING));
    }
}

static void write_laws(Writer *writer, uint32_t first_law, uint32_t state) {
    const CallStates *table = writer->table;
    const CallState *row = &table->states.items[state];
    const bool chooses = row->kind == CALL_STATE_CHOICE;
    const uint32_t chooser = chooses ? ask(writer, state, NEED_TAIL) : 0;
    FOR_EACH_CALL_EXIT (exit, table, state)
        writer->ranks[exit->state] = exit->rank;
    lay_out_laws(writer, state, writer->unknowns.items + first_law);
    uint32_t option = 0;
    FOR_EACH_CALL_MOVE (move, table, state) {
        FOR_EACH_CALL_EXIT (exit, table, move->target) {
            const uint32_t rest = ask(writer, move->target, NEED_LAWS) + exit->rank;
            const uint32_t before = row->kind == CALL_STATE_CALL
                                        ? ask(writer, row->callee, NEED_LAWS) + move->exit
                                        : LAW_OF_NOTHING;
            Recurrence *law = &writer->unknowns.items[first_law + writer->ranks[exit->state]];
            const uint32_t place = chooses ? option : law->term_count++;
            writer->terms.items[law->first_term + place] = move_term(writer, move, rest, before);
        }
        option++;
    }
    for (size_t rank = 0; chooses && rank < row->exit_count; rank++) {
        Recurrence *law = &writer->unknowns.items[first_law + rank];
        law->term_count = option;
        law->join = JOIN_CHOICE;
        law->chooser = chooser;
    }
}

static void write_equation(Writer *writer, Request request) {
    const uint32_t unknown = writer->numbers[request.need][request.state];
    const CallStateKind kind = writer->table->states.items[request.state].kind;
    if (request.need == NEED_LAWS)
        write_laws(writer, unknown, request.state);
    else if (kind == CALL_STATE_CALL)
        write_call(writer, unknown, request);
    else if (kind == CALL_STATE_CHANCE)
        write_moves(writer, unknown, request, JOIN_SUM);
    else
        write_moves(writer, unknown, request,
                    request.need == NEED_TAIL ? JOIN_CHOICE : JOIN_LAST_CHOICE);
}

const Recurrences *recurrences_derive(Arena *arena, const CallStates *table, const fmpq *unit,
                                      Rounding rounding) {
    const size_t count = table->states.count;
    Arena scratch = {0};
    Writer writer = {.arena = &scratch,
                     .table = table,
                     .costs = costs_in_units(&scratch, table, unit, rounding),
                     .risks = NEW(&scratch, unsigned char, count),
                     .ranks = NEW(&scratch, uint32_t, count)};
    for (size_t need = 0; need < NEED_COUNT; need++)
        writer.numbers[need] = NEW(&scratch, uint32_t, count);
    find_risks(&writer);
    RESERVE(&scratch, &writer.unknowns, count + table->exits.count);
    RESERVE(&scratch, &writer.terms, table->moves.count + table->exits.count);
    add_unknowns(&writer, LAW_OF_NOTHING, false);
    add_unknowns(&writer, CONSTANT_COUNT - LAW_OF_NOTHING, true);
    const uint32_t root = add_unknowns(&writer, 1, false);
    add_term(&writer, root,
             sure_term(0, ask(&writer, table->start, NEED_LAST_TAIL), TAIL_OF_NOTHING));
    for (size_t i = 0; i < writer.requests.count; i++)
        write_equation(&writer, writer.requests.items[i]);
    Recurrences draft = {.unknowns = writer.unknowns.items,
                         .count = writer.unknowns.count,
                         .terms = writer.terms.items,
                         .term_count = writer.terms.count,
                         .root = root};
    const Recurrences *system = recurrences_simplify(arena, &draft);
    arena_clear(&scratch);
    return system;
}
