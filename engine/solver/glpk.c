#include "engine/solver/glpk.h"

#include <glpk.h>
#include <math.h>
#include <setjmp.h>

/* Entries below this only disturb GLPK's factorisation; the exact finish sees them. */
static const double NEGLIGIBLE = 1e-18;

struct Glpk {
    const Standard *standard;
    glp_prob *problem; /* NULL unless this is the one that is loaded */
    int *rows;         /* room for one column, counted from 1 */
    double *values;
    jmp_buf escape;
};

/* After an error GLPK's whole state must be freed, and every problem goes with it. So GLPK holds
 * one problem at a time, that of `loaded`, and no other pointer into its memory exists. */
static Glpk *loaded;

static int discard_output(void *context, const char *text) {
    (void)context;
    (void)text;
    return 1;
}

static void escape(void *context) {
    longjmp(((Glpk *)context)->escape, 1);
}

static void unload(void) {
    if (!loaded)
        return;
    glp_delete_prob(loaded->problem);
    loaded->problem = NULL;
    loaded = NULL;
}

static void release(void *item) {
    if (item == loaded)
        unload();
}

Glpk *glpk_load(Arena *arena, const Standard *standard) {
    Glpk *glpk = arena_alloc_with(arena, 1, sizeof *glpk, release);
    glpk->standard = standard;
    glpk->rows = NEW(arena, int, standard->rows + 1);
    glpk->values = NEW(arena, double, standard->rows + 1);
    return glpk;
}

static void create_problem(Glpk *glpk) {
    const Standard *standard = glpk->standard;
    unload();
    glpk->problem = glp_create_prob();
    loaded = glpk;
    glp_add_rows(glpk->problem, (int)standard->rows);
    glp_add_cols(glpk->problem, (int)standard->structural);
    for (size_t j = 0; j < standard->structural; j++) {
        const SparseColumn *column = &standard->columns[j];
        int count = 0;
        for (size_t i = 0; i < column->count; i++) {
            const size_t row = column->rows[i];
            const double value = shifted_double(column->values + i, standard->row_shifts[row] +
                                                                        standard->column_shifts[j]);
            if (fabs(value) < NEGLIGIBLE)
                continue;
            count++;
            glpk->rows[count] = (int)row + 1;
            glpk->values[count] = value;
        }
        glp_set_mat_col(glpk->problem, (int)j + 1, count, glpk->rows, glpk->values);
    }
}

/* GLPK's own variable for a row is the negative of the one of its unit column. */
static void set_problem(const Glpk *glpk, const size_t *basis, const FloatProblem *problem) {
    static const int types[] = {
        [RANGE_NONNEGATIVE] = GLP_LO, [RANGE_FREE] = GLP_FR, [RANGE_ZERO] = GLP_FX};
    const size_t n = glpk->standard->structural;
    for (size_t j = 0; j < n; j++) {
        const double floor = problem->floors[j];
        glp_set_col_bnds(glpk->problem, (int)j + 1,
                         isinf(floor) ? GLP_FR : types[glpk->standard->ranges[j]], floor, floor);
        glp_set_obj_coef(glpk->problem, (int)j + 1, problem->costs[j]);
        glp_set_col_stat(glpk->problem, (int)j + 1, GLP_NL); /* GLPK fits this to the type */
    }
    for (size_t i = 0; i < glpk->standard->rows; i++) {
        glp_set_row_bnds(glpk->problem, (int)i + 1, GLP_FX, -problem->floors[n + i], 0);
        glp_set_row_stat(glpk->problem, (int)i + 1, GLP_NS);
    }
    for (size_t i = 0; i < glpk->standard->rows; i++) {
        if (basis[i] < n)
            glp_set_col_stat(glpk->problem, (int)basis[i] + 1, GLP_BS);
        else
            glp_set_row_stat(glpk->problem, (int)(basis[i] - n) + 1, GLP_BS);
    }
}

static void get_basis(const Glpk *glpk, size_t *basis) {
    const size_t n = glpk->standard->structural;
    const size_t rows = glpk->standard->rows;
    size_t count = 0;
    for (size_t j = 0; j < n + rows && count < rows; j++) {
        const int status = j < n ? glp_get_col_stat(glpk->problem, (int)j + 1)
                                 : glp_get_row_stat(glpk->problem, (int)(j - n) + 1);
        if (status == GLP_BS)
            basis[count++] = j;
    }
}

static GlpkVerdict run_simplex(Glpk *glpk, size_t *basis, const FloatProblem *problem) {
    if (!glpk->problem)
        create_problem(glpk);
    set_problem(glpk, basis, problem);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = problem->dual ? GLP_DUALP : GLP_PRIMAL;
    settings.it_lim = (int)(200 + 8 * glpk->standard->rows); /* it can cycle */
    const int code = glp_simplex(glpk->problem, &settings);
    get_basis(glpk, basis);
    const int status = code == 0 ? glp_get_status(glpk->problem) : GLP_UNDEF;
    if (status == GLP_OPT)
        return GLPK_OPTIMAL;
    return status == GLP_NOFEAS ? GLPK_INFEASIBLE : GLPK_UNSURE;
}

GlpkVerdict glpk_improve(Glpk *glpk, size_t *basis, const FloatProblem *problem) {
    if (glpk->standard->rows == 0 || glpk->standard->structural == 0)
        return GLPK_UNSURE;
    glp_term_hook(discard_output, NULL);
    glp_error_hook(escape, glpk);
    if (setjmp(glpk->escape)) {
        glp_free_env();
        if (loaded)
            loaded->problem = NULL;
        loaded = NULL;
        return GLPK_UNSURE;
    }
    const GlpkVerdict verdict = run_simplex(glpk, basis, problem);
    glp_error_hook(NULL, NULL);
    return verdict;
}
