#include "tests/engine/generator.h"

#include "tests/engine/support.h"

typedef struct {
    Text text;
    Random random;
    bool continuous;
    bool ticks;
    Demon demon;
} Generator;

/* In a pattern '?' and a letter stand for:
 *   v  the variable in hand      w  the other one         k  a small integer
 *   n  a positive integer        p  a probability         d  a draw that is positive on average
 *   g  a guard                   c  any condition         *  a demonic condition
 *   i  a demonic integer         t  a cost                b  a block in the other variable */
static void emit(Generator *generator, const char *pattern, int variable, int depth);

static const char *pick(Generator *generator, const char *const *options, size_t count) {
    return options[random_below(&generator->random, count)];
}

#define PICK(...)                                                                                  \
    pick(generator, (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})))

static bool one_in(Generator *generator, uint64_t count) {
    return random_below(&generator->random, count) == 0;
}

static const char *draw(Generator *generator) {
    if (generator->continuous && one_in(generator, 2))
        return PICK("Unif(0, ?n)", "Unif(-1, 3)", "Exp(?n)", "Norm(1, ?p)", "Geom(?p)",
                    "ndet Real[0.5, 2]");
    return PICK("UnifInt(0, ?n)", "UnifInt(-1, 3)", "Bernoulli(?p)", "Binomial(3, ?p)",
                "Disc(-1, 1/8, 2, 7/8)", "Disc(0.5, 1/2, 1.5, 1/2)", "Geom(0.9)", "?i");
}

static const char *simple_statement(Generator *generator) {
    if (generator->continuous && one_in(generator, 6))
        return PICK("?v := ?v/2", "?v := ?v*?w/4", "r := Unif(0, 1); if r*?n < 1 then ?t fi",
                    "r := Unif(0, 2); if r < ?v then ?t fi", "?v := ndet Real");
    return PICK("?v := ?k", "?v := ?v + ?k", "?v := ?w + ?k", "?v := ?n - ?v", "?v := ?d", "?t",
                "?t", "?v := ?v - 0.5", "refute ?g", "{ ?g } ?t", "{ ?v >= -?n } ?t",
                "if prob(1/(?v^2 + 1)) then ?t fi");
}

static const char *loop(Generator *generator) {
    return PICK("?v := ?n; while ?v > 0 do r := ?d; ?v := ?v - r; ?b od",
                "while ?v < ?n do if prob(0.8) then ?v := ?v + ?n else ?v := ?v - 1 fi; ?b od",
                "?v := ?n; while ?v != 0 do if prob(?p) then ?v := ?v - 1 fi; ?b od",
                "?v := 0; while 0 <= ?v < 3 do if prob((3 - ?v)/3) then ?v := ?v + 1 fi; ?b od",
                "while ?v >= ?k do if ?* then ?v := ?v - 1; ?t else ?v := ?v - 2 fi; ?b od",
                "while ?v <= ?w + ?k do r := ?d; ?v := ?v + r; ?t od",
                "while ?v < ?n and ?w < ?n do if ?c then ?v := ?v + 1 else ?w := ?w + 1 fi; ?t od",
                "while ?v > 0 or ?w > ?n do ?v := ?v - 1; ?w := ?w - 1; ?t od",
                "while true do r := ?d; ?v := ?v + r; ?b; refute ?v > ?n od",
                "while prob(?p) do ?b od", "while prob(1/3) do ?v := 2*?v + 1; ?b od",
                "{ ?g } while ?v < ?n do ?v := ?v + 1; ?b od");
}

static const char *block(Generator *generator, int depth) {
    if (depth >= 3 || one_in(generator, 2))
        return simple_statement(generator);
    if (depth == 1 && one_in(generator, 3))
        return loop(generator);
    return PICK("if ?c then ?b fi", "if ?c then ?b else ?b fi", "?t; ?b");
}

static const char *expansion(Generator *generator, char letter, int variable, int depth) {
    static const char *const branches[] = {"*", "true", "false", "prob(1/2)"};
    static const char *const values[] = {"ndet Int[1, 2]", "1", "2", "UnifInt(1, 2)"};
    switch (letter) {
    case 'v':
    case 'w':
        return (letter == 'v') == (variable == 0) ? "x" : "y";
    case 'k':
        return PICK("-1", "0", "0", "1", "2", "3");
    case 'n':
        return PICK("1", "2", "3", "4");
    case 'p':
        return PICK("1/2", "1/3", "0.6");
    case 'd':
        return draw(generator);
    case 'g':
        return PICK("?v > ?k", "?v <= ?k", "?v = ?k", "?v != ?w", "?v + ?w >= ?k", "2*?v < ?n",
                    "?v >= 0 and ?w >= 0", "?v < 0 or ?v > ?n", "?v*?w >= 0");
    case 'c':
        return PICK("?g", "?g", "prob(?p)", "prob(?p)", "?*");
    case '*':
        return branches[generator->demon];
    case 'i':
        return values[generator->demon];
    case 't':
        return generator->ticks ? PICK("tick(1)", "tick(1)", "tick(3)", "tick(1/2)") : "skip";
    default:
        return block(generator, depth);
    }
}

static void emit(Generator *generator, const char *pattern, int variable, int depth) {
    for (; *pattern; pattern++) {
        if (*pattern != '?') {
            text_add_bytes(&generator->text, *pattern == ';' ? ";\n" : pattern,
                           *pattern == ';' ? 2 : 1);
            continue;
        }
        const int inner = *++pattern == 'b';
        emit(generator, expansion(generator, *pattern, variable, depth + inner),
             inner && depth == 0 ? 1 - variable : variable, depth + inner);
    }
}

const char *generate_program(Arena *owner, uint64_t seed, bool continuous, Demon demon) {
    Generator *generator = &(Generator){{.arena = owner}, {seed}, continuous, false, demon};
    generator->ticks = one_in(generator, 2);
    emit(generator,
         PICK("", "", "x := ?k;", "y := ?d;", "input int x = ?n where x >= 0;",
              "input y = 1.5 where 0 <= y <= 9;"),
         0, 0);
    emit(generator, loop(generator), 0, 0);
    if (one_in(generator, 3)) {
        emit(generator, ";", 0, 0);
        emit(generator, one_in(generator, 2) ? loop(generator) : "?b", 1, 0);
    }
    emit(generator, generator->ticks ? "; ?t" : "", 0, 0);
    return generator->text.bytes;
}
