/**
 * Random well-typed CoreDSL, with its meaning as plain BigInt arithmetic. CoreDSL's arithmetic never overflows, so a value
 * is just an integer. Where the type of an operand matters, it is cast first.
 */

const WIDE = { count: 2, bits: 128 };
export const STATE = `register unsigned<${WIDE.bits}> V[${WIDE.count}]; register signed<40> ACC;`;
export const FUNCTIONS =
  'signed<12> clip(signed<70> value) { if (value > 2047) return 2047; return (signed<12>)(value < -2048 ? -2048 : value); }';
export const MEMORY = 64;

const nameOf = ({ width, signed }) => `${signed ? '' : 'un'}signed<${width}>`;
const wrap = ({ width, signed }, value) => (signed ? BigInt.asIntN : BigInt.asUintN)(width, value);
const unsigned = (width) => ({ width, signed: false });
const field = (value, low, width) => BigInt.asUintN(width, value >> BigInt(low));
const withField = (whole, low, width, value) =>
  whole ^ ((field(whole, low, width) ^ BigInt.asUintN(width, value)) << BigInt(low));
const cast = (type, { text, of }) => ({
  type,
  text: `((${nameOf(type)})${text})`,
  of: (state) => wrap(type, of(state)),
});

const EXACT = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b };
const BITWISE = { '&': (a, b) => a & b, '|': (a, b) => a | b, '^': (a, b) => a ^ b };
const TESTS = {
  '<': (a, b) => a < b,
  '>=': (a, b) => a >= b,
  '>': (a, b) => a > b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '||': (a, b) => a !== 0n || b !== 0n,
};

