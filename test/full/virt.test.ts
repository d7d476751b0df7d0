import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { hartbeat, scratchFolder } from '../support/command';
import { seeded, seeds } from '../support/random';
import { boot, ENGINES, fixture } from '../support/run';
import { EXITED, marchOf } from '../support/system';
import { gnu, linkAssembly, QEMU, qemu } from '../support/tools';

const scratch = scratchFolder();
const SEEDS = Number(process.env.HARTBEAT_SEEDS ?? 3);

function outputOf(program, options = {}) {
  const { machine, output } = boot(Firmware.read(program), options);
  expect(machine.run({ maxCycles: 1e9 })).toEqual(EXITED);
  return output();
}

/** `note R` adds a word to a list that outlasts a restart, and the list is printed at the end. A trap notes its cause and goes on. */
const noting = (body) => `.option norvc
  .macro note value; li t6, 0x80400000; lw t5, 0(t6); addi t5, t5, 4; sw t5, 0(t6); add t6, t6, t5; sw \\value, 0(t6); .endm
  .macro peek load, address; li t0, \\address; \\load t0, 0(t0); note t0; .endm
  .macro poke store, address, value; li t0, \\address; li t1, \\value; \\store t1, 0(t0); .endm
  .globl _start; _start: la t0, trap; csrw mtvec, t0
  ${body}
  li s0, 0x10000000; sb zero, 3(s0); sb zero, 4(s0); li s1, 0x80400000; lw s2, 0(s1); add s2, s2, s1
  1: lw t0, 4(s1); li t1, 28
  2: srl t2, t0, t1; andi t2, t2, 15; la t3, digits; add t3, t3, t2; lbu t2, 0(t3); sb t2, 0(s0); addi t1, t1, -4; bgez t1, 2b
  li t2, 10; sb t2, 0(s0); addi s1, s1, 4; bne s1, s2, 1b
  poke sw, 0x100000, 0x5555; 3: j 3b
  trap: csrr t4, mcause; note t4; csrr t4, mepc; addi t4, t4, 4; csrw mepc, t4; mret
  digits: .ascii "0123456789abcdef"`;

function expectAsInQemu(body, xlen) {
  const program = linkAssembly(noting(body), scratch('notes.elf'), marchOf(xlen));
  const theirs = qemu(program, xlen).split('\n');
  expect(theirs.length).toBeGreaterThan(4);
  for (const [, options] of ENGINES) expect(outputOf(program, options).split('\n')).toEqual(theirs);
}

test.each(seeds(SEEDS))('seed %i: random accesses to the 16550 in loopback read as in QEMU', (seed) => {
  const { below, pick } = seeded(seed);
  const write = (offset, value) => `poke sb, ${0x10000000 + offset}, ${value}`;
  const read = (offset) => `peek lbu, ${0x10000000 + offset}`;
  const steps = [
    () => read(below(8)),
    () => `${read(2)}; ${read(5)}`,
    () => Array.from({ length: 1 + below(10) }, () => write(0, below(256))).join('\n'),
    () => Array.from({ length: 1 + below(6) }, () => read(0)).join('\n'),
    () => write(pick([1, 2, 5, 6, 7]), below(256)),
    () => write(2, 1 + 0x40 * below(4)),
    () => write(4, 0x10 | below(256)),
    // The divisor stays so large that the FIFO does not time out.
    () => [write(3, 0x80 | below(256)), write(0, below(256)), read(0), read(1), write(3, below(128))].join('\n'),
  ];
  const start = [write(4, 0x10), write(3, 0x80), write(1, 0xff), write(3, 3)];
  expectAsInQemu([...start, ...Array.from({ length: 600 }, () => pick(steps)())].join('\n'), 32);
});

