/* Runs a workload's rounds, and prints the checksum as the last line. */
#include "board.h"

#if defined(HIFIVE1)
/* hifive1.c has `put` and the start-up code. */
#elif defined(__riscv)
#define UART ((volatile uint8_t *)0x10000000)
enum { THR = 0, LSR = 5, LSR_THRE = 0x20 };

void put(char character) {
  while (!(UART[LSR] & LSR_THRE)) {}
  UART[THR] = character;
}

__asm__(".section .text.start, \"ax\"\n"
        ".globl _start\n"
        "_start: li sp, 0x80800000\n"
#ifdef __riscv_flen
        "li t0, 1 << 13\n"
        "csrs mstatus, t0\n"
#endif
        "call main\n"
        "li t0, 0x100000\n"
        "li t1, 0x5555\n"
        "sw t1, 0(t0)\n"
        "1: j 1b\n"
        ".text");
#else
#include <stdio.h>
void put(char character) { putchar(character); }
#endif

__attribute__((weak)) void set_up(void) {}

int main(void) {
  uint32_t sum = 0;
  set_up();
  for (uint32_t round = 1; round <= ROUNDS; round++) sum = sum * 33 + work(round);
  for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[sum >> shift & 15]);
  put('\n');
  return 0;
}
