#include "engine/proof/grid/slices.h"

#include "engine/proof/grid/density.h"
#include "engine/proof/grid/draw.h"
#include "engine/proof/table/masses.h"

/* The slices from `low` to `high`, as far as they are needed. */
static bool keep_between(Slices *slices, Slicing slicing, double low, double high) {
    low = smaller(larger(low, (double)slicing.least), (double)slicing.most);
    high = smaller(larger(high, low), (double)slicing.most);
    slices->first = (slong)low;
    slices->count = (size_t)(high - low) + 1;
    return slices->count <= GRID_MAX_CELLS;
}

static bool cut_density(Arena *arena, Slices *slices, Slicing slicing, Density *density) {
    double low;
    double high;
    density_reach(&low, &high, density, slicing.depth);
    if (!keep_between(slices, slicing, floor(low), ceil(high) - 1))
        return false;
    Slice *of = NEW(arena, Slice, slices->count);
    slices->of = of;
    slices->roundings = DENSITY_ROUNDINGS;
    Arena older = {0};
    const Cut *cut = density_cut(&older, density, (double)slices->first);
    bool ok = density_between(&slices->below, NULL, density,
                              density_cut(&older, density, -INFINITY), cut);
    for (size_t j = 0; ok && j < slices->count; j++) {
        Arena newer = {0};
        const Cut *next = density_cut(&newer, density, (double)(slices->first + (slong)j + 1));
        ok = density_between(&of[j].mass, &of[j].position, density, cut, next);
        of[j].unevenness = density_unevenness(density, cut, next);
        arena_clear(&older);
        older = newer;
        cut = next;
    }
    ok = ok && density_between(&slices->above, NULL, density, cut,
                               density_cut(&older, density, INFINITY));
    arena_clear(&older);
    return ok;
}

/* An exponential draw has no memory, so its first slice tells all. */
static bool cut_exponential(Arena *arena, Slices *slices, Slicing slicing, Density *density) {
    slicing.least = 0;
    slicing.most = 0;
    if (!cut_density(arena, slices, slicing, density) || slices->above < 0x1p-500 ||
        slices->of[0].mass < 0x1p-500)
        return false;
    slices->kind = SLICES_GEOMETRIC;
    slices->ratio = slices->above;
    slices->above = 0;
    return true;
}

static bool cut_positive_multiple(Arena *arena, Slices *slices, Slicing slicing) {
    const fmpz *length = fmpq_numref(slicing.factor);
    const slong room = 4 * (slicing.most - slicing.least);
    if (!slicing.listed && slicing.law->kind == DIST_UNIFORM &&
        rational_is_integer(slicing.factor) && fmpz_cmp_si(length, room) <= 0 &&
        fmpz_cmp_si(length, GRID_MAX_CELLS) <= 0) {
        *slices = (Slices){.kind = SLICES_UNIFORM, .count = fmpz_get_ui(length)};
        return true;
    }
    Density *density = density_new(arena, slicing.law, slicing.factor);
    if (!slicing.listed && slicing.law->kind == DIST_EXPONENTIAL &&
        cut_exponential(arena, slices, slicing, density))
        return true;
    return cut_density(arena, slices, slicing, density);
}

/* The edges have no mass, so slice j of a continuous draw is slice -j - 1 of its negative. */
static bool cut_continuous(Arena *arena, Slices *slices, Slicing slicing) {
    if (fmpq_sgn(slicing.factor) > 0)
        return cut_positive_multiple(arena, slices, slicing);
    Slicing mirrored = slicing;
    mirrored.factor = rational_neg(arena, slicing.factor);
    mirrored.least = -slicing.most - 1;
    mirrored.most = -slicing.least - 1;
    if (!cut_positive_multiple(arena, slices, mirrored))
        return false;
    const Slices image = *slices;
    slices->first = -image.first - (slong)image.count;
    slices->below = image.above;
    slices->above = image.below;
    if (!image.of)
        return true;
    Slice *of = NEW(arena, Slice, image.count);
    for (size_t j = 0; j < image.count; j++) {
        of[j] = image.of[image.count - 1 - j];
        of[j].position = -of[j].position;
    }
    slices->of = of;
    return true;
}

