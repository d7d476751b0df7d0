/** Writes a trace in the JSON Trace Event Format, which Perfetto opens. Its times are simulated time. */

import type { CallNode } from '../../engine/calls/call-tree';
import { UNKNOWN_UNIT } from '../../engine/calls/code-unit';
import type { Predecoded } from '../../engine/predecoded';
import type { Machine } from '../../machine';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import { Describer } from './describer';
import type { Access, Moment, TraceWriter } from './events';

const Track = { running: 1, instructions: 2, accesses: 3, interrupts: 4, firstTask: 16 } as const;
const TRACK_NAMES = ['Running', 'Instructions', 'Loads and stores', 'Traps and interrupts'];
/** Past this, the calls of the task that has waited longest are closed. */
const MOST_TASKS = 1024;

export class PerfettoWriter implements TraceWriter {
  private readonly describer: Describer;
  /** The calls that have begun on each track, from the outermost. */
  private readonly open = new Map<number, CallNode[]>();
  private running: number | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly write: (text: string) => void,
  ) {
    this.describer = new Describer(machine);
    const name = `${baseName(machine.programs[0].file)} on ${machine.core.name}`;
    write('{"displayTimeUnit":"ns","traceEvents":[\n');
    write(JSON.stringify({ ph: 'M', pid: 1, name: 'process_name', args: { name } }));
    for (const [index, track] of TRACK_NAMES.entries()) this.name(index + 1, track);
  }

  instruction(moment: Moment, instruction: Predecoded): void {
    const start = this.nanoseconds(moment.cycle);
    const dur = (this.nanoseconds(this.machine.cycles) - start) / 1000;
    const args = { ...this.argumentsOf(moment), instruction: this.describer.instruction(instruction) };
    this.event({ ph: 'X', tid: Track.instructions, ts: start / 1000, dur, name: instruction.name, args });
  }

  access(moment: Moment, { address, size, isStore, value }: Access): void {
    const target = this.describer.data(address);
    const name = `${isStore ? 'store' : 'load'} ${target.replace(/\+\d+$/, '')}`;
    this.instant(Track.accesses, moment, name, { address: hex(address), size, value: hex(value, 2 * size), target });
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
    if (track !== this.running) this.switchTo(track, task, cycle);
    this.change(track, path, cycle);
  }

  end(): void {
    const { cycles } = this.machine;
    for (const track of this.open.keys()) this.change(track, [], cycles);
    if (this.running) this.event({ ph: 'E', tid: Track.running, ts: this.nanoseconds(cycles) / 1000 });
    this.write('\n]}\n');
  }

  private switchTo(track: number, task: string, cycle: number): void {
    const { open } = this;
    const ts = this.nanoseconds(cycle) / 1000;
    if (this.running) this.event({ ph: 'E', tid: Track.running, ts });
    this.event({ ph: 'B', tid: Track.running, ts, name: task, args: { cycle } });
    this.running = track;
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
    const ts = this.nanoseconds(cycle) / 1000;
    let kept = 0;
    while (kept < old.length && old[kept].unit === path[kept]?.unit) kept++;
    for (let depth = old.length; depth > kept; depth--) this.event({ ph: 'E', tid, ts });
    for (const { unit } of path.slice(kept)) this.event({ ph: 'B', tid, ts, name: unit.name, args: { cycle } });
    this.open.set(tid, path);
  }

  private instant(tid: number, moment: Moment, name: string, more: object): void {
    const args = { ...this.argumentsOf(moment), ...more };
    this.event({ ph: 'i', s: 't', tid, ts: this.nanoseconds(moment.cycle) / 1000, name, args });
  }

  private argumentsOf({ cycle, pc, mode, task }: Moment): object {
    return { cycle, pc: hex(pc), mode, task, ...this.describer.code(pc) };
  }

  private name(tid: number, name: string): void {
    this.event({ ph: 'M', tid, name: 'thread_name', args: { name } });
  }

  private nanoseconds(cycle: number): number {
    return Math.round(1e9 * this.machine.system.clock.secondsAt(cycle));
  }

  private event(event: object): void {
    this.write(`,\n${JSON.stringify({ pid: 1, ...event })}`);
  }
}
