/** The handlers that keep the profiler's call stack in threaded code, and the operands that their records have. */

import { SP, T0 } from '../../isa/register-names';
import { hashOf } from '../instrumentation/call-layout';
import type { CallObserver, TransferKind } from '../instrumentation/call-observer';
import { plainEntryOf } from '../instrumentation/transfer';
import type { Predecoded } from '../predecoded';
import { CallStackEmitter } from '../translator/emit/call-stack';
import type { Frame } from './frame';
import { Operation, RecordField } from './layout';

const EntryOperand = { key: 0, hash: 1, calls: 2, returnAddress: 3 } as const;

/** In the order of their operations. */
export const TRANSFER_HANDLERS = ['call', 'jump', 'return', 'returnThroughT0'] as const;

/** The operation and the operands of the record for a transfer. */
export function transferRecordFor(
  tracker: CallObserver,
  kind: TransferKind,
  from: Predecoded,
  to: Predecoded,
): { operation: number; operands: number[] } {
  if (kind === 'return')
    return {
      operation: from.flow.through === T0 ? Operation.returnThroughT0 : Operation.return,
      operands: [to.address],
    };
  const entry = plainEntryOf(tracker, kind, from, to.address, to.unit);
  if (!entry) return { operation: Operation.transfer, operands: [] };
  const { key, isStart, returnAddress } = entry;
  const operands = [key, hashOf(key), Number(isStart), returnAddress ?? 0];
  return { operation: returnAddress === undefined ? Operation.jump : Operation.call, operands };
}

export function emitTransfer(frame: Frame, handler: (typeof TRANSFER_HANDLERS)[number]): void {
  const { code, machine, fuel, record } = frame;
  const { hart, endOffset } = machine;
  const tracker = machine.tracker();
  const toTracker = (): void => void code.br(frame.toTracker);
  if (!tracker) {
    toTracker();
    return;
  }
  const pushSp = (): void => void code.i32(0).load(4, hart.registerOffset(SP));
  const stack = new CallStackEmitter(code, { tracker, fuel, word: 'i32', endOffset, pushSp });
  const push = (operand: number): typeof code => code.get(record).load(4, RecordField.operands + 4 * operand);
  if (handler === 'call' || handler === 'jump') {
    const entering = {
      key: () => push(EntryOperand.key).convert('i32', 'i64').i64(32).op('i64', 'shl'),
      hash: () => push(EntryOperand.hash),
      calls: () => push(EntryOperand.calls).convert('i32', 'i64'),
      returnAddress: handler === 'call' ? () => push(EntryOperand.returnAddress) : undefined,
    };
    stack.enter(entering, 0, toTracker);
  } else {
    stack.return(() => push(0), handler === 'return', 0, toTracker);
  }
  frame.follow(0);
}
