/** The library glue and linker script that a lone source file is built with. */

import { type Board, programSpans } from '../board/board';

/** With picolibc, the standard streams are the UART. Without a library, these are what a compiler may call. */
export const SUPPORT = `
#ifdef WITH_PICOLIBC
#include <stdio.h>
#ifdef WITH_SEMIHOSTING
int hartbeat_semihost(int operation, void *argument);
static int put(char c, FILE *file) { hartbeat_semihost(3, &c); return c; }
static char receive(void) { return hartbeat_semihost(7, 0); }
#else
#define UART ((volatile unsigned char *)0x10000000)
static int put(char c, FILE *file) { return UART[0] = c; }
static char receive(void) { while (!(UART[5] & 1)) {} return UART[0]; }
#endif
static int get(FILE *file) {
  char c = receive();
  return put(c == '\\r' ? '\\n' : c, file);
}
static FILE uart = FDEV_SETUP_STREAM(put, get, NULL, _FDEV_SETUP_RW);
__attribute__((weak)) FILE *const stdin = &uart, *const stdout = &uart, *const stderr = &uart;
#else
__attribute__((weak)) void *memset(void *to, int byte, __SIZE_TYPE__ count) {
  for (volatile char *at = to; count--;) *at++ = byte;
  return to;
}
__attribute__((weak)) void *memcpy(void *to, const void *from, __SIZE_TYPE__ count) {
  for (__SIZE_TYPE__ at = 0; at < count; at++) ((volatile char *)to)[at] = ((const char *)from)[at];
  return to;
}
#endif
`;

/** What the heap leaves to the stacks, or all of a memory that only they are in. */
export function stackRoomOn(board: Board): number {
  const { data, stack } = programSpans(board);
  return (stack.end - stack.start) / (data.end === stack.end ? 8 : 1);
}

/** Memory starts at zero, so nothing has to clear or copy data. The stack is at the end of the memory. */
export function linkerScript(board: Board): string {
  const { code, data, stack } = programSpans(board);
  return `
ENTRY(_start)
PHDRS { code PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); tls PT_TLS; }
SECTIONS {
  . = ${code.start};
  .text : { *(.text.start) *(.text*) } :code
  .rodata : { *(.rodata* .srodata*) } :code
  .eh_frame : { KEEP(*(.eh_frame)) } :code
  ${data === code ? '' : `. = ${data.start};`}
  .init_array : ALIGN(16) { __init_array_start = .; KEEP(*(SORT(.init_array.*) .init_array)) __init_array_end = .; } :data
  .data : { *(.data* .sdata*) } :data
  .tdata : ALIGN(16) { __tls_base = .; *(.tdata*) __tls_data_end = .; } :data :tls
  .tbss : { *(.tbss*) } :data :tls
  .bss : { . += SIZEOF(.tbss); __tls_end = .; *(.sbss* .bss* COMMON) } :data
  __heap_start = ALIGN(16);
  __heap_end = ${data.end - Math.floor((data.end - data.start) / 8)};
  PROVIDE(main = _exit);
  __stack_top = ${stack.end};
}
`;
}
