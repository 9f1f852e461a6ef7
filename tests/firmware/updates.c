/* Changes a model that was exported as model.h: one cell of the table between its first two groups. */

#include <stdio.h>

#include "model.h"

static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[MODEL_MEMORY_BYTES];
static model_weight_copy weights;
static polychoice_solver *solver;

/* Prints the best answer and its value at once after a change, and again when the solver has stopped. */
static int show(polychoice_status status) {
    for (int pass = 0; pass < 2 && status >= 0; pass++) {
        polychoice_answer answer;
        polychoice_best(solver, &answer);
        printf("%ld %u %u %u\n", (long)answer.value, answer.assignment[0], answer.assignment[1], answer.assignment[2]);
        status = polychoice_step(solver, SIZE_MAX);
    }
    return status < 0;
}

int main(void) {
    polychoice_settings settings = polychoice_default_settings();
    settings.reheat = 1;
    if (show(model_init_updatable(&solver, memory, sizeof memory, &settings, &weights))) return 1;
#if IS_NETWORK
    return show(polychoice_set_cell(solver, weights.items, 0, 1, 1, 2, -20)) ||
           polychoice_set_cost(solver, weights.items, 3, 0, 1) != POLYCHOICE_STATUS_OUT_OF_RANGE ||
           polychoice_set_costs(solver, weights.items, 0, (const int32_t[]){1, 2, 3}, 3) != POLYCHOICE_STATUS_WRONG_SOLVER ||
           polychoice_set_cost(solver, weights.items, 0, 0, 1 << 20) != POLYCHOICE_STATUS_BAD_WEIGHT;
#else
    const polychoice_literal cell[] = {{0, 1, false}, {1, 2, false}};
    return show(polychoice_set_terms(solver, weights.items, &(polychoice_term){cell, 2, -20, false}, 1));
#endif
}
