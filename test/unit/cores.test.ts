import { describe, expect, test } from 'vitest';
import { explainStop, profileOf } from '../../simulator';
import { findCore } from '../../simulator/cores/core-file';
import { bytesOf, problemsOf, runSource } from '../support/assembly';
import { scratchFolder } from '../support/command';
import { ENGINES } from '../support/run';

const scratch = scratchFolder();
const coreFile = (settings, name = 'my.core.json') => scratch(name, JSON.stringify(settings, undefined, 1));

describe.each(ENGINES)('fe310 on the HiFive1, in %s, is close to silicon', (_, engine) => {
  /** The cycles of `body` in its last pass, between two readings of the counter. */
  function measured(body, passes) {
    const source = `
      .option norvc
      _start: li s2, ${passes}
      again: li a1, 1000; li a2, 7; li a3, 0x80000000; li a4, 1000
      .balign 32
      rdcycle s0
      ${body}
      rdcycle s1
      addi s2, s2, -1
      beqz s2, done
      j again
      done: ebreak`;
    const { s0, s1 } = runSource(source, { board: 'hifive1', ...engine }).machine.registers;
    return s1 - s0;
  }
  const errorOf = (ours, silicon) => Math.abs(ours / silicon - 1);

  test.each([
    [9, 4632],
    [17, 9258],
    [25, 13884],
    [33, 18516],
    [41, 23144],
  ])('for %i nops in cold cache lines', (count, silicon) => {
    expect(errorOf(measured(`.rept ${count}\n nop\n .endr`, 1), silicon)).toBeLessThan(0.005);
  });

  test('for a loop of jumps', () => {
    expect(errorOf(measured('1: beqz a4, 2f\n addi a4, a4, -1\n j 1b\n 2:', 2), 3066)).toBeLessThan(0.02);
  });

  test.each(['add a0, a1, a2', '.option rvc\n c.add a0, a1\n .option norvc', 'sw a0, 0(a3)'])('for %j', (line) => {
    expect(errorOf(measured(`.rept 1000\n ${line}\n .endr`, 2), 1040)).toBeLessThan(0.05);
  });

  test.each([
    ['mul a0, a1, a2', 5],
    ['div a0, a1, a2', 10],
    ['lw a0, 0(a3)', 2],
  ])('and %s takes %i cycles', (line, cycles) => {
    expect(Math.round(measured(`.rept 1000\n ${line}\n .endr`, 2) / 1000)).toBe(cycles);
  });
});

describe.each(ENGINES)('in %s', (_, engine) => {
  /** The stalls in each turn of a loop, apart from those of the loop itself. */
  function stallsOf(body, options) {
    const run = (text, turns) => {
      const source = `.option norvc\n_start: li s0, ${turns}; li s1, 0x80010000; li a1, 9
        .balign 64\n1: ${text}\n addi s0, s0, -1\n bnez s0, 1b\n ebreak`;
      const { machine } = runSource(source, { profile: true, ...engine, ...options });
      const { stalls } = profileOf(machine);
      expect(Object.values(stalls).reduce((a, b) => a + b)).toBe(machine.cycles - machine.instructions);
      return stalls;
    };
    const runs = [run(body, 30), run(body, 20), run('', 30), run('', 20)];
    const each = (reason) => (runs[0][reason] - runs[1][reason] - runs[2][reason] + runs[3][reason]) / 10;
    return Object.fromEntries(Object.keys(runs[0]).flatMap((reason) => (each(reason) ? [[reason, each(reason)]] : [])));
  }

  test.each([
    ['add a0, a1, a1; add a2, a0, a0', {}],
    ['lw a0, 0(s1); add a2, a0, a0', { loadUse: 1 }],
    ['lw a0, 0(s1); nop; add a2, a0, a0', {}],
    ['lw zero, 0(s1); add a2, zero, zero', {}],
    ['mul a0, a1, a1; add a2, a0, a0', { busyUnit: 2 }],
    ['div a0, a1, a1', { busyUnit: 31 }],
    ['beqz a1, 2f; nop; 2:', {}],
    ['bnez a1, 2f; nop; 2:', { branch: 2 }],
    ['j 2f; nop; 2:', { branch: 1 }],
  ])('five-stage gives "%s" its reasons', (body, stalls) => {
    expect(stallsOf(body, { core: 'five-stage' })).toEqual(stalls);
  });

  const cache = { size: 64, ways: 1, lineSize: 16, missCycles: 7 };
  test.each([
    [{ forwarding: false }, 'add a0, a1, a1; add a2, a0, a0; nop; nop', { busyUnit: 2 }],
    [{ instructions: { load: { latency: 4 } } }, 'lw a0, 0(s1); add a2, a0, a0', { loadUse: 3 }],
    [{ instructions: { xor: { cycles: 3 } } }, 'xor a0, a1, a1; or a2, a1, a1', { busyUnit: 2 }],
    [{ instructions: { xor: { interval: 3 } } }, 'xor a0, a1, a1; xor a2, a1, a1', { busyUnit: 2 }],
    [{ instructions: { divide: null } }, 'div a0, a1, a1', {}],
    [{ branches: { predictor: 'dynamic' } }, 'bnez a1, 2f; nop; 2:', {}],
    [{ dataCache: cache }, 'lw a0, 0(s1); lw a2, 16(s1)', {}],
    [{ dataCache: cache }, 'lw a0, 0(s1); lw a2, 64(s1)', { cacheMiss: 14 }],
    [{ dataCache: { ...cache, ways: 2 } }, 'lw a0, 0(s1); lw a2, 64(s1)', {}],
    [{ instructionCache: cache }, '.rept 16\n nop\n .endr', { cacheMiss: 14 }],
  ])('a core file with %j times "%s"', (timing, body, stalls) => {
    expect(stallsOf(body, { core: coreFile({ extends: 'five-stage', timing }) })).toEqual(stalls);
  });

  test.each(['five-stage', 'fe310', 'hazard3', 'picorv32'])('%s waits for the memory of a board file', (core) => {
    const memories = [
      { name: 'RAM', size: '64K' },
      { name: 'slow', base: '0x80010000', size: '4K', waitStates: 3 },
    ];
    const board = scratch('slow.board.json', JSON.stringify({ extends: 'virt', memories }));
    expect(stallsOf('lw a0, 0(s1); sw a1, 4(s1)', { core, board }).waitState).toBe(6);
  });

  test('RV32E traps on the upper registers', () => {
    const core = coreFile({ isa: 'rv32ec' });
    const { machine, stop } = runSource('_start: li a5, 1\n .word 0x00100813', { core, ...engine });
    expect(explainStop(machine, stop)).toMatch(/illegal instruction.*RV32E/s);
    expect(machine.registers).toMatchObject({ a5: 1, a6: 0 });
    expect(problemsOf('_start: li a6, 1', { core })[0].message).toMatch(/a6/);
  });
});

