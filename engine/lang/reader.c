#include "engine/lang/reader.h"

#include <string.h>
#include <strings.h>

bool token_is_word(const Token *token, const char *word) {
    return token->kind == TOKEN_NAME && strcasecmp(token->text, word) == 0;
}

/* Whether an operand can begin here, so that the two signs before it are not `++` or `--`. A name
 * is no such operand if it ends a block, or begins the next statement after a missing ';'. */
static bool begins_operand(const Token *token) {
    if (token->kind == TOKEN_NAME)
        return !token_is_word(token, "elif") && !token_is_word(token, "until") &&
               token[1].kind != TOKEN_BECOMES && token[-1].at.line == token->at.line;
    return token->kind == TOKEN_NUMBER || token->kind == TOKEN_OPEN || token->kind == TOKEN_PLUS ||
           token->kind == TOKEN_MINUS || token->kind == TOKEN_TRUE || token->kind == TOKEN_FALSE;
}

bool token_begins_assignment(const Token *token) {
    if (token->kind != TOKEN_NAME && !token_is_keyword(token))
        return false;
    const Token *sign = token + 1;
    if (sign->kind == TOKEN_BECOMES)
        return true;
    if (sign->kind == TOKEN_COMMA)
        return token->kind == TOKEN_NAME && sign[1].kind == TOKEN_NAME;
    if (sign->kind < TOKEN_PLUS || sign->kind > TOKEN_SLASH || sign[1].spaced)
        return false;
    if (sign[1].kind == TOKEN_EQ)
        return strcmp(sign[1].text, "=") == 0;
    return token->kind == TOKEN_NAME && sign->kind <= TOKEN_MINUS && sign[1].kind == sign->kind &&
           !begins_operand(sign + 2);
}

bool token_begins_statement(const Token *token) {
    const TokenKind kind = token->kind;
    return kind == TOKEN_IF || kind == TOKEN_WHILE || kind == TOKEN_TICK || kind == TOKEN_SKIP ||
           kind == TOKEN_REFUTE || kind == TOKEN_ASSUME || kind == TOKEN_OPEN_BRACE ||
           token_begins_assignment(token);
}

bool token_begins_call(const Token *token) {
    if (token->kind != TOKEN_NAME || token[1].kind != TOKEN_OPEN)
        return false;
    const Token *inner = token + 2;
    for (size_t depth = 0; inner->kind == TOKEN_OPEN && depth < MAX_NESTING; depth++)
        inner++;
    if (!token_begins_statement(inner))
        return true;
    const TokenKind next = inner[1].kind; /* these can go on an argument too */
    return next == TOKEN_COMMA || next == TOKEN_PLUS || next == TOKEN_MINUS;
}

bool reader_at(const Reader *reader, TokenKind kind) {
    return reader->token->kind == kind;
}

bool reader_accept(Reader *reader, TokenKind kind) {
    if (!reader_at(reader, kind))
        return false;
    reader->token += kind != TOKEN_END;
    return true;
}

bool reader_accept_word(Reader *reader, const char *word) {
    return token_is_word(reader->token, word) && reader_accept(reader, TOKEN_NAME);
}

bool reader_expect(Reader *reader, TokenKind kind, const char *wanted) {
    if (reader_accept(reader, kind))
        return true;
    reader_refuse(reader, wanted);
    return false;
}

