#include "tests/engine/contractions.h"

#include "tests/engine/support.h"

#include <math.h>

/* A count x either falls from n, or rises from 1 to n; then it stops at 2n or less. */
enum { STATES = 2 * LARGEST_INPUT + 1 };

typedef enum {
    MOVE_THIN,
    MOVE_DIVIDE,
    MOVE_PICK,
    MOVE_ELECT,
    MOVE_COLLECT,
    MOVE_DOUBLE, /* the first that rises */
    MOVE_BREED,
    MOVE_PULL,
    MOVE_MEET,
    MOVE_STAY
} MoveKind;

/* It pays from `least` to `most`, uniformly. */
typedef struct {
    MoveKind kind;
    int quarters; /* its probability, where it has one */
    int least;
    int most;
} Move;

typedef enum { CHOICE_NONE, CHOICE_CHANCE, CHOICE_DEMON } ChoiceKind;

struct Contraction {
    bool rises;
    bool signed_input; /* the text allows every integer n */
    int limit;         /* a falling count runs while it is above this */
    int before;        /* costs outside the loop */
    int after;
    ChoiceKind choice;
    int quarters;
    Move moves[2];
};

static Move random_move(Random *random, bool rises) {
    Move move;
    move.kind = (MoveKind)(rises ? random_int(random, MOVE_DOUBLE, MOVE_MEET)
                                 : random_int(random, MOVE_THIN, MOVE_COLLECT));
    move.quarters = random_int(random, 1, 3);
    move.least = random_int(random, 1, 3);
    move.most = move.least + (random_int(random, 0, 4) == 0 ? 2 : 0);
    return move;
}

const Contraction *contraction_new(Arena *owner, uint64_t seed) {
    Random random = {seed};
    Contraction *c = NEW(owner, Contraction, 1);
    c->rises = random_int(&random, 0, 3) == 0;
    c->signed_input = random_int(&random, 0, 3) == 0;
    c->limit = random_int(&random, 0, 3) > 0;
    c->before = random_int(&random, 0, 2);
    c->after = random_int(&random, 0, 2);
    c->choice = (ChoiceKind)random_int(&random, CHOICE_NONE, CHOICE_DEMON);
    c->quarters = random_int(&random, 1, 3);
    c->moves[0] = random_move(&random, c->rises);
    c->moves[1] = random_move(&random, c->rises);
    if (random_int(&random, 0, 5) == 0)
        c->moves[1].kind = MOVE_STAY;
    return c;
}

static const char *move_text(Arena *owner, Move move) {
    const int q = move.quarters;
    switch (move.kind) {
    case MOVE_THIN:
        return string_format(owner, "x := Binomial(x, %d/4)", q);
    case MOVE_DIVIDE:
        return string_format(owner, "x := x div %d", q + 1);
    case MOVE_PICK:
        return "x := UnifInt(0, x)";
    case MOVE_ELECT:
        return string_format(owner, "h := Binomial(x, %d/4); if h > 0 then x := h fi", q);
    case MOVE_COLLECT:
        return "if prob(x/n) then x := x - 1 fi";
    case MOVE_DOUBLE:
        return string_format(owner, "if prob(%d/4) then x := 2*x fi", q);
    case MOVE_BREED:
        return string_format(owner, "x := x + Binomial(x, %d/4)", q);
    case MOVE_PULL:
        return "x := x + Binomial(n - x, x/n)";
    case MOVE_MEET:
        return "if prob((n - x)/n) then x := x + 1 fi";
    default:
        return "skip";
    }
}

static const char *paid_move_text(Arena *owner, Move move) {
    return string_format(owner, "tick(UnifInt(%d, %d)); %s", move.least, move.most,
                         move_text(owner, move));
}

