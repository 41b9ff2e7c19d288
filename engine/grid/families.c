#include "engine/grid/families.h"

typedef struct {
    Arena *arena;
    const GridDraft *draft;
    Families families;
} Linking;

static Member *member_of(const Linking *linking, size_t station, size_t axis) {
    return &linking->families.members[station][axis];
}

/* The one real axis that the polynomial reads, if it is linear in that; else GRID_MAX_AXES. */
static size_t sole_axis(const Linking *linking, size_t station, const Poly *p) {
    size_t axis = GRID_MAX_AXES;
    const VarSet symbols = poly_variables(p);
    FOR_EACH_VARIABLE (symbol, symbols) {
        if (symbol >= GRID_MAX_AXES || !member_of(linking, station, symbol)->scale)
            continue;
        if (axis < GRID_MAX_AXES || !poly_slope(linking->arena, p, symbol))
            return GRID_MAX_AXES;
        axis = symbol;
    }
    return axis;
}

/* Moves the target's family into that of the source, so that the slope becomes 1. */
static void join(const Linking *linking, Member source, Member target, const fmpq *slope) {
    Arena *arena = linking->arena;
    const fmpq *factor =
        rational_div(arena, source.scale, rational_mul(arena, slope, target.scale));
    for (size_t s = 0; s < linking->draft->witness.stations.count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++) {
            Member *member = member_of(linking, s, j);
            if (member->scale && member->family == target.family)
                *member = (Member){source.family, rational_mul(arena, member->scale, factor)};
        }
}

static void link_images(const Linking *linking, bool only_copies) {
    for (size_t s = 0; s < linking->draft->witness.stations.count; s++) {
        const Tree *tree = &linking->draft->trees[s];
        for (size_t i = 0; i < tree->leaves.count; i++) {
            const TreeStep *leaf = tree->leaves.items[i];
            for (size_t k = 0; k < GRID_MAX_AXES && leaf->images[k]; k++) {
                const size_t j = sole_axis(linking, s, leaf->images[k]->exact);
                const Member target = *member_of(linking, leaf->station, k);
                if (j == GRID_MAX_AXES || !target.scale ||
                    member_of(linking, s, j)->family == target.family)
                    continue;
                const fmpq *slope = poly_slope(linking->arena, leaf->images[k]->exact, j);
                if (!only_copies || fmpq_is_one(slope))
                    join(linking, *member_of(linking, s, j), target, slope);
            }
        }
    }
}

/* A draw that has an axis to itself, and is then added to a coordinate, needs cells as wide. */
static void link_sums(const Linking *linking, size_t s, const TreeStep *leaf) {
    const Tree *tree = &linking->draft->trees[s];
    if (!tree->draw_alone || !member_of(linking, s, tree->draw_axis)->scale)
        return;
    for (size_t k = 0; k < GRID_MAX_AXES && leaf->images[k]; k++) {
        const Poly *image = leaf->images[k]->exact;
        const Poly *rest = poly_coefficient(linking->arena, image, tree->draw_axis, 0);
        const size_t axes[] = {sole_axis(linking, s, rest), tree->draw_axis};
        const fmpq *slope = poly_slope(linking->arena, image, tree->draw_axis);
        if (axes[0] == GRID_MAX_AXES || !slope || fmpq_is_zero(slope))
            continue;
        for (size_t i = 0; i < COUNT_OF(axes); i++) {
            const Member source = *member_of(linking, s, axes[i]);
            const Member target = *member_of(linking, leaf->station, k);
            if (target.scale && source.family != target.family)
                join(linking, source, target, poly_slope(linking->arena, image, axes[i]));
        }
    }
}

static Family *family_of(const Linking *linking, const Member *member) {
    return &linking->families.all.items[member->family];
}

static const fmpq *want_on_edge(const Linking *linking, const Member *member, const fmpq *value) {
    if (fmpq_is_zero(value))
        return NULL;
    fmpq *constant = rational_mul(linking->arena, member->scale, value);
    fmpq_abs(constant, constant);
    LIST_PUSH(linking->arena, &family_of(linking, member)->constants, constant);
    return constant;
}

/* The coefficients of all terms without the axis, divided by `divisor`. */
static const fmpq *want_others(const Linking *linking, const Member *member, const Poly *p,
                               size_t axis, const fmpq *divisor) {
    const Poly *rest = poly_coefficient(linking->arena, p, axis, 0);
    fmpq *coefficient = rationals_new(linking->arena, 1);
    const fmpq *last = NULL;
    for (size_t i = 0; i < poly_length(rest); i++) {
        Exponents exponents;
        poly_term(coefficient, &exponents, rest, i);
        last = want_on_edge(linking, member, rational_div(linking->arena, coefficient, divisor));
    }
    return last;
}

static void note_draw(const Linking *linking, size_t s) {
    const Tree *tree = &linking->draft->trees[s];
    if (tree->draw_axis == GRID_MAX_AXES || !member_of(linking, s, tree->draw_axis)->scale)
        return;
    const Member *member = member_of(linking, s, tree->draw_axis);
    family_of(linking, member)->drawn = true;
    if (tree->law && tree->law->kind != DIST_EXPONENTIAL && tree->law->kind != DIST_NORMAL)
        want_on_edge(linking, member, tree->draw_factor);
}

static bool is_multiple_of(const JetPoly *image, size_t axis) {
    for (size_t i = 0; i < image->count; i++) {
        bool has = false;
        for (size_t k = 0; k < image->terms[i].degree; k++)
            has = has || image->terms[i].symbols[k] == axis;
        if (!has)
            return false;
    }
    return image->count > 0;
}

