/* What a workload needs from the virt board, or from the host when it is built to run there. */
#include <stdint.h>

/* Does one round of work, and returns a checksum. */
uint32_t work(uint32_t round);
extern const uint32_t ROUNDS;

void put(char character);

static inline uint32_t xorshift(uint32_t *state) {
  *state ^= *state << 13;
  *state ^= *state >> 17;
  return *state ^= *state << 5;
}
