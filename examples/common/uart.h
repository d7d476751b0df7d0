/* Printing on the virt board's UART. */
#include <stdint.h>

#define UART_DATA (*(volatile uint8_t *)0x10000000)

static void print(const char *text) {
  while (*text) UART_DATA = *text++;
}

static void print_number(uint32_t number) {
  if (number >= 10) print_number(number / 10);
  UART_DATA = '0' + number % 10;
}
