import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware, InputError, Machine } from '../../simulator';
import { callStack, Debugger, evaluate, formatValue, localsOf, placeOnFunction } from '../../simulator/debug';
import { demangle } from '../../simulator/firmware/demangle';
import { assemble } from '../support/assemble';
import { lineOf, scratchFolder } from '../support/command';
import { launch, stopAt } from '../support/dap';
import { seeded } from '../support/random';
import { finish, fixture } from '../support/run';

const scratch = scratchFolder();
const VALUES = fixture('programs/values.c');

function stoppedIn(name, functionName, bytes = readFileSync(fixture(`programs/${name}`))) {
  const session = new Debugger(new Machine([new Firmware(bytes, name)], { reversible: true }));
  finish(session.run({ goal: { addresses: placeOnFunction(session.program, functionName) }, maxCycles: 5000 }));
  return session;
}

function shown(session, expression, frameIndex = 0) {
  const { value, radix } = evaluate(callStack(session).first(frameIndex + 1)[frameIndex], expression, true);
  return formatValue(session, value, radix);
}

describe('an expression in C', () => {
  const session = stoppedIn('values.elf', 'shifted');

  test.each([
    ['point', '{x = 3, y = -4}'],
    ['control', '{enable = 1, mode = 5, offset = -9, wide = 78187493530}'],
    ['word.high,x', '0x1122'],
    ['word.bytes[0]', "68 'D'"],
    ['matrix', '{{1, 2, 3}, {4, 5, 6}}'],
    ['name', '"hartbeat"'],
    ['first.label', /^0x8000\w+ "first \\"é\\"\\n"$/],
    ['first.next', /^0x8000\w+ <last>$/],
    ['first.next->key * 2 + by', '15'],
    ['handler', /<forward>$/],
    ['ratio', '0.1'],
    ['precise', '-2.5e-300'],
    ['large', '-1234567890123456789'],
    ['colour', 'BLUE'],
    ['access', '(READ | EXECUTE)'],
    ['is_ready && colour == BLUE ? GREEN : RED', 'GREEN'],
    ['&matrix[1][2] - &matrix[0][0]', '5'],
    ['*matrix[1]@2', '{4, 5}'],
    ['((struct point *)&matrix)[1]', '{x = 3, y = 4}'],
    ['*(uint16_t (*)[2])&word', '{13124, 4386}'],
    ['((node_t *)&last)->key', '2'],
    ['(unsigned char)-1 + (signed char)200', '199'],
    ['-1 < 1u', 'false'],
    ['7 / -2 + 7 % -2 + (1 << 4) + ~0', '13'],
    ['0xffffffff + 1', '0'],
    ['1ll << 40,x', '0x10000000000'],
    ['10 / 4.0 + 1e2', '102.5'],
    ["'a' + 010", '105'],
    ['by,b', '0b1011'],
    ['sizeof(node_t) + sizeof samples', '6012'],
    ['$a2', '0x0000000b'],
    ['$x12,d', '11'],
    ['$mstatus & 8', '0x00000000'],
    ['*(int *)0', '<cannot read 0x00000000: nothing is mapped there>'],
  ])('%s is %s', (expression, expected) => {
    expect(shown(session, expression)).toEqual(
      typeof expected === 'string' ? expected : expect.stringMatching(expected),
    );
  });

  test.each([
    ['nothing', 'there is no "nothing" here'],
    ['point.z', 'struct point has no member "z"'],
    ['by +', 'expected a value at the end'],
    ['1 / 0', 'division by zero'],
    ['&$a0', 'has no address'],
    ['point + 1', 'is not a number'],
    ['by,q', 'expected a format'],
    ['consume(1)', 'functions cannot be called'],
    ['$nope', 'there is no register $nope'],
    ['3 = 4', 'not something that can be assigned to'],
    ['('.repeat(500), 'nests at most 100 deep'],
  ])('%s is refused', (expression, message) => expect(() => shown(session, expression)).toThrow(message));

  test('made of random tokens gives a value or a clear error', () => {
    const { pick, below } = seeded(1);
    const tokens =
      '( ) ( ) [ ] * & - + / % << ~ ! ? : @ . -> == , x 0 1 -1 2.5 1e99 4000000000 "a" point name first next key handler matrix control wide int char void double struct sizeof $pc NULL'.split(
        ' ',
      );
    let values = 0;
    for (let round = 0; round < 20_000; round++) {
      const text = Array.from({ length: 1 + below(7) }, () => pick(tokens)).join(' ');
      try {
        values += Math.sign(shown(session, text).length);
      } catch (error) {
        expect([text, error]).toEqual([text, expect.any(InputError)]);
      }
    }
    expect(values).toBeGreaterThan(500);
  });

  test('assigns to members, bit fields, floats, text and registers', () => {
    const edited = stoppedIn('values.elf', 'shifted');
    for (const text of [
      'point.y += 10',
      'control.offset = -1',
      'ratio = 3',
      'name = "ab"',
      '$t4 = 9',
      'origin = point',
    ])
      shown(edited, text);
    expect(['origin', 'control', 'ratio', 'name', '$t4'].map((text) => shown(edited, text))).toEqual([
      '{x = 3, y = 6}',
      '{enable = 1, mode = 5, offset = -1, wide = 78187493530}',
      '3',
      '"ab"',
      '0x00000009',
    ]);
  });
});

