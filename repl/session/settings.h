/* The one table of settings, for `set`, help, completion, `sweep` and session files. */
#ifndef TAILBOUND_REPL_SESSION_SETTINGS_H
#define TAILBOUND_REPL_SESSION_SETTINGS_H

#include "repl/session/session.h"

/* Those before SETTING_TIMEOUT belong to a program, and the others are preferences. */
typedef enum {
    SETTING_ORDER,
    SETTING_DEGREE,
    SETTING_SOLVER,
    SETTING_INVARIANTS,
    SETTING_COST,
    SETTING_TAILS,
    SETTING_UNROLL,
    SETTING_TIMEOUT,
    SETTING_DISPLAY,
} SettingId;

typedef struct {
    const char *name;
    const char *initial;
    const char *range;      /* in words, unless there are choices */
    const char *choices[4]; /* in the order of their enum, then NULL */
    const char *help;
} Setting;

/* Indexed by SettingId, and ended by a row without a name. */
extern const Setting SETTINGS[];

const Setting *setting_find(const char *name);
bool setting_is_preference(const Setting *setting);
const char *setting_range(Arena *arena, const Setting *setting);

/* Values are text, as `set` takes them. Of `problem` and `preferences`, the one that the setting
 * does not belong to may be NULL. */
const char *setting_read(Arena *arena, const Setting *setting, const Problem *problem,
                         const Preferences *preferences);
bool setting_write(const Setting *setting, Problem *problem, Preferences *preferences,
                   const char *value, Error *error);

/* The settings of the problem and of the preferences; either may be NULL. */
json_t *settings_to_json(Arena *arena, const Problem *problem, const Preferences *preferences);

#endif
