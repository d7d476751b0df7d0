/** A log in which translated code records what each instruction did, so that it can be checked against the interpreter. */

import type { RegisterFile } from '../../../ir/expression';
import { register } from '../../../ir/simplify';
import type { LinearMemory } from '../../../support/linear-memory';
import type { Predecoded } from '../../predecoded';
import type { Step } from '../analysis/graph';
import { typeOf } from '../emit/expression';
import type { Emitters } from '../emit/step';
import type { Local } from '../wasm/code';

export const TRACE_BYTES = 1 << 21;
/** A burst of this many cycles cannot fill the log, even if every instruction has as many effects as are logged. */
export const LONGEST_TRACED_BURST = 1 << 13;
const MOST_EFFECTS = 7;
const SLOT = 8;

export interface TracedInstruction {
  readonly instruction: Predecoded;
  /** The cycle at which the instruction started, and how many instructions had completed by then. */
  readonly cycle: number;
  readonly retired: number;
  readonly writes: readonly { file: RegisterFile; index: number; value: bigint }[];
  /** `after` is the eight bytes at `offset` in the linear memory, once the instruction is done. */
  readonly stores: readonly { offset: number; after: bigint }[];
}

interface TraceSite {
  readonly instruction: Predecoded;
  readonly owed: number;
  readonly writes: readonly { file: RegisterFile; index: number }[];
  readonly stores: number;
}

/** A record is a row of 8-byte slots: the site, the fuel, each register written, and each store's place and bytes. */
export class Trace {
  private readonly cursorOffset: number;
  private readonly recordsOffset: number;
  private readonly sites: TraceSite[] = [];

  constructor(
    private readonly linear: LinearMemory,
    private readonly check: (traced: TracedInstruction) => void,
  ) {
    this.cursorOffset = linear.allocate(TRACE_BYTES);
    this.recordsOffset = this.cursorOffset + SLOT;
  }

  /**
   * Emits the record of a step whose effects have just been emitted. `fuel` and `owed` are as they were before the
   * step.
   */
  emit({ code, expressions, accesses }: Emitters, step: Step, fuel: Local, owed: number): void {
    const writes = step.behaviour.writes.filter(({ index }) => index.kind === 'constant').slice(0, MOST_EFFECTS);
    const stores = step.behaviour.stores.slice(0, MOST_EFFECTS);
    const site = this.sites.push({
      instruction: step.instruction,
      owed,
      writes: writes.map(({ file, index }) => ({ file, index: index.kind === 'constant' ? Number(index.value) : 0 })),
      stores: stores.length,
    });
    const cursor = expressions.temporary('i32');
    let length = 0;
    const append = (push: () => void): void => {
      code.get(cursor);
      push();
      code.store(SLOT, this.recordsOffset + length);
      length += SLOT;
    };
    code.i32(0).load(4, this.cursorOffset).set(cursor);
    append(() => code.i64(site - 1));
    append(() => code.get(fuel));
    for (const { file, index } of writes) {
      append(() => {
        expressions.push(register(file, index));
        code.convert(typeOf(file.width), 'i64');
      });
    }
    for (const store of stores) {
      append(() => code.i32(accesses.pushAddress(step, store)).op('i32', 'add').convert('i32', 'i64'));
      append(() => code.load(SLOT, accesses.pushAddress(step, store)));
    }
    code.i32(0).get(cursor).i32(length).op('i32', 'add').store(4, this.cursorOffset);
  }

  /** Passes on the records so far, and empties the log. */
  drain(timeOf: (fuel: number) => { cycle: number; retired: number }): void {
    const { view } = this.linear;
    const end = this.recordsOffset + view.getUint32(this.cursorOffset, true);
    view.setUint32(this.cursorOffset, 0, true);
    let at = this.recordsOffset - SLOT;
    const next = (): bigint => {
      at += SLOT;
      return view.getBigUint64(at, true);
    };
    while (at + SLOT < end) {
      const site = this.sites[Number(next())];
      this.check({
        instruction: site.instruction,
        ...timeOf(Number(BigInt.asIntN(64, next())) - site.owed),
        writes: site.writes.map((write) => ({ ...write, value: next() })),
        stores: Array.from({ length: site.stores }, () => ({ offset: Number(next()), after: next() })),
      });
    }
  }
}
