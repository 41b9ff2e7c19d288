/* The grain of an axis is a number of which all its values are multiples: 0 while it has only been
 * seen to be 0, and NULL if it is real. Grains fall to a fixed point, and one that keeps falling,
 * as under x := x/2, is given up. */
#include "engine/grid/lattices.h"

#include "engine/proof/grid/draw.h"

enum { MOST_CHANGES = 8, MOST_BITS = 24 };

typedef struct {
    const fmpq *of[GRID_MAX_AXES];
    size_t changes[GRID_MAX_AXES];
} Grains;

static const fmpq *common_grain(Arena *arena, const fmpq *a, const fmpq *b) {
    if (!a || !b)
        return NULL;
    fmpq *common = rationals_new(arena, 1);
    fmpq_gcd(common, a, b);
    return fmpz_bits(fmpq_denref(common)) <= MOST_BITS ? common : NULL;
}

static const fmpq *grain_of_image(Arena *arena, const Tree *tree, const Grains *grains,
                                  const JetPoly *image) {
    const fmpq *grain = rational_of(arena, 0);
    for (size_t i = 0; grain && i < image->count; i++) {
        fmpq *term = rationals_new(arena, 1);
        Exponents exponents;
        poly_term(term, &exponents, image->exact, i);
        for (size_t k = 0; k < image->terms[i].degree; k++) {
            const size_t symbol = image->terms[i].symbols[k];
            if (symbol < GRID_MAX_AXES
                    ? !grains->of[symbol]
                    : tree->derived.items[symbol - GRID_MAX_AXES].kind != DERIVED_FLOOR)
                return NULL;
            if (symbol < GRID_MAX_AXES)
                fmpq_mul(term, term, grains->of[symbol]);
        }
        grain = common_grain(arena, grain, term);
    }
    return grain;
}

static bool spread_once(Arena *arena, const GridDraft *draft, Grains *grains) {
    bool changed = false;
    for (size_t s = 0; s < draft->witness.stations.count; s++) {
        const Tree *tree = &draft->trees[s];
        for (size_t i = 0; i < tree->leaves.count; i++) {
            const TreeStep *leaf = tree->leaves.items[i];
            Grains *target = &grains[leaf->station];
            for (size_t k = 0; k < GRID_MAX_AXES && leaf->images[k]; k++) {
                const fmpq *old = target->of[k];
                const fmpq *grain = common_grain(
                    arena, old, grain_of_image(arena, tree, &grains[s], leaf->images[k]));
                if (!old || (grain && fmpq_equal(grain, old)))
                    continue;
                target->of[k] = ++target->changes[k] > MOST_CHANGES ? NULL : grain;
                changed = true;
            }
        }
    }
    return changed;
}

static const fmpq *grain_of_draw(Arena *arena, const Tree *tree) {
    for (size_t i = 0; i < tree->domain.count; i++)
        if (!tree->domain.items[i].integer)
            return NULL;
    if (tree->law && draw_is_continuous(tree->law))
        return NULL;
    return common_grain(arena, tree->draw_factor, rational_of(arena, 0));
}

void lattices_find(Arena *arena, GridDraft *draft) {
    const size_t count = draft->witness.stations.count;
    Grains *grains = NEW(arena, Grains, count);
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++)
            grains[s].of[j] = j == draft->trees[s].draw_axis
                                  ? grain_of_draw(arena, &draft->trees[s])
                                  : rational_of(arena, 0);
    grains[0].of[0] = graph_cost_unit(arena, draft->graph);
    while (spread_once(arena, draft, grains))
        continue;
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++)
            if (grains[s].of[j] && fmpq_is_zero(grains[s].of[j]))
                grains[s].of[j] = rational_of(arena, 1);
    while (spread_once(arena, draft, grains))
        continue;
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < draft->witness.stations.items[s].rank; j++) {
            const fmpq *grain = grains[s].of[j];
            draft->witness.stations.items[s].axes[j].lattice = grain;
            if (grain)
                draft_scale(arena, draft, s, j, rational_div(arena, rational_of(arena, 1), grain));
        }
}

void lattices_give_up(Arena *arena, GridDraft *draft, size_t station, size_t axis) {
    const size_t count = draft->witness.stations.count;
    GridStation *stations = draft->witness.stations.items;
    Grains *grains = NEW(arena, Grains, count);
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < stations[s].rank; j++)
            grains[s].of[j] = stations[s].axes[j].lattice ? rational_of(arena, 1) : NULL;
    grains[station].of[axis] = NULL;
    while (spread_once(arena, draft, grains))
        continue;
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < stations[s].rank; j++)
            stations[s].axes[j].lattice = grains[s].of[j];
}
