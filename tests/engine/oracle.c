#include "tests/engine/oracle.h"

#include "tests/engine/support.h"

#include <math.h>

ExactTail oracle_of(const char *text) {
    enum { BUDGET = 3000 };
    const Graph *graph = graph_of(text);
    ExactTail best = {0};
    for (size_t deadline = 12; deadline < 1000 && !oracle_is_complete(&best); deadline *= 4) {
        ExactTail next;
        if (!naive_tail(&arena, &next, graph, deadline, BUDGET))
            break;
        best = next;

        /* Once so many runs are not followed, a farther horizon shows little more. */
        if (next.points[next.count - 1].upper - next.points[next.count - 1].lower > 1e-4)
            break;
    }
    return best;
}

static double cost_at(const ExactTail *oracle, size_t units) {
    return (double)units * rational_to_double(oracle->unit, ROUND_UP);
}

double oracle_tail(const ExactTail *oracle, double deadline) {
    for (size_t i = 0; i < oracle->count; i++)
        if (cost_at(oracle, i + 1) >= deadline)
            return oracle->points[i].lower;
    return 0;
}

double oracle_moment(const ExactTail *oracle, size_t k, double centre) {
    double sum = pow(-centre, (double)k);
    for (size_t i = 0; i < oracle->count; i++)
        sum += oracle->points[i].lower * (pow(cost_at(oracle, i + 1) - centre, (double)k) -
                                          pow(cost_at(oracle, i) - centre, (double)k));
    return sum;
}

bool oracle_is_complete(const ExactTail *oracle) {
    return oracle->count > 0 &&
           oracle->points[oracle->count - 1].upper * pow(cost_at(oracle, oracle->count), 4) <
               1e-7 &&
           oracle->points[0].upper - oracle->points[0].lower < 1e-12;
}
