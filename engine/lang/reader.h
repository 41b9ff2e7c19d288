/* The state that the parts of the parser share, and its syntax errors. Private to lang/. */
#ifndef TAILBOUND_LANG_READER_H
#define TAILBOUND_LANG_READER_H

#include "engine/lang/lexer.h"
#include "engine/lang/program.h"

/* The tokens from `start` up to, but without, `end`. */
typedef struct {
    const Token *start;
    const Token *end;
} TokenSpan;

/* From a `proc` up to its `do`. */
typedef struct {
    TokenSpan span;
    size_t procedure;
} Heading;

/* What reading a whole program keeps track of. */
typedef struct {
    size_t taken;        /* the temporaries that the user's current statement holds */
    size_t most_taken;   /* by any statement so far */
    bool lacks_room;     /* the ring has too few temporaries */
    size_t fresh_values; /* the draws, choices and floors so far */
    size_t statements;   /* of the core language, so far */
    VarSet written;      /* the variables that some statement so far assigns */
    VarSet single;       /* the variables that may not become fractions */
    VarSet fractions;    /* those that are, and that the current statement has read */
    Position first_reading[MAX_VARIABLES];
    const char *names[MAX_SLOTS]; /* with each temporary called by what it holds */

    /* For procedures. */
    LIST(Heading) headings; /* in the order of the text */
    const Heading *by_name; /* the same, sorted; NULL until all are declared */
    Procedure *procedure;   /* the one that is being read; NULL for the main block */
    Scope *scope;           /* likewise; NULL among the declarations */
    const Token *last_call; /* in the current statement, or else its first token */
    VarSet inputs;
    VarSet seen_inputs;  /* those whose values some procedure reads */
    size_t most_outputs; /* of a procedure that is not inlined */
    size_t most_passed;  /* likewise: its parameters and memories */

    /* The helpers that this reading wants; see layout.h. */
    size_t named; /* the user's variables, which have the first slots */
    const char *prefix;
    LIST(const char *) helpers;
    bool lacks_helpers; /* there is no room for one */
} Lowering;

typedef struct {
    Arena *arena;           /* owns the results */
    Arena scratch;          /* owns the values of the current statement */
    const Program *program; /* the names, and the declarations so far */
    Error *error;
    const Token *first;
    const Token *token; /* the next to be read */
    size_t depth;
    double expansion;   /* words written so far; see MAX_EXPANSION */
    Lowering *lowering; /* NULL unless the text is a whole program */
    Block *code;        /* takes the hidden statements; NULL where nothing can be computed */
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

/* The same for a span, in the scratch arena. A long one is cut short. */
const char *span_text(Reader *reader, TokenSpan span);

/* Whether it is the name `word`, in any letter case. Such a word is not reserved: the tokens after
 * it tell whether it is a variable. */
bool token_is_word(const Token *token, const char *word);

/* Whether it is a word that `:=`, `+=` or its kin, a final `++` or `--`, or `, NAME` follows. */
bool token_begins_assignment(const Token *token);

/* Whether it begins an assignment or an annotation, or is a keyword that begins a statement. */
bool token_begins_statement(const Token *token);

/* Whether it is a name that arguments follow. In `assume x > min (y := 1)` it is not. */
bool token_begins_call(const Token *token);

#endif
