/** What it costs to fetch an answer from a table, in time and in memory (after Zhang and others, "MSim", 2014). */

import { type Memory, mainMemoryOf } from '../board/bus';
import { createTimingModel } from '../cores';
import type { Machine } from '../machine/machine';
import { InputError } from '../support/errors';
import { byteSize } from '../support/format';
import { cyclesOfEach, sumOf } from './timing';

export interface Table {
  /** Those of each operand that make up the index. */
  readonly bits: readonly number[];
  readonly entryBytes: number;
  /** By default, the largest RAM. */
  readonly memory: string | undefined;
}

export interface Lookup {
  readonly cycles: number;
  readonly bytes: number;
  readonly memory: string;
  /** Whether the table is no larger than its memory. */
  readonly fits: boolean;
}

/** The table's address is in a2. */
const Word = {
  shift: 0x00851513,
  addOperand: 0x00b50533,
  scale: 0x00251513,
  addBase: 0x00c50533,
  load: 0x00052503,
  return: 0x00008067,
};

/** The instructions that a program would need for it are timed on the core. In a function they end with a return. */
export function lookupOf(machine: Machine, { bits, entryBytes, memory: name }: Table, isFunction: boolean): Lookup {
  const { bus, engine } = machine.system;
  const memory = name === undefined ? mainMemoryOf(bus) : memoryNamed(bus.memories, name);
  const bytes = 2 ** sumOf(bits) * entryBytes;
  const loads = Math.ceil(entryBytes / (machine.xlen / 8));
  const words = [
    ...bits.slice(1).flatMap(() => [Word.shift, Word.addOperand]),
    ...(entryBytes > 1 ? [Word.scale] : []),
    Word.addBase,
    ...new Array<number>(loads).fill(Word.load),
    ...(isFunction ? [Word.return] : []),
  ];
  const { base } = mainMemoryOf(bus);
  const tokens = words.map((word, index) =>
    engine.interpreter.code.peekAs(base + 4 * index, new Uint8Array(Uint32Array.of(word).buffer)),
  );
  const timing = createTimingModel(machine.core);
  const { read } = memory.waitStates;
  const cache = timing.dataCache;
  // Every entry is taken to be as likely as any other, and the table to have the cache to itself.
  const waits = cache
    ? Math.max(0, 1 - cache.size / bytes) * ((cache.missCycles ?? 0) + (read * cache.lineSize) / 4)
    : loads * read;
  const cycles = sumOf(cyclesOfEach(timing, tokens)) + Math.round(waits);
  return { cycles, bytes, memory: memory.name, fits: bytes <= memory.size };
}

function memoryNamed(memories: readonly Memory[], name: string): Memory {
  const found = memories.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const all = memories.map((each) => `"${each.name}" (${byteSize(each.size)})`).join(', ');
  throw new InputError(`the board has no memory "${name}". It has ${all}.`);
}
