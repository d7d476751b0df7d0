/* Calls most of libm, in software floating point. A round picks a few functions, so each one is only lukewarm. */
#define _GNU_SOURCE
#include <complex.h>
#include <math.h>

#include "mix.h"

#define OF_ONE(each)                                                                                                   \
  each(sin) each(cos) each(tan) each(asin) each(acos) each(atan) each(sinh) each(cosh) each(tanh) each(asinh)          \
  each(acosh) each(atanh) each(exp) each(exp2) each(expm1) each(log) each(log2) each(log10) each(log1p) each(sqrt)     \
  each(cbrt) each(erf) each(erfc) each(lgamma) each(tgamma) each(j0) each(j1) each(y0) each(y1) each(floor)            \
  each(ceil) each(round) each(rint) each(trunc) each(logb)
#define OF_TWO(each) each(pow) each(atan2) each(hypot) each(fmod) each(remainder) each(fdim) each(fmax) each(nextafter)
#define OF_COMPLEX(each) each(csqrt) each(cexp) each(clog) each(csin) each(ctan) each(ccosh) each(casin) each(catan)
#define DOUBLE(name) name,
#define SINGLE(name) name##f,

static double (*const DOUBLE_OF_ONE[])(double) = {OF_ONE(DOUBLE)};
static float (*const SINGLE_OF_ONE[])(float) = {OF_ONE(SINGLE)};
static double (*const DOUBLE_OF_TWO[])(double, double) = {OF_TWO(DOUBLE)};
static float (*const SINGLE_OF_TWO[])(float, float) = {OF_TWO(SINGLE)};
static double complex (*const DOUBLE_OF_COMPLEX[])(double complex) = {OF_COMPLEX(DOUBLE)};
static float complex (*const SINGLE_OF_COMPLEX[])(float complex) = {OF_COMPLEX(SINGLE)};

#define ANY(functions) functions[below(COUNT(functions))]

/* Of any size up to 64, so that each function takes several of its paths. */
static double argument(void) {
  double fraction = ((double)below(1 << 20) - (1 << 18)) / (1 << 20);
  return ldexp(fraction, (int)below(10) - 3);
}

void use_mathematics(void) {
  for (int left = 10; left > 0; left--) {
    double x = argument(), y = argument();
    mix_double(ANY(DOUBLE_OF_ONE)(x));
    mix_double(ANY(SINGLE_OF_ONE)(y));
    if (left % 3 != 0) continue;
    mix_double(ANY(DOUBLE_OF_TWO)(x, y));
    mix_double(ANY(SINGLE_OF_TWO)(y, x));
  }
  double x = argument(), y = argument();
  mix_double(cabs(ANY(DOUBLE_OF_COMPLEX)(x + y * I)));
  mix_double(cargf(ANY(SINGLE_OF_COMPLEX)(y + x * I)));
  if (below(8) == 0) mix_double(jn(2 + below(4), x) + ynf(2, fabs(y)) + sin(x * 1e22) + cosf(y * 1e12));
  if (below(4) == 0) mix_double(((long double)x * y + 1) / ((long double)y - 100));
}
