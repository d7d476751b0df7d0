/* Sleeps for SECONDS on the virt board, and wakes 100 times in each. */

#define MTIMECMP 0x2004000
#define TICK 100000

_start:
    li      s0, 100 * SECONDS
    li      s1, MTIMECMP
    li      s2, 0
    li      s3, 0
    li      s4, TICK
    li      t0, 1 << 7
    csrs    mie, t0
1:  add     s2, s2, s4
    sltu    t0, s2, s4
    add     s3, s3, t0
    sw      s3, 4(s1)
    sw      s2, 0(s1)
    wfi
    addi    s0, s0, -1
    bnez    s0, 1b
    ebreak
