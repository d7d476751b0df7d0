/* Counts the primes below 2,000 in two ways. Press F5, and compare the cycles beside the lines. */
#include "../common/uart.h"

enum { LIMIT = 2000 };

static uint8_t is_composite[LIMIT];

int is_prime(uint32_t number) {
  for (uint32_t divisor = 2; divisor * divisor <= number; divisor++) {
    if (number % divisor == 0) return 0;
  }
  return 1;
}

uint32_t count_by_division(void) {
  uint32_t count = 0;
  for (uint32_t number = 2; number < LIMIT; number++) {
    count += is_prime(number);
  }
  return count;
}

uint32_t count_by_sieve(void) {
  uint32_t count = 0;
  for (uint32_t number = 2; number < LIMIT; number++) {
    if (is_composite[number]) continue;
    count++;
    for (uint32_t multiple = number * number; multiple < LIMIT; multiple += number) {
      is_composite[multiple] = 1;
    }
  }
  return count;
}

int main(void) {
  uint32_t by_division = count_by_division();
  uint32_t by_sieve = count_by_sieve();
  print_number(by_sieve);
  print(" primes\n");
  return by_division != by_sieve;
}