static bool is_among(const char *word, const char *const *words) {
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

static const char *foreign_word_advice(const char *word) {
    static const char *const closers[] = {"end", "endif", "endwhile", "done", "wend", NULL};
    static const char *const chains[] = {"elsif", "elseif", NULL};
    static const char *const loops[] = {"loop", "foreach", "step", "by", "in", NULL};
    static const char *const exits[] = {"exit", "halt", "stop", "goto", NULL};
    static const char *const types[] = {"int", "var", "real", "float", "double", "let", NULL};
    if (is_among(word, closers))
        return "an 'if' ends with 'fi', and a 'while' or a 'for' with 'od'";
    if (is_among(word, chains))
        return "write 'elif'";
    if (is_among(word, loops))
        return "the loops are 'while COND do ... od', 'for i := 1 to n do ... od' and "
               "'repeat ... until COND'";
    if (is_among(word, exits))
        return "'break' leaves a loop, and 'return' ends the run";
    if (strcasecmp(word, "elif") == 0)
        return "'elif' follows the 'then' block of an 'if', before any 'else'";
    if (strcasecmp(word, "until") == 0)
        return "'until' closes a 'repeat'";
    if (is_among(word, types))
        return "variables need no declaration; write x := 0";
    return NULL;
}

static const char *advice(const Reader *reader) {
    const Token *token = reader->token;
    const Token *before = token > reader->first ? token - 1 : &(const Token){.kind = TOKEN_END};
    const bool starts_line = before->at.line < token->at.line;
    const bool after_number = before->kind == TOKEN_NUMBER;
    const bool after_operand =
        after_number || before->kind == TOKEN_NAME || before->kind == TOKEN_CLOSE;
    switch (token->kind) {
    case TOKEN_COMMA:
        return after_number && token[1].kind == TOKEN_NUMBER
                   ? "for a decimal comma write a point (0.5), and leave out thousands separators"
                   : NULL;
    case TOKEN_NUMBER:
        if (starts_line)
            return "if this is a line number that was pasted in, delete the line numbers";
        return after_number ? "write a number without spaces or separators" : NULL;
    case TOKEN_OPEN_BRACE:
    case TOKEN_CLOSE_BRACE:
        return "braces enclose only annotations; write 'if COND then ... fi' and "
               "'while COND do ... od'";
    case TOKEN_COLON:
        return token[1].kind == TOKEN_EQ ? "write ':=' without a space"
                                         : "write 'if COND then ... fi' and 'while COND do ... od'";
    case TOKEN_STAR:
        if (before->kind == TOKEN_STAR)
            return "write a power with '^', as in x^2";
        return before->kind == TOKEN_SLASH ? "a comment begins with '#' or '//'"
                                           : "a demonic '*' is a condition, and no number";
    case TOKEN_SLASH:
        return token[1].kind == TOKEN_STAR ? "a comment begins with '#' or '//'" : NULL;
    case TOKEN_LT:
    case TOKEN_GT:
    case TOKEN_EQ:
        return after_operand ? NULL : "the comparisons are '<', '<=', '>', '>=', '=' and '!='";
    case TOKEN_BECOMES:
        return "':=' assigns, and '=' compares; is a ';' or a keyword missing before this?";
    case TOKEN_NDET:
        return "a choice is a whole assignment, as in 'x := ndet Int[0, 3]'";
    case TOKEN_OPEN_BRACKET:
        return before->kind == TOKEN_NAME ? "there are no arrays" : NULL;
    case TOKEN_NAME:
    case TOKEN_OPEN:
        if (after_operand && !token->spaced)
            return "write a product with '*', as in 2*x";
        if (token->kind == TOKEN_OPEN && before->kind == TOKEN_NAME)
            return "there is no function of that name, and a product is written with '*'";
        return foreign_word_advice(token->text);
    default:
        return NULL;
    }
}

void reader_refuse(Reader *reader, const char *wanted) {
    const Token *token = reader->token;
    if (token->kind == TOKEN_END) {
        error_set(reader->error, token->at, "expected %s, but the text ends here", wanted);
        return;
    }
    const char *mend = advice(reader);
    error_set(reader->error, token->at, "expected %s, but found %s'%.40s'%s%s", wanted,
              token_is_keyword(token) ? "the reserved word " : "", token->text, mend ? "; " : "",
              mend ? mend : "");
}

bool reader_descend(Reader *reader) {
    if (++reader->depth <= MAX_NESTING)
        return true;
    return FAIL(reader->error, reader->token->at,
                "this is past the limit of %d levels of nesting; flatten it", MAX_NESTING);
}

/* The text of the tokens, up to the first that passes `longest` characters. */
static const char *tokens_text(Arena *arena, TokenSpan span, size_t longest) {
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    for (const Token *token = span.start; token < span.end && text.length < longest; token++) {
        text_add(&text, token > span.start && token->spaced ? " " : "");
        text_add(&text, token->text);
    }
    const char *result = string_copy(arena, text_string(&text));
    arena_clear(&scratch);
    return result;
}

const char *reader_text_since(const Reader *reader, const Token *start) {
    return tokens_text(reader->arena, (TokenSpan){start, reader->token}, SIZE_MAX);
}

const char *span_text(Reader *reader, TokenSpan span) {
    enum { LONGEST_SPAN = 200 };
    return tokens_text(&reader->scratch, span, LONGEST_SPAN);
}
