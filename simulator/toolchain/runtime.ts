/** The start-up code, library glue and linker script that a lone source file is built with. */

import { type Board, programSpans } from '../board/board';

export const STARTUP = `
        .section .text.start, "ax"
        .weak   _start
        .type   _start, @function
_start: .cfi_startproc
        .cfi_undefined ra
        .if     COUNTERS_STOPPED
        csrwi   0x320, 0        # mcountinhibit
        .endif
        la      sp, __stack_top
        la      tp, __tls_base
        la      s0, __init_array_start
        la      s1, __init_array_end
1:      beq     s0, s1, 2f
        lw      t1, 0(s0)
        jalr    t1
        addi    s0, s0, 4
        j       1b
2:      li      a0, 0
        li      a1, 0
        call    main
        .cfi_endproc
        .size   _start, . - _start

        .weak   _exit
        .type   _exit, @function
_exit:  li      t0, 0x5555
        beqz    a0, 3f
        slli    a0, a0, 16
        li      t0, 0x3333
        or      t0, t0, a0
3:      li      t1, 0x100000
        sw      t0, 0(t1)
4:      j       4b
        .size   _exit, . - _exit
`;

/** On other boards than virt, the console and the exit are those of semihosting, which needs no device. */
export const STARTUP_WITH_SEMIHOSTING = `${STARTUP.slice(0, STARTUP.indexOf('_exit:'))}
_exit:  li      t0, 0x20026
        sw      t0, -8(sp)
        sw      a0, -4(sp)
        addi    a1, sp, -8
        li      a0, 0x20
        .globl  hartbeat_semihost
hartbeat_semihost:
        .option norvc
        slli    zero, zero, 0x1f
        ebreak
        srai    zero, zero, 7
        ret
        .size   _exit, . - _exit
`;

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
  .tdata : ALIGN(16) { __tls_base = .; *(.tdata*) } :data :tls
  .tbss : { *(.tbss*) } :data :tls
  .bss : { . += SIZEOF(.tbss); *(.sbss* .bss* COMMON) } :data
  __heap_start = ALIGN(16);
  __heap_end = ${data.end - Math.floor((data.end - data.start) / 8)};
  PROVIDE(main = _exit);
  __stack_top = ${stack.end};
}
`;
}
