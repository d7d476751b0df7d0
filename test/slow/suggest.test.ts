import { describe, expect, test } from 'vitest';
import { CORES, Firmware, suggest } from '../../simulator';
import { hartbeat, scratchFolder } from '../support/command';
import { problemsIn } from '../support/custom';
import { looped, profiled, programOf, suggestionsFor } from '../support/explore';
import { seeded, seeds } from '../support/random';
import { boot, ENGINES, fixture } from '../support/run';

const scratch = scratchFolder();
const FFT = fixture('reference/timing/fft.rv32imc.elf');
const namesOf = (source, ...rest) => suggestionsFor(source, ...rest).candidates.map(({ name }) => name);
const PAIR = 'mul t3, s1, s2; srai s1, t3, 15';

describe('on the reference FFT', () => {
  test.each(CORES.map(({ name }) => name))('the multiply and shift is first on %s', (core) => {
    const [first] = suggest(profiled(Firmware.read(FFT), { core }).machine).candidates;
    // Four for each butterfly, and four for each turn of the twiddle factor.
    expect([first.instructions, first.count]).toEqual([['mul', 'srai'], 4 * 5120 + 4 * 1023]);
  });

  test('both engines give the same suggestions', () => {
    const [one, other] = ENGINES.map(([, engine]) => suggest(profiled(Firmware.read(FFT), engine).machine));
    expect(other).toEqual(one);
  });

  test('the command writes JSON, and descriptions that work together and beside those of the machine', () => {
    const { stdout, status } = hartbeat(['suggest', FFT, '--core', 'picorv32', '--format', 'json']);
    const { version, candidates } = JSON.parse(stdout);
    const saved = candidates.map(({ cyclesSaved }) => cyclesSaved);
    expect([status, version, saved]).toEqual([0, 1, saved.toSorted((a, b) => b - a)]);
    for (const { description } of candidates) expect(problemsIn(description)).toEqual([]);

    const [first, second] = [scratch('first.core_desc'), scratch('second.core_desc')];
    hartbeat(['suggest', FFT, '--format', 'coredsl', '-o', first]);
    hartbeat(['suggest', FFT, '--format', 'coredsl', '-o', second, '--extension', first]);
    const source = scratch(
      'both.s',
      'main: li a0, 1 << 16; li a1, 3; mul.srai a0, a0, a1; li a1, 1 << 16; mul.srai.v2 a0, a0, a1; ret',
    );
    const run = hartbeat(['run', source, '--extension', first, '--extension', second]);
    expect([run.status, run.stderr]).toEqual([12, expect.not.stringContaining('warning')]);
  });

  test('the table names the core and shows the best description', () => {
    const { stdout } = hartbeat(['suggest', FFT, '--core', 'picorv32', '--top', '2']);
    expect(stdout).toMatch(
      /on core picorv32.*127,980 +11\.2% +24,572 .* mul_srai +workload fft\.c:10\n.*\n\n.*MUL_SRAI/s,
    );
  });
});

test.each([
  [['--top', '0'], 'the option "top" must be from 1 to 100'],
  [['--inputs', '4'], 'the option "inputs" must be from 2 to 3'],
  [['--cycles', '999'], 'the option "cycles" must be from 1 to 256'],
])('%s is refused', (words, message) => {
  const { status, stderr } = hartbeat(['suggest', FFT, ...words]);
  expect([status, stderr]).toEqual([1, `hartbeat: error: ${message}\n`]);
});

test('a planted group is first, and its parts are not listed beside it', () => {
  const { candidates } = suggestionsFor(looped('slli t0, s1, 7; addi s3, s3, 1; xor t0, t0, s1; and s1, t0, s2'), {
    core: 'picorv32',
  });
  // Three instructions of 3 cycles become one of 4.
  expect(candidates).toMatchObject([
    { instructions: ['slli', 'xor', 'and'], cyclesSaved: 500, count: 100, cyclesEach: 4 },
  ]);
});

