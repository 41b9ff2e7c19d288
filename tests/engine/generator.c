#include "tests/engine/generator.h"

#include "tests/engine/support.h"

typedef struct {
    Text text;
    Random random;
    bool continuous;
    bool ticks;
    Demon demon;
    bool textbook;
} Generator;

/* In a pattern '?' and a letter stand for:
 *   v  the variable in hand      w  the other one         k  a small integer
 *   n  a positive integer        p  a probability         d  a draw that is positive on average
 *   g  a guard                   c  any condition         *  a demonic condition
 *   i  a demonic integer         t  a cost                b  a block in the other variable
 *   e  a count, at least 0       j  perhaps a jump        s  a test that steers no loop
 *   S  several of those */
static void emit(Generator *generator, const char *pattern, int variable, int depth);

static const char *pick(Generator *generator, const char *const *options, size_t count) {
    return options[random_below(&generator->random, count)];
}

#define PICK(...)                                                                                  \
    pick(generator, (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})))

static bool one_in(Generator *generator, uint64_t count) {
    return random_below(&generator->random, count) == 0;
}

static const char *textbook_draw(Generator *generator) {
    if (generator->continuous && one_in(generator, 2))
        return PICK("Unif(0, ?n)", "Exp(?n)", "Unif(1, 1 + ?e)", "Norm(1, ?e)", "Exp(1 + ?e)",
                    "max(Unif(0, 1), Unif(0, 2))", "ceil(Exp(1))");
    return PICK("Poisson(?p)", "Hypergeometric(6, 3, ?n)", "Bernoulli(?p) + Bernoulli(?p)",
                "(3*Bernoulli(0.6) - 1)", "UnifInt(1, 1 + ?e)", "max(UnifInt(0, 2), UnifInt(0, 1))",
                "Binomial(2, 1/(1 + ?e))", "Disc(?e, 1/4, 1, 1/2, 2, 1/4)", "Geom(0.9)",
                "(1 + (?g))", "Disc(1, 1/(1 + ?w^2), 2, ?w^2/(1 + ?w^2))");
}

/* The last one is not always a count. */
static const char *count(Generator *generator) {
    return PICK("?n", "abs(?v)", "max(?v, 0)", "min(abs(?w), 2)", "(?v mod 3)", "(abs(?v) div 2)",
                "?v^2", "UnifInt(0, ?n)", "(?v > ?k)", "ceil(abs(?w)/3)", "Bernoulli(?p)", "?v");
}

static const char *textbook_statement(Generator *generator) {
    return PICK("?v := ?e", "?v += ?k", "?v++", "?v--", "?v -= ?d", "?v := min(?v + 1, ?n)", "?t",
                "?t", "?t", "?v := (?v + ?e) mod 4", "?v, r := r, ?v + 1", "?v := not ?v",
                "tick(2^min(abs(?v), 3))", "tick(2/(1 + min(abs(?v), 3)))",
                "q := ?n/(4 + ?v^2); if prob(q) then ?t fi", "?v := floor(?v/2)", "refute ?c",
                "{ abs(?v) <= 9 } ?t", "?v *= Bernoulli(?p)", "?v := ?n mod (1 + ?e)",
                "tick(2 - ?v)", "if ?c then return fi", "?v, r := ?k, ?e",
                "if ?c then ?t elif ?c then ?v++ elif ?g then skip else ?t fi");
}

static const char *textbook_loop(Generator *generator) {
    if (one_in(generator, 2))
        return PICK(
            "for ?v := 1 to ?n do ?j; ?b od", "for ?v := ?e downto ?k do ?b; ?j od",
            "for ?v := ?k to ?w + ?n do ?b; ?t od", "repeat ?v += ?d; ?t; ?j; ?b until ?v > ?n",
            "repeat ?b; ?j; ?t until prob(?p) or ?g", "while ?v < ?n do ?v += ?d; ?j; ?b od",
            "while true do ?b; ?v++; ?j; if ?v > ?n then break fi od",
            "while ?v < 9 and prob(?p) do ?v++; ?b od", "while not Bernoulli(?p) do ?b; ?j od",
            "while UnifInt(0, 3) > ?v do ?v++; ?b od");
    return PICK("?v := 3*?n; while ?v > 1 do ?t; ?v := ?v div 2; ?b od",
                "?v := 2*?n; while ?v > 0 do ?t; ?v := UnifInt(0, ?v - 1); ?b od",
                "?v := ?n; while ?v do ?t; ?v := Binomial(?v, ?p); ?b od",
                "?v := ?n; while ?v > 0 do ?t; ?v += Poisson(?p) - 1 od",
                "?v := 0; while ?v < 4 do ?v += Hypergeometric(4, 4 - ?v, 2); ?t; ?b od",
                "for ?v := 2 to 2 + ?n do tick(Hypergeometric(?v, 2, ?v - 1)); ?b od",
                "for ?v := 0 to ?n - 1 do tick(Geom((5 - ?v)/5)) od",
                "?v := 0; while abs(?v) < ?n do ?v += 2*Bernoulli(1/2) - 1; ?t; ?b od",
                "?v := 0; while ?v != 2 do ?t; ?v := (?v + UnifInt(1, 2)) mod 5 od",
                "?v := 0; while ?v < 4 do ?t; if UnifInt(1, 4) > ?v then ?v++ fi; ?b od",
                "?v := ?n; while ?v > 0 do ?t; r := UnifInt(0, ?v); ?b; if r = 0 then ?v-- fi od",
                "?v := 1; while prob(1/3) do tick(UnifInt(1, ?v)); ?v *= 2 od");
}

