#include "repl/front/completion.h"

#include "repl/commands/table.h"
#include "repl/session/settings.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const char *prefix;
    Session session;
    Words words; /* of the command so far */
    Completions found;
} Offer;

static void offer(Offer *o, const char *word) {
    if (strncmp(word, o->prefix, strlen(o->prefix)) == 0)
        LIST_PUSH(o->arena, &o->found.words, word);
}

static void offer_commands(Offer *o) {
    for (const TableRow *row = COMMANDS; row->command; row++)
        offer(o, row->command->name);
}

static void offer_bundled(Offer *o, const char *extension) {
    const FileNames names = folder_list(o->arena, examples_folder(o->arena), extension);
    for (size_t i = 0; i < names.count; i++)
        offer(o, names.items[i]);
}

static void offer_from_program(Offer *o, bool variables) {
    const Entry *entry = session_current(&o->session);
    Error error;
    const Program *program = entry ? problem_check(o->arena, &entry->problem, &error) : NULL;
    for (size_t i = 0; program && variables && i < program->variable_count; i++)
        if (!varset_has(program->temporaries, i))
            offer(o, program->names[i]);
    for (size_t i = 0; program && !variables && i < program->declarations.count; i++)
        offer(o, program->declarations.items[i].name);
}

static void offer_settings(Offer *o) {
    for (const Setting *setting = SETTINGS; setting->name; setting++) {
        if (o->words.count == 1)
            offer(o, setting->name);
        if (o->words.count != 2 || strcmp(o->words.items[1].key, setting->name) != 0)
            continue;
        for (size_t i = 0; setting->choices[i]; i++)
            offer(o, setting->choices[i]);
        if (setting == &SETTINGS[SETTING_UNROLL])
            offer(o, "off");
    }
}

static void offer_class(Offer *o, const char *class) {
    if (strcmp(class, "FILE") == 0)
        o->found.files = true;
    else if (strcmp(class, "EXAMPLE") == 0 || strcmp(class, "SCRIPT") == 0)
        offer_bundled(o, *class == 'E' ? ".pp" : ".tb");
    else if (strcmp(class, "PARAM") == 0 || strcmp(class, "VARIABLE") == 0)
        offer_from_program(o, *class == 'V');
    else if (strcmp(class, "SETTING") == 0)
        offer_settings(o);
    else if (strcmp(class, "TOPIC") == 0)
        offer_commands(o);
    else if (strcmp(class, "NAME") != 0)
        offer(o, class);
    else
        for (size_t i = 0; i < o->session.entries.count; i++)
            offer(o, o->session.entries.items[i].name);
}

static void offer_arguments(Offer *o, const char *classes) {
    if (strcmp(o->words.items[o->words.count - 1].key, "to") == 0) {
        o->found.files = true;
        return;
    }
    if (o->words.count > 1 && strchr(classes, '|'))
        classes = strchr(classes, '|') + 1;
    while (*(classes += strspn(classes, " ")) && *classes != '|') {
        const size_t length = strcspn(classes, " ");
        offer_class(o, string_slice(o->arena, classes, length));
        classes += length;
    }
}

Completions completions_for(Arena *arena, const Shell *shell, const char *before,
                            const char *prefix) {
    Offer o = {
        .arena = arena, .prefix = prefix, .session = history_session(arena, &shell->history)};
    Error error;
    while (words_read(arena, &o.words, &before, &error) && *before) {
        o.words = (Words){0};
        before++;
    }
    const Command *command = o.words.count > 0 ? command_find(o.words.items[0].key, &error) : NULL;
    if (o.words.count == 0)
        offer_commands(&o);
    else if (command && command->completions)
        offer_arguments(&o, command->completions);
    return o.found;
}
