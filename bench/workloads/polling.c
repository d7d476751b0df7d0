/* Waits for a byte on the UART, with a time-out that always expires, and prints a dot each time. */
#include "board.h"

#define LSR (*(volatile uint8_t *)0x10000005)
enum { DATA_READY = 1 };

const uint32_t ROUNDS = 400;

uint32_t work(uint32_t round) {
  uint32_t polls = 0;
  while (polls < 20000 + round && !(LSR & DATA_READY)) polls++;
  put(round % 100 ? '.' : '\n');
  return polls;
}
