import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { instructionSetWith } from '../../simulator/isa/custom/extend';
import { Decoder, OverlapError } from '../../simulator/isa/decoder';
import { standardInstructionSet } from '../../simulator/isa/instruction-set';
import { accepts } from '../../simulator/isa/pattern';
import { seeded } from '../support/random';

const ISA = 'rv32imac_zicsr_zifencei_sm';
const { decoder, instructions } = standardInstructionSet(ISA);
const linearly = (entries, word) => entries.filter(({ encoding }) => accepts(encoding, word));

test('the tree agrees with a linear search on every 16-bit word and on random 32-bit ones', () => {
  const { word, pick } = seeded(1);
  const words = Array.from({ length: 0x10000 }, (_, half) => half).filter((half) => (half & 3) !== 3);
  for (let count = 0; count < 50_000; count++) {
    const { mask, value } = pick(instructions).encoding;
    words.push(((word() & ~mask) | value) ^ (count % 2 ? 1 << (word() % 32) : 0), word() | 3);
  }
  const wrong = words.filter((each) => {
    const found = linearly(instructions, each);
    return found.length > 1 || found[0] !== decoder.decode(each);
  });
  expect(wrong).toEqual([]);
});

test.each([
  [0x8082, 'c.jr'],
  [0x8086, 'c.mv'],
  [0x9002, 'c.ebreak'],
  [0x9082, 'c.jalr'],
  [0x9086, 'c.add'],
  [0x6141, 'c.addi16sp'],
  [0x6185, 'c.lui'],
  [0x0000, undefined],
  [0x8002, undefined],
  [0x6101, undefined],
  [0x6181, undefined],
  [0x4002, undefined],
  [0x1086, undefined],
  [0x02009093, undefined],
  [0xffffffff, undefined],
])('%i is %s', (word, mnemonic) => expect(decoder.decode(word)?.mnemonic).toBe(mnemonic));

describe('overlapping encodings', () => {
  const withCustom = (attribute) =>
    instructionSetWith(ISA, [
      {
        file: 'mine.core_desc',
        text: `import "RISCVBase.core_desc"
          InstructionSet Mine extends RISCVBase { instructions {
            MINE ${attribute} { encoding: mode[6:0] :: rs2[4:0] :: rs1[4:0] :: 3'b001 :: rd[4:0] :: 7'b0110011; behavior: {} }
          } }`,
      },
    ]);

  test('are reported with a word that matches both', () => {
    expect(() => withCustom('[[exclude=mode == 0]]')).toThrow(
      'mine.core_desc:3:13: the encodings of MINE and MULH overlap: both match 0x02001033',
    );
  });

  test('are kept apart by exclusions', () => {
    const set = withCustom('[[exclude=mode == 0 || !(mode != 1)]]');
    expect([0x00001033, 0x02001033, 0x04001033].map((word) => set.decoder.decode(word).name)).toEqual([
      'SLL',
      'MULH',
      'MINE',
    ]);
  });

  test('any set of encodings is either decoded rightly or refused with a true witness', () => {
    const pattern = fc
      .tuple(fc.nat(63), fc.nat(63), fc.nat(63))
      .map(([a, b, value]) => ({ mask: a | b, value: value & (a | b) }));
    const entry = fc.tuple(pattern, fc.array(pattern, { maxLength: 3 })).map(([own, exclusions]) => ({
      name: 'X',
      place: { file: 'x' },
      encoding: { ...own, exclusions, size: 2, fields: [] },
    }));
    const property = fc.property(fc.array(entry, { maxLength: 6 }), (entries) => {
      let tree: Decoder<(typeof entries)[number]>;
      try {
        tree = new Decoder(entries);
      } catch (error) {
        expect(error).toBeInstanceOf(OverlapError);
        expect(linearly([error.first, error.second], error.word)).toHaveLength(2);
        return;
      }
      for (let word = 0; word < 64; word++) expect([tree.decode(word) ?? []].flat()).toEqual(linearly(entries, word));
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
