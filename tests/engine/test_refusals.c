/* Wrong programs, and programs past a limit, are refused at their place and with their cause. */
#include "engine/base/sanitized.h"
#include "tests/engine/support.h"

#include <string.h>
#include <sys/resource.h>

/* An '@' marks the place of the error, and is no part of the program. */
typedef struct {
    const char *marked;
    const char *cause;
} Mistake;

static void assert_refused(const Mistake *mistakes, size_t count) {
    for (const Mistake *mistake = mistakes; mistake < mistakes + count; mistake++) {
        const char *mark = strchr(mistake->marked, '@');
        Position at = {1, 1};
        for (const char *c = mistake->marked; c < mark; c++)
            at = *c == '\n' ? (Position){at.line + 1, 1}
                            : (Position){at.line, at.column + ((*c & 0xC0) != 0x80)};
        const char *text = string_format(&arena, "%.*s%s", (int)(mark - mistake->marked),
                                         mistake->marked, mark + 1);
        if (program_parse(&arena, text, (Overrides){0}, &failure))
            fail_msg("this was accepted: %s", text);
        if (failure.at.line != at.line || failure.at.column != at.column ||
            !strstr(failure.message, mistake->cause))
            fail_msg("%s\ngave %u:%u: %s", mistake->marked, failure.at.line, failure.at.column,
                     failure.message);
    }
}

static void habits_from_other_languages_get_their_mend(void **state) {
    (void)state;
    static const Mistake mistakes[] = {
        {"x := 0@,5", "decimal comma"},
        {"if prob(0@,5) then skip fi", "decimal comma"},
        {"x := @Bernoulli(0,5)", "decimal comma"},
        {"x := 1 @000", "without spaces"},
        {"x @= 1", "write 'x := ...'"},
        {"x @: = 1", "without a space"},
        {"x, y @= 1, 2", "write ':='"},
        {"a@[1] := 2", "no arrays"},
        {"x := y++@", "the text ends here"},
        {"x @<- 1", "write 'x := ...'"},
        {"while (x > 0) @{ x := x - 1; }", "braces enclose only annotations"},
        {"while x > 0 do @{ x := x - 1 } od", "braces enclose only annotations"},
        {"while x > 0@:\n  x := x - 1", "while COND do"},
        {"while x > 0 do\n  if * then skip\n@od", "'fi' to close the 'if' of line 2"},
        {"while x > 0 do\n  skip@\n", "'od' to close the 'while' of line 1"},
        {"if * then skip @end", "ends with 'fi'"},
        {"if * then skip; @end", "ends with 'fi'"},
        {"if * then skip @elseif * then skip fi", "write 'elif'"},
        {"if * then skip else skip @elif * then skip fi", "before any 'else'"},
        {"skip @fi", "closes nothing"},
        {"@1 x := 1;\n2 skip", "line numbers"},
        {"x := 1;\n@2: skip", "line numbers"},
        {"x := @1\ny := 2", "';' is missing"},
        {"@int x := 1", "no declaration"},
        {"for i @= 1 to 3 do skip od", "for i := 1 to n"},
        {"for i @in 3 do skip od", "for i := 1 to n"},
        {"for i := 1 to 9 @step 2 do skip od", "the loops are"},
        {"for i := 1 @do skip od", "'to' or 'downto'"},
        {"repeat skip @od", "'until' to close the 'repeat' of line 1"},
        {"while true do skip @until x od", "closes a 'repeat'"},
        {"while true do @exit od", "'break' leaves a loop"},
        {"x+@+\ny := 1", "';' is missing"},
        {"x := 2@x", "2*x"},
        {"x := x*@*2", "x^2"},
        {"x := x@²", "x^2"},
        {"x := x @% 2", "'mod'"},
        {"@/* note */ skip", "'#' or '//'"},
        {"if x > 0 @& y > 0 then skip fi", "'and'"},
        {"if x @:= 0 then skip fi", "'=' compares"},
        {"if x =@< 1 then skip fi", "'<='"},
        {"if x <@> 1 then skip fi", "'!='"},
        {"x := 1 + @ndet Int", "a whole assignment"},
        {"x := @Cauchy(3)", "the distributions are"},
        {"x := Uniform @(0, 1)", "no function"},
        {"x := @sqrt(x)", "the functions are"},
        {"# é\n{ x ≥ 0 } @é := 1", "U+00E9"},
        {"skip; @param n = 1;", "first, then one"},
        {"x := 1\n@param n = 1;", "first, then one"},
        {"x := @1\nassume x > 0", "';' is missing"},
        {"@", "the text ends here"},
    };
    assert_refused(mistakes, COUNT_OF(mistakes));
}

