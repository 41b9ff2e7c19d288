#include "repl/session/format.h"

#include "engine/analysis/analysis.h"
#include "engine/base/limits.h"
#include "repl/base/json.h"
#include "repl/session/settings.h"

#include <string.h>

static const char FORMAT[] = "tailbound-session";

/* A name that is not UTF-8 is written as an array of its bytes. */
static json_t *path_to_json(const char *path) {
    json_t *value = json_string(path);
    if (value)
        return value;
    value = json_array();
    for (; *path; path++)
        json_array_append_new(value, json_integer((unsigned char)*path));
    return value;
}

static const char *path_from_json(Arena *arena, const json_t *value) {
    if (!json_is_array(value))
        return json_string_value(value);
    char *path = NEW(arena, char, json_array_size(value) + 1);
    FOR_EACH_ITEM (byte, value)
        path[byte_index] = (char)json_integer_value(byte);
    return path;
}

static json_t *push_position(json_t *entry, const char *key, Position at) {
    json_t *item = push_object(array_at(entry, key));
    put_position(item, at);
    return item;
}

json_t *entry_to_json(Arena *arena, const Entry *entry) {
    const Problem *problem = &entry->problem;
    json_t *object = owned(arena, json_object());
    put_text(object, "name", entry->name);
    if (entry->origin)
        put_text(object, "pinned_from", entry->origin);
    if (entry->file)
        json_object_set_new(object, "file", path_to_json(entry->file));
    json_object_set(object, "text", entry->source);
    json_object_set(object, "settings", settings_to_json(arena, problem, NULL));
    for (size_t i = 0; i < problem->overrides.count; i++)
        put_text(object_at(object, "params"), problem->overrides.items[i].name,
                 problem->overrides.items[i].value);
    for (size_t i = 0; i < problem->invariants.count; i++) {
        const AddedInvariant *added = &problem->invariants.items[i];
        put_text(push_position(object, "invariants", added->at), "claim", added->pred);
    }
    for (size_t i = 0; i < problem->templates.count; i++) {
        const AddedTemplate *added = &problem->templates.items[i];
        json_t *item = push_position(object, "templates", added->at);
        if (added->basis)
            put_text(item, "basis", added->basis);
        else
            put_count(item, "degree", added->degree);
    }
    return object;
}

json_t *process_to_json(Arena *arena, const Entry *entry) {
    const json_t *object = entry_to_json(arena, entry);
    return owned(arena, json_pack("[O, O?, i]", entry->source, json_object_get(object, "params"),
                                  (int)entry->problem.cost));
}

json_t *session_to_json(Arena *arena, const Session *session) {
    json_t *document = owned(arena, json_object());
    put_text(document, "format", FORMAT);
    put_count(document, "version", SESSION_VERSION);
    if (session->current)
        put_text(document, "current", session->current);
    json_object_set(document, "settings",
                    settings_to_json(arena, &session->defaults, &session->preferences));
    json_t *entries = array_at(document, "programs");
    for (size_t i = 0; i < session->entries.count; i++)
        json_array_append(entries, entry_to_json(arena, &session->entries.items[i]));
    return document;
}

/* json_unpack, with our kind of error. */
static bool unpack(json_t *value, Error *error, const char *format, ...) {
    json_error_t fault;
    va_list arguments;
    va_start(arguments, format);
    const int status = json_vunpack_ex(value, &fault, 0, format, arguments);
    va_end(arguments);
    return status == 0 || FAIL(error, NOWHERE, "%s", fault.text);
}

static bool read_settings(Problem *problem, Preferences *preferences, json_t *object,
                          Error *error) {
    const char *name;
    json_t *value;
    json_object_foreach (object, name, value) {
        const Setting *setting = setting_find(name);
        if (!setting || (setting_is_preference(setting) && !preferences))
            return FAIL(error, NOWHERE, "there is no setting '%.40s'", name);
        if (!setting_write(setting, problem, preferences, text_of(value), error))
            return false;
    }
    return true;
}

static bool read_position(Position *at, json_t *item, Error *error) {
    json_int_t line;
    json_int_t column;
    if (!unpack(item, error, "{s:I, s:I}", "line", &line, "column", &column))
        return false;
    *at = (Position){(unsigned)line, (unsigned)column};
    return (at->line == line && at->column == column && (line == 0) == (column == 0)) ||
           FAIL(error, NOWHERE, "a position is out of range");
}

