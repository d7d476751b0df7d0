/* What the three examples share: their input, and the check that the device gives the scalar code's result. */

#include "imc.h" /* F5 writes this from the board file. In a build of your own, `hartbeat header` does. */

typedef __UINT8_TYPE__ uint8_t;
typedef __UINT32_TYPE__ uint32_t;
typedef uint32_t __attribute__((may_alias)) word;

#define KERNEL __attribute__((noinline))
#define ALIGNED __attribute__((aligned(32)))
#define UART_DATA (*(volatile uint8_t *)0x10000000)

static KERNEL void fill_with_noise(void *array, unsigned bytes, uint32_t noise) {
  for (unsigned at = 0; at < bytes / 4; at++) {
    noise ^= noise << 13;
    noise ^= noise >> 17;
    noise ^= noise << 5;
    ((word *)array)[at] = noise;
  }
}

static void print(const char *text) {
  while (*text) UART_DATA = *text++;
}

/* Returns 1 if the two differ. */
static KERNEL int check(const char *name, const void *result, const void *expected, unsigned bytes) {
  int differs = 0;
  for (unsigned at = 0; at < bytes / 4; at++) differs |= ((const word *)result)[at] != ((const word *)expected)[at];
  print(name);
  print(differs ? ": differs from the scalar result\n" : ": equals the scalar result\n");
  return differs;
}
