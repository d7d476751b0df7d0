/** Small files whose counts, offsets and references ask for far more than they hold. */

import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Firmware, Sources } from '../../simulator';
import { readSvd } from '../../simulator/board/svd/read';
import { tailCallsBetween } from '../../simulator/debug/stack/call-sites';
import { readType } from '../../simulator/debug/values/dwarf-types';
import { nameOf } from '../../simulator/debug/values/types';
import { memberNamed, memberNamesOf, temporary } from '../../simulator/debug/values/value';
import { At, Tag } from '../../simulator/firmware/dwarf/constants';
import { Form } from '../../simulator/firmware/dwarf/forms';
import { scratchFolder } from '../support/command';

const scratch = scratchFolder();
const BASE = 0x80000000;
const TOO_MUCH = 'describes far more than a file of this size can hold';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const join = (...parts) =>
  Buffer.concat(parts.flat().map((part) => Buffer.from(typeof part === 'number' ? [part] : part)));
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const withLength = (bytes) => join(words(bytes.length), bytes);
const unit = (...entries) => withLength(join(4, 0, words(0), 4, ...entries));
const abbreviation = (code, tag, hasChildren, ...attributes) => join(code, tag, hasChildren, attributes, 0, 0);

/** Each segment loads the whole file. */
function elf(sections, segmentCount = 1) {
  const all = [
    {
      name: '.names',
      bytes: join(
        '.names\0',
        sections.map(({ name }) => `${name}\0`),
      ),
    },
    ...sections,
  ];
  const tableAt = 52 + 32 * segmentCount;
  let end = tableAt + 40 * all.length;
  const table = all.map(({ name, bytes, type = 1, flags = 0, link = 0 }) => {
    end += bytes.length;
    return words(all[0].bytes.indexOf(`${name}\0`), type, flags, BASE, end - bytes.length, bytes.length, link, 0, 0, 0);
  });
  const header = join(
    '\x7fELF',
    words(0x10101, 0, 0, (243 << 16) | 2, 1, BASE, 52, tableAt, 0, 0, segmentCount, all.length),
  );
  const segments = times(segmentCount, (index) => words(1, 0, BASE + index * end, BASE + index * end, end, end, 5, 0));
  const firmware = new Firmware(
    join(
      header,
      segments,
      table,
      all.map(({ bytes }) => bytes),
    ),
    'a.elf',
  );
  const warnings = [];
  firmware.onWarning = (warning) => warnings.push(warning);
  return { firmware, warnings };
}

const dwarf = (sections) => elf(Object.entries(sections).map(([name, bytes]) => ({ name: `.debug_${name}`, bytes })));

describe('an ELF file', () => {
  test('may load its bytes twice, but not many times over', () => {
    expect(elf([], 2).firmware.loadAddresses).toHaveLength(2);
    expect(() => elf([], 1024)).toThrow('its segments load the same bytes many times over');
    expect(() => elf([], 1025)).toThrow('has 1025 segments, and the limit is 1024');
  });

  test('has the code of sections that overlap only once', () => {
    const { firmware } = elf(times(100, (size) => ({ name: '.text', flags: 0x6, bytes: Buffer.alloc(100 - size) })));
    expect(firmware.debugInfo.code).toEqual([{ address: BASE, end: BASE + 100 }]);
  });

  test('may have a compressed section, but not one that dwarfs it', () => {
    const packed = (size) => {
      const bytes = join(words(1, size, 1), deflateSync(Buffer.alloc(size)));
      return elf([{ name: '.debug_str', flags: 0x800, bytes }]).firmware.debugInfo.sections;
    };
    expect(packed(4000).reader('.debug_str').bytes).toHaveLength(4000);
    expect(() => packed(2 ** 24).reader('.debug_str')).toThrow('.debug_str cannot be unpacked');
  });

  test('loses its symbols if their names are all ends of one long string', () => {
    const { firmware, warnings } = elf([
      { name: '.strtab', bytes: join('a'.repeat(100_000), 0) },
      { name: '.symtab', type: 2, link: 1, bytes: join(times(5000, (index) => words(index, BASE, 0, 1 << 16))) },
    ]);
    expect([firmware.symbols.all.length, warnings]).toEqual([0, [expect.stringContaining(TOO_MUCH)]]);
  });
});

