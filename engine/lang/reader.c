#include "engine/lang/reader.h"

#include <string.h>
#include <strings.h>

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
    return strcasecmp(reader->token->text, word) == 0 && reader_accept(reader, TOKEN_NAME);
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
    static const char *const chains[] = {"elif", "elsif", "elseif", NULL};
    static const char *const loops[] = {"for", "repeat", "until", "loop", NULL};
    static const char *const exits[] = {"break", "return", "exit", "halt", NULL};
    static const char *const types[] = {"int", "var", "real", "float", "double", "let", NULL};
    if (is_among(word, closers))
        return "an 'if' ends with 'fi', and a 'while' with 'od'";
    if (is_among(word, chains))
        return "write 'else if ... fi fi'";
    if (is_among(word, loops))
        return "the only loop is 'while COND do ... od'";
    if (is_among(word, exits))
        return "'refute COND' ends the run early";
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
                                           : "a demonic '*' is a whole condition";
    case TOKEN_SLASH:
        return token[1].kind == TOKEN_STAR ? "a comment begins with '#' or '//'" : NULL;
    case TOKEN_LT:
    case TOKEN_GT:
    case TOKEN_EQ:
        return after_operand ? NULL : "the comparisons are '<', '<=', '>', '>=', '=' and '!='";
    case TOKEN_BECOMES:
        return "':=' assigns, and '=' compares; is a ';' or a keyword missing before this?";
    case TOKEN_PROB:
        return "'prob(...)' is a whole condition; nest two tests to combine it with another";
    case TOKEN_NAME:
    case TOKEN_OPEN:
        if (after_operand && !token->spaced)
            return "write a product with '*', as in 2*x";
        if (token->kind == TOKEN_OPEN && before->kind == TOKEN_NAME)
            return "there are no functions, only distributions such as Unif(0, 1)";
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

const char *reader_text_since(const Reader *reader, const Token *start) {
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    for (const Token *token = start; token < reader->token; token++) {
        text_add(&text, token > start && token->spaced ? " " : "");
        text_add(&text, token->text);
    }
    const char *result = string_copy(reader->arena, text_string(&text));
    arena_clear(&scratch);
    return result;
}
