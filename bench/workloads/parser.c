/* Writes a nested record as text and parses it by recursive descent: bytes, short calls and many branches. */
#include "board.h"

const uint32_t ROUNDS = 12000;
static char text[16384];

struct reader {
  const char *at;
  uint32_t sum;
};

static char *write_number(char *to, uint32_t number) {
  char digits[10];
  int count = 0;
  do digits[count++] = '0' + number % 10;
  while (number /= 10);
  while (count) *to++ = digits[--count];
  return to;
}

static char *write_value(char *to, uint32_t *random, int depth) {
  uint32_t choice = xorshift(random);
  if (depth == 0 && choice & 16) return write_number(to, choice >> (choice & 15) >> 8);
  if (depth == 0) {
    *to++ = '"';
    for (int length = choice >> 28; length >= 0; length--) *to++ = 'a' + (choice >> length & 15);
    *to++ = '"';
    return to;
  }
  *to++ = '[';
  for (int count = 2 + (choice & 3); count > 0; count--) {
    to = write_value(to, random, depth - 1);
    if (count > 1) *to++ = ',', *to++ = ' ';
  }
  *to++ = ']';
  return to;
}

__attribute__((noinline)) static int accept(struct reader *reader, char wanted) {
  while (*reader->at == ' ') reader->at++;
  if (*reader->at != wanted) return 0;
  reader->at++;
  return 1;
}

static void read_value(struct reader *reader) {
  if (accept(reader, '[')) {
    do read_value(reader);
    while (accept(reader, ','));
    reader->sum ^= accept(reader, ']');
  } else if (accept(reader, '"')) {
    for (; *reader->at != '"'; reader->at++) reader->sum = reader->sum * 5 + *reader->at;
    reader->at++;
  } else {
    uint32_t number = 0;
    for (; *reader->at >= '0' && *reader->at <= '9'; reader->at++) number = number * 10 + *reader->at - '0';
    reader->sum += number;
  }
}

uint32_t work(uint32_t round) {
  uint32_t random = round * 2654435761u;
  *write_value(text, &random, 4) = 0;
  struct reader reader = {text, 0};
  for (int pass = 0; pass < 4; pass++) reader.at = text, read_value(&reader);
  return reader.sum;
}
