/* The saturated difference of two frames, in three ways. Profile it to see the cycles and the energy of each. */

#include "harness.h"

enum { WIDTH = 320, HEIGHT = 240, PIXELS = WIDTH * HEIGHT };
/* Eight lines of each frame are in the rows at a time. */
enum { LINES = 8, PART = LINES * WIDTH, ROWS = PART / IMC_ROW_BYTES, NOW = 0, BEFORE = ROWS };

uint8_t now[PIXELS] ALIGNED, before[PIXELS] ALIGNED;
uint8_t expected[PIXELS] ALIGNED, by_core[PIXELS] ALIGNED, by_transfers[PIXELS] ALIGNED;

KERNEL void scalar(void) {
  for (int at = 0; at < PIXELS; at++) expected[at] = now[at] > before[at] ? now[at] - before[at] : 0;
}

static inline void subtract_rows(void) {
  for (int row = 0; row < ROWS; row++) imc_subsu(IMC_8, NOW + row, NOW + row, BEFORE + row);
}

KERNEL void fed_by_core(void) {
  for (int start = 0; start < PIXELS; start += PART) {
    for (int at = 0; at < PART / 4; at++) imc_row32(NOW)[at] = ((word *)(now + start))[at];
    for (int at = 0; at < PART / 4; at++) imc_row32(BEFORE)[at] = ((word *)(before + start))[at];
    subtract_rows();
    for (int at = 0; at < PART / 4; at++) ((word *)(by_core + start))[at] = imc_row32(NOW)[at];
  }
}

KERNEL void fed_by_transfers(void) {
  dmu_setw(by_transfers, WIDTH);
  for (int line = 0; line < HEIGHT; line += LINES) {
    dmu_setr(now, WIDTH);
    dmu_read(IMC_8, NOW, line, 0, PART, 1, 1, 0);
    dmu_setr(before, WIDTH);
    dmu_read(IMC_8, BEFORE, line, 0, PART, 1, 1, 0);
    dmu_wait();
    subtract_rows();
    dmu_write(IMC_8, NOW, line, 0, PART, 1, 1);
  }
  dmu_wait();
}

int main(void) {
  fill_with_noise(now, sizeof now, 1);
  fill_with_noise(before, sizeof before, 2);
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
