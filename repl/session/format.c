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
    if (entry->origin) {
        put_text(object, "pinned_from", entry->origin);
        put_count(object, "colour", entry->colour);
    }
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

/* A field of a session's objects. */
typedef struct {
    const char *key;
    json_type type;
    bool required;
} Field;

/* Checks an object against its fields, which end with one without a key. `what` names it. */
static bool check_fields(const json_t *object, const char *what, const Field *fields,
                         Error *error) {
    static const char *const nouns[] = {[JSON_OBJECT] = "an object",
                                        [JSON_ARRAY] = "a list",
                                        [JSON_STRING] = "a string",
                                        [JSON_INTEGER] = "a whole number"};
    if (!json_is_object(object))
        return FAIL(error, NOWHERE, "%s is not an object", what);
    for (; fields->key; fields++) {
        const json_t *value = json_object_get(object, fields->key);
        if (!value && fields->required)
            return FAIL(error, NOWHERE, "%s lacks its '%s'", what, fields->key);
        if (value && json_typeof(value) != fields->type)
            return FAIL(error, NOWHERE, "the '%s' of %s is not %s", fields->key, what,
                        nouns[fields->type]);
    }
    return true;
}

/* NULL where it is left out. */
static const char *string_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static bool read_settings(Problem *problem, Preferences *preferences, json_t *object,
                          Error *error) {
    const char *name;
    json_t *value;
    json_object_foreach (object, name, value) {
        const Setting *setting = setting_find(name);
        if (!setting || (setting_is_preference(setting) && !preferences))
            return FAIL(error, NOWHERE, "there is no setting '%.40s'", name);
        if (!json_is_string(value))
            return FAIL(error, NOWHERE, "the setting '%s' is not a string", name);
        if (!setting_write(setting, problem, preferences, text_of(value), error))
            return false;
    }
    return true;
}

static bool read_position(Position *at, const json_t *item, const char *what, Error *error) {
    static const Field fields[] = {
        {"line", JSON_INTEGER, true}, {"column", JSON_INTEGER, true}, {0}};
    if (!check_fields(item, what, fields, error))
        return false;
    const json_int_t line = json_integer_value(json_object_get(item, "line"));
    const json_int_t column = json_integer_value(json_object_get(item, "column"));
    *at = (Position){(unsigned)line, (unsigned)column};
    return (at->line == line && at->column == column && (line == 0) == (column == 0)) ||
           FAIL(error, NOWHERE, "the position of %s is out of range", what);
}

static bool read_invariant(AddedInvariant *added, const json_t *item, Error *error) {
    static const Field fields[] = {{"claim", JSON_STRING, true}, {0}};
    added->pred = string_at(item, "claim");
    return read_position(&added->at, item, "an invariant", error) &&
           check_fields(item, "an invariant", fields, error);
}

static bool read_template(AddedTemplate *added, const json_t *item, Error *error) {
    static const Field fields[] = {
        {"basis", JSON_STRING, false}, {"degree", JSON_INTEGER, false}, {0}};
    if (!read_position(&added->at, item, "a template", error) ||
        !check_fields(item, "a template", fields, error))
        return false;
    added->basis = string_at(item, "basis");
    const json_t *given = json_object_get(item, "degree");
    const json_int_t degree = given ? json_integer_value(given) : -1;
    if (added->at.line == 0 || (!added->basis && (degree < 0 || degree > MAX_DEGREE)))
        return FAIL(error, NOWHERE, "a template needs a line, and a basis or a degree");
    added->degree = added->basis ? 0 : (size_t)degree;
    return true;
}

