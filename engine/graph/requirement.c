#include "engine/graph/requirement.h"

typedef struct {
    Arena *arena;
    const Location *location;
    Preconditions found;
} Collector;

static void require(Collector *collector, PredKind kind, const Poly *p, const char *rule) {
    const Pred *pred = pred_compare(collector->arena, kind, p);
    if (pred != &PRED_TRUE)
        LIST_PUSH(collector->arena, &collector->found, (Precondition){pred, rule, NULL});
}

/* The denominators are positive, so a <= b is a comparison of the cross products. */
static void require_order(Collector *collector, Ratio a, Ratio b, const char *rule) {
    Arena *arena = collector->arena;
    const Poly *gap = poly_sub(arena, poly_mul(arena, b.numerator, a.denominator),
                               poly_mul(arena, a.numerator, b.denominator));
    require(collector, PRED_GE, gap, rule);
}

static void require_whole(Collector *collector, Ratio argument, const char *rule) {
    if (!location_has_integer(collector->location, argument.numerator))
        LIST_PUSH(collector->arena, &collector->found,
                  (Precondition){&PRED_FALSE, rule, argument.numerator});
}

static void require_probability(Collector *collector, Ratio p) {
    static const char rule[] = "a probability must be within [0, 1]";
    require(collector, PRED_GE, p.numerator, rule);
    require(collector, PRED_GE, poly_sub(collector->arena, p.denominator, p.numerator), rule);
}

static void require_urn(Collector *collector, const Ratio *arguments) {
    static const char *const rules[] = {NULL, "the marked items must be from 0 to all the items",
                                        "the drawn items must be from 0 to all the items"};
    for (size_t i = 0; i < 3; i++)
        require_whole(collector, arguments[i], "Hypergeometric takes whole numbers");
    for (size_t i = 1; i < 3; i++) {
        require(collector, PRED_GE, arguments[i].numerator, rules[i]);
        require_order(collector, arguments[i], arguments[0], rules[i]);
    }
}

static void require_arguments(Collector *collector, const Distribution *law) {
    const Ratio *arguments = law->arguments.items;
    for (size_t i = 0; i < law->arguments.count; i++)
        require(collector, PRED_GT, arguments[i].denominator, "a divisor must be positive");
    switch (law->kind) {
    case DIST_UNIFORM_INT:
    case DIST_UNIFORM:
        for (size_t i = 0; i < 2 && law->kind == DIST_UNIFORM_INT; i++)
            require_whole(collector, arguments[i], "the ends of UnifInt must be whole numbers");
        require_order(collector, arguments[0], arguments[1],
                      "the lower end must not exceed the upper end");
        break;
    case DIST_BINOMIAL:
        require_whole(collector, arguments[0], "the number of trials must be a whole number");
        require(collector, PRED_GE, arguments[0].numerator,
                "the number of trials must be at least 0");
        require_probability(collector, arguments[1]);
        break;
    case DIST_EXPONENTIAL:
        require(collector, PRED_GT, arguments[0].numerator, "the rate must be positive");
        break;
    case DIST_NORMAL:
        require(collector, PRED_GE, arguments[1].numerator, "the variance must be at least 0");
        break;
    case DIST_GEOMETRIC:
        require(collector, PRED_GT, arguments[0].numerator,
                "the probability of a success must be positive");
        require_probability(collector, arguments[0]);
        break;
    case DIST_POISSON:
        require(collector, PRED_GE, arguments[0].numerator, "the mean must be at least 0");
        break;
    case DIST_HYPERGEOMETRIC:
        require_urn(collector, arguments);
        break;
    case DIST_DISCRETE:
        break;
    }
}

Preconditions location_requirements(Arena *arena, const Location *location) {
    Collector collector = {.arena = arena, .location = location};
    const Statement *statement = location->statement;
    if (location_has_varying_odds(location)) {
        require(&collector, PRED_GT, location->denominator,
                "a probability's denominator must be positive");
        require_probability(&collector, (Ratio){location->edges[0].weight, location->denominator});
    } else if (location->kind == LOCATION_FLOOR) {
        require(&collector, PRED_GT, statement->ratio.denominator, "a divisor must be positive");
    } else if (location->kind == LOCATION_SAMPLE && !statement->distribution.constants) {
        require_arguments(&collector, &statement->distribution);
    } else if (statement && statement->kind == STATEMENT_TICK) {
        require(&collector, PRED_GE, statement->value, "a cost must be at least 0");
    } else if (statement && statement->kind == STATEMENT_REQUIRE && statement->value) {
        require_whole(&collector, (Ratio){.numerator = statement->value}, statement->rule);
    } else if (statement && statement->kind == STATEMENT_REQUIRE) {
        LIST_PUSH(arena, &collector.found,
                  (Precondition){statement->condition.pred, statement->rule, NULL});
    }
    if (location->proviso)
        LIST_PUSH(
            arena, &collector.found,
            (Precondition){location->proviso, "the value sought must be one that is drawn", NULL});
    return collector.found;
}

const Precondition *location_violation(Arena *arena, const Location *location, const fmpq *point) {
    return requirements_violation(arena, location_requirements(arena, location), point);
}

const Precondition *requirements_violation(Arena *arena, Preconditions all, const fmpq *point) {
    for (size_t i = 0; i < all.count; i++) {
        const Precondition *one = &all.items[i];
        const bool met = one->whole ? rational_is_integer(poly_evaluate(arena, one->whole, point))
                                    : pred_holds(one->pred, point);
        if (!met)
            return one;
    }
    return NULL;
}

static void tell_value(Text *state, const char *name, const fmpq *value) {
    const bool is_short = fmpq_height_bits(value) < 40;
    text_printf(state, "%s%s = %s", state->length > 0 ? ", " : "", name,
                is_short ? rational_pretty(state->arena, value)
                         : rational_decimal(state->arena, value, 6, ROUND_DOWN));
}

void requirement_refuse(Error *error, const Graph *graph, size_t location,
                        const Precondition *broken, const fmpq *point) {
    const Location *here = &graph->locations.items[location];
    Arena scratch = {0};
    const char *const *names = graph_names_at(&scratch, graph, location);
    Text state = {.arena = &scratch};
    const VarSet variables =
        broken->whole ? poly_variables(broken->whole) : pred_variables(broken->pred);
    VarSet told = NO_VARIABLES; /* the denominators, which come after their numerators */
    FOR_EACH_VARIABLE (v, variables) {
        const StoredRatio *fraction = program_fraction(graph->program, v);
        if (fraction && varset_has(variables, fraction->denominator) &&
            !fmpq_is_zero(point + fraction->denominator)) {
            tell_value(&state, fraction->name,
                       rational_div(&scratch, point + v, point + fraction->denominator));
            told = varset_with(told, fraction->denominator);
        } else if (!varset_has(told, v)) {
            tell_value(&state, names[v], point + v);
        }
    }
    const bool of_inputs = varset_meets(variables, program_inputs(graph->program));
    const char *mend =
        of_inputs ? "guard it with a test, or narrow the input's 'where'" : "guard it with a test";
    if (broken->whole)
        mend = of_inputs ? "round it with 'floor', or declare the input as 'input int'"
                         : "round it with 'floor'";
    error_set(error, here->statement->at, "in '%.100s' %s, but a run gets here%s%.300s; %s",
              here->statement->text, broken->rule, state.length > 0 ? " with " : "",
              text_string(&state), mend);
    arena_clear(&scratch);
}
