/* Each kind of bad argument gets its status, and the rest of the interface does what it says. */

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "polychoice.h"
#include "tasks.h"

#define EXPECT(status, call) assert((call) == POLYCHOICE_STATUS_##status)

static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[16384], copy[16384];
static polychoice_settings settings;
static polychoice_solver *solver;
static polychoice_answer best;

static void check_cuts(void) {
    const uint32_t ends[] = {2, 4, 6}, neighbours[] = {1, 2, 0, 2, 0, 1};
    const int32_t weights[] = {1, 1, 1, 1, 1, 1}, lopsided[] = {1, 1, 2, 1, 1, 1};
    const double reals[] = {0.5, 1, 0.5, 1, 1, 1};
    const polychoice_graph graph = {ends, 3, neighbours, 6}, huge = {ends, SIZE_MAX, neighbours, 6};
    const size_t bytes = polychoice_cut_bytes(3, 2);

    EXPECT(NULL_POINTER, polychoice_cut_init(NULL, memory, bytes, &settings, &graph, weights, 2));
    EXPECT(NULL_POINTER, polychoice_cut_init(&solver, NULL, bytes, &settings, &graph, weights, 2));
    EXPECT(NULL_POINTER, polychoice_cut_init(&solver, memory, bytes, NULL, &graph, weights, 2));
    EXPECT(NULL_POINTER, polychoice_cut_init(&solver, memory, bytes, &settings, &graph, NULL, 2));
    EXPECT(MISALIGNED, polychoice_cut_init(&solver, memory + 4, bytes, &settings, &graph, weights, 2));
    EXPECT(TOO_SMALL, polychoice_cut_init(&solver, memory, 0, &settings, &graph, weights, 2));
    EXPECT(TOO_SMALL, polychoice_cut_init(&solver, memory, POLYCHOICE_SOLVER_BYTES + 8, &settings, &graph, weights, 2));
    EXPECT(TOO_LARGE, polychoice_cut_init(&solver, memory, bytes, &settings, &huge, weights, 2));
    EXPECT(MALFORMED, polychoice_cut_init(&solver, memory, bytes, &settings, &graph, lopsided, 2));
    EXPECT(MALFORMED, polychoice_cut_init(&solver, memory, bytes, &settings, &graph, weights, 1));
    assert(solver == NULL);
    EXPECT(NULL_POINTER, polychoice_step(solver, 1));
    EXPECT(WRONG_SOLVER, polychoice_step((polychoice_solver *)memory, 1));

    EXPECT(OK, polychoice_cut_init(&solver, memory, bytes, &settings, &graph, weights, 2));
    memcpy(copy, memory, bytes);
    EXPECT(WRONG_SOLVER, polychoice_step((polychoice_solver *)copy, 1));
    EXPECT(WRONG_SOLVER, polychoice_set_terms(solver, NULL, NULL, 0));
    EXPECT(WRONG_SOLVER, polychoice_set_edges(solver, NULL, NULL, 0));
    EXPECT(OK, polychoice_set_edges(solver, (int32_t *)weights, NULL, 0));
    EXPECT(WRONG_SOLVER, polychoice_set_real_target(solver, 1));
    EXPECT(OUT_OF_RANGE, polychoice_fix(solver, 3, 0));
    EXPECT(OUT_OF_RANGE, polychoice_warm_start(solver, (uint32_t[]){0, 0, 2}, 3));
    EXPECT(OK, polychoice_fix(solver, 2, 1));
    EXPECT(OK, polychoice_warm_start(solver, (uint32_t[]){1, 1, 0}, 3));
    EXPECT(OK, polychoice_best(solver, &best));
    assert(best.value == 0 && best.assignment[2] == 1);
    EXPECT(OK, polychoice_release(solver, 2));
    EXPECT(OK, polychoice_set_target(solver, 2));
    EXPECT(TARGET, polychoice_step(solver, SIZE_MAX));

    EXPECT(OK, polychoice_cut_init_real(&solver, memory, bytes, &settings, &graph, reals, 2));
    EXPECT(BUDGET, polychoice_step(solver, SIZE_MAX));
    EXPECT(OK, polychoice_best(solver, &best));
    assert(best.real_value == 2.0);
}

