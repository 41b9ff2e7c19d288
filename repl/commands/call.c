#include "repl/commands/call.h"

#include "repl/base/files.h"
#include "repl/base/numbers.h"

#include <limits.h>
#include <string.h>

const Word *call_peek(const Call *call) {
    return call->next < call->words.count ? &call->words.items[call->next] : NULL;
}

bool call_accept(Call *call, const char *keyword) {
    const Word *word = call_peek(call);
    const bool found = word && !word->quoted && strcmp(word->key, keyword) == 0;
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
    return word && !word->quoted && *word->plain && strchr("0123456789.+-", *word->plain);
}

bool call_count(Call *call, size_t *count, const char *what, size_t least, size_t most) {
    const Word *word = call_take(call, what);
    return word && count_read(count, word->plain, what, least, most, call->error);
}

bool call_range(Call *call, const fmpq **low, const fmpq **high, const char *what) {
    const Word *word = call_take(call, what);
    if (!word)
        return false;
    const char *dots = strstr(word->plain, "..");
    const char *first =
        dots ? string_slice(call->arena, word->plain, (size_t)(dots - word->plain)) : word->plain;
    *low = number_read(call->arena, first, what, call->error);
    *high = NULL;
    if (!*low)
        return false;
    if (dots)
        return (*high = number_read(call->arena, dots + 2, what, call->error)) != NULL;
    const size_t start = call->next;
    if ((call_accept(call, "to") || call_accept(call, "..")) && call_peek(call))
        *high = number_read(call->arena, call_peek(call)->plain, what, call->error);
    call->next = *high ? call->next + 1 : start; /* `to` may also come before a file */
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
    if (!count_read(&line, string_slice(call->arena, word->plain, length), "", 1, INT_MAX,
                    call->error) ||
        (*rest && !count_read(&column, rest, "", 1, INT_MAX, call->error))) {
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
    const Problem *problem = &call->entry->problem;
    return program_parse(call->arena, problem->text, problem->overrides, call->error);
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
