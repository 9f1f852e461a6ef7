/* Tasks on processors whose capacities change while the solver runs, as firmware/src/scheduler.rs has them in Rust. */

#include <stdio.h>

#include "tasks.h" /* polychoice export examples/tasks.poly --method integer --lang c --name tasks */

enum { VISITS_A_PERIOD = 3, PERIODS_BETWEEN_CHANGES = 600 };

static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[TASKS_MEMORY_BYTES];
static tasks_weight_copy weights;

int main(void) {
    /* A processor is throttled, or recovers. */
    static const struct { int row, capacity; } changes[] = {{2, 50}, {1, 45}, {2, 140}, {0, 40}};
    polychoice_settings settings = polychoice_default_settings();
    polychoice_solver *solver;
    polychoice_answer best;
    uint32_t history = 0;
    settings.trials = UINT64_MAX, settings.sweeps = 20;
    if (tasks_init_updatable(&solver, memory, sizeof memory, &settings, &weights) < 0) return 1;

    for (int stage = 0; stage <= 4; stage++) {
        if (stage > 0 && polychoice_set_bounds(solver, weights.items, changes[stage - 1].row, 0, changes[stage - 1].capacity) < 0) return 1;
        for (int period = 0; period < PERIODS_BETWEEN_CHANGES; period++) {
            /* A control loop waits for its timer here, and moves the tasks once `best.violations` is 0. */
            if (polychoice_step(solver, VISITS_A_PERIOD) < 0 || polychoice_best(solver, &best) < 0) return 1;
            for (size_t task = 0; task < best.groups; task++) history = 31 * history + best.assignment[task];
        }
        printf("energy %ld, processors [", (long)best.value);
        for (size_t task = 0; task < best.groups; task++) printf(task ? ", %lu" : "%lu", (unsigned long)best.assignment[task]);
        printf("], history %lu\n", (unsigned long)history);
    }
    return 0;
}
