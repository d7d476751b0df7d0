/**
 * A run that can be wound back. The simulation is deterministic but for what comes from outside, so that is logged with
 * its cycle, and any moment can be reached by restoring a snapshot and running on.
 */

import type { RunLimits } from '../../engine/engine';
import type { Stop } from '../../engine/stop';
import type { Machine } from '../../machine';
import { type Restore, saveAll } from '../../support/saving';
import { HISTORY_BUDGET, type Snapshot, Snapshots } from './snapshots';

/** The milliseconds of running between snapshots, which is about what a step back has to replay. */
const INTERVAL = 2;
/** Snapshots that are slow to take are taken less often, so that they cost about this share of the time. */
const SHARE = 1 / 12;
/** The cycles between two chances to pause: at most about 30 ms in the interpreter. */
export const QUANTUM = 1 << 20;
/** A run of up to this many cycles is interpreted, since translating could take longer than all of it. */
export const SHORT_RUN = 40_000;
/** A long seek leaves a snapshot this many instructions before its goal, for the steps back that tend to follow. */
const RUN_UP = 1000;

export class History {
  readonly snapshots: Snapshots;
  /** While this holds, the run only repeats itself, and nothing is to stop it. */
  isSeeking = false;
  /** May throw to refuse a change. */
  beforeIntervention: () => void = () => {};
  /** A cycle in the future at which a run yields, even from a sleep. It does not hold for seeking. */
  ceiling: () => number = () => Infinity;
  private readonly events: { readonly cycle: number; readonly apply: () => void }[] = [];
  private applied = 0;
  private timeToSnapshot = INTERVAL;
  private lastCost = 0;

  /** `saveMore` is for state outside the machine that has to go back with it. */
  constructor(
    private readonly machine: Machine,
    saveMore: () => Restore,
    budget = HISTORY_BUDGET,
  ) {
    const save = (): Restore => {
      const { applied } = this;
      return saveAll(machine.system.save(), saveMore(), () => {
        this.applied = applied;
      });
    };
    this.snapshots = new Snapshots(machine.system, save, budget);
    machine.system.engine.interpreter.issueAtPc();
    this.snapshots.take();
  }

  /** The earliest moment that can be reached. */
  get start(): Snapshot {
    return this.snapshots.all[0];
  }

  /** Changes the machine from outside, now and in every replay. What had happened after this moment is forgotten. */
  intervene(apply: () => void): void {
    const { console, clock } = this.machine.system;
    this.beforeIntervention();
    this.events.length = this.applied;
    this.snapshots.discardFuture();
    console.diverge();
    this.events.push({ cycle: clock.now, apply });
    this.catchUp();
    console.flush();
  }

  /** The same at a later cycle, which is no earlier than that of the last such change. */
  schedule(cycle: number, apply: () => void): void {
    this.events.push({ cycle, apply });
    this.catchUp();
  }

  /** As `Machine.run`, but it may yield early. */
  run({ maxCycles = Infinity, quantum = QUANTUM }: RunLimits): Stop {
    const { machine, snapshots } = this;
    const next = Math.min(this.events[this.applied]?.cycle ?? Infinity, snapshots.ahead?.cycle ?? Infinity);
    const ceiling = this.isSeeking ? Infinity : this.ceiling();
    const started = performance.now();
    const isShort = Math.min(quantum, maxCycles - machine.cycles) <= (this.isSeeking ? RUN_UP : SHORT_RUN);
    const stop = machine.run({ maxCycles: Math.min(maxCycles, next, ceiling), quantum, interprets: isShort });
    const ended = performance.now();
    this.catchUp();
    this.timeToSnapshot -= ended - started;
    if (this.timeToSnapshot <= 0) {
      snapshots.take();
      // One slow snapshot may only have met the garbage collector.
      const cost = performance.now() - ended;
      this.timeToSnapshot = Math.max(INTERVAL, Math.min(cost, this.lastCost) / SHARE);
      this.lastCost = cost;
    }
    return stop.reason === 'limit' && machine.cycles < maxCycles ? { reason: 'yield' } : stop;
  }

  /** Goes to the first moment at or after a cycle that has been run before. */
  *seekCycle(cycle: number): Generator<'yield', void> {
    const { machine } = this;
    this.restoreUnlessNearer((snapshot) => snapshot.cycle <= cycle, machine.cycles <= cycle);
    while (machine.cycles < cycle && this.replay({ maxCycles: cycle, quantum: QUANTUM })) yield 'yield';
  }

  /** Goes to the first moment at which `count` instructions have completed. */
  *seekInstruction(count: number): Generator<'yield', void> {
    const { machine } = this;
    this.restoreUnlessNearer(({ retired }) => retired < count, machine.instructions < count);
    for (const goal of count - machine.instructions > 2 * RUN_UP ? [count - RUN_UP, count] : [count]) {
      // An instruction takes at least a cycle, so this quantum cannot go too far.
      while (machine.instructions < goal && this.replay({ quantum: Math.min(QUANTUM, goal - machine.instructions) })) {
        if (goal - machine.instructions > QUANTUM) yield 'yield';
      }
      if (goal < count) this.snapshots.take();
    }
  }

  /** Returns whether it can go on. */
  replay(limits: RunLimits): boolean {
    this.isSeeking = true;
    const { reason } = this.run(limits);
    this.isSeeking = false;
    return reason === 'yield';
  }

  private restoreUnlessNearer(isBefore: (snapshot: Snapshot) => boolean, isPresentBefore: boolean): void {
    const snapshot = this.snapshots.all.findLast(isBefore) ?? this.start;
    if (isPresentBefore && snapshot.cycle <= this.machine.cycles) return;
    this.snapshots.restore(snapshot);
    this.catchUp();
  }

  private catchUp(): void {
    const { cycles } = this.machine;
    if (this.snapshots.ahead?.cycle === cycles) this.snapshots.pass();
    while (this.events[this.applied]?.cycle <= cycles) this.events[this.applied++].apply();
  }
}
