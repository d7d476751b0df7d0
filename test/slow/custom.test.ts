import { mkdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CORES } from '../../simulator';
import { bytesOf, problemsOf } from '../support/assembly';
import { hartbeat, scratchFolder } from '../support/command';
import { description, problemsIn, runCustom, translatedShare } from '../support/custom';
import { ENGINES, stateOf } from '../support/run';

const scratch = scratchFolder();
const ADD = 'X[rd] = (unsigned<32>)(X[rs1] + X[rs2]);';
const repeated = (body, times = 20) => `li s11, ${times}; 99: ${body}; addi s11, s11, -1; bnez s11, 99b`;
const whole = (instructions, state = '') =>
  `InstructionSet X extends RV32I { architectural_state { ${state} } instructions {\n${instructions} } }`;

describe.each(ENGINES)('in %s', (_, engine) => {
  const run = (text, program, options = {}) => runCustom(text, program, { ...engine, ...options });

  test('functions, parameters, tables and a register of any width', () => {
    const text = description(
      { MAC: 'ACC += (signed)X[rs1] * (signed)X[rs2]; X[rd] = ones(ACC[SHIFT + 7:SHIFT]);' },
      {
        state:
          'unsigned int SHIFT = 64; register signed<72> ACC; const unsigned<3> NIBBLE[16] = {0,1,1,2,1,2,2,3,1,2,2,3,2,3,3,4};',
        functions: 'unsigned<4> ones(unsigned<8> byte) { return NIBBLE[byte[7:4]] + NIBBLE[byte[3:0]]; }',
      },
    );
    const { machine, registers } = run(text, `li a1, 0x7fffffff; li a2, 0x80000000; ${repeated('mac a0, a1, a2')}`);
    expect(machine.readCustomRegister('ACC')).toBe(BigInt.asUintN(72, -20n * 0x7fffffffn * 0x80000000n));
    expect(registers.a0).toBe(7);
  });

  test('a 16-bit instruction, and a branch to a label', () => {
    const text = whole(`
      C_SWAP { encoding: 4'b0001 :: rd[4:0] :: 7'b0000010; assembly: "{name(rd)}"; behavior: X[rd] = X[rd][15:0] :: X[rd][31:16]; }
      LOOP {
        encoding: imm[12:12] :: imm[10:5] :: 5'b00000 :: rs1[4:0] :: 3'b000 :: imm[4:1] :: imm[11:11] :: 7'b0101011;
        assembly: "{name(rs1)}, {imm}";
        behavior: { X[rs1]--; if (X[rs1] != 0) PC = (unsigned<32>)(PC + (signed)imm); }
      }`);
    const { registers, machine } = run(
      text,
      'li a0, 0x123; li a1, 21; again: c.swap a0; addi a3, a3, 1; loop a1, again',
      { march: 'rv32imc' },
    );
    expect([registers.a0, registers.a1, registers.a3, machine.readMemory(0x80000006, 2)]).toEqual([
      0x1230000,
      0,
      21,
      Uint8Array.of(0x02, 0x15),
    ]);
  });

  test('a register file, with its own names in assembly', () => {
    const encoding = (funct3) =>
      `encoding: 7'b0 :: 3'b0 :: vs[1:0] :: rs1[4:0] :: 3'd${funct3} :: 3'b0 :: vd[1:0] :: 7'b0001011;`;
    const text = whole(
      `VADD { ${encoding(0)} assembly: "{name(vd)}, {name(vs)}, {name(rs1)}";
        behavior: for (int i = 0; i < 8; i++) V[vd][i] = (signed<16>)(V[vs][i] + X[rs1] * i); }`,
      'register signed<16> V[4][8];',
    );
    const { machine } = run(text, `li a0, -1; ${repeated('vadd v3, v3, a0')}; vadd v1, v3, zero`);
    expect(machine.readCustomRegister('V', 1).toString(16)).toBe('ff74ff88ff9cffb0ffc4ffd8ffec0000');
  });

  test('custom CSRs are reached by name, and the read-only ones only by behaviours', () => {
    const state =
      'register unsigned<32> gain [[csr=0x800]]; register unsigned<8> uses [[csr=0xcc0]]; register unsigned<32> last [[csr=0x801]] [[read_only]];';
    const text = description({ SCALE: 'last = X[rs1]; uses++; X[rd] = (unsigned<32>)(X[rs1] * gain);' }, { state });
    const start = `csrwi gain, 3; li a1, 14; ${repeated('scale a0, a1, zero', 260)}; csrr a2, uses; csrr a3, 0x801`;
    for (const name of ['uses', 'last']) {
      const { registers, stop } = run(text, `${start}; csrw ${name}, a1`);
      expect([registers.a0, registers.a2, registers.a3, stop.trap.code]).toEqual([42, 4, 14, 2]);
    }
  });

  test.each([
    ['its second store faults', 'MEM[X[rs2] + 3:X[rs2]] = 1;', 7],
    ['a later load faults', 'COUNT += MEM[X[rs2]];', 5],
    ['it raises an exception', 'if (X[rs2] == 0) raise(0, 24);', 24],
    ['a loop of unknown length faults', 'for (unsigned<32> n = X[rs1]; n > 0x80100000; n--) MEM[X[rs2]] = 1;', 7],
  ])('an instruction has no effect at all if %s', (_, last, code) => {
    const text = description(
      { MANY: `COUNT++; X[rd] = COUNT; MEM[X[rs1] + 3:X[rs1]] = COUNT; ${last}` },
      { state: 'register unsigned<32> COUNT;' },
    );
    const program = `li a1, 0x80100004; li a3, 0x80200000; li a4, 21
      again: addi a4, a4, -1; snez a2, a4; mul a2, a2, a3; many a0, a1, a2; j again`;
    const { machine, registers, stop } = run(text, program);
    expect([
      stop.trap.code,
      registers.a0,
      machine.readCustomRegister('COUNT'),
      machine.readMemory(0x80100004, 1)[0],
    ]).toEqual([code, 20, 20n, 20]);
  });

  test('a load sees an earlier store of its instruction', () => {
    const text = description({ BOTH: 'MEM[X[rs1]] = 0xab; X[rd] = MEM[X[rs2] + 3:X[rs2]];' });
    expect(
      run(text, `li a1, 0x80100002; li a2, 0x80100000; ${repeated('sw s11, 0(a2); both a0, a1, a2')}`).registers.a0,
    ).toBe(0xab0001);
  });

  test('stores to a device happen in their order', () => {
    const text = description({ PUT: 'for (int i = 0; i < 4; i++) MEM[X[rs1]] = X[rs2][8 * i + 7:8 * i];' });
    expect(run(text, `li a1, 0x10000000; li a2, 0x64636261; ${repeated('put zero, a1, a2')}`).output).toBe(
      'abcd'.repeat(20),
    );
  });

  test('a loop runs as long as its operands say', () => {
    const text = description({
      GCD: 'unsigned<32> a = X[rs1], b = X[rs2]; while (b != 0) { unsigned<32> r = a % b; a = b; b = r; } X[rd] = a;',
      LENGTH: 'unsigned<32> n = 0; while (MEM[X[rs1] + n] != 0) n++; X[rd] = n;',
    });
    const program = `li a1, 1134903170; li a2, 14930352; la a4, text; ${repeated('gcd a0, a1, a2; length a3, a4, zero')}
      .data; text: .fill 1000, 1, 65; .byte 0`;
    expect(run(text, program).registers).toMatchObject({ a0: 34, a3: 1000 });
  });

  test('a loop that does not end for some operands is an error at its line, when it meets them', () => {
    const text = description({ ADD2: ADD, EVEN: 'unsigned<32> n = X[rs1];\nwhile (n != 0) n -= 2;\nX[rd] = 1;' });
    expect(run(text, 'li a1, 600; even a0, a1, zero').registers.a0).toBe(1);
    expect(() => run(text, 'li a1, 601; even a0, a1, zero')).toThrow(
      'test.core_desc:7:1: this loop has not ended after 250,000 statements',
    );
  });
});

