#include "engine/lang/draw.h"

#include "engine/lang/expression.h"
#include "engine/lang/law.h"

#include <string.h>
#include <strings.h>

const char DISTRIBUTION_NAMES[] =
    "Unif, UnifInt, Bernoulli, Binomial, Disc, Exp, Norm, Geom and Unshifted_geom";

/* A call as written. Each builder validates it, and turns a law with a single value into a Disc. */
typedef struct {
    Reader *reader;
    Position at;
    Distribution *result;
    const fmpq *first;
    const fmpq *second;
    const fmpq *const *all;
    size_t count;
} Call;

static const char *shown(const Call *call, const fmpq *value) {
    return rational_pretty(call->reader->arena, value);
}

bool check_probability(Reader *reader, Position at, const fmpq *p) {
    if (fmpq_sgn(p) >= 0 && fmpq_cmp_ui(p, 1) <= 0)
        return true;
    return FAIL(reader->error, at, "the probability %s is outside [0, 1]",
                rational_pretty(reader->arena, p));
}

static bool set_law(const Call *call, DistributionKind kind, const fmpq *a, const fmpq *b) {
    const fmpq *values[] = {a, b};
    *call->result =
        law_of_constants(call->reader->arena, call->reader->program->ring, kind, values, b ? 2 : 1);
    return true;
}

static bool set_certain(const Call *call, const fmpq *value) {
    return set_law(call, DIST_DISCRETE, value, rational_of(call->reader->arena, 1));
}

static bool build_interval(const Call *call, DistributionKind kind) {
    if (fmpq_cmp(call->first, call->second) > 0)
        return FAIL(call->reader->error, call->at,
                    "the interval from %s to %s is empty; write the lower end first",
                    shown(call, call->first), shown(call, call->second));
    return fmpq_equal(call->first, call->second) ? set_certain(call, call->first)
                                                 : set_law(call, kind, call->first, call->second);
}

static bool build_uniform(const Call *call) {
    return build_interval(call, DIST_UNIFORM);
}

static bool build_uniform_int(const Call *call) {
    if (!rational_is_integer(call->first) || !rational_is_integer(call->second))
        return FAIL(call->reader->error, call->at,
                    "the ends of UnifInt must be whole numbers; Unif is the continuous one");
    return build_interval(call, DIST_UNIFORM_INT);
}

static bool build_discrete(const Call *call) {
    Arena *arena = call->reader->arena;
    LIST(const fmpq *) kept = {0};
    fmpq *sum = rationals_new(arena, 1);
    for (size_t i = 0; i < call->count; i += 2) {
        const fmpq *p = call->all[i + 1];
        if (!check_probability(call->reader, call->at, p)) {
            error_set(call->reader->error, call->at,
                      "%s; Disc takes each value before its probability, with decimal points",
                      call->reader->error->message);
            return false;
        }
        fmpq_add(sum, sum, p);
        if (fmpq_height_bits(sum) > 4 * (size_t)MAX_DIGITS)
            return FAIL(call->reader->error, call->at,
                        "summing these probabilities is past the limit of %d digits", MAX_DIGITS);
        for (size_t j = 0; j < 2 && !fmpq_is_zero(p); j++)
            LIST_PUSH(arena, &kept, call->all[i + j]);
    }
    if (fmpq_is_one(sum))
        *call->result = law_of_constants(arena, call->reader->program->ring, DIST_DISCRETE,
                                         kept.items, kept.count);
    return fmpq_is_one(sum) ||
           FAIL(call->reader->error, call->at,
                "the probabilities of this Disc sum to %s, not 1; fractions such as 1/3 are exact",
                shown(call, sum));
}

static bool build_bernoulli(const Call *call) {
    Arena *arena = call->reader->arena;
    if (!check_probability(call->reader, call->at, call->first))
        return false;
    const fmpq *one = rational_of(arena, 1);
    const fmpq *all[] = {rational_of(arena, 0), rational_sub(arena, one, call->first), one,
                         call->first};
    return build_discrete(&(Call){call->reader, call->at, call->result, NULL, NULL, all, 4});
}

static bool build_binomial(const Call *call) {
    if (!rational_is_integer(call->first) || fmpq_sgn(call->first) < 0)
        return FAIL(call->reader->error, call->at,
                    "the number of trials must be a whole number, at least 0, not %s",
                    shown(call, call->first));
    if (!check_probability(call->reader, call->at, call->second))
        return false;
    if (fmpq_is_zero(call->first) || rational_is_integer(call->second))
        return set_certain(call, rational_mul(call->reader->arena, call->first, call->second));
    return set_law(call, DIST_BINOMIAL, call->first, call->second);
}

static bool build_exponential(const Call *call) {
    if (fmpq_sgn(call->first) <= 0)
        return FAIL(call->reader->error, call->at, "the rate must be positive, not %s",
                    shown(call, call->first));
    return set_law(call, DIST_EXPONENTIAL, call->first, NULL);
}

static bool build_normal(const Call *call) {
    if (fmpq_sgn(call->second) < 0)
        return FAIL(call->reader->error, call->at,
                    "the variance %s is negative; it must be at least 0",
                    shown(call, call->second));
    return fmpq_is_zero(call->second) ? set_certain(call, call->first)
                                      : set_law(call, DIST_NORMAL, call->first, call->second);
}

