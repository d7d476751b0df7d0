import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Firmware, Machine } from '../../simulator';
import { parseUf2 } from '../../simulator/firmware/uf2';
import { seeded, seeds } from '../support/random';
import { fixture } from '../support/run';
import { FAMILY, uf2Block, uf2Blocks } from '../support/uf2';

const RAM = 0x80000000;
const PROGRAM = Buffer.from(Array.from({ length: 1000 }, (_, index) => index % 251));
const OTHER = Buffer.alloc(1000, 7);
const blocks = uf2Blocks(RAM, PROGRAM, FAMILY.riscv);
const parse = (list) => parseUf2(Buffer.concat(list), 'a.uf2');
const contentsOf = ({ segments }) => segments.map(({ address, bytes }) => [address, Buffer.from(bytes)]);
const filler = { address: 0x10ffff00, data: Buffer.alloc(256, 0xef), total: 2, family: FAMILY.absolute };

function changed(block, offset, word) {
  const copy = Buffer.from(block);
  copy.writeUInt32LE(word, offset);
  return copy;
}

test.each(seeds(10))('seed %i: blocks in any order, some twice, with a gap, give the same bytes', (seed) => {
  const { below, pick } = seeded(seed);
  const payload = pick([4, 128, 256, 476]);
  const second = RAM + 1004 + 4 * below(1000);
  const list = [...uf2Blocks(RAM, PROGRAM, FAMILY.riscv, payload), ...uf2Blocks(second, OTHER, FAMILY.riscv, payload)];
  const shuffled = [];
  for (const block of [...list, pick(list), pick(list)]) shuffled.splice(below(shuffled.length + 1), 0, block);
  const image = parse(shuffled);
  expect(contentsOf(image)).toEqual([
    [RAM, PROGRAM],
    [second, OTHER],
  ]);
  expect([image.entry, image.warnings]).toEqual([RAM, []]);
});

test.each([
  ['no family', uf2Blocks(RAM, PROGRAM), []],
  ['a total of 0', blocks.map((block) => changed(block, 24, 0)), []],
  ["picotool's block for erratum E10", [uf2Block({ ...filler, flags: 0x8000, tag: 0x9957e304 }), ...blocks], []],
  ['that block with no tag', [uf2Block(filler), ...blocks], []],
  ['a comment', [...blocks, uf2Block({ address: RAM, data: OTHER.subarray(0, 99), flags: 1 })], []],
  [
    'a file, in one sequence with the program',
    [
      ...blocks.map((block) => changed(block, 24, 5)),
      uf2Block({ address: 0, data: OTHER.subarray(0, 9), flags: 0x1001, number: 4, total: 5 }),
    ],
    ['a.uf2: it also has 1 block of files, which are not loaded'],
  ],
  [
    'a program for Arm at the same address',
    [...uf2Blocks(RAM, OTHER, FAMILY.arm), ...blocks],
    ['a.uf2: it also has blocks for RP2350 (Arm, secure), which are not loaded'],
  ],
  ['a data partition', [...blocks, ...uf2Blocks(RAM, OTHER, FAMILY.data)], [expect.stringContaining('data partition')]],
  ['an unknown family', uf2Blocks(RAM, PROGRAM, 0x1234), [expect.stringContaining('family 0x00001234 is not known')]],
])('a file with %s gives the program alone', (_, list, warnings) => {
  const image = parse(list);
  expect([contentsOf(image), image.warnings]).toEqual([[[RAM, PROGRAM]], warnings]);
});

test('absolute blocks are loaded too, and the program starts at its own', () => {
  const image = parse([...uf2Blocks(RAM - 4096, OTHER, FAMILY.absolute), ...blocks]);
  expect([image.segments.map(({ address }) => address), image.entry]).toEqual([[RAM - 4096, RAM], RAM]);
});

test.each([
  [[OTHER], 'a.uf2: this is not a UF2 file'],
  [[...blocks, OTHER.subarray(0, 100)], 'its last block has 100 of 512 bytes'],
  [blocks.with(1, changed(blocks[1], 4, 0)), 'the block at byte 512 is damaged: it lacks the magic'],
  [blocks.with(2, changed(blocks[2], 508, 0)), 'the block at byte 1024 is damaged: it lacks the magic'],
  [blocks.with(1, changed(blocks[1], 16, 477)), 'it claims 477 bytes of data'],
  [blocks.with(0, changed(blocks[0], 20, 4)), 'its number is 4, of 4 blocks'],
  [blocks.with(1, changed(blocks[1], 12, 0xffffff80)), 'reaches past 0xffffffff'],
  [blocks.toSpliced(2, 1), 'it has 3 of 4 blocks, and lacks number 2'],
  [[...uf2Blocks(RAM, OTHER, FAMILY.arm), ...blocks.slice(0, 3)], 'it has 3 of 4 blocks, and lacks number 3'],
  [[...blocks, ...uf2Blocks(RAM + 8, OTHER, FAMILY.riscv)], 'the block at byte 2048 has other data for 0x80000008'],
  [[uf2Block(filler), ...uf2Blocks(RAM, OTHER, FAMILY.arm)], 'is for RP2350 (Arm, secure), and has no RISC-V program'],
  [[...blocks, ...uf2Blocks(0, OTHER, FAMILY.ch32v)], 'has programs for RP2350 RISC-V and CH32V'],
  [[changed(blocks[0], 8, 0x1000)], 'a container of files'],
  [[changed(blocks[0], 8, 1)], 'nothing to load'],
  [[blocks[0], Buffer.alloc(64 * 2 ** 20)], 'larger than 64 MiB'],
])('faulty UF2 %# is refused with the reason', (list, reason) => {
  expect(() => parse(list)).toThrow(reason);
});

test.each(['a.uf2', 'a.bin', 'a'])('it is recognised by its contents as %s, and runs', (name) => {
  const firmware = new Firmware(readFileSync(fixture('virt/exit5.uf2')), name);
  expect(new Machine([firmware]).run()).toEqual({ reason: 'exit', exitCode: 5 });
});

test('its addresses choose the board, and its warnings reach the user', () => {
  const warnings = [];
  const firmware = new Firmware(Buffer.concat(uf2Blocks(0x20010000, PROGRAM, 0x1234)), 'a.uf2');
  const { board } = new Machine([firmware], { onWarning: (text) => warnings.push(text) });
  expect([board.name, warnings]).toEqual(['hifive1-revb', [expect.stringContaining('is not known')]]);
});
