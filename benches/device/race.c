/* Runs the baseline or polychoice on one instance, as each line of `runs` asks, and prints the value and the
   instructions. race.py writes instance.h, and builds this for the host and for the boards. */

#include <stdio.h>
#include <string.h>

#include "instance.h"

void anneal(int, int, const uint16_t *, const uint16_t *, const int8_t *, uint8_t *, int16_t *, int, uint32_t, uint32_t, uint32_t);
void anneal_tables(int, int, const uint16_t *, const uint16_t *, const int8_t *, const int8_t *, uint8_t *, int16_t *, int,
                   uint32_t, uint32_t, uint32_t);

#ifdef __arm__
#include "instructions.h"
#else
static void start_counting(void) {}
static uint32_t instructions(void) { return 0; }
#endif

/* What is to be least: the weight that is not cut, or the interference. */
static long cost(const uint8_t *part) {
    long sum = 0;
    for (int v = 0; v < MODEL_GROUPS; v++)
        for (int e = start[v]; e < start[v + 1]; e++) sum += weight[e] * table[part[v] * CHOICES + part[neighbour[e]]];
    return sum / 2;
}

int main(void) {
    static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[MODEL_MEMORY_BYTES];
    static uint8_t part[MODEL_GROUPS];
    static int16_t pull[MODEL_GROUPS * CHOICES];
    FILE *runs = fopen("runs", "r");
    unsigned long effort, hot, cold, seed, spent;
    while (runs && fscanf(runs, "%lu %lu %lu %lu", &effort, &hot, &cold, &seed) == 4) {
        if (hot > 0) {
            memset(pull, 0, sizeof pull);
            start_counting();
            if (HAS_TABLES) anneal_tables(MODEL_GROUPS, CHOICES, start, neighbour, weight, table, part, pull, effort, hot, cold, seed);
            else anneal(MODEL_GROUPS, CHOICES, start, neighbour, weight, part, pull, effort, hot, cold, seed);
            spent = instructions();
        } else {
            polychoice_settings settings = polychoice_default_settings();
            polychoice_solver *solver;
            polychoice_answer answer;
            settings.seed = seed;
            start_counting();
            polychoice_integer_budget(&settings, effort, MODEL_GROUPS);
            if (model_init(&solver, memory, sizeof memory, &settings) < 0) return 1;
            /* A budget too short for a trial ends with the greedy answer. */
            polychoice_step(solver, effort <= MODEL_GROUPS ? MODEL_GROUPS : SIZE_MAX);
            polychoice_best(solver, &answer);
            spent = instructions();
            for (int v = 0; v < MODEL_GROUPS; v++) part[v] = answer.assignment[v];
        }
        printf("%ld %lu\n", cost(part), spent);
    }
    return !runs;
}
