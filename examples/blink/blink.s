# Blinks the HiFive1's green LED five times, once a second. Between changes it sleeps with wfi until the timer is due.

        .equ    MTIMECMP, 0x2004000
        .equ    MTIME, 0x200bff8
        .equ    MIE_TIMER, 1 << 7
        .equ    HALF_SECOND, 32768 / 2

        .equ    GPIO, 0x10012000
        .equ    OUTPUT_EN, 0x08
        .equ    OUTPUT_VAL, 0x0c
        .equ    GREEN, 1 << 19          # the LED is lit while its pin is low

        .equ    BLINKS, 5

        .text
        .globl  main
main:   li      t0, GPIO
        li      t1, GREEN
        sw      t1, OUTPUT_VAL(t0)
        sw      t1, OUTPUT_EN(t0)

        # The timer ends a wfi even while mstatus.MIE is clear, so no handler is needed.
        li      t2, MIE_TIMER
        csrs    mie, t2

        li      t2, MTIME
1:      lw      a2, 4(t2)               # a2:a1 is the time of the next change
        lw      a1, 0(t2)
        lw      t3, 4(t2)
        bne     t3, a2, 1b              # the low word carried between the reads
        li      a3, 2 * BLINKS
        li      t3, MTIMECMP

next:   li      t2, HALF_SECOND
        add     a1, a1, t2
        sltu    t2, a1, t2
        add     a2, a2, t2
        sw      a2, 4(t3)
        sw      a1, 0(t3)

sleep:  wfi                             # it may end early, so look at the timer again
        csrr    t2, mip
        andi    t2, t2, MIE_TIMER
        beqz    t2, sleep

        lw      t2, OUTPUT_VAL(t0)
        xor     t2, t2, t1
        sw      t2, OUTPUT_VAL(t0)
        addi    a3, a3, -1
        bnez    a3, next

        li      a0, 0
        ret
