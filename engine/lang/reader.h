/* The state that the parts of the parser share, and its syntax errors. Private to lang/. */
#ifndef TAILBOUND_LANG_READER_H
#define TAILBOUND_LANG_READER_H

#include "engine/lang/lexer.h"
#include "engine/lang/program.h"

typedef struct {
    Arena *arena;           /* owns the results */
    const Program *program; /* the names, and the declarations so far */
    Error *error;
    const Token *first;
    const Token *token; /* the next to be read */
    size_t depth;
    double expansion;        /* words written so far; see MAX_EXPANSION */
    Position *first_reading; /* of each variable; may be NULL */
} Reader;

bool reader_at(const Reader *reader, TokenKind kind);
bool reader_accept(Reader *reader, TokenKind kind);

/* Accepts a name that is `word` in any letter case. */
bool reader_accept_word(Reader *reader, const char *word);

/* Accepts the token or sets the error; `wanted` completes "expected ...". */
bool reader_expect(Reader *reader, TokenKind kind, const char *wanted);

/* Sets the error for the next token, with the likely cause where it is a common slip. */
void reader_refuse(Reader *reader, const char *wanted);

/* Counts a level of nesting; the caller lowers `depth` again. */
bool reader_descend(Reader *reader);

/* The tokens from `start` up to the next one, with their spacing made plain. */
const char *reader_text_since(const Reader *reader, const Token *start);

#endif
