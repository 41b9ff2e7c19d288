#include "engine/lang/lexer.h"

#include "engine/base/limits.h"
#include "engine/lang/source.h"

#include <string.h>
#include <strings.h>

/* A spelling stands before those that it begins with. */
static const struct {
    const char *text;
    TokenKind kind;
} SPELLINGS[] = {
    {"param", TOKEN_PARAM},
    {"input", TOKEN_INPUT},
    {"where", TOKEN_WHERE},
    {"skip", TOKEN_SKIP},
    {"ndet", TOKEN_NDET},
    {"if", TOKEN_IF},
    {"then", TOKEN_THEN},
    {"else", TOKEN_ELSE},
    {"fi", TOKEN_FI},
    {"while", TOKEN_WHILE},
    {"do", TOKEN_DO},
    {"od", TOKEN_OD},
    {"refute", TOKEN_REFUTE},
    {"tick", TOKEN_TICK},
    {"assume", TOKEN_ASSUME},
    {"prob", TOKEN_PROB},
    {"true", TOKEN_TRUE},
    {"false", TOKEN_FALSE},
    {"and", TOKEN_AND},
    {"or", TOKEN_OR},
    {"not", TOKEN_NOT},
    {"&&", TOKEN_AND},
    {"||", TOKEN_OR},
    {":=", TOKEN_BECOMES},
    {"<=", TOKEN_LE},
    {">=", TOKEN_GE},
    {"!=", TOKEN_NE},
    {"==", TOKEN_EQ},
    {"=", TOKEN_EQ},
    {"!", TOKEN_NOT},
    {"<", TOKEN_LT},
    {">", TOKEN_GT},
    {"+", TOKEN_PLUS},
    {"-", TOKEN_MINUS},
    {"*", TOKEN_STAR},
    {"/", TOKEN_SLASH},
    {"^", TOKEN_CARET},
    {"(", TOKEN_OPEN},
    {")", TOKEN_CLOSE},
    {"{", TOKEN_OPEN_BRACE},
    {"}", TOKEN_CLOSE_BRACE},
    {"[", TOKEN_OPEN_BRACKET},
    {"]", TOKEN_CLOSE_BRACKET},
    {",", TOKEN_COMMA},
    {";", TOKEN_SEMICOLON},
    {":", TOKEN_COLON},
    {"$", TOKEN_DOLLAR},
};

/* The letter case and the classes of characters are ASCII's, whatever the locale. */
static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool token_is_keyword(const Token *token) {
    return token->kind > TOKEN_NUMBER && is_letter(token->text[0]);
}

/* The text in ASCII and without comments, with the place that each character came from. */
typedef struct {
    char *text;
    Position *places;
} Plain;

static bool refuse_character(Error *error, Position at, const char *start, uint32_t code_point,
                             int length) {
    if (code_point == 0xB2 || code_point == 0xB3)
        return FAIL(error, at, "write a power with '^', as in x^2");
    if (code_point < ' ' || (code_point >= 0x7F && code_point < 0xA0))
        return FAIL(error, at, "the control character U+%04X cannot stand here; delete it",
                    (unsigned)code_point);
    return FAIL(error, at,
                "'%.*s' (U+%04X) is not part of the language; names are made of ASCII letters, "
                "digits and '_'",
                length, start, (unsigned)code_point);
}

/* How a character is written in ASCII, or NULL. `itself` is the text of one that is ASCII. */
static const char *spelling_of(uint32_t code_point, const char *itself) {
    if (code_point >= '\t' && code_point <= '\f')
        return " ";
    return code_point >= ' ' && code_point < 0x7F ? itself : source_plain_spelling(code_point);
}

static bool make_plain(Arena *arena, Plain *plain, const char *text, Error *error) {
    const size_t size = strlen(text) + 1; /* no ASCII spelling is longer than its symbol */
    *plain = (Plain){NEW(arena, char, size), NEW(arena, Position, size)};
    size_t length = 0;
    Position at = {1, 1};
    Position end = at;
    while (*text) {
        if (text[0] == '#' || (text[0] == '/' && text[1] == '/')) {
            while (*text && source_line_end(text) == 0)
                text++;
            continue;
        }
        const char *start = text;
        const size_t line_end = source_line_end(text);
        const uint32_t code_point = line_end > 0 ? '\n' : source_next(&text);
        text += line_end;
        const char ascii[] = {*start, '\0'};
        const char *spelling = spelling_of(code_point, ascii);
        if (!spelling)
            return refuse_character(error, at, start, code_point, (int)(text - start));
        for (; *spelling; spelling++) {
            end = *spelling == ' ' ? end : (Position){at.line, at.column + 1};
            plain->places[length] = at;
            plain->text[length++] = *spelling;
        }
        at = code_point == '\n' ? (Position){at.line + 1, 1} : (Position){at.line, at.column + 1};
    }
    plain->places[length] = end;
    return true;
}

