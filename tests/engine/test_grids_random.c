/* Grids of random continuous programs, against an interpreter that shares no code with the engine.
 * Sampling sees only gross faults. So all the grids of a program, however coarse or distorted, must
 * also have a tail in common at every deadline, which the finest of them pins down closely. */
#include "tests/engine/gridding.h"
#include "tests/engine/support.h"

enum { RUNS = 6000, MOST_ROUNDS = 8, DEADLINE = 6, LAWS = 7 };

static const double WORK = 8e6;

/* In each, v is one of the two variables and w the other; a and b are numbers, and D is a draw. */
typedef enum {
    ADD,      /* v := v + a*D */
    DAMP,     /* v := a*v + b + D */
    MIX,      /* v := a*v + b*w */
    SCALE,    /* v := v*Unif(1/2, 3/2) + b */
    BEND,     /* v := a*v^2/4 + D */
    REFLECT,  /* v := abs(v + D) */
    ROUND,    /* v := floor(v) + Unif(0, 1) */
    SPREAD,   /* v := v + Norm(0, v^2/4 + 1/4) */
    COUNT,    /* v := v + Poisson(min(v^2, 2))/2 - 1/2 */
    PAY,      /* tick(Exp(2)) */
    PAY_MORE, /* tick(1/2) */
    WAIT,     /* tick(Exp(UnifInt(1, 3))) */
    STRIDE,   /* v := v + a*Unif(-1, UnifInt(0, 2)/3) */
    STEER,    /* z := Unif(-1, 1); if * then v := v + z else v := v - z fi */
    PUSH,     /* z := ndet Real[0, 1/2]; v := v + z */
    IF_COIN,
    IF_BELOW, /* v < b */
    IF_ODDS,  /* prob(1/(1 + v^2)) */
    IF_LEVEL, /* Unif(0, 2) < v */
    IF_DISC,  /* Unif(0, 1)^2 + Exp(1) < 1 */
    IF_DEMON,
    KINDS
} Kind;

typedef struct Piece {
    Kind kind;
    int v;
    double a;
    double b;
    int law;
    const struct Piece *branches[2];
} Piece;

typedef struct {
    int variables;
    int guard;
    double start;
    const Piece *body[2];
    bool has_demon;
} Loop;

static const Piece *random_piece(Loop *loop, Random *random, bool simple) {
    static const double factors[] = {1, -1, 0.5, 0.75, -0.625};
    Piece *piece = NEW(&arena, Piece, 1);
    *piece = (Piece){.kind = (Kind)random_int(random, 0, simple ? IF_COIN - 1 : KINDS - 1),
                     .v = random_int(random, 0, loop->variables - 1),
                     .a = factors[random_int(random, 0, (int)COUNT_OF(factors) - 1)],
                     .b = random_int(random, -4, 4) / 8.0,
                     .law = random_int(random, 0, LAWS - 1)};
    if (piece->kind == MIX && loop->variables == 1)
        piece->kind = ADD;
    loop->has_demon |= piece->kind == STEER || piece->kind == PUSH || piece->kind == IF_DEMON;
    for (size_t i = 0; piece->kind >= IF_COIN && i < 2; i++)
        piece->branches[i] = random_piece(loop, random, true);
    return piece;
}

static Loop random_loop(Random *random) {
    Loop loop = {.variables = random_int(random, 0, 3) == 0 ? 2 : 1};
    loop.guard = random_int(random, 0, 2);
    loop.start = random_int(random, -3, 7) / 8.0;
    Piece *first = NEW(&arena, Piece, 1);
    *first = (Piece){.kind = ADD, .a = 1, .law = random_int(random, 0, 3)};
    loop.body[0] = random_piece(&loop, random, false);
    loop.body[1] = random_int(random, 0, 2) ? first : random_piece(&loop, random, false);
    return loop;
}

