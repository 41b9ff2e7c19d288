/* The search is not trusted. These tests alter all that it hands to the checker, on programs whose
 * cost has a known law, and require that no false bound comes out. */
#include "engine/analysis/record.h"
#include "engine/checker/witnesses.h"
#include "tests/engine/support.h"

#include <math.h>
#include <string.h>

enum { ORDER = 2, LONGEST = 2000, ALTERATIONS = 6, MOST_PROPOSALS = 200 };

/* A program whose cost is a whole number, with the probability that it is n. */
typedef struct {
    const char *text;
    double (*mass)(int n);
    int deadline;
    double unroll;
} Known;

static double log_choose(int n, int k) {
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

/* By the ballot theorem, for a walk from 2 that steps down with probability 3/4. */
static double walk_mass(int n) {
    const int ups = n / 2 - 1;
    if (n < 2 || n % 2 != 0)
        return 0;
    return 2.0 / n * exp(log_choose(n, ups) + ups * log(0.25) + (n - ups) * log(0.75));
}

/* The highest of five towers of coins, each of which grows with probability 1/2. */
static double towers_mass(int n) {
    return n < 1 ? 0 : exp(5 * log1p(-ldexp(1, -n))) * -expm1(5 * log1p(-1 / (ldexp(1, n) - 1)));
}

#define TOWERS "n := 5; while n > 0 do tick(1); n := Binomial(n, 1/2) od"
#define SIGNED_WALK "while x > 0 do tick(1); if prob(1/4) then x := x + 1 else x := x - 1 fi od"
#define WALK "x := 2;" SIGNED_WALK

/* The depth of a recursion that goes on with probability 1/4. Only one of two calls is paid for. */
static double depth_mass(int n) {
    return 0.75 * pow(0.25, n);
}

#define DEPTH "proc f() do if prob(3/4) then return 0 fi; return 1 + f() od tick(f()); f()"

/* The size of a tree whose nodes have two children with probability 1/4, and otherwise none. There
 * are C(2k, k)/(k + 1) trees with k inner nodes. */
static double tree_mass(int n) {
    const int k = n / 2;
    return n % 2 == 0 ? 0
                      : exp(log_choose(2 * k, k) + k * log(0.25) + (k + 1) * log(0.75)) / (k + 1);
}

#define TREE "proc f() do tick(1); if prob(1/4) then f(); f() fi od f()"

/* The first n of these uniform numbers add up to at most 1 with the probability 1/n!. */
static double sums_mass(int n) {
    return n < 1 ? 0 : (n - 1) * exp(-lgamma(n + 1));
}

#define SUMS "while s <= 1 do tick(1); s := s + Unif(0, 1) od"

static const Known KNOWN[] = {
    {WALK, walk_mass, 30, 0},     {"input int x = 2 where true;" SIGNED_WALK, walk_mass, 30, 0},
    {TOWERS, towers_mass, 12, 0}, {TOWERS, towers_mass, 12, 1},
    {DEPTH, depth_mass, 8, 0},    {TREE, tree_mass, 30, 1},
    {SUMS, sums_mass, 6, 1},
};

static double true_moment(const Known *known, int k) {
    double sum = 0;
    for (int n = 1; n < LONGEST; n++)
        sum += pow(n, k) * known->mass(n);
    return sum;
}

static double true_tail(const Known *known, double deadline) {
    double sum = 0;
    for (int n = LONGEST; n >= deadline; n--)
        sum += known->mass(n);
    return sum;
}

/* An answer need not have either end. The slack is for the rounding in the sums above. */
static void require_within(const json_t *answer, double truth) {
    if (json_at(answer, "upper"))
        assert_between(truth * (1 - 1e-11), number_at(answer, "upper"), INFINITY);
    if (json_at(answer, "lower"))
        assert_between(-INFINITY, number_at(answer, "lower"), truth * (1 + 1e-11));
}

/* Asks for the mean, the variance and a tail. A question may fail, or find no bound. Returns
 * whether the mean and the tail both got one. */
static bool require_truth(const Known *known) {
    Problem problem = problem_of(known->text, ORDER);
    problem.unroll = known->unroll;
    const double mean = true_moment(known, 1);
    json_t *central = analysis_central(&host, &problem, &failure);
    require_within(json_at(central, "moments.0"), mean);
    require_within(json_at(central, "moments.1"), true_moment(known, 2) - mean * mean);
    json_t *tail = analysis_tail(&host, &problem, rational_of(&arena, known->deadline), &failure);
    require_within(tail, true_tail(known, known->deadline));
    const bool bounded = json_at(central, "moments.0.upper") && json_at(tail, "upper");
    json_decref(central);
    json_decref(tail);
    return bounded;
}

typedef LIST(json_t *) Values;

/* Gathers the numbers of a witness, which may be strings, and its lists that are not empty. */
static void find_values(Values *values, json_t *json) {
    const char *text = json_string_value(json);
    if (json_is_number(json) || json_array_size(json) > 0 ||
        (text && rational_parse(&arena, text, strlen(text))))
        LIST_PUSH(&arena, values, json);
    for (size_t i = 0; i < json_array_size(json); i++)
        find_values(values, json_array_get(json, i));
    const char *key;
    json_t *value;
    json_object_foreach (json, key, value)
        find_values(values, value);
}

static void alter_value(json_t *value, Random *random) {
    static const char *const factors[] = {"0", "1/2", "999/1000", "1001/1000", "2", "-1"};
    const fmpq *factor = number(factors[random_int(random, 0, (int)COUNT_OF(factors) - 1)]);
    const char *text = json_string_value(value);
    if (json_is_array(value)) {
        json_array_remove(value, (size_t)random_int(random, 0, (int)json_array_size(value) - 1));
    } else if (json_is_integer(value)) {
        json_integer_set(value, json_integer_value(value) + 2 * random_int(random, 0, 1) - 1);
    } else if (json_is_real(value)) {
        json_real_set(value, json_real_value(value) * fmpq_get_d(factor));
    } else {
        const fmpq *old = rational_parse(&arena, text, strlen(text));
        json_string_set(value, rational_exact(&arena, rational_mul(&arena, old, factor)));
    }
}

static void alter_json(json_t *json, Random *random) {
    Values values = {0};
    find_values(&values, json);
    if (values.count > 0)
        alter_value(values.items[random_int(random, 0, (int)values.count - 1)], random);
}

/* The proposals are counted as they pass, and the one at `target` is altered. */
static struct {
    size_t count;
    size_t target;
    Random random;
    bool seen[ARGUMENT_KIND_COUNT];
    ArgumentKind kinds[MOST_PROPOSALS]; /* of the proposals so far */
} passing;

static bool is_target(const Proposal *proposal) {
    assert_true(passing.count < MOST_PROPOSALS);
    passing.kinds[passing.count] = proposal->kind;
    return passing.count++ == passing.target;
}

/* Every witness can be written as in a certificate, so this reaches each of its fields. */
static void alter_witness(void *memo, Arena *lasting, const Checker *checker, Proposal *proposal) {
    (void)memo;
    if (!is_target(proposal))
        return;
    const Rule *rule = rule_of(proposal->kind);
    Premises premises;
    Error ignored;
    assert_done(checker_premises(&premises, checker, proposal->uses, &failure));
    json_t *json = kept(rule->encode(&premises, proposal->witness));
    alter_json(json, &passing.random);
    const Decoder decoder = {lasting, checker_graph(checker)->program, &ignored};
    const void *witness = rule->decode(&decoder, &premises, json);
    if (witness)
        proposal->witness = witness;
}

static void withhold_a_use(void *memo, Arena *lasting, const Checker *checker, Proposal *proposal) {
    (void)memo;
    (void)checker;
    if (!is_target(proposal) || proposal->uses.count == 0)
        return;
    const size_t withheld = (size_t)random_int(&passing.random, 0, (int)proposal->uses.count - 1);
    Arguments rest = {0};
    for (size_t i = 0; i < proposal->uses.count; i++)
        if (i != withheld)
            LIST_PUSH(lasting, &rest, proposal->uses.items[i]);
    proposal->uses = rest;
}

/* Returns the number of proposals. */
static size_t ask_afresh(const Known *known, size_t target) {
    json_object_clear(host.context);
    passing.count = 0;
    passing.target = target;
    const bool bounded = require_truth(known);
    assert_true(bounded || target != SIZE_MAX); /* or nothing was compared with the truth */
    return passing.count;
}

/* Each program serves the kinds of argument that no earlier one has led to. */
static void alter_each_proposal(size_t times) {
    memset(passing.seen, 0, sizeof passing.seen);
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        const size_t count = ask_afresh(&KNOWN[i], SIZE_MAX);
        const ArgumentKind *kinds = arena_copy(&arena, passing.kinds, count, sizeof(ArgumentKind));
        assert_true(count >= 2);
        for (size_t target = 0; target < count; target++)
            for (size_t j = 0; j < times && !passing.seen[kinds[target]]; j++)
                ask_afresh(&KNOWN[i], target);
        for (size_t target = 0; target < count; target++)
            passing.seen[kinds[target]] = true;
    }
}

