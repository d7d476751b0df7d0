import { describe, expect, test } from 'vitest';
import { suggestBoard } from '../../simulator/chips/boards';
import { scratchFolder } from '../support/command';
import { bootSource, enableSource, FE310, load, PLIC_CLAIM, store } from '../support/devices';
import { ENGINES } from '../support/run';

const { CLINT, PRCI, RTC, WDOG, GPIO } = FE310;
const [MTIMECMP, MTIME] = [CLINT + 0x4000, CLINT + 0xbff8];
const sleepUntil = (tick) => `${store(MTIMECMP, tick)} li t5, 0x80; csrs mie, t5; wfi\n`;
/** From the crystal: 16 MHz / 2 * 64 / 2. */
const PLL_256_MHZ = 0x305f1;
const scratch = scratchFolder();

describe("the FE310's clocks", () => {
  test.each([
    ['the ring oscillator after reset', '', 14.4e6],
    ['the ring oscillator divided by 3', store(PRCI, 0x40100002), 24e6],
    ['the crystal', store(PRCI + 8, 0x70000), 16e6],
    ['the PLL', store(PRCI + 8, PLL_256_MHZ), 256e6],
    ['the PLL divided by 4', store(PRCI + 0xc, 1) + store(PRCI + 8, PLL_256_MHZ), 64e6],
  ])('run the core from %s, and mtime at 32768 Hz', (_, setup, hertz) => {
    const { machine, toBreak } = bootSource(
      `${setup} ${sleepUntil(4096)} csrr s0, mcycle; ${sleepUntil(8192)} csrr s1, mcycle; ${load('a0', MTIME)} ebreak`,
    );
    const { a0, s0, s1 } = toBreak();
    expect([a0, s1 - s0]).toEqual([8192, hertz / 8]);
    expect(machine.seconds).toBeCloseTo(0.25, 5);
  });

  test.each(ENGINES)('keep the time of a timer that was set before the rate changed, in %s', (_, engine) => {
    const { machine, toBreak } = bootSource(
      `${store(MTIMECMP, 64)} li t0, 5000; 1: addi t0, t0, -1; bnez t0, 1b; ${store(PRCI + 8, PLL_256_MHZ)}
      2: csrr t0, mip; beqz t0, 2b; ebreak`,
      engine,
    );
    toBreak();
    expect(machine.seconds).toBeCloseTo(64 / 32768, 7);
  });
});

describe('the watchdog', () => {
  const [RESETS, ZERO_ON_COMPARE, ALWAYS] = [1 << 8, 1 << 9, 1 << 12];
  const [BACKUP, PMUCAUSE] = [WDOG + 0x80, WDOG + 0x144];
  const unlocked = (offset, value) => store(WDOG + 0x1c, 0x51f15e) + store(WDOG + offset, value);

  test('takes one write for each key', () => {
    const { toBreak } = bootSource(
      `${store(WDOG + 0x20, 1)} ${load('a0', WDOG + 0x20)} ${unlocked(0x20, 2)} ${store(WDOG + 0x20, 3)} ${load('a1', WDOG + 0x20)} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 0xffff, a1: 2 });
  });

  test.each(ENGINES)('resets the chip when it is no longer fed, in %s', (_, engine) => {
    const warnings = [];
    const { machine, toBreak } = bootSource(
      `${load('a0', BACKUP)} bnez a0, 2f
      ${store(BACKUP, 77)} ${store(GPIO + 8, 1)} ${store(GPIO + 0xc, 1)} ${unlocked(0x20, 25)} ${unlocked(0, RESETS | ALWAYS | 2)}
      ${sleepUntil(60)} ${unlocked(0x18, 0xd09f00d)} 1: j 1b
      2: ${load('a1', PMUCAUSE)} ${load('a2', WDOG)} csrr a3, mie; ebreak`,
      { ...engine, onWarning: (message) => warnings.push(message) },
    );
    expect(toBreak()).toMatchObject({ a0: 77, a1: 0x200, a2: 0, a3: 0 });
    expect(machine.seconds).toBeCloseTo(160 / 32768, 5);
    expect(machine.readPin('GPIO0.0')).toBe(false);
    expect(warnings).toEqual([expect.stringMatching(/^the watchdog reset the chip at /)]);
  });

  test('interrupts once in each period', () => {
    const start = unlocked(0, ZERO_ON_COMPARE | ALWAYS);
    const { toBreak } = bootSource(
      `${enableSource(1)} ${unlocked(0x20, 100)} ${start}
      1: wfi; ${load('a0', PLIC_CLAIM)} ${start} ${store(PLIC_CLAIM, 1)} ${load('a1', MTIME)} ebreak; j 1b`,
    );
    expect([toBreak(), toBreak()]).toMatchObject([
      { a0: 1, a1: 100 },
      { a0: 1, a1: 200 },
    ]);
  });
});

describe('the RTC', () => {
  test('interrupts when its scaled count comes to the comparator, until that is moved', () => {
    const { machine, toBreak } = bootSource(
      `${enableSource(2)} ${store(RTC + 0x20, 2)} ${store(RTC, 0x100f)} wfi; ${load('a0', PLIC_CLAIM)} ${load('a1', RTC + 8)}
      ${load('a2', RTC)} ${store(RTC + 0x20, 3)} ${load('a3', RTC)} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 2, a1: 65536, a2: 0x1000100f, a3: 0x100f });
    expect(machine.seconds).toBeCloseTo(2, 5);
  });

  test('counts only while it is enabled, and carries into its high word', () => {
    const { toBreak } = bootSource(
      `${store(RTC + 8, -3)} ${sleepUntil(10)} ${store(RTC, 0x1000)} ${sleepUntil(15)} ${load('a0', RTC + 8)} ${load('a1', RTC + 0xc)} ebreak`,
    );
    expect(toBreak()).toMatchObject({ a0: 2, a1: 1 });
  });
});

