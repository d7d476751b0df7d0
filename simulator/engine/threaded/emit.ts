/**
 * Emits the threaded interpreter. `interpret` runs record after record, and makes no call, so that V8 keeps its locals
 * in registers. `run` calls it and the translation units in turn.
 */

import type { Expression } from '../../ir/expression';
import type { Routine } from '../../timing/routine';
import { emitRoutine, RUNTIME_TARGET } from '../translator/emit/prediction';
import { CALL_DEPTH, unitSignatureFor } from '../translator/runtime/module';
import { Code, type Local } from '../translator/wasm/code';
import { encodeModule } from '../translator/wasm/module';
import { emitInstruction } from './emit-instruction';
import type { Form } from './forms';
import { Frame, INTERPRET_PARAMETERS, type MachineShape } from './frame';
import {
  AnnexField,
  ArrivalField,
  BUCKETS,
  EdgeField,
  EXIT_MASK,
  Exit,
  HeaderField,
  Operation,
  RecordField,
} from './layout';
import { emitTransfer, TRANSFER_HANDLERS } from './transfers';

/** The operands of a predictor's handler are the jump's address, the address after it, and a direct jump's target. */
export type Handler =
  | { readonly kind: 'instruction'; readonly form: Form }
  | { readonly kind: 'predictor'; readonly routine: Routine; readonly isDirect: boolean };

const Type = { unit: 0, run: 1, interpret: 2 } as const;
const INTERPRET = 0;

/** The module imports `memory` and the `table` of translation units, and exports `run`, which takes an edge to start with and returns an `Exit`. */
export function encodeInterpreter(machine: MachineShape, handlers: readonly Handler[]): Uint8Array<ArrayBuffer> {
  const frame = new Frame(machine);
  new InterpreterEmitter(frame).emit(handlers);
  return encodeModule({
    types: [
      unitSignatureFor('i32'),
      { parameters: ['i32'], results: ['i32'] },
      { parameters: INTERPRET_PARAMETERS, results: ['i32', 'i64'] },
    ],
    memoryPages: machine.hart.linear.pages,
    imports: [],
    functions: [
      { name: 'interpret', type: Type.interpret, code: frame.code },
      { name: 'run', type: Type.run, code: emitRun(machine) },
    ],
    tableSize: 'imported',
  });
}

/** Pushes the first arrival of `bucketOf`. */
function pushBucket(code: Code, target: Local, lookup: Local, bucketsOffset: number): void {
  code.get(target).i32(1).op('i32', 'shr_u').get(lookup).i32(4).op('i32', 'shr_u').op('i32', 'xor');
  code.i32(BUCKETS - 1).op('i32', 'and');
  code.i32(2).op('i32', 'shl').load(4, bucketsOffset);
}

function emitRun({ fuelOffset, headerOffset, bucketsOffset, sharedLookup }: MachineShape): Code {
  const code = new Code(['i32']);
  const [edge] = code.parameters;
  const [record, operation, target, exit, arrival, next] = Array.from({ length: 6 }, () => code.local('i32'));
  const fuel = code.local('i64');
  const [again, enter, done] = [{}, {}, {}];
  code.i32(0).load(8, fuelOffset).get(edge).load(8, EdgeField.cost).op('i64', 'sub').set(fuel);
  code.get(edge).get(edge).load(4, EdgeField.budget).i32(1).op('i32', 'sub').store(4, EdgeField.budget);
  code.get(edge).load(4, EdgeField.to).tee(record).load(1, RecordField.operation).set(operation);
  code.i32(headerOffset).load(4, HeaderField.target).set(target);

  code.block(done).loop(again);
  code.get(record).get(fuel).get(target).get(operation).call(INTERPRET).set(fuel).set(exit);
  code.get(exit).i32(Exit.enter).op('i32', 'xor').tee(record).i32(EXIT_MASK).op('i32', 'and').brIf(done);
  code.loop(enter).get(record).load(1, RecordField.ownOperation).set(operation);
  code.get(fuel).get(record).load(8, AnnexField.fuelNeeded).op('i64', 'lt_s').brIf(again);
  code.get(fuel).get(record).load(4, AnnexField.label).i32(CALL_DEPTH);
  code.get(record).load(4, AnnexField.slot).callIndirect(Type.unit).set(fuel).set(target);
  code.i32(sharedLookup).set(record).i32(Operation.lookup).set(operation);

  // A unit mostly leaves for another, and that is quicker to see here than in `interpret`.
  const [budget, to, cost] = [EdgeField.budget, EdgeField.to, EdgeField.cost].map((field) => RecordField.edges + field);
  pushBucket(code, target, record, bucketsOffset);
  code.tee(arrival).op('i32', 'eqz').brIf(again);
  code.get(arrival).load(4, ArrivalField.address).get(target).op('i32', 'ne').brIf(again);
  code.get(arrival).load(4, ArrivalField.owner).get(record).op('i32', 'ne').brIf(again);
  code.get(arrival).load(4, budget).op('i32', 'eqz').brIf(again);
  code
    .get(arrival)
    .load(4, to)
    .tee(next)
    .load(1, RecordField.operation)
    .i32(Operation.enter)
    .op('i32', 'ne')
    .brIf(again);
  code.get(arrival).get(arrival).load(4, budget).i32(1).op('i32', 'sub').store(4, budget);
  code.get(fuel).get(arrival).load(8, cost).op('i64', 'sub').set(fuel);
  code.get(next).set(record).br(enter).end().end().end();
  return code.i32(0).get(fuel).store(8, fuelOffset).get(exit);
}

class InterpreterEmitter {
  private readonly code = this.frame.code;
  private readonly scratch = this.code.local('i32');

  constructor(private readonly frame: Frame) {}

  emit(handlers: readonly Handler[]): void {
    const { code, frame } = this;
    const { edge, record, operation } = frame;
    const [enter, lookup, transfer] = [{}, {}, frame.toTracker];
    const labels = [lookup, ...TRANSFER_HANDLERS.map(() => ({})), ...handlers];
    code.block(frame.atEdge).block(frame.held).block(frame.toHost).block(enter).block(transfer).loop(frame.next);
    for (const label of labels.toReversed()) code.block(label);
    // An operation that is newer than this module goes to the host.
    code
      .get(operation)
      .brTable([frame.toHost, enter, transfer, ...labels], frame.toHost)
      .end();
    this.emitLookup();
    for (const handler of TRANSFER_HANDLERS) {
      code.end();
      emitTransfer(frame, handler);
    }
    for (const handler of handlers) {
      code.end();
      if (handler.kind === 'instruction') emitInstruction(frame, handler.form);
      else this.emitPredictor(handler.routine, handler.isDirect);
    }
    code.end();
    for (const exit of [Exit.transfer, Exit.enter, Exit.host, Exit.held]) {
      code.end();
      this.exit(record, exit);
    }
    code.end();
    this.exit(edge, Exit.edge);
  }

  private exit(place: Local, exit: number): void {
    const { code, frame } = this;
    code.i32(frame.machine.headerOffset).get(frame.target).store(4, HeaderField.target);
    code.get(place).i32(exit).op('i32', 'or').get(frame.fuel).return();
  }

  /** Emits the search along a bucket's chain. */
  private emitLookup(): void {
    const { code, frame, scratch: arrival } = this;
    const { record, target } = frame;
    const search = {};
    pushBucket(code, target, record, frame.machine.bucketsOffset);
    code.set(arrival);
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
