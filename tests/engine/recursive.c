#include "tests/engine/recursive.h"

#include "tests/engine/support.h"

#include <math.h>

enum { MOST_PROCEDURES = 3, MOST_STEPS = 3000, DEEPEST_CALL = 100, LARGEST_VALUE = 1000000 };

/* n is each procedure's parameter, a a local, g a global, and m the input. */
enum { N, A, G, M };
static const char *const NAMES[] = {"n", "a", "g", "m"};

typedef enum {
    NUMBER,
    VARIABLE,
    SUM,
    DIFFERENCE,
    PRODUCT,
    DRAW, /* from 0 to the part */
    CALL,
    LESS,
    BOTH,
    EITHER,
    COIN, /* holds once in `value` times */
    DEMON,
    TICK, /* of the part, or 0 if that is negative */
    ASSIGN,
    SEQUENCE,
    IF,
    WHILE,
    RETURN,
    REFUTE
} Kind;

/* `value` is a number, a variable or a procedure. */
typedef struct Node {
    Kind kind;
    int value;
    const struct Node *parts[3];
} Node;

struct RecursiveProgram {
    int count;
    const Node *bodies[MOST_PROCEDURES];
    const Node *main;
};

typedef struct {
    Arena *arena;
    Random random;
    bool chance;
    bool results; /* some are used */
    int count;
    int current; /* the procedure in hand; -1 for the main block */
} Maker;

#define NODE(kind, value, ...)                                                                     \
    ((const Node *)arena_copy(maker->arena, &(Node){kind, value, {__VA_ARGS__}}, 1, sizeof(Node)))
#define LEAF(kind, value) NODE(kind, value, NULL)

static int roll(Maker *maker, int low, int high) {
    return random_int(&maker->random, low, high);
}

static const Node *make_operand(Maker *maker) {
    const int kind = roll(maker, 0, 5);
    if (kind < 2)
        return LEAF(NUMBER, roll(maker, 0, 3));
    if (kind == 2 && maker->chance)
        return NODE(DRAW, 0, LEAF(NUMBER, 2));
    return LEAF(VARIABLE, roll(maker, N, M));
}

static const Node *make_value(Maker *maker) {
    const Node *first = make_operand(maker);
    const int kind = roll(maker, 0, 3);
    if (kind < 2)
        return first;
    return NODE(kind == 2 ? SUM : DIFFERENCE, 0, first, LEAF(NUMBER, 1));
}

static const Node *make_condition(Maker *maker) {
    const int kind = roll(maker, 0, 3);
    if (maker->chance && kind < 2)
        return kind == 0 ? LEAF(DEMON, 0) : LEAF(COIN, 2);
    const Node *left = make_operand(maker);
    return NODE(LESS, 0, left, make_operand(maker));
}

static const Node *make_tick(Maker *maker) {
    return NODE(TICK, 0,
                roll(maker, 0, 3) == 0 ? make_operand(maker) : LEAF(NUMBER, roll(maker, 1, 3)));
}

/* A statement around a call. */
static const Node *make_use(Maker *maker, int callee, const Node *argument) {
    const Node *call = NODE(CALL, callee, argument);
    const Node *other = make_operand(maker);
    switch (maker->results ? roll(maker, 0, 8) : 0) {
    case 1:
        return NODE(ASSIGN, A, call);
    case 2:
        return NODE(TICK, 0, NODE(SUM, 0, other, call));
    case 3:
        return maker->current < 0 ? NODE(TICK, 0, call)
                                  : NODE(RETURN, 0, NODE(SUM, 0, call, other));
    case 4: {
        const Node *first = NODE(LESS, 0, other, LEAF(NUMBER, 2));
        const Node *second = NODE(LESS, 0, call, LEAF(NUMBER, 2));
        const Kind junction = roll(maker, 0, 1) ? BOTH : EITHER;
        return NODE(IF, 0, NODE(junction, 0, first, second), make_tick(maker));
    }
    case 5:
        return NODE(TICK, 0, NODE(PRODUCT, 0, other, call));
    case 6:
        return maker->current < 0 ? NODE(TICK, 0, NODE(PRODUCT, 0, call, call))
                                  : NODE(RETURN, 0, NODE(PRODUCT, 0, LEAF(NUMBER, 2), call));
    default:
        return call;
    }
}

