/**
 * Emits the checks of loads and stores. Accesses of one block through the same unchanged register share one check,
 * which tests range and alignment in a single comparison. Whatever fails it is left to the interpreter.
 */

import type { Memory } from '../../board/bus';
import type { Load, Store } from '../../ir/behaviour';
import type { Expression } from '../../ir/expression';
import type { Cache } from '../../timing/cache';
import { type DirtyPages, PAGE_SHIFT } from '../dirty-pages';
import { type Guards, Mark } from '../guards';
import { splitAddress } from './addresses';
import type { ExpressionEmitter } from './emit-expression';
import type { Step } from './graph';
import type { Code, Local } from './wasm-code';

interface Access {
  /** From the group's base. */
  readonly offset: number;
  readonly size: number;
  readonly isStore: boolean;
}

interface Group {
  readonly base: Expression;
  readonly memory: Memory;
  readonly accesses: Access[];
  /** Once checked: the offset in `memory` of `base + low`. */
  checked?: { readonly local: Local; readonly low: number };
}

/** A wider group would fail near the ends of a memory, where each of its accesses would pass. */
const WIDEST_GROUP = 2048;

export class AccessEmitter {
  private places = new Map<Step, Map<Load | Store, { group: Group; access: Access }>>();
  private readonly locals: Local[] = [];
  private localsInUse = 0;

  constructor(
    private readonly code: Code,
    private readonly expressions: ExpressionEmitter,
    private readonly guards: Guards,
    private readonly dirtyPages: DirtyPages | undefined,
    private readonly allowsMisaligned: boolean,
    private readonly cache: Cache | undefined,
  ) {}

  /** Groups the accesses of a block. */
  begin(steps: readonly Step[]): void {
    const open = new Map<bigint | Expression, Group>();
    this.places = new Map();
    this.localsInUse = 0;
    for (const step of steps) {
      const { actions, stores, writes } = step.behaviour;
      const memory = step.instruction.memory as Memory;
      const places = new Map<Load | Store, { group: Group; access: Access }>();
      for (const part of [...actions.filter((action) => action.kind === 'load'), ...stores]) {
        const { base, offset, key } = splitAddress(part.address);
        const isStore = 'value' in part;
        const access = { offset, size: (isStore ? part.value : part.result).width / 8, isStore };
        let group = open.get(key);
        if (!group || group.memory !== memory || !this.canJoin(group, access)) group = { base, memory, accesses: [] };
        group.accesses.push(access);
        open.set(key, group);
        places.set(part, { group, access });
      }
      this.places.set(step, places);
      // Any other base is an expression of this instruction alone.
      for (const key of open.keys()) if (typeof key !== 'bigint') open.delete(key);
      for (const { file, index } of writes) if (file.isMain && index.kind === 'constant') open.delete(index.value);
    }
  }

  /** Makes sure that the access can be made directly. `leave` emits the way out if it cannot. */
  check(step: Step, part: Load | Store, leave: (isMiss?: boolean) => void): void {
    const { code, cache } = this;
    const { group, access } = this.placeOf(step, part);
    if (!group.checked) this.checkGroup(group, leave);
    if (!cache || !group.checked) return;
    const { memory, checked } = group;
    code
      .get(checked.local)
      .i32(access.offset - checked.low + (memory.base % cache.shape.lineSize))
      .op('i32', 'add');
    code
      .i32(cache.lineShift)
      .op('i32', 'shr_u')
      .load(1, cache.flagOffset(memory, memory.base))
      .op('i32', 'eqz')
      .ifUnlikely();
    leave(false);
    code.end();
  }

  private checkGroup(group: Group, leave: () => void): void {
    const { code } = this;
    const { base, memory, accesses } = group;
    const widest = accesses.reduce((best, each) => (each.size > best.size ? each : best));
    const alignment = this.allowsMisaligned ? 1 : widest.size;
    const lowest = Math.min(...accesses.map(({ offset }) => offset));
    const low = lowest - ((lowest - widest.offset) & (alignment - 1));
    const span = Math.max(...accesses.map(({ offset, size }) => offset + size)) - low;
    this.locals[this.localsInUse] ??= code.local('i32');
    const local = this.locals[this.localsInUse++];
    group.checked = { local, low };
    this.expressions.push(base);
    code
      .i32(low - memory.base)
      .op('i32', 'add')
      .set(local);

    const pushIsOutside = (start: number): void => this.pushIsOutside(local, start, memory.size, span, alignment);
    const guarded = accesses.filter(({ isStore }) => isStore || this.guards.checksLoads);
    if (guarded.length === 0) {
      pushIsOutside(0);
      code.ifUnlikely();
      leave();
      code.end();
      return;
    }
    // Accesses above all marks need no look at them. Those among them do, but stay in translated code.
    const passed = {};
    const failed = {};
    code.block(passed);
    pushIsOutside(Math.ceil(this.guards.unguardedFrom(memory) / alignment) * alignment);
    code.ifUnlikely().block(failed);
    pushIsOutside(0);
    code.brIf(failed);
    for (const { offset, size, isStore } of guarded) {
      code.get(local).load(size, memory.offset + this.guards.distance + offset - low);
      const inEachByte = 0x01010101 * Mark.watchesLoads;
      if (this.guards.checksLoads) code.i32(isStore ? ~inEachByte : inEachByte).op('i32', 'and');
      code.brIf(failed);
    }
    code.br(passed).end();
    leave();
    code.end().end();
    if (this.dirtyPages && accesses.some(({ isStore }) => isStore)) {
      code.get(local).i32(PAGE_SHIFT).op('i32', 'shr_u').i32(1).store(1, this.dirtyPages.offsetOf(memory));
    }
  }

  /** Pushes the variable part of a checked access's place in the linear memory, and returns the constant part. */
  pushAddress(step: Step, part: Load | Store): number {
    const { group, access } = this.placeOf(step, part);
    const { local, low } = group.checked as NonNullable<Group['checked']>;
    this.code.get(local);
    return group.memory.offset + access.offset - low;
  }

  private placeOf(step: Step, part: Load | Store): { group: Group; access: Access } {
    return this.places.get(step)?.get(part) as { group: Group; access: Access };
  }

  /** One aligned address must imply that all are aligned. */
  private canJoin({ accesses }: Group, access: Access): boolean {
    return accesses.every(({ offset, size }) => {
      const distance = offset - access.offset;
      return (
        Math.abs(distance) < WIDEST_GROUP && (this.allowsMisaligned || distance % Math.min(size, access.size) === 0)
      );
    });
  }

  /** Pushes whether `span` bytes at the offset in `local` are misaligned, or not all from `start` up to `end`. */
  private pushIsOutside(local: Local, start: number, end: number, span: number, alignment: number): void {
    const { code } = this;
    const places = Math.floor((end - start - span) / alignment) + 1;
    if (places <= 0) {
      code.i32(1);
      return;
    }
    code.get(local);
    if (start > 0) code.i32(start).op('i32', 'sub');
    if ((places & (places - 1)) === 0) {
      code.i32(~((places - 1) * alignment)).op('i32', 'and');
      return;
    }
    // Rotating moves the bits that must be zero to the top, where they make the number too large.
    if (alignment > 1) code.i32(Math.log2(alignment)).op('i32', 'rotr');
    code.i32(places).op('i32', 'ge_u');
  }
}
