/**
 * The WebAssembly module of the threaded interpreter. It has handlers only for the forms that have been met, since
 * lowering every instruction would slow the start, and is made again when enough instructions have lacked theirs.
 */

import { Slots } from '../../support/slots';
import type { Routine } from '../../timing/routine';
import type { UnitModule } from '../translator/runtime/module';
import { enableFeature } from '../translator/wasm/features';
import { encodeInterpreter, type Handler } from './emit';
import type { Form } from './forms';
import type { MachineShape } from './frame';
import { MOST_OPERATIONS, Operation } from './layout';

export class ThreadedModule {
  /** Follows an edge, and returns an `Exit`. It is absent until `build` is called. */
  run: ((edge: number) => number) | undefined = undefined;
  /** The operations below this have a handler in the present module. */
  built = 0;
  private readonly handlers: Handler[] = [];
  private readonly byForm = new Map<Form, number>();
  private readonly byKey = new Map<string, number>();
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  private readonly slots = new Slots<UnitModule>();
  private readonly slotsByUnit = new Map<UnitModule, number>();

  constructor(private readonly machine: MachineShape) {}

  /** `Operation.host` if there is no room for another handler. */
  operationFor(form: Form): number {
    let operation = this.byForm.get(form);
    if (operation !== undefined) return operation;
    operation = this.byKey.get(form.key) ?? this.add({ kind: 'instruction', form });
    if (operation === Operation.host) return operation;
    this.byKey.set(form.key, operation);
    this.byForm.set(form, operation);
    return operation;
  }

  /** `Operation.host` if there is no room for another handler. */
  operationForPredictor(routine: Routine, isDirect: boolean): number {
    const index = this.handlers.findIndex(
      (each) => each.kind === 'predictor' && each.routine === routine && each.isDirect === isDirect,
    );
    return index >= 0 ? Operation.firstHandler + index : this.add({ kind: 'predictor', routine, isDirect });
  }

  build(): void {
    enableFeature('branch-hinting');
    const { machine, table, handlers } = this;
    const module = new WebAssembly.Module(encodeInterpreter(machine, handlers));
    const { exports } = new WebAssembly.Instance(module, { host: { memory: machine.hart.linear.memory, table } });
    this.run = exports.run as (edge: number) => number;
    this.built = Operation.firstHandler + handlers.length;
  }

  /** To be called when something that the code presumes has changed. */
  discard(): void {
    this.run = undefined;
    this.built = 0;
  }

  slotOf(unit: UnitModule): number {
    let slot = this.slotsByUnit.get(unit);
    if (slot !== undefined) return slot;
    slot = this.slots.add(unit);
    if (slot >= this.table.length) this.table.grow(Math.max(64, this.table.length));
    this.table.set(slot, unit.function);
    this.slotsByUnit.set(unit, slot);
    return slot;
  }

  release(unit: UnitModule): void {
    const slot = this.slotsByUnit.get(unit);
    if (slot === undefined) return;
    this.table.set(slot, null);
    this.slots.release(slot);
    this.slotsByUnit.delete(unit);
  }

  private add(handler: Handler): number {
    const operation = Operation.firstHandler + this.handlers.length;
    if (operation === MOST_OPERATIONS) return Operation.host;
    this.handlers.push(handler);
    return operation;
  }
}