static void check_polynomials(void) {
    const uint32_t sizes[] = {2, 3};
    const polychoice_literal both[] = {{0, 1, false}, {1, 2, false}}, first[] = {{1, 0, false}};
    polychoice_term terms[] = {{both, 2, -5, false}, {first, 1, -3, false}, {both, 1, 0, true}};
    uint32_t words[80];
    int32_t weights[20];
    polychoice_tables tables;
    size_t bytes;

    EXPECT(TOO_SMALL, polychoice_polynomial_build(&tables, false, sizes, 2, terms, 3, words, 20, weights, 20));
    EXPECT(OUT_OF_RANGE, polychoice_polynomial_build(&tables, false, sizes, 1, terms, 3, words, 80, weights, 20));
    EXPECT(OK, polychoice_polynomial_build(&tables, false, sizes, 2, terms, 3, words, 80, weights, 20));
    EXPECT(OK, polychoice_polynomial_bytes(&tables, &bytes));
    EXPECT(OK, polychoice_polynomial_init(&solver, memory, bytes, &settings, &tables, weights));
    assert(polychoice_step(solver, SIZE_MAX) > 0 && polychoice_best(solver, &best) == 0);
    assert(best.value == -3 && best.violations == 0);

    terms[1].weight = -7;
    EXPECT(WRONG_SOLVER, polychoice_set_terms(solver, weights + 1, terms, 2));
    EXPECT(NO_SUCH_TERM, polychoice_set_terms(solver, weights, terms, 3));
    EXPECT(OK, polychoice_best(solver, &best));
    assert(best.value == -7);
}

/* Three items worth 6, 5 and 4, which weigh 5, 3 and 3. */
static void check_rows(bool with_chain) {
    const uint32_t sizes[] = {2, 2, 2};
    const polychoice_literal taken[] = {{0, 1, false}, {1, 1, false}, {2, 1, false}};
    const polychoice_term terms[] = {{taken, 1, 6, false}, {taken + 1, 1, 5, false}, {taken + 2, 1, 4, false}};
    const polychoice_addend kilos[] = {{5, {0, 1, false}}, {3, {1, 1, false}}, {3, {2, 1, false}}};
    polychoice_row row = {kilos, 3, INT32_MIN, 6, -1};
    uint32_t words[120];
    int32_t weights[30];
    polychoice_tables tables;

    EXPECT(BAD_WEIGHT, polychoice_polynomial_build_with_rows(&tables, true, sizes, 3, terms, 3, &row, 1, words, 120, weights, 30));
    row.price = 0;
    EXPECT(NULL_POINTER, polychoice_polynomial_build_with_rows(&tables, true, sizes, 3, terms, 3, NULL, 1, words, 120, weights, 30));
    EXPECT(OK, polychoice_polynomial_build_with_rows(&tables, true, sizes, 3, terms, 3, &row, 1, words, 120, weights, 30));
    EXPECT(OK, (with_chain ? polychoice_chain_polynomial_init : polychoice_polynomial_init)(&solver, memory, sizeof memory, &settings, &tables, weights));
    assert(polychoice_step(solver, SIZE_MAX) > 0 && polychoice_best(solver, &best) == 0 && best.value == 9 && best.violations == 0);

    EXPECT(OUT_OF_RANGE, polychoice_set_bounds(solver, weights, 1, 0, 5));
    EXPECT(OK, polychoice_set_bounds(solver, weights, 0, 0, 5));
    assert(polychoice_best(solver, &best) == 0 && best.violations == 1);
    assert(polychoice_step(solver, SIZE_MAX) > 0 && polychoice_best(solver, &best) == 0 && best.violations == 0);
    /* The ODE only drops an item, where the chain also trades one for another. */
    assert(best.value <= 6 && best.value >= (with_chain ? 6 : 4));
}

