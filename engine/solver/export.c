#include "engine/solver/export.h"

#include <math.h>

/* The program never sets LC_NUMERIC, so printf writes decimal points. */
static void add_lp_term(Text *text, const fmpq *value, size_t column, bool *finite) {
    const double number = fmpq_get_d(value);
    *finite &= isfinite(number);
    text_printf(text, "\n  %+.17g x%zu", number, column + 1);
}

const char *export_lp(Arena *arena, const Lp *lp) {
    Arena scratch = {0};
    Text text = {.arena = arena};
    Text bounds = {.arena = &scratch};
    Text *rows = NEW(&scratch, Text, lp->rhs.count);
    bool finite = true;
    text_add(&text, "Minimize\n bound: 0 x0");
    for (size_t j = 0; j < lp->columns.count; j++) {
        const LpColumn *column = &lp->columns.items[j];
        if (column->costs[0])
            add_lp_term(&text, column->costs[0], j, &finite);
        for (size_t i = 0; i < column->entries.count; i++) {
            Text *row = &rows[column->entries.items[i].row];
            row->arena = &scratch;
            add_lp_term(row, column->entries.items[i].value, j, &finite);
        }
        if (column->free)
            text_printf(&bounds, " x%zu free\n", j + 1);
    }
    text_add(&text, "\nSubject To\n");
    for (size_t i = 0; i < lp->rhs.count; i++) {
        const double rhs = lp->rhs.items[i] ? fmpq_get_d(lp->rhs.items[i]) : 0;
        finite &= isfinite(rhs);
        text_printf(&text, " r%zu:%s = %.17g\n", i + 1, rows[i].bytes ? rows[i].bytes : " 0 x0",
                    rhs);
    }
    text_printf(&text, "Bounds\n%sEnd\n", text_string(&bounds));
    arena_clear(&scratch);
    return finite ? text.bytes : NULL;
}

/* The terms ascend, so the matrix that holds them is found by walking on. */
static void add_matrix(Text *text, const Sdp *sdp, size_t number, const SdpRow *row,
                       double factor) {
    size_t g = 0;
    for (size_t t = 0; t < row->terms.count; t++) {
        const SdpTerm *term = &row->terms.items[t];
        while (g + 1 < sdp->grams.count && sdp->grams.items[g + 1].first <= term->entry)
            g++;
        /* Column j of the upper triangle has j + 1 entries. */
        size_t i = term->entry - sdp->grams.items[g].first;
        size_t j = 0;
        while (i > j) {
            j++;
            i -= j;
        }
        text_printf(text, "%zu %zu %zu %zu %.17g\n", number, g + 1, i + 1, j + 1,
                    factor * term->value);
    }
}

const char *export_sdpa(Arena *arena, const Sdp *sdp, bool true_value) {
    Text text = {.arena = arena};
    const size_t last = sdp->grams.count + 1;
    if (true_value)
        text_add(&text, "* CSDP maximises, so its optimum is the negative of the bound.\n");
    text_printf(&text, "%zu\n%zu\n", sdp->rows.count + 1, last);
    for (size_t g = 0; g < sdp->grams.count; g++)
        text_printf(&text, "%zu ", sdp->grams.items[g].basis.count);
    text_add(&text, "1\n");
    for (size_t r = 0; r < sdp->rows.count; r++)
        text_printf(&text, "%.17g ", sdp->rows.items[r].constant);
    text_add(&text, "1\n");
    add_matrix(&text, sdp, 0, &sdp->objective, true_value ? -sdp->unit : -1);
    if (true_value && sdp->objective.constant != 0)
        text_printf(&text, "0 %zu 1 1 %.17g\n", last, -sdp->objective.constant);
    for (size_t r = 0; r < sdp->rows.count; r++)
        add_matrix(&text, sdp, r + 1, &sdp->rows.items[r], 1);
    text_printf(&text, "%zu %zu 1 1 1\n", sdp->rows.count + 1, last);
    return text.bytes;
}