test.each(['hifive1', 'hifive1-revb'])(
  'on %s the debug module reads as zero, and is not suggested for a null pointer',
  (board) => {
    const { machine, toBreak } = bootSource(`li a0, 1; ${store(0x7c, 5)} ${load('a0', 0x7c)} ebreak`, { board });
    expect(toBreak().a0).toBe(0);
    expect(suggestBoard(machine.board, 0x7c)).not.toMatch(/DEBUG/);
  },
);

describe.each(ENGINES)("PicoRV32's interrupts in %s", (_, engine) => {
  const boardWith = (queueRegisters) =>
    scratch(
      `${queueRegisters}.board.json`,
      JSON.stringify({ version: 1, extends: 'picosoc', picorv32Interrupts: { vector: '0x100004', queueRegisters } }),
    );
  const withHandler = (main, handler, queueRegisters = true, core = 'ideal') =>
    bootSource(`.option norvc\nj 8f; ${handler}\n8: ${main}`, { ...engine, core, board: boardWith(queueRegisters) });

  test('are all masked at first, and waitirq sleeps until the timer has run out', () => {
    const { toBreak } = bootSource(
      'li t0, -1; maskirq a0, t0; li t0, 1000; rdcycle s0; timer a1, t0; waitirq a2; rdcycle s1; ebreak',
      { ...engine, board: 'picosoc' },
    );
    const { a0, a1, a2, s0, s1 } = toBreak();
    expect([a0, a1, a2, s1 - s0]).toEqual([0xffffffff, 0, 1, 1002]);
  });

  test('the timer gives the cycles that were left, and 0 stops it', () => {
    const { machine } = bootSource('li t0, 1000; timer zero, t0; nop; nop; timer a0, zero; waitirq a1', {
      ...engine,
      board: 'picosoc',
    });
    expect([machine.run().reason, machine.registers.a0]).toEqual(['asleep', 997]);
  });

  test('the timer interrupts a loop again and again', () => {
    const { toBreak } = withHandler(
      'li s0, 100; li s1, 10; li t0, -2; maskirq zero, t0; timer zero, s0; 1: bne a0, s1, 1b; rdcycle a2; ebreak',
      'timer zero, s0; getq a1, 1; addi a0, a0, 1; retirq',
    );
    const { a0, a1, a2 } = toBreak();
    expect([a0, a1, Math.floor(a2 / 100)]).toEqual([10, 1, 10]);
  });

  test('setq changes where retirq goes', () => {
    const { toBreak } = withHandler(
      'li t0, -3; maskirq zero, t0; ecall; li a0, 1; li t0, -1; maskirq zero, t0; ebreak',
      'getq a1, 1; getq t1, 0; addi t1, t1, 4; setq 0, t1; retirq',
    );
    expect(toBreak()).toMatchObject({ a0: 0, a1: 2 });
  });

  test('without the q registers, a misaligned load leaves the return address in gp and its cause in tp', () => {
    const { toBreak } = withHandler(
      'la a2, 1f; li t0, -5; maskirq zero, t0; lw t0, 1(zero); 1: ebreak',
      'mv a0, gp; mv a1, tp; retirq',
      false,
      'picorv32',
    );
    const { a0, a1, a2 } = toBreak();
    expect([a0, a1]).toEqual([a2, 4]);
  });
});
