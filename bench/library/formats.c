/* Prints numbers and records as text, and reads them back. */
#define _GNU_SOURCE
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "mix.h"

static const char *const REAL_FORMATS[] = {"%f", "%.3e", "%+14.6g", "%.17g", "%a", "%#012.2f", "%G"};
static const char *const WHOLE_FORMATS[] = {"%lld", "%#llx", "%-12llu|", "%#llo", "%+.9lld", "%020llX"};

static void convert_numbers(void) {
  char text[80];
  double real = ((double)below(1 << 24) - (1 << 22)) / (1 + below(1 << below(24)));
  snprintf(text, sizeof text, REAL_FORMATS[below(COUNT(REAL_FORMATS))], real);
  mix_text(text);
  mix_double(below(2) ? strtod(text, NULL) : strtof(text, NULL));
  if (below(8) == 0) mix_double(strtold(text, NULL));
  if (below(4) == 0) mix_text(gcvt(real, 1 + below(12), text));

  snprintf(text, sizeof text, WHOLE_FORMATS[below(COUNT(WHOLE_FORMATS))], (long long)(real * 1e6));
  mix(strtoll(text, NULL, 0) + strtoull(text, NULL, 16) + strtoimax(text, NULL, 10));
  mix(strtol(text, NULL, 8) + strtoul(text, NULL, 36) + atoi(text));
}

static void convert_record(void) {
  char name[16], unit[8], *line;
  int id;
  unsigned flags;
  float level;
  double total;
  random_word(name);
  id = below(100000);
  level = below(9999) / 16.0f;
  asprintf(&line, "%5d,%-14s,%#x,%.2f mV,%e", id, name, id * 77, level, id * 1.7);
  mix(sscanf(line, "%d,%15[A-Za-z] ,%x,%f %2s,%lf", &id, name, &flags, &level, unit, &total));
  mix_text(line);
  mix_double(id + flags + level + total);
  free(line);
}

void use_formats(void) {
  for (int left = 6; left > 0; left--) convert_numbers();
  for (int left = 3; left > 0; left--) convert_record();
}