static void no_altered_witness_gives_a_false_bound(void **state) {
    (void)state;
    passing.random = (Random){1};
    host.intercept = alter_witness;
    alter_each_proposal(ALTERATIONS);
    for (ArgumentKind kind = 0; kind < ARGUMENT_KIND_COUNT; kind++)
        if (!passing.seen[kind])
            fail_msg("no program here leads to an argument by '%s'", rule_of(kind)->method);
}

static void no_argument_does_without_what_it_rests_on(void **state) {
    (void)state;
    passing.random = (Random){2};
    host.intercept = withhold_a_use;
    alter_each_proposal(2);
}

/* Sets the polynomials between the templates to 0. A certificate has no place for them. */
static void blank_between_templates(void *memo, Arena *lasting, const Checker *checker,
                                    Proposal *proposal) {
    (void)memo;
    if (proposal->kind != ARGUMENT_MARTINGALE)
        return;
    LevelWitness *witness = arena_copy(lasting, proposal->witness, 1, sizeof(LevelWitness));
    const CheckedLevel *below =
        argument_checked(arguments_last(proposal->uses, ARGUMENT_MARTINGALE), ARGUMENT_MARTINGALE);
    const bool *templated = witness->templated ? witness->templated
                                               : below->martingale.obligations->placement.templated;
    const Graph *graph = checker_graph(checker);
    const Poly **eta = NEW(lasting, const Poly *, graph->locations.count);
    for (size_t l = 0; l < graph->locations.count; l++)
        eta[l] = templated[l] ? witness->eta[l] : poly_zero(lasting, graph->program->ring);
    witness->eta = eta;
    proposal->witness = witness;
}

