# A locked 32-byte stack guard. The loop uses a word on the same page, and never the guard.
main:   li   t0, 0x80003800 >> 2 | 3
        csrw pmpaddr0, t0
        li   t0, 0x98
        csrw pmpcfg0, t0
        li   t0, 0x80003f00
1:      lw   a0, 0(t0)
        addi a0, a0, 1
        sw   a0, 0(t0)
        j    1b