static void what_has_no_meaning_is_refused(void **state) {
    (void)state;
    static const Mistake mistakes[] = {
        {"if prob(@1.5) then skip fi", "outside [0, 1]"},
        {"skip;\nwhile prob(@-0.1) do skip od", "outside [0, 1]"},
        {"x := @Bernoulli(2)", "outside [0, 1]"},
        {"x := @Binomial(3, 1.1)", "outside [0, 1]"},
        {"x := @Binomial(2.5, 0.5)", "whole number"},
        {"x := @Disc(0, 0.33, 1, 0.33, 2, 0.33)", "sum to 0.99"},
        {"x := @Disc(0, 1.5, 1, -0.5)", "outside [0, 1]"},
        {"x := @Disc(0, 0.5, 1)", "3 arguments"},
        {"x := @Unif(2, 1)", "is empty"},
        {"x := @UnifInt(0.5, 3)", "whole numbers"},
        {"x := ndet @Real[1, 0]", "is empty"},
        {"x := ndet Real or @Int[0.2, 0.8]", "no whole number"},
        {"x := @Norm(0, -1)", "variance"},
        {"x := @Exp(0)", "positive"},
        {"x := @Geom(0)", "positive"},
        {"y := 2; x := @Exp(0/y)", "positive"},
        {"y := 2; x := @Geom((y - y)/y)", "positive"},
        {"x := ndet Int[0, @y]", "must be a constant"},
        {"x := @Poisson(-1)", "negative"},
        {"x := @Hypergeometric(5, 6, 2)", "only 5 items"},
        {"x := @Hypergeometric(5, 2, 0.5)", "whole number"},
        {"x := @Binomial(n, 2)", "outside [0, 1]"},
        {"x := UnifInt(0, n@/k)", "cannot divide by a variable"},
        {"tick(@-1)", "negative"},
        {"for i := 1 to n@/k do skip od", "round the quotient"},
        {"x := 2^(n@/k)", "round the quotient"},
        {"x := x @mod 0", "must be positive"},
        {"x := x @div -2", "must be positive"},
        {"x := @min(x)", "min(x, y)"},
        {"x := @abs(x, 1)", "abs(x)"},
        {"x, @x := 1, 2", "assigned twice"},
        {"x, y := 1@; skip", "fewer values"},
        {"x, y := 1, 2@, 3", "more values"},
        {"x := @(*)", "ndet Int[0, 1]"},
        {"if x then @break fi", "outside any loop"},
        {"while x do skip od; @continue", "outside any loop"},
        {"{ @Unif(0, 1) > x } skip", "takes a run to compute"},
        {"{ @x mod 2 = 0 } skip", "takes a run to compute"},
        {"{ @prob(1/2) } skip", "neither chance nor"},
        {"{ 1@/x > 0 } skip", "multiply both sides"},
        {"param n = @Poisson(1); skip", "takes a run to compute"},
        {"param n = 1; for @n := 1 to 2 do skip od", "is a param"},
        {"x := 1@/0", "division by zero"},
        {"param n = 2; x := x@/(n - 2)", "division by zero"},
        {"x := 0@^-1", "division by zero"},
        {"if prob(1@/(x - x)) then skip fi", "division by zero"},
        {"{ @2^k > x } skip", "takes a run to compute"},
        {"x := x@^0.5", "exponent"},
        {"@tick := 1", "reserved word"},
        {"skip; @od := 1", "reserved word"},
        {"@Real := 1", "reserved word"},
        {"x := @input + 1", "reserved word"},
        {"param @if = 1; skip", "reserved word"},
        {"param n = 1; @n := 2", "is a param"},
        {"param n = 1; param @n = 2; skip", "declared twice"},
        {"input @n = 0 where n >= 1; skip", "does not meet"},
        {"input int @n = 0.5 where true; skip", "whole number"},
        {"input @n = 0 where x >= 0; x := 1", "only of inputs"},
    };
    assert_refused(mistakes, COUNT_OF(mistakes));
}

/* `count` copies of a piece, in which each '?' is the copy's number. */
static const char *repeated(const char *piece, size_t count) {
    Text text = {.arena = &arena};
    for (size_t i = 0; i < count; i++)
        for (const char *c = piece; *c; c++) {
            if (*c == '?')
                text_printf(&text, "%zu", i);
            else
                text_add_bytes(&text, c, 1);
        }
    return text_string(&text);
}

static const char *joined(const char *a, const char *b, const char *c) {
    return string_format(&arena, "%s%s%s", a, b, c);
}

static void assert_past(const char *text, unsigned line, const char *limit) {
    Arena scratch = {0};
    const bool accepted = program_parse(&scratch, text, (Overrides){0}, &failure);
    arena_clear(&scratch);
    assert_false(accepted);
    assert_contains(failure.message, "past the limit");
    assert_contains(failure.message, limit);
    if (line > 0)
        assert_int_equal(failure.at.line, line);
    assert_true(failure.at.line > 0);
}

