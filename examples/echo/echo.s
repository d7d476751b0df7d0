# Sends back what is typed, in capitals. The HiFive1's UART interrupts through the PLIC, and the hart sleeps meanwhile.

        .equ    UART, 0x10013000
        .equ    TXDATA, 0x00            # negative while the transmit FIFO is full
        .equ    RXDATA, 0x04            # negative while the receive FIFO is empty
        .equ    TXCTRL, 0x08
        .equ    RXCTRL, 0x0c
        .equ    IE, 0x10
        .equ    IE_RECEIVED, 1 << 1

        .equ    GPIO_IOF_EN, 0x10012038
        .equ    UART_PINS, 3 << 16

        .equ    UART_SOURCE, 3
        .equ    PLIC_PRIORITY, 0xc000000 + 4 * UART_SOURCE
        .equ    PLIC_ENABLE, 0xc002000
        .equ    PLIC_CLAIM, 0xc200004

        .equ    MIE_EXTERNAL, 1 << 11
        .equ    MSTATUS_MIE, 1 << 3

        .text
        .globl  main
main:   li      t0, GPIO_IOF_EN
        li      t1, UART_PINS
        sw      t1, 0(t0)

        li      t0, UART
        li      t1, 1
        sw      t1, TXCTRL(t0)
        sw      t1, RXCTRL(t0)
        li      t1, IE_RECEIVED
        sw      t1, IE(t0)

        li      t0, PLIC_PRIORITY
        li      t1, 1
        sw      t1, 0(t0)
        li      t0, PLIC_ENABLE
        li      t1, 1 << UART_SOURCE
        sw      t1, 0(t0)

        la      t0, on_interrupt
        csrw    mtvec, t0
        li      t0, MIE_EXTERNAL
        csrw    mie, t0
        csrsi   mstatus, MSTATUS_MIE
sleep:  wfi
        j       sleep

        .balign 4
on_interrupt:
        addi    sp, sp, -16
        sw      t0, 0(sp)
        sw      t1, 4(sp)
        sw      t2, 8(sp)
        sw      t3, 12(sp)
        li      t0, PLIC_CLAIM
        lw      t3, 0(t0)               # claim the source

receive:
        li      t0, UART
        lw      t1, RXDATA(t0)
        bltz    t1, done
        addi    t2, t1, -'a'
        sltiu   t2, t2, 26
        beqz    t2, send
        addi    t1, t1, 'A' - 'a'
send:   lw      t2, TXDATA(t0)
        bltz    t2, send
        sw      t1, TXDATA(t0)
        addi    t2, t1, -'\r'           # Enter sends a carriage return, and a new line needs a line feed too
        li      t1, '\n'
        beqz    t2, send
        j       receive

done:   li      t0, PLIC_CLAIM
        sw      t3, 0(t0)               # complete it
        lw      t0, 0(sp)
        lw      t1, 4(sp)
        lw      t2, 8(sp)
        lw      t3, 12(sp)
        addi    sp, sp, 16
        mret