static const char *draw(Generator *generator) {
    if (generator->textbook)
        return textbook_draw(generator);
    if (generator->continuous && one_in(generator, 2))
        return PICK("Unif(0, ?n)", "Unif(-1, 3)", "Exp(?n)", "Norm(1, ?p)", "Geom(?p)",
                    "ndet Real[0.5, 2]");
    return PICK("UnifInt(0, ?n)", "UnifInt(-1, 3)", "Bernoulli(?p)", "Binomial(3, ?p)",
                "Disc(-1, 1/8, 2, 7/8)", "Disc(0.5, 1/2, 1.5, 1/2)", "Geom(0.9)", "?i");
}

static const char *simple_statement(Generator *generator) {
    if (generator->textbook)
        return textbook_statement(generator);
    if (generator->continuous && one_in(generator, 6))
        return PICK("?v := ?v/2", "?v := ?v*?w/4", "r := Unif(0, 1); if r*?n < 1 then ?t fi",
                    "r := Unif(0, 2); if r < ?v then ?t fi", "?v := ndet Real");
    return PICK("?v := ?k", "?v := ?v + ?k", "?v := ?w + ?k", "?v := ?n - ?v", "?v := ?d", "?t",
                "?t", "?v := ?v - 0.5", "refute ?g", "{ ?g } ?t", "{ ?v >= -?n } ?t",
                "if prob(1/(?v^2 + 1)) then ?t fi");
}

static const char *loop(Generator *generator) {
    if (generator->textbook)
        return textbook_loop(generator);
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
    case 'e':
        return count(generator);
    case 'j':
        return PICK("skip", "if ?c then break fi", "if prob(?p) then continue fi",
                    "if ?g then ?t; return fi");
    case 's':
        return PICK("if prob(?p) then if a + b + c + d + e + f + g > 1 then tick(1) fi fi",
                    "if prob(?p) then if h + i + j + k + l + m + n > 1 then tick(2) fi fi");
    case 'S':
        return "?s; ?s; ?s; ?s; ?s";
    case 'g':
        if (generator->textbook && one_in(generator, 2))
            return PICK("abs(?v - ?w) <= ?n", "?v mod 2 = 0", "min(?v, ?w) != ?k", "not ?v", "?w",
                        "2*max(?v, 1) - abs(?w) > ?k");
        return PICK("?v > ?k", "?v <= ?k", "?v = ?k", "?v != ?w", "?v + ?w >= ?k", "2*?v < ?n",
                    "?v >= 0 and ?w >= 0", "?v < 0 or ?v > ?n", "?v*?w >= 0");
    case 'c':
        if (generator->textbook && one_in(generator, 2))
            return PICK("?g and prob(?p)", "?d > 1", "not (Bernoulli(?p) or ?g)", "?* and ?g",
                        "?v > 0 and prob(1/?v)", "prob(min(1, 2/(1 + ?e)))", "UnifInt(1, 4) > ?v",
                        "UnifInt(0, ?e) = ?k", "UnifInt(1, 6) != ?v", "2*UnifInt(0, 1 + ?v^2) <= 3",
                        "(?g or prob(?p)) and (?d >= 2 or ?g)", "?d/(1 + ?v^2) < 1");
        return PICK("?g", "?g", "prob(?p)", "prob(?p)", "?*");
    case '*':
        return branches[generator->demon];
    case 'i':
        return values[generator->demon];
    case 't':
        if (generator->textbook && one_in(generator, 2))
            return generator->continuous ? PICK("tick(Exp(?n))", "tick(Unif(0, ?e))", "tick(?e)")
                                         : PICK("tick(?e)", "tick(?e/2 + 1)", "tick(Poisson(?p))");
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
    Generator *generator = &(Generator){{.arena = owner}, {seed}, continuous, false, demon, false};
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

/* Programs of the kinds that the less usual layouts of templates are made for. */
static const char *const LAYOUT_PATTERNS[] = {
    "x := Disc(-?n, 1/2, 2, 1/2); x *= 40; "
    "while x != 0 do if x > 0 then x -= Bernoulli(?p) else x++ fi; tick(1) od",
    "a, b := Bernoulli(?p), Bernoulli(1/2); "
    "while a = b do a, b := Bernoulli(1/2), a*Bernoulli(?p); tick(?n) od",
    "while x < ?n do x++; a, b, c, d, e, f, g, h, i, j, k, l, m, n := "
    "Bernoulli(?p), a, b, c, d, e, f, g, h, i, j, k, l, m; ?S; ?S; ?S od",
    "x := ?n; while x > 0 do x -= UnifInt(1, 100); tick(1) od",
};

const char *generate_textbook(Arena *owner, uint64_t seed, bool continuous, Demon demon) {
    Generator *generator = &(Generator){{.arena = owner}, {seed}, continuous, true, demon, true};
    if (seed % 6 == 2) {
        emit(generator, LAYOUT_PATTERNS[seed / 6 % COUNT_OF(LAYOUT_PATTERNS)], 0, 0);
        return generator->text.bytes;
    }
    emit(generator, PICK("", "x, y := ?k, ?n;", "y := ?e;", "input int y = ?n where y >= 0;"), 0,
         0);
    emit(generator, loop(generator), 0, 0);
    emit(generator, PICK("; tick(1)", "; ?t", "; ?b; ?t"), 1, 0);
    return generator->text.bytes;
}
