#include "tests/engine/syntax.h"

#include "engine/base/text.h"

#include <assert.h>
#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Arena *arena;
    const char *rest;
    const char *word; /* the next token; empty at the end */
    const char *names[SYNTAX_VARIABLES];
    size_t count;
} Scanner;

static bool is_among(const char *word, const char *list) {
    const size_t length = strlen(word);
    for (const char *at = list; *at; at += strcspn(at, " "), at += *at == ' ')
        if (strcspn(at, " ") == length && strncmp(at, word, length) == 0)
            return true;
    return false;
}

/* Returns the token that it moves past. */
static const char *advance(Scanner *scanner) {
    const char *old = scanner->word;
    const char *at = scanner->rest + strspn(scanner->rest, " \n");
    while (*at == '#') {
        at += strcspn(at, "\n");
        at += strspn(at, " \n");
    }
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] == '.' || at[length] == '_')
        length++;
    if (length == 0 && *at) {
        const char pair[] = {at[0], at[1], '\0'};
        length = is_among(pair, ":= <= >= != += -= *= ++ --") ? strlen(pair) : 1;
    }
    scanner->word = string_slice(scanner->arena, at, length);
    scanner->rest = at + length;
    return old;
}

static bool accept(Scanner *scanner, const char *word) {
    const bool found = strcmp(scanner->word, word) == 0;
    if (found)
        advance(scanner);
    return found;
}

static void expect(Scanner *scanner, const char *word) {
    if (!accept(scanner, word))
        abort();
}

static void add(Scanner *scanner, Node *node, const Node *part) {
    if (part)
        LIST_PUSH(scanner->arena, &node->parts, part);
}

static Node *make(Scanner *scanner, const char *op, const Node *first, const Node *second) {
    Node *node = NEW(scanner->arena, Node, 1);
    node->op = op;
    add(scanner, node, first);
    add(scanner, node, second);
    return node;
}

static const Node *constant(Scanner *scanner, double number) {
    Node *node = make(scanner, "number", NULL, NULL);
    node->number = number;
    return node;
}

static const Node *variable(Scanner *scanner, const char *name) {
    Node *node = make(scanner, "variable", NULL, NULL);
    while (node->variable < scanner->count && strcmp(scanner->names[node->variable], name) != 0)
        node->variable++;
    assert(node->variable < SYNTAX_VARIABLES);
    if (node->variable == scanner->count)
        scanner->names[scanner->count++] = name;
    return node;
}

/* The operators, loosest first. */
static const char *const LEVELS[] = {
    "or", "and", "not", "< <= > >= = !=", "+ -", "* / div mod", "-", "^"};
enum { NEGATION = 2, COMPARISON = 3, SIGN = 6 };

static const Node *expression(Scanner *scanner, size_t level);

static const Node *operand(Scanner *scanner) {
    const char *word = advance(scanner);
    if (isdigit((unsigned char)*word))
        return constant(scanner, strtod(word, NULL));
    if (is_among(word, "true false"))
        return constant(scanner, *word == 't');
    if (*word != '(' && !accept(scanner, "("))
        return variable(scanner, word);
    Node *call = make(scanner, word, NULL, NULL);
    do
        add(scanner, call, expression(scanner, 0));
    while (accept(scanner, ","));
    expect(scanner, ")");
    return *word == '(' ? call->parts.items[0] : call;
}

/* A chain of comparisons reads its middle twice here, so that must not draw. */
static const Node *expression(Scanner *scanner, size_t level) {
    if (level == COUNT_OF(LEVELS))
        return operand(scanner);
    if (level == NEGATION || level == SIGN)
        return accept(scanner, LEVELS[level]) ? make(scanner, level == SIGN ? "negate" : "not",
                                                     expression(scanner, level), NULL)
                                              : expression(scanner, level + 1);
    const Node *left = expression(scanner, level + 1);
    for (const Node *middle = NULL; is_among(scanner->word, LEVELS[level]);) {
        const char *op = advance(scanner);
        const Node *right = expression(scanner, level + 1);
        left = middle ? make(scanner, "and", left, make(scanner, op, middle, right))
                      : make(scanner, op, left, right);
        middle = level == COMPARISON ? right : NULL;
    }
    return left;
}

