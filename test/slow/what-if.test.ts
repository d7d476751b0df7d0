import { describe, expect, test } from 'vitest';
import { CORES, InputError, parseWhatIf } from '../../simulator';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { looped, programOf, whatIf } from '../support/explore';
import { seeded, seeds } from '../support/random';
import { ENGINES, fixture, ROOT, stateOf } from '../support/run';

const scratch = scratchFolder();
const PRIMES = `${ROOT}examples/primes/primes.elf`;
const PAIR = 'mul t3, s1, s2; addi s2, s2, 3; srai t3, t3, 1; add s1, s1, t3';
const TRIANGLE = `.type triangle, @function
  triangle: beqz a0, 1f; addi sp, sp, -16; sw ra, 0(sp); sw a0, 4(sp); addi a0, a0, -1; jal triangle
  lw t0, 4(sp); add a0, a0, t0; lw ra, 0(sp); addi sp, sp, 16
  1: ret
  .size triangle, . - triangle`;
const MIXED = programOf(
  looped(`${PAIR}; andi a0, s11, 7; call: jal triangle; back: div a0, a0, s11; xor s1, s1, a0`, {
    times: 300,
    before: 'li s1, 77',
    rest: TRIANGLE,
  }),
);
const savingOf = ({ before, after }) => before.machine.cycles - after.machine.cycles;
const functionOf = ({ profile }, name) => profile.functions.find((each) => each.name === name);

describe.each(ENGINES)('in %s', (_, engine) => {
  test.each([
    ['mul', 6, 1],
    ['mul', 6, 50],
    ['multiply', 6, 2],
    ['div', 40, 4],
    ['xor', 3, 1],
  ])('%s from %i to %i cycles changes a PicoRV32 total by K(C - N)', (what, was, price) => {
    const runs = whatIf(MIXED, `${what}=${price}`, { ...engine, core: 'picorv32' });
    expect(runs.changes).toEqual([{ what, kind: 'instruction', cycles: price, count: 300, cyclesBefore: 300 * was }]);
    expect([savingOf(runs), runs.after.machine.registers]).toEqual([
      300 * (was - price),
      runs.before.machine.registers,
    ]);
  });

  test('a function costs its price with all that it calls, and does the same', () => {
    const runs = whatIf(MIXED, 'triangle=5', { ...engine, core: 'picorv32' }, [{ name: 'call', where: 'call..back' }]);
    const { before, after } = runs;
    expect(functionOf(after, 'triangle')).toMatchObject({ calls: 300, total: 1500, instructions: 300 });
    expect([savingOf(runs), after.machine.registers]).toEqual([
      functionOf(before, 'triangle').total - 1500,
      before.machine.registers,
    ]);
    expect(after.profile.regions[0]).toMatchObject({ count: 300, min: 3 + 5, max: 3 + 5 });
  });

  test('a call from within a function that has a price is not counted', () => {
    const rest = `outer: mv s2, ra; li a0, 3; jal triangle; mv ra, s2; ret; ${TRIANGLE}`;
    const program = programOf(looped('jal outer; li a0, 6; jal triangle', { times: 40, rest }));
    const runs = whatIf(program, 'outer=2, triangle=5', { ...engine, core: 'picorv32' });
    const [outer, triangle] = runs.changes;
    expect([outer.count, triangle.count]).toEqual([40, 40]);
    expect(savingOf(runs)).toBe(outer.cyclesBefore + triangle.cyclesBefore - 40 * (2 + 5));
  });

  test('a group costs its price, and counts as one instruction', () => {
    const runs = whatIf(MIXED, 'mul+srai+add=2', { ...engine, core: 'picorv32' });
    const { before, after } = runs;
    expect(runs.changes).toMatchObject([{ kind: 'group', count: 300, cyclesBefore: 300 * 12 }]);
    expect([savingOf(runs), after.machine.registers]).toEqual([300 * (12 - 2), before.machine.registers]);
    expect(before.profile.instructions - after.profile.instructions).toBe(600);
    expect(after.profile.functions.reduce((sum, { self }) => sum + self, 0)).toBe(after.profile.cycles);
  });
});

test.each(CORES.map(({ name }) => name))('both engines agree on %s, with a timer that lands anywhere', (core) => {
  const handler = 'tick: lw t5, 0(s9); addi t5, t5, 97; sw t5, 0(s9); csrr t5, mepc; add s8, s8, t5; mret';
  const before =
    'li s1, 77; li s9, 0x2004000; sw zero, 0(s9); sw zero, 4(s9); la t0, tick; csrw mtvec, t0; li t0, 128; csrw mie, t0; csrsi mstatus, 8';
  const body = `${PAIR}; andi a0, s11, 7; jal triangle; div a0, a0, s11; xor s1, s1, a0; lw t0, 0(sp)`;
  const program = programOf(
    looped(body, {
      times: 400,
      before,
      after: 'li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)',
      rest: `${TRIANGLE}; ${handler}`,
    }),
  );
  const [one, other] = ENGINES.map(
    ([, engine]) => whatIf(program, 'mul_srai_add=1, triangle=9, divide=2, bne=1, lw=3', { ...engine, core }).after,
  );
  expect([stateOf(other.machine), other.profile]).toEqual([stateOf(one.machine), one.profile]);
  expect([one.stop.reason, one.machine.registers.s8 === 0]).toEqual(['exit', false]);
});

