/* Code and constants lie in flash. The workloads keep their variables on the stack. */
ENTRY(_start)
SECTIONS {
  .text 0x20400000 : { *(.text.start) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
}
