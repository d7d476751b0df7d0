/* Press F5 to build and run this. hartbeat.json chooses the core whose cycles are counted. */

/* It writes to the console of any board, also with a compiler that has no <stdio.h>. */
int putchar(int character);

static void print(const char *text) {
  while (*text) putchar(*text++);
}

static void print_number(unsigned number) {
  if (number >= 10) print_number(number / 10);
  putchar('0' + number % 10);
}

static unsigned cycles(void) {
  unsigned count;
  __asm__ volatile("rdcycle %0" : "=r"(count));
  return count;
}

int main(void) {
  unsigned start = cycles();
  print("Hello from RISC-V\n");
  unsigned elapsed = cycles() - start;

  print("That took ");
  print_number(elapsed);
  print(" cycles\n");
  return 0;
}
