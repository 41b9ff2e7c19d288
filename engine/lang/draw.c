#include "engine/lang/draw.h"

#include "engine/lang/expression.h"
#include "engine/lang/law.h"
#include "engine/lang/lower.h"
#include "engine/lang/mixture.h"

#include <string.h>
#include <strings.h>

const char DISTRIBUTION_NAMES[] = "Unif, UnifInt, Bernoulli, Binomial, Disc, Exp, Norm, Geom, "
                                  "Unshifted_geom, Poisson and Hypergeometric";

/* A call as written. The checks below refuse what is wrong with its constant arguments. A run
 * checks the others; see graph/requirement.h. */
typedef struct {
    Reader *reader;
    Position at;
    const fmpq *const *numbers; /* for each argument; NULL where it depends on the state */
    size_t count;
} Written;

static const char *shown(const Written *call, const fmpq *value) {
    return rational_pretty(&call->reader->scratch, value);
}

static bool is_negative(const fmpq *number) {
    return number && fmpq_sgn(number) < 0;
}

static bool is_fraction(const fmpq *number) {
    return number && !rational_is_integer(number);
}

static bool exceeds(const fmpq *a, const fmpq *b) {
    return a && b && fmpq_cmp(a, b) > 0;
}

static bool check_probability(Reader *reader, Position at, const fmpq *p) {
    if (!p || (fmpq_sgn(p) >= 0 && fmpq_cmp_ui(p, 1) <= 0))
        return true;
    return FAIL(reader->error, at, "the probability %s is outside [0, 1]",
                rational_pretty(&reader->scratch, p));
}

bool make_coin(Reader *reader, ParsedValue *coin, TokenSpan span, Position at, ParsedValue odds) {
    if (!lower_ratio(reader, &odds) || !check_probability(reader, at, value_constant(reader, odds)))
        return false;
    const Poly *one = poly_integer(&reader->scratch, reader->program->ring, 1);
    *coin =
        value_of_condition(reader, span,
                           (Condition){.kind = CONDITION_PROB,
                                       .numerator = odds.numerator,
                                       .denominator = odds.denominator ? odds.denominator : one});
    return true;
}

static bool check_uniform(const Written *call) {
    return !exceeds(call->numbers[0], call->numbers[1]) ||
           FAIL(call->reader->error, call->at,
                "the interval from %s to %s is empty; write the lower end first",
                shown(call, call->numbers[0]), shown(call, call->numbers[1]));
}

static bool check_uniform_int(const Written *call) {
    if (is_fraction(call->numbers[0]) || is_fraction(call->numbers[1]))
        return FAIL(call->reader->error, call->at,
                    "the ends of UnifInt must be whole numbers; Unif is the continuous one");
    return check_uniform(call);
}

static bool check_discrete(const Written *call) {
    Error *error = call->reader->error;
    fmpq *sum = rationals_new(&call->reader->scratch, 1);
    bool known = true;
    for (size_t i = 1; i < call->count; i += 2) {
        const fmpq *p = call->numbers[i];
        if (!check_probability(call->reader, call->at, p))
            return FAIL(error, call->at,
                        "%s; Disc takes each value before its probability, with decimal points",
                        error->message);
        known &= p != NULL;
        if (p)
            fmpq_add(sum, sum, p);
        if (fmpq_height_bits(sum) > 4 * (size_t)MAX_DIGITS)
            return FAIL(error, call->at,
                        "summing these probabilities is past the limit of %d digits", MAX_DIGITS);
    }
    return !known || fmpq_is_one(sum) ||
           FAIL(error, call->at,
                "the probabilities of this Disc sum to %s, not 1; fractions such as 1/3 are exact",
                shown(call, sum));
}

static bool check_count(const Written *call, size_t index, const char *role) {
    const fmpq *count = call->numbers[index];
    return (!is_fraction(count) && !is_negative(count)) ||
           FAIL(call->reader->error, call->at,
                "the number of %s must be a whole number, at least 0, not %s", role,
                shown(call, count));
}

static bool check_binomial(const Written *call) {
    return check_count(call, 0, "trials") &&
           check_probability(call->reader, call->at, call->numbers[1]);
}

static bool check_exponential(const Written *call) {
    const fmpq *rate = call->numbers[0];
    return !rate || fmpq_sgn(rate) > 0 ||
           FAIL(call->reader->error, call->at, "the rate must be positive, not %s",
                shown(call, rate));
}

static bool check_normal(const Written *call) {
    return !is_negative(call->numbers[1]) ||
           FAIL(call->reader->error, call->at, "the variance %s is negative; it must be at least 0",
                shown(call, call->numbers[1]));
}

static bool check_geometric(const Written *call) {
    const fmpq *p = call->numbers[0];
    if (p && fmpq_is_zero(p))
        return FAIL(call->reader->error, call->at,
                    "with probability 0 there is never a success; it must be positive");
    return check_probability(call->reader, call->at, p);
}

static bool check_poisson(const Written *call) {
    return !is_negative(call->numbers[0]) ||
           FAIL(call->reader->error, call->at, "the mean %s is negative; it must be at least 0",
                shown(call, call->numbers[0]));
}

