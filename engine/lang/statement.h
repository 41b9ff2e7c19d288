/* Parses statements and blocks. Private to lang/. */
#ifndef TAILBOUND_LANG_STATEMENT_H
#define TAILBOUND_LANG_STATEMENT_H

#include "engine/lang/reader.h"

typedef struct Loop Loop;

typedef struct {
    Reader *reader;
    Program *program;
    size_t count;       /* of statements and annotations so far */
    Loop *loop;         /* the innermost one that is open, or NULL */
    const char *closer; /* the word besides the keywords that ends the open block, or NULL */
} Parser;

/* Reads the bodies of the procedures, and from the optional `$` annotation to the end of the text.
 */
bool parse_body(Reader *reader, Program *program);

/* `closer` is "elif" or "until" where that word may end the block, and otherwise NULL. */
bool parse_block(Parser *parser, Block *block, const char *closer);

/* Appends a statement of the user's that begins at the next token. It is an empty GROUP so far,
 * and reader->code is its core. The values and temporaries of earlier statements are released. */
Statement *open_statement(Parser *parser, Block *block);

/* Whether it is a word, not a reserved one, that begins a loop or a jump. */
bool is_control_word(const Token *token);

bool at_statement_end(const Parser *parser);

/* Accepts the word that closes what `opener` began, or sets the error as refuse_closer does. */
bool expect_closer(Reader *reader, const Token *opener, TokenKind kind, const char *word);
bool refuse_closer(Reader *reader, const Token *opener, const char *word);

#endif
