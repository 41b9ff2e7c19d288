/* A session file. One that is accepted must be saved, and read again, as the same session. */
#include "engine/lang/source.h"
#include "repl/session/format.h"
#include "tests/fuzz/fuzz.h"

static void require_round_trip(Arena *arena, const Session *session) {
    const json_t *saved = session_to_json(arena, session);
    char *text = json_dumps(saved, JSON_COMPACT);
    Session again;
    Error error = {0};
    if (!text || !session_parse(arena, &again, text, &error) ||
        !json_equal(saved, session_to_json(arena, &again)))
        abort();
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {0};
    Session session;
    const char *text = source_decode(&arena, (const char *)data, size, &error);
    if (text && session_parse(&arena, &session, text, &error))
        require_round_trip(&arena, &session);
    else
        require_message(&error);
    arena_clear(&arena);
    return 0;
}