describe('a group is not offered if its intermediate', () => {
  test.each([
    ['is read later in the block', `${PAIR}; sw t3, 0(sp)`, {}],
    ['is read in the next round', `sw t3, 0(sp); ${PAIR}`, {}],
    ['is read after the loop', PAIR, { after: 'sw t3, 0(sp)' }],
    ['is read on a way that the run never took', `${PAIR}; bltz s11, never`, { rest: 'never: sw t3, 0(sp); j never' }],
    ['is read by a callee', `${PAIR}; jal other`, { rest: 'other: sw t3, 0(sp); ret' }],
    ['is read after a call', `${PAIR}; jal other; sw t3, 0(sp)`, { rest: 'other: ret' }],
    ['is read by a caller', 'jal other; sw t3, 0(sp)', { rest: `other: ${PAIR}; ret` }],
    ['is read after an indirect jump', `${PAIR}; la t1, 1f; jr t1; 1: sw t3, 0(sp)`, {}],
    ['is what a function returns', 'jal other', { rest: 'other: mul a0, s1, s2; srai s1, a0, 15; ret' }],
    ['may be an argument', 'mul a3, s1, s2; srai s1, a3, 15; jalr s5', { before: 'la s5, other', rest: 'other: ret' }],
    ['is the result at the end', 'mul a0, s1, s2; srai s1, a0, 15', {}],
  ])('%s', (_, body, parts) => {
    expect(namesOf(looped(body, parts))).toEqual([]);
  });
});

describe('a group is offered if its intermediate', () => {
  test.each([
    ['is never read again', PAIR, {}],
    [
      'is overwritten on every way',
      `${PAIR}; bltz s11, never`,
      { after: 'li t3, 0; sw t3, 0(sp)', rest: 'never: li t3, 1; sw t3, 0(sp); j never' },
    ],
    ['is a temporary of a function', 'jal other', { rest: `other: ${PAIR}; ret` }],
  ])('%s', (_, body, parts) => {
    expect(namesOf(looped(body, parts))).toEqual(['mul_srai']);
  });
});

test('a group does not reach across a place that is jumped to', () => {
  expect(namesOf(looped('beqz s11, 1f; mul t3, s1, s2; 1: srai s1, t3, 15'))).toEqual([]);
});

test('equal groups are merged whatever their registers, order and compression, and other constants keep them apart', () => {
  const body = 'slli t0, s1, 2; add s1, t0, s2; slli s3, s3, 2; add s3, s4, s3; slli t0, s5, 3; add s5, t0, s6';
  const { candidates } = suggestionsFor(looped(body), { march: 'rv32imc' });
  expect(candidates.map(({ name, count, sites }) => [name, count, sites.length])).toEqual([
    ['slli_add', 200, 2],
    ['slli_add_v2', 100, 1],
  ]);
});

test('a third input needs asking for, and must be dead after the group', () => {
  const mac = 'mul t0, s1, s2; add s3, s3, t0';
  expect(namesOf(looped(mac))).toEqual([]);
  expect(namesOf(looped(mac), {}, { inputs: 3 })).toEqual(['mul_add_acc']);
  const [{ description }] = suggestionsFor(
    looped(`lw t1, 0(sp); lw t2, 4(sp); mul t0, t1, t2; add s3, s3, t0`),
    {},
    { inputs: 3 },
  ).candidates;
  expect(description).toContain('X[rd] = (unsigned<32>)(X[rd] + step1)');
  expect(namesOf(looped('mul t0, s1, s2; add s4, s3, t0'), {}, { inputs: 3 })).toEqual([]);
});

test('the saving goes by the core and by the cycles of the new instruction', () => {
  const savedOn = (core, cycles) => suggestionsFor(looped(PAIR), { core }, { cycles }).candidates[0]?.cyclesSaved;
  expect([savedOn('ideal', 1), savedOn('ideal', 2), savedOn('picorv32', 1), savedOn('picorv32', 3)]).toEqual([
    100,
    undefined,
    500,
    300,
  ]);
});