describe('the cost', () => {
  const text = description({
    ONE: ADD,
    'FIVE [[cycles=5]]': ADD,
    'PIPED [[cycles=5]] [[pipelined]]': ADD,
    'SLOWLY [[cycles=5]] [[pipelined=3]]': ADD,
    'VARIES [[cycles=X[rs2] + 1]]': ADD,
  });
  /** Of one pass, beyond that of an empty one. */
  function cyclesOf(body, core) {
    const cycles = (inner, times) => {
      const [one, other] = ENGINES.map(
        ([, engine]) =>
          runCustom(text, `li a2, 6; ${repeated(`${inner}; .rept 6; nop; .endr`, times)}`, { ...engine, core }).machine,
      );
      expect(stateOf(other)).toEqual(stateOf(one));
      return one.cycles;
    };
    const pass = (inner) => (cycles(inner, 40) - cycles(inner, 30)) / 10;
    return pass(body) - pass('');
  }

  // Each row: one cycle, five, as many as an operand says, three pipelined ones apart, and three that wait for each other.
  const EXPECTED = {
    ideal: [1, 5, 7, 3, 3],
    'five-stage': [1, 5, 7, 3, 11],
    fe310: [1, 5, 7, 3, 11],
    application: [1, 5, 7, 3, 11],
    hazard3: [1, 5, 7, 15, 15],
    picorv32: [4, 8, 10, 24, 24],
    'picorv32-small': [4, 8, 10, 24, 24],
    samara: [5, 8, 10, 24, 24],
  };

  test.each(CORES.map(({ name }) => name))('on %s', (core) => {
    const bodies = [
      'one a0, a1, a2',
      'five a0, a1, a2',
      'varies a0, a1, a2',
      'piped a0, a1, a2; piped a3, a1, a2; piped a4, a1, a2',
      'piped a0, a1, a2; piped a0, a0, a2; piped a0, a0, a2',
    ];
    expect(bodies.map((body) => cyclesOf(body, core))).toEqual(EXPECTED[core]);
  });

  test('of a pipelined unit that takes an instruction every third cycle', () => {
    expect(cyclesOf('slowly a0, a1, a2; slowly a3, a1, a2', 'five-stage')).toBe(4);
  });

  test("is the core file's, if that names the instruction", () => {
    const core = (base) =>
      scratch(
        `${base}.core.json`,
        JSON.stringify({ version: 1, extends: base, timing: { instructions: { five: { cycles: 9 } } } }),
      );
    expect(['five-stage', 'picorv32'].map((base) => cyclesOf('five a0, a1, a2', core(base)))).toEqual([9, 12]);
  });
});

