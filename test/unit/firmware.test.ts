import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware, InputError, Machine, profileOf } from '../../simulator';
import { lineOf } from '../support/command';
import { seeded } from '../support/random';
import { boot, fixture } from '../support/run';

const ELF = readFileSync(fixture('programs/calls.elf'));
const HEX = readFileSync(fixture('programs/calls.hex'), 'utf8');
/** The program header of the code. */
const CODE_SEGMENT = [0, 1, 2].map((index) => 52 + 32 * index).find((offset) => ELF.readUInt32LE(offset) === 1);

function patched(change) {
  const bytes = Buffer.from(ELF);
  change(bytes);
  return bytes;
}

function resultOf(bytes, name) {
  const { machine, output } = boot(new Firmware(bytes, name));
  return [machine.run(), output(), machine.cycles];
}

describe('one program runs alike', () => {
  const expected = resultOf(ELF, 'calls.elf');
  const utf16 = Buffer.from(`\ufeff${HEX}`, 'utf16le');
  const raw = new Firmware(ELF, 'calls.elf').imageAt(0).segments[0].bytes;

  test('as ELF', () => expect(expected.slice(0, 2)).toEqual([{ reason: 'exit', exitCode: 7 }, '14 Ã©\n']));

  test.each([
    ['as ELF with no extension', ELF, 'calls'],
    ['as a raw binary', raw, 'calls.bin'],
    ['as HEX', Buffer.from(HEX), 'calls.hex'],
    ['as HEX with another extension', Buffer.from(HEX), 'calls.txt'],
    ['as HEX with a BOM and CRLF', Buffer.from(`\ufeff${HEX.replaceAll('\n', '\r\n')}`), 'calls.hex'],
    ['as HEX in lower case with blank lines', Buffer.from(HEX.toLowerCase().replaceAll('\n', ' \n\n')), 'calls.hex'],
    ['as HEX with no start record', Buffer.from(HEX.replace(/^:04000005.*\n/m, '')), 'calls.hex'],
    ['as HEX in UTF-16', utf16, 'calls.hex'],
    ['as HEX in big-endian UTF-16', Buffer.from(utf16).swap16(), 'calls.hex'],
  ])('%s', (_, bytes, name) => expect(resultOf(bytes, name)).toEqual(expected));

  test('when its virtual address is not the physical one', () => {
    expect(
      resultOf(
        patched((bytes) => bytes.writeUInt32LE(0xc0000000, CODE_SEGMENT + 8)),
        'a.elf',
      ),
    ).toEqual(expected);
  });
});

test.each([
  [ELF.subarray(0, 30), 'a.elf: the ELF file is truncated: it has 30 bytes, but the ELF header needs 52 bytes'],
  [ELF.subarray(0, 4200), 'a.elf: the ELF file is truncated: it has 4,200 bytes'],
  [patched((bytes) => bytes.writeUInt16LE(40, 18)), 'a.elf: this ELF file is for Arm, not RISC-V'],
  [patched((bytes) => bytes.writeUInt8(2, 5) && bytes.writeUInt16BE(243, 18)), 'big-endian'],
  [patched((bytes) => bytes.writeUInt16LE(1, 16)), 'this is an object file'],
  [patched((bytes) => bytes.writeUInt32LE(0x100, 24)), 'its entry point 0x00000100 lies outside the memory'],
  [
    patched((bytes) => bytes.writeUInt32LE(0x50000000, CODE_SEGMENT + 12)),
    /does not fit board "virt": \.text .* at 0x50000000\) lies outside the memory\. The board has RAM at 0x80000000 to 0x87ffffff/,
  ],
  [
    patched((bytes) => bytes.writeUInt32LE(0x10000000, CODE_SEGMENT + 20)),
    /does not fit board "virt": .*256 MiB at 0x80000000/,
  ],
  [Buffer.alloc(0), 'a.elf: the file is empty'],
  [Buffer.from('int main(void) {}'), 'this is not an ELF file'],
])('faulty ELF %# gets one clear message', (bytes, message) => {
  expect(() => new Machine([new Firmware(bytes, 'a.elf')])).toThrow(message);
});

test.each([
  [HEX.replace(/^(:10001000)../m, '$1FF'), /^a\.hex:3: the checksum is 0x.., but/],
  [HEX.replace(':10001000', ':1000100'), 'a.hex:3: this record has 41 digits, but its length needs 42'],
  [HEX.replace(':10001000', '10001000'), 'a.hex:3: an Intel HEX record starts with ":"'],
  [HEX.replace(':00000001FF\n', ''), 'the HEX file is truncated'],
])('faulty HEX %# names its line', (text, message) => {
  expect(() => new Firmware(Buffer.from(text), 'a.hex')).toThrow(message);
});

test('two programs may not overlap', () => {
  expect(() => new Machine([new Firmware(ELF, 'a.elf'), new Firmware(ELF, 'b.elf')])).toThrow(
    /^b\.elf: .* overlaps what a\.elf loads/,
  );
});

test.each(['calls.elf', 'calls-dwarf4.elf'])('the line table of %s leads to the source', (name) => {
  const { lines, symbols } = Firmware.read(fixture(`programs/${name}`));
  const { address, size } = symbols.named('square');
  const within = lines.rowsIn({ address, end: address + size });
  const first = lineOf(fixture('programs/calls.c'), 'square');
  expect(within.map(({ file, line }) => `${file}:${line - first}`)).toEqual(
    [-1, 0, 1, 2].map((line) => `calls.c:${line}`),
  );
  expect(lines.at(address - 0x1000)).toBeUndefined();
});

test('an ELF with random damage is refused with a message, or runs with at most one warning', () => {
  const { below } = seeded(1);
  const outcomes = new Set();
  for (let round = 0; round < 300; round++) {
    const bytes = patched((copy) => {
      for (let count = 0; count < 4; count++)
        copy[below(8) === 0 ? below(148) : 4096 + below(copy.length - 4096)] = below(256);
    });
    try {
      const firmware = new Firmware(bytes, 'a.elf');
      const warnings = [];
      firmware.onWarning = (warning) => warnings.push(warning);
      const machine = new Machine([firmware], { profile: true });
      machine.run({ maxCycles: 300 });
      profileOf(machine);
      outcomes.add(warnings.length);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      outcomes.add('refused');
    }
  }
  expect(outcomes).toEqual(new Set([0, 1, 'refused']));
});
