/**
 * Writes random PMP guards that cover parts of pages, and loops that run beside them and into them. `s0` points to a page
 * of RAM, and `table` and `guarded` lie among the code. The assembly uses `t0` to `t2` and `a0` to `a4`.
 */

const [READ, WRITE, EXECUTE, TOR, NA4, NAPOT, LOCKED] = [1, 2, 4, 0x08, 0x10, 0x18, 0x80];
const [MPP, MPRV] = [3 << 11, 1 << 17];
export const TABLE_WORDS = 32;

/** The last entry allows everything, so that user mode can run. */
export const OPEN_MEMORY = `li t0, -1; csrw pmpaddr15, t0; li t0, ${(NAPOT | READ | WRITE | EXECUTE) << 24}; csrw pmpcfg3, t0`;

/** `sumWords` reads `a1` words from `a0`, which may be flash, RAM or a device. */
export const GUARDED_ROUTINES = `
  sumWords: lw a2, 0(a0); add s4, s4, a2; addi a0, a0, 4; addi a1, a1, -1; bnez a1, sumWords; ret
  .balign 8
  guarded: addi s4, s4, 1; ret
  .balign 8`;

/** `registers` are the addresses of device registers that a guard may cover. */
export function randomGuards({ below, pick }, registers: readonly number[]) {
  const setGuard = () => {
    const entry = 1 + 2 * below(4);
    const inRam = `addi t0, s0, ${0x100 + 32 * below(4)}`;
    const [place, mode] = pick([
      [inRam, NAPOT],
      [inRam, NAPOT],
      [inRam, NA4],
      [inRam, TOR],
      [`la t0, table + ${4 * below(TABLE_WORDS)}`, NA4],
      ['la t0, guarded', NA4],
    ]);
    const address = {
      [NA4]: '',
      [NAPOT]: `ori t0, t0, ${pick([0, 1, 3])}`,
      [TOR]: `csrw pmpaddr${entry - 1}, t0; addi t0, t0, ${1 + below(12)}`,
    }[mode];
    const settings = mode | pick([0, 0, 0, READ, READ, READ | WRITE, EXECUTE]) | pick([0, LOCKED, LOCKED]);
    const [register, shift] = [`pmpcfg${entry >> 2}`, 8 * (entry % 4)];
    return `li t0, ${0xff << shift}; csrc ${register}, t0
      ${place}; srli t0, t0, 2; ${address}
      csrw pmpaddr${entry}, t0; li t0, ${settings << shift}; csrs ${register}, t0`;
  };

  const walk = () => {
    const [load, store, size] = pick([
      ['lw', 'sw', 4],
      ['lhu', 'sh', 2],
      ['lb', 'sb', 1],
    ]);
    const access = pick([`${load} a2, 0(a0); add a2, a2, a1; ${store} a2, 0(a0)`, `${store} s4, 0(a0)`]);
    // Now and then an access straddles the edge of a guard.
    const first = 0x100 + 4 * below(32) + (below(8) === 0 ? size >> 1 : 0);
    return `addi a0, s0, ${first}; li a1, ${4 + below(24)}
      1: ${access}; addi a0, a0, ${pick([4, -4, 8, -8])}; addi a1, a1, -1; bnez a1, 1b`;
  };
  const stayBeside = () =>
    `li a1, ${20 + below(200)}; 1: lw a2, 0x400(s0); add a2, a2, a1; sw a2, 0x400(s0); addi a1, a1, -1; bnez a1, 1b`;
  const readTables = () =>
    Array.from({ length: 2 + below(2) }, () => {
      const place = pick(['la a0, table', `addi a0, s0, ${0xe0 + 16 * below(8)}`]);
      return `${place}; li a1, ${1 + below(TABLE_WORDS)}; jal sumWords`;
    }).join('\n');
  const alternate = () => `la a3, table; addi a0, s0, 0x100; xor a3, a3, a0; li a1, ${4 * (1 + below(TABLE_WORDS - 1))}
    1: add a4, a0, a1; ${pick(['lw', 'lhu', 'lb'])} a2, 0(a4); add s4, s4, a2; xor a0, a0, a3; addi a1, a1, -4; bnez a1, 1b`;

  const access = () => {
    const body = pick([walk, walk, stayBeside, readTables, readTables, alternate, () => 'jal guarded'])();
    return pick([
      body,
      body,
      // The handler returns from an ecall in machine mode.
      `csrci mstatus, 8; li t0, ${MPP}; csrc mstatus, t0; li t0, 0x80; csrs mstatus, t0; la t0, 5f; csrw mepc, t0; mret
        5: ${body}; ecall`,
      `li t0, ${MPP}; csrc mstatus, t0; li t2, ${MPRV}; csrs mstatus, t2; ${body}; csrc mstatus, t2`,
    ]);
  };

  /** One instruction reaches a guarded register with the privilege of machine mode, and now and then of user mode. */
  const accessRegister = () => {
    const access = pick(['lw a2, 0(a0); add s4, s4, a2', 'sw a1, 0(a0)']);
    return `li a0, ${pick(registers)}; srli t0, a0, 2; csrw pmpaddr8, t0; li t0, ${NA4 | pick([0, 0, READ])}; csrw pmpcfg2, t0
      li t0, ${MPP}; csrc mstatus, t0; li t2, ${MPRV}; li a1, ${20 + below(100)}
      1: andi t0, a1, 15; bnez t0, 2f; csrs mstatus, t2
      2: ${access}; bnez t0, 3f; csrc mstatus, t2
      3: addi a1, a1, -1; bnez a1, 1b`;
  };

  return { setGuard, access, accessRegister };
}
