/* Press F5 to build and run this. hartbeat.json chooses the core whose cycles are counted. */

#define UART_DATA (*(volatile char *)0x10000000)

static void print(const char *text) {
  while (*text) UART_DATA = *text++;
}

static void print_number(unsigned number) {
  if (number >= 10) print_number(number / 10);
  UART_DATA = '0' + number % 10;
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