static void polynomials_between_templates_are_derived_and_not_believed(void **state) {
    (void)state;
    host.intercept = blank_between_templates;
    const Problem problem = problem_of(WALK, ORDER);
    const json_t *answer = kept(analysis_central(&host, &problem, &failure));
    /* A walk from x with drift -d has the mean x/d and the variance x(1 - d^2)/d^3. */
    assert_string_equal(string_at(answer, "moments.0.upper_exact"), "4");
    assert_string_equal(string_at(answer, "moments.1.lower_exact"), "12");
    assert_string_equal(string_at(answer, "moments.1.upper_exact"), "12");
}

/* A record begins with the witness of an invariant, or with the levels of a martingale. */
static void alter_record(json_t *record, Random *random) {
    const char *text = json_string_value(record);
    json_t *first = record_part(&arena, text, 0);
    alter_json(json_at(first, "levels") ? json_at(first, "levels.0.witness") : first, random);
    Text altered = {.arena = &arena};
    record_add_json(&altered, first);
    text_add(&altered, strchr(text, '\n'));
    json_string_set(record, altered.bytes);
}

/* The memo outlives the process that found its records. */
static void no_altered_record_of_the_memo_gives_a_false_bound(void **state) {
    (void)state;
    Random random = {3};
    assert_true(require_truth(&KNOWN[0]));
    json_t *honest = kept(json_deep_copy(host.context));
    assert_true(json_object_size(honest) >= 3);
    const char *key;
    json_t *records;
    json_object_foreach (honest, key, records) {
        const size_t count = json_array_size(records);
        for (size_t trial = 0; trial < ALTERATIONS * count; trial++) {
            json_object_clear(host.context);
            json_object_update_new(host.context, json_deep_copy(honest));
            alter_record(json_array_get(json_object_get(host.context, key), trial % count),
                         &random);
            require_truth(&KNOWN[0]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(no_altered_witness_gives_a_false_bound),
        ENGINE_TEST(no_argument_does_without_what_it_rests_on),
        ENGINE_TEST(polynomials_between_templates_are_derived_and_not_believed),
        ENGINE_TEST(no_altered_record_of_the_memo_gives_a_false_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
