#include "repl/front/cli.h"

#include "repl/base/console.h"
#include "repl/front/runner.h"
#include "repl/front/terminal.h"
#include "repl/worker/signals.h"

#include <fcntl.h>
#include <getopt.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

typedef enum {
    STATUS_OK = 0,
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,
    STATUS_UNBOUNDED = 3,
    STATUS_INTERRUPTED = 130
} Status;

static const char USAGE[] =
    "Usage: tailbound [OPTION]... [PROGRAM.pp]...\n"
    "Prove tail bounds on the runtime of randomized programs.\n"
    "Loads the programs, then starts the shell or reads commands from a piped stdin.\n"
    "\n"
    "  -c, --command TEXT  run commands (repeatable; ';' separates them), then exit\n"
    "  -f, --file SCRIPT   run a script, then exit\n"
    "  -i, --interactive   stay in the shell afterwards\n"
    "      --json          print one JSON object a line for each command\n"
    "      --resume        reopen the session of the last interactive run\n"
    "  -h, --help          print this text\n"
    "      --version       print the version\n"
    "\n"
    "Exit status: 0; 1 if a command failed; 2 for bad usage; 3 if a question\n"
    "found no bound at all; 130 if Ctrl-C stopped a script.\n"
    "\n"
    "Try:  tailbound walk_int -c 'synth; deadline 1e-6'\n"
    "In the shell, 'tour' gives a lesson and 'help' lists the commands.\n";

/* A script's name, or the lines of several -c in a row. */
typedef struct {
    const char *script;
    Text commands;
} Job;

typedef struct {
    FileNames programs;
    LIST(Job) jobs;
    bool interactive, json, resume, help, version;
} Options;

static void add_commands(Arena *arena, Options *options, const char *text) {
    if (options->jobs.count == 0 || options->jobs.items[options->jobs.count - 1].script)
        LIST_PUSH(arena, &options->jobs, (Job){.commands = {.arena = arena}});
    text_printf(&options->jobs.items[options->jobs.count - 1].commands, "%s\n", text);
}

/* getopt_long reports what is wrong. */
static bool read_options(Arena *arena, Options *options, int argc, char **argv) {
    static const struct option names[] = {
        {"command", required_argument, NULL, 'c'}, {"file", required_argument, NULL, 'f'},
        {"interactive", no_argument, NULL, 'i'},   {"json", no_argument, NULL, 'j'},
        {"resume", no_argument, NULL, 'r'},        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},       {0}};
    /* The leading '-' lets options follow programs, even under POSIXLY_CORRECT. */
    for (int letter; (letter = getopt_long(argc, argv, "-c:f:ih", names, NULL)) != -1;) {
        if (letter == '?')
            return false;
        if (letter == 1)
            LIST_PUSH(arena, &options->programs, optarg);
        else if (letter == 'c')
            add_commands(arena, options, optarg);
        else if (letter == 'f')
            LIST_PUSH(arena, &options->jobs, (Job){.script = optarg});
        options->interactive |= letter == 'i';
        options->json |= letter == 'j';
        options->resume |= letter == 'r';
        options->help |= letter == 'h';
        options->version |= letter == 'v';
    }
    for (; optind < argc; optind++)
        LIST_PUSH(arena, &options->programs, argv[optind]);
    return true;
}

static bool resume(Arena *arena, Runner *runner, bool aloud) {
    const FileNames paths = autosave_list(arena);
    if (paths.count > 0)
        return runner_run(runner, "open", paths.items[0], aloud);
    Error error;
    error_set(&error, NOWHERE, "there is no session to resume in %s", state_folder(arena));
    runner_fail(runner, "open", &error);
    return false;
}

static bool run_stdin(Runner *runner, Refill *refill, bool typed) {
    Error error;
    Input *input = shell_push_input(runner->shell, &error);
    input->refill = refill;
    input->typed = typed;
    input->file = typed ? NULL : "stdin";
    return runner_drain(runner);
}

static bool run_job(Runner *runner, const Job *job) {
    if (job->script && strcmp(job->script, "-") == 0)
        return run_stdin(runner, input_from_pipe, false);
    if (job->script)
        return runner_run(runner, "source", job->script, false) && runner_drain(runner);
    Error error;
    Input *input = shell_push_input(runner->shell, &error);
    if (input_accept(input, job->commands.bytes, job->commands.length, &error) == INPUT_READ)
        return runner_drain(runner);
    shell_pop_input(runner->shell);
    runner_fail(runner, "", &error);
    return false;
}

static bool run_arguments(Arena *arena, Runner *runner, const Options *options) {
    const Shell *shell = runner->shell;
    const bool aloud = shell->person && !shell->json;
    bool ok = !options->resume || resume(arena, runner, aloud);
    for (size_t i = 0; ok && i < options->programs.count; i++)
        ok = runner_run(runner, "load", options->programs.items[i], aloud);
    for (size_t i = 0; ok && !shell->quitting && i < options->jobs.count; i++)
        ok = run_job(runner, &options->jobs.items[i]);
    return ok;
}

static Status run(Arena *arena, Shell *shell, const Options *options) {
    const bool at_terminal = isatty(STDIN_FILENO);
    shell->json = options->json;
    if (options->interactive || (at_terminal && options->jobs.count == 0))
        shell->person = at_terminal     ? terminal_read
                        : options->json ? input_from_pipe
                                        : input_with_echo;
    if (shell->person == terminal_read) {
        terminal_open(shell);
        if (!shell->json)
            console_write(stdout, BOLD "tailbound " PACKAGE_VERSION PLAIN
                                       ". 'tour' gives a lesson, 'help' lists the commands.\n");
    }
    Runner runner = {.shell = shell};
    bool ok = run_arguments(arena, &runner, options);
    if (shell->person && !shell->quitting) {
        interrupted = 0;
        ok = run_stdin(&runner, shell->person, true);
    } else if (ok && options->jobs.count == 0) {
        ok = run_stdin(&runner, input_from_pipe, false);
    }
    runner_clear(&runner);
    if (shell->person == terminal_read)
        terminal_close();
    if (!ok)
        return interrupted ? STATUS_INTERRUPTED : STATUS_FAILED;
    return shell->unbounded && !shell->person ? STATUS_UNBOUNDED : STATUS_OK;
}

/* A file or a pipe must not take the place of a standard stream that was closed. */
static void fill_standard_streams(void) {
    int fd;
    while ((fd = open("/dev/null", O_RDONLY)) >= 0 && fd <= STDERR_FILENO)
        continue;
    if (fd >= 0)
        close(fd);
}

/* As `head` does once it has seen enough. */
static bool reader_has_left(void) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP));
}

int cli_main(int argc, char **argv) {
    Arena arena = {0};
    Options options = {0};
    Status status = STATUS_OK;
    fill_standard_streams();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    if (!read_options(&arena, &options, argc, argv)) {
        fputs("Try 'tailbound --help'.\n", stderr);
        status = STATUS_USAGE;
    } else if (options.help || options.version) {
        fputs(options.help ? USAGE : "tailbound " PACKAGE_VERSION "\n", stdout);
    } else {
        Shell shell;
        signals_install();
        shell_init(&shell);
        status = run(&arena, &shell, &options);
        shell_clear(&shell);
    }
    arena_clear(&arena);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        if (!reader_has_left())
            fputs("tailbound: the output could not be written\n", stderr);
        status = STATUS_FAILED;
    }
    return (int)status;
}