test('a loop in which most instructions are free is still counted exactly', () => {
  const chain = 'slli t0, s1, 1; xor t0, t0, s1; addi t0, t0, 5; srli t1, t0, 3; xor t0, t0, t1; addi s1, t0, 1';
  const program = programOf(looped(chain, { times: 3_000_000 }));
  const { before, after } = whatIf(program, 'slli_xor_addi_srli_xor_addi=1');
  expect([after.machine.instructions, before.machine.cycles - after.machine.cycles]).toEqual([
    before.machine.instructions,
    5 * 3_000_000,
  ]);
});

test('on a pipeline the wait for a result goes too', () => {
  const program = programOf(looped('mul t0, s1, s2; sw t0, 0(sp)'));
  const { before, after } = whatIf(program, 'mul=1', { core: 'application' });
  expect([before, after].map(({ profile }) => profile.stalls.busyUnit)).toEqual([200, 0]);
});

test('the firmware sees the new time', () => {
  const program = programOf(looped('rdcycle s1; mul t0, t0, t0; rdcycle s2; sub s3, s2, s1'));
  const { before, after } = whatIf(program, 'mul=20', { core: 'picorv32' });
  expect(after.machine.registers.s3 - before.machine.registers.s3).toBe(20 - 6);
});

describe('a table', () => {
  const changeOf = (text, options) => whatIf(MIXED, text, options).changes[0];

  test('costs the instructions of a lookup, and its bytes', () => {
    // slli, add, add and lw; then slli, add, lw and ret.
    expect(changeOf('mul=table:8+8:1', { core: 'picorv32' })).toMatchObject({
      cycles: 3 + 3 + 3 + 5,
      table: { bytes: 65536, memory: 'RAM', fits: true },
    });
    expect(changeOf('triangle=table:3', { core: 'picorv32' })).toMatchObject({
      cycles: 3 + 3 + 5 + 6,
      table: { bytes: 32 },
    });
    expect(changeOf('mul=table:16+16').table).toEqual({ bytes: 2 ** 34, memory: 'RAM', fits: false });
  });

  test('waits for its memory, or for the share of it that no cache holds', () => {
    const board = scratch(
      'rom.board.json',
      JSON.stringify({ extends: 'virt', memories: [{ name: 'ROM', base: '0x20000000', size: '1M', waitStates: 7 }] }),
    );
    const dataCache = { size: 1024, ways: 1, lineSize: 16, missCycles: 12 };
    const core = scratch('cached.core.json', JSON.stringify({ extends: 'five-stage', timing: { dataCache } }));
    const cyclesOf = (text, options) => changeOf(text, { board, core: 'five-stage', ...options }).cycles;
    expect([cyclesOf('mul=table:8'), cyclesOf('mul=table:8@rom')]).toEqual([3, 3 + 7]);
    expect([cyclesOf('mul=table:8@rom', { core }), cyclesOf('mul=table:10@rom', { core })]).toEqual([
      3,
      3 + 0.75 * (12 + 4 * 7),
    ]);
  });
});

test.each([
  ['traps', 'ecall', 'it traps or calls the host'],
  ['sleeps', 'wfi', 'it waits for an interrupt'],
])('a function that %s cannot have a price', (_, text, reason) => {
  const before = 'la t0, skip; csrw mtvec, t0; li t0, 8; csrw mie, t0';
  const rest = `other: ${text}; ret; skip: csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret`;
  const program = programOf(looped('jal other', { times: 1, before, after: 'csrw mtvec, zero', rest }));
  expect(() => whatIf(program, 'other=1')).toThrow(reason);
});

test('a function that ends the run may have one', () => {
  const rest = 'leave: li t0, 0x100000; li t1, 0x73333; sw t1, 0(t0); 1: j 1b';
  expect(whatIf(programOf(looped('jal leave', { rest })), 'leave=10').after.stop).toEqual({
    reason: 'exit',
    exitCode: 7,
  });
});

test.each([
  ['mul', 'is not a what-if'],
  ['mul=0', 'must be from 1 to 100,000 cycles'],
  ['mul=fast', '"fast" is not a price for "mul"'],
  ['mul=1,mul=2', '"mul" is given two prices'],
  ['mul=table:30+30', 'at most 32'],
  ['mul=table:8:3', '1, 2, 4 or 8 bytes'],
  ['='.repeat(5000), 'at most 4,096 characters'],
])('"%.20s" is refused', (text, message) => {
  expect(() => parseWhatIf(text)).toThrow(message);
});

