# Press F5 to build and run this. hartbeat.json chooses the core whose cycles are counted.

        .equ    WRITE, 64               # this service prints on the console of any board

        .text
        .globl  main
main:   li      a0, 1                   # standard output
        la      a1, greeting
        li      a2, 18                  # its length
        li      a7, WRITE
        ecall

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
        .ascii  "Hello from RISC-V\n"
