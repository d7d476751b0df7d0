/* A chain of biquad filters and a limiter, in single precision, from and to 16-bit samples. */
#include "board.h"

enum { SAMPLES = 4096, STAGES = 6 };
const uint32_t ROUNDS = 800;

static int16_t samples[SAMPLES];
static struct { float b0, b1, b2, a1, a2, z1, z2; } stages[STAGES];

uint32_t work(uint32_t round) {
  uint32_t state = round * 2654435761u + 1, sum = 0;
  for (int index = 0; index < SAMPLES; index++) samples[index] = xorshift(&state);
  for (int stage = 0; stage < STAGES; stage++) {
    float damping = 0.3f + stage / 11.0f;
    stages[stage] = (typeof(*stages)){0.4f, 0.3f * damping, 0.1f, -0.5f * damping, 0.2f, 0, 0};
  }
  for (int index = 0; index < SAMPLES; index++) {
    float value = samples[index] / 32768.0f;
    for (typeof(&*stages) stage = stages; stage < stages + STAGES; stage++) {
      float out = stage->b0 * value + stage->z1;
      stage->z1 = stage->b1 * value - stage->a1 * out + stage->z2;
      stage->z2 = stage->b2 * value - stage->a2 * out;
      value = out;
    }
    if (__builtin_fabsf(value) > 0.02f) value = __builtin_copysignf(0.02f, value);
    sum = sum * 31 + (int32_t)(value * 32767);
  }
  return sum;
}
