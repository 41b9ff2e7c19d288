/* Reading files, and finding the bundled examples. */
#ifndef TAILBOUND_REPL_BASE_FILES_H
#define TAILBOUND_REPL_BASE_FILES_H

#include "engine/base/error.h"

typedef LIST(const char *) FileNames;

/* Replaces a leading `~` or `~USER` by that home folder. */
const char *path_expand(Arena *arena, const char *path);

/* The path from the root, or the path as it is if that cannot be found. */
const char *path_absolute(Arena *arena, const char *path);

const char *path_folder(Arena *arena, const char *path);

/* The last part, without its extension. */
const char *path_stem(Arena *arena, const char *path);

/* Whether it exists and is no folder. */
bool is_file(const char *path);

/* $TMPDIR, or /tmp. */
const char *temporary_folder(void);

/* The text of a file of at most `limit` bytes, as source_decode gives it. */
const char *file_read(Arena *arena, const char *path, size_t limit, Error *error);

/* Likewise, for a text that is to be shown. *guessed tells whether its code page was a guess. */
const char *file_read_prose(Arena *arena, bool *guessed, const char *path, size_t limit,
                            Error *error);

/* The names of a folder's files that have an extension, without it and in byte order. */
FileNames folder_list(Arena *arena, const char *folder, const char *extension);

/* $XDG_STATE_HOME/tailbound, or its default. It may not exist yet. */
const char *state_folder(Arena *arena);

/* Makes a folder, given from the root, and those above it, where they are missing. The error names
 * the first that cannot be made, and why. */
bool folder_make(const char *path, Error *error);

/* $TAILBOUND_EXAMPLES, or the examples that were installed or built with this executable. */
const char *examples_folder(Arena *arena);

#endif
