/* Bodies that attract one another, in double precision: roots, quotients and fused multiply-adds. */
#include "board.h"

enum { BODIES = 12, STEPS = 500 };
const uint32_t ROUNDS = 200;

static double position[BODIES][3], speed[BODIES][3], mass[BODIES];

uint32_t work(uint32_t round) {
  uint32_t state = round * 2654435761u + 1;
  for (int body = 0; body < BODIES; body++) {
    mass[body] = 1 + xorshift(&state) % 100 / 37.0;
    for (int axis = 0; axis < 3; axis++) {
      position[body][axis] = (int32_t)xorshift(&state) / 1e8;
      speed[body][axis] = 0;
    }
  }
  for (int step = 0; step < STEPS; step++) {
    for (int one = 0; one < BODIES; one++) {
      for (int other = one + 1; other < BODIES; other++) {
        double apart[3], square = 0.01;
        for (int axis = 0; axis < 3; axis++) {
          apart[axis] = position[one][axis] - position[other][axis];
          square += apart[axis] * apart[axis];
        }
        double pull = 0.01 / (square * __builtin_sqrt(square));
        for (int axis = 0; axis < 3; axis++) {
          speed[one][axis] -= apart[axis] * mass[other] * pull;
          speed[other][axis] += apart[axis] * mass[one] * pull;
        }
      }
      for (int axis = 0; axis < 3; axis++) position[one][axis] += 0.01 * speed[one][axis];
    }
  }
  union { double value; uint64_t bits; } last = {position[0][0] + position[BODIES - 1][2]};
  return last.bits ^ last.bits >> 32;
}
