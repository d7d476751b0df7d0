/** Emits a jump among many cases by a value: a jump table, a call through a pointer, or a dispatcher's label. */

import type { Code, Local } from '../wasm/code';

export interface Case {
  readonly value: number;
  readonly weight: number;
  /** Emits the case's code, which must not fall through. */
  readonly emit: () => void;
}

/** Up to this many cases are compared in turn. */
const LONGEST_CHAIN = 3;
const HASH_ATTEMPTS = 200;
const GOLDEN_RATIO = 0x9e3779b1;

/** `cases` has the most used first. Code that follows runs if none matches. */
export function emitChoice(code: Code, subject: Local, cases: readonly Case[]): void {
  const compare = ({ value, emit }: Case): void => {
    code.get(subject).address(subject.type, value).op(subject.type, 'eq').if();
    emit();
    code.end();
  };
  const total = cases.reduce((sum, { weight }) => sum + weight, 0);
  const compared = cases.length <= LONGEST_CHAIN ? cases.length : Number(cases[0].weight > total / 2);
  cases.slice(0, compared).forEach(compare);
  const rest = cases.slice(compared);
  if (rest.length === 0) return;

  // Code addresses are sparse, so they are hashed to a dense table. That costs the host one indirect jump.
  const { multiplier, shift, slots } = chooseHash(rest);
  const buckets = slots.filter((bucket) => bucket.length > 0);
  const none = {};
  code.block(none);
  for (const bucket of buckets.toReversed()) code.block(bucket);
  code.get(subject).convert(subject.type, 'i32').i32(multiplier).op('i32', 'mul').i32(shift).op('i32', 'shr_u');
  code.brTable(
    slots.map((bucket) => (bucket.length > 0 ? bucket : none)),
    none,
  );
  for (const bucket of buckets) {
    code.end();
    bucket.forEach(compare);
    code.br(none);
  }
  code.end();
}

function chooseHash(cases: readonly Case[]): { multiplier: number; shift: number; slots: Case[][] } {
  const bits = Math.ceil(Math.log2(cases.length)) + 1;
  const shift = 32 - bits;
  const slotOf = ({ value }: Case, multiplier: number): number => Math.imul(value, multiplier) >>> shift;
  let best = { multiplier: 0, used: 0 };
  for (let attempt = 1; attempt <= HASH_ATTEMPTS && best.used < cases.length; attempt++) {
    const multiplier = Math.imul(GOLDEN_RATIO, 2 * attempt - 1);
    const used = new Set(cases.map((each) => slotOf(each, multiplier))).size;
    if (used > best.used) best = { multiplier, used };
  }
  const slots = Array.from({ length: 2 ** bits }, (): Case[] => []);
  for (const each of cases) slots[slotOf(each, best.multiplier)].push(each);
  return { multiplier: best.multiplier, shift, slots };
}
