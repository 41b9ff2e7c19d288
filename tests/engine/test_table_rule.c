/* Corners of the rule for tables, where a plausible shortcut would prove a false bound. */
#include "tests/engine/support.h"

/* Every run pays 1 and then at least 1 more, so Pr(T >= 2) = 1. It pays exactly 2 with probability
 * 1/2. Each state reads all the states of one layer and then the end in the next layer, which are
 * neighbours in the ring except where it wraps around. */
static void a_row_may_read_across_the_seam_of_the_ring(void **state) {
    (void)state;
    for (int states = 31; states < 39; states++) {
        const char *text = string_format(&arena,
                                         "tick(1); x := 1; while true do"
                                         "  if prob(1/(x + 1)) then tick(1); refute true fi;"
                                         "  tick(2); x := UnifInt(1, %d) od",
                                         states);
        Problem problem = problem_with_tables(text, 1);
        const json_t *sure = kept(analysis_tail(&host, &problem, number("2"), &failure));
        assert_between(1, number_at(sure, "upper"), 1);
        assert_between(0.9999, number_at(sure, "lower"), 1);
        const json_t *half = kept(analysis_tail(&host, &problem, number("3"), &failure));
        assert_between(0.5, number_at(half, "upper"), 0.5001);
        assert_between(0.4999, number_at(half, "lower"), 0.5);
    }
}

/* The mean is 1 + 1000/2. The martingale reads the test as a fair coin, so it is 501 at the loop's
 * head too, whatever r is. A table that follows the cheap values of r, and hands the others over to
 * that martingale, would show (1 + 501)/2. */
static void a_martingale_does_not_cover_a_draw_that_it_averages_over(void **state) {
    (void)state;
    enum { DRAW = 1, HEAD = 2, VALUES = 100 };
    const Problem problem = problem_of(
        "r := UnifInt(1, 100); while prob(1/2) do tick(1) od; if r <= 50 then tick(1000) fi", 1);
    const json_t *certificate = certificate_for(&problem, &(Extras){0});
    assert_string_equal(string_at(certificate, "claims.0.upper"), "501");
    assert_int_equal(json_array_size(json_at(certificate, "invariant.draws")), 1);
    assert_done(is_verified(certificate));

    json_t *states = json_pack("[[ii][ii]]", 0, 0, DRAW, 0);
    json_t *row = json_pack("[ffff]", 0.0, 0.0, 251.75, 251.5);
    for (int r = 1; r <= VALUES; r++) {
        const bool cheap = r > VALUES / 2;
        json_array_append_new(row, json_real(cheap ? 1.5 : 501));
        if (cheap)
            json_array_append_new(states, json_pack("[iii]", HEAD, 0, r));
    }
    json_array_append_new(json_at(certificate, "arguments"),
                          json_pack("{sss[i]sbsis[]s[]sos[o]}", "method", "table", "uses", 1,
                                    "wary", false, "depth", 72, "caps", "shifts", "states", states,
                                    "upper", row));
    json_string_set(json_at(certificate, "claims.0.upper"), "252");
    assert_false(is_verified(certificate));
    assert_contains(failure.message, "upper entries fails at order 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ENGINE_TEST(a_row_may_read_across_the_seam_of_the_ring),
        ENGINE_TEST(a_martingale_does_not_cover_a_draw_that_it_averages_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
