/* The commands that write results out, and check them again. */
#include "plots/file.h"
#include "repl/base/files.h"
#include "repl/commands/ask.h"
#include "repl/commands/figure.h"
#include "repl/commands/lookup.h"
#include "repl/commands/notes.h"
#include "repl/commands/table.h"

#include <string.h>

static void add_extra(Arena *arena, Extras *extras, Goal goal) {
    if (goal.kind == GOAL_TAIL)
        LIST_PUSH(arena, &extras->deadlines, goal.given);
    else if (goal.kind == GOAL_DEADLINE)
        LIST_PUSH(arena, &extras->probabilities, goal.given);
    else
        LIST_PUSH(arena, &extras->fractions, goal.given);
}

/* Those that follow the file's name, or else those that were asked of the program. */
static bool read_extras(Extras *extras, Call *call) {
    const Notes *notes = notes_on(call->shell, call->entry->name);
    if (!call_peek(call)) {
        for (size_t i = 0; i < notes->goal_count; i++)
            add_extra(call->arena, extras, notes_goal(call->arena, notes, i));
        extras->central = notes->central;
    }
    for (size_t start = 0; call->next > start;) {
        start = call->next;
        Goal goal = {0};
        extras->central |= call_accept(call, "central");
        if (!goal_read_optional(&goal, call))
            return false;
        if (goal.given)
            add_extra(call->arena, extras, goal);
    }
    return true;
}

static bool export_csv(Call *call, const char *path) {
    PlotOptions options = {0};
    Figure figure;
    return plot_options_read(&options, call) && figure_build(&figure, call, &options) &&
           plot_write_csv(&figure, path, call->error);
}

static bool export_text(Call *call, const char *path, QuestionKind kind) {
    Question question = question_about(call, kind);
    if ((kind == QUESTION_CERTIFICATE && !read_extras(&question.extras, call)) || !call_end(call))
        return false;
    json_t *answer = ask(call, question);
    const char *text = answer ? get_text(answer, "text") : NULL;
    if (!text || json_take_fault(call->error) ||
        !file_replace(path, text, strlen(text), call->error))
        return false;
    json_object_del(answer, "text");
    return call_adopt(call, answer);
}

static bool export_program(Call *call, const char *path) {
    const char *text = call->entry->problem.text;
    return call_end(call) && file_replace(path, text, strlen(text), call->error);
}

static bool run_export(Call *call) {
    static const struct {
        const char *name;
        FileKind kind;
        QuestionKind question; /* for the text, unless there is a `write` */
        bool (*write)(Call *call, const char *path);
    } formats[] = {{"certificate", KIND_CERTIFICATE, .question = QUESTION_CERTIFICATE},
                   {"lp", .question = QUESTION_LP},
                   {"joint", .question = QUESTION_JOINT},
                   {"sdpa", .question = QUESTION_SDPA},
                   {"dot", .question = QUESTION_DOT},
                   {"program", KIND_PROGRAM, .write = export_program},
                   {"csv", .write = export_csv}};
    size_t i = 0;
    while (i < COUNT_OF(formats) && !call_accept(call, formats[i].name))
        i++;
    if (i == COUNT_OF(formats))
        return REFUSE(call, "say what to export: certificate, lp, joint, sdpa, dot, program or "
                            "csv, and then the file");
    const char *path = call_output(call, formats[i].kind);
    if (!path || !(formats[i].write ? formats[i].write(call, path)
                                    : export_text(call, path, formats[i].question)))
        return false;
    put_text(call->result, "format", formats[i].name);
    put_text(call->result, "file", path);
    call_say(call, "Wrote %s%s.", path,
             has_text(call->result, "status", "assumed") ? "; its bounds are assumed, not proved"
                                                         : "");
    return true;
}

const Command EXPORT = {
    .name = "export",
    .summary = "write a certificate, a solver's input, the program or the curves",
    .usage = "export certificate FILE [tail D | deadline P | cvar P | central]...\n"
             "export lp|joint|sdpa|dot|program FILE\nexport csv FILE [OPTION]...",
    .details = "A certificate proves the moments, and also the bounds that are named, or else "
               "those that were asked of this program.",
    .terms =
        (const char *const[][2]){
            {"certificate", "a proof that stands alone, for 'verify'"},
            {"lp", "the linear program of the highest order, for glpsol --lp"},
            {"sdpa", "its semidefinite program, for csdp, which negates the bound"},
            {"joint", "one linear program for all orders, as in the paper"},
            {"dot", "the control-flow graph, for Graphviz"},
            {"program", "the text, as it was typed or edited"},
            {"csv", "the points of the plot; it takes the options of 'plot'"},
            {0}},
    .example = "export certificate walk.json tail 400",
    .completions = "certificate lp joint sdpa dot program csv | FILE",
    .needs_program = true,
    .run = run_export,
    .view = view_message,
};

static bool run_verify(Call *call) {
    Found found;
    if (!lookup_file(&found, call, KIND_CERTIFICATE) || !call_end(call))
        return false;
    put_text(call->result, "file", found.path);
    return call_adopt(call, ask(call, (Question){.kind = QUESTION_VERIFY, .path = found.path}));
}

const Command VERIFY = {
    .name = "verify",
    .summary = "check a certificate",
    .usage = "verify FILE",
    .details = "Rebuilds every obligation from the program text in the certificate, and checks it "
               "with no solver. It shows that program, its params and the "
               "range of its inputs, since the claims are about those. A false certificate is "
               "refused with the obligation that fails.",
    .example = "export certificate walk.json\nverify walk.json",
    .completions = "FILE |",
    .run = run_verify,
    .view = view_verify,
};
