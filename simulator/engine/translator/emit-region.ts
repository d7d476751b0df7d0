/**
 * Emits a region as one WebAssembly function, `(fuel, label, depth) -> (outcome, fuel)`. An even outcome is an
 * address to go on at, as after a jump. An odd one names a `Site`. A caller that does not get the address that it
 * expected returns the outcome in turn, so `longjmp`, task switches and exits all unwind to the run loop.
 */

import type { Hart } from '../../hart/hart';
import type { TimingState } from '../../timing/model';
import type { CallTracker } from '../calls/tracker';
import type { DirtyPages } from '../dirty-pages';
import type { Guards } from '../guards';
import type { Caches } from '../interpreter/interpreter';
import type { Checkpoints } from './checkpoints';
import { AccessEmitter } from './emit-access';
import { type Callback, CallEmitter } from './emit-calls';
import { emitChoice } from './emit-choice';
import { ExpressionEmitter } from './emit-expression';
import { emitPrediction } from './emit-prediction';
import { type Emitters, emitStep } from './emit-step';
import { type Charge, CYCLE, FUEL_SHIFT, priceOf } from './fuel';
import type { Block, CallBlock, CodeBlock, Edge, InterpretBlock, Position, Step } from './graph';
import { firstPositionOf } from './graph';
import { NOTHING_HELD, type Plan, planBlocks } from './plan';
import { RegisterLocals } from './registers';
import { headerOf, type Item } from './structure';
import type { Trace } from './trace';
import { Code, type Local } from './wasm-code';
import type { Workspace } from './workspace';

/** A place at which translated code hands over to JavaScript. */
export interface Site {
  readonly address: number;
  readonly state: TimingState;
  /** The fuel that has been used but not subtracted. */
  readonly owed: number;
  /** What has run since the last profile counter. */
  readonly uncounted: readonly Charge[];
  readonly isMiss: boolean;
  /** For an interpreted instruction: it, and what the code after it presumes. */
  readonly interpreted?: InterpretBlock;
}

/** The outcome that says that JavaScript already has the whole state. */
export const HANDED_OVER = 1;

/** Indices in the region's module. */
export const Type = { region: 0, interpret: 1, enter: 2, miss: 3, callback: 4 } as const;
export const Index = { interpret: 0, miss: 1, callback: 2, region: 3 } as const;

export interface RegionContext {
  readonly start: number;
  readonly hart: Hart;
  readonly guards: Guards;
  readonly dirtyPages: DirtyPages | undefined;
  readonly allowsMisaligned: boolean;
  readonly usesSimd: boolean;
  readonly caches: Caches;
  /** Look each line of code up in the cache. Otherwise all are there, and the region goes when one is evicted. */
  readonly checksLines: boolean;
  readonly workspace: Workspace;
  readonly trace: Trace | undefined;
  /** Absent unless call stacks are followed. */
  readonly tracker: CallTracker | undefined;
  addCallback(callback: Callback): number;
  /** Returns the site's outcome. */
  addSite(site: Site): number;
  /** Returns the offset of a new counter. Absent unless the run is profiled. */
  readonly addCounter: ((charges: readonly Charge[]) => number) | undefined;
  /** Returns the callee's slot in the table. */
  addCallee(address: number): number;
}

export function emitRegion(items: readonly Item[], checkpoints: Checkpoints, context: RegionContext): Code {
  return new RegionEmitter(planBlocks(items), checkpoints, context).emit(items);
}

class RegionEmitter {
  private readonly code = new Code(['i64', 'i32', 'i32']);
  private readonly fuel = this.code.parameters[0];
  private readonly label = this.code.parameters[1];
  private readonly depth = this.code.parameters[2];
  private readonly outcome = this.code.local('i32');
  /** Where the last indirect jump goes. */
  private readonly target = this.code.local('i32');
  private readonly registers: RegisterLocals;
  private readonly emitters: Emitters;
  private readonly calls: CallEmitter | undefined;
  /** In the block being emitted. */
  private owed = 0;
  private uncounted: readonly Charge[] = [];
  private decision: Local | undefined;
  private readonly linesChecked = new Set<number>();