/** Returns the text, and `run(state)`, which changes `{ a, b, result, V, ACC, memory }`. The memory is at `X[10]`. */
export function randomBehaviour({ below, pick, word }, widths) {
  const anyType = () => ({ width: pick(widths), signed: below(2) === 0 });
  const locals = [];
  const leaves = [];

  const memoryAt = () => {
    const size = pick([1, 2, 4]);
    const at = size * below(MEMORY / size);
    return { at, size, text: `MEM[(unsigned<32>)(X[10] + ${at + size - 1}):(unsigned<32>)(X[10] + ${at})]` };
  };
  const rangeIn = (whole) => {
    const width = Math.min(pick(widths), whole);
    const low = below(2) ? width * below(Math.floor(whole / width)) : below(whole - width + 1);
    return { low, width, text: `[${low + width - 1}:${low}]` };
  };

  function leaf() {
    const choice = below(8);
    if (choice < 2 && leaves.length > 0) return pick(leaves);
    if (choice < 4)
      return pick([
        { text: 'X[rs1]', of: (state) => state.a },
        { text: 'X[rs2]', of: (state) => state.b },
        { text: 'ACC', of: (state) => state.ACC },
      ]);
    if (choice === 4) {
      const value = BigInt(pick([0, 1, 127, 255, 0x8000, word()]));
      return { text: String(value), of: () => value };
    }
    if (choice === 5) {
      const { at, size, text } = memoryAt();
      return { text, of: (state) => field(state.memory, 8 * at, 8 * size) };
    }
    const [index, { low, width, text }] = [below(WIDE.count), rangeIn(WIDE.bits)];
    return { text: `V[${index}]${text}`, of: (state) => field(state.V[index], low, width) };
  }

  function expression(depth) {
    if (depth === 0) return leaf();
    const typed = (type = anyType()) => cast(type, expression(depth - 1));
    const binary = (table, left, right, finish = (value) => value) => {
      const operator = pick(Object.keys(table));
      return {
        text: `(${left.text} ${operator} ${right.text})`,
        of: (state) => finish(table[operator](left.of(state), right.of(state))),
      };
    };
    const [type, left] = [anyType(), typed()];
    return pick([
      () => binary(EXACT, left, typed()),
      () => binary(EXACT, left, typed()),
      () => binary(BITWISE, left, typed(left.type)),
      () => binary(TESTS, left, typed(), BigInt),
      () => {
        const { text, of } = typed(type);
        const divisor = { text: `(${text} == 0 ? 1 : ${text})`, of: (state) => of(state) || 1n };
        return binary({ '/': (a, b) => a / b, '%': (a, b) => a % b }, left, divisor);
      },
      () =>
        binary({ '<<': (a, b) => a << b, '>>': (a, b) => a >> b }, left, typed(unsigned(1 + below(7))), (value) =>
          wrap(left.type, value),
        ),
      () =>
        binary(
          { '::': (a, b) => (field(a, 0, left.type.width) << BigInt(type.width)) | field(b, 0, type.width) },
          left,
          typed(type),
        ),
      () => ({ text: `(~${left.text})`, of: (state) => wrap(left.type, ~left.of(state)) }),
      () => ({ text: `(-${left.text})`, of: (state) => -left.of(state) }),
      () => ({
        text: `clip(${cast({ width: 33, signed: true }, left).text})`,
        of: (state) => BigInt(Math.max(-2048, Math.min(2047, Number(BigInt.asIntN(33, left.of(state)))))),
      }),
      () => {
        const { low, width, text } = rangeIn(left.type.width);
        return { text: left.text + text, of: (state) => field(left.of(state), low, width) };
      },
      () => {
        const [yes, no] = [typed(), typed()];
        return {
          text: `(${left.text}[0] ? ${yes.text} : ${no.text})`,
          of: (state) => (left.of(state) & 1n ? yes : no).of(state),
        };
      },
    ])();
  }

  const value = (type) => cast(type, expression(below(3)));
  const assignment = (target, { text, of }, set) => ({
    text: `${target} = ${text};`,
    run: (state) => set(state, of(state)),
  });
  const block = (statements) => ({
    text: `{ ${statements.map(({ text }) => text).join(' ')} }`,
    run(state) {
      for (const { run } of statements) run(state);
    },
  });

  function laneWise() {
    const [lane, to] = [{ width: pick([8, 16, 32, 64]), signed: below(2) === 0 }, below(WIDE.count)];
    const laneOf = (index) =>
      cast(lane, {
        text: `V[${index}][${lane.width} * lane + ${lane.width - 1}:${lane.width} * lane]`,
        of: (state) => field(state.V[index], lane.width * state.lane, lane.width),
      });
    const [x, y, operator, test, by] = [
      laneOf(0),
      laneOf(1),
      pick(['+', '-', '*', '&', '^']),
      pick(['<', '>=', '==']),
      below(lane.width),
    ];
    const combined = {
      text: `(${x.text} ${operator} ${y.text})`,
      of: (state) => ({ ...EXACT, ...BITWISE })[operator](x.of(state), y.of(state)),
    };
    const top = (1n << BigInt(lane.width - 1)) - 1n;
    const { text, of } = cast(
      unsigned(lane.width),
      pick([
        combined,
        { text: `(${combined.text} >> ${by})`, of: (state) => combined.of(state) >> BigInt(by) },
        {
          text: `(${x.text} ${test} ${y.text} ? ${y.text} : ${combined.text})`,
          of: (state) => (TESTS[test](x.of(state), y.of(state)) ? y : combined).of(state),
        },
        {
          text: `(${combined.text} > ${top} ? ${top} : ${combined.text})`,
          of: (state) => (combined.of(state) > top ? top : combined.of(state)),
        },
        { text: `(${x.text} + X[rs1])`, of: (state) => x.of(state) + state.a },
      ]),
    );
    const count = WIDE.bits / lane.width;
    return {
      text: `for (int lane = 0; lane < ${count}; lane++) V[${to}][${lane.width} * lane + ${lane.width - 1}:${lane.width} * lane] = ${text};`,
      run(state) {
        for (state.lane = 0; state.lane < count; state.lane++)
          state.V[to] = withField(state.V[to], lane.width * state.lane, lane.width, of(state));
      },
    };
  }

  function statement(depth) {
    const inner = () => block([statement(depth - 1), statement(depth - 1)]);
    const { name, type } = pick(locals);
    const simple = [
      () => assignment(name, value(type), (state, given) => (state[name] = given)),
      () => assignment('ACC', value({ width: 40, signed: true }), (state, given) => (state.ACC = given)),
      () => {
        const [operator, { text, of }] = [pick(['+', '-', '*']), value(anyType())];
        return {
          text: `${name} ${operator}= ${text};`,
          run: (state) => (state[name] = wrap(type, EXACT[operator](state[name], of(state)))),
        };
      },
      () => {
        const [index, { low, width, text }] = [below(WIDE.count), rangeIn(WIDE.bits)];
        return assignment(
          `V[${index}]${text}`,
          value(unsigned(width)),
          (state, given) => (state.V[index] = withField(state.V[index], low, width, given)),
        );
      },
    ];
    const nested = [
      () => {
        const [condition, yes, no] = [value(unsigned(1)), inner(), inner()];
        return {
          text: `if (${condition.text}) ${yes.text} else ${no.text}`,
          run: (state) => (condition.of(state) ? yes : no).run(state),
        };
      },
      () => {
        const [rounds, body, counter] = [value(unsigned(2)), inner(), `round${depth}`];
        return {
          text: `for (unsigned<2> ${counter} = ${rounds.text}; ${counter} != 0; ${counter}--) ${body.text}`,
          run(state) {
            for (let left = rounds.of(state); left > 0n; left--) body.run(state);
          },
        };
      },
    ];
    return pick(depth > 0 ? [...simple, ...nested, laneWise] : simple)();
  }

  const declarations = ['p', 'q'].map((name) => {
    const type = anyType();
    const declared = assignment(`${nameOf(type)} ${name}`, value(type), (state, given) => (state[name] = given));
    locals.push({ name, type });
    leaves.push({ text: name, of: (state) => state[name] });
    return declared;
  });
  const body = Array.from({ length: 1 + below(3) }, () => statement(1));
  const result = assignment('X[rd]', cast(unsigned(32), expression(2)), (state, given) => (state.result = given));
  const { at, size, text } = memoryAt();
  const store = assignment(
    text,
    value(unsigned(8 * size)),
    (state, given) => (state.memory = withField(state.memory, 8 * at, 8 * size, given)),
  );
  return block([...declarations, ...body, result, store]);
}