describe.each([32, 64])('on RV%i', (xlen) => {
  const march = `rv${xlen}im_zicsr_zba_zbb_zbs_zbkb_zicond`;
  const only64 = (names) => (xlen === 64 ? names : '');
  const WITH_REGISTER = `add sub and or xor sll srl sra slt sltu andn xnor min maxu rol sh2add bset bext pack czero.eqz ${only64('addw subw sraw sllw add.uw')}`;
  const WITH_CONSTANT = `addi andi ori xori slti sltiu ${only64('addiw')}`;
  const SHIFTS = `slli srli srai rori bclri ${only64('slliw srliw sraiw')}`;
  const PRODUCTS = `mul mulh mulhu mulhsu ${only64('mulw')}`;

  test.each(seeds(40))('the description of random group %i does what the group does', (seed) => {
    const { pick, below, word } = seeded(seed + 1000 * xlen);
    const one = (names) => pick(names.trim().split(' '));
    const step = (from, index) =>
      pick([
        `${one(WITH_REGISTER)} t0, ${from}, ${pick(['s1', 's2'])}`,
        `${one(index === 1 ? PRODUCTS : WITH_REGISTER)} t0, ${pick(['s1', 's2'])}, ${from}`,
        `${one(WITH_CONSTANT)} t0, ${from}, ${pick([-1, 1]) * (2 + below(2000))}`,
        `${one(SHIFTS)} t0, ${from}, ${1 + below(30)}`,
        `${one('sext.b sext.h zext.h neg')} t0, ${from}`,
      ]);
    const group = seeds(2 + below(3), 0).map((index) => step(index === 0 ? 's1' : 't0', index));
    const values = seeds(40).map(() => pick([word(), word(), below(40), -below(40)]) | 0);
    const parts = {
      times: 16,
      before: 'la s3, values',
      rest: `.data; .balign 8; values: .word ${values.concat(values)}`,
    };
    const load = xlen === 64 ? 'ld' : 'lw';
    const around = (middle) =>
      looped(
        `${load} s1, 0(s3); ${load} s2, 8(s3); ${middle}; sw t0, 0(sp); add s4, s4, t0; ror s4, s4, s11; addi s3, s3, 16`,
        parts,
      );
    const { machine } = profiled(programOf(around(group.join('; ')), { march }));
    const whole = suggest(machine, { top: 100 }).candidates.find(
      ({ instructions }) => instructions.length === group.length,
    );
    const extensions = [{ file: 'suggested.core_desc', text: whole.description }];

    const mnemonic = whole.name.replaceAll('_', '.');
    const ways = whole.description.includes('rs2') ? ['s1, s2', 's2, s1'] : ['s1'];
    const results = ways.map((operands) => {
      const warnings = [];
      const options = { march, extensions, onWarning: (warning) => warnings.push(warning) };
      const rebuilt = boot(programOf(around(`${mnemonic} t0, ${operands}`), options), options).machine;
      rebuilt.run();
      expect(warnings).toEqual([]);
      return rebuilt.readBits('s4');
    });
    expect(results, `${group.join('; ')}\n${whole.description}`).toContain(machine.readBits('s4'));
  });
});

describe('groups that could run inside memory', () => {
  const inMemory = (body) => suggestionsFor(looped(body, { before: 'li s1, 0x10000000; addi s2, sp, 64' })).inMemory;
  const SUM = 'lw t0, 0(sp); lw t1, 4(sp); add t0, t0, t1';

  test('are a share of all accesses', () => {
    expect(inMemory(`${SUM}; xori t0, t0, 5; sw t0, 8(sp); lw s3, 12(sp)`)).toMatchObject({
      accesses: 300,
      allAccesses: 400,
      share: 0.75,
      groups: [{ instructions: ['lw', 'lw', 'add', 'xori', 'sw'], count: 100 }],
    });
  });

  test.each([
    ['a plain copy', 'lw t0, 0(sp); sw t0, 8(sp)', 0],
    ['a result that the core needs too', `${SUM}; sw t0, 8(sp); add s3, s3, t0`, 0],
    ['a loaded value that the core needs too', `${SUM}; sw t0, 8(sp); add s3, s3, t1`, 0],
    ['an operand from a register', 'lw t0, 0(sp); add t0, t0, s11; sw t0, 8(sp)', 0],
    ['a product', 'lw t0, 0(sp); lw t1, 4(sp); mul t0, t0, t1; sw t0, 8(sp)', 0],
    ['a store to a device', `${SUM}; sb t0, 7(s1)`, 0],
    ['a store between that may change an operand', `${SUM}; sw s11, 0(s2); sw t0, 8(sp)`, 0],
    ['a store between that does', `${SUM}; sb s11, 7(sp); sw t0, 8(sp)`, 0],
    ['a store between that cannot', `${SUM}; sw s11, 12(sp); sw t0, 8(sp)`, 300],
    ['a wide constant', 'lw t0, 0(sp); li t1, 0x12345678; and t0, t0, t1; sw t0, 0(sp)', 200],
  ])('with %s: %s has %i accesses', (_, body, accesses) => {
    expect(inMemory(body).accesses).toBe(accesses);
  });
});
