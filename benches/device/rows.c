/* Runs one solver on each instance of jobs.h, which rows.py writes: at first, and after each change. It prints the
   instructions to a feasible answer and to one within 1%, or 0 for never, and those of the longest step. */

#include <stdio.h>
#include <stdlib.h>

#include "instructions.h"
#include "polychoice.h"
#include "rivals.h"

enum { PERIODS = 4, MOST_SLOTS = 512, MOST_ROWS = 8, LEAST_RUN = 1000000 };

/* The first period changes nothing. `best` is the least cost that is known. */
typedef struct {
    int row, capacity, group;
    int32_t costs[8];
    long best;
} Period;

typedef struct {
    const polychoice_prepared *prepared;
    size_t bytes;
    Job job;
    const int16_t *costs;
    Period periods[PERIODS];
} Instance;

#include "jobs.h"

#ifdef RIVAL
extern const Rival RIVAL;
#endif

static _Alignas(POLYCHOICE_ALIGNMENT) unsigned char memory[2048];
static int32_t weights[MOST_SLOTS];
static int16_t costs[MOST_SLOTS];
static int32_t capacities[MOST_ROWS];
static polychoice_solver *solver;
static Job job;

static void must(polychoice_status status) {
    if (status < 0) printf("%s\n", polychoice_status_text(status)), exit(1);
}

static void begin(const Instance *instance, const Period *period, int is_first, unsigned seed) {
#ifdef RIVAL
    (void)instance, (void)period;
    if (is_first) job.random = seed * 2654435761u;
    (is_first ? RIVAL.start : RIVAL.changed)(&job);
#else
    polychoice_settings settings = {seed, UINT64_MAX, SWEEPS, polychoice_default_settings().reheat};
    if (is_first) return must(polychoice_prepared_init(&solver, memory, instance->bytes, &settings, instance->prepared, weights));
    must(polychoice_set_bounds(solver, weights, period->row, INT32_MIN, period->capacity));
    must(polychoice_set_costs(solver, weights, period->group, period->costs, job.k));
#endif
}

static void step(int visits) {
#ifdef RIVAL
    RIVAL.step(&job, visits);
#else
    polychoice_step(solver, visits);
#endif
}

/* Recounts the best answer, and returns whether it is feasible. */
static int recount(long *cost) {
    long sums[MOST_ROWS] = {0};
    polychoice_answer answer = {0};
    if (solver) must(polychoice_best(solver, &answer));
    *cost = 0;
    for (int group = 0; group < job.n; group++) {
        int slot = group * job.k + (solver ? answer.assignment[group] : job.best[group]);
        *cost += costs[slot];
        for (const Use *use = job.use + slot * job.per; use < job.use + (slot + 1) * job.per; use++) sums[use->row] += use->amount;
    }
    unsigned broken = 0;
    for (int row = 0; row < job.rows; row++) broken += sums[row] > capacities[row];
    if (solver && (answer.value != *cost || answer.violations != broken)) printf("a wrong score\n"), exit(1);
    return !broken;
}

static void run(const Instance *instance, unsigned seed) {
    job = instance->job, job.cost = costs;
    for (int slot = 0; slot < job.n * job.k; slot++) costs[slot] = instance->costs[slot];
    for (int row = 0; row < job.rows; row++) capacities[row] = job.room[row];
    for (const Period *period = instance->periods; period < instance->periods + PERIODS; period++) {
        job.room[period->row] += period->capacity - capacities[period->row];
        capacities[period->row] = period->capacity;
        for (int choice = 0; choice < job.k; choice++) costs[period->group * job.k + choice] = period->costs[choice];
        start_counting();
        begin(instance, period, period == instance->periods, seed);
        long spent = instructions(), feasible = 0, close = 0, longest = 0, cost;
        /* Periods of one length would all end at the same group of a sweep, which can double or halve what follows. */
        long least_run = LEAST_RUN + (PERIODS * seed + (period - instance->periods)) * 38197 % (LEAST_RUN / 10);
        while (spent <= (close ? least_run : LONGEST_RUN)) {
            if (!close && recount(&cost)) {
                feasible = feasible ? feasible : spent;
                close = 100 * (cost - period->best) <= labs(period->best) ? spent : 0;
            }
            start_counting();
            step(VISITS);
            long took = instructions();
            spent += took, longest = took > longest ? took : longest;
        }
        printf("%ld %ld %ld\n", feasible, close, longest);
    }
}

int main(void) {
    for (unsigned number = 0; number < SEEDS * sizeof instances / sizeof *instances; number++) run(&instances[number / SEEDS], number);
    return 0;
}
