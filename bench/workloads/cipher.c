/* Enciphers a buffer with additions, rotations and exclusive-ors, and takes its CRC: long blocks, many live registers. */
#include "board.h"

const uint32_t ROUNDS = 15000;
static uint32_t buffer[1024], table[256];

static inline uint32_t rotate(uint32_t word, int by) { return word << by | word >> (32 - by); }

#define MIX(a, b, c, d)                         \
  x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 16), \
  x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 12), \
  x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 8),  \
  x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 7)

static void encipher(uint32_t *block, uint32_t key) {
  uint32_t x[16];
  for (int i = 0; i < 16; i++) x[i] = key + i;
  for (int pass = 0; pass < 6; pass++) {
    MIX(0, 4, 8, 12), MIX(1, 5, 9, 13), MIX(2, 6, 10, 14), MIX(3, 7, 11, 15);
    MIX(0, 5, 10, 15), MIX(1, 6, 11, 12), MIX(2, 7, 8, 13), MIX(3, 4, 9, 14);
  }
  for (int i = 0; i < 16; i++) block[i] ^= x[i];
}

uint32_t work(uint32_t round) {
  for (uint32_t byte = 0; round == 1 && byte < 256; byte++) {
    table[byte] = byte;
    for (int bit = 0; bit < 8; bit++) table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320 : 0);
  }
  for (uint32_t block = 0; block < 64; block++) encipher(buffer + 16 * block, round << 6 | block);
  uint32_t crc = ~0u;
  for (uint32_t i = 0; i < sizeof buffer / 2; i++) crc = crc >> 8 ^ table[(crc ^ ((uint8_t *)buffer)[i]) & 255];
  return crc;
}
