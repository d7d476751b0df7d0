import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BOARDS, declareRegisters, explainStop } from '../../simulator';
import { readSvd } from '../../simulator/board/svd/read';
import { findBoard } from '../../simulator/chips/boards';
import { runSource } from '../support/assembly';
import { hartbeat, scratchFolder } from '../support/command';
import { ENGINES, fixture } from '../support/run';

const scratch = scratchFolder();
const QUIRKS = fixture('machines/quirks.svd');
const boardFile = (settings) => scratch('my.board.json', JSON.stringify(settings));

const svdOf = (registers) => `<device><peripherals>
<peripheral><name>P</name><baseAddress>0x40000000</baseAddress><registers>
${registers}
</registers></peripheral></peripherals></device>`;
const register = (name, offset, more = '') =>
  `<register><name>${name}</name><addressOffset>${offset}</addressOffset>${more}</register>`;
const field = (name, range, more = '') => `<field><name>${name}</name><bitRange>[${range}]</bitRange>${more}</field>`;

test.each(BOARDS)('the built-in board $name passes the checks of a board file', (board) => {
  expect(findBoard(boardFile(board)).devices).toEqual(board.devices);
});

test('a board file changes, adds and leaves out parts, and finds files from its own folder', () => {
  scratch('near.core.json', '{"extends": "fe310"}');
  const memories = [
    { name: 'RAM', size: '64K' },
    { name: 'more', base: '0x90000000', size: 256 },
  ];
  const board = boardFile({ extends: 'hifive1', core: 'near.core.json', without: ['UART1'], memories });
  const { machine, stop } = runSource(
    '_start: li t0, 0x8000fffc; sw t0, 0(t0); li t1, 0x90000000; sw t1, 0(t1); li t2, 0x10023000; lw a0, 0(t2)',
    { board },
  );
  expect([machine.board.name, machine.core.name]).toEqual(['my', 'near']);
  expect(explainStop(machine, stop)).toMatch(/load.*0x10023000/s);
});

test.each(ENGINES)('a store to read-only memory faults in %s', (_, engine) => {
  const { machine, stop } = runSource('_start: la t0, _start\n sw t0, 0(t0)', { board: 'hifive1', ...engine });
  expect(explainStop(machine, stop)).toMatch(/store.*0x20400000.*read-only/s);
});

const virtWith = (text) => `{"extends": "virt",\n${text}}`;
test.each([
  [
    virtWith('"memories": [{"name": "ROM", "base": "0x87fff000", "size": "8K"}]'),
    /:2:\d+: ROM \(0x87fff000 to 0x88000fff\) overlaps RAM \(0x80000000 to 0x87ffffff\)/,
  ],
  [virtWith('"memories": [{"name": "ROM", "base": "0x2000000", "size": "8K"}]'), /:2:\d+: CLINT.* overlaps ROM/],
  [virtWith('"memories": [{"name": "ROM", "base": 0}]'), /:2:\d+: "size" is missing/],
  [virtWith('"memories": [{"name": "ROM", "base": "0xg", "size": 4}]'), /:2:\d+: .*a number of 32 bits/],
  [virtWith('"memories": [{"name": "ROM", "base": "0xfffff000", "size": "8K"}]'), /:2:\d+: ROM reaches past/],
  [virtWith('"memories": [{"name": "RAM", "size": "2G"}]'), /:2:\d+: .*1024 MiB, which is the limit/],
  [virtWith('"devices": [{"name": "U", "model": "sifive-urt", "base": 0}]'), /:2:\d+: .*sifive-uart/],
  [virtWith('"devices": [{"name": "U", "model": "sifive-uart", "base": 0, "interrupt": 999}]'), /:2:\d+: U needs/],
  [virtWith('"leds": [{"name": "L", "pin": "GPIO0.1"}]'), /:2:\d+: there is no pin "GPIO0.1"/],
  [virtWith('"without": ["ROM"]'), /:2:\d+: .* has no "ROM"/],
  [virtWith('"core": "z80"'), /:2:\d+: there is no core "z80"/],
  [virtWith('"svd": "absent.svd"'), /:2:\d+: .*absent\.svd/],
  [virtWith('"pinned": {"A.B": 1}'), /:2:\d+: only the registers of an "svd" file/],
  [virtWith(`"svd": ${JSON.stringify(QUIRKS)}, "pinned": {"TIMER0.CTRL.MOD": 1}`), /:2:\d+: .*"TIMER0.CTRL.MODE"/],
  [virtWith(`"svd": ${JSON.stringify(QUIRKS)}, "pinned": {"TIMER0.CTRL.MODE": 4}`), /:2:\d+: 4 does not fit/],
  ['{}', /:1:1: a board needs "memories"/],
])('the wrong board file %# gets the line and the cause', (text, message) => {
  expect(() => findBoard(scratch('wrong.board.json', text))).toThrow(message);
});

