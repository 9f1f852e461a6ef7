/* Counts instructions on qemu's boards under `-icount shift=0`, by SysTick. */

#include <stdint.h>

#define SYSTICK ((volatile uint32_t *)0xE000E010)

static uint32_t count_began, quarters_a_tick; /* a tick is 40 instructions on mps2-an386, and 31.25 on mps3-an547 */

static inline uint32_t ticks(void) { return (count_began - SYSTICK[2]) & 0xFFFFFF; }

/* The first call measures a tick against a loop of known length. If the timer stands still, it traps. */
static inline void start_counting(void) {
    if (!quarters_a_tick) {
        uint32_t turns = 500000;
        SYSTICK[1] = 0xFFFFFF, SYSTICK[2] = 0, SYSTICK[0] = 5;
        count_began = SYSTICK[2];
        __asm__ volatile(".syntax unified\n1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc");
        uint32_t passed = ticks();
        if (passed < 1000) __builtin_trap();
        quarters_a_tick = (4000000 + passed / 2) / passed;
    }
    count_began = SYSTICK[2];
}

static inline uint32_t instructions(void) { return ticks() * quarters_a_tick / 4; }
