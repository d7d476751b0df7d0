import { describe, expect, test } from 'vitest';
import { readSvd, svdWarningsOf } from '../../simulator/board/svd/read';
import { runSource } from '../support/assembly';
import { scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { seeded, seeds } from '../support/random';
import { ENGINES, fixture } from '../support/run';
import { BASE, field, named, register, svdOf, tags } from '../support/svd';

const scratch = scratchFolder();
const fileOf = (...parts) => scratch('chip.svd', svdOf(...parts));
/** `t0` is the peripheral's base. */
const run = (code, options) => runSource(`_start: li t0, ${BASE}; ${code}; ebreak`, options).machine;
const registersAfter = (registers, code, options = {}) => run(code, { svd: fileOf(registers), ...options }).registers;
const byte = (name, offset, more) => register(name, offset, { size: 8, ...more });

describe('an access', () => {
  test.each(ENGINES)('reaches each register that it covers, in %s', (_, engine) => {
    const registers = [byte('LOW', 0, { resetValue: 1 }), byte('HIGH', 1, { resetValue: 17 })];
    const code = 'lhu a0, 0(t0); li t1, 0x44332211; sw t1, 0(t0); lw a1, 0(t0); lbu a2, 1(t0)';
    expect(registersAfter(registers, code, engine)).toMatchObject({ a0: 0x1101, a1: 0x2211, a2: 0x22 });
  });

  test('may start in a gap, and have 64 bits', () => {
    const registers = [byte('A', 1, { resetValue: 5 }), register('B', 6, { size: 16, resetValue: 0x1234 })];
    const machine = run('ld a0, 0(t0)', { svd: fileOf(registers), march: 'rv64im' });
    expect(machine.readBits('a0')).toBe(0x1234_0000_0000_0500n);
  });

  test('sets off nothing in the registers and bytes beside it', () => {
    const registers = [
      byte('DATA', 0),
      byte('EVENTS', 1, { resetValue: 7, readAction: 'clear' }),
      register('FLAGS', 2, { size: 16, resetValue: 0x0f0f, modifiedWriteValues: 'zeroToToggle' }),
    ];
    const code = 'lbu a0, 0(t0); sb zero, 0(t0); sb zero, 2(t0); lw a1, 0(t0); lw a2, 0(t0)';
    expect(registersAfter(registers, code)).toMatchObject({ a1: 0x0ff00700, a2: 0x0ff00000 });
  });

  test.each(seeds(20))('to plain registers of any size and overlap is one to memory, with seed %i', (seed) => {
    const random = seeded(seed);
    const places = seeds(8).map(() => [random.below(13), random.pick([1, 2, 4])]);
    const svd = fileOf(
      places.map(([offset, size], index) => register(`R${index}`, offset, { size: 8 * size })),
      { addressBlock: tags({ offset: 0, size: 16 }) },
    );
    const { bus } = run('nop', { svd }).system;
    const memory = Buffer.alloc(16);
    for (const _ of seeds(50)) {
      const [offset, size, value] = [random.below(13), random.pick([1, 2, 4]), random.word()];
      const device = bus.deviceAt(BASE + offset, size);
      expect(device.read(BASE + offset, size) >>> 0).toBe(memory.readUIntLE(offset, size));
      device.write(BASE + offset, size, value);
      for (const at of seeds(size, offset))
        if (places.some(([start, length]) => at >= start && at < start + length))
          memory[at] = value >>> (8 * (at - offset));
    }
    expect(Buffer.from(bus.peek(BASE, 16))).toEqual(memory);
  });
});

describe('registers at one address', () => {
  const command = register('COMMAND', 0, { access: 'write-only', resetValue: 3 });
  const status = register('STATUS', 0, { alternateRegister: 'COMMAND', access: 'read-only', resetValue: 0x20 });
  const WRITE = 'lw a0, 0(t0); li t1, 0xff; sw t1, 0(t0); lw a1, 0(t0)';

  test.each([
    ['a write-only and a read-only one', [command, status], 0x20, 0x20],
    ['the same in the other order', [status, command], 0x20, 0x20],
    [
      'a write-only one that clears flags',
      [status, register('CLEAR', 0, { access: 'write-only', modifiedWriteValues: 'oneToClear' })],
      0x20,
      0,
    ],
    [
      'two with different fields',
      [register('IN', 0, { fields: field('A', '1:0') }), register('OUT', 0, { fields: field('B', '5:4') })],
      0,
      0x33,
    ],
    [
      'a read-only byte in a word',
      [register('ALL', 0, { resetValue: 0x100 }), byte('ID', 0, { access: 'read-only', resetValue: 9 })],
      0x109,
      9,
    ],
  ])('%s', (_, registers, a0, a1) => {
    expect(registersAfter(registers, WRITE)).toMatchObject({ a0, a1 });
  });

  test('a pinned byte leaves the others of its word alone', () => {
    fileOf([byte('A', 0, { resetValue: 1 }), byte('B', 1), byte('C', 2, { resetValue: 3 })], { appendToName: '_R' });
    const pinned = { 'P.B_R': 2, 'P.A': 4 };
    const board = scratch('my.board.json', JSON.stringify({ extends: 'virt', svd: 'chip.svd', pinned }));
    expect(run('lw a0, 0(t0)', { board }).registers.a0).toBe(0x030204);
  });
});

test('a write-once register takes one write after each reset', () => {
  const svd = fileOf([register('KEY', 0, { access: 'read-writeOnce' })]);
  const { registers, system } = run('li t1, 5; sw t1, 0(t0); li t1, 6; sw t1, 0(t0); lw a0, 0(t0)', { svd });
  system.circuit.resets.resetChip('watchdog');
  system.bus.deviceAt(BASE, 4).write(BASE, 4, 7);
  expect([registers.a0, system.bus.peek(BASE, 1)[0]]).toEqual([5, 7]);
});

test.each([
  [[register('CTL', 0)], ['T_CTL_REG']],
  [[register('R[%s]', 0, { dim: 2, dimIncrement: 4 })], ['T_R_REG[0]', 'T_R_REG[1]']],
  [[register('R%s', 0, { dim: 2, dimIncrement: 4, dimIndex: '9-10' })], ['T_R9_REG', 'T_R10_REG']],
  [[register('%sX', 0, { dim: 2, dimIncrement: 4, dimIndex: 'C-D' })], ['T_CX_REG', 'T_DX_REG']],
  [
    [register('R', 0), register('R', 0, { alternateGroup: 'HOST' })],
    ['T_R_REG', 'T_R_HOST_REG'],
  ],
])('a name has its prefix, index, group and suffix, %#', (registers, names) => {
  const peripherals = readSvd(fileOf(registers, { prependToName: 'T_', appendToName: '_REG' }));
  expect(peripherals[0].registers.map(({ name }) => name)).toEqual(names);
  expect(svdWarningsOf(peripherals)).toEqual([]);
});

test('the Peripherals view has constraints, values for writing, names of places, and notes', async () => {
  const lists = [
    tags({ enumeratedValues: [tags({ usage: 'read' }), named('Pending', 1)] }),
    tags({ enumeratedValues: [tags({ usage: 'write' }), named('Clear', 2)] }),
  ];
  const flag = field('F', '1:0', { writeConstraint: tags({ useEnumeratedValues: true }) });
  const svd = fileOf([
    register('LEVEL', 0, { writeConstraint: tags({ range: tags({ minimum: 1, maximum: 5 }) }) }),
    register('FLAGS', 4, { fields: flag.replace('</field>', `${lists.join('')}$&`) }),
    register('FIFO', 8, { resetMask: '0xffffff00', readAction: 'modifyExternal' }),
    register('R[%s]', 12, { dim: 1, dimArrayIndex: named('UART', 0), description: 'Priority' }),
  ]);
  const adapter = await launch(fixture('peripherals/pins.s'), { board: 'hifive1', svd, stopOnEntry: true });
  await adapter.go('configurationDone');
  const write = (place) => adapter.ask('hartbeat.writeRegister', { peripheral: 0, ...place });
  await expect(write({ register: 0, value: 6 })).rejects.toThrow('allows LEVEL only 1 to 5');
  await expect(write({ register: 1, field: 0, value: 1 })).rejects.toThrow('allows F only its named values');
  await write({ register: 0, value: 5 });
  await write({ register: 1, field: 0, value: 2 });
  expect((await adapter.ask('hartbeat.registers', { peripheral: 0 })).registers).toMatchObject([
    { value: 5 },
    { value: 2, fields: [{ values: [{ name: 'Pending' }], writeValues: [{ name: 'Clear' }] }] },
    { description: expect.stringMatching(/not simulated.*0xff are undefined/s) },
    { description: 'UART: Priority' },
  ]);
});
