/** Accesses to several memories, and beside PMP rules, stay out of the JavaScript interpreter and still fault where they must. */

import { describe, expect, test } from 'vitest';
import { firmwareOf } from '../../simulator/assembler';
import { assembled } from '../support/assembly';
import { seeded, seeds } from '../support/random';
import { boot, stateOf } from '../support/run';

const SETTINGS = { board: 'hifive1', core: 'fe310' };
const PAGE = 0x80002000;
const [NAPOT, LOCKED, ALL, MPRV, MPP] = [0x18, 0x80, 7, 1 << 17, 3 << 11];
const TIERS = [
  ['threaded code', 2 ** 29],
  ['translated code', 20],
] as const;

/** `s10` counts the faults, and `s11` sums their addresses. A load or a store is skipped, and a call returns. */
const program = (body) => `
  .option norvc
  main: mv s9, ra; la t0, handler; csrw mtvec, t0; li s0, ${PAGE}; li s10, 0; li s11, 0
  ${body}
  li t0, ${MPRV}; csrc mstatus, t0; li a0, 0; jr s9
  handler: addi s10, s10, 1; csrr t5, mtval; add s11, s11, t5; csrr t5, mepc; addi t5, t5, 4
  csrr t6, mcause; addi t6, t6, -1; bnez t6, 1f; mv t5, ra
  1: csrw mepc, t5; mret
  .balign 64
  table: .fill 64, 4, 0x01020304`;

const guardAt = (offset, locked) =>
  `li t0, ${((PAGE + offset) >>> 2) | 3}; csrw pmpaddr0, t0; li t0, ${NAPOT | (locked ? LOCKED : 0)}; csrs pmpcfg0, t0`;
/** Loads and stores get the privilege of user mode, with all else open to them, as under Zephyr's stack guard. */
const AS_USER = `li t0, -1; csrw pmpaddr3, t0; li t0, ${(NAPOT | ALL) << 24}; csrs pmpcfg0, t0
  li t0, ${MPP}; csrc mstatus, t0; li t0, ${MPRV}; csrs mstatus, t0`;
/** Locks 16 KiB of flash, which is too much for a guard. */
const WIDE_RULE = `li t0, ${(0x20800000 >> 2) | 0x7ff}; csrw pmpaddr1, t0; li t0, ${(NAPOT | LOCKED) << 8}; csrs pmpcfg0, t0`;

const bothSides = (rounds) => `li s1, ${rounds}
  1: lw a0, 0x7fc(s0); add a0, a0, s1; sw a0, 0x7fc(s0); addi a1, s0, 0x7ff; sh a0, 0x21(a1); lbu a2, 0x21(a1)
  add a3, a3, a2; addi s1, s1, -1; bnez s1, 1b`;

function runBoth(body, translateAfter) {
  const firmware = firmwareOf(assembled(program(body), SETTINGS));
  const [expected, machine] = [{ engine: 'interpreter' as const }, { translateAfter }].map((options) => {
    const { machine } = boot(firmware, { ...SETTINGS, profile: true, ...options });
    expect(machine.run({ maxCycles: 20_000_000 })).toEqual({ reason: 'exit', exitCode: 0 });
    return machine;
  });
  expect([stateOf(machine), machine.readMemory(PAGE, 4096)]).toEqual([
    stateOf(expected),
    expected.readMemory(PAGE, 4096),
  ]);
  const { interpreter, mmu } = machine.system.engine;
  return { faults: machine.registers.s10, interpreted: interpreter.steps / machine.instructions, isMmuOn: mmu.isOn };
}

describe.each(TIERS)('in %s', (_, translateAfter) => {
  test('one load alternates between flash and RAM', () => {
    const body = `la a1, table; xor a2, a1, s0; li s1, 30000
      1: lw a0, 0(a1); add a3, a3, a0; xor a1, a1, a2; addi s1, s1, -1; bnez s1, 1b`;
    expect(runBoth(body, translateAfter).interpreted).toBeLessThan(0.1);
  });

  test.each([
    ['locked', guardAt(0x800, true)],
    ['for user mode', `${guardAt(0x800, false)}; ${AS_USER}`],
  ])('a guard that is %s leaves the bytes on both sides of it fast', (_, guard) => {
    const { faults, interpreted, isMmuOn } = runBoth(
      `${bothSides(1000)}; ${guard}; ${bothSides(15000)}`,
      translateAfter,
    );
    expect([faults, interpreted < 0.1, isMmuOn]).toEqual([0, true, false]);
  });

  test('a guard stops a routine that was hot before the guard was set', () => {
    const body = `j 2f
      sum: li s1, 0x200; mv a1, s0; 1: lw a0, 0x400(a1); sw s1, 0x400(a1); addi a1, a1, 4; addi s1, s1, -1; bnez s1, 1b; ret
      2: ${'jal sum;'.repeat(5)} ${guardAt(0x800, true)}; jal sum; jal sum`;
    expect(runBoth(body, translateAfter).faults).toBe(2 * 2 * 8);
  });

  test.each([
    ['has run before', 'jalr s2'],
    ['has never run', 'nop'],
  ])('code under a guard, which %s, cannot be fetched', (_, before) => {
    const body = `li s2, ${PAGE + 0x800}; li t0, 0x8067; sw t0, 0(s2); fence.i; ${bothSides(1000)}; ${before}
      ${guardAt(0x800, true)}; li s3, 50; 2: jalr s2; addi s3, s3, -1; bnez s3, 2b`;
    expect(runBoth(body, translateAfter).faults).toBe(50);
  });

  test.each(seeds(2))('a guard that moves at random (seed %i) faults as in the interpreter', (seed) => {
    const { below, pick } = seeded(seed);
    const round = () =>
      `${guardAt(0x400 + 32 * below(8), false)}; addi a1, s0, ${0x3f0 + 4 * below(8)}; jal ${pick(['words', 'bytes'])}`;
    const walk = (load, store, step) =>
      `li s1, ${300 / step}; 1: ${load} a0, 0(a1); add a3, a3, a0; ${store} a3, 0(a1); addi a1, a1, ${step}; addi s1, s1, -1; bnez s1, 1b; ret`;
    const body = `j 2f; words: ${walk('lw', 'sw', 4)}; bytes: ${walk('lb', 'sb', 1)}
      2: ${seed % 2 ? WIDE_RULE : 'nop'}; ${AS_USER}; ${Array.from({ length: 30 }, round).join('\n')}`;
    const { faults, isMmuOn } = runBoth(body, translateAfter);
    expect([faults > 400, isMmuOn]).toEqual([true, seed % 2 === 1]);
  });
});

test('with the MMU on, flash and both sides of a guard stay in translated code', () => {
  const body = `${WIDE_RULE}; ${guardAt(0x800, true)}; ${bothSides(15000)}
    la a1, table; xor a2, a1, s0; li s1, 15000
    1: lw a0, 0(a1); add a3, a3, a0; xor a1, a1, a2; addi s1, s1, -1; bnez s1, 1b`;
  const { faults, interpreted, isMmuOn } = runBoth(body, 20);
  expect([faults, interpreted < 0.01, isMmuOn]).toEqual([0, true, true]);
});
