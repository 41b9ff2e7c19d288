/* A statement maps a cloud of weighted states to the next one. An expression is evaluated once for
 * each sequence of values that its draws can take. */
#include "tests/engine/reference.h"

#include "tests/engine/syntax.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BUDGET = 60000, MOST_DRAWS = 16, MOST_VALUES = 200 };

static const double NEGLIGIBLE = 1e-17;

typedef struct {
    double values[SYNTAX_VARIABLES];
    double cost;
    double weight; /* last, since states that agree before it are merged */
} State;

typedef LIST(State) Cloud;

typedef struct {
    Arena scratch;
    Arena *owner;
    ReferenceLaw law;
    bool steps;
    size_t work;
    Cloud *broken; /* where the innermost loop collects these */
    Cloud *continued;

    /* The evaluation under way: its i-th draw takes the taken[i]-th of its counts[i] values. */
    State state;
    size_t draws;
    size_t taken[MOST_DRAWS];
    size_t counts[MOST_DRAWS];
} Machine;

static bool is(const Node *node, const char *op) {
    return strcmp(node->op, op) == 0;
}

/* An invalid evaluation that can happen is noted, and leads nowhere. */
static bool require(Machine *machine, bool valid) {
    machine->law.invalid |= !valid && machine->state.weight > 0;
    machine->state.weight *= valid;
    return valid;
}

static size_t choose(Machine *machine, size_t count) {
    assert(machine->draws < MOST_DRAWS);
    machine->counts[machine->draws] = count;
    return machine->taken[machine->draws++];
}

/* One of the integers from low to high. Those beyond the first few are left out. */
static double choose_between(Machine *machine, double low, double high) {
    return low + (double)choose(machine, (size_t)fmin(high - low + 1, MOST_VALUES));
}

static double combinations(double n, double k) {
    return exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1));
}

static bool is_count(double x) {
    return x >= 0 && x == floor(x);
}

static bool is_probability(double p) {
    return p >= 0 && p <= 1;
}

static double binomial(Machine *machine, double n, double p) {
    if (!require(machine, is_count(n) && is_probability(p)))
        return 0;
    const double k = choose_between(machine, 0, n);
    machine->state.weight *= combinations(n, k) * pow(p, k) * pow(1 - p, n - k);
    return k;
}

static double hypergeometric(Machine *machine, double items, double marked, double drawn) {
    if (!require(machine, is_count(marked) && is_count(drawn) && is_count(items - marked) &&
                              is_count(items - drawn)))
        return 0;
    const double k = choose_between(machine, fmax(0, marked + drawn - items), fmin(marked, drawn));
    machine->state.weight *= combinations(marked, k) * combinations(items - marked, drawn - k) /
                             combinations(items, drawn);
    return k;
}

static double draw(Machine *machine, const Node *node, const double *a) {
    if (is(node, "Bernoulli") || is(node, "prob"))
        return binomial(machine, 1, a[0]);
    if (is(node, "Binomial"))
        return binomial(machine, a[0], a[1]);
    if (is(node, "Hypergeometric"))
        return hypergeometric(machine, a[0], a[1], a[2]);
    double value = 0;
    double chance = 0;
    if (is(node, "Disc")) {
        const size_t i = choose(machine, node->parts.count / 2);
        value = a[2 * i];
        chance = require(machine, is_probability(a[2 * i + 1])) ? a[2 * i + 1] : 0;
    } else if (is(node, "UnifInt") &&
               require(machine, a[0] == floor(a[0]) && is_count(a[1] - a[0]))) {
        value = choose_between(machine, a[0], a[1]);
        chance = 1 / (a[1] - a[0] + 1);
    } else if (is(node, "Poisson") && require(machine, a[0] >= 0)) {
        value = choose_between(machine, 0, floor(18 + 4 * a[0]));
        chance = exp(-a[0] - lgamma(value + 1)) * pow(a[0], value);
    } else if (is(node, "Geom") && require(machine, a[0] > 0 && a[0] <= 1)) {
        value = choose_between(machine, 1, 1 + ceil(log(NEGLIGIBLE) / log1p(-a[0])));
        chance = a[0] * pow(1 - a[0], value - 1);
    }
    machine->state.weight *= chance;
    return value;
}

static double divide(Machine *machine, const Node *node, double a, double b) {
    if (!require(machine, b > 0))
        return 0;
    if (is(node, "/"))
        return a / b;
    return is(node, "div") ? floor(a / b) : a - b * floor(a / b);
}

