import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Firmware, Machine } from '../../simulator';
import { assemble } from '../support/assemble';

const CODE = Buffer.from(assemble('li a0, 5; li a7, 93; ecall').bytes);
const EXITED = { reason: 'exit', exitCode: 5 };

function withParts(parts) {
  const bytes = Buffer.alloc(600);
  for (const [offset, text] of Object.entries(parts)) bytes.write(text, Number(offset), 'latin1');
  return bytes;
}

test.each([
  ['a file of Motorola S-records', Buffer.from('S00600004844521B\r\nS309800000001305500009\r\n')],
  ['a file of Motorola S-records', Buffer.from('\ufeffS00600004844521B\n', 'utf16le')],
  ['Intel HEX', Buffer.from(':0200000480007A\n:00000001FF\n')],
  ['text', Buffer.from('@00000000\n00500513 05d00893 00000073\n')],
  ['an archive of object files', withParts({ 0: '!<arch>\n' })],
  ['compressed with gzip', gzipSync(CODE)],
  ['a ZIP archive', withParts({ 0: 'PK\x03\x04' })],
  ['a tar archive', withParts({ 0: 'a.bin', 257: 'ustar' })],
  ['a PE program', withParts({ 0: 'MZ', 60: '\x80', 128: 'PE' })],
  ['an image for U-Boot', withParts({ 0: '\x27\x05\x19\x56' })],
  ['an application image for Espressif', withParts({ 0: '\xe9', 32: '\x32\x54\xcd\xab' })],
])('%s does not run as raw code', (name, bytes) => {
  expect(() => new Machine([new Firmware(bytes, 'a.bin')])).toThrow(`a.bin: this is ${name}`);
  expect(() => new Machine([new Firmware(bytes, 'a.dat')])).toThrow(/^a\.dat/);
});

test('a Linux kernel, which is also a PE file, runs from its first byte', () => {
  const kernel = withParts({ 0: 'MZ', 56: 'RSC\x05\x80', 128: 'PE' });
  kernel.set(CODE, 2);
  expect(new Machine([new Firmware(kernel, 'Image')]).run()).toEqual(EXITED);
});

test('a further image may be anything, with a warning unless it is given an address', () => {
  const warnings = [];
  const images = [new Firmware(gzipSync(CODE), 'initrd.img'), new Firmware(gzipSync(CODE), 'b.gz', 0x84000000)];
  const machine = new Machine([new Firmware(CODE, 'a.bin'), ...images], { onWarning: (text) => warnings.push(text) });
  expect([machine.run(), warnings]).toEqual([EXITED, [expect.stringMatching(/^initrd\.img: this is compressed/)]]);
});
