/* The product of two matrices of words, in three ways. Profile it to see the cycles and the energy of each. */

#include "harness.h"

#ifndef SIZE
#define SIZE 64 /* At 128, a column of b no longer stays in the cache. */
#endif

/* A strip of b, two rows wide, stays in the device while each line of a goes by. */
enum { LANES = IMC_ROW_BYTES / 4, STRIP = 2 * LANES, LINE_ROWS = SIZE / LANES };
enum { LEFT = 0, RIGHT = SIZE, LINES = 2 * SIZE, FACTOR = LINES + 2 * LINE_ROWS, SUM };

uint32_t a[SIZE][SIZE] ALIGNED, b[SIZE][SIZE] ALIGNED;
uint32_t expected[SIZE][SIZE] ALIGNED, by_core[SIZE][SIZE] ALIGNED, by_transfers[SIZE][SIZE] ALIGNED;

KERNEL void scalar(void) {
  for (int i = 0; i < SIZE; i++) {
    for (int j = 0; j < SIZE; j++) {
      uint32_t sum = 0;
      for (int k = 0; k < SIZE; k++) sum += a[i][k] * b[k][j];
      expected[i][j] = sum;
    }
  }
}

static inline void clear_sums(void) {
  imc_broadcast(IMC_32, SUM, 0);
  imc_broadcast(IMC_32, SUM + 1, 0);
}

static inline void add_products(int k) {
  imc_mac(IMC_32, SUM, LEFT + k, FACTOR);
  imc_mac(IMC_32, SUM + 1, RIGHT + k, FACTOR);
}

KERNEL void fed_by_core(void) {
  for (int j = 0; j < SIZE; j += STRIP) {
    for (int k = 0; k < SIZE; k++) {
      for (int lane = 0; lane < LANES; lane++) {
        imc_row32(LEFT + k)[lane] = b[k][j + lane];
        imc_row32(RIGHT + k)[lane] = b[k][j + LANES + lane];
      }
    }
    for (int i = 0; i < SIZE; i++) {
      clear_sums();
      for (int k = 0; k < SIZE; k++) {
        imc_broadcast(IMC_32, FACTOR, a[i][k]);
        add_products(k);
      }
      for (int lane = 0; lane < STRIP; lane++) by_core[i][j + lane] = imc_row32(SUM)[lane];
    }
  }
}

KERNEL void fed_by_transfers(void) {
  dmu_setw(by_transfers, SIZE);
  for (int j = 0; j < SIZE; j += STRIP) {
    dmu_setr(b, SIZE);
    for (int k = 0; k < SIZE; k++) {
      dmu_read(IMC_32, LEFT + k, k, j, LANES, 1, 1, 0);
      dmu_read(IMC_32, RIGHT + k, k, j + LANES, LANES, 1, 1, 0);
    }
    dmu_setr(a, SIZE);
    dmu_read(IMC_32, LINES, 0, 0, SIZE, 1, 1, 0);
    for (int i = 0; i < SIZE; i++) {
      int line = LINES + i % 2 * LINE_ROWS, next = LINES + (i + 1) % 2 * LINE_ROWS;
      dmu_wait();
      /* The next line arrives while this one is multiplied. */
      if (i + 1 < SIZE) dmu_read(IMC_32, next, i + 1, 0, SIZE, 1, 1, 0);
      clear_sums();
      for (int row = 0; row < LINE_ROWS; row++) {
#pragma GCC unroll 4
        for (int lane = 0; lane < LANES; lane++) {
          imc_splat(IMC_32, FACTOR, line + row, lane);
          add_products(LANES * row + lane);
        }
      }
      dmu_write(IMC_32, SUM, i, j, STRIP, 1, 1);
    }
  }
  dmu_wait();
}

int main(void) {
  fill_with_noise(a, sizeof a, 1);
  fill_with_noise(b, sizeof b, 2);
  // hartbeat: begin scalar
  scalar();
  // hartbeat: end scalar
  // hartbeat: begin fed_by_core
  fed_by_core();
  // hartbeat: end fed_by_core
  // hartbeat: begin fed_by_transfers
  fed_by_transfers();
  // hartbeat: end fed_by_transfers
  return check("fed by the core", by_core, expected, sizeof expected) |
         check("fed by transfers", by_transfers, expected, sizeof expected);
}
