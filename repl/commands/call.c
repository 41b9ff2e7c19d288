#include "repl/commands/call.h"

#include "engine/base/limits.h"
#include "repl/base/files.h"
#include "repl/base/numbers.h"

#include <limits.h>
#include <string.h>

const Word *call_peek(const Call *call) {
    return call->next < call->words.count ? &call->words.items[call->next] : NULL;
}

bool call_at(const Call *call, const char *keyword) {
    const Word *word = call_peek(call);
    return word && !word->quoted && strcmp(word->key, keyword) == 0;
}

bool call_accept(Call *call, const char *keyword) {
    const bool found = call_at(call, keyword);
    call->next += found;
    return found;
}

const Word *call_take(Call *call, const char *what) {
    const Word *word = call_peek(call);
    if (word)
        call->next++;
    else
        error_set(call->error, NOWHERE, "%s is missing; see 'help %s'", what, call->command->name);
    return word;
}

const char *call_rest(Call *call, const char *what) {
    const Word *first = call_take(call, what);
    if (!first)
        return NULL;
    Text text = {.arena = call->arena};
    text_add(&text, first->plain);
    for (; call_peek(call); call->next++)
        text_printf(&text, " %s", call_peek(call)->plain);
    return text_string(&text);
}

bool call_end(Call *call) {
    const Word *word = call_peek(call);
    if (!word)
        return true;
    const bool takes_file = strstr(call->command->usage, "FILE") != NULL;
    return REFUSE(call, "unexpected '%.40s'%s; see 'help %s'", word->text,
                  takes_file ? " (put a name with spaces in quotes)" : "", call->command->name);
}

bool call_at_number(const Call *call) {
    const Word *word = call_peek(call);
    if (!word || word->quoted || !*word->plain)
        return false;
    const size_t name = strspn(word->key, "abcdefghijklmnopqrstuvwxyz");
    return word->key[name] == '(' || strchr("0123456789.+-", *word->plain);
}

static bool is_named_operator(const char *word) {
    return strcmp(word, "div") == 0 || strcmp(word, "mod") == 0;
}

/* A sign before a number begins another number, as in the list `1 -1`; one alone is an operator. */
static bool is_continued(const Word *last, const Word *next, int open_parentheses) {
    const size_t length = strlen(last->plain);
    if (next->quoted || length == 0 || !*next->plain)
        return false;
    if (open_parentheses > 0 || strchr("+-*/^", last->plain[length - 1]))
        return true;
    if (is_named_operator(last->plain) || is_named_operator(next->plain))
        return true;
    return strchr("*/^", *next->plain) || (strchr("+-%", *next->plain) && !next->plain[1]);
}

void call_join_expression(Call *call) {
    Word *words = call->words.items;
    Text joined = {.arena = call->arena};
    int open_parentheses = 0;
    size_t last = call->next;
    for (; last < call->words.count; last++) {
        text_printf(&joined, "%s%s", last > call->next ? " " : "", words[last].text);
        for (const char *at = words[last].plain; *at; at++)
            open_parentheses += (*at == '(') - (*at == ')');
        if (last + 1 == call->words.count ||
            !is_continued(words + last, words + last + 1, open_parentheses))
            break;
    }
    if (last == call->next)
        return;
    words[call->next] = word_of(call->arena, text_string(&joined), false);
    memmove(words + call->next + 1, words + last + 1,
            (call->words.count - last - 1) * sizeof *words);
    call->words.count -= last - call->next;
}

/* A program with a param for each name that a number may use: the current program's params, and
 * its inputs at their present values. It is made only for a number that needs it. */
static const Program *scope_for(Call *call, const char *text) {
    const bool plain = strspn(text, "0123456789.+-*/^()% ") == strlen(text) ||
                       rational_parse(call->arena, text, MAX_DIGITS);
    const Program *program = plain || !call->entry ? NULL : call_program(call);
    if (!program || !program_has_inputs(program))
        return program;
    Text scope = {.arena = call->arena};
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *declaration = &program->declarations.items[i];
        text_printf(&scope, "param %s = %s;\n", declaration->name,
                    rational_exact(call->arena, declaration->value));
    }
    text_add(&scope, "skip");
    const Program *constants = program_parse(call->arena, scope.bytes, (Overrides){0}, call->error);
    return constants ? constants : program;
}

static const fmpq *evaluate(Call *call, const char *text, const char *what) {
    return number_read(call->arena, scope_for(call, text), text, what, call->error);
}

const fmpq *call_number(Call *call, const char *what) {
    call_join_expression(call);
    const Word *word = call_take(call, what);
    return word ? evaluate(call, word->plain, what) : NULL;
}