describe('debug information', () => {
  test('is cut off when many units have one long range list', () => {
    const { firmware, warnings } = dwarf({
      abbrev: abbreviation(1, 0x11, 0, At.ranges, Form.secOffset),
      info: join(times(5000, () => unit(1, words(0)))),
      ranges: join(
        times(5000, () => words(4, 8)),
        words(0, 0),
      ),
    });
    expect([firmware.debugInfo.unitsAt(0), warnings]).toEqual([[], [expect.stringContaining(TOO_MUCH)]]);
  });

  test('may have many units with one long table of abbreviations', () => {
    const { firmware, warnings } = dwarf({
      abbrev: join(
        times(20_000, () => abbreviation(2, 0x11, 0)),
        abbreviation(1, 0x11, 0),
      ),
      info: join(times(20_000, () => unit(1))),
    });
    expect([firmware.debugInfo.units.length, warnings]).toEqual([20_000, []]);
  });

  test('is cut off when many files lie in one long directory', () => {
    const files = times(10_000, () => 'f\0\x01\0\0');
    const header = join(1, 1, 1, 0, 1, 1, 'd'.repeat(50_000), 0, 0, files, 0);
    const { firmware, warnings } = dwarf({ line: withLength(join(4, 0, withLength(header))) });
    expect([firmware.lines.files, warnings]).toEqual([[], [expect.stringContaining(TOO_MUCH)]]);
  });

  test('finds a source by the end of a deep path, and passes over an endless one', () => {
    const file = scratch('deep.c', '');
    const sources = new Sources({ program: file });
    expect([2000, 100_000].map((depth) => sources.find(`${'/a'.repeat(depth)}/deep.c`))).toEqual([file, undefined]);
  });

  test('gives up on tail calls that branch without end', () => {
    const { firmware } = elf([
      { name: '.strtab', bytes: join('f\0') },
      { name: '.symtab', type: 2, link: 1, bytes: words(0, BASE, 8, (1 << 16) | 2) },
      {
        name: '.debug_abbrev',
        bytes: join(
          abbreviation(1, 0x11, 1, At.low_pc, Form.addr, At.high_pc, Form.data1),
          abbreviation(2, Tag.subprogram, 1, At.name, Form.string, At.low_pc, Form.addr, At.high_pc, Form.data1),
          // DW_AT_call_tail_call takes two bytes.
          abbreviation(
            3,
            Tag.call_site,
            0,
            At.call_return_pc,
            Form.addr,
            At.call_origin,
            Form.ref4,
            At.call_tail_call,
            1,
            Form.flagPresent,
          ),
        ),
      },
      {
        name: '.debug_info',
        bytes: unit(
          1,
          words(BASE),
          8,
          2,
          'f\0',
          words(BASE),
          8,
          times(100, () => join(3, words(BASE + 4, 17))),
          0,
          0,
        ),
      },
    ]);
    expect(firmware.debugInfo.scopesAt(BASE)[0].children).toHaveLength(100);
    expect(tailCallsBetween(firmware, BASE + 4, firmware.debugInfo.units[0].root)).toEqual([]);
  });
});

describe('a type', () => {
  const [CONST, POINTER, FUNCTION, PARAMETER, STRUCTURE, MEMBER, NAMED, INT] = [2, 3, 4, 5, 6, 7, 8, 9];
  const FIRST = 12;
  const TYPE = [At.type, Form.ref4];
  const abbrev = join(
    abbreviation(1, 0x11, 1),
    abbreviation(CONST, Tag.const_type, 0, ...TYPE),
    abbreviation(POINTER, Tag.pointer_type, 0, ...TYPE),
    abbreviation(FUNCTION, Tag.subroutine_type, 1),
    abbreviation(PARAMETER, Tag.formal_parameter, 0, ...TYPE),
    abbreviation(STRUCTURE, Tag.structure_type, 1),
    abbreviation(MEMBER, Tag.member, 0, ...TYPE),
    abbreviation(NAMED, Tag.member, 0, At.name, Form.string),
    abbreviation(INT, Tag.base_type, 0, At.name, Form.string),
  );
  const firstOf = (...entries) =>
    readType(dwarf({ abbrev, info: unit(1, ...entries, INT, 'int\0', 0) }).firmware.debugInfo.entryAt(FIRST));
  const chain = (codes) => firstOf(codes.map((code, index) => join(code, words(FIRST + 5 * (index + 1)))));

  test('with many qualifiers is spelt', () => {
    expect(nameOf(chain(times(60, () => CONST)))).toBe('const int');
    expect(nameOf(chain(times(30, () => [CONST, POINTER]).flat()))).toBe(`int ${times(30, () => '* const').join(' ')}`);
  });

  test('whose name doubles at each level is refused', () => {
    const doubling = (levels) =>
      firstOf(
        times(levels, (index) =>
          join(
            FUNCTION,
            times(2, () => join(PARAMETER, words(FIRST + 12 * (index + 1)))),
            0,
          ),
        ),
      );
    expect(nameOf(doubling(2))).toBe('void (void (int, int), void (int, int))');
    expect(() => nameOf(doubling(50))).toThrow('a type has more than 2000 parts');
  });

  test('that holds itself many times can be searched', () => {
    const type = firstOf(
      STRUCTURE,
      NAMED,
      'x\0',
      times(8, () => join(MEMBER, words(FIRST))),
      0,
    );
    expect(new Set(memberNamesOf(type))).toEqual(new Set(['x']));
    expect(memberNamed(undefined, temporary(type, 0n), 'y')).toBeUndefined();
  });
});

describe('an SVD file', () => {
  const array = (count, step) => `<name>N%s</name><dim>${count}</dim><dimIncrement>${step}</dimIncrement>`;
  const item = (tag, inner) => `<${tag}>${inner}<addressOffset>0</addressOffset></${tag}>`;
  const read = (head, registers) => {
    const peripheral = `<peripheral>${head}<baseAddress>0</baseAddress><registers>${registers}</registers></peripheral>`;
    return readSvd(scratch('limits.svd', `<device><peripherals>${peripheral}</peripherals></device>`));
  };
  const ONE = '<name>P</name>';

  test.each([
    ['peripherals at one address', array(5000, 0), item('register', array(5000, 4)), '1,000,000 registers'],
    ['empty peripherals', array(10_001, 4), '', '10,000 peripherals'],
    [
      'a long description',
      ONE,
      item('register', `${array(100_000, 4)}<description>${'x'.repeat(500_000)}</description>`),
      '512 MiB',
    ],
    ['a cluster full of other things', ONE, item('cluster', array(100_000, 4) + '<x/>'.repeat(20_000)), '512 MiB'],
  ])('may not repeat %s without end', (_, head, registers, limit) => {
    expect(() => read(head, registers)).toThrow(`more than ${limit}`);
  });

  test('may have very many fields in a register', () => {
    const fields = `<fields><field>${array(200_000, 0)}<bitOffset>0</bitOffset></field></fields>`;
    expect(read(ONE, item('register', ONE + fields))[0].registers[0].fields).toHaveLength(200_000);
  });
});