/* A call that may close a cycle: on a smaller parameter, or by chance. */
static const Node *make_recursion(Maker *maker) {
    const bool by_chance = maker->chance && roll(maker, 0, 1);
    const Node *n = LEAF(VARIABLE, N);
    const Node *smaller = NODE(DIFFERENCE, 0, n, LEAF(NUMBER, 1));
    const Node *argument = by_chance                             ? n
                           : maker->chance && !roll(maker, 0, 2) ? NODE(DRAW, 0, smaller)
                                                                 : smaller;
    const Node *body = make_use(maker, roll(maker, 0, maker->current), argument);
    if (by_chance && roll(maker, 0, 2) == 0)
        body = NODE(SEQUENCE, 0, body, make_use(maker, maker->current, argument));
    return NODE(
        IF, 0, by_chance ? LEAF(COIN, roll(maker, 3, 5)) : NODE(LESS, 0, LEAF(NUMBER, 0), n), body);
}

static const Node *make_countdown(Maker *maker, int variable) {
    const Node *v = LEAF(VARIABLE, variable);
    const Node *step = NODE(ASSIGN, variable, NODE(DIFFERENCE, 0, v, LEAF(NUMBER, 1)));
    return NODE(WHILE, 0, NODE(LESS, 0, LEAF(NUMBER, 0), v),
                NODE(SEQUENCE, 0, step, NODE(TICK, 0, LEAF(NUMBER, 1))));
}

static const Node *make_statement(Maker *maker, int depth) {
    const int kind = roll(maker, 0, 11);
    if (kind < 2)
        return NODE(ASSIGN, G, NODE(SUM, 0, LEAF(VARIABLE, G), LEAF(NUMBER, roll(maker, -1, 2))));
    if (kind == 2) {
        const int variable = roll(maker, 0, 3) == 0 ? N : A;
        return NODE(ASSIGN, variable, make_value(maker));
    }
    if (kind < 5 && depth < 2) {
        const Node *condition = make_condition(maker);
        const Node *first = make_statement(maker, depth + 1);
        return NODE(IF, 0, condition, first, make_statement(maker, depth + 1));
    }
    if (kind < 7 && maker->current + 1 < maker->count) {
        const int callee = roll(maker, maker->current + 1, maker->count - 1);
        return make_use(maker, callee, make_value(maker));
    }
    if (kind == 7 && depth > 0 && maker->current >= 0)
        return NODE(RETURN, 0, make_value(maker));
    if (kind == 8 && roll(maker, 0, 2) == 0)
        return NODE(REFUTE, 0, NODE(LESS, 0, LEAF(NUMBER, 2), make_operand(maker)));
    if (kind == 9)
        return make_countdown(maker, roll(maker, A, G));
    return make_tick(maker);
}

static const Node *make_body(Maker *maker, bool recursive) {
    const Node *body = make_statement(maker, 0);
    if (recursive)
        body = NODE(SEQUENCE, 0, body, make_recursion(maker));
    body = NODE(SEQUENCE, 0, body, make_statement(maker, 0));
    return NODE(SEQUENCE, 0, body, NODE(RETURN, 0, make_value(maker)));
}

const RecursiveProgram *recursive_generate(Arena *owner, uint64_t seed, bool chance) {
    Maker *maker = &(Maker){.arena = owner, .random = {seed}, .chance = chance};
    RecursiveProgram *program = NEW(owner, RecursiveProgram, 1);
    maker->results = roll(maker, 0, 2) > 0;
    program->count = maker->count = roll(maker, 1, MOST_PROCEDURES);
    for (; maker->current < maker->count; maker->current++)
        program->bodies[maker->current] = make_body(maker, roll(maker, 0, 3) > 0);
    maker->current = -1;
    const Node *setup = NODE(ASSIGN, roll(maker, 0, 3) == 0 ? M : N, LEAF(NUMBER, 2));
    const Node *first = make_use(maker, 0, LEAF(VARIABLE, M));
    const Node *rest = roll(maker, 0, 1) ? make_countdown(maker, G) : make_statement(maker, 0);
    program->main = NODE(SEQUENCE, 0, NODE(SEQUENCE, 0, setup, first),
                         NODE(SEQUENCE, 0, rest, make_tick(maker)));
    return program;
}

/* In a pattern '?' and a digit stand for that part, and '?' and a letter for the value as a number
 * or as a variable. */
