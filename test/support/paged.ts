/** Writes programs that run in supervisor mode under a page table, on RV32 or RV64. */

import { seeded, seeds } from './random';

export const PTE = { V: 1, R: 2, W: 4, X: 8, U: 16, G: 32, A: 64, D: 128, RW: 7, RX: 11 };
/** The first of 512 pages that `map` can place. On RV64 it is in the upper half. */
export const WINDOW = { 32: 0x40000000n, 64: 0xffffffc000000000n };
export const FRAMES = 0x80400000;
const [ROOT, MIDDLE, LEAVES] = [0x80300000, 0x80301000, 0x80302000];

/**
 * RAM and the devices are mapped to themselves. Each of two address spaces has its own window. `set_up` runs once in machine
 * mode, and `body` on each hart in supervisor mode with the hart's id in tp. An `ecall` there ends that hart, and the run ends with
 * status 0 when all have. `handler` gets the other exceptions.
 */
export function pagedProgram(xlen, { setUp = '', body, handler = undefined, harts = 1, data = '' }) {
  const [load, store, size] = xlen === 64 ? ['ld', 'sd', 8] : ['lw', 'sw', 4];
  const entry = (physical, flags) => (BigInt(physical) >> 2n) | BigInt(flags);
  const put = (table, index, value) => `li t0, ${table + index * size}; li t1, ${value}; ${store} t1, 0(t0)`;
  const all = PTE.RW | PTE.X | PTE.A | PTE.D | PTE.G;
  const tables = [0, 0x3000].map((space) =>
    xlen === 64
      ? [
          put(ROOT + space, 0, entry(0, all)),
          put(ROOT + space, 2, entry(0x80000000, all)),
          put(ROOT + space, 256, entry(MIDDLE + space, 1)),
          put(MIDDLE + space, 0, entry(LEAVES + space, 1)),
        ]
      : [0, 0x2000000, 0x10000000, 0x80000000, 0x80400000]
          .map((at) => put(ROOT + space, at / 2 ** 22, entry(at, all)))
          .concat(put(ROOT + space, 256, entry(LEAVES + space, 1))),
  );
  const helpers = {
    load,
    store,
    address: (page, offset = 0) => `0x${(WINDOW[xlen] + BigInt(4096 * page + offset)).toString(16)}`,
    map: (page, frame, flags, space = 0) => put(LEAVES + 0x3000 * space, page, entry(FRAMES + 4096 * frame, flags)),
    entryOf: (page) => LEAVES + page * size,
    use(space, asid = space + 1) {
      const root = BigInt(ROOT / 4096 + 3 * space);
      const satp =
        xlen === 64 ? (8n << 60n) | (BigInt(asid) << 44n) | root : (1n << 31n) | (BigInt(asid) << 22n) | root;
      return `li t0, 0x${satp.toString(16)}; csrw satp, t0`;
    },
  };
  const text = (part) => (typeof part === 'function' ? part(helpers) : part);
  return `.option norvc; .globl _start
    _start: csrr tp, mhartid; bnez tp, 1f
    ${tables.flat().join('\n')}
    ${text(setUp)}
    la t0, ready; li t1, 1; sw t1, 0(t0)
    1: la t0, ready; lw t1, 0(t0); beqz t1, 1b
    li t0, -1; csrw pmpaddr0, t0; li t0, 31; csrw pmpcfg0, t0; li t0, 7; csrw mcounteren, t0
    la t0, machine_trap; csrw mtvec, t0
    ${handler ? 'la t0, supervisor_trap; csrw stvec, t0; li t0, 0xb1fc; csrw medeleg, t0' : ''}
    ${helpers.use(0)}; sfence.vma
    li t0, 0x800; csrw mstatus, t0; la t0, supervisor; csrw mepc, t0; mret
    machine_trap: csrr t5, mcause; addi t5, t5, -9; li t6, 0x100000; beqz t5, 2f
    csrr t5, mcause; slli t5, t5, 16; li gp, 0x3333; or t5, t5, gp; sw t5, 0(t6)
    2: la t5, finished; li gp, 1; amoadd.w gp, gp, (t5); li t5, ${harts - 1}; bne gp, t5, 3f
    li t5, 0x5555; sw t5, 0(t6)
    3: wfi; j 3b
    supervisor_trap: ${text(handler ?? '')}
    supervisor: ${text(body)}
    ecall
    .data; .balign 8
    ready: .word 0; finished: .word 0
    ${data}
`;
}

const PAGES = 48;
const CODE_PAGES = 10;

/**
 * Loads, stores, calls and faults in many pages, while their entries change and the address space is switched. Each hart folds
 * all that it sees into s4. With `isFenced` that depends on no TLB, and is printed.
 */
