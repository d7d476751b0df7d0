/* Data starts on a page of its own, because QEMU is slow to store into a page that holds code. */
ENTRY(_start)
PHDRS { text PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); }
SECTIONS {
  .text 0x80000000 : { *(.text.start) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) } :text
  . = ALIGN(0x1000);
  .data : { *(.sdata .sdata.* .data .data.*) } :data
  .bss : { *(.sbss .sbss.* .bss .bss.*) } :data
}
