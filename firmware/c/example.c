/* A cut, a polynomial and a discrepancy through the C interface, on a desktop or a Cortex-M. */

#include <stdio.h>
#include <stdlib.h>

#include "channels.h" /* polychoice export examples/channels.poly --lang c --name channels */
#include "polychoice.h"

static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[8192];

static polychoice_status checked(polychoice_status status) {
    if (status < 0) {
        printf("error: %s\n", polychoice_status_text(status));
        exit(1);
    }
    return status;
}

static polychoice_answer finish(polychoice_solver *solver) {
    while (checked(polychoice_step(solver, 50)) == POLYCHOICE_STATUS_OK) {
        /* A control loop would do its other work here. */
    }
    polychoice_answer answer;
    checked(polychoice_best(solver, &answer));
    return answer;
}

static void cut_a_graph(const polychoice_settings *settings) {
    static const polychoice_edge edges[] = {{0, 1, 3}, {1, 2, 1}, {2, 0, 2}, {2, 3, 4}};
    static uint32_t ends[4], neighbours[8];
    static int32_t weights[8];
    polychoice_graph graph;
    polychoice_solver *solver;
    checked(polychoice_graph_build(&graph, 4, edges, 4, ends, neighbours, weights));
    checked(polychoice_cut_init(&solver, memory, sizeof memory, settings, &graph, weights, 2));
    printf("cut %ld\n", (long)finish(solver).value);

    const polychoice_edge heavier = {1, 2, 10};
    checked(polychoice_set_edges(solver, weights, &heavier, 1));
    printf("cut after a change %ld\n", (long)finish(solver).value);
}

static void assign_channels(const polychoice_settings *settings) {
    polychoice_solver *solver;
    checked(channels_init(&solver, memory, CHANNELS_MEMORY_BYTES, settings));
    polychoice_answer answer = finish(solver);
    printf("interference %ld:", (long)answer.value);
    for (size_t group = 0; group < answer.groups; group++) {
        printf(" %s=%s", channels_names[group], channels_choice_names[3 * group + answer.assignment[group]]);
    }
    printf("\n");
}

static void measure_discrepancy(polychoice_settings settings) {
    static const double points[] = {0.125, 0.625, 0.375, 0.125, 0.625, 0.875, 0.875, 0.375};
    settings.sweeps = 8;
    for (int closed = 0; closed < 2; closed++) {
        polychoice_solver *solver;
        checked(polychoice_discrepancy_init(&solver, memory, sizeof memory, &settings, points, 4, 2, closed));
        printf("%s boxes %.6f\n", closed ? "closed" : "open", finish(solver).real_value);
    }
}

int main(void) {
    polychoice_settings settings = polychoice_default_settings();
    settings.sweeps = 50;
    cut_a_graph(&settings);
    assign_channels(&settings);
    measure_discrepancy(settings);
    return 0;
}
