/** What the handlers of the threaded interpreter share: the locals and labels of its function, and its common steps. */

import type { Hart } from '../../hart/hart';
import type { Expression } from '../../ir/expression';
import type { Cache } from '../../timing/cache';
import type { CallObserver } from '../instrumentation/call-observer';
import type { ShadowMemory } from '../memory/shadow-memory';
import { NOTHING_HELD } from '../translator/analysis/plan';
import { ExpressionEmitter } from '../translator/emit/expression';
import { RegisterLocals } from '../translator/emit/registers';
import { CYCLE } from '../translator/runtime/fuel';
import { Code, type Label, type ValueType } from '../translator/wasm/code';
import { AnnexField, EDGE_BYTES, EdgeField, RecordField } from './layout';
import type { MemoryDescriptors } from './memories';

/** All that the interpreter's code depends on, besides its handlers. */
export interface MachineShape {
  readonly hart: Hart;
  readonly shadow: ShadowMemory;
  readonly memories: MemoryDescriptors;
  readonly allowsMisaligned: boolean;
  readonly notesDirtyPages: boolean;
  readonly dataCache: Cache | undefined;
  readonly hasInstructionCache: boolean;
  /** It is set before the hart's first instruction, if at all. */
  tracker(): CallObserver | undefined;
  readonly fuelOffset: number;
  readonly endOffset: number;
  readonly headerOffset: number;
  readonly bucketsOffset: number;
  /** The lookup for returns, and for the addresses that translation units give. */
  readonly sharedLookup: number;
}

export const INTERPRET_PARAMETERS: readonly ValueType[] = ['i32', 'i64', 'i32', 'i32'];

export class Frame {
  readonly code = new Code(INTERPRET_PARAMETERS);
  readonly record = this.code.parameters[0];
  readonly fuel = this.code.parameters[1];
  /** Where the last indirect jump goes. */
  readonly target = this.code.parameters[2];
  /** The handler that is to run `record`. */
  readonly operation = this.code.parameters[3];
  /** The edge that the host is asked about. */
  readonly edge = this.code.local('i32');
  private readonly budget = this.code.local('i32');
  /** Runs `record`. */
  readonly next: Label = {};
  /** The exits. */
  readonly toHost: Label = {};
  readonly toTracker: Label = {};
  readonly held: Label = {};
  readonly atEdge: Label = {};
  readonly registers: RegisterLocals;
  readonly expressions: ExpressionEmitter;

  constructor(readonly machine: MachineShape) {
    const { code } = this;
    this.registers = new RegisterLocals(code, machine.hart);
    this.expressions = new ExpressionEmitter(code, this.registers, machine.hart.stateOffset, (index) =>
      code.get(this.record).load(4, RecordField.operands + 4 * index),
    );
  }

  /** Starts on a handler, whose nodes have these numbers of uses. */
  begin(uses: ReadonlyMap<Expression, number>): void {
    this.registers.assume(NOTHING_HELD);
    this.expressions.begin(uses);
  }

  /** No instruction starts without a cycle of fuel, or before its lines are in the cache. */
  checkFetch(): void {
    const { code, record } = this;
    code.get(this.fuel).i64(CYCLE).op('i64', 'lt_s').brIfUnlikely(this.held);
    if (!this.machine.hasInstructionCache) return;
    for (const line of [RecordField.firstLine, AnnexField.lastLine])
      code.get(record).load(4, line).load(1, 0).op('i32', 'eqz').brIfUnlikely(this.held);
  }

  /** Pays for one of the record's edges, and goes on at its end. */
  follow(side: number): void {
    const { code, record, fuel, budget } = this;
    const edge = RecordField.edges + side * EDGE_BYTES;
    code.get(record).load(4, edge + EdgeField.budget);
    code.tee(budget).op('i32', 'eqz').ifUnlikely();
    code.get(record).i32(edge).op('i32', 'add').set(this.edge).br(this.atEdge).end();
    code.get(record).get(budget).i32(1).op('i32', 'sub');
    code.store(4, edge + EdgeField.budget);
    code.get(fuel).get(record);
    code.load(8, edge + EdgeField.cost);
    code.op('i64', 'sub').set(fuel);
    code.get(record).load(4, edge + EdgeField.to);
    code.tee(record).load(1, RecordField.operation).set(this.operation).br(this.next);
  }
}
