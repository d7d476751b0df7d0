/** The linker script that a lone source file is built with. */

import { type Board, programSpans } from '../chips/board';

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
  .eh_frame : { KEEP(*(.eh_frame)) *(.gcc_except_table*) } :code
  ${data === code ? '' : `. = ${data.start};`}
  .init_array : ALIGN(16) { __init_array_start = .; KEEP(*(SORT(.init_array.*) .init_array)) __init_array_end = .; } :data
  .fini_array : { __fini_array_start = .; KEEP(*(SORT(.fini_array.*) .fini_array)) __fini_array_end = .; } :data
  .data : { *(.data* .sdata* .got*) } :data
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
