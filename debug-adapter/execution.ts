/** Drives the target in slices between which requests are served, and tells the client where it stops. */

import { StringDecoder } from 'node:string_decoder';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { type DebugStop, describeCost, explainStop, InputError, type Motion, printable, profileOf } from '../simulator';
import type { Breakpoints } from './breakpoints';
import { type Client, THREAD_ID } from './client';
import type { CyclesEvent } from './events';
import type { Target } from './launch';

/** In milliseconds. */
const SLICE = 10;
const CYCLES_EVENT_INTERVAL = 200;
/** Firmware that prints faster than this, in characters a millisecond, is slowed so that the editor keeps up. */
const OUTPUT_RATE = 200;

const UNHANDLED_TRAP = 123;
const LIMIT_REACHED = 124;

export class Execution {
  /** The stop from which the firmware cannot go on, if it is at one. */
  fault: DebugStop | undefined;
  private motion: Motion | undefined;
  private cancelSlice: (() => void) | undefined;
  private hasEnded = false;
  private output = '';
  private endsInNewline = true;
  private lastCyclesEvent = 0;

  constructor(
    private readonly client: Client,
    private readonly target: Target,
    private readonly breakpoints: Breakpoints,
  ) {
    const decoder = new StringDecoder('utf8');
    target.machine.system.console.onOutput = (bytes) => {
      this.output += decoder.write(bytes);
    };
  }

  start(): void {
    if (!this.target.stopsOnEntry) this.resume(this.target.debugger.start());
    else this.later(0, () => this.announce({ reason: 'entry' }));
  }

  resume(motion: Motion): void {
    if (this.hasEnded) throw new InputError('the program has ended');
    if (this.motion) throw new InputError('the program is running; pause it first');
    const { fault } = this;
    this.motion = fault ? undefined : motion;
    this.later(0, () => (fault ? this.end(fault) : this.slice()));
  }

  pause(): void {
    if (!this.motion) return;
    this.abandon();
    this.later(0, () => this.announce({ reason: 'pause' }));
  }

  /** Ends the run where it is, because the user asks. */
  terminate(): void {
    this.abandon();
    if (!this.hasEnded) this.end(undefined);
  }

  private abandon(): void {
    this.cancelSlice?.();
    this.motion?.return({ reason: 'step' });
    this.motion = undefined;
  }

  /** Events follow the response to the request that caused them. */
  private later(delay: number, action: () => void): void {
    const guarded = (): void => {
      try {
        action();
      } catch (error) {
        this.note(`internal error: ${String(error)}`, 'stderr');
        this.hasEnded = true;
        this.client.send('terminated', undefined);
      }
    };
    if (delay < 1) {
      const immediate = setImmediate(guarded);
      this.cancelSlice = () => clearImmediate(immediate);
    } else {
      const timeout = setTimeout(guarded, delay);
      this.cancelSlice = () => clearTimeout(timeout);
    }
  }

  private slice(): void {
    const motion = this.motion as Motion;
    const deadline = performance.now() + SLICE;
    let result = motion.next();
    while (result.value === 'yield' && this.output === '' && performance.now() < deadline) result = motion.next();
    const printed = this.flushOutput();
    if (result.done) {
      this.motion = undefined;
      this.stopped(result.value);
      return;
    }
    if (deadline - this.lastCyclesEvent > CYCLES_EVENT_INTERVAL) {
      this.lastCyclesEvent = deadline;
      this.client.send('hartbeat.cycles', this.cycles());
    }
    this.later(result.value === 'input' ? SLICE : printed / OUTPUT_RATE, () => this.slice());
  }

  private stopped(stop: DebugStop): void {
    const { machine, isFreeRunning } = this.target;
    if (stop.reason === 'exit' || isFreeRunning) {
      this.end(stop);
    } else if (stop.reason === 'step') {
      this.announce({ reason: 'step' });
    } else if (stop.reason === 'breakpoint') {
      this.announce({ reason: 'breakpoint', hitBreakpointIds: this.breakpoints.idsAt(machine.pc) });
    } else if (stop.reason === 'ebreak') {
      this.announce({ reason: 'breakpoint', description: 'Paused on ebreak' });
    } else {
      const text = explainStop(machine, stop);
      this.fault = stop;
      this.note(text, 'stderr');
      this.announce({
        reason: 'exception',
        description: stop.reason === 'trap' ? 'Unhandled trap' : 'Asleep for ever',
        text,
      });
    }
  }

  private announce(body: DebugProtocol.StoppedEvent['body']): void {
    this.sendLineCycles();
    this.client.send('stopped', { ...body, threadId: THREAD_ID, allThreadsStopped: true });
  }

  private end(stop: DebugStop | undefined): void {
    const { machine } = this.target;
    this.hasEnded = true;
    const isExplained = !stop || stop === this.fault || stop.reason === 'step';
    this.note(`${isExplained ? 'stopped' : explainStop(machine, stop)} after ${describeCost(machine)}`, 'console');
    this.sendLineCycles();
    if (stop) this.client.send('exited', { exitCode: exitCodeOf(stop) });
    this.client.send('terminated', undefined);
  }

  private flushOutput(): number {
    const { output } = this;
    if (output === '') return 0;
    this.output = '';
    this.endsInNewline = output.endsWith('\n');
    this.client.send('output', { category: 'stdout', output });
    return output.length;
  }

  /** A line of the adapter's own in the Debug Console. */
  note(text: string, category: 'console' | 'stderr'): void {
    this.client.send('output', { category, output: `${this.endsInNewline ? '' : '\n'}Hartbeat: ${printable(text)}\n` });
    this.endsInNewline = true;
  }

  private cycles(): CyclesEvent {
    const { cycles, instructions, core, board } = this.target.machine;
    return { cycles, instructions, core: core.name, board: board.name };
  }

  private sendLineCycles(): void {
    const { machine, sources } = this.target;
    const lines = profileOf(machine).lines.flatMap(({ file, ...cost }) => {
      const path = cost.line > 0 ? sources.find(file) : undefined;
      return path ? { path, ...cost } : [];
    });
    this.client.send('hartbeat.cycles', this.cycles());
    this.client.send('hartbeat.lineCycles', { ...this.cycles(), lines });
  }
}

function exitCodeOf(stop: DebugStop): number {
  if (stop.reason === 'exit') return stop.exitCode;
  if (stop.reason === 'trap') return UNHANDLED_TRAP;
  return stop.reason === 'asleep' ? LIMIT_REACHED : 0;
}