static bool read_additions(Arena *arena, Problem *problem, const json_t *object, Error *error) {
    FOR_EACH_ITEM (item, json_object_get(object, "invariants")) {
        AddedInvariant added;
        if (!read_invariant(&added, item, error))
            return false;
        LIST_PUSH(arena, &problem->invariants, added);
    }
    FOR_EACH_ITEM (item, json_object_get(object, "templates")) {
        AddedTemplate added;
        if (!read_template(&added, item, error))
            return false;
        LIST_PUSH(arena, &problem->templates, added);
    }
    const char *name;
    json_t *value;
    json_object_foreach (json_object_get(object, "params"), name, value) {
        if (!json_is_string(value))
            return FAIL(error, NOWHERE, "the value of the param '%.40s' is not a string", name);
        LIST_PUSH(arena, &problem->overrides, (Override){name, text_of(value)});
    }
    return (problem->invariants.count <= MAX_ADDED && problem->templates.count <= MAX_ADDED &&
            problem->overrides.count <= MAX_PARAMS + MAX_VARIABLES) ||
           FAIL(error, NOWHERE, "it has too many invariants, templates or params");
}

static bool read_entry(Arena *arena, Session *session, json_t *object, Error *error) {
    static const Field naming[] = {{"name", JSON_STRING, true}, {0}};
    static const Field fields[] = {{"text", JSON_STRING, true},
                                   {"settings", JSON_OBJECT, true},
                                   {"pinned_from", JSON_STRING, false},
                                   {"params", JSON_OBJECT, false},
                                   {"invariants", JSON_ARRAY, false},
                                   {"templates", JSON_ARRAY, false},
                                   {0}};
    if (!check_fields(object, "a program", naming, error))
        return false;
    Entry entry = {.name = string_at(object, "name"),
                   .file = path_from_json(arena, json_object_get(object, "file")),
                   .origin = string_at(object, "pinned_from"),
                   .colour = optional_count(object, "colour"),
                   .source = json_object_get(object, "text"),
                   .problem = session->defaults};
    entry.problem.text = string_at(object, "text");
    if (!check_fields(object, string_format(arena, "the program '%.80s'", entry.name), fields,
                      error))
        return false;
    if (session_find(session, entry.name))
        return FAIL(error, NOWHERE, "the name '%.80s' is used twice", entry.name);
    if (!read_settings(&entry.problem, NULL, json_object_get(object, "settings"), error) ||
        !read_additions(arena, &entry.problem, object, error))
        return FAIL(error, NOWHERE, "in the program '%.80s', %s", entry.name, error->message);
    return session_put(arena, session, entry, error);
}

bool session_from_json(Arena *arena, Session *session, json_t *document, Error *error) {
    static const Field fields[] = {{"current", JSON_STRING, false},
                                   {"settings", JSON_OBJECT, true},
                                   {"programs", JSON_ARRAY, true},
                                   {0}};
    *session = session_new();
    owned(arena, json_incref(document));
    session->current = string_at(document, "current");
    if (!check_fields(document, "the session", fields, error) ||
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

static const char *describe_syntax(const json_error_t *fault) {
    switch (json_error_code(fault)) {
    case json_error_premature_end_of_input:
        return "the text breaks off";
    case json_error_duplicate_key:
        return "a field is given twice";
    case json_error_end_of_input_expected:
        return "more text follows its end";
    default:
        return "it is not JSON";
    }
}

bool session_parse(Arena *arena, Session *session, const char *text, Error *error) {
    json_error_t fault;
    json_t *document = owned(arena, json_loads(text, JSON_REJECT_DUPLICATES, &fault));
    if (!document)
        return FAIL(error, NOWHERE, "it is damaged, or no session file: %s at line %d",
                    describe_syntax(&fault), fault.line);
    const size_t version = optional_count(document, "version");
    if (!has_text(document, "format", FORMAT) || version == 0)
        return FAIL(error, NOWHERE, "it is not a session file");
    if (version > SESSION_VERSION)
        return FAIL(error, NOWHERE,
                    "it has format version %zu, and this release reads up to %d; upgrade tailbound",
                    version, SESSION_VERSION);
    return (session_from_json(arena, session, document, error) && check_programs(session, error)) ||
           FAIL(error, NOWHERE, "it is damaged: %s", error->message);
}