describe('C++', () => {
  test('finds members through this, bases and namespaces', () => {
    const session = stoppedIn('classes.elf', 'Square::area');
    const texts = ['side', 'sides', 'name', 'unit', 'instances', 'geometry::Named::longest', 'hidden'].map((text) =>
      shown(session, text),
    );
    expect(texts).toEqual(['6', '4', expect.stringContaining('"square"'), 'geometry::Unit::metre', '1', '9', '5']);
    expect(
      callStack(session)
        .first(3)
        .map(({ name }) => name),
    ).toEqual(['geometry::Square::area', '(anonymous namespace)::bump', 'main']);
    expect([shown(session, 'target + 1', 1), shown(session, 'buffer', 2)]).toEqual(['21', '{items = {10, -20, 30}}']);
  });

  test('finds a virtual base', () => {
    expect(shown(stoppedIn('classes.elf', 'inspect'), 'diamond->root + diamond->right')).toBe('44');
  });

  test.each([
    ['_ZNK8geometry6Square4areaEv', 'geometry::Square::area() const'],
    ['_ZN4core3ptr13drop_in_place17h0123456789abcdefE', 'core::ptr::drop_in_place'],
    ['_RNvCs1234_7mycrate4main', 'mycrate::main'],
    ['_Zbroken', '_Zbroken'],
  ])('demangles %s', (symbol, name) => expect(demangle(symbol)).toBe(name));
});

