/* For the part `stopping`: a hot loop to put breakpoints in, and loops that write 32 MiB to step back over. */

#define WORDS (8 << 20)

struct sample {
  int level;
  unsigned char channel;
} samples[64];
volatile unsigned rounds = 0;
volatile unsigned total;

static unsigned *const buffer = (unsigned *)0x81000000;

__attribute__((noipa)) void fill(unsigned value) {
  for (unsigned i = 0; i < WORDS; i++) buffer[i] = value + i;
}

__attribute__((noipa)) void sum(unsigned count) {
  for (unsigned i = 0; i < count; i++) {
    total += samples[i & 63].level + i; /* @hot */
  }
}

int main(void) {
  total = 0;   /* @start */
  sum(rounds); /* @sum */
  total = 1;   /* @summed */
  fill(1);     /* @call */
  fill(2);     /* @again */
  for (unsigned i = 0; i < WORDS; i++) buffer[i] = total + i; /* @loop */
  total = 2;
  return 0;
}
