/* Written by `polychoice export`: minimise over 6 groups with 18 choices, 8 tables, 3 rows. */

#ifndef TASKS_EXPORT_H
#define TASKS_EXPORT_H

#include "polychoice.h"

/* The least memory for the solver. Align it to POLYCHOICE_ALIGNMENT. */
#define TASKS_MEMORY_BYTES (POLYCHOICE_SOLVER_BYTES + 200)
#define TASKS_GROUPS 6

static const char *const tasks_names[] = {
    "camera", "filter", "planner", "control", "radio", "logger",
};

static const char *const tasks_choice_names[] = {
    "big", "little", "dsp", "big", "little", "dsp", "big", "little", "dsp", "big", "little",
    "dsp", "big", "little", "dsp", "big", "little", "dsp",
};

static const char *const tasks_row_names[] = {
    "big", "little", "dsp",
};

static const double tasks_row_units[] = {
    1.0, 1.0, 1.0,
};

static const uint16_t tasks_words[] = {
    393, 58317, 1, 10, 0, 6, 4, 0, 0, 14, 16384, 1, 65535, 8191, 0, 0, 0, 0, 0, 3, 6, 9, 12, 15,
    18, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 0, 20, 4096, 0, 26568,
    221, 0, 0, 0, 41, 1998, 0, 50972, 113, 296, 0, 0, 32, 2560, 0, 19521, 174, 981, 0, 0, 1, 0,
    80, 43690, 2730, 0, 0, 1, 30, 3, 60, 5, 45, 1, 25, 3, 55, 5, 40, 1, 35, 3, 70, 7, 1, 1, 10, 3,
    20, 5, 30, 1, 15, 3, 30, 5, 25, 1, 5, 3, 15, 5, 20, 0, 1, 2, 3, 4, 4, 4, 1, 0, 3, 1, 0, 0, 1,
    3, 3, 0, 3, 1, 2, 0, 1, 3, 0, 1, 1, 1, 0, 1, 1, 1, 0,
};

static const int16_t tasks_weights[] = {
    9, 6, 3, 8, 7, 2, 7, 5, 7, 4, 2, 3, 5, 3, 2, 3, 1, 2, 4, 4, 3, 3, 0, 0, 100, 0, 0, 0, 100, 0,
    0, 0, 100, 0, 0, -8192, 0, 0,
};

static const polychoice_prepared tasks_prepared = {
    &polychoice_form_linked_rows, tasks_words, 144, tasks_weights, 38};

static inline polychoice_status tasks_init(polychoice_solver **solver, void *memory, size_t bytes,
        const polychoice_settings *settings) {
    polychoice_status status =
        polychoice_prepared_init(solver, memory, bytes, settings, &tasks_prepared, NULL);
    return status;
}

/* RAM for weights that can change. Give `items` to the functions that change them; it holds them packed. */
typedef struct {
    int32_t items[19];
} tasks_weight_copy;

static inline polychoice_status tasks_init_updatable(polychoice_solver **solver, void *memory, size_t bytes,
        const polychoice_settings *settings, tasks_weight_copy *weights) {
    if (!weights) return POLYCHOICE_STATUS_NULL_POINTER;
    polychoice_status status =
        polychoice_prepared_init(solver, memory, bytes, settings, &tasks_prepared, weights->items);
    return status;
}

#endif