static size_t number_length(const char *text) {
    size_t n = strspn(text, "0123456789");
    if (text[n] == '.')
        n += 1 + strspn(text + n + 1, "0123456789");
    if (text[n] != 'e' && text[n] != 'E')
        return n;
    const size_t first = n + 1 + (text[n + 1] == '+' || text[n + 1] == '-');
    return is_digit(text[first]) ? first + strspn(text + first, "0123456789") : n;
}

/* Copies a token's text into the zeroed pool, and moves past it and its NUL. */
static const char *keep(char **pool, const char *text, size_t length) {
    const char *copy = memcpy(*pool, text, length);
    *pool += length + 1;
    return copy;
}

static const char *mend_for(char stranger) {
    switch (stranger) {
    case '&':
        return "write 'and' or '&&'";
    case '|':
        return "write 'or' or '||', and abs(x) for |x|";
    case '%':
        return "write a remainder with 'mod', and a probability as 0.25";
    default:
        return "delete it, or begin a comment with '#'";
    }
}

/* Whether the text begins with a spelling. A word of that length must match it as a whole. The
 * first test only saves time: setting that bit makes a capital letter a small one. */
static bool is_spelled(const char *text, size_t word, const char *spelling) {
    if ((spelling[0] | 0x20) != (text[0] | 0x20))
        return false;
    const size_t length = strlen(spelling);
    return word <= length && strncasecmp(text, spelling, length) == 0;
}

/* Sets the kind and the text of the token that begins at `text`. */
static bool read_token(char **pool, Token *token, const char *text, Error *error) {
    if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1]))) {
        token->kind = TOKEN_NUMBER;
        token->text = keep(pool, text, number_length(text));
        return true;
    }
    size_t word = 0;
    while (is_letter(text[word]) || is_digit(text[word]))
        word++;
    if (word > MAX_NAME_LENGTH)
        return FAIL(error, token->at, "this name is past the limit of %d characters; shorten it",
                    MAX_NAME_LENGTH);
    token->kind = TOKEN_NAME;
    token->text = word > 0 ? keep(pool, text, word) : NULL;
    for (size_t i = 0; word != 1 && i < COUNT_OF(SPELLINGS); i++) { /* no keyword is one letter */
        const char *spelling = SPELLINGS[i].text;
        if (is_spelled(text, word, spelling)) {
            token->kind = SPELLINGS[i].kind;
            token->text = word > 0 ? token->text : spelling;
            return true;
        }
    }
    if (word > 0)
        return true;
    return FAIL(error, token->at, "'%c' is not part of the language; %s", *text, mend_for(*text));
}

bool lex(Arena *arena, Tokens *tokens, const char *text, Error *error) {
    *tokens = (Tokens){0};
    if (strlen(text) > MAX_SOURCE_BYTES) {
        unsigned line = 1;
        for (size_t i = 0; i < MAX_SOURCE_BYTES; i++)
            line += text[i] == '\n';
        return FAIL(error, (Position){line, 1}, "the text is past the limit of %d MiB on file size",
                    MAX_SOURCE_BYTES >> 20);
    }
    Plain plain;
    if (!make_plain(arena, &plain, text, error))
        return false;
    const size_t most = strlen(plain.text) + 1; /* a token has at least one character */
    char *pool = NEW(arena, char, 2 * most);
    *tokens = (Tokens){.items = NEW(arena, Token, most), .capacity = most};
    for (size_t i = 0;;) {
        const size_t gap = strspn(plain.text + i, " ");
        i += gap;
        Token token = {TOKEN_END, plain.places[i], gap > 0, ""};
        if (plain.text[i] && !read_token(&pool, &token, plain.text + i, error))
            return false;
        LIST_PUSH(arena, tokens, token);
        if (token.kind == TOKEN_END)
            return true;
        i += strlen(token.text);
    }
}