  constructor(
    private readonly plans: ReadonlyMap<Block, Plan>,
    private readonly checkpoints: Checkpoints,
    private readonly context: RegionContext,
  ) {
    const { code } = this;
    const { hart, guards, dirtyPages, allowsMisaligned } = context;
    const registers = new RegisterLocals(code, hart);
    const expressions = new ExpressionEmitter(code, registers, hart.stateOffset);
    this.registers = registers;
    this.emitters = {
      code,
      registers,
      expressions,
      accesses: new AccessEmitter(code, expressions, guards, dirtyPages, allowsMisaligned, context.caches.data),
      usesSimd: context.usesSimd,
    };
    const { tracker, addCallback, workspace } = context;
    const { fuel, target } = this;
    const surroundings = { fuel, target, addCallback, endOffset: workspace.endOffset, callbackIndex: Index.callback };
    this.calls = tracker && new CallEmitter(this.emitters, { ...surroundings, tracker });
  }

  emit(items: readonly Item[]): Code {
    const { code } = this;
    if (this.checkpoints.blocks.some(({ kind }) => kind === 'call')) {
      // Deep recursion unwinds to the run loop, which calls this function afresh.
      code.get(this.depth).op('i32', 'eqz').ifUnlikely().i32(this.context.start).get(this.fuel).return().end();
    }
    this.items(items);
    return code.unreachable();
  }

  /** Each item but the first follows the end of a block, so that earlier ones can branch to it. */
  private items(items: readonly Item[]): void {
    const { code } = this;
    for (const item of items.slice(1).reverse()) code.block(headerOf(item));
    items.forEach((item, position) => {
      if (position > 0) code.end();
      if (item.kind !== 'loop') {
        this.block(item);
        return;
      }
      code.loop(headerOf(item));
      this.items(item.items);
      code.end();
    });
  }

  private block(block: Block): void {
    const plan = this.plans.get(block) as Plan;
    this.registers.assume(plan);
    this.owed = plan.owed;
    this.uncounted = [];
    this.linesChecked.clear();
    if (this.checkpoints.checked.has(block)) this.checkFuel(block);
    if (block.kind === 'code') this.codeBlock(block);
    else if (block.kind === 'call') this.call(block);
    else if (block.kind === 'interpret') this.interpret(block);
    else this.choose(this.label, block.edges.length === 1 ? block.edges : [...block.edges, block.edges[0]]);
  }

  private checkFuel(block: Block): void {
    const needed = ((this.checkpoints.reach.get(block) as number) + 1) * CYCLE + this.owed;
    this.code.get(this.fuel).i64(needed).op('i64', 'lt_s').ifUnlikely();
    this.leaveBefore(firstPositionOf(block) as Position, false);
    this.code.end();
  }

  private codeBlock({ steps, choice, edges, guess }: CodeBlock): void {
    const { code } = this;
    if (guess) {
      emitPrediction(this.emitters, guess, this.target, this.outcome, () => this.edge(edges[0]));
      this.edge(edges[1]);
      return;
    }
    this.emitters.accesses.begin(steps);
    for (const step of steps) this.step(step);
    if (choice === 'target') {
      code.get(this.decision as Local).set(this.target);
      this.choose(this.target, edges);
      return;
    }
    if (choice === 'branch') {
      // The rarer way goes in the `if`, and the other falls through.
      const [rare, usual] = edges[0].weight <= edges[1].weight ? edges : edges.toReversed();
      code.get(this.decision as Local);
      if (rare !== edges[0]) code.op('i32', 'eqz');
      if (rare.to.kind === 'exit') code.ifUnlikely();
      else code.if();
      this.edge(rare);
      code.end();
      this.edge(usual);
      return;
    }
    this.edge(edges[0]);
  }

  private step(step: Step): void {
    this.checkLines(step);
    this.calls?.probe(step.instruction, this.owed);
    const { decision, timedOperand } = emitStep(this.emitters, step, (isMiss = true) => this.leaveBefore(step, isMiss));
    this.decision = decision;
    this.context.trace?.emit(this.emitters, step, this.fuel, this.owed);
    if (step.extraCycles && timedOperand) this.chargeExtra(step, step.extraCycles, timedOperand);
    this.followCalls(step.charges);
    this.owed += priceOf(step.charges);
    if (this.context.addCounter) this.uncounted = [...this.uncounted, ...step.charges];
  }

  /** The first charge completes an instruction, and the second is the wait before the next. */
  private followCalls([first]: readonly Charge[]): void {
    if (first?.way) this.calls?.transfer(first.instruction, first.way, this.owed + priceOf([first]));
  }

