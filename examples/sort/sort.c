/* Sorts random numbers by insertion. `hartbeat sweep sort.elf --set count=8..256:x2 --set seed=1..4` shows how that grows. */
#include "../common/uart.h"

enum { MOST = 1024 };

uint32_t count = 16;
uint32_t seed = 1;

static uint32_t numbers[MOST];

void fill(void) {
  uint32_t state = seed;
  for (uint32_t index = 0; index < count; index++) {
    state = state * 1664525 + 1013904223;
    numbers[index] = state >> 20;
  }
}

void sort(void) {
  for (uint32_t sorted = 1; sorted < count; sorted++) {
    uint32_t number = numbers[sorted];
    uint32_t place = sorted;
    for (; place > 0 && numbers[place - 1] > number; place--) numbers[place] = numbers[place - 1];
    numbers[place] = number;
  }
}

int main(void) {
  if (count > MOST) return 1;
  fill();
  sort();
  print("median ");
  print_number(numbers[count / 2]);
  print("\n");
  return 0;
}