static double apply(Machine *machine, const Node *node, const double *a) {
    const struct {
        const char *op;
        double value;
    } results[] = {{"+", a[0] + a[1]},        {"-", a[0] - a[1]},        {"*", a[0] * a[1]},
                   {"<", a[0] < a[1]},        {"<=", a[0] <= a[1]},      {">", a[0] > a[1]},
                   {">=", a[0] >= a[1]},      {"=", a[0] == a[1]},       {"!=", a[0] != a[1]},
                   {"negate", -a[0]},         {"not", a[0] == 0},        {"abs", fabs(a[0])},
                   {"min", fmin(a[0], a[1])}, {"max", fmax(a[0], a[1])}, {"floor", floor(a[0])},
                   {"ceil", ceil(a[0])}};
    for (size_t i = 0; i < COUNT_OF(results); i++)
        if (is(node, results[i].op))
            return results[i].value;
    if (is(node, "^"))
        return pow(a[0], a[1]);
    if (is(node, "/") || is(node, "div") || is(node, "mod"))
        return divide(machine, node, a[0], a[1]);
    return draw(machine, node, a);
}

static double evaluate(Machine *machine, const Node *node) {
    const Node *const *parts = node->parts.items;
    if (node->parts.count == 0)
        return is(node, "number") ? node->number : machine->state.values[node->variable];
    if (is(node, "and"))
        return evaluate(machine, parts[0]) != 0 && evaluate(machine, parts[1]) != 0;
    if (is(node, "or"))
        return evaluate(machine, parts[0]) != 0 || evaluate(machine, parts[1]) != 0;
    double arguments[8] = {0};
    assert(node->parts.count <= COUNT_OF(arguments));
    for (size_t i = 0; i < node->parts.count; i++)
        arguments[i] = evaluate(machine, parts[i]);
    return apply(machine, node, arguments);
}

/* Moves on to the next sequence of draws. False after the last. */
static bool next_draws(Machine *machine) {
    for (size_t i = machine->draws; i-- > 0;) {
        if (++machine->taken[i] < machine->counts[i])
            return true;
        machine->taken[i] = 0;
    }
    return false;
}

static void settle(Machine *machine, State state, bool ended) {
    LIST_PUSH(machine->owner, &machine->law.atoms,
              (ReferenceAtom){state.cost, state.weight, ended});
}

static void settle_all(Machine *machine, Cloud cloud) {
    for (size_t i = 0; i < cloud.count; i++)
        settle(machine, cloud.items[i], true);
}

static int compare_states(const void *a, const void *b) {
    return memcmp(a, b, offsetof(State, weight));
}

static Cloud join(Machine *machine, Cloud a, Cloud b) {
    for (size_t i = 0; i < b.count; i++)
        LIST_PUSH(&machine->scratch, &a, b.items[i]);
    if (a.count == 0)
        return a;
    qsort(a.items, a.count, sizeof(State), compare_states);
    size_t last = 0;
    for (size_t i = 1; i < a.count; i++) {
        if (compare_states(&a.items[last], &a.items[i]) == 0)
            a.items[last].weight += a.items[i].weight;
        else
            a.items[++last] = a.items[i];
    }
    a.count = last + 1;
    return a;
}

/* What one step does to the machine's state. It returns the outcome of a test, or else true. */
typedef bool Step(Machine *machine, const Node *node);

static bool test(Machine *machine, const Node *condition) {
    return evaluate(machine, condition) != 0;
}

static bool pass(Machine *machine, const Node *node) {
    (void)machine;
    (void)node;
    return true;
}

static bool tick(Machine *machine, const Node *node) {
    const double cost = evaluate(machine, node->parts.items[0]);
    require(machine, cost >= 0);
    machine->state.cost += machine->steps ? 0 : cost;
    return true;
}

static bool assign(Machine *machine, const Node *node) {
    const size_t count = node->parts.count / 2;
    double values[SYNTAX_VARIABLES];
    for (size_t i = 0; i < count; i++)
        values[i] = evaluate(machine, node->parts.items[count + i]);
    for (size_t i = 0; i < count; i++)
        machine->state.values[node->parts.items[i]->variable] = values[i] + 0.0; /* never -0 */
    return true;
}

static bool start_count(Machine *machine, const Node *loop) {
    const Node *const *parts = loop->parts.items;
    const Node *both[] = {parts[0], parts[1], parts[2], parts[3]};
    return assign(machine, &(Node){.parts = {both, COUNT_OF(both), 0}});
}

static bool test_count(Machine *machine, const Node *loop) {
    const Node *const *parts = loop->parts.items;
    return loop->number * (evaluate(machine, parts[1]) - evaluate(machine, parts[0])) >= 0;
}

static bool step_count(Machine *machine, const Node *loop) {
    machine->state.values[loop->parts.items[0]->variable] += loop->number;
    return true;
}

/* Takes a step that costs `price` under `cost steps`. Returns the states where it holds, and adds
 * the others to `failed`. */