  /** A miss is left to the interpreter. */
  private checkLines(position: Position): void {
    const { checksLines, caches } = this.context;
    const { home, address, size } = position.instruction;
    if (!checksLines || !caches.instructions || !home) return;
    for (const end of [address, address + size - 1]) {
      const flag = caches.instructions.flagOffset(home, end);
      if (this.linesChecked.has(flag)) continue;
      this.linesChecked.add(flag);
      this.code.i32(0).load(1, flag).op('i32', 'eqz').ifUnlikely();
      this.leaveBefore(position, false);
      this.code.end();
    }
  }

  private chargeExtra({ instruction }: Step, extraCycles: readonly number[], operand: Local): void {
    const { code } = this;
    const extra = this.emitters.expressions.temporary('i64');
    code.get(operand).convert(operand.type, 'i32').i32(2).op('i32', 'shl');
    code.load(4, this.context.workspace.table(extraCycles)).convert('i32', 'i64').set(extra);
    code.get(this.fuel).get(extra).i64(FUEL_SHIFT).op('i64', 'shl').op('i64', 'sub').set(this.fuel);
    this.count([{ instruction, cycles: 1, retired: 0 }], () => code.get(extra));
  }

  /** The last of `edges` is for any value that the others do not name. */
  private choose(subject: Local, edges: readonly Edge[]): void {
    const cases = edges
      .slice(0, -1)
      .map((edge) => ({ value: edge.when as number, weight: edge.weight, emit: () => this.edge(edge) }));
    emitChoice(this.code, subject, cases);
    this.edge(edges[edges.length - 1]);
  }

  private call({ callee, returnsTo, edges }: CallBlock): void {
    const { code, context } = this;
    code.get(this.fuel).i32(0).get(this.depth).i32(1).op('i32', 'sub');
    if (callee === context.start) code.call(Index.region);
    else code.i32(context.addCallee(callee)).callIndirect(Type.region);
    if (returnsTo === undefined) {
      code.return();
      return;
    }
    code.set(this.fuel).tee(this.outcome).i32(returnsTo).op('i32', 'ne').ifUnlikely();
    code.get(this.outcome).get(this.fuel).return().end();
    this.edge(edges[0]);
  }

  private interpret(block: InterpretBlock): void {
    const { code, context } = this;
    const { instruction, state } = block.position;
    const site = { address: instruction.address, state, owed: 0, uncounted: [], isMiss: false, interpreted: block };
    this.checkLines(block.position);
    code.i32(0).get(this.fuel).store(8, context.workspace.fuelOffset);
    code.i32(context.addSite(site)).call(Index.interpret).op('i32', 'eqz').ifUnlikely();
    code.i32(HANDED_OVER).get(this.fuel).return().end();
    code.i32(0).load(8, context.workspace.fuelOffset).set(this.fuel);
    this.edge(block.edges[0]);
  }

  private edge({ to, charges, label }: Edge): void {
    const { code } = this;
    const owed = this.owed + priceOf(charges);
    const uncounted = [...this.uncounted, ...charges];
    this.followCalls(charges);
    if (to.kind === 'exit') {
      this.leave({ address: to.address, state: to.state, owed, uncounted, isMiss: to.isMiss });
      return;
    }
    const plan = to.kind === 'return' ? NOTHING_HELD : (this.plans.get(to) as Plan);
    this.registers.conformTo(plan);
    if (owed !== plan.owed)
      code
        .get(this.fuel)
        .i64(owed - plan.owed)
        .op('i64', 'sub')
        .set(this.fuel);
    if (uncounted.length > 0) this.count(uncounted, () => code.i64(1));
    if (to.kind === 'return') {
      if (to.isMiss) code.call(Index.miss);
      code.get(this.target).get(this.fuel).return();
      return;
    }
    if (label !== undefined) code.i32(label).set(this.label);
    code.br(to);
  }

  private count(charges: readonly Charge[], pushAmount: () => void): void {
    const offset = this.context.addCounter?.(charges);
    if (offset === undefined) return;
    this.code.i32(0).i32(0).load(8, offset);
    pushAmount();
    this.code.op('i64', 'add').store(8, offset);
  }

  private leaveBefore({ instruction, state }: Position, isMiss: boolean): void {
    this.leave({ address: instruction.address, state, owed: this.owed, uncounted: this.uncounted, isMiss });
  }

  private leave(site: Site): void {
    this.registers.conformTo(NOTHING_HELD);
    this.code.i32(this.context.addSite(site)).get(this.fuel).return();
  }
}