describe.each([32, 64])('on RV%i', (xlen) => {
  const abi = [`-march=rv${xlen}imac`, xlen === 32 ? '-mabi=ilp32' : '-mabi=lp64', '-mcmodel=medany', '-misa-spec=2.2'];

  test('the devices that firmware may look for answer as in QEMU', () => {
    const words = (base, count) =>
      Array.from({ length: count }, (_, index) => `peek lw, ${base + 4 * index}`).join('\n');
    expectAsInQemu(
      `note a1; note a2; ${words(0x1000, 12)}; ${words(0x10003000, 5)}; peek lw, 0x10001200
      ${words(0x30000000, 16)}; peek lw, 0x30008000; peek lhu, 0x3ff00000; peek lw, 0x23fffffc; peek lw, 0x24000000
      peek lbu, 0x10100000; peek lhu, 0x10100000; poke sh, 0x10100008, 0; peek lw, 0x10100000
      poke sh, 0x10100008, 0x500; peek lhu, 0x10100000
      poke sw, 0x101004, 77; poke sw, 0x101000, 0; li t0, 0x101000; lw t0, 0(t0); peek lw, 0x101004
      poke sw, 0x10100c, 99; poke sw, 0x101008, 5; ${words(0x101008, 6)}; poke sw, 0x101014, 1; peek lw, 0x101018
      poke sw, 0xc00002c, 1; poke sw, 0x101010, 1; poke sw, 0x10100c, 1; peek lw, 0xc001000; poke sw, 0x101008, 0; peek lw, 0xc001000
      poke sb, 0x10000004, 0x10; poke sb, 0x10000002, 0xc1; poke sb, 0x10000001, 1; poke sb, 0x10000000, 65
      li s0, 0x10000000; 4: lbu t0, 2(s0); andi t1, t0, 1; bnez t1, 4b; note t0; peek lbu, 0x10000000; peek lbu, 0x10000002`,
      xlen,
    );
  });

  test('an access across the end of RAM has the mtval of QEMU', () => {
    const accesses = ['lh', 'lw', 'sh', 'sw', 'fld', 'fsd'].map(
      (name) => `li t0, 0x87ffffff; ${name} ${name[0] === 'f' ? 'f0' : 't1'}, 0(t0); csrr t0, mtval; note t0`,
    );
    expectAsInQemu(`li t0, 0x2000; csrs mstatus, t0; ${accesses.join('\n')}`, xlen);
  });

  test('a restart keeps and clears what it does in QEMU', () => {
    expectAsInQemu(
      `la s3, digits; lw t0, 0(s3); note t0; note a0; note a1; note a2; csrr t0, mcause; note t0; csrr t0, mstatus; note t0
      peek lw, 0x2000000; peek lw, 0x2004004; peek lw, 0x200bffc; peek lw, 0xc000028; peek lbu, 0x10000007; peek lbu, 0x10000004
      peek lw, 0x101010; peek lw, 0x87e00000; li t0, 0x80500000; lw t1, 0(t0); bnez t1, 5f; sw t0, 0(t0)
      sw zero, 0(s3); li a0, 1; li a1, 1; li a2, 1; ecall; csrsi mstatus, 8; poke sw, 0x87e00000, 0; poke sw, 0x101010, 1
      poke sw, 0x2000000, 1; poke sw, 0x2004004, 9; poke sw, 0x200bffc, 5; poke sw, 0xc000028, 3
      poke sb, 0x10000007, 1; poke sb, 0x10000004, 0x10; poke sw, 0x100000, 0x7777; 4: j 4b
      5:`,
      xlen,
    );
  });

  test('stimecmp raises the supervisor timer interrupt as in QEMU', () => {
    const [enable, high] =
      xlen === 32 ? ['li t0, 1 << 31; csrs 0x31a, t0', 'csrw 0x15d, zero'] : ['li t0, 1 << 63; csrs 0x30a, t0', ''];
    const inSupervisor = (code) =>
      `la t0, 6f; csrw mepc, t0; li t0, 0x800; csrw mstatus, t0; mret; 6: ${code}; note zero`;
    expectAsInQemu(
      `li t0, -1; csrw pmpaddr0, t0; li t0, 0x1f; csrw pmpcfg0, t0; ${enable}; csrwi mcounteren, 2
      li s1, 0x20; csrw mideleg, s1; csrw mie, s1; li t0, 0x7fffffff; csrw 0x14d, t0; ${high}
      csrs mip, s1; csrr t0, mip; and t0, t0, s1; note t0
      ${inSupervisor(`rdtime s2; addi s2, s2, 2000; csrw 0x14d, s2; 7: wfi; csrr t0, sip; beqz t0, 7b; note t0
        rdtime t0; sltu t0, t0, s2; note t0; li t0, 0x7fffffff; csrw 0x14d, t0; csrr t0, sip; note t0; csrr t0, 0x14d; note t0`)}`,
      xlen,
    );
  });

  test('a probe of the machine differs from QEMU only where the manual says', () => {
    const program = scratch('probe.elf');
    gnu('gcc', [
      ...abi,
      '-O1',
      '-mno-relax',
      '-nostdlib',
      '-Wl,-N,-Ttext=0x80000000',
      fixture('virt/probe.c'),
      '-o',
      program,
    ]);
    const differing =
      /^(misa|tinfo|tdata1|ebreak|plic enable [0-9a-f]+$|(m[ei]deleg|mcount\w+|mepc|mcause|.envcfg|mhpm\w+|pmpaddr15)<-ones)/;
    const linesOf = (text) => text.split('\n').map((line) => (differing.test(line) ? line.includes('trap') : line));
    const ours = linesOf(outputOf(program));
    expect(ours).toEqual(linesOf(qemu(program, xlen)));
    expect(ours).toContain('came back');
  });

  test('semihosting answers as in QEMU, but for the date', () => {
    const program = scratch('semi.elf');
    const picolibc = ['--specs=picolibc.specs', '--oslib=semihost', '--crt0=semihost'];
    const layout = '-Wl,--defsym=__flash=0x80000000,--defsym=__ram=0x80200000';
    gnu('gcc', [...abi, ...picolibc, layout, fixture('virt/semi.c'), '-o', program]);
    const options = { cwd: scratch(), encoding: 'utf8', timeout: 30_000 };
    const { stderr } = spawnSync(`qemu-system-riscv${xlen}`, [...QEMU, '-semihosting', '-kernel', 'semi.elf'], options);
    expect(outputOf(program)).toBe(stderr.replace(/TIME \d+/, 'TIME 0'));
  });
});

describe("Debian's OpenSBI", () => {
  const DYNAMIC = '/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_dynamic.elf';

  test('boots alone, with no next stage', () => {
    const { stdout } = hartbeat(['run', DYNAMIC, '--max-cycles', '2e7']);
    expect(stdout).toMatch(/Next Address +: 0x0+\s.*Next Mode +: S-mode.*ISA Extensions +: time,sstc.*MEDELEG/s);
  });

  test("starts again at U-Boot's reset", () => {
    const words = [
      'run',
      DYNAMIC,
      '/usr/lib/u-boot/qemu-riscv64_smode/uboot.elf',
      '--harts',
      '2',
      '--max-cycles',
      '1e9',
    ];
    const { stdout, status } = hartbeat(words, { input: '\n\nreset\n\n\npoweroff\n', timeout: 150_000 });
    expect([stdout, status]).toEqual([expect.stringMatching(/resetting.*OpenSBI v.*U-Boot 2.*=> poweroff/s), 0]);
  });
});