test('a loop on a custom instruction runs translated', () => {
  const text = description({ MAC: 'X[rd] = (unsigned<32>)(X[rd] + X[rs1] * X[rs2]);' });
  const { machine, registers } = runCustom(text, `li a1, 3; li a2, 5; ${repeated('mac a0, a1, a2', 100_000)}`, {
    profile: true,
    translateAfter: 10,
  });
  expect([registers.a0, translatedShare(machine) > 0.99]).toEqual([1_500_000, true]);
});

describe('a faulty description', () => {
  const one = (behaviour, rest = {}) => problemsIn(description({ OP: behaviour }, rest));

  test.each([
    ['while (1) X[rd]++;', '5 error: this loop never ends'],
    ['for (unsigned<4> i = 0; i < 16; i++) X[rd]++;', '5 error: this loop does not end within 4,096 rounds'],
    ['X[rd] = X[rs1] + 1;', '5 warning: unsigned<33> is narrowed to unsigned<32>; write the cast (unsigned<32>)'],
    ['X[rd] = X[rs3];', expect.stringMatching(/^5 error: "rs3" is not declared/)],
    ['X[rd] = process.exit(1);', expect.stringMatching(/^5 error: /)],
    ['X[rd] = constructor(1);', expect.stringMatching(/^5 error: "constructor" is not declared/)],
    ['unsigned<100000000> huge = 0;', expect.stringMatching(/^5 error: .*bits/)],
    ['spawn { X[rd] = 1; }', expect.stringMatching(/^5 error: .*spawn.* not supported/)],
    ['float half = 1;', expect.stringMatching(/^5 error: .*not supported/)],
    [`X[rd] = ${'('.repeat(5000)}1${')'.repeat(5000)};`, expect.stringMatching(/^5 error: .*nested/)],
  ])('%#: %.40s', (behaviour, problem) => expect(one(behaviour)).toEqual([problem]));

  test('cannot call the host', () => {
    expect(one('X[rd] = system(1);', { functions: 'extern unsigned<32> system(unsigned<32> what);' })).toEqual([
      expect.stringMatching(/^5 error: .*extern/),
    ]);
  });

  test('cannot import what is not a description', () => {
    expect(problemsIn('import "/etc/passwd"')).toEqual([expect.stringMatching(/^1 error: cannot import .* neither/)]);
  });

  test('cannot take long to read, however many its instructions', () => {
    const slow = 'for (int i = 0; i < 4000; i++) for (int j = 0; j < 4000; j++);';
    const text = description(Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`OP${index}`, slow])));
    expect(problemsIn(text)).toEqual([expect.stringMatching(/^\d\d? error: .* over 200,000 statements/)]);
  });

  test.each(ENGINES)('cannot keep a run from yielding in %s', (_, engine) => {
    const text = description({ SLOW: 'for (unsigned<32> n = X[rs1]; n != 0; n--);' });
    const { machine } = runCustom(text, 'li a1, 5000; ebreak; again: slow zero, a1, zero; j again', engine);
    machine.system.hart.pc += 4;
    expect([machine.run({ quantum: 1e6 }).reason, machine.cycles < 1e5]).toEqual(['yield', true]);
  });

  test('cannot recurse without end', () => {
    const text = description(
      { OP: 'X[rd] = deeper(X[rs1]);' },
      { functions: 'unsigned<32> deeper(unsigned<32> n) { return deeper(n); }' },
    );
    expect(() => runCustom(text, 'op a0, a0, a0')).toThrow(/test.core_desc:3:\d+: calls are nested more than 64 deep/);
  });

  test.each([
    ["20'b0 :: rd[4:0] :: 6'b001011", /^2 error: .*31 bits/],
    [
      "7'b0000001 :: rs2[4:0] :: rs1[4:0] :: 3'b000 :: rd[4:0] :: 7'b0110011",
      /^2 error: the encodings of OP and MUL overlap: both match 0x02000033/,
    ],
    ["20'b0 :: rd[4:0] :: 7'b1010011", /^2 warning: OP is outside the custom opcode space/],
  ])('with the encoding %s', (encoding, problem) => {
    expect(problemsIn(whole(`OP { encoding: ${encoding}; behavior: X[rd] = 0; }`))).toEqual([
      expect.stringMatching(problem),
    ]);
  });
});

