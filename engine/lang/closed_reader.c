/* Each call is read by itself, and gives way to a new variable. The rest is then a polynomial. */
#include "engine/lang/closed_reader.h"

#include <ctype.h>
#include <string.h>

enum { MOST_CALLS = 32, HIGHEST_POWER = 16 };

typedef enum { CALL_MAX, CALL_MIN, CALL_ABS, CALL_HARMONIC, CALL_KINDS } CallKind;

static const struct {
    const char *name;
    size_t arguments;
    const char *example;
} CALLS[CALL_KINDS] = {
    {"max", 2, "max(0, x)"}, {"min", 2, "min(x, y)"}, {"abs", 1, "abs(x)"}, {"H", 1, "H(n - i)"}};

static size_t word_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

/* The function that is called by the word at the start of the text, or CALL_KINDS. */
static CallKind call_at(const char *text) {
    const size_t length = word_length(text);
    for (CallKind kind = 0; kind < CALL_KINDS; kind++)
        if (strlen(CALLS[kind].name) == length && strncmp(text, CALLS[kind].name, length) == 0 &&
            *skip_spaces(text + length) == '(')
            return kind;
    return CALL_KINDS;
}

/* The parenthesis that closes the one at `open`. NULL, with an error, if there is none or another
 * call comes first. */
static const char *find_close(const char *open, CallKind kind, Error *error) {
    size_t depth = 0;
    for (const char *at = open; *at; at += FLINT_MAX(1, word_length(at))) {
        if (call_at(at) < CALL_KINDS) {
            error_set(error, NOWHERE, "the arguments of '%s' must be polynomials, as in %s",
                      CALLS[kind].name, CALLS[kind].example);
            return NULL;
        }
        depth += *at == '(';
        if (*at == ')' && --depth == 0)
            return at;
    }
    error_set(error, NOWHERE, "'%s(' has no ')'", CALLS[kind].name);
    return NULL;
}

static const ClosedForm *positive_part(Arena *arena, const Poly *p) {
    return closed_special(arena, SPECIAL_MAX, p);
}

/* max(a, b) = a + max(0, b - a), with a constant for a where there is one. */
static const ClosedForm *larger(Arena *arena, const Poly *a, const Poly *b) {
    if (poly_is_constant(b) && !poly_is_constant(a))
        return larger(arena, b, a);
    return closed_add(arena, closed_of(arena, a), positive_part(arena, poly_sub(arena, b, a)));
}

static const ClosedForm *read_call(Arena *arena, const Program *program, CallKind kind,
                                   const char *inside, Error *error) {
    Polys arguments = {0};
    if (!program_parse_polys(arena, &arguments, program, inside, error)) {
        error->at = NOWHERE; /* it is within the arguments, and not within the whole text */
        return NULL;
    }
    if (arguments.count != CALLS[kind].arguments) {
        error_set(error, NOWHERE, "'%s' takes %s, as in %s", CALLS[kind].name,
                  CALLS[kind].arguments == 1 ? "one argument" : "two arguments",
                  CALLS[kind].example);
        return NULL;
    }
    const Poly *a = arguments.items[0];
    if (kind == CALL_HARMONIC)
        return closed_special(arena, SPECIAL_HARMONIC, a);
    if (kind == CALL_ABS)
        return closed_add(arena, positive_part(arena, a), positive_part(arena, poly_neg(arena, a)));
    const Poly *b = arguments.items[1];
    return kind == CALL_MAX
               ? larger(arena, a, b)
               : closed_sub(arena, closed_of(arena, poly_add(arena, a, b)), larger(arena, a, b));
}

/* The text with a new variable for each call, and the program that has those variables too. */
typedef struct {
    Text text;
    Program program;
    ClosedForms calls;
} Skeleton;

