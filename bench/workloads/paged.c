/* Four harts in supervisor mode under Sv39. Each keeps a hash table in its own pages, and all count under one lock. */
#include <stdint.h>

enum { HARTS = 4, PAGES = 1024, SLOTS = PAGES * 4096 / HARTS / 8, HOT_SLOTS = 8192, ROUNDS = 400, KEYS = 20000 };
#define TABLES ((uint64_t *)0xffffffc000000000)
#define FRAMES 0x81000000ul

static uint64_t root[512] __attribute__((aligned(4096))), middle[512] __attribute__((aligned(4096)));
static uint64_t leaves[PAGES] __attribute__((aligned(4096)));
static volatile uint32_t is_ready;
static uint32_t lock, finished;
static uint64_t total;

__asm__(".section .text.start, \"ax\"\n"
        ".globl _start\n"
        "_start: li sp, 0x80800000\n"
        "slli t0, a0, 16\n"
        "sub sp, sp, t0\n"
        "tail start\n"
        ".text");

static void supervise(uint64_t id) {
  uint64_t *table = TABLES + id * SLOTS, state = id + 1;
  for (int round = 0; round < ROUNDS; round++) {
    uint64_t sum = 0;
    for (int count = 0; count < KEYS; count++) {
      state = state * 6364136223846793005ul + 1442695040888963407ul;
      /* One key in 64 lies outside the few pages that the others share. */
      uint64_t key = state >> 40, slot = key * 0x9e3779b97f4a7c15ul >> 20 & (state >> 34 & 63 ? HOT_SLOTS - 1 : SLOTS - 1);
      for (int probe = 0; probe < 3 && table[slot] >> 32 > key; probe++) slot = (slot + 1) % SLOTS;
      sum += table[slot];
      table[slot] = key << 32 | (uint32_t)(table[slot] + 1);
    }
    while (__atomic_exchange_n(&lock, 1, __ATOMIC_ACQUIRE)) {}
    total += sum;
    __atomic_store_n(&lock, 0, __ATOMIC_RELEASE);
  }
  if (__atomic_add_fetch(&finished, 1, __ATOMIC_ACQ_REL) == HARTS) {
    for (int shift = 60; shift >= 0; shift -= 4) *(volatile char *)0x10000000 = "0123456789abcdef"[total >> shift & 15];
    *(volatile char *)0x10000000 = '\n';
    *(volatile uint32_t *)0x100000 = 0x5555;
  }
  for (;;) __asm__ volatile("wfi");
}

void start(uint64_t id) {
  enum { VALID = 0x01, DATA = 0xc7, ANYTHING = 0xcf };
  if (id == 0) {
    root[0] = ANYTHING;
    root[2] = 0x80000000 >> 2 | ANYTHING;
    root[256] = (uint64_t)middle >> 2 | VALID;
    for (int table = 0; table < PAGES / 512; table++) middle[table] = (uint64_t)(leaves + 512 * table) >> 2 | VALID;
    for (int page = 0; page < PAGES; page++) leaves[page] = (FRAMES + page * 37 % PAGES * 4096) >> 2 | DATA;
    __atomic_store_n(&is_ready, 1, __ATOMIC_RELEASE);
  }
  while (!is_ready) {}
  __asm__ volatile("csrw pmpaddr0, %0; csrwi pmpcfg0, 31; csrw satp, %1; sfence.vma\n"
                   "csrw mstatus, %2; csrw mepc, %3; mv a0, %4; mret" ::"r"(-1ul),
                   "r"(8ul << 60 | (uint64_t)root >> 12), "r"(1 << 11), "r"(supervise), "r"(id)
                   : "a0", "memory");
}
