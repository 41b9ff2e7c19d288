/* Parses the statements that steer a run: tests, loops and jumps. Private to lang/.
 *
 * Each function reads from the statement's first word, and fills in `statement`. */
#ifndef TAILBOUND_LANG_CONTROL_H
#define TAILBOUND_LANG_CONTROL_H

#include "engine/lang/statement.h"

bool parse_if(Parser *parser, Statement *statement);
bool parse_while(Parser *parser, Statement *statement);
bool parse_for(Parser *parser, Statement *statement);
bool parse_repeat(Parser *parser, Statement *statement);
bool parse_refute(Parser *parser, Statement *statement);

/* 'break' | 'continue' */
bool parse_loop_jump(Parser *parser, Statement *statement);

bool parse_return(Parser *parser, Statement *statement);

#endif
