/** Writes a trace in the JSON Trace Event Format, which Perfetto and speedscope open. Its times are simulated time. */

import { UNKNOWN_UNIT } from '../../engine/instrumentation/code-unit';
import type { Predecoded } from '../../engine/predecoded';
import type { Machine } from '../../machine/machine';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import type { CallNode } from '../calls/call-tree';
import { Describer } from './describer';
import type { Access, Moment, TraceWriter } from './events';

const Track = { running: 1, instructions: 2, accesses: 3, interrupts: 4, firstTask: 16 } as const;
const TRACK_NAMES = ['Running', 'Instructions', 'Loads and stores', 'Traps and interrupts'];
/** Past this, the calls of the task that has waited longest are closed. */
const MOST_TASKS = 1024;

/** What has begun on a track. Its end event repeats the name and the arguments, by which speedscope pairs the two. */
interface Slice {
  readonly name: string;
  readonly args: { readonly cycle: number };
}

interface Call extends Slice {
  readonly unit: CallNode['unit'];
}

/** Each hart is a process. */
export class PerfettoWriter implements TraceWriter {
  private readonly processes: HartProcess[];

  constructor(
    machine: Machine,
    private readonly write: (text: string) => void,
  ) {
    const describer = new Describer(machine);
    let separator = '';
    write('{"displayTimeUnit":"ns","traceEvents":[\n');
    const emit = (event: object): void => {
      write(separator + JSON.stringify(event));
      separator = ',\n';
    };
    this.processes = machine.system.processors.map(({ hart }) => new HartProcess(machine, hart.id, describer, emit));
  }

  instruction(moment: Moment, instruction: Predecoded): void {
    this.processes[moment.hart].instruction(moment, instruction);
  }

  access(moment: Moment, access: Access): void {
    this.processes[moment.hart].access(moment, access);
  }

  trap(moment: Moment, cause: string): void {
    this.processes[moment.hart].trap(moment, cause);
  }

  stack(moment: Moment, taskNumber: number, node: CallNode): void {
    this.processes[moment.hart].stack(moment, taskNumber, node);
  }

  end(): void {
    for (const process of this.processes) process.end();
    this.write('\n]}\n');
  }
}

class HartProcess implements TraceWriter {
  /** The calls that have begun on each track, from the outermost. */
  private readonly open = new Map<number, Call[]>();
  private firstInstructionAt: number | undefined;
  private running: (Slice & { readonly track: number }) | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly hart: number,
    private readonly describer: Describer,
    private readonly emit: (event: object) => void,
  ) {
    const which = machine.harts > 1 ? `hart ${hart} of ` : '';
    const name = `${baseName(machine.programs[0].file)} on ${which}${machine.core.name}`;
    emit({ ph: 'M', pid: hart + 1, name: 'process_name', args: { name } });
    for (const [index, track] of TRACK_NAMES.entries()) this.name(index + 1, track);
  }

  instruction(moment: Moment, instruction: Predecoded): void {
    const start = this.nanoseconds(moment.cycle);
    this.firstInstructionAt ??= start;
    const dur = durationOf(start, this.nanoseconds(this.machine.system.timeOf(this.hart)), this.firstInstructionAt);
    const value = this.describer.result(moment, instruction);
    const args = { ...this.argumentsOf(moment), instruction: this.describer.instruction(instruction), value };
    this.event({ ph: 'X', tid: Track.instructions, ts: start / 1000, dur, name: instruction.name, args });
  }

  access(moment: Moment, access: Access): void {
    const { address, size, isStore, value } = access;
    const target = this.describer.data(access);
    const physical = moment.asid === undefined ? undefined : hex(access.physical);
    const name = `${isStore ? 'store' : 'load'} ${target.replace(/\+\d+$/, '')}`;
    this.instant(Track.accesses, moment, name, {
      address: hex(address),
      physical,
      size,
      value: hex(value, 2 * size),
      target,
    });
  }

  trap(moment: Moment, cause: string): void {
    this.instant(Track.interrupts, moment, cause, {});
  }

  stack({ cycle, task }: Moment, taskNumber: number, node: CallNode): void {
    const path: CallNode[] = [];
    for (let each = node; each.parent; each = each.parent) path.unshift(each);
    const isInterrupt = path.length > 0 && path[0].unit.address === undefined && path[0].unit !== UNKNOWN_UNIT;
    this.change(Track.interrupts, isInterrupt ? path : [], cycle);
    if (isInterrupt) return;
    const track = Track.firstTask + taskNumber;
    if (track !== this.running?.track) this.switchTo(track, task, cycle);
    this.change(track, path, cycle);
  }

  end(): void {
    const cycles = this.machine.system.timeOf(this.hart);
    for (const track of this.open.keys()) this.change(track, [], cycles);
    if (this.running) this.edge('E', Track.running, this.running, cycles);
  }

  private switchTo(track: number, task: string, cycle: number): void {
    const { open } = this;
    if (this.running) this.edge('E', Track.running, this.running, cycle);
    this.running = { track, name: task, args: { cycle } };
    this.edge('B', Track.running, this.running, cycle);
    const calls = open.get(track);
    if (!calls) this.name(track, task);
    open.delete(track);
    open.set(track, calls ?? []);
    if (open.size <= MOST_TASKS) return;
    const [oldest] = open.keys();
    this.change(oldest, [], cycle);
    open.delete(oldest);
  }

  private change(tid: number, path: CallNode[], cycle: number): void {
    const old = this.open.get(tid) ?? [];
    let kept = 0;
    while (kept < old.length && old[kept].unit === path[kept]?.unit) kept++;
    for (const call of old.splice(kept).reverse()) this.edge('E', tid, call, cycle);
    const begun = path.slice(kept).map(({ unit }) => ({ unit, name: unit.name, args: { cycle } }));
    for (const call of begun) this.edge('B', tid, call, cycle);
    this.open.set(tid, [...old, ...begun]);
  }

  private edge(ph: 'B' | 'E', tid: number, { name, args }: Slice, cycle: number): void {
    this.event({ ph, tid, ts: this.nanoseconds(cycle) / 1000, name, args });
  }

  private instant(tid: number, moment: Moment, name: string, more: object): void {
    const args = { ...this.argumentsOf(moment), ...more };
    this.event({ ph: 'i', s: 't', tid, ts: this.nanoseconds(moment.cycle) / 1000, name, args });
  }

  private argumentsOf({ cycle, pc, physicalPc, asid, mode, task }: Moment): object {
    const translation = asid !== undefined && {
      asid,
      physicalPc: physicalPc === undefined ? undefined : hex(physicalPc),
    };
    return { cycle, pc: hex(pc), ...translation, mode, task, ...this.describer.code(pc) };
  }

  private name(tid: number, name: string): void {
    this.event({ ph: 'M', tid, name: 'thread_name', args: { name } });
  }

  private nanoseconds(cycle: number): number {
    return Math.round(1e9 * this.machine.system.clock.secondsAt(cycle));
  }

  private event(event: object): void {
    this.emit({ pid: this.hart + 1, ...event });
  }
}

/**
 * In microseconds, from nanoseconds. A reader adds it to the start in floating point, and speedscope counts from the
 * `first` event of the track. If the sum were rounded up past the start of the next slice, it would nest that in this one.
 */
function durationOf(start: number, end: number, first: number): number {
  const [from, to, duration] = [start / 1000, end / 1000, (end - start) / 1000];
  const overlaps = from + duration > to || from - first / 1000 + duration > to - first / 1000;
  return overlaps ? duration - 4 * Number.EPSILON * to : duration;
}
