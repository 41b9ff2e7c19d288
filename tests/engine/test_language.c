/* What programs mean, however their files were saved. */
#include "engine/algebra/notation.h"
#include "engine/lang/source.h"
#include "tests/engine/support.h"

#include <iconv.h>
#include <string.h>

static void expressions_mean_what_they_do_in_mathematics(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"n - i + x", "5"},  {"n - i - x", "-1"}, {"3/5*x", "9/5"},     {"-x^2", "-9"},
        {"(-x)^2", "9"},     {"2^3^2", "512"},    {"2^-1*x", "3/2"},    {"x/2/3", "1/2"},
        {"2*-x", "-6"},      {"x - -x", "6"},     {"0.06 + 0.94", "1"}, {"0.1*3 - 0.3", "0"},
        {"1e-6*1e6", "1"},   {"x^0", "1"},        {"2/3^2", "2/9"},     {"-2^2", "-4"},
        {"n + i*x^2", "52"}, {"(n + i)*.5", "6"}, {"+x", "3"},          {"x^(1 + 1)", "9"}};
    const Program *program = program_of("input n = 7 where true; input i = 5 where true;"
                                        "input x = 3 where true; skip");
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_rational(
            poly_evaluate(&arena, poly_of(program, rows[i][0]), program_start(&arena, program)),
            rows[i][1]);
}

static void not_binds_tighter_than_and_than_or(void **state) {
    (void)state;
    static const char *const truths[] = {"x = 3 or x = 1 and x = 2",
                                         "not x = 3 or x = 3",
                                         "not (not x = 1 and x = 1)",
                                         "(x + 1)*2 > 7",
                                         "((x) > 2) && !(x != 3)",
                                         "0 <= x <= 3",
                                         "not 0 <= x < 3",
                                         "x == 3 || false",
                                         "not not true"};
    const Program *program = program_of("input x = 3 where true; skip");
    for (size_t i = 0; i < COUNT_OF(truths); i++)
        if (!pred_holds(pred_of(program, truths[i]), program_start(&arena, program)))
            fail_msg("'%s' is false at x = 3", truths[i]);
}

static void every_form_of_the_grammar_is_read(void **state) {
    (void)state;
    const Program *program = program_of("param p = 1/4; param q = 1 - p;\n"
                                        "input int n = 3 where n >= 1;\n"
                                        "$ n >= 1\n"
                                        "{ true } x := ndet Int[0, 2] or Real[5, 6] or Real;\n"
                                        "(skip; tick(q);); # a comment\n"
                                        "while * do assume x >= 0 refute (x > n); od; // another\n"
                                        "if (prob(n/(n + 1))) then y := Disc(0, p, 2, q) fi;");
    static const StatementKind kinds[] = {STATEMENT_CHOOSE, STATEMENT_SKIP,   STATEMENT_TICK,
                                          STATEMENT_WHILE,  STATEMENT_REFUTE, STATEMENT_IF,
                                          STATEMENT_SAMPLE};
    const Statement *const *statements = program->statements.items;
    assert_int_equal(program->statements.count, COUNT_OF(kinds));
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        assert_int_equal(statements[i]->kind, kinds[i]);
    assert_int_equal(program->variable_count, 3);
    assert_int_equal(statements[0]->domain.count, 3);
    assert_rational(poly_constant_term(&arena, statements[2]->value), "3/4");
    assert_true(poly_equal(statements[5]->condition.denominator, poly_of(program, "n + 1")));
    assert_ptr_equal(program_find(program, (Position){6, 0}, &failure), statements[3]);
    assert_ptr_equal(program_find(program, (Position){6, 26}, &failure), statements[4]);
    assert_null(program_find(program, (Position){2, 0}, &failure));
    assert_contains(failure.message, "at 4:10");
}

static void names_of_laws_and_types_are_free_in_lower_case(void **state) {
    (void)state;
    const Program *program =
        program_of("input int = 1 where true; exp := exp(2); real := ndet real;"
                   "norm := exp + real + int");
    assert_int_equal(program->variable_count, 4);
    assert_int_equal(program->statements.items[0]->kind, STATEMENT_SAMPLE);
}

static const Program *overridden(const char *name, const char *value) {
    Override override = {name, value};
    return program_parse(&arena,
                         "param a = 1; param b = 2*a; input int n = 1 where n >= a; tick(b)",
                         (Overrides){&override, 1, 0}, &failure);
}

static void an_override_reaches_later_params_and_is_checked(void **state) {
    (void)state;
    assert_rational(poly_constant_term(&arena, overridden("a", "1/3")->statements.items[0]->value),
                    "2/3");
    static const char *const refused[][3] = {{"a", "-1", "negative"},      {"a", "2", "'where'"},
                                             {"n", "1.5", "whole number"}, {"c", "1", "no param"},
                                             {"a", "1; skip", "no value"}, {"a", "b", "no value"},
                                             {"b", "n", "a constant"},     {"a", "", "no value"}};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_null(overridden(refused[i][0], refused[i][1]));
        assert_contains(failure.message, refused[i][2]);
    }
}

