/* As firmware/src/bin/footprint.rs, from C. KIND is the name of one of the functions. */

#include <unistd.h>

#include "channels.h"
#include "forty.h"
#include "hundred.h"
#include "radios.h"
#include "tasks.h"
#include "three.h"
#include "two.h"

#define PAINT 0xdeadbeefu
#define PAINTED_WORDS 1000

static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[HUNDRED_MEMORY_BYTES];
static hundred_weight_copy edges;
static radios_weight_copy links;
static channels_weight_copy terms;
static int32_t copy[256];
static polychoice_solver *solver;
static polychoice_settings settings = {0, 2, 10, 0.5f};
static const polychoice_literal literals[] = {{0, 0, false}, {3, 0, false}};
static const polychoice_term term = {literals, 2, 2, false};

static inline int finish(void) {
    polychoice_answer answer;
    if (polychoice_fix(solver, 0, 0)) return 1;
    while (polychoice_step(solver, 100) == POLYCHOICE_STATUS_OK) {}
    return polychoice_best(solver, &answer);
}

static inline int change_edge(void) {
    polychoice_edge edge = {0, hundred_neighbours[0], 2};
    return polychoice_set_edges(solver, edges.items, &edge, 1) || finish();
}

static inline int none(void) { return 0; }

static inline int compact_two(void) {
    polychoice_edge edge = {0, hundred_neighbours[0], 2};
    return two_compact_init_updatable(&solver, memory, sizeof memory, &settings, (void *)copy) || polychoice_set_edges(solver, copy, &edge, 1) || finish();
}

static inline int compact_three(void) {
    polychoice_edge edge = {0, hundred_neighbours[0], 2};
    return three_compact_init_updatable(&solver, memory, sizeof memory, &settings, (void *)copy) || polychoice_set_edges(solver, copy, &edge, 1) || finish();
}

static inline int change_cost(void) { return polychoice_set_cost(solver, copy, 0, 1, 2) || finish(); }

static inline int compact_network(void) { return radios_compact_init_updatable(&solver, memory, sizeof memory, &settings, (void *)copy) || change_cost(); }

static inline int change_bound(void) { return polychoice_set_bounds(solver, copy, 0, 0, 90) || change_cost(); }

static inline int rows(void) { return forty_init_updatable(&solver, memory, FORTY_MEMORY_BYTES, &settings, (void *)copy) || change_bound(); }

static inline int linked_rows(void) { return tasks_init_updatable(&solver, memory, TASKS_MEMORY_BYTES, &settings, (void *)copy) || change_bound(); }

static inline int rows_swaps(void) {
    polychoice_prepared swapping = {&polychoice_form_rows_swaps, forty_words, sizeof forty_words / 2, forty_weights, sizeof forty_weights / 2};
    return polychoice_prepared_init(&solver, memory, FORTY_MEMORY_BYTES, &settings, &swapping, copy) || change_bound();
}

static inline int integer_cut(void) {
    return polychoice_integer_cut_init(&solver, memory, sizeof memory, &settings, &hundred_graph, edges.items, 3) || change_edge();
}

static inline int chain_cut(void) {
    return polychoice_chain_cut_init(&solver, memory, sizeof memory, &settings, &hundred_graph, edges.items, 3) || change_edge();
}

static inline int network(void) {
    return radios_init_updatable(&solver, memory, RADIOS_MEMORY_BYTES, &settings, &links) ||
           polychoice_set_cost(solver, links.items, 0, 1, 2) || finish();
}

static inline int cut(void) { return hundred_init_updatable(&solver, memory, sizeof memory, &settings, &edges) || change_edge(); }

static inline int polynomial(void) {
    return channels_init_updatable(&solver, memory, CHANNELS_MEMORY_BYTES, &settings, &terms) ||
           polychoice_set_terms(solver, terms.items, &term, 1) || finish();
}

static inline int chain_polynomial(void) {
    for (size_t i = 0; i < channels_tables.weight_count; i++) terms.items[i] = channels_weights[i];
    return polychoice_chain_polynomial_init(&solver, memory, sizeof memory, &settings, &channels_tables, terms.items) ||
           polychoice_set_terms(solver, terms.items, &term, 1) || finish();
}

static inline int builder(void) {
    static const uint32_t sizes[] = {3, 3, 3, 3};
    uint32_t words[100];
    int32_t weights[20];
    polychoice_tables tables;
    return polychoice_polynomial_build(&tables, false, sizes, 4, &term, 1, words, 100, weights, 20) ||
           polychoice_polynomial_init(&solver, memory, sizeof memory, &settings, &tables, weights) ||
           polychoice_set_terms(solver, weights, &term, 1) || finish();
}

static __attribute__((noinline)) int run(void) { return KIND(); }

/* Every kind holds every table, so that only code makes the difference. */
static const void *const tables[] = {
    &hundred_graph, hundred_weights, &radios_network, radios_weights, &channels_tables, channels_weights, two_compact_words,
    two_compact_weights, three_compact_words, three_compact_weights, radios_compact_words, radios_compact_weights, forty_words,
    forty_weights, tasks_words, tasks_weights,
};

/* The entry of a program without the C library's start and output, whose `memcpy` and `memset` the solver would share. */
int bare(const void **kept) { return *kept = tables, run(); }

int main(void) {
    for (size_t i = 0; i < hundred_graph.entries; i++) edges.items[i] = hundred_weights[i];
    volatile uint32_t *bottom;
    __asm__ volatile("mov %0, sp" : "=r"(bottom));
    bottom -= PAINTED_WORDS;
    for (int word = 0; word < PAINTED_WORDS; word++) bottom[word] = PAINT;
    int failed = run(), clean = 0;
    while (clean < PAINTED_WORDS && bottom[clean] == PAINT) clean++;
    char digits[3];
    for (int at = 0; at < 3; at++) digits[at] = "0123456789abcdef"[4 * (PAINTED_WORDS - clean) >> (8 - 4 * at) & 15];
    return write(1, digits, 3) != 3 || failed;
}
