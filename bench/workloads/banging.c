/* Shifts words out of a HiFive1's pins as software SPI does, and reads each bit back. */
#include "board.h"

#define GPIO ((volatile uint32_t *)0x10012000)
enum { INPUT_VAL, INPUT_EN, OUTPUT_EN, OUTPUT_VAL };
enum { SELECT = 1 << 2, DATA = 1 << 3, CLOCK = 1 << 5 };

const uint32_t ROUNDS = LENGTH;

void set_up(void) {
  GPIO[OUTPUT_EN] = SELECT | DATA | CLOCK;
  GPIO[INPUT_EN] = DATA;
}

uint32_t work(uint32_t round) {
  uint32_t sent = round * 0x9e3779b1, received = 0;
  GPIO[OUTPUT_VAL] &= ~SELECT;
  for (uint32_t bit = 1u << 31; bit != 0; bit >>= 1) {
    if (sent & bit) GPIO[OUTPUT_VAL] |= DATA;
    else GPIO[OUTPUT_VAL] &= ~DATA;
    GPIO[OUTPUT_VAL] |= CLOCK;
    received = received << 1 | !!(GPIO[INPUT_VAL] & DATA);
    GPIO[OUTPUT_VAL] &= ~CLOCK;
  }
  GPIO[OUTPUT_VAL] |= SELECT;
  return received;
}