const char *contraction_text(Arena *owner, const Contraction *c, int n) {
    const char *body = paid_move_text(owner, c->moves[0]);
    if (c->choice != CHOICE_NONE)
        body = string_format(
            owner, "if %s then %s else %s fi",
            c->choice == CHOICE_DEMON ? "*" : string_format(owner, "prob(%d/4)", c->quarters), body,
            paid_move_text(owner, c->moves[1]));
    return string_format(
        owner, "input int n = %d where %s;\ntick(%d); x := %s;\nwhile %s do\n  %s\nod;\ntick(%d)",
        n, c->signed_input ? "true" : "n >= 2", c->before, c->rises ? "1" : "n",
        c->rises ? "x < n" : string_format(owner, "x > %d", c->limit), body, c->after);
}

/* Adds the law of `base` plus the heads among so many coins. */
static void add_coins(double *law, int base, int coins, double p) {
    double ways = 1;
    for (int heads = 0; heads <= coins; heads++) {
        law[base + heads] += ways * pow(p, heads) * pow(1 - p, coins - heads);
        ways = ways * (coins - heads) / (heads + 1);
    }
}

/* Sets the law of the next count, which is all zeros at first. */
static void move_law(double *law, Move move, int x, int n) {
    const double p = move.quarters / 4.0;
    switch (move.kind) {
    case MOVE_THIN:
        add_coins(law, 0, x, p);
        break;
    case MOVE_DIVIDE:
        law[x / (move.quarters + 1)] = 1;
        break;
    case MOVE_PICK:
        for (int y = 0; y <= x; y++)
            law[y] = 1.0 / (x + 1);
        break;
    case MOVE_ELECT:
        add_coins(law, 0, x, p);
        law[x] += law[0];
        law[0] = 0;
        break;
    case MOVE_COLLECT:
        add_coins(law, x - 1, 1, 1 - (double)x / n);
        break;
    case MOVE_DOUBLE:
        law[x] = 1 - p;
        law[x + x] = p;
        break;
    case MOVE_BREED:
        add_coins(law, x, x, p);
        break;
    case MOVE_PULL:
        add_coins(law, x, n - x, (double)x / n);
        break;
    case MOVE_MEET:
        add_coins(law, x, 1, 1 - (double)x / n);
        break;
    default:
        law[x] = 1;
    }
}

/* The tail of the loop's cost from each count. */
typedef struct {
    double from[STATES];
} Row;

/* Pr(the loop costs at least d | it makes this move first), from the rows before d. */
static double tail_after(const Row *rows, const double *law, Move move, int d) {
    double sum = 0;
    for (int cost = move.least; cost <= move.most; cost++)
        for (int y = 0; y < STATES; y++)
            sum += law[y] * (cost >= d ? 1 : rows[d - cost].from[y]);
    return sum / (move.most - move.least + 1);
}

static double after_choice(const Contraction *c, double first, double second) {
    if (c->choice == CHOICE_CHANCE)
        return (c->quarters * first + (4 - c->quarters) * second) / 4;
    return c->choice == CHOICE_DEMON ? fmax(first, second) : first;
}

const double *contraction_tails(Arena *owner, const Contraction *c, int n) {
    const int first = c->rises ? 1 : c->limit + 1;
    const int last = c->rises ? n - 1 : n;
    Row *laws = NEW(owner, Row, (size_t)2 * STATES);
    for (int x = first; x <= last; x++) {
        move_law(laws[x].from, c->moves[0], x, n);
        move_law(laws[STATES + x].from, c->moves[1], x, n);
    }
    Row *rows = NEW(owner, Row, LONGEST_COST + 1);
    double *tails = NEW(owner, double, LONGEST_COST + 1);
    for (int d = 0; d <= LONGEST_COST; d++) {
        for (int x = first; d > 0 && x <= last; x++)
            rows[d].from[x] = after_choice(c, tail_after(rows, laws[x].from, c->moves[0], d),
                                           tail_after(rows, laws[STATES + x].from, c->moves[1], d));
        const int in_loop = d - c->before - c->after;
        tails[d] = in_loop <= 0 ? 1 : rows[in_loop].from[c->rises ? 1 : n];
    }
    return tails;
}
