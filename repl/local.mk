noinst_LIBRARIES += librepl.a
librepl_a_SOURCES = \
	repl/base/console.c repl/base/console.h \
	repl/base/editor.c repl/base/editor.h \
	repl/base/examples.c repl/base/examples.h \
	repl/base/files.c repl/base/files.h \
	repl/base/input.c repl/base/input.h \
	repl/base/json.c repl/base/json.h \
	repl/base/kinds.c repl/base/kinds.h \
	repl/base/numbers.c repl/base/numbers.h \
	repl/base/words.c repl/base/words.h \
	repl/commands/ask.c repl/commands/ask.h \
	repl/commands/bounds.c \
	repl/commands/call.c repl/commands/call.h \
	repl/commands/comparison.c \
	repl/commands/export.c \
	repl/commands/figure.c repl/commands/figure.h \
	repl/commands/goal.c repl/commands/goal.h \
	repl/commands/help.c \
	repl/commands/lesson.c repl/commands/lesson.h \
	repl/commands/loading.c \
	repl/commands/locations.c \
	repl/commands/lookup.c repl/commands/lookup.h \
	repl/commands/notes.c repl/commands/notes.h \
	repl/commands/panel.c repl/commands/panel.h \
	repl/commands/panel_truth.c \
	repl/commands/plot.c repl/commands/plot.h \
	repl/commands/plot_options.c repl/commands/plot_options.h \
	repl/commands/programs.c \
	repl/commands/sessions.c \
	repl/commands/settings.c \
	repl/commands/shell.c repl/commands/shell.h \
	repl/commands/table.c repl/commands/table.h \
	repl/commands/tour.c \
	repl/commands/truth.c repl/commands/truth.h \
	repl/commands/tune.c \
	repl/commands/variants.c repl/commands/variants.h \
	repl/front/cli.c repl/front/cli.h \
	repl/front/completion.c repl/front/completion.h \
	repl/front/output.c repl/front/output.h \
	repl/front/runner.c repl/front/runner.h \
	repl/front/terminal.c repl/front/terminal.h \
	repl/session/autosave.c repl/session/autosave.h \
	repl/session/follow.c repl/session/follow.h \
	repl/session/format.c repl/session/format.h \
	repl/session/history.c repl/session/history.h \
	repl/session/session.c repl/session/session.h \
	repl/session/settings.c repl/session/settings.h \
	repl/views/bounds.c \
	repl/views/comparison.c \
	repl/views/diagnostics.c \
	repl/views/layout.c repl/views/layout.h \
	repl/views/listings.c \
	repl/views/manual.c \
	repl/views/proofs.c \
	repl/views/state.c \
	repl/views/truth.c \
	repl/views/views.h \
	repl/worker/child.c repl/worker/child.h \
	repl/worker/memo.c repl/worker/memo.h \
	repl/worker/message.c repl/worker/message.h \
	repl/worker/question.c repl/worker/question.h \
	repl/worker/signals.c repl/worker/signals.h \
	repl/worker/worker.c repl/worker/worker.h

bin_PROGRAMS += tailbound
tailbound_SOURCES = repl/main.c
tailbound_LDADD = librepl.a libplots.a libengine.a $(ENGINE_LIBS) $(READLINE_LIBS)
