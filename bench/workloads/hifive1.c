/* Starts main.c on a HiFive1, gives it UART0, and exits by semihosting, since QEMU has no other way. */
#include "board.h"

#define UART0 ((volatile int32_t *)0x10013000)
enum { TXDATA = 0, TXCTRL = 2 };

void put(char character) {
  UART0[TXCTRL] = 1;
  while (UART0[TXDATA] < 0) {}
  UART0[TXDATA] = character;
}

__asm__(".section .text.start, \"ax\"\n"
        ".globl _start\n"
        "_start: li sp, 0x80004000\n"
        "call main\n"
        "li a0, 0x18\n"    /* SYS_EXIT */
        "li a1, 0x20026\n" /* ADP_Stopped_ApplicationExit */
        ".option push\n"
        ".option norvc\n"
        "slli zero, zero, 31\n"
        "ebreak\n"
        "srai zero, zero, 7\n"
        ".option pop\n"
        ".text");