static const char *pattern_of(const Node *node) {
    static const char *const patterns[] = {[NUMBER] = "?k",
                                           [VARIABLE] = "?v",
                                           [SUM] = "?0 + ?1",
                                           [DIFFERENCE] = "?0 - ?1",
                                           [PRODUCT] = "?0*?1",
                                           [DRAW] = "UnifInt(0, ?0)",
                                           [CALL] = "p?k(?0)",
                                           [LESS] = "?0 < ?1",
                                           [BOTH] = "?0 and ?1",
                                           [EITHER] = "?0 or ?1",
                                           [COIN] = "prob(1/?k)",
                                           [DEMON] = "*",
                                           [TICK] = "tick(max(0, ?0))",
                                           [ASSIGN] = "?v := ?0",
                                           [SEQUENCE] = "?0;\n?1",
                                           [IF] = "if ?0 then ?1 fi",
                                           [WHILE] = "while ?0 do ?1 od",
                                           [RETURN] = "return ?0",
                                           [REFUTE] = "refute ?0"};
    if (node->kind == TICK && node->parts[0]->kind == NUMBER)
        return "tick(?0)";
    return node->parts[2] ? "if ?0 then ?1 else ?2 fi" : patterns[node->kind];
}

static void write_node(Text *text, const Node *node) {
    for (const char *c = pattern_of(node); *c; c++) {
        if (*c != '?')
            text_add_bytes(text, c, 1);
        else if (*++c == 'k')
            text_printf(text, "%d", node->value);
        else if (*c == 'v')
            text_add(text, NAMES[node->value]);
        else
            write_node(text, node->parts[*c - '0']);
    }
}

const char *recursive_text(Arena *owner, const RecursiveProgram *program) {
    Text text = {.arena = owner};
    text_add(&text, "input int m = 3 where m >= 0;\nglobal g;\n");
    for (int p = 0; p < program->count; p++) {
        text_printf(&text, "proc p%d(n) do\n", p);
        write_node(&text, program->bodies[p]);
        text_add(&text, "\nod\n");
    }
    write_node(&text, program->main);
    return text.bytes;
}

enum { LONGEST_SCRIPT = 64 };

/* The outcomes of a run's first draws and choices. The run stops at the next one. */
typedef struct {
    int outcomes[LONGEST_SCRIPT];
    int length;
    int played;
    const Node *stopped_at; /* or NULL */
    int options;            /* there */
} Script;

typedef struct {
    const RecursiveProgram *program;
    Script *script; /* or NULL, for a random run */
    Random *random;
    Demon demon;
    long input;
    long global;
    double cost;
    int steps;
    int depth;
    bool over; /* the run has ended, or was cut off */
    bool cut_off;
} World;

typedef struct {
    long values[M + 1];
    bool returned;
    long result;
} Frame;

static long evaluate(World *world, Frame *frame, const Node *node);

static long *cell(World *world, Frame *frame, int variable) {
    return variable == G ? &world->global : &frame->values[variable];
}

static long invoke(World *world, int callee, long argument) {
    Frame frame = {.values = {[N] = argument, [M] = world->input}};
    world->depth++;
    evaluate(world, &frame, world->program->bodies[callee]);
    world->depth--;
    return frame.result;
}

static int play(World *world, const Node *node, int options) {
    Script *script = world->script;
    if (script->played < script->length)
        return script->outcomes[script->played++];
    script->stopped_at = node;
    script->options = options;
    world->over = true;
    return 0;
}

/* Finishes a node whose first part, if it has one, has come to `first`. */
static long finish(World *world, Frame *frame, const Node *node, long first) {
    if (world->script && (node->kind == DRAW || node->kind == COIN || node->kind == DEMON))
        return play(world, node, node->kind == DRAW ? (int)first + 1 : 2);
    switch (node->kind) {
    case NUMBER:
        return node->value;
    case VARIABLE:
        return *cell(world, frame, node->value);
    case SUM:
        return first + evaluate(world, frame, node->parts[1]);
    case DIFFERENCE:
        return first - evaluate(world, frame, node->parts[1]);
    case PRODUCT:
        return first * evaluate(world, frame, node->parts[1]);
    case DRAW:
        return random_int(world->random, 0, (int)first);
    case CALL:
        return invoke(world, node->value, first);
    case LESS:
        return first < evaluate(world, frame, node->parts[1]);
    case BOTH:
        return first && evaluate(world, frame, node->parts[1]);
    case EITHER:
        return first || evaluate(world, frame, node->parts[1]);
    case COIN:
        return random_int(world->random, 1, node->value) == 1;
    case DEMON:
        return world->demon == DEMON_RANDOM ? random_int(world->random, 0, 1)
                                            : world->demon == DEMON_FIRST;
    case TICK:
        world->cost += first > 0 ? (double)first : 0;
        return 0;
    case ASSIGN:
        return *cell(world, frame, node->value) = first;
    case SEQUENCE:
        return evaluate(world, frame, node->parts[1]);
    case IF:
        return evaluate(world, frame, node->parts[first ? 1 : 2]);
    case WHILE:
        for (; first; first = evaluate(world, frame, node->parts[0]))
            evaluate(world, frame, node->parts[1]);
        return 0;
    case RETURN:
        frame->returned = true;
        return frame->result = first;
    default:
        world->over |= first != 0;
        return 0;
    }
}

