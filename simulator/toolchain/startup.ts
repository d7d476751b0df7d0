/** The start-up code that a lone source file is built with. */

export interface StartupSetting {
  readonly xlen: number;
  readonly hasFloats: boolean;
  readonly countersStopped: boolean;
  readonly harts: number;
  /** The bytes that the stacks of all harts may take. */
  readonly stackRoom: number;
  /** On other boards than virt, the console and the exit are those of semihosting, which needs no device. */
  readonly usesSemihosting: boolean;
  /** After `main`, so that the library can run destructors and write what it has buffered. */
  readonly callsExit: boolean;
}

export function startupCode(setting: StartupSetting): string {
  const { xlen, hasFloats, countersStopped, harts, stackRoom, callsExit } = setting;
  const constants = {
    COUNTERS_STOPPED: Number(countersStopped),
    HAS_FLOATS: Number(hasFloats),
    CALLS_EXIT: Number(callsExit),
    HARTS: harts,
    STACK_BITS: Math.floor(Math.log2(stackRoom / harts)),
    POINTER: xlen / 8,
  };
  const [load, store] = xlen === 64 ? ['ld', 'sd'] : ['lw', 'sw'];
  return [
    ...Object.entries(constants).map(([name, value]) => `.equ ${name}, ${value}`),
    start(load),
    setting.usesSemihosting ? semihostingExit(store) : VIRT_EXIT,
    harts > 1 ? OTHER_HARTS : '',
  ].join('\n');
}

/** It runs on into `_exit`. */
const start = (load: string): string => `
        .section .text.start, "ax"
        .weak   _start
        .type   _start, @function
_start: .cfi_startproc
        .cfi_undefined ra
        .if     COUNTERS_STOPPED
        csrwi   0x320, 0        # mcountinhibit
        .endif
        .if     HAS_FLOATS
        li      t0, 0x2000      # FS is Initial
        csrs    mstatus, t0
        .endif
        la      sp, __stack_top
        .if     HARTS == 1
        la      tp, __tls_base
        .else
        csrr    a0, mhartid
        slli    t0, a0, STACK_BITS
        sub     sp, sp, t0
        la      t0, __tls_base  # Each hart has a copy of the thread-local data above its stack.
        la      t1, __tls_end
        sub     t1, t1, t0
        sub     sp, sp, t1
        andi    sp, sp, -256
        mv      tp, sp
        la      t1, __tls_data_end
        mv      t2, tp
5:      bgeu    t0, t1, 6f
        lbu     a1, 0(t0)
        sb      a1, 0(t2)
        addi    t0, t0, 1
        addi    t2, t2, 1
        j       5b
6:      bnez    a0, _start_other_hart
        .endif
        la      s0, __init_array_start
        la      s1, __init_array_end
1:      beq     s0, s1, 2f
        ${load}      t1, 0(s0)
        jalr    t1
        addi    s0, s0, POINTER
        j       1b
2:      .if     HARTS > 1
        li      t0, 1
        fence   rw, w
        sw      t0, .Lis_ready, t1
        .endif
        li      a0, 0
        li      a1, 0
        call    main
        .if     CALLS_EXIT
        call    exit
        .endif
        .cfi_endproc
        .size   _start, . - _start

        .weak   _exit
        .type   _exit, @function`;

const VIRT_EXIT = `
_exit:  li      t0, 0x5555
        beqz    a0, 3f
        slli    a0, a0, 16
        li      t0, 0x3333
        or      t0, t0, a0
3:      li      t1, 0x100000
        sw      t0, 0(t1)
4:      j       4b
        .size   _exit, . - _exit
`;

const semihostingExit = (store: string): string => `
_exit:  li      t0, 0x20026
        ${store}      t0, -2 * POINTER(sp)
        ${store}      a0, -POINTER(sp)
        addi    a1, sp, -2 * POINTER
        li      a0, 0x20
        .option norvc
        slli    zero, zero, 0x1f
        ebreak
        srai    zero, zero, 7
        .size   _exit, . - _exit
`;

/** They wait until the first has run the constructors. */
const OTHER_HARTS = `
        .type   _start_other_hart, @function
_start_other_hart:
        .cfi_startproc
        .cfi_undefined ra
1:      lw      t0, .Lis_ready
        beqz    t0, 1b
        fence   r, rw
        call    hart_main
2:      wfi
        j       2b
        .cfi_endproc
        .size   _start_other_hart, . - _start_other_hart

        .weak   hart_main
        .type   hart_main, @function
hart_main:
        ret
        .size   hart_main, . - hart_main

        .bss
        .balign 4
.Lis_ready:
        .zero   4
`;