static const char *piece_text(const Piece *piece) {
    static const char *const laws[LAWS] = {
        "Unif(-1, 1)",    "Unif(-0.3, 1.1)",        "Norm(0.25, 0.5)", "(Exp(2) - 0.25)",
        "UnifInt(-1, 1)", "(Binomial(3, 0.4) - 1)", "Geom(0.7)/4"};
    const char *v = piece->v ? "y" : "x";
    const char *w = piece->v ? "x" : "y";
    const char *d = laws[piece->law];
    const char *tests[] = {"prob(0.3)",
                           string_format(&arena, "%s < %g", v, piece->b),
                           string_format(&arena, "prob(1/(1 + %s^2))", v),
                           string_format(&arena, "Unif(0, 2) < %s", v),
                           "Unif(0, 1)^2 + Exp(1) < 1",
                           "*"};
    switch (piece->kind) {
    case ADD:
        return string_format(&arena, "%s += %g*%s", v, piece->a, d);
    case DAMP:
        return string_format(&arena, "%s := %g*%s + %g + %s", v, piece->a, v, piece->b, d);
    case MIX:
        return string_format(&arena, "%s := %g*%s + %g*%s", v, piece->a, v, piece->b, w);
    case SCALE:
        return string_format(&arena, "%s := %s*Unif(1/2, 3/2) + %g", v, v, piece->b);
    case BEND:
        return string_format(&arena, "%s := %g*%s^2/4 + %s", v, piece->a, v, d);
    case REFLECT:
        return string_format(&arena, "%s := abs(%s + %s)", v, v, d);
    case ROUND:
        return string_format(&arena, "%s := floor(%s) + Unif(0, 1)", v, v);
    case SPREAD:
        return string_format(&arena, "%s += Norm(0, %s^2/4 + 1/4)", v, v);
    case COUNT:
        return string_format(&arena, "%s += Poisson(min(%s^2, 2))/2 - 1/2", v, v);
    case PAY:
        return "tick(Exp(2))";
    case PAY_MORE:
        return "tick(1/2)";
    case WAIT:
        return "tick(Exp(UnifInt(1, 3)))";
    case STRIDE:
        return string_format(&arena, "%s += %g*Unif(-1, UnifInt(0, 2)/3)", v, piece->a);
    case STEER:
        return string_format(&arena, "z := Unif(-1, 1); if * then %s += z else %s -= z fi", v, v);
    case PUSH:
        return string_format(&arena, "z := ndet Real[0, 1/2]; %s += z", v);
    default:
        return string_format(&arena, "if %s then %s else %s fi", tests[piece->kind - IF_COIN],
                             piece_text(piece->branches[0]), piece_text(piece->branches[1]));
    }
}

static const char *loop_text(const Loop *loop) {
    static const char *const guards[] = {"x^2 + y^2 < 3", "x > -1 and x + y <= 2", "x*y + x < 3/2"};
    return string_format(&arena, "x := %g; y := 0; while %s do tick(1); %s; %s od", loop->start,
                         guards[loop->guard], piece_text(loop->body[0]), piece_text(loop->body[1]));
}

typedef struct {
    Random random;
    double values[2];
    double cost;
} Run;

static double uniform(Run *run) {
    return random_unit(&run->random);
}

static double normal(Run *run) {
    const double radius = sqrt(-2 * log(uniform(run)));
    return radius * sin(2 * M_PI * uniform(run));
}

/* The arrivals of a Poisson process of rate 1 up to that time. */
static double poisson(Run *run, double time) {
    int count = -1;
    for (; time >= 0; count++)
        time += log(uniform(run));
    return count;
}

static double draw(Run *run, int law) {
    int count = 0;
    switch (law) {
    case 0:
        return 2 * uniform(run) - 1;
    case 1:
        return 1.4 * uniform(run) - 0.3;
    case 2:
        return 0.25 + sqrt(0.5) * normal(run);
    case 3:
        return -log(uniform(run)) / 2 - 0.25;
    case 4:
        return floor(3 * uniform(run)) - 1;
    case 5:
        for (int i = 0; i < 3; i++)
            count += uniform(run) < 0.4;
        return count - 1;
    default:
        for (count = 1; uniform(run) >= 0.7; count++)
            continue;
        return count / 4.0;
    }
}

static bool passes(Run *run, const Piece *piece) {
    const double v = run->values[piece->v];
    const double u = uniform(run);
    switch (piece->kind) {
    case IF_COIN:
        return u < 0.3;
    case IF_BELOW:
        return v < piece->b;
    case IF_ODDS:
        return u < 1 / (1 + v * v);
    case IF_LEVEL:
        return 2 * u < v;
    case IF_DISC:
        return u * u - log(uniform(run)) < 1;
    default:
        return u < 0.5;
    }
}

