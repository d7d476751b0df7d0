/* Fills a packet on the stack and finds its CRC with a table in flash. A PMP guard lies on the stack's page. */
#include "board.h"

enum { GUARD = 0x80003800, NAPOT_32_BYTES = 3, LOCKED_NAPOT = 0x98, PACKET_WORDS = 16 };

const uint32_t ROUNDS = LENGTH;

/* CRC-32, four bits at a time. */
#define SHIFT(value) ((value) >> 1 ^ ((value) & 1) * 0xedb88320u)
#define ENTRY(value) SHIFT(SHIFT(SHIFT(SHIFT(value))))
#define FOUR(first) ENTRY(first), ENTRY(first + 1), ENTRY(first + 2), ENTRY(first + 3)
static const uint32_t CRC_TABLE[] = {FOUR(0), FOUR(4), FOUR(8), FOUR(12)};

void set_up(void) {
  __asm__ volatile("csrw pmpaddr0, %0" : : "r"(GUARD >> 2 | NAPOT_32_BYTES));
  __asm__ volatile("csrw pmpcfg0, %0" : : "r"(LOCKED_NAPOT));
}

__attribute__((noipa)) static uint32_t crc_of(const uint8_t *bytes, uint32_t size) {
  uint32_t crc = ~0u;
  while (size--) {
    crc ^= *bytes++;
    crc = crc >> 4 ^ CRC_TABLE[crc & 15];
    crc = crc >> 4 ^ CRC_TABLE[crc & 15];
  }
  return ~crc;
}

uint32_t work(uint32_t round) {
  uint32_t packet[PACKET_WORDS];
  for (int index = 0; index < PACKET_WORDS; index++) packet[index] = xorshift(&round);
  return crc_of((const uint8_t *)packet, sizeof packet);
}
