/* Turns a station's tree into the operations of one line (sheet.h). */
#ifndef TAILBOUND_PROOF_GRID_COMPILE_H
#define TAILBOUND_PROOF_GRID_COMPILE_H

#include "engine/proof/grid/sheet.h"

/* Sets the line's shares, if it needs any, and its operations for all its cells after the draw.
 * They leave their result in row 0. Adds to the atlas's work and bytes. */
void line_compile(Arena *arena, Atlas *atlas, const Sheet *sheet, size_t line);

#endif