describe('the Variables view', () => {
  const rows = async (adapter, request) => (await adapter.ask('variables', request)).variables;
  const scope = async (adapter, name, frameIndex = 0) => {
    const { scopes } = await adapter.ask('scopes', { frameId: (await adapter.frames())[frameIndex].id });
    return scopes.find((each) => each.name === name);
  };
  const valuesIn = async (...place) =>
    Object.fromEntries((await rows(place[0], await scope(...place))).map(({ name, value }) => [name, value]));

  test('shows the local of each frame, where caller and callee use one name', async () => {
    const { adapter, at } = await stopAt('values.c', 'factorial-call');
    const stale = await scope(adapter, 'Locals');
    await adapter.breakAt(VALUES, [{ line: at('factorial'), condition: 'n == 2' }]);
    await adapter.go('continue');
    const frames = await Promise.all([0, 1, 2, 3].map((index) => valuesIn(adapter, 'Locals', index)));
    expect(frames).toMatchObject([{ n: '2', calls: '3' }, { n: '3' }, { n: '4' }, { result: '11' }]);
    await expect(rows(adapter, stale)).rejects.toThrow('from an earlier stop');
  });

  test('shows file-level statics, globals, and a local that another hides', async () => {
    const { adapter } = await stopAt('values.c', 'shadowed');
    expect(Object.keys(await valuesIn(adapter, 'Statics'))).toEqual(['counter', 'first', 'last']);
    expect(await valuesIn(adapter, 'Globals')).toMatchObject({ origin: '{x = 3, y = -4}' });
    const outer = `sum (line ${lineOf(VALUES, 'shadowed') - 4})`;
    expect(await valuesIn(adapter, 'Locals')).toMatchObject({ sum: '100', [outer]: '0', values: '{0, 1, 4, 9}' });
  });

  test('pages a long array, follows pointers, and gives each row an expression', async () => {
    const { adapter } = await stopAt('values.c', 'end');
    const samples = await adapter.ask('evaluate', { expression: 'samples' });
    expect(samples).toMatchObject({ type: 'uint16_t [3000]', indexedVariables: 3000 });
    expect(await rows(adapter, { ...samples, filter: 'indexed', start: 2000, count: 2 })).toMatchObject([
      { name: '[2000]', value: '2007' },
      { value: '0' },
    ]);
    const [next] = await rows(adapter, await adapter.ask('evaluate', { expression: 'first' }));
    expect((await rows(adapter, next))[1]).toMatchObject({
      name: 'key',
      value: '2',
      evaluateName: 'first.next->key',
      type: 'short int',
    });
  });

  test('edits a variable, and a register that a callee has saved', async () => {
    const { adapter } = await stopAt('values.c', 'widen');
    const edit = async (name, value, ...place) =>
      (await adapter.ask('setVariable', { ...(await scope(adapter, ...place)), name, value })).value;
    expect(await edit('small', 'small + 4', 'Locals')).toBe('7');
    const before = await adapter.value('$s0');
    await edit('s0', '0x1234', 'Registers', 1);
    expect([await valuesIn(adapter, 'Registers', 1), await adapter.value('$s0')]).toMatchObject([
      { s0: '0x00001234', a0: '<not saved>' },
      before,
    ]);
  });

  test('says what has been optimised out, in inlined frames too', async () => {
    const adapter = await launch(fixture('programs/values-optimised.elf'));
    await adapter.breakAt(VALUES, [{ line: lineOf(VALUES, 'inlined') }]);
    await adapter.go('configurationDone');
    expect((await adapter.frames()).map(({ name, line }) => [name, line]).slice(0, 2)).toEqual([
      ['clamp [inlined]', lineOf(VALUES, 'inlined')],
      ['total', lineOf(VALUES, 'walk')],
    ]);
    expect(await valuesIn(adapter, 'Locals')).toMatchObject({ value: '8', limit: '5', excess: '3' });
    expect(Object.values(await valuesIn(adapter, 'Locals', 2))).toContain('<optimized out>');
  });

  test('switches to hexadecimal', async () => {
    const { adapter } = await stopAt('values.c', 'widen');
    expect(await adapter.value('origin', { format: { hex: true } })).toBe('{x = 0x3, y = 0xfffffffc}');
    await adapter.ask('hartbeat.setHex', { hex: true });
    expect([await adapter.value('small'), await adapter.value('small,d')]).toEqual(['0x3', '3']);
  });

  test('decodes CSRs, and has the stack through a trap handler', async () => {
    const { adapter } = await stopAt('ticking.c', 'handler');
    expect(await valuesIn(adapter, 'CSRs')).toMatchObject({
      mcause: '0x80000007 (machine timer interrupt)',
      mstatus: '0x00001880 (MPIE MPP=machine)',
      mtvec: expect.stringContaining('(on_timer)'),
    });
    expect((await adapter.frames()).map(({ name }) => name)).toEqual([
      'on_timer',
      'main [machine timer interrupt]',
      '_start',
    ]);
    expect(await valuesIn(adapter, 'Locals', 1)).toEqual({ value: '1' });
  });
});

test('completion offers members, names in scope and registers', async () => {
  const { adapter } = await stopAt('values.c', 'shifted');
  const offered = async (text) =>
    (await adapter.ask('completions', { text, column: text.length + 1 })).targets.map(({ label }) => label);
  expect(await Promise.all(['1 + first.next->l', 'word.', 'poi', '$mst'].map(offered))).toEqual([
    ['label'],
    ['whole', 'bytes', 'low', 'high'],
    ['point'],
    ['$mstatus', '$mstatush'],
  ]);
});

test('a bad expression or address fails that request alone, and a hover cannot assign', async () => {
  const { adapter } = await stopAt('values.c', 'shifted');
  await expect(adapter.value('*(int *)16')).rejects.toThrow('cannot read 0x00000010');
  await expect(adapter.value('by = 1', { context: 'hover' })).rejects.toThrow('an assignment is not allowed here');
  await expect(adapter.ask('readMemory', { memoryReference: 'x', count: 4 })).rejects.toThrow('"x" is not an address');
  await expect(adapter.ask('writeMemory', { memoryReference: '0x10', data: 'AA==' })).rejects.toThrow(
    'nothing is mapped there',
  );
  expect(await adapter.ask('readMemory', { memoryReference: '0x87fffffe', count: 8 })).toMatchObject({
    data: 'AAA=',
    unreadableBytes: 6,
  });
  const { memoryReference } = await adapter.ask('evaluate', { expression: 'by' });
  await adapter.ask('writeMemory', { memoryReference, offset: 1, data: 'AQ==' });
  expect(await adapter.value('by')).toBe('267');
});