export function randomPagedProgram(seed, xlen, { harts = 1, isFenced = false, rounds = 30 } = {}) {
  const { below, pick } = seeded(seed);
  const dataFlags = () =>
    pick([PTE.RW, PTE.RW, PTE.RW, PTE.RW | PTE.A | PTE.D, PTE.RW | PTE.U, PTE.V | PTE.R, PTE.V | PTE.X, 0]);
  const codePage = () => PAGES + below(CODE_PAGES);
  // addi s4, s4, N; ret. A page also ends with half of such an addi, which the next one completes.
  const routine = (
    frame,
  ) => `li t0, ${FRAMES + 4096 * (PAGES + frame)}; li t1, ${((frame + 1) << 20) | 0xa0a13}; sw t1, 8(t0)
    li t1, 0x8067; sw t1, 12(t0); sh t1, 2(t0); li t1, ${((frame + 1) << 4) | 0xa}; sh t1, 0(t0); li t1, 4094; add t0, t0, t1; li t1, 0x0a13; sh t1, 0(t0)`;
  const setUp = ({ map }) =>
    [0, 1]
      .flatMap((space) => [
        ...seeds(PAGES, 0).map((page) => map(page, below(PAGES), dataFlags(), space)),
        ...seeds(CODE_PAGES + 1, PAGES).map((page) => map(page, below(3) ? page : codePage(), PTE.RX, space)),
      ])
      .concat(seeds(CODE_PAGES + 1, 0).map(routine))
      .join('\n');
  const body = ({ load, store, address, map, use, entryOf }) => {
    const fence = (page) => (isFenced || below(2) ? `li t0, ${address(page)}; sfence.vma t0, zero` : '');
    const access = () =>
      `${pick([`${load} a0`, `${load} a0`, 'lbu a0', `${store} s4`, 'sh s4'])}, 0(t0); add s4, s4, a0`;
    const usual = [
      () => `li t0, ${address(below(PAGES), 8 * below(512))}; ${access()}`,
      () => `li t0, ${address(below(4), 8 * below(512))}; ${access()}`,
      () =>
        `srli t1, s4, 5; andi t1, t1, 31; slli t1, t1, 12; li t0, ${address(0, 8 * below(512))}; add t0, t0, t1; ${access()}`,
      () => `li t0, ${address(codePage(), 8)}; jalr t0`,
      () => `li t1, 1664525; mul s4, s4, t1; srli t1, s4, 13; xor s4, s4, t1`,
    ];
    const rare = [
      () => `li t0, ${address(below(PAGES - 1), 4093)}; ${load} a0, 0(t0); add s4, s4, a0`,
      () => `li t0, ${address(codePage(), 4094)}; jalr t0`,
      // QEMU 7.2 reports a load fault for an AMO on a page that cannot be read. s8 makes that the specified store fault.
      () =>
        `li t0, ${address(below(PAGES), 64)}; li s8, ${isFenced ? 2 : 0}; amoadd.w a0, s4, (t0); li s8, 0; add s4, s4, a0`,
      (page = below(PAGES)) => `${map(page, below(PAGES), dataFlags(), below(2))}; ${fence(page)}`,
      (page = codePage()) => `${map(page, codePage(), PTE.RX, below(2))}; ${fence(page)}`,
      () => use(below(2)),
      () => pick(['sfence.vma', `li t0, ${1 + below(2)}; sfence.vma zero, t0`]),
      () => `li t0, ${pick([1 << 18, 1 << 19])}; ${pick(['csrs', 'csrc'])} sstatus, t0`,
      ...(isFenced
        ? []
        : [
            () => 'rdcycle t0; add s4, s4, t0',
            () => `li t0, ${entryOf(below(PAGES))}; lbu t0, 0(t0); add s4, s4, t0`,
            () => `li t0, ${address(below(PAGES - 1), 4094)}; ${store} s4, 0(t0)`,
            () => 'la t0, shared; 7: lr.w t1, (t0); add t1, t1, s4; sc.w t2, t1, (t0); bnez t2, 7b; add s4, s4, t1',
          ]),
    ];
    const stretch = () => `li s10, ${1 + below(12)}
      5: ${seeds(1 + below(8))
        .map(() => pick(usual)())
        .join('\n')}
      addi s10, s10, -1; bnez s10, 5b
      ${pick(rare)()}`;
    const print = `li t0, 0x10000000; li t2, 8; 6: andi t1, s4, 15; addi t1, t1, 65; sb t1, 0(t0); srli s4, s4, 4; addi t2, t2, -1; bnez t2, 6b`;
    return `addi s4, tp, ${seed % 2000}; li s9, ${rounds}; li a0, 0
      4: ${seeds(24).map(stretch).join('\n')}
      addi s9, s9, -1; bnez s9, 4b
      ${print}`;
  };
  const handler =
    'csrr t5, scause; or t5, t5, s8; add s4, s4, t5; csrr t5, stval; add s4, s4, t5; csrr t5, sepc; addi t5, t5, 4; csrw sepc, t5; sret';
  return pagedProgram(xlen, { setUp, body, handler, harts, data: 'shared: .word 0' });
}
