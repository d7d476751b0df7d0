/* Sleeps with wfi, and is woken by the timer interrupt every millisecond. */
#include "../common/uart.h"

#define MTIMECMP (*(volatile uint64_t *)0x2004000)

enum { TICKS_PER_MILLISECOND = 10000, MIE_TIMER = 1 << 7, MSTATUS_MIE = 1 << 3 };

static volatile uint32_t milliseconds;

__attribute__((interrupt("machine"), aligned(4))) static void on_timer(void) {
  MTIMECMP += TICKS_PER_MILLISECOND;
  milliseconds++;
}

int main(void) {
  MTIMECMP = TICKS_PER_MILLISECOND;
  __asm__ volatile("csrw mtvec, %0" ::"r"(on_timer));
  __asm__ volatile("csrs mie, %0" ::"r"(MIE_TIMER));
  __asm__ volatile("csrs mstatus, %0" ::"r"(MSTATUS_MIE));
  while (milliseconds < 5) {
    __asm__ volatile("wfi");
    print_number(milliseconds);
    print(" ms\n");
  }
  return 0;
}