static bool read_additions(Arena *arena, Problem *problem, const json_t *object, Error *error) {
    FOR_EACH_ITEM (item, json_object_get(object, "invariants")) {
        AddedInvariant added;
        if (!read_position(&added.at, item, error) ||
            !unpack(item, error, "{s:s}", "claim", &added.pred))
            return false;
        LIST_PUSH(arena, &problem->invariants, added);
    }
    FOR_EACH_ITEM (item, json_object_get(object, "templates")) {
        AddedTemplate added = {0};
        json_int_t degree = -1;
        if (!read_position(&added.at, item, error) ||
            !unpack(item, error, "{s?s, s?I}", "basis", &added.basis, "degree", &degree))
            return false;
        if (added.at.line == 0 || (!added.basis && (degree < 0 || degree > MAX_DEGREE)))
            return FAIL(error, NOWHERE, "a template needs a line, and a basis or a degree");
        added.degree = added.basis ? 0 : (size_t)degree;
        LIST_PUSH(arena, &problem->templates, added);
    }
    const char *name;
    json_t *value;
    json_object_foreach (json_object_get(object, "params"), name, value)
        LIST_PUSH(arena, &problem->overrides, (Override){name, text_of(value)});
    return (problem->invariants.count <= MAX_ADDED && problem->templates.count <= MAX_ADDED &&
            problem->overrides.count <= MAX_PARAMS + MAX_VARIABLES) ||
           FAIL(error, NOWHERE, "a program has too many invariants, templates or params");
}

static bool read_entry(Arena *arena, Session *session, json_t *object, Error *error) {
    Entry entry = {.problem = session->defaults};
    if (!unpack(object, error, "{s:s, s:s, s?s, s:{}, s?{}, s?[], s?[]}", "name", &entry.name,
                "text", &entry.problem.text, "pinned_from", &entry.origin, "settings", "params",
                "invariants", "templates"))
        return false;
    if (session_find(session, entry.name))
        return FAIL(error, NOWHERE, "the name '%s' is used twice", entry.name);
    entry.source = json_object_get(object, "text");
    entry.file = path_from_json(arena, json_object_get(object, "file"));
    return read_settings(&entry.problem, NULL, json_object_get(object, "settings"), error) &&
           read_additions(arena, &entry.problem, object, error) &&
           session_put(arena, session, entry, error);
}

bool session_from_json(Arena *arena, Session *session, json_t *document, Error *error) {
    *session = session_new();
    owned(arena, json_incref(document));
    if (!unpack(document, error, "{s?s, s:{}, s:[]}", "current", &session->current, "settings",
                "programs") ||
        !read_settings(&session->defaults, &session->preferences,
                       json_object_get(document, "settings"), error))
        return false;
    FOR_EACH_ITEM (object, json_object_get(document, "programs"))
        if (!read_entry(arena, session, object, error))
            return false;
    const Entry *current = session_current(session);
    return !session->current || (current && !current->origin) ||
           FAIL(error, NOWHERE, "the current program '%.80s' is missing", session->current);
}

static bool check_programs(const Session *session, Error *error) {
    for (size_t i = 0; i < session->entries.count; i++) {
        const Entry *entry = &session->entries.items[i];
        Arena scratch = {0};
        const bool ok = problem_check(&scratch, &entry->problem, error) != NULL;
        arena_clear(&scratch);
        if (!ok)
            return FAIL(error, NOWHERE, "in the program '%.80s', %s", entry->name, error->message);
    }
    return true;
}

bool session_parse(Arena *arena, Session *session, const char *text, Error *error) {
    json_error_t fault;
    json_t *document = owned(arena, json_loads(text, JSON_REJECT_DUPLICATES, &fault));
    if (!document)
        return FAIL(error, NOWHERE, "it is damaged, or no session file (line %d: %s)", fault.line,
                    fault.text);
    const size_t version = get_count(document, "version");
    if (!has_text(document, "format", FORMAT) || version == 0)
        return FAIL(error, NOWHERE, "it is not a session file");
    if (version > SESSION_VERSION)
        return FAIL(error, NOWHERE,
                    "it has format version %zu, and this release reads up to %d; upgrade tailbound",
                    version, SESSION_VERSION);
    return (session_from_json(arena, session, document, error) && check_programs(session, error)) ||
           FAIL(error, NOWHERE, "it is damaged: %s", error->message);
}