static void a_variable_that_is_never_set_draws_a_warning(void **state) {
    (void)state;
    const Program *program = program_of("count := 5;\nwhile cuont > 0 do count := count - 1 od");
    assert_int_equal(program->warnings.count, 1);
    assert_int_equal(program->warnings.items[0].at.line, 2);
    assert_contains(program->warnings.items[0].message, "did you mean 'count'?");
    assert_int_equal(program_of("while x < 3 do x := x + 1 od")->warnings.count, 0);
    assert_int_equal(program_of("if x > 0 then skip fi")->warnings.count, 0);
}

static const char PLAIN[] = "# café\n"
                            "x := 3;\n"
                            "while x >= 1 and not x != x * 1 or x <= -5 do\n"
                            "  if prob(0.5) then x := x - 1 fi\n"
                            "od\n";

static void assert_reads_as_plain(const char *bytes, size_t length) {
    const char *text = source_decode(&arena, bytes, length, &failure);
    assert_done(text);
    assert_string_equal(text, PLAIN);
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                            "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    for (size_t i = 0; i < 2 * COUNT_OF(encodings) - 1; i++) {
        const char *text = string_format(&arena, "%s%s", i % 2 ? "\xEF\xBB\xBF" : "", PLAIN);
        char bytes[1000];
        char *in = arena_copy(&arena, text, strlen(text), 1);
        char *out = bytes;
        size_t in_left = strlen(text);
        size_t out_left = sizeof bytes;
        iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
        assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
        iconv_close(converter);
        assert_reads_as_plain(bytes, sizeof bytes - out_left);
    }
}

static const char *replaced(const char *text, const char *old, const char *new) {
    Text result = {.arena = &arena};
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
        text_printf(&result, "%.*s%s", (int)(found - text), text, new);
    text_add(&result, text);
    return result.bytes;
}

static void every_line_end_gives_the_same_text(void **state) {
    (void)state;
    static const char *const ends[] = {"\r\n", "\r", "\r\r\n", "\xE2\x80\xA8", "\xC2\x85"};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        const char *text = replaced(PLAIN, "\n", ends[i]);
        assert_reads_as_plain(text, strlen(text));
    }
    assert_reads_as_plain(string_format(&arena, "%s\x1A", PLAIN), sizeof PLAIN);
}

static void a_comment_hides_no_line_even_in_text_that_was_not_decoded(void **state) {
    (void)state;
    assert_int_equal(program_of("skip; # one\rskip; # two\xE2\x80\xA8skip")->statements.count, 3);
}

static void a_binary_file_is_refused(void **state) {
    (void)state;
    static const char image[] = "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\1\0\x80\xD8\x01";
    assert_null(source_decode(&arena, image, sizeof image - 1, &failure));
    assert_contains(failure.message, "not a text file");
}

static void typographic_symbols_and_capitals_mean_the_same(void **state) {
    (void)state;
    static const char *const spellings[][2] = {
        {">=", "≥"},  {"<=", "≤"},        {"!=", "≠"},       {"-", "−"},
        {"-", "–"},   {"*", "×"},         {"and", "∧"},      {" or ", " ∨ "},
        {"not", "¬"}, {"fi", "ﬁ"},        {" ", "\xC2\xA0"}, {" ", "\t"},
        {":=", "≔"},  {"while", "WHILE"}, {"prob", "Prob"},  {"x := 3", "x := 3\xE2\x80\x8B"}};
    const Program *plain = program_of(PLAIN);
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const Program *other = program_of(replaced(PLAIN, spellings[i][0], spellings[i][1]));
        assert_int_equal(other->statements.count, plain->statements.count);
        assert_string_equal(
            pred_text(&arena, other->statements.items[1]->condition.pred, other->names),
            "x >= 1 or x <= -5");
        assert_string_equal(poly_text(&arena, other->statements.items[3]->value, other->names),
                            "x - 1");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(expressions_mean_what_they_do_in_mathematics),
        ENGINE_TEST(not_binds_tighter_than_and_than_or),
        ENGINE_TEST(every_form_of_the_grammar_is_read),
        ENGINE_TEST(names_of_laws_and_types_are_free_in_lower_case),
        ENGINE_TEST(an_override_reaches_later_params_and_is_checked),
        ENGINE_TEST(a_variable_that_is_never_set_draws_a_warning),
        ENGINE_TEST(every_encoding_gives_the_same_text),
        ENGINE_TEST(every_line_end_gives_the_same_text),
        ENGINE_TEST(a_comment_hides_no_line_even_in_text_that_was_not_decoded),
        ENGINE_TEST(a_binary_file_is_refused),
        ENGINE_TEST(typographic_symbols_and_capitals_mean_the_same),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