static Cloud take(Machine *machine, Cloud cloud, Step *step, const Node *node, double price,
                  Cloud *failed) {
    Cloud outcomes[2] = {{0}, {0}};
    for (size_t i = 0; i < cloud.count; i++) {
        if (cloud.items[i].weight < NEGLIGIBLE || machine->work > BUDGET) {
            settle(machine, cloud.items[i], false);
            continue;
        }
        do {
            machine->state = cloud.items[i];
            machine->state.cost += machine->steps ? price : 0;
            machine->draws = 0;
            machine->work++;
            const bool holds = step(machine, node);
            if (machine->state.weight > 0)
                LIST_PUSH(&machine->scratch, &outcomes[holds], machine->state);
        } while (next_draws(machine));
    }
    if (failed)
        *failed = join(machine, *failed, outcomes[false]);
    return join(machine, outcomes[true], (Cloud){0});
}

static Cloud run(Machine *machine, Cloud cloud, const Node *node);

static Cloud run_body(Machine *machine, Cloud cloud, const Node *body, Cloud *done) {
    Cloud *const outer[] = {machine->broken, machine->continued};
    Cloud continued = {0};
    machine->broken = done;
    machine->continued = &continued;
    cloud = run(machine, cloud, body);
    machine->broken = outer[0];
    machine->continued = outer[1];
    return join(machine, cloud, continued);
}

static Cloud run_loop(Machine *machine, Cloud cloud, const Node *loop) {
    const Node *body = loop->parts.items[loop->parts.count - 1];
    Cloud done = {0};
    if (is(loop, "for"))
        cloud = take(machine, cloud, start_count, loop, 1, NULL);
    while (cloud.count > 0) {
        if (is(loop, "while"))
            cloud = take(machine, cloud, test, loop->parts.items[0], 1, &done);
        if (is(loop, "for"))
            cloud = take(machine, cloud, test_count, loop, 1, &done);
        cloud = run_body(machine, cloud, body, &done);
        if (is(loop, "for"))
            cloud = take(machine, cloud, step_count, loop, 1, NULL);
        if (is(loop, "repeat")) {
            Cloud again = {0};
            done = join(machine, done, take(machine, cloud, test, loop->parts.items[0], 1, &again));
            cloud = again;
        }
        machine->work += 20 + done.count / 8;
    }
    return done;
}

static Cloud run(Machine *machine, Cloud cloud, const Node *node) {
    const Node *const *parts = node->parts.items;
    Cloud others = {0};
    if (is(node, "block")) {
        for (size_t i = 0; i < node->parts.count; i++)
            cloud = run(machine, cloud, parts[i]);
        return cloud;
    }
    if (is(node, "while") || is(node, "for") || is(node, "repeat"))
        return run_loop(machine, cloud, node);
    if (is(node, "if")) {
        cloud = run(machine, take(machine, cloud, test, parts[0], 1, &others), parts[1]);
        return join(machine, cloud, run(machine, others, parts[2]));
    }
    if (is(node, "refute")) {
        settle_all(machine, take(machine, cloud, test, parts[0], 0, &others));
        return take(machine, others, pass, node, 1, NULL);
    }
    if (is(node, ":=") || is(node, "set"))
        return take(machine, cloud, assign, node, is(node, ":="), NULL);
    cloud = take(machine, cloud, is(node, "tick") ? tick : pass, node, 1, NULL);
    if (is(node, "tick") || is(node, "skip"))
        return cloud;
    Cloud *target = is(node, "break") ? machine->broken : machine->continued;
    if (is(node, "return"))
        settle_all(machine, cloud);
    else
        *target = join(machine, *target, cloud);
    return others;
}

ReferenceLaw reference_law(Arena *owner, const char *text, bool steps) {
    Machine machine = {.owner = owner, .steps = steps};
    Cloud start = {0};
    LIST_PUSH(&machine.scratch, &start, (State){.weight = 1});
    settle_all(&machine, run(&machine, start, syntax_parse(&machine.scratch, text)));
    arena_clear(&machine.scratch);
    return machine.law;
}

double reference_tail(const ReferenceLaw *law, double deadline) {
    double sum = 0;
    for (size_t i = 0; i < law->atoms.count; i++)
        if (law->atoms.items[i].cost >= deadline)
            sum += law->atoms.items[i].probability;
    return sum;
}

double reference_moment(const ReferenceLaw *law, size_t order) {
    double sum = 0;
    for (size_t i = 0; i < law->atoms.count; i++)
        sum += law->atoms.items[i].probability * pow(law->atoms.items[i].cost, (double)order);
    return sum;
}

bool reference_is_complete(const ReferenceLaw *law, size_t order) {
    double open = 0;
    for (size_t i = 0; i < law->atoms.count; i++) {
        const ReferenceAtom *atom = &law->atoms.items[i];
        if (!atom->ended)
            open += atom->probability * pow(100 + 2 * atom->cost, (double)order);
    }
    return open < 1e-8 && reference_moment(law, 0) > 1 - 1e-11;
}
