/**
 * Takes registers of more than 64 bits apart into words. What is done to their lanes then narrows to operations of a
 * machine's width, which both engines have.
 */

import { type Behaviour, rewrite, type Write } from './behaviour';
import type { Expression, RegisterFile } from './expression';
import { binary, concatenate, constant, extend, extract, isConstant, register, resize } from './simplify';

const WORD = 32;
const WIDEST_WHOLE = 64;

const wordFiles = new WeakMap<RegisterFile, RegisterFile>();

export function inWords(behaviour: Behaviour): Behaviour {
  const split = rewrite(behaviour, (node) => {
    if (node.kind !== 'register' || node.width <= WIDEST_WHOLE) return node;
    const words = wordsOf(node.file, node.index).map(({ file, index }) => register(file, index));
    return resize(joined(words), node.width, false);
  });
  const writes = lastWrites(split.writes).flatMap((write): Write[] => {
    if (write.file.width <= WIDEST_WHOLE) return [write];
    const words = wordsOf(write.file, write.index);
    const value = extend(write.value, WORD * words.length, false);
    return words.map((word, position) => ({
      ...word,
      guard: write.guard,
      value: extract(value, WORD * position, WORD),
    }));
  });
  return { ...split, writes };
}

function wordsOf(whole: RegisterFile, index: Expression): { file: RegisterFile; index: Expression }[] {
  const each = whole.stride / 4;
  const file = wordFiles.get(whole) ?? { ...whole, width: WORD, stride: 4, count: whole.count * each, wordsOf: whole };
  wordFiles.set(whole, file);
  const first = binary('mul', index, constant(32, each));
  return Array.from({ length: Math.ceil(whole.width / WORD) }, (_, position) => ({
    file,
    index: binary('add', first, constant(32, position)),
  }));
}

/** In halves, which keeps the graph shallow. */
function joined(words: readonly Expression[]): Expression {
  const half = words.length >> 1;
  return half === 0 ? words[0] : concatenate(joined(words.slice(half)), joined(words.slice(0, half)));
}

/** Without those that a later one is sure to replace. */
function lastWrites(writes: readonly Write[]): Write[] {
  const replaced = new Set<string>();
  return writes
    .toReversed()
    .filter(({ guard, file, index }) => {
      const key = index.kind === 'constant' ? `${file.offset} ${index.value}` : undefined;
      if (key !== undefined && replaced.has(key)) return false;
      if (key !== undefined && isConstant(guard, 1n)) replaced.add(key);
      return true;
    })
    .reverse();
}
