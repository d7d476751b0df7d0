# Start-up code for the virt board: sets the stack, runs main, and gives its result to the test finisher.
        .section .text.start, "ax"
        .globl  _start
        .type   _start, @function
_start:
        .cfi_startproc
        .cfi_undefined ra
        la      sp, __stack_top
        call    main
        li      t0, 0x5555              # pass
        beqz    a0, 1f
        slli    a0, a0, 16
        li      t0, 0x3333              # fail, with the status in the upper half
        or      t0, t0, a0
1:      li      t1, 0x100000
        sw      t0, 0(t1)
2:      j       2b
        .cfi_endproc
        .size   _start, . - _start