static void note_image(const Linking *linking, size_t s, const JetPoly *image,
                       const Member *target) {
    Arena *arena = linking->arena;
    for (size_t j = 0; j < GRID_MAX_AXES; j++) {
        const Member *source = member_of(linking, s, j);
        if (!source->scale)
            continue;
        const fmpq *slope = poly_slope(arena, image->exact, j);
        const bool copies = slope && source->family == target->family &&
                            fmpq_equal(rational_mul(arena, slope, target->scale), source->scale);
        if (copies && sole_axis(linking, s, image->exact) == j)
            want_others(linking, target, image->exact, j, rational_of(arena, 1));
        else if (copies)
            want_on_edge(linking, target, poly_constant_term(arena, image->exact));
        else if (is_multiple_of(image, j))
            family_of(linking, target)->multiplied = true;
    }
}

/* A cell that holds its low edge decides x >= c and x < c. */
static void note_guard(const Linking *linking, size_t s, const JetPred *guard) {
    for (size_t i = 0; i < guard->count; i++)
        note_guard(linking, s, &guard->parts[i]);
    const size_t j = guard->poly ? sole_axis(linking, s, guard->poly->exact) : GRID_MAX_AXES;
    if (j == GRID_MAX_AXES)
        return;
    const Member *member = member_of(linking, s, j);
    Family *family = family_of(linking, member);
    const fmpq *slope = poly_slope(linking->arena, guard->poly->exact, j);
    const fmpq *threshold = want_others(linking, member, guard->poly->exact, j, slope);
    family->threshold = family->threshold ? family->threshold : threshold;
    if (guard->kind == PRED_GE || guard->kind == PRED_GT)
        family->closed_below +=
            (guard->kind == PRED_GE ? 1 : -1) * fmpq_sgn(slope) * fmpq_sgn(member->scale);
}

static void note_guards(const Linking *linking, size_t s, const TreeStep *step) {
    if (step->kind == TREE_TEST)
        note_guard(linking, s, step->guard);
    for (size_t i = 0; step->kind >= TREE_TEST && i < 2; i++)
        note_guards(linking, s, step->next[i]);
}

static void note_constants(const Linking *linking) {
    const size_t count = linking->draft->witness.stations.count;
    for (size_t s = 0; s < count; s++)
        note_draw(linking, s);
    for (size_t s = 0; s < count; s++) {
        const Tree *tree = &linking->draft->trees[s];
        for (size_t i = 0; i < tree->leaves.count; i++) {
            const TreeStep *leaf = tree->leaves.items[i];
            for (size_t k = 0; k < GRID_MAX_AXES && leaf->images[k]; k++)
                if (member_of(linking, leaf->station, k)->scale)
                    note_image(linking, s, leaf->images[k], member_of(linking, leaf->station, k));
        }
    }
    for (size_t s = 0; s < count; s++)
        note_guards(linking, s, linking->draft->trees[s].root);
}

/* Numbers the families from 0. */
static void count_families(Linking *linking) {
    const size_t count = linking->draft->witness.stations.count;
    size_t *numbers = NEW(linking->arena, size_t, count * GRID_MAX_AXES);
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++) {
            Member *member = member_of(linking, s, j);
            if (!member->scale)
                continue;
            if (numbers[member->family] == 0) {
                LIST_PUSH(linking->arena, &linking->families.all, (Family){0});
                numbers[member->family] = linking->families.all.count;
            }
            member->family = numbers[member->family] - 1;
        }
}

/* Turns each family the way that its guards prefer. The clock at the start must run forward. */
static void orient(const Linking *linking) {
    const Member start = *member_of(linking, 0, 0);
    if (start.scale)
        family_of(linking, &start)->closed_below = fmpq_sgn(start.scale);
    for (size_t s = 0; s < linking->draft->witness.stations.count; s++)
        for (size_t j = 0; j < GRID_MAX_AXES; j++) {
            Member *member = member_of(linking, s, j);
            if (member->scale && family_of(linking, member)->closed_below < 0)
                member->scale = rational_neg(linking->arena, member->scale);
        }
}

Families families_find(Arena *arena, const GridDraft *draft) {
    const size_t count = draft->witness.stations.count;
    Linking linking = {.arena = arena, .draft = draft};
    linking.families.members = arena_alloc(arena, count, sizeof *linking.families.members);
    for (size_t s = 0; s < count; s++)
        for (size_t j = 0; j < draft->witness.stations.items[s].rank; j++)
            if (!draft->witness.stations.items[s].axes[j].lattice)
                *member_of(&linking, s, j) = (Member){s * GRID_MAX_AXES + j, rational_of(arena, 1)};
    link_images(&linking, true);
    link_images(&linking, false);
    for (size_t s = 0; s < count; s++)
        for (size_t i = 0; i < draft->trees[s].leaves.count; i++)
            link_sums(&linking, s, draft->trees[s].leaves.items[i]);
    count_families(&linking);
    note_constants(&linking);
    orient(&linking);
    return linking.families;
}

const fmpq *family_width(Arena *arena, const Family *family, double wish) {
    fmpq *grain = rationals_new(arena, 1);
    fmpq *finer = rationals_new(arena, 1);
    for (size_t i = 0; i < family->constants.count; i++) {
        fmpq_gcd(finer, grain, family->constants.items[i]);
        if (fmpq_get_d(finer) >= 0.6 * wish && fmpq_get_d(finer) < 1e9 * wish)
            fmpq_set(grain, finer);
    }
    if (fmpq_is_zero(grain))
        return rational_shorten(arena, rational_from_double(arena, wish), 2, ROUND_DOWN);
    const double parts = fmax(round(fmpq_get_d(grain) / wish), 1);
    return rational_div(arena, grain, rational_from_double(arena, parts));
}
