/* Splits program text into tokens. */
#ifndef TAILBOUND_LANG_LEXER_H
#define TAILBOUND_LANG_LEXER_H

#include "engine/base/error.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    /* Keywords, in any letter case. */
    TOKEN_PARAM,
    TOKEN_INPUT,
    TOKEN_WHERE,
    TOKEN_SKIP,
    TOKEN_NDET,
    TOKEN_IF,
    TOKEN_THEN,
    TOKEN_ELSE,
    TOKEN_FI,
    TOKEN_WHILE,
    TOKEN_DO,
    TOKEN_OD,
    TOKEN_REFUTE,
    TOKEN_TICK,
    TOKEN_ASSUME,
    TOKEN_PROB,
    TOKEN_TRUE,
    TOKEN_FALSE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT,
    /* Symbols. */
    TOKEN_BECOMES,
    TOKEN_LE,
    TOKEN_GE,
    TOKEN_NE,
    TOKEN_EQ,
    TOKEN_LT,
    TOKEN_GT,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_STAR,
    TOKEN_SLASH,
    TOKEN_CARET,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_BRACE,
    TOKEN_CLOSE_BRACE,
    TOKEN_OPEN_BRACKET,
    TOKEN_CLOSE_BRACKET,
    TOKEN_COMMA,
    TOKEN_SEMICOLON,
    TOKEN_COLON,
    TOKEN_DOLLAR
} TokenKind;

typedef struct {
    TokenKind kind;
    Position at;
    bool spaced;      /* white space or a comment stands before it */
    const char *text; /* in ASCII */
} Token;

/* The last token is TOKEN_END. */
typedef LIST(Token) Tokens;

bool lex(Arena *arena, Tokens *tokens, const char *text, Error *error);

bool token_is_keyword(const Token *token);

#endif
