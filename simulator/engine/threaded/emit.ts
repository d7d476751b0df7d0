/**
 * Emits the threaded interpreter as one WebAssembly function, `(edge) -> exit`. It follows that edge, and then runs
 * record after record. It calls translation units itself, and looks up the addresses that they return.
 */

import type { Expression } from '../../ir/expression';
import type { Routine } from '../../timing/routine';
import { emitRoutine, RUNTIME_TARGET } from '../translator/emit/prediction';
import { CYCLE } from '../translator/runtime/fuel';
import { CALL_DEPTH, unitSignatureFor } from '../translator/runtime/module';
import type { Label, Local } from '../translator/wasm/code';
import { encodeModule } from '../translator/wasm/module';
import { emitInstruction } from './emit-instruction';
import type { Form } from './forms';
import { Frame, type MachineShape } from './frame';
import { AnnexField, ArrivalField, BUCKETS, EdgeField, Exit, HeaderField, Operation, RecordField } from './layout';

/** The operands of a predictor's handler are the jump's address, the address after it, and a direct jump's target. */
export type Handler =
  | { readonly kind: 'instruction'; readonly form: Form }
  | { readonly kind: 'predictor'; readonly routine: Routine; readonly isDirect: boolean };

const Type = { unit: 0, run: 1 } as const;

/** The module imports `memory` and the `table` of translation units, and exports `run`. */
export function encodeInterpreter(machine: MachineShape, handlers: readonly Handler[]): Uint8Array<ArrayBuffer> {
  const frame = new Frame(machine);
  new InterpreterEmitter(frame).emit(handlers);
  return encodeModule({
    types: [unitSignatureFor('i32'), { parameters: ['i32'], results: ['i32'] }],
    memoryPages: machine.hart.linear.pages,
    imports: [],
    functions: [{ name: 'run', type: Type.run, code: frame.code }],
    tableSize: 'imported',
  });
}

class InterpreterEmitter {
  private readonly code = this.frame.code;
  private readonly operation = this.code.local('i32');
  private readonly scratch = this.code.local('i32');
  /** The fuel from which on the instructions of handlers have not been counted. */
  private readonly uncounted = this.code.local('i64');
  /** Goes to the handler for `operation`. */
  private readonly dispatch: Label = {};
  /** Returns `edge`, which by then has the exit in its low bits. */
  private readonly leave: Label = {};

  constructor(private readonly frame: Frame) {}

  emit(handlers: readonly Handler[]): void {
    const { code, frame } = this;
    const { edge, record, fuel, target } = frame;
    const { fuelOffset, headerOffset } = frame.machine;
    code.i32(0).load(8, fuelOffset).tee(this.uncounted).get(edge).load(8, EdgeField.cost).op('i64', 'sub').set(fuel);
    code.get(edge).get(edge).load(4, EdgeField.budget).i32(1).op('i32', 'sub').store(4, EdgeField.budget);
    code.get(edge).load(4, EdgeField.to).set(record);
    code.i32(headerOffset).load(4, HeaderField.target).set(target);

    code.block(this.leave).block(frame.atEdge).block(frame.held).block(frame.toHost);
    code.loop(frame.next).get(record).load(1, RecordField.operation).set(this.operation).block(this.dispatch);
    this.emitEnter();
    code.end();
    const [lookup, transfer] = [{}, {}];
    const labels = [lookup, transfer, ...handlers];
    for (const label of labels.toReversed()) code.block(label);
    // An operation that is newer than this module goes to the host.
    code.get(this.operation).brTable([frame.toHost, frame.toHost, ...labels], frame.toHost);
    code.end();
    this.emitLookup();
    code.end();
    this.exit(record, Exit.transfer);
    for (const handler of handlers) {
      code.end();
      if (handler.kind === 'instruction') emitInstruction(frame, handler.form);
      else this.emitPredictor(handler.routine, handler.isDirect);
    }
    code.end().end();
    this.exit(record, Exit.host);
    code.end();
    this.exit(record, Exit.held);
    code.end();
    this.exit(edge, Exit.edge);
    code.end();

    this.countInstructions();
    code.i32(0).get(fuel).store(8, fuelOffset);
    code.i32(headerOffset).get(target).store(4, HeaderField.target).get(edge);
  }

  private exit(place: Local, exit: number): void {
    this.code.get(place).i32(exit).op('i32', 'or').set(this.frame.edge).br(this.leave);
  }

  private countInstructions(): void {
    const { code } = this;
    const { headerOffset } = this.frame.machine;
    code.i32(headerOffset).i32(headerOffset).load(8, HeaderField.completed);
    code.get(this.uncounted).get(this.frame.fuel).op('i64', 'sub');
    code.i64(CYCLE - 1).op('i64', 'and');
    code.op('i64', 'add').store(8, HeaderField.completed);
  }

  /** Comes before the dispatch, and changes the operation to what has to happen next. */
  private emitEnter(): void {
    const { code, frame, operation } = this;
    const { record, fuel, target } = frame;
    code.get(operation).i32(Operation.enter).op('i32', 'eq').ifUnlikely();
    code.get(record).load(1, RecordField.ownOperation).set(operation);
    code.get(fuel).get(record).load(8, AnnexField.fuelNeeded).op('i64', 'lt_s').brIf(this.dispatch);
    this.countInstructions();
    code.get(fuel).get(record).load(4, AnnexField.label).i32(CALL_DEPTH);
    code.get(record).load(4, AnnexField.slot).callIndirect(Type.unit).tee(fuel).set(this.uncounted).set(target);
    code.i32(frame.machine.sharedLookup).set(record).i32(Operation.lookup).set(operation);
    code.get(target).i32(1).op('i32', 'and').if();
    this.exit(record, Exit.outcome);
    code.end().end();
  }

  /** Emits `bucketOf`, and the search along its chain. */
  private emitLookup(): void {
    const { code, frame, scratch: arrival } = this;
    const { record, target } = frame;
    const search = {};
    code.get(target).i32(1).op('i32', 'shr_u').get(record).i32(4).op('i32', 'shr_u').op('i32', 'xor');
    code.i32(BUCKETS - 1).op('i32', 'and');
    code.i32(2).op('i32', 'shl').load(4, frame.machine.bucketsOffset).set(arrival);
    code.loop(search).get(arrival).op('i32', 'eqz').ifUnlikely();
    this.exit(record, Exit.lookup);
    code.end();
    code.get(arrival).load(4, ArrivalField.address).get(target).op('i32', 'xor');
    code.get(arrival).load(4, ArrivalField.owner).get(record).op('i32', 'xor').op('i32', 'or').ifUnlikely();
    code.get(arrival).load(4, ArrivalField.next).set(arrival).br(search).end().end();
    code.get(arrival).set(record);
    frame.follow(0);
  }

  /** The second edge is for a wrong prediction. */
  private emitPredictor(routine: Routine, isDirect: boolean): void {
    const { frame } = this;
    const operand = (index: number): Expression => ({ kind: 'field', width: 32, index });
    const site = { address: operand(0), next: operand(1), target: isDirect ? operand(2) : RUNTIME_TARGET };
    emitRoutine(frame, routine(site), frame.target, this.scratch, () => frame.follow(1));
    frame.follow(0);
  }
}
