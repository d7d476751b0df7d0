import { describe, expect, test } from 'vitest';
import { Specialisations } from '../../simulator/engine/specialised';
import { treatmentOf } from '../../simulator/engine/translator/analysis/treatment';
import { simdPlanOf } from '../../simulator/engine/translator/simd/plan';
import { description, problemsIn, runCustom } from '../support/custom';
import { seeded, seeds } from '../support/random';
import { FUNCTIONS, MEMORY, randomBehaviour, STATE } from '../support/random-behaviour';

const WAYS = {
  interpreter: { engine: 'interpreter' },
  simd: { translateAfter: 2 },
  scalar: { translateAfter: 2, simd: false },
};
const DATA = 0x80100000;
const numberOf = (bytes) => BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`);

describe('random behaviours mean the same in the interpreter, in WebAssembly and as BigInts', () => {
  const ROUNDS = 24;
  const EDGES = [0, 1, 0x7f, 0x80, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];
  const FILL = 'V[1] = V[0][95:0] :: X[rs2]; V[0] = V[0][63:0] :: (unsigned<64>)(X[rs1] * X[rs2] + X[rs1]);';

  function check(seed, widths) {
    const random = seeded(seed);
    const behaviours = seeds(4).map(() => randomBehaviour(random, widths));
    const text = description(
      Object.fromEntries([['FILL', FILL], ...behaviours.map((each, index) => [`OP${index}`, each.text])]),
      { state: STATE, functions: FUNCTIONS },
    );
    expect(problemsIn(text), `seed ${seed}`).toEqual([]);
    const inputs = seeds(2 * ROUNDS).map(() => (random.below(3) ? random.word() : random.pick(EDGES)));
    const program = `li a0, ${DATA}; addi s0, a0, ${MEMORY}; la s1, inputs; li s2, ${ROUNDS}
      again: lw a1, 0(s1); lw a2, 4(s1); fill zero, a1, a2
      ${behaviours.map((_, index) => `op${index} a3, a1, a2; sw a3, ${4 * index}(s0)`).join('\n')}
      addi s0, s0, 16; addi s1, s1, 8; addi s2, s2, -1; bnez s2, again
      .data; inputs: .word ${inputs.join()}`;

    const state = { V: [0n, 0n], ACC: 0n, memory: 0n };
    const results = seeds(ROUNDS, 0).flatMap((round) => {
      const [a, b] = inputs.slice(2 * round).map(BigInt);
      const [old] = state.V;
      Object.assign(state, {
        a,
        b,
        V: [BigInt.asUintN(128, (old << 64n) | BigInt.asUintN(64, a * b + a)), BigInt.asUintN(128, (old << 32n) | b)],
      });
      return behaviours.map(({ run }) => {
        run(state);
        return Number(state.result);
      });
    });
    const expected = { results, V: state.V, ACC: BigInt.asUintN(40, state.ACC), memory: state.memory };
    const [{ system }] = Object.entries(WAYS).map(([way, options]) => {
      const { machine } = runCustom(text, program, options);
      const found = {
        results: [...new Uint32Array(machine.readMemory(DATA + MEMORY, 16 * ROUNDS).buffer)],
        V: [0, 1].map((index) => machine.readCustomRegister('V', index)),
        ACC: machine.readCustomRegister('ACC'),
        memory: numberOf(machine.readMemory(DATA, MEMORY)),
      };
      expect(found, `${way}, seed ${seed}:\n${text}`).toEqual(expected);
      return machine;
    });
    return system.hart.isa.instructions.slice(-4).map((definition) => {
      const specialised = new Specialisations().of(definition, definition.encoding.value | 0x00c58680, DATA);
      return treatmentOf({
        definition,
        specialised,
        memory: {},
        executions: ROUNDS,
        deviceAccesses: 0,
        memoryChanges: 0,
      });
    });
  }

  const count = Number(process.env.HARTBEAT_SEEDS ?? 8);

  // What WebAssembly cannot do is left to the interpreter, so the test also checks that enough is translated.
  test.each([
    ['narrow values', 0, [1, 3, 8, 8, 13, 16, 16, 24]],
    ['values of up to 100 bits', 1000, [1, 7, 16, 31, 32, 32, 33, 48, 63, 64, 65, 100]],
  ])(
    'with %s',
    (_, first, widths) => {
      const treatments = seeds(count, first).flatMap((seed) => check(seed, widths));
      const share = treatments.filter((each) => each === 'translate').length / treatments.length;
      expect(share).toBeGreaterThan(1 / 3);
    },
    1_200_000,
  );
});

describe.each([2, 3, 4].flatMap((stride) => [8, 16, 32].map((width) => [stride, width])))(
  'interleaved data with a stride of %i and lanes of %i bits',
  (stride, width) => {
    const size = width / 8;
    const each = (statement) =>
      `for (int i = 0; i < ${128 / width}; i++) for (int k = 0; k < ${stride}; k++) {
    unsigned<32> at = (unsigned<32>)(X[rs1] + (${stride} * i + k) * ${size}); ${statement} }`.replace('\n', '');
    const [lane, memory] = [`V[k][${width} * i + ${width - 1}:${width} * i]`, `MEM[at + ${size - 1}:at]`];
    const text = description(
      { LOAD: each(`${lane} = ${memory};`), STORE: each(`${memory} = ${lane};`) },
      { state: 'register unsigned<128> V[4];' },
    );
    const random = seeded(stride * width);
    const block = 16 * stride;
    const bytes = seeds(8 * block).map(() => random.below(256));
    const planeOf = (start, k) =>
      numberOf(seeds(16, 0).map((at) => bytes[start + (stride * Math.floor(at / size) + k) * size + (at % size)]));
    const copy = (to) => `la a1, data; li a2, ${to}; li a3, 8
    again: load zero, a1, zero; store zero, a2, zero; addi a1, a1, ${block}; addi a2, a2, ${block}; addi a3, a3, -1; bnez a3, again
    .data; .balign 4; data: .byte ${bytes.join()}`;

    test.each(Object.entries(WAYS))('is split into planes and joined again, by way of %s', (_, options) => {
      const { machine } = runCustom(text, copy(DATA + 4), options);
      expect(seeds(stride, 0).map((k) => machine.readCustomRegister('V', k))).toEqual(
        seeds(stride, 0).map((k) => planeOf(7 * block, k)),
      );
      expect([...machine.readMemory(DATA + 4, bytes.length + 4)]).toEqual([...bytes, 0, 0, 0, 0]);
    });

    test('needs no scalar move', () => {
      const { instructions } = runCustom(text, 'nop').machine.system.hart.isa;
      const plans = instructions
        .slice(-2)
        .map((instruction) =>
          simdPlanOf(instruction.specialise(instruction.fieldsOf(instruction.encoding.value | (11 << 15)), DATA)),
        );
      expect(
        plans.map(({ writes, stores, rest }) => [
          writes.length,
          stores.length,
          rest.writes.length + rest.stores.length,
        ]),
      ).toEqual([
        [stride, 0, 0],
        [0, stride, 0],
      ]);
    });

    test.each(Object.entries(WAYS))('moves nothing when it runs off the end of RAM, by way of %s', (_, options) => {
      const END = 0x88000000;
      const start = END - 6 * block - 8;
      const stored = runCustom(text, copy(start), options);
      expect([stored.stop.trap.code, stored.registers.a3]).toEqual([7, 2]);
      expect([...stored.machine.readMemory(start, END - start)]).toEqual([
        ...bytes.slice(0, 6 * block),
        ...new Array(8).fill(0),
      ]);

      const fill = `li a1, ${END - 8}; li a2, -1; sw a2, 0(a1); sw a2, 4(a1); li a1, ${start}`;
      const loaded = runCustom(text, `${fill}; again: load zero, a1, zero; addi a1, a1, ${block}; j again`, options);
      expect([loaded.stop.trap.code, loaded.registers.a1 >>> 0]).toEqual([5, END - 8]);
      expect(seeds(stride, 0).map((k) => loaded.machine.readCustomRegister('V', k))).toEqual(
        new Array(stride).fill(0n),
      );
    });
  },
);
