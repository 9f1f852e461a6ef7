/* The least that boots a C program on qemu's mps2-an386 or mps3-an547. Newlib's semihosting does the rest. */

#include <stdint.h>

extern void _start(void);

static void reset(void) {
#ifdef __ARM_FP
    volatile uint32_t *const coprocessor_access = (volatile uint32_t *)0xE000ED88;
    *coprocessor_access |= 0xF << 20; /* switch the floating-point and vector unit on */
    __asm__ volatile("dsb\n isb");
#endif
    _start();
}

__attribute__((section(".vectors"), used)) const struct {
    uint32_t stack_top;
    void (*reset)(void);
} vectors = {0x20080000, reset};