/* A name that neither the program nor the text has. */
static const char *new_name(Arena *arena, const Program *program, const char *text) {
    for (size_t i = 1;; i++) {
        const char *name = string_format(arena, "call%zu", i);
        if (program_variable(program, name) == program->variable_count &&
            !program_declaration(program, name) && !strstr(text, name))
            return name;
    }
}

static bool find_skeleton(Arena *arena, Skeleton *skeleton, const Program *program,
                          const char *text, Error *error) {
    const char **names = NEW(arena, const char *, program->variable_count + MOST_CALLS + 1);
    for (size_t v = 0; v < program->variable_count; v++)
        names[v] = program->names[v];
    *skeleton = (Skeleton){.text = {.arena = arena}, .program = *program};
    skeleton->program.names = names;
    for (const char *at = text; *at;) {
        const CallKind kind = call_at(at);
        const size_t length = FLINT_MAX(1, word_length(at));
        if (kind == CALL_KINDS) {
            text_add(&skeleton->text, string_slice(arena, at, length));
            at += length;
            continue;
        }
        if (skeleton->calls.count == MOST_CALLS || skeleton->program.variable_count + 2 > MAX_SLOTS)
            return FAIL(error, NOWHERE, "this has too many calls of max, min, abs and H");
        const char *open = skip_spaces(at + length);
        const char *close = find_close(open, kind, error);
        if (!close)
            return false;
        const char *inside = string_slice(arena, open + 1, (size_t)(close - open) - 1);
        const ClosedForm *call = read_call(arena, program, kind, inside, error);
        if (!call)
            return false;
        const char *name = new_name(arena, &skeleton->program, text);
        names[skeleton->program.variable_count++] = name;
        LIST_PUSH(arena, &skeleton->calls, call);
        text_printf(&skeleton->text, " %s ", name);
        at = close + 1;
    }
    skeleton->program.fresh_count = 0;
    skeleton->program.ring = ring_new(arena, skeleton->program.variable_count + 1);
    return true;
}

/* Puts the calls back into a polynomial of the skeleton. NULL if a term has too many. */
static const ClosedForm *with_calls(Arena *arena, const Program *program, ClosedForms calls,
                                    const Poly *p) {
    ClosedForm *sum = closed_zero(arena, program->ring);
    fmpq *coefficient = rationals_new(arena, 1);
    for (size_t t = 0; t < poly_length(p); t++) {
        Exponents exponents;
        poly_term(coefficient, &exponents, p, t);
        const ClosedForm *product =
            closed_of(arena, poly_constant(arena, program->ring, coefficient));
        size_t total = 0;
        for (size_t i = 0; i < calls.count; i++) {
            const size_t power = exponents.of[program->variable_count + i];
            total += power;
            if (total > HIGHEST_POWER || product->terms.count > MOST_CALLS)
                return NULL;
            product = closed_mul(arena, product, closed_pow(arena, calls.items[i], power));
        }
        for (size_t v = program->variable_count; v < program->ring->slots; v++)
            exponents.of[v] = 0;
        closed_add_times(arena, sum, poly_monomial(arena, program->ring, &exponents), product);
    }
    return sum;
}

bool program_parse_closed(Arena *arena, ClosedForms *forms, const Program *program,
                          const char *text, Error *error) {
    Skeleton skeleton;
    if (!find_skeleton(arena, &skeleton, program, text, error))
        return false;
    const bool plain = skeleton.calls.count == 0;
    Polys polys = {0};
    if (!program_parse_polys(arena, &polys, plain ? program : &skeleton.program,
                             plain ? text : skeleton.text.bytes, error)) {
        error->at = plain ? error->at : NOWHERE;
        return false;
    }
    for (size_t i = 0; i < polys.count; i++) {
        const ClosedForm *form = plain ? closed_of(arena, polys.items[i])
                                       : with_calls(arena, program, skeleton.calls, polys.items[i]);
        if (!form)
            return FAIL(error, NOWHERE, "a term has too many factors of max, min, abs and H");
        LIST_PUSH(arena, forms, form);
    }
    return true;
}