static const Node *block(Scanner *scanner);

static const Node *branches(Scanner *scanner) {
    Node *node = make(scanner, "if", expression(scanner, 0), NULL);
    expect(scanner, "then");
    add(scanner, node, block(scanner));
    if (accept(scanner, "elif")) {
        add(scanner, node, branches(scanner));
        return node;
    }
    add(scanner, node,
        accept(scanner, "else") ? block(scanner) : make(scanner, "block", NULL, NULL));
    expect(scanner, "fi");
    return node;
}

static const Node *with_body(Scanner *scanner, Node *loop) {
    expect(scanner, "do");
    add(scanner, loop, block(scanner));
    expect(scanner, "od");
    return loop;
}

static const Node *counting(Scanner *scanner) {
    Node *node = make(scanner, "for", variable(scanner, advance(scanner)), NULL);
    add(scanner, node, variable(scanner, string_format(scanner->arena, " %zu", scanner->count)));
    expect(scanner, ":=");
    add(scanner, node, expression(scanner, 0));
    node->number = strcmp(advance(scanner), "to") == 0 ? 1 : -1;
    add(scanner, node, expression(scanner, 0));
    return with_body(scanner, node);
}

static const Node *assignment(Scanner *scanner, const char *name) {
    const Node *first = variable(scanner, name);
    Node *node = make(scanner, ":=", first, NULL);
    while (accept(scanner, ","))
        add(scanner, node, variable(scanner, advance(scanner)));
    const char *sign = advance(scanner);
    if (*sign != ':') {
        const Node *change = sign[1] == '=' ? expression(scanner, 0) : constant(scanner, 1);
        add(scanner, node, make(scanner, string_slice(scanner->arena, sign, 1), first, change));
        return node;
    }
    do
        add(scanner, node, expression(scanner, 0));
    while (accept(scanner, ","));
    return node;
}

static const Node *declaration(Scanner *scanner) {
    accept(scanner, "int");
    Node *node = make(scanner, "set", variable(scanner, advance(scanner)), NULL);
    expect(scanner, "=");
    add(scanner, node, expression(scanner, 0));
    if (accept(scanner, "where"))
        expression(scanner, 0);
    return node;
}

static const Node *statement(Scanner *scanner) {
    const char *word = advance(scanner);
    if (is_among(word, "skip break continue return"))
        return make(scanner, word, NULL, NULL);
    if (is_among(word, "tick refute"))
        return make(scanner, word, expression(scanner, 0), NULL);
    if (is_among(word, "param input"))
        return declaration(scanner);
    if (is_among(word, "if"))
        return branches(scanner);
    if (is_among(word, "while"))
        return with_body(scanner, make(scanner, word, expression(scanner, 0), NULL));
    if (is_among(word, "for"))
        return counting(scanner);
    if (!is_among(word, "repeat"))
        return assignment(scanner, word);
    const Node *body = block(scanner);
    expect(scanner, "until");
    return make(scanner, word, expression(scanner, 0), body);
}

static const Node *block(Scanner *scanner) {
    Node *node = make(scanner, "block", NULL, NULL);
    while (*scanner->word && !is_among(scanner->word, "fi else elif od until")) {
        if (accept(scanner, "{")) {
            expression(scanner, 0);
            expect(scanner, "}");
        } else {
            add(scanner, node, statement(scanner));
            accept(scanner, ";");
        }
    }
    return node;
}

const Node *syntax_parse(Arena *owner, const char *text) {
    Scanner scanner = {.arena = owner, .rest = text};
    advance(&scanner);
    const Node *program = block(&scanner);
    expect(&scanner, "");
    return program;
}