/* The scheduler steers toward 0, and otherwise acts at random. */
static double new_value(Run *run, const Piece *piece) {
    const double v = run->values[piece->v];
    switch (piece->kind) {
    case ADD:
        return v + piece->a * draw(run, piece->law);
    case DAMP:
        return piece->a * v + piece->b + draw(run, piece->law);
    case MIX:
        return piece->a * v + piece->b * run->values[1 - piece->v];
    case SCALE:
        return v * (0.5 + uniform(run)) + piece->b;
    case BEND:
        return piece->a * v * v / 4 + draw(run, piece->law);
    case REFLECT:
        return fabs(v + draw(run, piece->law));
    case ROUND:
        return floor(v) + uniform(run);
    case SPREAD:
        return v + sqrt(v * v / 4 + 0.25) * normal(run);
    case COUNT:
        return v + poisson(run, fmin(v * v, 2)) / 2 - 0.5;
    case STRIDE: {
        const double high = floor(3 * uniform(run)) / 3;
        return v + piece->a * ((high + 1) * uniform(run) - 1);
    }
    case STEER:
        return v - copysign(uniform(run), v);
    default:
        return v + uniform(run) / 2;
    }
}

static double waiting_time(Run *run, double rate) {
    return -log(uniform(run)) / rate;
}

static void perform(Run *run, const Piece *piece) {
    if (piece->kind >= IF_COIN)
        perform(run, piece->branches[!passes(run, piece)]);
    else if (piece->kind == PAY || piece->kind == WAIT)
        run->cost += waiting_time(run, piece->kind == PAY ? 2 : 1 + floor(3 * uniform(run)));
    else if (piece->kind == PAY_MORE)
        run->cost += 0.5;
    else
        run->values[piece->v] = new_value(run, piece);
}

static bool goes_on(const Loop *loop, const Run *run) {
    const double x = run->values[0];
    const double y = run->values[1];
    if (loop->guard == 0)
        return x * x + y * y < 3;
    return loop->guard == 1 ? x > -1 && x + y <= 2 : x * y + x < 1.5;
}

/* The share of the runs that pay at least each whole deadline. */
static void sample_tails(double *tails, const Loop *loop, Random *random) {
    for (int r = 0; r < RUNS; r++) {
        Run run = {{random_bits(random)}, {loop->start, 0}, 0};
        for (int round = 0; round < MOST_ROUNDS && goes_on(loop, &run); round++) {
            run.cost++;
            perform(&run, loop->body[0]);
            perform(&run, loop->body[1]);
        }
        for (int d = 1; d <= DEADLINE; d++)
            tails[d] += (run.cost >= d) / (double)RUNS;
    }
}

/* Returns the width of the enclosure at the last deadline. */
static double check_seed(uint64_t seed) {
    Random random = {seed};
    const Loop loop = random_loop(&random);
    const char *text = loop_text(&loop);
    const Graph *graph = graph_of(text);
    Grids grids = grids_for(graph, DEADLINE, WORK);
    grids_add_distorted(&grids, graph, &random);
    double tails[DEADLINE + 1] = {0};
    sample_tails(tails, &loop, &random);
    Span best = {0, 1};
    for (int d = 1; d <= DEADLINE; d++) {
        best = grids_tail(grids, d);
        const double noise = 5.5 * sqrt(tails[d] * (1 - tails[d]) / RUNS) + 20.0 / RUNS;
        if (best.low > best.high || tails[d] > best.high + noise ||
            (!loop.has_demon && tails[d] < best.low - noise))
            fail_msg("seed %lu: %s\nat %d: %g was sampled, and the grids give [%.15g, %.15g]",
                     (unsigned long)seed, text, d, tails[d], best.low, best.high);
    }
    return best.high - best.low;
}

static void grids_agree_with_each_other_and_with_runs(void **state) {
    const Seeds seeds = test_seeds(60);
    uint64_t narrow = 0;
    for (uint64_t seed = seeds.first; seed < seeds.end; seed++) {
        narrow += check_seed(seed) < 0.05;
        leave_test(state);
        enter_test(state);
    }
    assert_true(3 * narrow + 3 >= seeds.end - seeds.first);
}

int main(void) {
    const struct CMUnitTest tests[] = {ENGINE_TEST(grids_agree_with_each_other_and_with_runs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
