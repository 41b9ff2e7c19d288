/* Turns values and conditions into hidden statements of the core language. Private to lang/.
 *
 * Statements are appended to reader->code, and are free until lower_pay. Where that is NULL, as in
 * an annotation, whatever needs a statement is refused. NULL or false means that an error was set.
 */
#ifndef TAILBOUND_LANG_LOWER_H
#define TAILBOUND_LANG_LOWER_H

#include "engine/lang/value.h"

/* Appends a hidden statement, whose other fields the caller fills in. `text` is copied. */
Statement *lower_statement(Reader *reader, StatementKind kind, Position at, const char *text);

/* Appends `variable := value`. */
bool lower_assign(Reader *reader, Position at, const char *text, size_t variable,
                  const Poly *value);

/* Appends a jump to the end of a GROUP, or with NULL to the end of the run. */
bool lower_leave(Reader *reader, Position at, const Statement *group);

/* Appends the requirement that `pred` holds; `rule` says so in words, and is not copied. */
bool lower_require(Reader *reader, TokenSpan span, const Pred *pred, const char *rule);

/* Requires the denominator of a RATIO to be positive. */
bool lower_divisor(Reader *reader, ParsedValue value);

/* Takes a temporary until the user's statement ends. Messages call it by `text`. */
bool lower_temporary(Reader *reader, size_t *variable, Position at, const char *text);

/* Appends what computes the value into a variable, which only the last of it writes. */
bool lower_store(Reader *reader, size_t variable, const char *text, ParsedValue value);

/* These compute as much as it takes to leave a RATIO or an EXTREME; a RATIO; and a RATIO without a
 * denominator. */
bool lower_operand(Reader *reader, ParsedValue *value);
bool lower_ratio(Reader *reader, ParsedValue *value);
bool lower_poly(Reader *reader, ParsedValue *value);

/* Like lower_poly, which refuses a quotient by a variable; this computes it into a temporary. */
bool lower_quotient(Reader *reader, ParsedValue *value);

/* A polynomial, in temporaries if need be, that equals the tree. */
const Poly *lower_tree(Reader *reader, Position at, const Extreme *tree);

/* A copy that the reader's arena owns. False if it has too many cases. */
bool lower_condition(Reader *reader, Position at, Condition *copy, Condition condition);

/* Appends the tests of a condition, with a jump to the end of `group` where it comes out as
 * `outcome`. */
bool lower_jump(Reader *reader, const Truth *truth, bool outcome, const Statement *group);

/* The blocks that run where a condition holds and where it fails. */
typedef struct {
    Block *yes;
    Block *no;
} Branches;

/* Appends the tests of a condition, and gives the two empty blocks for the caller to fill. */
bool lower_branch(Reader *reader, Branches *branches, const Truth *truth);

/* Lets the first step of these hidden statements, which always runs once, count as a step. */
void lower_pay(Block block);

#endif