static void sizes_are_accepted_up_to_their_limit(void **state) {
    (void)state;
    program_of(joined("skip #", repeated(".", MAX_SOURCE_BYTES - 6), ""));
    assert_past(joined("skip\n#", repeated(".", MAX_SOURCE_BYTES - 5), ""), 2, "file size");
    program_of(repeated("x := x + 1;\n", MAX_STATEMENTS));
    assert_past(repeated("skip;\n", MAX_STATEMENTS + 1), MAX_STATEMENTS + 1, "statements");
    assert_past(repeated("{true}\n", MAX_STATEMENTS + 1), MAX_STATEMENTS + 1, "statements");
    program_of(repeated("x? := Exp(1);\n", MAX_VARIABLES));
    assert_past(repeated("x? := 1;\n", MAX_VARIABLES + 1), MAX_VARIABLES + 1, "variables");
    program_of(joined("x := 0", repeated(" + Exp(1)", MAX_VARIABLES - 1), ""));
    assert_past(joined("x := 0", repeated(" + Exp(1)", MAX_VARIABLES), ""), 1, "variables");
    assert_past(joined("refute *", repeated(" or *", MAX_CORE_STATEMENTS), ""), 1, "statements");
    program_of(joined(repeated("param p? = ?;\n", MAX_PARAMS), "skip", ""));
    assert_past(repeated("param p? = ?;\n", MAX_PARAMS + 1), MAX_PARAMS + 1, "params");
    program_of(joined(repeated("n", MAX_NAME_LENGTH), " := 1", ""));
    assert_past(joined(repeated("n", MAX_NAME_LENGTH + 1), " := 1", ""), 1, "characters");
}

static void nesting_is_limited_in_every_form(void **state) {
    (void)state;
    enum { DEEP = 100000 };
    program_of(
        joined(repeated("if * then ", MAX_NESTING - 1), "skip", repeated(" fi", MAX_NESTING - 1)));
    assert_past(repeated("while * do\n", DEEP), MAX_NESTING, "nesting");
    assert_past(joined("if * then skip", repeated(" elif * then skip", DEEP), ""), 1, "nesting");
    assert_past(repeated("repeat ", DEEP), 1, "nesting");
    assert_past(repeated("(", DEEP), 1, "nesting");
    static const char *const pieces[] = {"(", "-", "not ", "1^", "abs(", "Exp("};
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        assert_past(joined("skip;\nrefute ", repeated(pieces[i], DEEP), ""), 2, "nesting");
}

static void numbers_and_expansions_are_limited(void **state) {
    (void)state;
    program_of(joined("x := ", repeated("9", MAX_DIGITS), "; x := 1e-1000; x := (x + 1)^200"));
    assert_past(joined("x := ", repeated("9", MAX_DIGITS + 1), ""), 1, "digits");
    assert_past("x := 1e999999999999", 1, "digits");
    assert_past("x := 9^9^9^9", 1, "digits");
    assert_past("param a = 1e900;\nparam b = a*a; skip", 2, "digits");
    assert_past(joined("x := 0", repeated(" + 1/(1e100 + ?)", 100), ""), 1, "digits");
    assert_past("x := x^201", 1, "degree");
    assert_past("x := (x^100)^100", 1, "degree");
    assert_past("x := (a + b + c + d + e + f + g + h)^100", 1, "monomials");
    assert_past(joined("x := 1", repeated("*(1 + x?)", 100), ""), 1, "monomials");
    assert_past(repeated("x := (x + y + 1)^90;\n", 10000), 0, "words");
    assert_past(joined("x := x", repeated("+x", 1000000), ""), 1, "words");
    assert_past(joined(joined("refute ", repeated("x>0&&(", 90), "x>0"), repeated("&&x>0", 200000),
                       repeated(")", 90)),
                1, "words");
}

static void cases_are_limited(void **state) {
    (void)state;
    program_of(joined("refute true", repeated(" and x != ?", 10), ""));
    assert_past(joined("refute true", repeated(" and x != ?", 11), ""), 1, "cases");
    assert_past(joined("refute false", repeated(" or (x > ? and y > ?)", 2000), ""), 1, "cases");
    assert_past(joined("x := ndet Real", repeated(" or Int[?, ?]", MAX_CASES), ""), 1, "cases");
}

int main(void) {
    if (!SANITIZED)
        setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30});
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(habits_from_other_languages_get_their_mend),
        ENGINE_TEST(what_has_no_meaning_is_refused),
        ENGINE_TEST(sizes_are_accepted_up_to_their_limit),
        ENGINE_TEST(nesting_is_limited_in_every_form),
        ENGINE_TEST(numbers_and_expansions_are_limited),
        ENGINE_TEST(cases_are_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