test('the names of C++ functions keep their commas', () => {
  expect(parseWhatIf('mix(int, int)=3, operator==(a, b) = table:4')).toMatchObject([
    { what: 'mix(int, int)', price: 3 },
    { what: 'operator==(a, b)', price: { bits: [4] } },
  ]);
});

describe('hartbeat compare --what-if', () => {
  test('sets each beside the run as built', () => {
    const words = ['--what-if', 'remu=4', '--what-if', 'is_prime=table:11:1', '--format', 'json'];
    const { runs } = JSON.parse(hartbeat(['compare', PRIMES, ...words]).stdout);
    expect(runs.map(({ name }) => name)).toEqual(['as built', 'remu=4', 'is_prime=table:11:1']);
    for (const { cycles, whatIf: asked } of runs.slice(1)) {
      const [change] = asked.changes;
      expect(runs[0].cycles - cycles).toBe(change.cyclesBefore - change.count * change.cycles);
    }
  });

  test.each([
    ['is_prim=3', PRIMES, /"is_prim" is no instruction, class, function or suggested group. Nearest: "is_prime"/],
    ['fix_mpy=3', fixture('reference/timing/fft.rv32im.elf'), /"fix_mpy" is always inlined/],
    ['mul=table:8@flash', PRIMES, /the board has no memory "flash". It has "RAM"/],
  ])('explains why %s cannot be done', (text, program, message) => {
    const { status, stderr, stdout } = hartbeat(['compare', program, '--what-if', text]);
    expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(message)]);
  });

  test('warns of what never ran', () => {
    expect(hartbeat(['compare', PRIMES, '--what-if', 'mulhsu=1']).stderr).toContain('"mulhsu" never ran');
  });
});

test('each of several harts has the prices', () => {
  const source = `.globl _start; _start: li sp, 0x80100000; slli t0, a0, 12; add sp, sp, t0; li s11, 50
    2: li a0, 5; jal triangle; add s1, s1, a0; addi s11, s11, -1; bnez s11, 2b
    3: wfi; j 3b; ${TRIANGLE}`;
  const { after } = whatIf(programOf(source), 'triangle=4', { harts: 3 });
  expect(after.profile.harts.map((profile) => functionOf({ profile }, 'triangle').total)).toEqual([200, 200, 200]);
  expect(after.machine.system.processors.map(({ hart }) => hart.readRegister(9))).toEqual([750, 750, 750]);
});

test('the adapter suggests groups with a profile, and prices them in the next as the command does', async () => {
  const FFT = fixture('reference/timing/fft.rv32imc.elf');
  const profiled = async (profile) => {
    const adapter = await launch(FFT, { core: 'picorv32', profile });
    await adapter.go('configurationDone', {}, 'terminated');
    return adapter.bodies('hartbeat.profile')[0];
  };
  const { suggestions } = await profiled(true);
  const { profile, whatIf: asked } = await profiled({
    whatIf: 'mul_srai=2,print_number=7',
    groups: suggestions.candidates,
  });
  const words = ['compare', FFT, '--core', 'picorv32', '--what-if', 'mul_srai=2,print_number=7', '--format', 'json'];
  const [, run] = JSON.parse(hartbeat(words).stdout).runs;
  expect([profile.cycles, run.whatIf]).toMatchObject([run.cycles, asked]);
  await expect(profiled({ whatIf: 'x=1', groups: [{ name: 'x', sites: [{ addresses: [0] }] }] })).rejects.toThrow(
    'is not at 0x00000000',
  );
  await expect(profiled({ whatIf: 'x=1', groups: [null] })).rejects.toThrow(
    'each of "groups" in the launch configuration',
  );
});

test('random text is a what-if with prices in range, or is refused with a message', () => {
  const { pick, below } = seeded(1);
  const pieces = [
    'mul',
    'f(a',
    ')',
    '=',
    '=',
    ',',
    ' ',
    '2',
    '0',
    'table:',
    '8',
    '+',
    ':',
    '@',
    'RAM',
    '\n',
    '1e9',
    '-',
  ];
  const texts = seeds(3000).map(() =>
    seeds(below(9))
      .map(() => pick(pieces))
      .join(''),
  );
  const read = [...texts, ' '.repeat(4096), '= '.repeat(2048)].flatMap((text) => {
    try {
      return parseWhatIf(text);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return [];
    }
  });
  expect(read.length).toBeGreaterThan(0);
  expect(read.filter(({ what, price }) => what === '' || price < 1 || price > 100_000)).toEqual([]);
});
