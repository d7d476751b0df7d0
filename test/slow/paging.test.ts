import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { FRAMES, PTE, pagedProgram, randomPagedProgram, WINDOW } from '../support/paged';
import { seeded, seeds } from '../support/random';
import { ENGINES, fixture } from '../support/run';
import { bootFor, EXITED, runFor, stateOfAll } from '../support/system';

const scratch = scratchFolder();
const FIRST_SEED = Number(process.env.HARTBEAT_SEED ?? 1);
const SEEDS = Number(process.env.HARTBEAT_SEEDS ?? 2);
const SMALL = fixture('machines/small-tlb.core.json');
const coreWith = (tlb) => scratch('tlb.core.json', JSON.stringify({ extends: 'ideal', tlb }));

describe.each([
  [32, 1, 'application'],
  [64, 1, SMALL],
  [32, 3, SMALL],
  [64, 4, 'application'],
])('random paged programs of RV%i on %i harts of %s', (xlen, harts, core) => {
  const options = { core, harts, turn: 1500, profile: true };
  const programOf = (seed) => randomPagedProgram(seed, xlen, { harts, rounds: 12 });

  // The interpreter alone asks the model on every fetch, load and store.
  test.each(seeds(SEEDS, FIRST_SEED))(
    'seed %i has the same misses with the software TLB, however the run is divided',
    (seed) => {
      const expected = runFor(xlen, programOf(seed), { ...options, engine: 'interpreter' });
      expect(expected.stop).toEqual(EXITED);
      expect(Math.min(...Object.values(expected.machine.system.engine.mmu.misses))).toBeGreaterThan(10);

      const { machine, output } = bootFor(xlen, programOf(seed), { ...options, translateAfter: [2, 10][seed % 2] });
      const { below, pick } = seeded(seed);
      const limits = () => pick([{ quantum: 1 + below(5000) }, { maxCycles: machine.system.earliest + below(5000) }]);
      while (machine.run(limits()).reason !== 'exit');
      expect([output(), stateOfAll(machine)]).toEqual([expected.output, stateOfAll(expected.machine)]);
      expect(machine.system.engine.translator.statistics.instructions).toBeGreaterThan(1000);
    },
  );

  test.each(seeds(SEEDS / 2, FIRST_SEED + 500))('seed %i passes verification', (seed) => {
    expect(runFor(xlen, programOf(seed), { ...options, engine: 'verify' }).stop).toEqual(EXITED);
  });
});