static bool check_hypergeometric(const Written *call) {
    static const char *const roles[] = {"items", "marked items", "drawn items"};
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        if (!check_count(call, i, roles[i]))
            return false;
        if (exceeds(call->numbers[i], call->numbers[0]))
            return FAIL(call->reader->error, call->at,
                        "there are %s %s, but only %s items; write Hypergeometric(items, marked, "
                        "drawn)",
                        shown(call, call->numbers[i]), roles[i], shown(call, call->numbers[0]));
    }
    return true;
}

typedef struct {
    const char *name;
    const char *arguments;
    bool (*check)(const Written *call); /* NULL for Bernoulli, which is a condition */
    size_t arity;                       /* 0 for any number of pairs */
    size_t whole;                       /* so many first arguments are whole numbers */
    DistributionKind kind;
    int least;     /* the least value of a geometric law */
    bool reserved; /* no variable can have this name */
} Law;

static const Law LAWS[] = {
    {"Unif", "a, b", check_uniform, 2, 0, DIST_UNIFORM, 0, true},
    {"UnifInt", "a, b", check_uniform_int, 2, 2, DIST_UNIFORM_INT, 0, true},
    {"Bernoulli", "p", NULL, 1, 0, DIST_DISCRETE, 0, true},
    {"Binomial", "n, p", check_binomial, 2, 1, DIST_BINOMIAL, 0, true},
    {"Disc", "v1, p1, v2, p2, ...", check_discrete, 0, 0, DIST_DISCRETE, 0, true},
    {"Exp", "rate", check_exponential, 1, 0, DIST_EXPONENTIAL, 0, true},
    {"Norm", "mean, variance", check_normal, 2, 0, DIST_NORMAL, 0, true},
    {"Gauss", "mean, variance", check_normal, 2, 0, DIST_NORMAL, 0, true},
    {"Geom", "p", check_geometric, 1, 0, DIST_GEOMETRIC, 1, true},
    {"Shifted_geom", "p", check_geometric, 1, 0, DIST_GEOMETRIC, 1, true},
    {"Unshifted_geom", "p", check_geometric, 1, 0, DIST_GEOMETRIC, 0, true},
    {"Poisson", "mean", check_poisson, 1, 0, DIST_POISSON, 0, false},
    {"Hypergeometric", "items, marked, drawn", check_hypergeometric, 3, 3, DIST_HYPERGEOMETRIC, 0,
     false},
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
    return law ? law->reserved && strcmp(law->name, name) == 0
               : strcmp(name, "Real") == 0 || strcmp(name, "Int") == 0;
}

static bool check_arity(Reader *reader, const Token *name, const Law *law, size_t count) {
    if (law->arity > 0 ? count == law->arity : count % 2 == 0)
        return true;
    const char *ending = count > law->arity ? "s (for a decimal comma write a point: 0.5)" : "s";
    return FAIL(reader->error, name->at, "write %s(%s); this has %zu argument%s", law->name,
                law->arguments, count, count == 1 ? "" : ending);
}

/* The distribution with these valid arguments. A Disc loses its values of probability 0. */
static Distribution make_law(Reader *reader, const Law *law, ParsedValues arguments) {
    Arena *arena = reader->arena;
    const Ring *ring = reader->program->ring;
    Distribution result = {.kind = law->kind};
    for (size_t i = 0; i < arguments.count; i++)
        if (law->kind != DIST_DISCRETE || !poly_is_zero(arguments.items[i | 1U].numerator))
            LIST_PUSH(arena, &result.arguments, value_ratio(reader, arguments.items[i]));
    if (law->kind == DIST_GEOMETRIC)
        LIST_PUSH(arena, &result.arguments,
                  (Ratio){poly_integer(arena, ring, law->least), poly_integer(arena, ring, 1)});
    const fmpq **numbers = NEW(&reader->scratch, const fmpq *, result.arguments.count);
    for (size_t i = 0; i < result.arguments.count; i++) {
        numbers[i] = ratio_constant(arena, result.arguments.items[i]);
        if (!numbers[i])
            return result;
    }
    return law_of_constants(arena, ring, law->kind, numbers, result.arguments.count);
}

bool parse_draw(Reader *reader, ParsedValue *value) {
    const Token *name = reader->token++;
    const Law *law = find_law(name->text);
    ParsedValues arguments = {0};
    if (!parse_arguments(reader, &arguments) || !check_arity(reader, name, law, arguments.count))
        return false;
    const TokenSpan span = {name, reader->token};
    if (!law->check)
        return make_coin(reader, value, span, name->at, arguments.items[0]);
    const fmpq **numbers = NEW(&reader->scratch, const fmpq *, arguments.count);
    bool constant = true;
    for (size_t i = 0; i < arguments.count; i++) {
        ParsedValue *argument = &arguments.items[i];
        if (i < law->whole ? !lower_poly(reader, argument) : !lower_ratio(reader, argument))
            return false;
        numbers[i] = value_constant(reader, *argument);
        constant &= numbers[i] != NULL;
        if (poly_is_zero(argument->numerator)) /* 0/x is 0 wherever it is defined */
            numbers[i] = rational_of(&reader->scratch, 0);
    }
    if (!law->check(&(Written){reader, name->at, numbers, arguments.count}))
        return false;
    if (law->kind == DIST_DISCRETE && !constant)
        return lower_mixture(reader, value, span, arguments);
    *value =
        (ParsedValue){.kind = VALUE_DRAW, .span = span, .law = make_law(reader, law, arguments)};
    return true;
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
