/* The linear and semidefinite programs, for other solvers. */
#include "engine/analysis/report.h"
#include "engine/analysis/synthesis.h"
#include "engine/solver/export.h"

typedef enum { FORMAT_LP, FORMAT_JOINT, FORMAT_SDPA } Format;

/* All orders at once. Those above the first without a bound follow the settings' degrees. */
static void make_joint(Arena *arena, Trial *trial, const Synthesis *synthesis) {
    const size_t known = trial->below ? trial->below->martingale.order + 1 : 1;
    const size_t top = trial->degrees.items[0];
    Indices degrees = {0};
    for (size_t k = 1; k <= synthesis->workspace->problem->order; k++) {
        const size_t degree = k < known ? level_at(trial->below, k)->degree
                              : synthesis->search.degree.mode == DEGREE_FIXED ? top
                                                                              : top * k / known;
        LIST_PUSH(arena, &degrees, degree);
    }
    trial->below = NULL;
    trial->degrees = degrees;
}

static bool fits(const Trial *trial, Error *error) {
    const Placement *placement = &trial->templates->obligations->placement;
    const size_t degree = trial->degrees.items[trial->degrees.count - 1];
    for (size_t l = 0; l < placement->graph->locations.count; l++)
        if (placement->templated[l] &&
            (degree > MAX_DEGREE ||
             templates_basis_size(trial->templates, l, degree) > MAX_MONOMIALS))
            return FAIL(
                error, NOWHERE,
                "a template is past the limit of degree %d or %d monomials; lower the degree",
                MAX_DEGREE, MAX_MONOMIALS);
    return true;
}

static const char *program_text(Workspace *workspace, Format format, Error *error) {
    Arena *arena = &workspace->arena;
    Synthesis *synthesis = synthesis_upper(workspace);
    size_t degree;
    Trial trial;
    if (!synthesis_trial(&trial, &degree, synthesis, error))
        return NULL;
    if (format == FORMAT_JOINT && workspace->invariant.graph->routines.count > 0 &&
        workspace->problem->order > 1) {
        error_set(error, NOWHERE,
                  "a call multiplies the orders with each other, so together they are no linear "
                  "program; 'export lp' has the highest order, with the lower ones fixed");
        return NULL;
    }
    if (format == FORMAT_JOINT) {
        make_joint(arena, &trial, synthesis);
    } else if (synthesis->attempts.count < workspace->problem->order) {
        error_set(
            error, NOWHERE,
            "order %zu has no bound, and the problem of order %zu builds on it; use 'order %zu'",
            synthesis->attempts.count, workspace->problem->order, synthesis->attempts.count);
        return NULL;
    }
    if (!fits(&trial, error))
        return NULL;
    const System system = trial_system(arena, &trial);
    if (format != FORMAT_SDPA) {
        error_set(error, NOWHERE, "a coefficient is beyond floating point; lower the order");
        return export_lp(arena, system_lp(arena, &system));
    }
    Sdp sdp;
    error_set(error, NOWHERE,
              "the problem is too large for CSDP, or its equations alone have no solution; try "
              "another degree");
    return sdp_build(arena, &sdp, &system, system_charts(arena, &system), workspace->csdp.scales)
               ? export_sdpa(arena, &sdp, true)
               : NULL;
}

/* Whether CSDP found a level that the exported linear program has among its unknowns. */
static bool rests_on_squares(Workspace *workspace, Format format) {
    Synthesis *synthesis = synthesis_upper(workspace);
    const size_t order = workspace->problem->order;
    for (size_t k = format == FORMAT_JOINT ? 1 : order; k <= order; k++) {
        const Level *level = synthesis_reach(synthesis, k)->level;
        if (level && level->by_csdp)
            return true;
    }
    return false;
}

static json_t *export_as(const Host *host, const Problem *problem, Format format, Error *error) {
    Workspace workspace;
    if (!workspace_open(&workspace, host, problem, false, error))
        return NULL;
    const char *text = program_text(&workspace, format, error);
    json_t *answer = text ? report_new(workspace.invariant.graph) : NULL;
    if (answer)
        report_string(answer, "text", text);
    if (answer && format != FORMAT_SDPA && rests_on_squares(&workspace, format))
        report_warning(
            answer, WARNING_EXPORT, NOWHERE,
            "CSDP found the templates' bound, and this linear program lacks its squares: "
            "it may have a larger minimum, or none. 'export sdpa' has the problem that "
            "was solved");
    return workspace_close(&workspace, answer);
}

json_t *analysis_lp(const Host *host, const Problem *problem, Error *error) {
    return export_as(host, problem, FORMAT_LP, error);
}

json_t *analysis_joint(const Host *host, const Problem *problem, Error *error) {
    return export_as(host, problem, FORMAT_JOINT, error);
}

json_t *analysis_sdpa(const Host *host, const Problem *problem, Error *error) {
    return export_as(host, problem, FORMAT_SDPA, error);
}
