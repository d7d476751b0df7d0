/* Linked with a workload, interrupts it every PERIOD ticks of the real-time counter. */
#include "board.h"

#define MTIMECMP ((volatile uint32_t *)0x2004000)

static uint64_t deadline;
volatile uint32_t ticks;

static inline void set_next_tick(void) {
  deadline += PERIOD;
  MTIMECMP[1] = deadline >> 32;
  MTIMECMP[0] = deadline;
}

__attribute__((interrupt("machine"), aligned(4))) static void tick(void) {
  ticks++;
  set_next_tick();
}

void set_up(void) {
  set_next_tick();
  __asm__ volatile("csrw mtvec, %0; csrs mie, %1; csrsi mstatus, 8" ::"r"(tick), "r"(1 << 7));
}
