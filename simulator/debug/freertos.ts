/**
 * FreeRTOS tasks, found through the kernel's own lists and types. A task that is switched out has its registers from
 * the trap that did it, so the layout of the port's saved context, which differs between releases, does not matter.
 */

import { addressOfBits } from '../support/address';
import { integerOf } from '../support/bytes';
import { InputError, unlessRefused } from '../support/errors';
import { decodeName } from '../support/files';
import type { Debugger } from './debugger';
import { addressFrom, evaluate } from './expressions/evaluate';
import { CallStack, callStack } from './stack/call-stack';
import { interruptedFrame, type PhysicalFrame } from './stack/physical-frame';
import { addressOf, elementOf, memberNamed, type Value, valueAt } from './values/value';

export interface Task {
  /** The address of its control block. */
  readonly handle: number;
  readonly name: string;
  readonly state: 'running' | 'ready' | 'blocked' | 'suspended' | 'deleted';
  readonly priority: number;
  stack(): CallStack;
}

const LISTS = {
  pxReadyTasksLists: 'ready',
  xPendingReadyList: 'ready',
  xDelayedTaskList1: 'blocked',
  xDelayedTaskList2: 'blocked',
  xSuspendedTaskList: 'suspended',
  xTasksWaitingTermination: 'deleted',
} as const;
/** Bounds the walk of lists that are damaged, or caught half-way through a change. */
const MOST_TASKS = 256;
const MOST_PRIORITIES = 256;
/** A kernel with one `pxCurrentTCB` runs on one hart. */
export const KERNEL_HART = 0;

/** To be called before the run. Does nothing unless the program has FreeRTOS in it. */
export function followTasks(session: Debugger): void {
  const current = session.program.symbols.named('pxCurrentTCB');
  if (current) session.trapsOf(KERNEL_HART).currentTask = () => pointerAt(session, current.address);
}

function pointerAt(session: Debugger, address: number): number {
  const { space, xlen } = session.viewOf(KERNEL_HART);
  return addressOfBits(integerOf(space.peek(address, xlen / 8)));
}

/** Empty until the scheduler runs, and if the kernel has no debug information. */
export function tasksOf(session: Debugger): Task[] {
  const { currentTask } = session.trapsOf(KERNEL_HART);
  if (!currentTask) return [];
  return unlessRefused(() => session.onHart(KERNEL_HART, () => readTasks(session, currentTask()))) ?? [];
}

function readTasks(session: Debugger, current: number): Task[] {
  const [frame] = callStack(session).first(1);
  const global = (name: string): Value => evaluate(frame, `::${name}`).value;
  const field = (whole: Value, name: string): Value => {
    const value = memberNamed(session, whole, name);
    if (!value) throw new InputError(`FreeRTOS has no ${name}`);
    return value;
  };
  if (current === 0 || addressFrom(global('xSchedulerRunning')) === 0) return [];
  const blockType = evaluate(frame, '*::pxCurrentTCB').value.type;
  const itemType = field(valueAt(session, blockType, current), 'xStateListItem').type;

  const states = new Map<number, Task['state']>([[current, 'running']]);
  for (const [name, state] of Object.entries(LISTS)) {
    if (!session.program.symbols.named(name)) continue;
    const value = global(name);
    const { type } = value;
    const lists =
      type.kind === 'array'
        ? Array.from({ length: Math.min(type.count, MOST_PRIORITIES) }, (_, index) => elementOf(value, type, index))
        : [value];
    for (const end of lists.map((list) => field(list, 'xListEnd'))) {
      let next = addressFrom(field(end, 'pxNext'));
      for (let count = 0; next !== 0 && next !== addressOf(end) && count < MOST_TASKS; count++) {
        const item = valueAt(session, itemType, next);
        const owner = addressFrom(field(item, 'pvOwner'));
        if (!states.has(owner) && states.size < MOST_TASKS) states.set(owner, state);
        next = addressFrom(field(item, 'pxNext'));
      }
    }
  }

  return Array.from(states, ([handle, listed]) => {
    const block = valueAt(session, blockType, handle);
    const name = field(block, 'pcTaskName');
    const text = session.read(addressFrom(name), Math.min(name.type.size, 64));
    // A task that waits with no timeout is on the suspended list, but also on that of what it waits for.
    const event = field(block, 'xEventListItem');
    const container = memberNamed(session, event, 'pxContainer') ?? field(event, 'pvContainer');
    const state = listed === 'suspended' && addressFrom(container) !== 0 ? 'blocked' : listed;
    return {
      handle,
      name: decodeName(text.subarray(0, text.includes(0) ? text.indexOf(0) : undefined)),
      state,
      priority: addressFrom(field(block, 'uxPriority')),
      stack: () =>
        state === 'running'
          ? session.onHart(KERNEL_HART, () => callStack(session))
          : new CallStack(session, savedFrame(session, handle, addressFrom(field(block, 'pxTopOfStack'))), 0),
    };
  }).sort((a, b) => a.handle - b.handle);
}

/** In every release, the saved context starts with the address at which the task goes on. */
function savedFrame(session: Debugger, handle: number, topOfStack: number): PhysicalFrame {
  const pc = pointerAt(session, topOfStack);
  const view = session.viewOf(KERNEL_HART);
  const trap = session.trapsOf(KERNEL_HART).byTask.get(handle);
  const hasRun = trap && (pc === trap.pc || pc === trap.pc + 4);
  if (hasRun) return { ...interruptedFrame(trap, view), trap: undefined, isSuspended: true };
  return { pc, isCalling: false, isSuspended: true, registers: new Array(32).fill(undefined), view, within: undefined };
}