static long evaluate(World *world, Frame *frame, const Node *node) {
    if (!node || world->over || frame->returned)
        return 0;
    const long first = evaluate(world, frame, node->parts[0]);
    if (!world->over &&
        (++world->steps > MOST_STEPS || world->depth > DEEPEST_CALL || labs(first) > LARGEST_VALUE))
        world->over = world->cut_off = true;
    return world->over || frame->returned ? 0 : finish(world, frame, node, first);
}

double recursive_run(bool *cut_off, const RecursiveProgram *program, long input, Demon demon,
                     Random *random) {
    World world = {.program = program, .random = random, .demon = demon, .input = input};
    Frame frame = {.values = {[M] = input}};
    evaluate(&world, &frame, program->main);
    *cut_off = world.cut_off;
    return world.cost;
}

/* A run that is cut off may go on to cost anything. */
static RecursiveTruth truth_of_run(double cost, bool cut_off) {
    RecursiveTruth truth;
    for (int d = 0; d < RECURSIVE_DEADLINES; d++) {
        truth.tail[d][0] = cost >= d;
        truth.tail[d][1] = cost >= d || cut_off;
    }
    for (int k = 0; k <= RECURSIVE_ORDERS; k++) {
        truth.greatest_moment[k] = pow(cost, k);
        truth.least_moment[k] = cut_off ? INFINITY : pow(cost, k);
    }
    return truth;
}

static void add_branch(RecursiveTruth *sum, const RecursiveTruth *branch, double probability) {
    for (int d = 0; d < RECURSIVE_DEADLINES; d++)
        for (int end = 0; end < 2; end++)
            sum->tail[d][end] += probability * branch->tail[d][end];
    for (int k = 0; k <= RECURSIVE_ORDERS; k++) {
        sum->greatest_moment[k] += probability * branch->greatest_moment[k];
        sum->least_moment[k] += probability * branch->least_moment[k];
    }
}

static void add_option(RecursiveTruth *best, const RecursiveTruth *option) {
    for (int d = 0; d < RECURSIVE_DEADLINES; d++)
        for (int end = 0; end < 2; end++)
            best->tail[d][end] = fmax(best->tail[d][end], option->tail[d][end]);
    for (int k = 0; k <= RECURSIVE_ORDERS; k++) {
        best->greatest_moment[k] = fmax(best->greatest_moment[k], option->greatest_moment[k]);
        best->least_moment[k] = fmin(best->least_moment[k], option->least_moment[k]);
    }
}

/* Each node of the tree replays the run from its start, so a choice sees the whole past. */
static RecursiveTruth enumerate(const RecursiveProgram *program, long input, Script script,
                                double room) {
    script.played = 0;
    script.stopped_at = NULL;
    World world = {.program = program, .script = &script, .input = input};
    Frame frame = {.values = {[M] = input}};
    evaluate(&world, &frame, program->main);
    const Node *node = script.stopped_at;
    if (!node || room < 1 || script.length == LONGEST_SCRIPT)
        return truth_of_run(world.cost, node || world.cut_off);
    RecursiveTruth truth = {0};
    const int at = script.length++;
    for (int option = 0; option < script.options; option++) {
        double share = 1.0 / script.options;
        if (node->kind == COIN)
            share = option == 1 ? 1.0 / node->value : 1 - 1.0 / node->value;
        script.outcomes[at] = option;
        const RecursiveTruth branch = enumerate(program, input, script, room * share);
        if (node->kind != DEMON || option == 0)
            add_branch(&truth, &branch, node->kind == DEMON ? 1 : share);
        else
            add_option(&truth, &branch);
    }
    return truth;
}

RecursiveTruth recursive_enumerate(const RecursiveProgram *program, long input, double finest) {
    return enumerate(program, input, (Script){.length = 0}, finest);
}