test("looking at the UART's data register does not consume the byte", async () => {
  const adapter = await launch(scratch('a.bin', assemble('li t0, 0x10000000; lbu a0, 0(t0); ebreak').bytes), {
    stopOnEntry: true,
  });
  await adapter.go('configurationDone');
  await adapter.ask('hartbeat.input', { text: 'xy' });
  expect(await adapter.value('*(char *)0x10000000')).toBe("120 'x'");
  await adapter.ask('readMemory', { memoryReference: '0x10000000', count: 8 });
  await adapter.go('continue');
  expect(await adapter.value('a0,c')).toBe("120 'x'");
});

describe('with debug information that is missing or damaged', () => {
  const ELF = readFileSync(fixture('programs/values.elf'));
  const renamed = (...sections) =>
    sections.reduce((text, name) => text.replace(`${name}\0`, `${name.toUpperCase()}\0`), ELF.toString('latin1'));

  test.each([
    ['call frame information', ['.debug_frame'], false],
    ['any debug information', ['.debug_frame', '.debug_info', '.debug_line'], false],
    ['symbols either', ['.debug_frame', '.debug_info', '.debug_line'], true],
  ])('without %s, the code itself gives the same callers at every instruction', (_, sections, isStripped) => {
    const sessions = [ELF, Buffer.from(renamed(...sections), 'latin1')].map((bytes) =>
      stoppedIn('a.elf', 'main', bytes),
    );
    if (isStripped)
      Object.defineProperty(sessions[1].program, 'symbols', { value: new Firmware(Uint8Array.of(1), 'a.bin').symbols });
    const callers = (session) =>
      [
        ...new Set(
          callStack(session)
            .first(50)
            .map(({ physical }) => physical),
        ),
      ].map(({ pc }) => pc);
    while (sessions[1].machine.cycles < sessions[0].machine.cycles) finish(sessions[1].advance());
    for (let step = 0; step < 700; step++) {
      expect(callers(sessions[1])).toEqual(callers(sessions[0]));
      for (const session of sessions) finish(session.advance());
    }
  });

  test('there is one warning, and disassembly and stepping still work', async () => {
    const adapter = await launch(
      scratch('damaged.elf', Buffer.from(renamed('.debug_abbrev', '.debug_line_str'), 'latin1')),
    );
    await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'widen' }] });
    await adapter.go('configurationDone');
    await adapter.go('next');
    const frames = await adapter.frames();
    expect(frames.map(({ name, source }) => [name, source])).toEqual([
      ['widen', undefined],
      ['main', undefined],
      ['_start', undefined],
    ]);
    const request = {
      memoryReference: frames[0].instructionPointerReference,
      instructionOffset: -1,
      instructionCount: 2,
    };
    expect((await adapter.ask('disassemble', request)).instructions).toMatchObject([
      { symbol: 'widen', instruction: 'c.addi16sp sp, -48' },
      {},
    ]);
    expect(adapter.printed('console').match(/warning/g)).toHaveLength(1);
  });

  test('random damage gives values or clear errors', () => {
    const { below } = seeded(2);
    const optimised = readFileSync(fixture('programs/values-optimised.elf'));
    let values = 0;
    for (let round = 0; round < 250; round++) {
      const bytes = Buffer.from(round % 2 ? ELF : optimised);
      const start = bytes.indexOf('hartbeat') + 100;
      for (let count = 0; count < 6; count++) bytes[start + below(bytes.length - 900 - start)] = below(256);
      const session = stoppedIn('a.elf', 'consume', bytes);
      for (const frame of callStack(session).first(10)) {
        for (const name of [
          ...(session.program.tolerate(() => localsOf(frame).map((each) => each.name)) ?? []),
          'first',
          'control',
          'matrix',
        ]) {
          try {
            values += Math.sign(shown(session, name, frame.index).length);
          } catch (error) {
            expect(error).toBeInstanceOf(InputError);
          }
        }
      }
    }
    expect(values).toBeGreaterThan(2000);
  });
});
