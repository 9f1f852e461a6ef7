/* Written by `polychoice export`: minimise over 6 groups with 18 choices, 2 terms, 10 tables, 2 hard constraints. */

#ifndef CHANNELS_EXPORT_H
#define CHANNELS_EXPORT_H

#include "polychoice.h"

/* The least memory for the solver. Align it to POLYCHOICE_ALIGNMENT. */
#define CHANNELS_MEMORY_BYTES (POLYCHOICE_SOLVER_BYTES + 296)
#define CHANNELS_GROUPS 6

static const char *const channels_names[] = {
    "lobby", "cafe", "lab", "office", "library", "garden",
};

static const char *const channels_choice_names[] = {
    "1", "6", "11", "1", "6", "11", "1", "6", "11", "1", "6", "11", "1", "6", "11", "1", "6",
    "11",
};

static const uint32_t channels_words[] = {
    1, 3499719570, 0, 6, 18, 0, 22, 109, 4, 0, 3, 6, 9, 12, 15, 18, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3,
    3, 3, 4, 4, 4, 5, 5, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 9, 13, 18,
    20, 22, 5, 0, 10, 0, 16, 0, 22, 0, 0, 0, 10, 1, 28, 0, 34, 0, 40, 0, 16, 1, 28, 1, 46, 0, 52,
    0, 22, 1, 34, 1, 46, 1, 58, 0, 64, 0, 40, 1, 58, 1, 52, 1, 64, 1, 4, 1, 0, 0, 20, 5, 1, 1, 2,
    1, 2, 2, 19, 9, 0, 1, 2, 2, 28, 9, 0, 2, 2, 2, 37, 9, 0, 3, 2, 2, 46, 9, 1, 2, 2, 2, 55, 9, 1,
    3, 2, 2, 64, 9, 1, 4, 2, 2, 73, 9, 2, 3, 2, 2, 82, 9, 2, 5, 2, 2, 91, 9, 3, 4, 2, 2, 100, 9,
    3, 5,
};

static const int32_t channels_weights[] = {
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 3, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9, 7, 0, 0,
    0, 7, 0, 0, 0, 7, 2, 0, 0, 0, 2, 0, 0, 0, 2, 8, 0, 0, 0, 8, 0, 0, 0, 8, 6, 0, 0, 0, 6, 0, 0,
    0, 6, 5, 0, 0, 0, 5, 0, 0, 0, 5, 4, 0, 0, 0, 4, 0, 0, 0, 4, 5, 0, 0, 0, 5, 0, 0, 0, 5, 7, 0,
    0, 0, 7, 0, 0, 0, 7, 6, 0, 0, 0, 6, 0, 0, 0, 6,
};

static const polychoice_tables channels_tables = {channels_words, 172, 109};

static inline polychoice_status channels_init(polychoice_solver **solver, void *memory, size_t bytes,
        const polychoice_settings *settings) {
    polychoice_status status =
        polychoice_polynomial_init(solver, memory, bytes, settings, &channels_tables, channels_weights);
    if (status == 0) status = polychoice_fix(*solver, 0, 0);
    return status;
}

/* RAM for weights that can change. Give `items` to the functions that change them. */
typedef struct {
    int32_t items[109];
} channels_weight_copy;

static inline polychoice_status channels_init_updatable(polychoice_solver **solver, void *memory, size_t bytes,
        const polychoice_settings *settings, channels_weight_copy *weights) {
    if (!weights) return POLYCHOICE_STATUS_NULL_POINTER;
    for (size_t i = 0; i < sizeof channels_weights / sizeof(int32_t); i++) weights->items[i] = channels_weights[i];
    polychoice_status status =
        polychoice_polynomial_init(solver, memory, bytes, settings, &channels_tables, weights->items);
    if (status == 0) status = polychoice_fix(*solver, 0, 0);
    return status;
}

#endif
