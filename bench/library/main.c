/* Runs a broad mix of picolibc on the virt board for ROUNDS rounds, and prints a checksum. */
#include <stdio.h>
#include <string.h>

#include "mix.h"

#define UART_THR (*(volatile char *)0x10000000)
#define FINISHER (*(volatile uint32_t *)0x100000)

static int put(char character, FILE *file) { return UART_THR = character; }
static FILE console = FDEV_SETUP_STREAM(put, NULL, NULL, _FDEV_SETUP_WRITE);
FILE *const stdout = &console, *const stderr = &console;

void _exit(int status) {
  for (;;) FINISHER = status ? status << 16 | 0x3333 : 0x5555;
}

static uint32_t state = 1, sum;

uint32_t below(uint32_t limit) {
  state = state * 1103515245 + 12345;
  return (state >> 8) % limit;
}

char *random_word(char *to) {
  static const char *const SYLLABLES[] = {"ka", "lo", "mi", "Ren", "tu", "sha", "vor", "el", "In", "qua"};
  for (int left = 2 + below(3); left > 0; left--) to = stpcpy(to, SYLLABLES[below(COUNT(SYLLABLES))]);
  return to;
}

void mix(uint32_t value) { sum = sum * 33 + value; }

void mix_bytes(const void *bytes, size_t size) {
  for (const uint8_t *byte = bytes; size > 0; size--) mix(*byte++);
}

void mix_text(const char *text) { mix_bytes(text, strlen(text)); }

void mix_double(double value) { mix_bytes(&value, sizeof value); }

int main(void) {
  for (uint32_t round = 0; round < ROUNDS; round++) {
    use_collections();
    use_dates();
    use_formats();
    use_mathematics();
    use_patterns();
    use_strings();
  }
  printf("%08lx\n", sum);
  return 0;
}
