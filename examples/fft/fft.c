/* A 1,024-point FFT on Q15 fractions. Profile it, then give it the multiply that q15.core_desc describes. */

#ifndef USE_Q15
#define USE_Q15 0 /* Set this to 1 for the custom instruction. */
#endif

typedef __INT16_TYPE__ int16_t;
typedef __INT32_TYPE__ int32_t;
typedef __UINT32_TYPE__ uint32_t;

#if USE_Q15
#include "q15.h" /* F5 writes this from the description. In a build of your own, `hartbeat header` does. */
static inline int32_t multiply(int32_t a, int32_t b) { return q15_mul(a, b); }
#else
static inline int32_t multiply(int32_t a, int32_t b) { return (a * b) >> 15; }
#endif

enum { STAGES = 10, POINTS = 1 << STAGES };

static int16_t re[POINTS], im[POINTS];

/* The cosine and sine of pi / 2^stage. */
static const int16_t COS[STAGES] = {-32767, 0, 23170, 30273, 32137, 32609, 32728, 32757, 32765, 32766};
static const int16_t SIN[STAGES] = {0, 32767, 23170, 12539, 6393, 3212, 1608, 804, 402, 201};

/* Noise, in the order of reversed bits. */
__attribute__((noinline)) void fill(void) {
  uint32_t noise = 1;
  for (uint32_t count = 0, index = 0; count < POINTS; count++) {
    noise = noise * 1664525u + 1013904223u;
    re[index] = (int16_t)(noise >> 8) >> 1;
    uint32_t bit = POINTS / 2;
    for (; index & bit; bit >>= 1) index ^= bit;
    index |= bit;
  }
}

/* Each stage halves the values, so that none overflows. */
__attribute__((noinline)) void fft(void) {
  for (int stage = 0; stage < STAGES; stage++) {
    int half = 1 << stage;
    int32_t wr = 32767, wi = 0;
    for (int k = 0; k < half; k++) {
      for (int i = k; i < POINTS; i += 2 * half) {
        int j = i + half;
        int32_t tr = multiply(wr, re[j]) - multiply(wi, im[j]);
        int32_t ti = multiply(wr, im[j]) + multiply(wi, re[j]);
        re[j] = (re[i] - tr) >> 1;
        im[j] = (im[i] - ti) >> 1;
        re[i] = (re[i] + tr) >> 1;
        im[i] = (im[i] + ti) >> 1;
      }
      int32_t turned = multiply(wr, COS[stage]) + multiply(wi, SIN[stage]);
      wi = multiply(wi, COS[stage]) - multiply(wr, SIN[stage]);
      wr = turned;
    }
  }
}

__attribute__((noinline)) uint32_t checksum(void) {
  uint32_t sum = 0;
  for (int i = 0; i < POINTS; i++) sum = sum * 33 + (re[i] & 0xffff) + ((uint32_t)im[i] << 16);
  return sum;
}

#define UART_DATA (*(volatile char *)0x10000000)

int main(void) {
  fill();
  fft();
  uint32_t sum = checksum();
  for (const char *text = "checksum "; *text; text++) UART_DATA = *text;
  for (int shift = 28; shift >= 0; shift -= 4) UART_DATA = "0123456789abcdef"[sum >> shift & 15];
  UART_DATA = '\n';
  return 0;
}
