/* One sum in two orders. Profile it to see what the order that misses the cache costs in energy. */

enum { SIZE = 512 };

int grid[SIZE][SIZE];

__attribute__((noinline)) int by_lines(void) {
  int sum = 0;
  for (int line = 0; line < SIZE; line++)
    for (int column = 0; column < SIZE; column++) sum += grid[line][column];
  return sum;
}

__attribute__((noinline)) int by_columns(void) {
  int sum = 0;
  for (int column = 0; column < SIZE; column++)
    for (int line = 0; line < SIZE; line++) sum += grid[line][column];
  return sum;
}

int main(void) {
  for (int at = 0; at < SIZE; at++) grid[at][at] = at;
  return by_lines() != by_columns();
}
