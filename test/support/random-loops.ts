/** Writes a random C program of loops, conditions and calls, and lists regions in it whose passes a second build counts. */

import { seeded } from './random';

const HEADER = `typedef unsigned u32;
volatile u32 few = 3, some = 7, many = 13, sink;
u32 a[64], b[64], out[64], total;`;

export function randomLoops(seed) {
  const { below, pick } = seeded(seed);
  /** Each has its text, and the number of the counter that goes before it, if any. */
  const lines = HEADER.split('\n').map((text) => ({ text }));
  const regions = [];
  const [inlined, called] = [[], []];
  let [counters, names] = [0, 0];
  const add = (text, counter = undefined) => lines.push({ text, counter });

  const index = ({ indices }) =>
    pick(indices.length > 0 ? [...indices, `(${pick(indices)} + ${pick(indices)} + 1)`] : ['(x & 31)']);
  const value = (scope) =>
    pick([
      `a[${index(scope)}]`,
      `b[${index(scope)}]`,
      `a[${index(scope)}] * b[${index(scope)}]`,
      `(x >> ${1 + below(5)})`,
      `y * ${index(scope)}`,
    ]);
  const condition = (scope) =>
    pick([
      `a[${index(scope)}] & ${1 << below(6)}`,
      `(x + b[${index(scope)}]) % 5 == ${below(5)}`,
      `a[${index(scope)}] > b[${index(scope)}]`,
      `n > ${below(12)}`,
      `(x & 2) && b[${index(scope)}] > 99`,
      `${index(scope)} == ${below(3)}`,
    ]);
  const simple = (scope) =>
    pick([
      `x += ${value(scope)};`,
      `y ^= ${value(scope)} + x;`,
      `x = x * ${3 + 2 * below(20)} + ${value(scope)};`,
      `out[${index(scope)}] = ${value(scope)} + x;`,
      `sink = ${value(scope)};`,
      `total += ${value(scope)};`,
      `x += ${condition(scope)} ? ${value(scope)} : y;`,
      ...(scope.inlined.length > 0 ? [`x += ${pick(scope.inlined)}(y + ${value(scope)}, n);`] : []),
      ...(scope.called.length > 0 ? [`y += ${pick(scope.called)}(x, n);`] : []),
    ]);

  function loop(scope, counter) {
    const name = `i${names++}`;
    const inner = { ...scope, depth: scope.depth + 1, indices: [...scope.indices, name], isInLoop: true };
    const bound = pick(['n', 'n', 'few', 'some', '2', '4', '8', '20', ...scope.indices]);
    const form = pick(['for', 'for', 'for', 'for', 'line', 'bare', 'down', 'while', 'do', 'endless', 'data']);
    const head = `for (u32 ${name} = 0; ${name} < ${bound}; ${name}++)`;
    if (form === 'line') return add(`${head} ${simple(inner)}`, counter);
    if (form === 'bare') {
      add(head, counter);
      regions.push({ kind: 'body', first: lines.length + 1, last: lines.length + 1, counter: counters });
      return lines.push({ text: simple(inner), counter: counters++, isBare: true });
    }
    if (form === 'for') add(`${head} {`, counter);
    else if (form === 'down') add(`for (u32 ${name} = ${bound}; ${name} > 0; ${name}--) {`, counter);
    else if (form === 'data') add(`for (u32 ${name} = x & 15; ${name} != 0; ${name} >>= 1) {`, counter);
    else {
      add(`u32 ${name} = 0;`, counter);
      add({ while: `while (${name} < ${bound}) {`, do: 'do {', endless: 'for (;;) {' }[form]);
    }
    const steps = ['while', 'do', 'endless'].includes(form);
    block({ ...inner, mayContinue: !steps }, 'body');
    if (steps) add(`${name}++;`);
    if (form === 'endless') add(`if (${name} >= ${bound}) break;`);
    add(form === 'do' ? `} while (${name} < ${bound});` : '}');
  }

  function statement(scope) {
    const [first, counter] = [lines.length + 1, counters++];
    const kinds = [
      'simple',
      'simple',
      'simple',
      ...(scope.depth < 3 ? ['loop', 'loop', 'if', pick(['if', 'switch'])] : []),
      ...(scope.isInLoop ? ['jump'] : []),
    ];
    const kind = scope.depth === 0 && below(2) ? 'loop' : pick(scope.depth < scope.deepest ? kinds : ['simple']);
    if (kind === 'simple') add(simple(scope), counter);
    else if (kind === 'loop') loop(scope, counter);
    else if (kind === 'jump') {
      const jump = pick(['break', 'break', 'return x ^ y', ...(scope.mayContinue ? ['continue', 'continue'] : [])]);
      add(`if (${condition(scope)}) ${jump};`, counter);
    } else if (kind === 'switch') {
      add(`switch (${value(scope)} & 7) {`, counter);
      for (const label of ['case 0:', 'case 1:', 'case 2: case 3:', 'case 5:', 'default:'].slice(below(3))) {
        add(label);
        statement({ ...scope, depth: scope.deepest });
        if (below(5) > 0) add('break;');
      }
      add('}');
    } else {
      add(`if (${condition(scope)}) {`, counter);
      block({ ...scope, depth: scope.depth + 1 }, 'arm');
      if (scope.isInLoop && below(6) === 0) add('break;');
      if (below(3) === 0) {
        add('} else {');
        block({ ...scope, depth: scope.depth + 1 }, 'arm');
      }
      add('}');
    }
    regions.push({ kind: kind === 'loop' ? 'loop' : 'statement', first, last: lines.length, counter });
  }

  function block(scope, kind) {
    const [first, counter, count] = [lines.length + 1, counters, 1 + below(3)];
    for (let made = 0; made < count; made++) statement(scope);
    if (count > 1 && kind) regions.push({ kind, first, last: lines.length, counter });
    else if (kind === 'body' && regions.at(-1).kind !== 'loop') regions.at(-1).kind = kind;
  }

  function define(name, prefix, deepest, list) {
    const [first, counter] = [lines.length + 1, counters++];
    add(`${prefix} u32 ${name}(u32 x, u32 n) {`);
    add(`u32 y = x ^ ${below(2000)};`, counter);
    // A call that the compiler leaves out is no pass, so this one must be made.
    if (list === called) add('sink = y;');
    block({ depth: 0, deepest, indices: [], inlined: [...inlined], called: [...called] }, undefined);
    add('return x + y * 3;');
    add('}');
    if (list === inlined) regions.push({ kind: 'inlined', name, first, last: lines.length, counter });
    list.push(name);
  }

  define('leaf', '__attribute__((noinline))', below(2), called);
  define('small', 'static inline __attribute__((always_inline))', 0, inlined);
  define('larger', 'static inline __attribute__((always_inline))', below(2), inlined);
  const tops = [];
  for (const name of ['first', 'second', 'third']) define(name, '__attribute__((noinline))', 1 + below(3), tops);
  add('int main(void) {');
  add('for (u32 i = 0; i < 64; i++) a[i] = (i * 2654435761u + some) >> 24, b[i] = (i * i * 40503u + many) & 255;');
  for (const name of tops) add(`sink = ${name}(many, some) + ${name}(some, few) + ${name}(few, few - 3);`);
  add('return 0;');
  add('}');

  const counted = ({ text, counter, isBare }) =>
    counter === undefined ? text : isBare ? `{ hits[${counter}]++; ${text} }` : `hits[${counter}]++; ${text}`;
  return {
    regions,
    source: `${lines.map(({ text }) => text).join('\n')}\n`,
    /** The same program, which counts in `hits` how often each statement starts. */
    counting: `unsigned hits[${counters}];\n${lines.map(counted).join('\n')}\n`,
  };
}
