import { expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { seeded, seeds } from '../support/random';
import { qemu } from '../support/tools';

const scratch = scratchFolder();
const AREA = 0x80100000;
const PAGE = 4096;
const PAGES = 16;

/** Loads, stores and calls in each page, from machine and then user mode. It prints each cause, or 0. */
function programFor(seed) {
  const { below, pick } = seeded(seed);
  const entries = Array.from({ length: 7 }, () => {
    const mode = pick([0, 1, 1, 3, 3]);
    const size = PAGE << below(3);
    const start = AREA + size * below((PAGES * PAGE) / size);
    const rights = pick([0, 1, 3, 4, 5, 7]);
    return { mode, address: (start + (mode === 3 ? size / 2 - 1 : 0)) >>> 2, rights, isLocked: below(4) === 0 };
  });
  // A range starts at the address of the entry before it, so only one that is off may come before.
  for (const [index, entry] of entries.entries())
    if (entry.mode === 1 && entries[index - 1]?.mode !== 0) entry.mode = 0;
  entries.push({ mode: 3, address: (0x80000000 + 0x7ffff) >>> 2, rights: 7, isLocked: false });
  const configuration = (four) =>
    four.reduce((all, each, at) => all + (128 * each.isLocked + 8 * each.mode + each.rights) * 256 ** at, 0);
  return `.option norvc
    _start: la t0, handler; csrw mtvec, t0
    li s0, ${AREA}; li s1, ${AREA + PAGES * PAGE}; li t0, 0x8067; li s2, ${PAGE}
    1: sw t0, 0(s0); add s0, s0, s2; bne s0, s1, 1b
    fence.i
    ${entries.map(({ address }, index) => `li t0, ${address}; csrw pmpaddr${index}, t0`).join('\n')}
    li t0, ${configuration(entries.slice(0, 4))}; csrw pmpcfg0, t0
    li t0, ${configuration(entries.slice(4))}; csrw pmpcfg1, t0
    jal s3, probe
    li t0, 3 << 11; csrc mstatus, t0; la t0, 1f; csrw mepc, t0; mret
    1: jal s3, probe
    li a7, 1; ecall
    probe: li s0, ${AREA}
    2: .irp action, "lw t0, 8(s0)", "sw t0, 8(s0)", "jalr s0"
    li a0, 0; la ra, 3f; \\action
    3: ecall
    .endr
    add s0, s0, s2; bne s0, s1, 2b
    jr s3
    handler: csrr t1, mcause; li t2, 8; bgeu t1, t2, 1f
    mv a0, t1; csrw mepc, ra; mret
    1: bnez a7, 1f
    li t1, 0x10000000; addi a0, a0, '0'; sb a0, 0(t1); addi ra, ra, 4; csrw mepc, ra; mret
    1: li t1, 0x100000; li t2, 0x5555; sw t2, 0(t1)
    1: j 1b`;
}

test.each(seeds(8))('random PMP entries allow and refuse what they do on QEMU, seed %i', (seed) => {
  const program = scratch('pmp.elf');
  expect(hartbeat(['asm', scratch('pmp.s', programFor(seed)), '-o', program]).stderr).toBe('');
  const expected = qemu(program);
  expect(expected).toMatch(/^[0157]{96}$/);
  expect(hartbeat(['run', program, '--core', 'fe310']).stdout).toBe(expected);
});