static bool build_geometric_from(const Call *call, slong least) {
    if (!check_probability(call->reader, call->at, call->first))
        return false;
    if (fmpq_is_zero(call->first))
        return FAIL(call->reader->error, call->at,
                    "with probability 0 there is never a success; it must be positive");
    const fmpq *start = rational_of(call->reader->arena, least);
    return fmpq_is_one(call->first) ? set_certain(call, start)
                                    : set_law(call, DIST_GEOMETRIC, call->first, start);
}

static bool build_geometric(const Call *call) {
    return build_geometric_from(call, 1);
}

static bool build_unshifted(const Call *call) {
    return build_geometric_from(call, 0);
}

typedef struct {
    const char *name;
    size_t arity; /* 0 for any number of pairs */
    const char *arguments;
    bool (*build)(const Call *call);
} Law;

static const Law LAWS[] = {
    {"Unif", 2, "a, b", build_uniform},
    {"UnifInt", 2, "a, b", build_uniform_int},
    {"Bernoulli", 1, "p", build_bernoulli},
    {"Binomial", 2, "n, p", build_binomial},
    {"Disc", 0, "v1, p1, v2, p2, ...", build_discrete},
    {"Exp", 1, "rate", build_exponential},
    {"Norm", 2, "mean, variance", build_normal},
    {"Gauss", 2, "mean, variance", build_normal},
    {"Geom", 1, "p", build_geometric},
    {"Shifted_geom", 1, "p", build_geometric},
    {"Unshifted_geom", 1, "p", build_unshifted},
};

static const Law *find_law(const char *name) {
    for (size_t i = 0; i < COUNT_OF(LAWS); i++)
        if (strcasecmp(LAWS[i].name, name) == 0)
            return &LAWS[i];
    return NULL;
}

bool is_distribution_name(const char *name) {
    return find_law(name) != NULL;
}

bool is_reserved_name(const char *name) {
    const Law *law = find_law(name);
    return law ? strcmp(law->name, name) == 0
               : strcmp(name, "Real") == 0 || strcmp(name, "Int") == 0;
}

/* dist := NAME '(' const (',' const)* ')' */
bool parse_distribution(Reader *reader, Distribution *distribution) {
    const Token *name = reader->token;
    const Law *law = find_law(name->text);
    reader->token += 2;
    LIST(const fmpq *) written = {0};
    do {
        const fmpq *argument = parse_constant(reader, "an argument of a distribution");
        if (!argument)
            return false;
        LIST_PUSH(reader->arena, &written, argument);
    } while (reader_accept(reader, TOKEN_COMMA));
    if (!reader_expect(reader, TOKEN_CLOSE, "',' or ')'"))
        return false;
    const size_t count = written.count;
    if (law->arity > 0 ? count != law->arity : count % 2 == 1)
        return FAIL(reader->error, name->at, "write %s(%s); this has %zu argument%s", law->name,
                    law->arguments, count,
                    count == 1           ? ""
                    : count > law->arity ? "s (for a decimal comma write a point: 0.5)"
                                         : "s");
    const fmpq *const *arguments = written.items;
    return law->build(&(Call){reader, name->at, distribution, arguments[0],
                              count > 1 ? arguments[1] : NULL, arguments, count});
}

/* interval := ('Real' | 'Int') ['[' const ',' const ']'] */
static bool parse_interval(Reader *reader, Interval *interval) {
    const Position at = reader->token->at;
    *interval = (Interval){.integer = reader_accept_word(reader, "Int")};
    if (!interval->integer && !reader_accept_word(reader, "Real")) {
        reader_refuse(reader, "'Real' or 'Int', as in 'ndet Real[0, 1]'");
        return false;
    }
    if (!reader_accept(reader, TOKEN_OPEN_BRACKET))
        return true;
    const fmpq *low = parse_constant(reader, "an end of an interval");
    if (!low || !reader_expect(reader, TOKEN_COMMA, "','"))
        return false;
    const fmpq *high = parse_constant(reader, "an end of an interval");
    if (!high || !reader_expect(reader, TOKEN_CLOSE_BRACKET, "']'"))
        return false;
    interval->low = interval->integer ? rational_round(reader->arena, low, ROUND_UP) : low;
    interval->high = interval->integer ? rational_round(reader->arena, high, ROUND_DOWN) : high;
    if (fmpq_cmp(interval->low, interval->high) > 0)
        return FAIL(reader->error, at, "the interval from %s to %s is empty; %s",
                    rational_pretty(reader->arena, low), rational_pretty(reader->arena, high),
                    fmpq_cmp(low, high) > 0 ? "write the lower end first"
                                            : "it holds no whole number");
    return true;
}

/* domain := interval ('or' interval)* */
bool parse_domain(Reader *reader, Intervals *domain) {
    do {
        Interval interval;
        if (domain->count == MAX_CASES)
            return FAIL(reader->error, reader->token->at,
                        "this domain is past the limit of %d cases", MAX_CASES);
        if (!parse_interval(reader, &interval))
            return false;
        LIST_PUSH(reader->arena, domain, interval);
    } while (reader_accept(reader, TOKEN_OR));
    return true;
}
