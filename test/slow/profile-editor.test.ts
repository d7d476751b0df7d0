import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { functionsInC } from '../../extension/profile/c-functions';
import { lineAfter } from '../../extension/profile/line-shifts';
import { firmwareOf } from '../../simulator/assembler';
import { Debugger, pipelineAround, runToCycle } from '../../simulator/debug';
import { assembled } from '../support/assembly';
import { lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { seeded } from '../support/random';
import { randomProgram } from '../support/random-program';
import { boot, finish, fixture, ROOT, RV32_CORES, stateOf } from '../support/run';

const scratch = scratchFolder();

describe('a launch with a profile', () => {
  test('sends it at the end, whatever breakpoints there are', async () => {
    const adapter = await launch(`${ROOT}examples/primes/primes.elf`, {
      profile: { regions: { loop: 'primes.c:9-11' } },
    });
    await adapter.breakAt(`${ROOT}examples/primes/primes.c`, [{ line: 10 }]);
    const { profile } = await adapter.go('configurationDone', {}, 'hartbeat.profile');
    expect(profile).toMatchObject({ isComplete: true, cycles: 991_092, regions: [{ name: 'loop', total: 775_560 }] });
  });

  test('ends at a pause, and its slowest pass is found again with the same input', async () => {
    const source = scratch(
      'keys.s',
      `main: li s0, 0x10000000
       wait: lbu t0, 5(s0); andi t0, t0, 1; beqz t0, wait
         lbu s1, 0(s0); jal work; sb s1, 0(s0); j wait
       work: mv t0, s1
       1: addi t0, t0, -1; bnez t0, 1b; ret`,
    );
    const profiling = await launch(source, { board: 'virt', profile: { regions: { work: 'work' } } });
    await profiling.ask('configurationDone');
    for (const text of 'a~b') {
      await profiling.ask('hartbeat.input', { text });
      await expect.poll(() => profiling.printed()).toContain(text);
    }
    const { profile, inputs } = await profiling.go('pause', {}, 'hartbeat.profile');
    expect(profile).toMatchObject({ isComplete: false, regions: [{ count: 3, max: 2 + 2 * 126 }] });

    const debugging = await launch(source, { board: 'virt', stopAtCycle: profile.regions[0].slowestAt, inputs });
    await debugging.go('configurationDone');
    expect([await debugging.line(), await debugging.value('$s1,d'), debugging.printed()]).toEqual([4, '126', 'a']);
  });

  test.each([
    [{ profile: 3 }, '"profile" in the launch configuration must be'],
    [{ profile: { regions: ['main'] } }, '"regions" in the launch configuration must be a map from names to places'],
    [{ profile: { regions: { r: 'mian' } } }, 'Nearest: "main"'],
    [{ stopAtCycle: -1 }, 'must be a whole number of cycles'],
    [{ inputs: [{ cycle: 5, pin: 'nowhere' }] }, 'has no input pin "nowhere"'],
  ])('%j is refused', async (configuration, message) => {
    await expect(launch(fixture('programs/calls.elf'), configuration)).rejects.toThrow(message);
  });
});

describe('the pipeline', () => {
  test('names each stall and its cause, and looks ahead without printing', async () => {
    const source = fixture('profile/stalls.s');
    const adapter = await launch(source, { board: 'virt', core: 'five-stage' });
    await adapter.breakAt(source, [{ line: lineOf(source, 'stop') }]);
    await adapter.go('configurationDone');
    const { rows, next } = await adapter.ask('hartbeat.pipeline');
    const stalls = rows
      .slice(next - 7, next + 1)
      .flatMap(({ text, segments }) =>
        segments
          .filter(({ kind }) => kind !== 'run')
          .map(({ kind, cycles, cause, register }) => [text, cycles, kind, register, rows[cause]?.text]),
      );
    expect(stalls).toEqual([
      ['add a0, a0, t1', 1, 'loadUse', 't1', 'lw t1, 0(t0)'],
      ['addi a0, a0, 1', 2, 'busyUnit', 'a0', 'mul a0, a0, a0'],
      ['div a0, a0, t1', 31, 'busyUnit', undefined, undefined],
    ]);
    expect([rows[next].line, rows.at(-1).text, adapter.printed()]).toEqual([lineOf(source, 'stop'), 'ret', '']);
    await adapter.go('continue', {}, 'exited');
    expect(adapter.printed()).toBe('!');
  });

  test.each(RV32_CORES.map((name, index) => [name, index]))(
    'on %s it has every cycle, and changes nothing',
    (core, seed) => {
      const firmware = firmwareOf(
        assembled(randomProgram(seed, { timer: true, traps: true }), { core, board: 'virt' }),
      );
      const [looked, plain] = [0, 1].map(() => boot(firmware, { core, profile: true, reversible: true }));
      const session = new Debugger(looked.machine);
      const { below } = seeded(seed);
      for (let cycle = 0; cycle < 6000; cycle += 1 + below(300)) {
        finish(runToCycle(session, cycle));
        const { rows, next } = pipelineAround(session);
        const ends = rows.map((row) => row.segments.reduce((end, { cycles }) => end + cycles, row.cycle));
        expect(rows.slice(1).map((row) => row.cycle)).toEqual(ends.slice(0, -1));
        expect(rows.flatMap(({ segments }) => segments).filter(({ cycles }) => cycles < 1)).toEqual([]);
        expect(rows[next].address).toBe(looked.machine.pc);
      }
      finish(session.continue());
      plain.machine.run();
      expect([stateOf(looked.machine), looked.output()]).toEqual([stateOf(plain.machine), plain.output()]);
    },
  );
});

test('functions are found in C and C++ by their braces', () => {
  const source = `#define BLOCK(x) { \\
      x; }
    /* int commented(void) { } */
    static const int table[] = { f(1), 2 };
    struct point { int x; };
    int declared(void);
    __attribute__((interrupt("machine"), aligned(4))) static void
    on_timer(void) {
      if (x) { puts("}"); } else c = '{';
    }
    extern "C" { namespace io {
    class Port { public: int read() const { return 1; } };
    Port::~Port() {}
    } }
    struct point *make(int (*f)(int)) { return 0; }`;
  expect(functionsInC(source)).toEqual([
    { name: 'on_timer', first: 8, last: 10 },
    { name: 'read', first: 12, last: 12 },
    { name: 'Port::~Port', first: 13, last: 13 },
    { name: 'make', first: 15, last: 15 },
  ]);
});

test('a line is followed through the insertion and deletion of whole lines', () => {
  const follows = (edits) => {
    const lines = Array.from({ length: 20 }, (_, line) => line);
    const shifts = edits.map(([at, removed, added]) => {
      const first = at % (lines.length + 1);
      const { length } = lines.splice(first, removed, ...new Array(added).fill(-1));
      return { first, last: first + length, added, startsAtLineStart: true, endsAtLineStart: true };
    });
    for (let line = 0; line < 20; line++) expect(lineAfter(shifts, line) ?? -1).toBe(lines.indexOf(line));
  };
  fc.assert(fc.property(fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.nat(3))), follows), { seed: 6 });
});