static int64_t floor_quotient(int64_t a, int64_t positive) {
    return a / positive - (a % positive < 0);
}

/* Puts each value of a draw of integers into its slice. */
static bool cut_integers(Arena *arena, Slices *slices, Slicing slicing) {
    Masses masses;
    const size_t limit = GRID_MAX_CELLS;
    if (fmpz_bits(fmpq_numref(slicing.factor)) > 30 ||
        fmpz_bits(fmpq_denref(slicing.factor)) > 30 ||
        !masses_find(arena, &masses, slicing.law, slicing.depth, limit) ||
        masses.first < -GRID_MAX_INDEX || masses.first > GRID_MAX_INDEX)
        return false;
    const int64_t numerator = fmpz_get_si(fmpq_numref(slicing.factor));
    const int64_t denominator = fmpz_get_si(fmpq_denref(slicing.factor));
    const int64_t last = masses.first + (int64_t)masses.count - 1;
    const double one_end = (double)floor_quotient(masses.first * numerator, denominator);
    const double other_end = (double)floor_quotient(last * numerator, denominator);
    if (!keep_between(slices, slicing, smaller(one_end, other_end), larger(one_end, other_end)))
        return false;
    Slice *of = NEW(arena, Slice, slices->count);
    slices->below = numerator > 0 ? masses.below : masses.above;
    slices->above = numerator > 0 ? masses.above : masses.below;
    for (size_t i = 0; i < masses.count; i++) {
        const int64_t scaled = (masses.first + (int64_t)i) * numerator;
        const int64_t slice = floor_quotient(scaled, denominator);
        const int64_t j = slice - slices->first;
        if (j < 0 || j >= (int64_t)slices->count) {
            *(j < 0 ? &slices->below : &slices->above) += masses.of[i];
            continue;
        }
        of[j].mass += masses.of[i];
        of[j].position += masses.of[i] * (double)(scaled - slice * denominator);
    }
    for (size_t j = 0; j < slices->count; j++) {
        if (of[j].mass > 0)
            of[j].position = 2 * of[j].position / of[j].mass / (double)denominator - 1;
        of[j].unevenness = 1;
    }
    slices->kind = denominator == 1 ? SLICES_ATOMS : SLICES_SPREAD;
    slices->of = of;

    /* A position is a quotient of two sums, and its error counts like that of a mass. */
    slices->roundings = 5 * (masses.roundings + masses.count + 4);
    return true;
}

static Cells longest_level(const Slices *slices) {
    Cells best = {0, 0};
    uint32_t from = 0;
    for (uint32_t j = 0; slices->of && j < slices->count; j++) {
        const Slice *a = &slices->of[from];
        const Slice *b = &slices->of[j];
        if (a->mass != b->mass || a->position != b->position || a->unevenness != b->unevenness)
            from = j;
        if (j + 1 - from > best.to - best.from)
            best = (Cells){from, j + 1};
    }
    return best;
}

bool slices_cut(Arena *arena, Slices *slices, Slicing slicing) {
    assert(slicing.law->constants && !fmpq_is_zero(slicing.factor));
    assert(slicing.least <= slicing.most);
    *slices = (Slices){0};
    Arena scratch = {0};
    const bool ok = draw_is_continuous(slicing.law) ? cut_continuous(&scratch, slices, slicing)
                                                    : cut_integers(&scratch, slices, slicing);
    slices->of =
        ok && slices->of ? arena_copy(arena, slices->of, slices->count, sizeof(Slice)) : NULL;
    arena_clear(&scratch);
    if (ok)
        slices->level = longest_level(slices);
    return ok;
}
