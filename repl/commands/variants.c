#include "repl/commands/variants.h"

#include "repl/session/settings.h"

bool variants_of_sweep(Variants *variants, Call *call, const Sweep *sweep) {
    const char *name = sweep->name;
    for (size_t i = 0; i < sweep->values.count; i++) {
        const char *value = sweep->values.items[i];
        Entry variant = *call->entry;
        variant.name =
            string_format(call->arena, "%s %s%s", name, sweep->of_param ? "= " : "", value);
        if (sweep->of_param)
            problem_override(call->arena, &variant.problem, name, value);
        else if (!setting_write(setting_find(name), &variant.problem, NULL, value, call->error))
            return false;
        Arena scratch = {0};
        const bool valid = problem_check(&scratch, &variant.problem, call->error) != NULL;
        arena_clear(&scratch);
        if (!valid)
            return FAIL(call->error, call->error->at, "with %s, %s", variant.name,
                        call->error->message);
        LIST_PUSH(call->arena, variants, variant);
    }
    return true;
}

void variants_take_named(Variants *variants, Call *call) {
    for (const Entry *entry;
         call_peek(call) && (entry = session_find(&call->session, call_peek(call)->text));
         call->next++)
        LIST_PUSH(call->arena, variants, *entry);
}

Variants variants_of_session(Call *call) {
    Variants variants = {0};
    for (size_t i = 0; i < call->session.entries.count; i++)
        LIST_PUSH(call->arena, &variants, call->session.entries.items[i]);
    return variants;
}
