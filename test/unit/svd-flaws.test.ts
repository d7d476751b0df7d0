import { expect, test } from 'vitest';
import { readSvd, svdWarningsOf } from '../../simulator/board/svd/read';
import { scratchFolder } from '../support/command';
import { seeds } from '../support/random';
import { field, named, register, svdOf, tags } from '../support/svd';

const scratch = scratchFolder();
const GOOD = register('GOOD', 0, { resetValue: 7 });

function read(text) {
  const peripherals = readSvd(scratch('chip.svd', text));
  return { peripherals, warnings: svdWarningsOf(peripherals) };
}

const flawed = (more) => register('R', 4, more);
const withField = (other) => flawed({ fields: [field('OK', '0:0'), other] });
const ONLY_OK = [{ fields: [{ name: 'OK' }] }];
const array = (more) => register('R%s', 4, { dim: 2, dimIncrement: 4, ...more });

test.each([
  [flawed({ resetValue: '0xX2' }), /in P\.R, .*"0xX2"; each X is taken as 0/, [{ reset: 2 }]],
  [flawed({ resetValue: '0x92/0x91' }), /taken as 0x92/, [{ reset: 0x92 }]],
  [flawed({ resetValue: 'none' }), /"none"; it is taken as 0x0/, [{ reset: 0 }]],
  [flawed({ size: 8, resetValue: 0x1234 }), /does not fit in 8 bits/, [{ reset: 0x34 }]],
  [flawed({ resetvalue: 1 }), /ignored \(did you mean <resetValue>/, [{ reset: 0 }]],
  [flawed({ resetValue: '1</resetValue><resetValue>2' }), /the last one counts/, [{ reset: 2 }]],
  [flawed({ resetMask: 'all' }), /the <resetMask> is left out/, [{ name: 'R' }]],
  [flawed({ access: 'Read or Write 1 to Clear' }), /read-write, where a 1 clears/, [{ actsOnOne: -1 }]],
  [flawed({ access: 'secret' }), /"secret"; it is taken as read-write/, [{ access: 'read-write' }]],
  [flawed({ modifiedWriteValues: 'oneToClean' }), /did you mean "oneToClear"/, [{ actsOnOne: 0 }]],
  [flawed({ readAction: 'pop' }), /no <readAction> "pop"/, [{ name: 'R' }]],
  [flawed({ protection: 'p' }), /<protection> is not supported/, [{ name: 'R' }]],
  [flawed({ size: 'wide' }), /"wide"; the <register> is left out/, []],
  [flawed({ size: 256 }), /1 to 128 bits/, []],
  [register('R', 'four'), /"four"; the <register> is left out/, []],
  [register('R', '0xc0000000'), /reaches past 0xffffffff/, []],
  ['<register><addressOffset>4</addressOffset></register>', /has no <name>/, []],
  ['<register derivedFrom="Q"><name>R</name></register>', /derives from "Q"/, []],
  [tags({ cluster: [tags({ name: 'C' }), flawed()] }), /no <addressOffset>; the <cluster> is left out/, []],
  [withField(field('F', 'a')), /in P\.R\.F, a <bitRange> .*the <field> is left out/, ONLY_OK],
  [withField(field('F', '40:33')), /bit 40 is past the end.*left out/, ONLY_OK],
  [withField(field('F', '36:30')), /ends at bit 31/, [{ fields: [{}, { low: 30, width: 2 }] }]],
  [
    withField(field('F', '2:1', { enumeratedValues: [named('A', 'one'), named('B', 2)] })),
    /the <enumeratedValue> is left out/,
    [{ fields: [{}, { values: [{ name: 'B' }] }] }],
  ],
  [
    withField(field('F', '2:1', { enumeratedValues: named('A', 4) })),
    /"4" does not fit/,
    [{ fields: [{}, { values: [] }] }],
  ],
  [array({ dimIndex: 'A' }), /does not name 2 places/, [{ name: 'R0' }, { name: 'R1' }]],
  [array({ dimIndex: '1-4' }), /they are 1 to 2/, [{ name: 'R1' }, { name: 'R2' }]],
  [array({ name: 'R' }), /needs a %s/, [{ name: 'R[0]' }, { name: 'R[1]' }]],
  [register('R%s', 4), /has no <dim>/, []],
  [flawed({ description: '😀 while x < 5' }), /not valid XML.*the <description> is left out/, [{ name: 'R' }]],
  [withField('<field><name>F</nam></field>'), /not valid XML.*the <field> is left out/, ONLY_OK],
  ['<register><name>R</register>', /not valid XML.*the <register> is left out/, []],
  [withField('').replace('</fields>', '<fields> '), /is taken as <\/fields>/, ONLY_OK],
])('the flaw in %s costs no more than it must, and a warning', (text, warning, left) => {
  const { peripherals, warnings } = read(svdOf([GOOD, text]));
  expect(peripherals[0].registers).toMatchObject([{ name: 'GOOD', reset: 7 }, ...left]);
  expect(warnings).toEqual([expect.stringMatching(/chip\.svd:4:\d+: /)]);
  expect(warnings[0]).toMatch(warning);
});

test.each([
  [{ baseAddress: 'none' }, /"none"; the <peripheral> is left out/, 1],
  [{ baseAddress: '0x100000000' }, /reaches past/, 1],
  [{ baseAddress: 0, size: '' }, /the <size> is left out/, 2],
  [{ baseAddress: 0, addressBlock: tags({ offset: 0 }) }, /the <addressBlock> is left out/, 2],
  [{ baseAddress: 0, addressBlock: tags({ offset: 0, size: 4, usage: 'buffer' }) }, /buffer is not simulated/, 2],
])('a peripheral with %o gets a warning', (more, warning, count) => {
  const { peripherals, warnings } = read(svdOf([GOOD], {}, tags({ peripheral: tags({ name: 'Q', ...more }) })));
  expect([peripherals.length, ...warnings]).toEqual([count, expect.stringMatching(warning)]);
});

test('what has only one meaning needs no warning', () => {
  const loose = flawed({ description: 'R & D &amp; more', access: 'Read-Only' }).replace(
    /<\/register>$/,
    `${field('F', 3)}$&`,
  );
  const { peripherals, warnings } = read(svdOf([loose]));
  expect(peripherals[0].registers).toMatchObject([
    { description: 'R & D & more', access: 'read-only', fields: [{ name: 'F', low: 3 }] },
  ]);
  expect(warnings).toEqual([]);
});

test('flaws of a kind share a warning, and one that is derived again counts once', () => {
  const registers = seeds(6).map((each) => register(`R${each}`, 4 * each, { resetValue: `0xX${each}` }));
  const derived = `<peripheral derivedFrom="P">${tags({ name: 'Q', baseAddress: 0 })}</peripheral>`;
  expect(read(svdOf(registers, {}, derived)).warnings).toEqual([
    expect.stringMatching(/:3:\d+: .*Likewise at lines 4, 5, 6 and 2 more$/),
  ]);
});

test('losses come first, and a flood of warnings is cut short', () => {
  const strays = seeds(30).map((each) => register(`R${each}`, 4 * each, { [`x${each}`]: '' }));
  const { warnings } = read(svdOf([...strays, register('LOST', '\x9b')]));
  expect(warnings).toHaveLength(21);
  expect(warnings[0]).toMatch(/P\.LOST, [ -~]+$/);
  expect(warnings[20]).toMatch(/11 more flaws, at lines 22, 23, 24 and 8 more/);
});

test('a file may not repeat a flaw without end', () => {
  const cluster = tags({ name: 'C%s', dim: 200_000, dimIncrement: 4, addressOffset: 0, register: '' });
  expect(() => read(svdOf([GOOD, tags({ cluster })]))).toThrow('more than 100,000 flaws');
});
