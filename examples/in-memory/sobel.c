/* Sobel's edge filter in lanes of 16 bits, in three ways. Profile it to see the cycles and the energy of each. */

#include "harness.h"

enum { SIZE = 256, INNER = SIZE - 2, LANES = IMC_ROW_BYTES / 2, ROWS = (INNER + LANES - 1) / LANES };
/* The first row of each neighbour of a line's pixels, in reading order, and then that of the result. */
enum { NW = 0, N = ROWS, NE = 2 * ROWS, W = 3 * ROWS, E = 4 * ROWS, SW = 5 * ROWS, S = 6 * ROWS, SE = 7 * ROWS };
enum { OUT = 8 * ROWS, FALLING = 9 * ROWS, RISING, ACROSS, DOWN, WHITE };

#define NEIGHBOURS 0x1c141c0000 /* Three lines of three points, without the centre. */

uint8_t image[SIZE][SIZE] ALIGNED;
uint8_t expected[SIZE][SIZE] ALIGNED, by_core[SIZE][SIZE] ALIGNED, by_transfers[SIZE][SIZE] ALIGNED;

KERNEL void scalar(void) {
  for (int line = 1; line <= INNER; line++) {
    const uint8_t *up = image[line - 1], *here = image[line], *down = image[line + 1];
    for (int x = 1; x <= INNER; x++) {
      int gx = up[x + 1] + 2 * here[x + 1] + down[x + 1] - up[x - 1] - 2 * here[x - 1] - down[x - 1];
      int gy = down[x - 1] + 2 * down[x] + down[x + 1] - up[x - 1] - 2 * up[x] - up[x + 1];
      int edge = __builtin_abs(gx) + __builtin_abs(gy);
      expected[line][x] = edge < 255 ? edge : 255;
    }
  }
}

static inline void filter_rows(void) {
  for (int row = 0; row < ROWS; row++) {
    imc_sub(IMC_16, FALLING, SE + row, NW + row);
    imc_sub(IMC_16, RISING, NE + row, SW + row);
    imc_sub(IMC_16, ACROSS, E + row, W + row);
    imc_sll(IMC_16, ACROSS, ACROSS, 1);
    imc_add(IMC_16, ACROSS, ACROSS, FALLING);
    imc_add(IMC_16, ACROSS, ACROSS, RISING);
    imc_abs(IMC_16, ACROSS, ACROSS);
    imc_sub(IMC_16, DOWN, S + row, N + row);
    imc_sll(IMC_16, DOWN, DOWN, 1);
    imc_add(IMC_16, DOWN, DOWN, FALLING);
    imc_sub(IMC_16, DOWN, DOWN, RISING);
    imc_abs(IMC_16, DOWN, DOWN);
    imc_add(IMC_16, DOWN, DOWN, ACROSS);
    imc_min(IMC_16, OUT + row, DOWN, WHITE);
  }
}

KERNEL void fed_by_core(void) {
  imc_broadcast(IMC_16, WHITE, 255);
  for (int line = 1; line <= INNER; line++) {
    for (int point = 0, row = 0; point < 9; point++) {
      if (point == 4) continue;
      const uint8_t *pixels = &image[line - 1 + point / 3][point % 3];
      for (int x = 0; x < INNER; x++) imc_row16(row)[x] = pixels[x];
      row += ROWS;
    }
    filter_rows();
    for (int x = 0; x < INNER; x++) by_core[line][x + 1] = imc_row16(OUT)[x];
  }
}

KERNEL void fed_by_transfers(void) {
  imc_broadcast(IMC_16, WHITE, 255);
  dmu_pattern(1, NEIGHBOURS);
  dmu_setr(image, SIZE);
  dmu_setw(by_transfers, SIZE);
  for (int line = 1; line <= INNER; line++) {
    /* A stride of 2 in the rows widens each pixel to a lane, and narrows it again. */
    dmu_read(IMC_8, NW, line, 1, INNER, 1, 2, 1);
    dmu_wait();
    filter_rows();
    dmu_write(IMC_8, OUT, line, 1, INNER, 1, 2);
  }
  dmu_wait();
}

int main(void) {
  fill_with_noise(image, sizeof image, 1);
  /* Faint noise, so that only some edges saturate. */
  for (unsigned at = 0; at < sizeof image / 4; at++) ((word *)image)[at] &= 0xbf3f3f3f;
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
