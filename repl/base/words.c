#include "repl/base/words.h"

#include "engine/lang/source.h"

#include <string.h>

/* The ASCII character that the one at *cursor stands for, or else '?'. Moves past it. */
static char next_plain(const char **cursor) {
    const uint32_t code_point = source_next(cursor);
    const char *spelling = source_plain_spelling(code_point);
    if (spelling && strlen(spelling) == 1)
        return *spelling;
    if (code_point == '\t' || code_point == '\f' || code_point == '\v')
        return ' ';
    return (char)(code_point < 0x80 ? code_point : '?');
}

static char peek_plain(const char *at) {
    return next_plain(&at);
}

static bool ends_command(char c) {
    return c == '\0' || c == '\n' || c == ';';
}

Word word_of(Arena *arena, const char *text, bool quoted) {
    Text plain = {.arena = arena};
    text_add(&plain, "");
    for (const char *at = text; *at;) {
        const char *start = at;
        const char *spelling = source_plain_spelling(source_next(&at));
        text_add_bytes(&plain, spelling ? spelling : start,
                       spelling ? strlen(spelling) : (size_t)(at - start));
    }
    char *key = arena_copy(arena, plain.bytes, plain.length + 1, 1);
    for (char *c = key; *c; c++)
        if (*c >= 'A' && *c <= 'Z')
            *c = (char)(*c - 'A' + 'a');
    return (Word){text, plain.bytes, key, quoted};
}

/* A quote closes only at the end of a word, so that 'it's mine.pp' reads as it was meant. */
static bool closes_quote(const char *at, char quote) {
    return next_plain(&at) == quote && (peek_plain(at) == ' ' || ends_command(*at));
}

static bool read_word(Arena *arena, Word *word, const char **cursor, Error *error) {
    const char *at = *cursor;
    const char first = peek_plain(at);
    const bool quoted = first == '"' || first == '\'';
    if (quoted)
        source_next(&at);
    Text text = {.arena = arena};
    while (quoted ? !closes_quote(at, first) : !ends_command(*at) && peek_plain(at) != ' ') {
        if (*at == '\0' || *at == '\n')
            return FAIL(error, NOWHERE, "the quote %c is not closed", first);
        if (*at == '\\' && first != '\'' && at[1] && strchr(" \"';#\\", at[1]))
            at++;
        const char *start = at;
        source_next(&at);
        text_add_bytes(&text, start, (size_t)(at - start));
    }
    if (quoted)
        source_next(&at);
    *cursor = at;
    *word = word_of(arena, text_string(&text), quoted);
    return true;
}

bool words_read(Arena *arena, Words *words, const char **cursor, Error *error) {
    const char *start = *cursor;
    while (!ends_command(**cursor)) {
        Word word;
        if (peek_plain(*cursor) == ' ')
            source_next(cursor);
        else if (**cursor == '#' || (words->count == 0 && strncmp(*cursor, "//", 2) == 0))
            *cursor += strcspn(*cursor, "\n");
        else if (!read_word(arena, &word, cursor, error))
            return false;
        else if (*cursor - start > MAX_COMMAND_BYTES)
            return FAIL(error, NOWHERE, "this command is past the limit of %d bytes",
                        MAX_COMMAND_BYTES);
        else
            LIST_PUSH(arena, words, word);
    }
    return true;
}

void nearest_offer(Nearest *nearest, const char *candidate) {
    const size_t length = strlen(nearest->typed);
    const bool prefix = length > 1 && strncmp(nearest->typed, candidate, length) == 0;
    const size_t distance = prefix ? 1 : string_distance(nearest->typed, candidate);
    if (distance <= 1 + length / 5 && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

const char *nearest_advice(Arena *arena, const Nearest *nearest, const char *otherwise) {
    return nearest->best ? string_format(arena, "did you mean '%s'?", nearest->best) : otherwise;
}
