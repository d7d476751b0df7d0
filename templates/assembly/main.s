# Press F5 to build and run this. hartbeat.json chooses the core whose cycles are counted.

        .equ    UART_DATA, 0x10000000

        .text
        .globl  main
main:   la      t0, greeting
        li      t1, UART_DATA
print:  lbu     t2, 0(t0)
        beqz    t2, sum
        sb      t2, 0(t1)
        addi    t0, t0, 1
        j       print

sum:    la      t0, table
        la      t1, table_end
        li      a0, -100                # main returns 0 if the table adds up to 100
next:   lw      t2, 0(t0)
        add     a0, a0, t2
        addi    t0, t0, 4
        bne     t0, t1, next
        ret

        .data
table:  .word   10, 20, 30, 40
table_end:
greeting:
        .asciz  "Hello from RISC-V\n"