describe.each([32, 64])('on RV%i', (xlen) => {
  const sweep = (pages) => (h) =>
    `li s1, 100; 1: li s2, ${pages}; li s0, ${h.address(0)}; li s3, 4096
    2: lw a0, 0(s0); add s0, s0, s3; addi s2, s2, -1; bnez s2, 2b; addi s1, s1, -1; bnez s1, 1b`;
  const mapped = (h) =>
    seeds(16, 0)
      .flatMap((page) => [0, 1].map((space) => h.map(page, page, PTE.RW | PTE.A, space)))
      .join('\n');
  const missesOf = (body, tlb, options = {}) => {
    const source = pagedProgram(xlen, { setUp: mapped, body, harts: options.harts });
    const { machine, stop } = runFor(xlen, source, { core: coreWith(tlb), ...options });
    expect(stop).toEqual(EXITED);
    const all = machine.system.processors.map(({ engine }) => engine.mmu.misses);
    return { ...all[0], allWalks: all.reduce((sum, { walks }) => sum + walks, 0), cycles: machine.cycles };
  };

  describe.each(ENGINES)('in %s', (_, engine) => {
    test('a TLB holds as many pages as it has entries, and with one more misses every time', () => {
      const tlb = { data: { entries: 8 } };
      expect([8, 9].map((pages) => missesOf(sweep(pages), tlb, engine).data)).toEqual([8, 900]);
    });

    test('only the set that is too full misses', () => {
      expect(missesOf(sweep(9), { data: { entries: 8, ways: 2 } }, engine).data).toBe(6 + 300);
    });

    test('a miss costs the second level, and a walk each level that it reads', () => {
      const tlb = { data: { entries: 8 }, second: { entries: 64, hitCycles: 3 }, walkCycles: 10 };
      const [timed, free] = [tlb, { data: tlb.data }].map((each) => missesOf(sweep(9), each, engine));
      expect(timed).toMatchObject({ instructions: 1, data: 900, walks: 10 });
      expect(timed.cycles - free.cycles).toBe(3 * 901 + 10 * (1 + 9 * (xlen === 64 ? 3 : 2)));
    });

    test('ASIDs keep entries over a switch, and a fence of one leaves the other', () => {
      const both = (h) => [0, 1].map((space) => `${h.use(space)}; ${sweep(4)(h)}`).join('\n');
      expect(missesOf((h) => `${both(h)}; ${both(h)}`, {}, engine).data).toBe(8);
      expect(missesOf((h) => `${both(h)}; li t0, 2; sfence.vma zero, t0; ${both(h)}`, {}, engine).data).toBe(12);
    });
  });

  test("harts use one another's entries only in a shared second level with shared ASIDs", () => {
    const afterAllHaveFenced = (h) => `li s1, 20000; 1: addi s1, s1, -1; bnez s1, 1b; ${sweep(9)(h)}`;
    const walksWith = (second) =>
      missesOf(
        afterAllHaveFenced,
        { data: { entries: 8 }, second: { entries: 64, ...second } },
        { harts: 2, turn: 1000 },
      ).allWalks;
    // Nine pages of data, and one of code.
    expect([{}, { shared: true }, { shared: true, sharedAsids: true }].map(walksWith)).toEqual([
      2 * 9 + 2,
      2 * 9 + 2,
      9 + 1,
    ]);
  });

  test.each([
    ['a load from an invalid page', 0, 'lw a0, 4(s0)', 13],
    ['a store to a page that is only readable', PTE.V | PTE.R, 'sw a0, 4(s0)', 15],
    ['an AMO on it', PTE.V | PTE.R, 'addi s0, s0, 4; amoor.w a0, a0, (s0)', 15],
    ['a load from a page of the user', PTE.RW | PTE.U, 'lw a0, 4(s0)', 13],
    ['a jump to data', PTE.RW, 'jr 4(s0)', 12],
  ])('%s is a page fault at its address', (_, flags, text, cause) => {
    const source = pagedProgram(xlen, {
      setUp: (h) => h.map(0, 0, flags),
      body: (h) => `li s0, ${h.address(0)}; ${text}`,
    });
    const { stop, machine } = runFor(xlen, source);
    expect([stop.exitCode, machine.readBits('mtval')]).toEqual([cause, WINDOW[xlen] + 4n]);
  });

  test('a load sets A and a store sets D, and a store into a page that faults changes nothing', () => {
    const body = (
      h,
    ) => `li s0, ${h.address(0)}; li s1, ${h.entryOf(0)}; lw a0, 0(s0); lbu s2, 0(s1); sw a0, 0(s0); lbu s3, 0(s1)
      li s0, ${h.address(0, 4094)}; li a0, -1; sw a0, 0(s0)`;
    const { stop, machine } = runFor(xlen, pagedProgram(xlen, { setUp: (h) => h.map(0, 0, PTE.RW), body }));
    expect([machine.registers.s2, machine.registers.s3]).toEqual([PTE.RW | PTE.A, PTE.RW | PTE.A | PTE.D]);
    expect([stop.exitCode, machine.readBits('mtval'), ...machine.readMemory(FRAMES + 4094, 2)]).toEqual([
      15,
      WINDOW[xlen] + 4096n,
      0,
      0,
    ]);
  });

  describe.each(ENGINES)('the checker, in %s,', (_, engine) => {
    const warningsOf = (change, harts = 1) => {
      const use = (h) => `li s0, ${h.address(0)}; li s1, 3000; 1: lw a0, 0(s0); addi s1, s1, -1; bnez s1, 1b`;
      const setUp = (h) => `${h.map(0, 0, PTE.V | PTE.R)}; ${h.map(0, 1, PTE.RW, 1)}`;
      const body = (h) => `li s5, 2; 2: ${use(h)}; bnez tp, 3f; ${change(h)}; after: 3: addi s5, s5, -1; bnez s5, 2b`;
      const { warnings, addressOf } = runFor(xlen, pagedProgram(xlen, { setUp, body, harts }), {
        checkSfence: true,
        harts,
        turn: 2000,
        ...engine,
      });
      return warnings.map((each) => each.replace((addressOf('after') - 4).toString(16), 'LAST'));
    };

    test('names the store that moved a page which is still used', () => {
      expect(warningsOf((h) => h.map(0, 2, PTE.RW))).toEqual([
        expect.stringMatching(
          `^0x${WINDOW[xlen].toString(16)} is used with a stale translation: its entry at 0x80302000 was changed by the store at 0xLAST`,
        ),
      ]);
    });

    test('names the write of satp that gave an ASID another table', () => {
      expect(warningsOf((h) => h.use(1, 1))).toEqual([expect.stringMatching(/same ASID at 0xLAST/)]);
    });

    test('sees that a fence reaches only its own hart', () => {
      expect(warningsOf((h) => `${h.map(0, 2, PTE.RW)}; sfence.vma`, 2)).toEqual([
        expect.stringMatching(/used on hart 1 .* on hart 0, and/),
      ]);
    });

    test.each([
      ['a fence', (h) => `${h.map(0, 2, PTE.RW)}; sfence.vma s0, zero`],
      ['more permission', (h) => h.map(0, 0, PTE.RW)],
      ['another ASID', (h) => h.use(1)],
    ])('is silent after %s', (_, change) => expect(warningsOf(change)).toEqual([]));
  });
});

test('an address that is not canonical faults, and mtval has all its bits', () => {
  const { stop, machine } = runFor(64, pagedProgram(64, { body: 'li s0, 0x123456789abcdef0; ld a0, 0(s0)' }));
  expect([stop.exitCode, machine.readBits('mtval')]).toEqual([13, 0x123456789abcdef0n]);
});

test.each([
  [{ data: { entries: 24, ways: 4 } }, 'the entries must be the ways times 1, 2, 4'],
  [{ second: { ways: 4 } }, '"entries" is missing here'],
])('a core file with %j is refused', (tlb, reason) => {
  expect(() => runFor(32, '.globl _start; _start: ebreak', { core: coreWith(tlb) })).toThrow(reason);
});