test.each([
  ['0x20b52533', /sh1add.*Zba.*hazard3/s],
  ['0x60051513', /clz.*Zbb.*hazard3/s],
])('an instruction that the core lacks, %s, names its extension and a core', (word, message) => {
  const { machine, stop } = runSource(`_start: .word ${word}`, { core: 'fe310' });
  expect(explainStop(machine, stop)).toMatch(message);
});

describe.each(ENGINES)('the fence.i warning, in %s', (_, engine) => {
  function warningsOf(fence, options) {
    const warnings = [];
    const source = `.option norvc
      _start: call patched; call patched; call patched
      la t0, patched; li t1, 0x00200513
      store: sw t1, 0(t0)
      ${fence}
      call patched
      ebreak
      patched: li a0, 1
      ret`;
    const { machine } = runSource(source, { onWarning: (text) => warnings.push(text), ...engine, ...options });
    expect(machine.registers.a0).toBe(2);
    return warnings;
  }

  test('names the store', () => {
    expect(warningsOf('', { core: 'fe310', checkFenceI: true })).toEqual([
      expect.stringMatching(/patched.*test\.s:8.*the store at.*test\.s:4/),
    ]);
  });

  test('is silent after fence.i, with no cache, and unless asked for', () => {
    expect(warningsOf('fence.i', { core: 'fe310', checkFenceI: true })).toEqual([]);
    expect(warningsOf('', { core: 'five-stage', checkFenceI: true })).toEqual([]);
    expect(warningsOf('', { core: 'fe310' })).toEqual([]);
  });
});

test.each([
  ['{\n"isa": "rv32imq"}', /:2:\d+: there is no extension "q"/],
  ['{\n"extends": "fe301"}', /:2:\d+: there is no core "fe301"/],
  ['{\n"extends": "wrong.core.json"}', /:2:\d+: .*Does one extend itself/],
  ['{\n"extends": "absent.core.json"}', /:2:\d+: .*absent\.core\.json/],
  ['{"extends": "fe310",\n"timing": {"stage": 3}}', /:2:\d+: .*"stage".*"stages"/],
  ['{"extends": "fe310",\n"timing": {"stages": "3"}}', /:2:\d+: .*number/],
  ['{"extends": "hazard3",\n"timing": {"stages": 3}}', /:2:\d+: the model hazard3 has no setting "stages"/],
  ['{"extends": "fe310", "timing": {"instructions": {\n"multipy": {}}}}', /:2:\d+: .*did you mean "multiply"/],
  ['{"extends": "fe310", "timing": {"instructionCache": {\n"size": 1000}}}', /:2:\d+: the size must be/],
  ['{\n"version": 2, "isa": "rv32i"}', /:2:\d+: .*version/],
  ['{}', /:1:1: a core needs an "isa"/],
  ['{\n"isa": ', /:2:\d+: /],
])('the core file %j gets the line and the cause', (text, message) => {
  expect(() => findCore(scratch('wrong.core.json', text))).toThrow(message);
});

test('bit manipulation has the other spellings of GNU as, on a core that has it', () => {
  const bytes = (text) => bytesOf(`_start: ${text}`, { march: 'rv32i_zbb_zbs_zbkb' });
  expect(bytes('bset a0, a1, 5; ror a0, a1, 3')).toEqual(bytes('bseti a0, a1, 5; rori a0, a1, 3'));
  expect(bytes('pack a0, a1, zero').readUInt32LE()).toBe(0x0805c533);
  expect(problemsOf('_start: pack a0, a1, a2', { march: 'rv32i_zbb' })[0].message).toMatch(/Zbkb/);
  expect(problemsOf('_start: bset a0, a1, 5', { core: 'fe310' })[0].message).toMatch(/Zbs/i);
});