describe('an SVD file', () => {
  test('may derive forwards, leave out address blocks and have arrays', () => {
    const [timer1, timer0, empty] = readSvd(QUIRKS);
    expect([timer1.name, timer0.name, empty.name]).toEqual(['TIMER1', 'TIMER0', 'EMPTY']);
    expect(timer0.description).toBe('Counts while x < limit & <b>enabled</b>');
    expect(timer1.registers.map(({ name, offset }) => [name, timer1.base + offset])).toEqual([
      ['CTRL', 0x40001000],
      ...[0, 1, 2, 3].map((index) => [`COMPARE[${index}]`, 0x40001010 + 4 * index]),
    ]);
    expect(timer1.registers[0].reset).toBe(5);
    expect(timer1.registers[0].fields[0].values).toMatchObject([
      { name: 'Ramp', value: 0 },
      { name: 'Pulse', value: 2, mask: ~1 },
      { name: 'Other', mask: 0 },
    ]);
  });

  const text = readFileSync(QUIRKS, 'utf8').replace('Counts', 'Zählt');
  test.each([
    ['a BOM and CRLF', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', Buffer.from(text, 'latin1')],
  ])('gives the same with %s', (_, bytes) => {
    expect(readSvd(scratch('saved.svd', bytes))).toEqual(readSvd(scratch('clean.svd', text)));
  });

  test('gives registers their reset values and access rules, and the board file pins a bit', () => {
    const fields = [
      field('PLAIN', '3:0'),
      field('FIXED', '7:4', '<access>read-only</access>'),
      field('FLAGS', '11:8', '<modifiedWriteValues>oneToClear</modifiedWriteValues>'),
      field('SECRET', '15:12', '<access>write-only</access>'),
      field('EVENTS', '19:16', '<access>read-only</access><readAction>clear</readAction>'),
      field('READY', '31:31'),
    ];
    scratch('p.svd', svdOf(register('R', 0, `<resetValue>0xf0fa5</resetValue><fields>${fields.join('')}</fields>`)));
    const board = boardFile({ extends: 'virt', svd: 'p.svd', pinned: { 'P.R.READY': 1 } });
    const source = '_start: li t0, 0x40000000; lw a0, 0(t0); li t1, 0xf353; sw t1, 0(t0); lw a1, 0(t0); ebreak';
    expect(runSource(source, { board }).machine.registers).toMatchObject({ a0: 0x800f0fa5, a1: 0x80000ca3 });
  });

  test('spreads out clusters', () => {
    const array = '<dim>2</dim><dimIncrement>8</dimIncrement><dimIndex>A,B</dimIndex>';
    const cluster = `<cluster>${array}<name>CH%s</name><addressOffset>16</addressOffset>${register('R', 4)}</cluster>`;
    expect(readSvd(scratch('p.svd', svdOf(cluster)))[0].registers).toMatchObject([
      { name: 'CHA.R', offset: 20 },
      { name: 'CHB.R', offset: 28 },
    ]);
  });

  test.each([
    [svdOf(register('R', 'four')), /:3:\d+: .*"four"/],
    [svdOf('<register><name>R</name></register>'), /:3:\d+: .*<addressOffset>/],
    [svdOf('<register><name>R</register>'), /:3:\d+: /],
    [svdOf('<register derivedFrom="Q"><name>R</name></register>'), /:3:\d+: .*"Q"/],
    [svdOf('<register derivedFrom="R"><name>R</name></register>'), /:3:\d+: /],
    [svdOf(register('R%s', 0, '<dim>999999999</dim><dimIncrement>4</dimIncrement>')), /:3:\d+: .*the limit/],
    [svdOf('<a>'.repeat(100_000)), /:3:\d+: .*the limit/],
    ['<html/>', /:1:1: this is no SVD file/],
    ['', /wrong\.svd.*empty/],
  ])('that is wrong, %#, gets the line and the cause', (wrong, message) => {
    expect(() => readSvd(scratch('wrong.svd', wrong))).toThrow(message);
  });
});

test.each(ENGINES)('a library user adds a device with an interrupt, in %s', (_, engine) => {
  const model = {
    description: 'Doubles a number in 100 cycles',
    size: 8,
    create({ clock, interrupt }) {
      const done = clock.createAlarm(() => {
        kept.result = 2 * kept.operand;
        interrupt(true);
      });
      const { kept, registers } = declareRegisters(
        {
          operand: { offset: 0, description: 'A write starts it.' },
          result: { offset: 4, description: 'Twice that.', access: 'read-only', afterRead: () => interrupt(false) },
        },
        () => clock.set(done, clock.now + 100),
      );
      return { registers, states: [kept] };
    },
  };
  const source = `_start:
    li t0, 0xc000000; li t1, 1; sw t1, 4*5(t0)
    li t0, 0xc002000; li t1, 1 << 5; sw t1, 0(t0)
    li t1, 1 << 11; csrs mie, t1
    li t0, 0x40000000; li t1, 21; rdcycle s0; sw t1, 0(t0)
    wfi
    rdcycle s1; lw a0, 4(t0); ebreak`;
  const devices = [{ name: 'DOUBLER', model, base: '0x40000000', interrupt: 5 }];
  const { a0, s0, s1 } = runSource(source, { devices, ...engine }).machine.registers;
  expect([a0, s1 - s0]).toEqual([42, 101]);
});

test('--vcd writes each change of a pin at its time', () => {
  const source = '_start: li t0, 0x3000000; li t1, 1; sw t1, 0(t0); sw zero, 0(t0); ebreak';
  const devices = [{ name: 'OUT', model: 'output-port', base: '0x3000000', options: { bits: 1 } }];
  const words = ['--board', boardFile({ extends: 'virt', devices }), '--vcd', scratch('pins.vcd')];
  expect(hartbeat(['run', scratch('pins.s', source), ...words]).status).toBe(0);
  const dump = readFileSync(scratch('pins.vcd'), 'utf8');
  const [, code] = /\$var wire 1 (\S+) OUT_0 /.exec(dump);
  expect(dump.slice(dump.lastIndexOf('$end'))).toContain(`\n#20\n1${code}\n#30\n0${code}\n`);
});

test('an option that the model lacks is a warning at its line, once, however the board reaches the machine', () => {
  const file = scratch('odd.board.json', virtWith('"devices": [{"name": "UART0", "options": {"rows": 4}}]'));
  for (const board of [file, findBoard(file)]) {
    const warnings = [];
    runSource('_start: ebreak', { board, onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringMatching(/odd.board.json:2:\d+: an option of UART0 has no effect/)]);
  }
});
