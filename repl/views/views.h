/* Results as text. A view knows nothing but the result, which is what --json prints. */
#ifndef TAILBOUND_REPL_VIEWS_VIEWS_H
#define TAILBOUND_REPL_VIEWS_VIEWS_H

#include "engine/base/text.h"

#include <jansson.h>

typedef void View(Text *out, const json_t *result);

/* bounds.c */
View view_synth, view_tail, view_deadline, view_cvar, view_central, view_central_row,
    view_assumptions;

/* Of an answer that is still improving; they write nothing while it has no bound. */
View preview_moments, preview_central, preview_tail, preview_deadline, preview_cvar, preview_exact;

/* comparison.c */
View view_comparison, view_tune;

/* diagnostics.c */
View view_error, view_warnings;

/* listings.c */
View view_list, view_invariants, view_templates, view_explain;

/* manual.c */
View view_help;

/* proofs.c */
View view_why, view_verify;

/* state.c */
View view_loaded, view_programs, view_settings, view_params, view_open, view_message;

/* truth.c */
View view_simulate, view_exact;

#endif
