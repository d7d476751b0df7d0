/** Passes the instructions, accesses and traps of a run to a writer as they happen, and keeps none. */

import { Sources } from '../../debug/sources';
import type { CallNode } from '../../engine/calls/call-tree';
import type { Task } from '../../engine/calls/stack';
import type { CallTracker } from '../../engine/calls/tracker';
import type { Observer } from '../../engine/interpreter/interpreter';
import type { Predecoded } from '../../engine/predecoded';
import { holds } from '../../firmware/image';
import { causeName, type Trap } from '../../hart/causes';
import { Privilege } from '../../hart/hart';
import type { Machine } from '../../machine';
import { ProgramMap } from '../code-map';
import { TaskNames } from '../task-names';
import type { Access, Moment, TraceWriter } from './events';
import { type Conditions, conditionsOf, type TraceFilter } from './filter';

const MOST_TASK_NAMES = 256;

export class Tracer implements Observer {
  /** The events that have been written. */
  count = 0;
  /** The first tasks that ran while it traced. */
  readonly tasksSeen = new Set<string>();
  private readonly conditions: Conditions;
  private readonly tracker: CallTracker;
  private readonly tasks: TaskNames;
  private writer: TraceWriter | undefined;
  /** Of the instruction that is running, if it passes the filter. */
  private moment: Moment | undefined;
  private readonly accesses: Access[] = [];
  private last: { readonly task: Task; readonly node: CallNode } | undefined;

  /** The machine must not have run. Until `start`, it runs at nearly full speed. */
  constructor(
    private readonly machine: Machine,
    filter: TraceFilter = {},
    sources = new Sources({ program: machine.programs[0].file }),
  ) {
    this.conditions = conditionsOf(machine, sources, filter);
    this.tracker = machine.system.engine.followCalls(new ProgramMap(machine.programs));
    this.tasks = new TaskNames(machine, this.tracker);
  }

  start(writer: TraceWriter): void {
    this.writer = writer;
    this.machine.system.engine.observe(this);
  }

  end(): void {
    this.machine.system.engine.observe(undefined);
    this.writer?.end();
  }

  starting({ address }: Predecoded): void {
    const { task, node } = this.tracker.stack;
    const moment = this.momentAt(address);
    this.accesses.length = 0;
    this.moment = this.passes(moment) ? moment : undefined;
    if (task === this.last?.task && node === this.last.node) return;
    this.last = { task, node };
    if (this.tasksSeen.size < MOST_TASK_NAMES) this.tasksSeen.add(moment.task);
    if (this.conditions.tasks?.includes(moment.task) ?? true) this.writer?.stack?.(moment, task.id, node);
  }

  accessed(address: number, size: number, isStore: boolean, value: number): void {
    const { events, data } = this.conditions;
    if (!this.moment || !events.has(isStore ? 'stores' : 'loads')) return;
    if (data && !data.some((range) => address < range.end && address + size > range.address)) return;
    this.accesses.push({ address, size, isStore, value: size === 4 ? value >>> 0 : value & (256 ** size - 1) });
  }

  retired(instruction: Predecoded): void {
    const { moment, writer, accesses, conditions } = this;
    if (!moment || !writer) return;
    if (conditions.events.has('instructions')) {
      writer.instruction(moment, instruction);
      this.count++;
    }
    for (const access of accesses) writer.access(moment, access);
    this.count += accesses.length;
  }

  trapping(trap: Trap): void {
    const moment = this.momentAt(this.machine.pc);
    if (!this.conditions.events.has('traps') || !this.passes(moment)) return;
    this.writer?.trap(moment, trap.isInterrupt ? this.tracker.interrupts.meterOf(trap).name : causeName(trap));
    this.count++;
  }

  private momentAt(pc: number): Moment {
    const { clock, hart } = this.machine.system;
    const mode = hart.privilege === Privilege.machine ? 'machine' : 'user';
    return { cycle: clock.now, pc, mode, task: this.tasks.current };
  }

  private passes({ pc, mode, task }: Moment): boolean {
    const { code, tasks, mode: wanted = mode } = this.conditions;
    return wanted === mode && (!code || holds(code, pc)) && (!tasks || tasks.includes(task));
  }
}