describe('files', () => {
  const text = `import "../vendor/rv_base/RV32I.core_desc"\nimport "parts/shared état.core_desc"\n// café\n${description({ 'TWICE [[cycles=7]]': 'X[rd] = twice(X[rs1]);' }).replace('RV32I', 'RV32I, Shared').replace('extends', 'combines')}`;
  const program = scratch('main.s', '.globl main\nmain: li a1, 21\ntwice a0, a1, zero\nret\n');
  mkdirSync(scratch('parts'));
  scratch(
    'parts/shared état.core_desc',
    'InstructionSet Shared { functions { unsigned<32> twice(unsigned<32> n) { return n << 1; } } }',
  );
  const file = scratch('my set.core_desc', text);

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['a BOM and CRLF', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', Buffer.from(text, 'latin1')],
  ])('a description in %s imports its neighbour, and the base set from anywhere', (name, bytes) => {
    expect(hartbeat(['run', program, '--extension', scratch(`${name}.core_desc`, bytes)])).toMatchObject({
      status: 42,
      stderr: expect.not.stringContaining('warning'),
    });
  });

  test('the instruction assembles, disassembles, is traced, and has its own cost in the profile', () => {
    const flags = ['--extension', file, '--core', 'ideal'];
    expect(hartbeat(['asm', program, '-o', scratch('main.elf'), ...flags]).status).toBe(0);
    expect(hartbeat(['disasm', scratch('main.elf'), ...flags]).stdout).toMatch(/twice\s+a0, a1, zero .* 0005850b/);
    expect(hartbeat(['trace', scratch('main.elf'), ...flags]).stdout).toMatch(/twice\s+a0, a1, zero/);
    const profile = (...more) => hartbeat(['profile', scratch('main.elf'), ...flags, ...more]).stdout;
    expect(JSON.parse(profile('--format', 'json')).custom).toEqual([
      { name: 'twice', file, line: 8, count: 1, cycles: 7 },
    ]);
    expect(profile()).toMatch(/Custom instruction\n +7 +77.8% +1 +7.00 +twice\n/);
  });

  test('a header is not made of an empty file', () => {
    expect(hartbeat(['header', scratch('empty.core_desc', '')])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('describes no instruction'),
    });
  });

  test('without its description it is unknown, and a broken one is named with its line', () => {
    expect(problemsOf('twice a0, a1, zero')).toMatchObject([{ severity: 'error', text: 'twice' }]);
    expect(bytesOf('twice a0, a1, zero', { extensions: [file] }).toString('hex')).toContain('0b850500');
    const { status, stderr } = hartbeat([
      'run',
      program,
      '--extension',
      scratch('broken.core_desc', text.replace('X[rs1]', 'X[rs1')),
    ]);
    expect([status, stderr]).toEqual([
      125,
      expect.stringMatching(/^.*broken.core_desc:8:\d+: error: expected "\]"[^\n]*\n$/),
    ]);
  });
});
