#include "repl/base/numbers.h"

#include "engine/base/limits.h"

#include <string.h>

const fmpq *number_read(Arena *arena, const Program *scope, const char *text, const char *what,
                        Error *error) {
    const size_t length = strlen(text);
    const bool percent = length > 0 && text[length - 1] == '%';
    const char *formula = string_slice(arena, text, length - percent);
    const fmpq *value = rational_parse(arena, formula, MAX_DIGITS);
    Error fault = {0};
    if (!value && !strchr(formula, '#') && !strstr(formula, "//")) /* these would begin a comment */
        value = program_parse_constant(arena, scope, formula, &fault);
    if (value)
        return percent ? rational_div(arena, value, rational_of(arena, 100)) : value;
    if (strchr(text, ',') && !strchr(text, '('))
        error_set(error, NOWHERE,
                  "'%.40s' has a comma; write %s with a decimal point and no separators", text,
                  what);
    else if (*fault.message && strpbrk(text, "+*/^("))
        error_set(error, NOWHERE, "%s '%.40s' has no value: %s", what, text, fault.message);
    else
        error_set(error, NOWHERE,
                  "%s must be a number such as 400, 0.5, 1e-6 or 2^-20, of at most %d digits, not "
                  "'%.40s'",
                  what, MAX_DIGITS, text);
    return NULL;
}

bool count_read(size_t *count, const Program *scope, const char *text, const char *what,
                size_t least, size_t most, Error *error) {
    Arena scratch = {0};
    const fmpq *value = number_read(&scratch, scope, text, what, error);
    const bool ok = value && rational_is_integer(value) && fmpq_cmp_ui(value, least) >= 0 &&
                    fmpq_cmp_ui(value, most) <= 0;
    if (ok)
        *count = fmpz_get_ui(fmpq_numref(value));
    arena_clear(&scratch);
    return ok || FAIL(error, NOWHERE, "%s must be a whole number from %zu to %zu, not '%.40s'",
                      what, least, most, text);
}

bool seconds_read(double *seconds, const char *text, const char *what, Error *error) {
    Arena scratch = {0};
    const size_t length = strlen(text);
    const bool unit = length > 0 && text[length - 1] == 's';
    const fmpq *number =
        number_read(&scratch, NULL, string_slice(&scratch, text, length - unit), what, error);
    const double value = number ? rational_to_double(number, ROUND_UP) : 0;
    arena_clear(&scratch);
    if (value < 0.001 || value > 1e6)
        return FAIL(error, NOWHERE, "%s must be from 0.001 to 1000000 seconds, not '%.40s'", what,
                    text);
    *seconds = value;
    return true;
}
