import { expect, test } from 'vitest';
import { outlineOf } from '../../simulator/engine/outlines';
import { maskOf } from '../../simulator/isa/encoding';
import { accepts } from '../../simulator/isa/pattern';
import { addressOfBits } from '../../simulator/support/address';
import { seeded } from '../support/random';
import { bootAssembly } from '../support/run';

const WORDS = 60;

test.each([
  ['ideal', 'rv32imac_zba_zbb_zbs_zbkb_zcb_zcmp'],
  ['ideal', 'rv32im'],
  ['application', 'rv64gc'],
])('on %s with %s, a shared outline is what each word would get from its own behaviour', (core, march) => {
  const { hart, engine } = bootAssembly('nop', { core, march }).machine.system;
  const { below, pick } = seeded(1);
  let checked = 0;
  for (const { encoding } of hart.isa.instructions) {
    // A few values for each field, so that words meet which differ in only one.
    const choices = encoding.fields.map((field) => [0, 0, -1, below(2 ** 32)].map((bits) => bits & maskOf(field)));
    for (let round = 0; round < WORDS; round++) {
      const word = choices.reduce((all, each) => all | pick(each), encoding.value);
      if (!accepts(encoding, word)) continue;
      const bytes = new Uint8Array(Int32Array.of(word).buffer, 0, encoding.size);
      const instruction = engine.interpreter.code.peekAs(pick([0, 0x80000000, 0xfffffff0]) + 4 * below(4), bytes);
      const target = instruction.behaviour.jump?.target;
      expect([instruction.outline, instruction.directTarget], `${instruction.name} ${word.toString(16)}`).toEqual([
        outlineOf(instruction, instruction.outline.targetOf),
        target?.kind === 'constant' ? addressOfBits(target.value) : undefined,
      ]);
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(40 * WORDS);
});