static void check_prepared(void) {
    static tasks_weight_copy copy;
    uint16_t words[sizeof tasks_words / 2];
    polychoice_prepared other = tasks_prepared;
    polychoice_answer best;
    EXPECT(OK, polychoice_prepared_check(&other));
    memcpy(words, tasks_words, sizeof words);
    other.words = words, words[40] ^= 1;
    EXPECT(MALFORMED, polychoice_prepared_check(&other));
    other = tasks_prepared, other.form = &polychoice_form_rows;
    EXPECT(MALFORMED, polychoice_prepared_init(&solver, memory, sizeof memory, &settings, &other, NULL));
    other.form = NULL;
    EXPECT(NULL_POINTER, polychoice_prepared_init(&solver, memory, sizeof memory, &settings, &other, NULL));
    EXPECT(NULL_POINTER, polychoice_prepared_init(&solver, memory, sizeof memory, &settings, NULL, NULL));
    EXPECT(MISALIGNED, polychoice_prepared_init(&solver, memory, sizeof memory, &settings, &tasks_prepared, (char *)copy.items + 1));
    EXPECT(TOO_SMALL, tasks_init(&solver, memory, TASKS_MEMORY_BYTES - 1, &settings));
    EXPECT(OK, tasks_init(&solver, memory, TASKS_MEMORY_BYTES, &settings));
    EXPECT(WRONG_SOLVER, polychoice_set_bounds(solver, copy.items, 0, 0, 5));

    EXPECT(OK, tasks_init_updatable(&solver, memory, TASKS_MEMORY_BYTES, &settings, &copy));
    assert(polychoice_step(solver, SIZE_MAX) > 0 && polychoice_best(solver, &best) == 0 && best.value == 20 && best.violations == 0);
    EXPECT(OUT_OF_RANGE, polychoice_set_bounds(solver, copy.items, 9, 0, 5));
    EXPECT(BAD_WEIGHT, polychoice_set_bounds(solver, copy.items, 0, 6, 5));
    EXPECT(OUT_OF_RANGE, polychoice_set_cost(solver, copy.items, 6, 0, 1));
    EXPECT(BAD_WEIGHT, polychoice_set_cost(solver, copy.items, 0, 0, 1 << 15));
    EXPECT(NO_SUCH_TERM, polychoice_set_factor(solver, copy.items, 0, 2, 1));
    EXPECT(WRONG_SOLVER, polychoice_set_cell(solver, copy.items, 0, 0, 1, 0, 1));
    const int32_t logger_costs[] = {3, 1, 2};
    EXPECT(OK, polychoice_set_cost(solver, copy.items, 5, best.assignment[5], logger_costs[best.assignment[5]] - 5));
    assert(polychoice_best(solver, &best) == 0 && best.value == 15);
    const int32_t dearer[] = {13, 11, 12}, too_dear[] = {0, 0, 1 << 15};
    EXPECT(OUT_OF_RANGE, polychoice_set_costs(solver, copy.items, 5, dearer, 2));
    EXPECT(OUT_OF_RANGE, polychoice_set_costs(solver, copy.items, 6, dearer, 3));
    EXPECT(NULL_POINTER, polychoice_set_costs(solver, copy.items, 5, NULL, 3));
    EXPECT(BAD_WEIGHT, polychoice_set_costs(solver, copy.items, 5, too_dear, 3));
    EXPECT(OK, polychoice_set_costs(solver, copy.items, 5, dearer, 3));
    assert(polychoice_best(solver, &best) == 0 && best.value == 30);
}

static void check_discrepancy(void) {
    double points[] = {0.25, 0.75}, corner;
    EXPECT(OK, polychoice_discrepancy_init(&solver, memory, polychoice_discrepancy_bytes(2, 1), &settings, points, 2, 1, true));
    EXPECT(BUDGET, polychoice_step(solver, SIZE_MAX));
    EXPECT(OUT_OF_RANGE, polychoice_corner(solver, &corner, 2));
    EXPECT(OK, polychoice_corner(solver, &corner, 1));
    assert(corner == 0.25);
    points[1] = 1.5;
    EXPECT(OUT_OF_RANGE, polychoice_discrepancy_init(&solver, memory, sizeof memory, &settings, points, 2, 1, true));
    settings.sweeps = 0;
    EXPECT(BAD_SETTING, polychoice_discrepancy_init(&solver, memory, sizeof memory, &settings, points, 1, 1, true));
}

int main(void) {
    settings = polychoice_default_settings();
    settings.sweeps = 20;
    check_cuts();
    check_polynomials();
    check_rows(false);
    check_rows(true);
    check_prepared();
    check_discrepancy();
    assert(strcmp(polychoice_status_text(POLYCHOICE_STATUS_MISALIGNED), "a pointer is misaligned") == 0);
    puts("all checks passed");
    return 0;
}
