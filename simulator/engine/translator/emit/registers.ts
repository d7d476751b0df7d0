/** Keeps the integer registers in WebAssembly locals while code is emitted, and moves them from and to memory. */

import type { Hart } from '../../../hart/hart';
import { lowestBit } from '../../../support/bit-sets';
import type { Plan } from '../analysis/plan';
import type { Code, Local } from '../wasm/code';

export class RegisterLocals {
  private readonly locals: (Local | undefined)[] = [];
  private held = 0;
  private dirty = 0;

  constructor(
    private readonly code: Code,
    private readonly hart: Hart,
  ) {}

  assume({ held, dirty }: Plan): void {
    this.held = held;
    this.dirty = dirty;
  }

  /** Pushes a register. It must not be called in code that is conditional within a block. */
  get(number: number): void {
    if (this.held & (1 << number)) this.code.get(this.localOf(number));
    else this.fetch(number).tee(this.localOf(number));
    this.held |= 1 << number;
  }

  /** Pushes a register and leaves the locals as they are, so it can be called anywhere. */
  peek(number: number): void {
    if (this.held & (1 << number)) this.code.get(this.localOf(number));
    else this.fetch(number);
  }

  /** Pops a value into a register. */
  set(number: number): void {
    this.code.set(this.localOf(number));
    this.held |= 1 << number;
    this.dirty |= 1 << number;
  }

  /** Stores those of `set` that are dirty. It must not be called in code that is conditional within a block. */
  flush(set: number): void {
    this.store(this.dirty & set);
    this.dirty &= ~set;
  }

  /** Emits what makes `plan` hold, for a path that leaves the block. */
  conformTo(plan: Plan): void {
    this.store(this.dirty & ~plan.dirty);
    for (let rest = plan.held & ~this.held; rest !== 0; rest &= rest - 1) {
      this.fetch(lowestBit(rest)).set(this.localOf(lowestBit(rest)));
    }
  }

  private store(set: number): void {
    const { code, hart } = this;
    for (let rest = set; rest !== 0; rest &= rest - 1) {
      const number = lowestBit(rest);
      code.i32(0).get(this.localOf(number)).store(hart.isa.mainRegisters.stride, hart.registerOffset(number));
    }
  }

  private fetch(number: number): Code {
    return this.code.i32(0).load(this.hart.isa.mainRegisters.stride, this.hart.registerOffset(number));
  }

  private localOf(number: number): Local {
    this.locals[number] ??= this.code.local(this.hart.isa.xlen > 32 ? 'i64' : 'i32');
    return this.locals[number];
  }
}
