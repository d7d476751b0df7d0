/** Chooses the stores and the writes to wide registers that are made 16 bytes at a time. The others stay scalar. */

import type { Behaviour, Load, Store, Write } from '../../../ir/behaviour';
import type { Expression } from '../../../ir/expression';
import { concatenate, extract, isConstant } from '../../../ir/simplify';
import { splitAddress } from '../analysis/addresses';
import { LaneMatcher } from './lanes';
import { type Byte, VECTOR_BYTES, type Vector, Vectors } from './vector';

export interface SimdPlan {
  /** Each vector is stored at the address of `first`. */
  readonly stores: readonly { readonly first: Store; readonly value: Vector }[];
  /** Each vector is written at an offset from the start of the hart's registers. */
  readonly writes: readonly { readonly offset: number; readonly value: Vector }[];
  /** The behaviour without the stores and writes that are vectorised. */
  readonly rest: Behaviour;
}

/** Some bytes that an instruction gives a value. */
interface Piece<Part> {
  readonly part: Part;
  /** The offsets of two pieces can be compared only if they have the same space: a base address or a register file. */
  readonly space: unknown;
  readonly offset: number;
  readonly value: Expression;
}

const plans = new WeakMap<Behaviour, SimdPlan>();

/** The behaviour must be translatable, so that each of its accesses is unconditional. */
export function simdPlanOf(behaviour: Behaviour): SimdPlan {
  const plan = plans.get(behaviour) ?? makePlan(behaviour);
  plans.set(behaviour, plan);
  return plan;
}

function makePlan(behaviour: Behaviour): SimdPlan {
  const { actions, stores, writes } = behaviour;
  const vectors = new Vectors();
  const loads = actions.filter((action) => action.kind === 'load');
  const matcher = new LaneMatcher(vectors, (leaf) => bytesOfLeaf(leaf, loads, vectors));
  const stored = stores.map((part) => ({ part, ...placeOf(part.address), value: part.value }));
  const wide = writes.filter(({ file }) => file.wordsOf);
  const isPlain = ({ guard, index }: Write): boolean => isConstant(guard, 1n) && index.kind === 'constant';
  const written = wide.every(isPlain)
    ? wide.map((part) => ({ part, space: part.file, offset: offsetOf(part), value: part.value }))
    : [];
  // Stores through different registers may overlap, and then their order matters.
  const ofStores = stored.every(({ space }) => space === stored[0].space) ? chunksOf(stored, matcher) : [];
  const ofWrites = chunksOf(written, matcher);
  const taken = new Set<unknown>([...ofStores, ...ofWrites].flatMap(({ pieces }) => pieces.map(({ part }) => part)));
  return {
    stores: ofStores.map(({ pieces, value }) => ({ first: pieces[0].part, value })),
    writes: ofWrites.map(({ pieces, value }) => ({ offset: pieces[0].offset, value })),
    rest: {
      ...behaviour,
      stores: stores.filter((each) => !taken.has(each)),
      writes: writes.filter((each) => !taken.has(each)),
    },
  };
}

/** The runs of pieces that fill 16 bytes and have a vector expression. There are none if any two pieces overlap. */
function chunksOf<Part>(all: readonly Piece<Part>[], matcher: LaneMatcher): { pieces: Piece<Part>[]; value: Vector }[] {
  const sorted = all.toSorted((a, b) => a.offset - b.offset);
  const endOf = ({ offset, value }: Piece<Part>): number => offset + value.width / 8;
  if (sorted.some((piece, index) => index > 0 && piece.offset < endOf(sorted[index - 1]))) return [];
  const chunks: { pieces: Piece<Part>[]; value: Vector }[] = [];
  let pieces: Piece<Part>[] = [];
  for (const piece of sorted) {
    const last = pieces.at(-1);
    const goesOn = last && last.space === piece.space && endOf(last) === piece.offset;
    pieces = goesOn && endOf(piece) - pieces[0].offset <= VECTOR_BYTES ? [...pieces, piece] : [piece];
    if (endOf(piece) - pieces[0].offset !== VECTOR_BYTES) continue;
    const value = matcher.match(rangesOf(pieces));
    if (value) chunks.push({ pieces, value });
    pieces = [];
  }
  return chunks;
}

function rangesOf(pieces: readonly Piece<unknown>[]): (low: number, width: number) => Expression | undefined {
  const start = pieces[0].offset;
  return (low, width) => {
    const index = pieces.findLastIndex(({ offset }) => 8 * (offset - start) <= low);
    const [{ offset, value }, next] = [pieces[index], pieces.at(index + 1)?.value];
    const from = low - 8 * (offset - start);
    if (from + width <= value.width) return extract(value, from, width);
    return from === 0 && next && value.width + next.width === width ? rejoined(next, value) : undefined;
  };
}

/** The value that two words were cut from, if it is at hand. */
function rejoined(high: Expression, low: Expression): Expression {
  const isUpperHalf = high.kind === 'extract' && high.low === low.width && high.operand.width === 2 * low.width;
  return isUpperHalf && extract(high.operand, 0, low.width) === low ? high.operand : concatenate(high, low);
}

/** Vectors lie at multiples of 16 bytes from the start of a register file, or from the lowest load of their base. */
function bytesOfLeaf(leaf: Expression, loads: readonly Load[], vectors: Vectors): Byte[] | undefined {
  const bytesFrom = (start: number, vectorAt: (offset: number) => Vector): Byte[] =>
    Array.from({ length: leaf.width / 8 }, (_, byte) => {
      const index = (start + byte) % VECTOR_BYTES;
      return { of: vectorAt(start + byte - index), index };
    });
  if (leaf.kind === 'register') {
    if (!leaf.file.wordsOf || leaf.index.kind !== 'constant') return undefined;
    const { file } = leaf;
    return bytesFrom(offsetOf(leaf) - file.offset, (offset) =>
      vectors.make({ kind: 'registers', offset: file.offset + offset }),
    );
  }
  const own = loads.find(({ result }) => result === leaf);
  if (!own) return undefined;
  const { space, offset: start } = placeOf(own.address);
  const near = loads
    .map((load) => ({ load, ...placeOf(load.address) }))
    .filter((other) => other.space === space && other.offset <= start && start - other.offset < NEAREST_GROUP);
  const { load, offset: lowest } = near.reduce((best, each) => (each.offset < best.offset ? each : best));
  return bytesFrom(start - lowest, (offset) => vectors.make({ kind: 'memory', load, offset }));
}

/** Loads this close are in one memory, or else the translated instruction is not run. */
const NEAREST_GROUP = 1024;

function placeOf(address: Expression): { space: unknown; offset: number } {
  const { key, offset } = splitAddress(address);
  return { space: key, offset };
}

function offsetOf({ file, index }: Pick<Write, 'file' | 'index'>): number {
  return file.offset + file.stride * Number(index.kind === 'constant' ? index.value : 0);
}