bool call_count(Call *call, size_t *count, const char *what, size_t least, size_t most) {
    call_join_expression(call);
    const Word *word = call_take(call, what);
    return word && count_read(count, scope_for(call, word->plain), word->plain, what, least, most,
                              call->error);
}

bool call_range(Call *call, const fmpq **low, const fmpq **high, const char *what) {
    call_join_expression(call);
    const Word *word = call_take(call, what);
    if (!word)
        return false;
    const char *dots = strstr(word->plain, "..");
    const char *first =
        dots ? string_slice(call->arena, word->plain, (size_t)(dots - word->plain)) : word->plain;
    *low = evaluate(call, first, what);
    *high = NULL;
    if (!*low)
        return false;
    if (dots)
        return (*high = evaluate(call, dots + 2, what)) != NULL;
    const size_t start = call->next;
    if ((call_accept(call, "to") || call_accept(call, "..")) && call_peek(call))
        *high = call_number(call, what);
    if (!*high) /* `to` may also come before a file */
        call->next = start;
    return true;
}

const Statement *call_statement(Call *call, const Program *program) {
    const Word *word = call_take(call, "the line");
    if (!word)
        return NULL;
    const size_t length = strcspn(word->plain, ":");
    const char *rest = word->plain + length + (word->plain[length] == ':');
    size_t line;
    size_t column = 0;
    if (!count_read(&line, NULL, string_slice(call->arena, word->plain, length), "", 1, INT_MAX,
                    call->error) ||
        (*rest && !count_read(&column, NULL, rest, "", 1, INT_MAX, call->error))) {
        error_set(
            call->error, NOWHERE,
            "expected LINE or LINE:COLUMN, as 'list' numbers them, not '%.40s'; see 'help %s'",
            word->text, call->command->name);
        return NULL;
    }
    return program_find(program, (Position){(unsigned)line, (unsigned)column}, call->error);
}

Entry *call_entry(Call *call) {
    const Word *word = call_take(call, "the name");
    Entry *entry = word ? session_find(&call->session, word->text) : NULL;
    if (entry || !word)
        return entry;
    Nearest nearest = {.typed = word->text};
    for (size_t i = 0; i < call->session.entries.count; i++)
        nearest_offer(&nearest, call->session.entries.items[i].name);
    error_set(call->error, NOWHERE, "no program or pin is called '%.80s'; %s", word->text,
              nearest_advice(call->arena, &nearest, "'programs' lists them"));
    return NULL;
}

const char *call_output(Call *call, FileKind kind) {
    const Word *word = call_take(call, "the file");
    if (!word)
        return NULL;
    const char *path = path_expand(call->arena, word->text);
    const char *absolute = path_absolute(call->arena, path);
    for (size_t i = 0; i < call->session.entries.count; i++) {
        const Entry *entry = &call->session.entries.items[i];
        if (entry->file && strcmp(entry->file, absolute) == 0) {
            error_set(call->error, NOWHERE, "'%.300s' holds the program %s; choose another name",
                      path, entry->name);
            return NULL;
        }
    }
    return kind_check_output(path, kind, call->error) ? path : NULL;
}

const Program *call_program(Call *call) {
    const Problem source = {.text = call->entry->problem.text,
                            .overrides = call->entry->problem.overrides};
    const char *key = problem_encode(call->arena, &source);
    Parsed *parsed = &call->shell->parsed;
    if (parsed->key && strcmp(parsed->key, key) == 0)
        return parsed->program;
    arena_adopt(call->arena, &parsed->arena); /* this command may still hold the old one */
    const Problem own = question_decode(&parsed->arena, key).problem;
    parsed->program = program_parse(&parsed->arena, own.text, own.overrides, call->error);
    parsed->key = parsed->program ? string_copy(&parsed->arena, key) : NULL;
    return parsed->program;
}

void call_say(Call *call, const char *format, ...) {
    Text message = {.arena = call->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    put_text(call->result, "message", text_string(&message));
}

const Declaration *call_declaration(Call *call, const Program *program, const char *name) {
    const Declaration *declaration = program_declaration(program, name);
    if (declaration)
        return declaration;
    Nearest nearest = {.typed = name};
    for (size_t i = 0; i < program->declarations.count; i++)
        nearest_offer(&nearest, program->declarations.items[i].name);
    error_set(call->error, NOWHERE, "%s has no param or input '%.40s'; %s", call->entry->name, name,
              nearest_advice(call->arena, &nearest, "'param' lists them"));
    return NULL;
}
