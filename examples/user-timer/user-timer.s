# A program in user mode cannot reach the timer or the UART, so it asks a small kernel through ecall.
# It sets a timer three times, and prints a line each time that the kernel reports it due.

        .equ    SET_TIMER, 1            # the services, in a7. Due after a0 ticks
        .equ    TIMER_IS_DUE, 2         # gives 0 or 1 in a0
        .equ    PRINT, 3                # the character in a0
        .equ    EXIT, 4                 # with the status in a0

        .equ    FINISHER, 0x100000
        .equ    FINISH, 0x3333          # the exit status goes in the upper half
        .equ    MTIMECMP, 0x2004000
        .equ    MTIME, 0x200bff8
        .equ    UART_DATA, 0x10000000
        .equ    MILLISECOND, 10000

        .equ    MIE_TIMER, 1 << 7
        .equ    MSTATUS_MPP, 3 << 11
        .equ    USER_ECALL, 8
        .equ    RAM_RANGE, (0x80000000 + 0x8000000 / 2 - 1) >> 2
        .equ    PMP_ALLOW_RANGE, 0x1f   # a power of two in size; read, write and execute

        .text
        .globl  main
main:   la      t0, on_trap
        csrw    mtvec, t0
        la      t0, kernel_data
        csrw    mscratch, t0
        li      t0, RAM_RANGE           # user mode gets the RAM, and no device
        csrw    pmpaddr0, t0
        csrwi   pmpcfg0, PMP_ALLOW_RANGE
        li      t0, MSTATUS_MPP         # mret goes to the mode in MPP, and 0 is user mode
        csrc    mstatus, t0
        la      t0, user
        csrw    mepc, t0
        mret

# ---- User mode ----

user:   li      t3, 3
again:  li      a0, MILLISECOND
        li      a7, SET_TIMER
        ecall
wait:   li      a7, TIMER_IS_DUE
        ecall
        beqz    a0, wait

        la      t4, message
letter: lbu     a0, 0(t4)
        beqz    a0, printed
        li      a7, PRINT
        ecall
        addi    t4, t4, 1
        j       letter
printed:
        addi    t3, t3, -1
        bnez    t3, again

        li      a0, 0
        li      a7, EXIT
        ecall
1:      j       1b

# ---- Machine mode ----

        .equ    SAVED_T1, 0             # the places in kernel_data
        .equ    SAVED_T2, 4
        .equ    SAVED_T3, 8
        .equ    IS_DUE, 12

        .balign 4
on_trap:
        csrrw   t0, mscratch, t0        # the kernel does not trust the user's sp
        sw      t1, SAVED_T1(t0)
        sw      t2, SAVED_T2(t0)
        sw      t3, SAVED_T3(t0)
        csrr    t1, mcause
        bltz    t1, on_timer
        li      t2, USER_ECALL
        bne     t1, t2, fault

        csrr    t1, mepc                # go on after the ecall
        addi    t1, t1, 4
        csrw    mepc, t1
        li      t1, SET_TIMER
        beq     a7, t1, set_timer
        li      t1, TIMER_IS_DUE
        beq     a7, t1, timer_is_due
        li      t1, PRINT
        beq     a7, t1, print
        li      t1, EXIT
        beq     a7, t1, exit

fault:  li      a0, 1
exit:   slli    a0, a0, 16
        li      t1, FINISH
        or      a0, a0, t1
        li      t1, FINISHER
        sw      a0, 0(t1)
1:      j       1b

set_timer:
        li      t1, MTIME
        lw      t3, 4(t1)
        lw      t2, 0(t1)
        lw      t1, 4(t1)
        bne     t1, t3, set_timer       # the low word carried between the reads
        add     a0, a0, t2
        sltu    t2, a0, t2
        add     t1, t1, t2
        li      t2, MTIMECMP
        sw      t1, 4(t2)
        sw      a0, 0(t2)
        sw      zero, IS_DUE(t0)
        li      t1, MIE_TIMER
        csrs    mie, t1
        j       leave

timer_is_due:
        lw      a0, IS_DUE(t0)
        j       leave

print:  li      t1, UART_DATA
        sb      a0, 0(t1)
        j       leave

on_timer:
        li      t1, MIE_TIMER
        csrc    mie, t1
        li      t1, 1
        sw      t1, IS_DUE(t0)

leave:  lw      t1, SAVED_T1(t0)
        lw      t2, SAVED_T2(t0)
        lw      t3, SAVED_T3(t0)
        csrrw   t0, mscratch, t0
        mret

        .data
kernel_data:
        .word   0, 0, 0, 0
message:
        .asciz  "The timer is due\n"
