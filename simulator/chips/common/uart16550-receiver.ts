/**
 * The receiving half of a 16550. Console input that has not been read counts as still on the line, so it never overruns, and
 * emptying the FIFO loses none of it. Only what is sent in loopback is held here.
 */

import type { Alarm, Clock } from '../../board/clock';
import type { Console } from '../../board/console';

const FIFO_BYTES = 16;
/** The FIFO times out when no byte has entered or left it for this many characters. */
const TIMEOUT_CHARACTERS = 4;

/** What the UART's registers are set to. */
export interface ReceiverSettings {
  hasFifo(): boolean;
  isLooped(): boolean;
  characterSeconds(): number;
}

export class Receiver {
  /** A looped byte stays in the buffer register as `last` after it has been read. `timeoutAt` is a cycle. */
  readonly state = { looped: [] as readonly number[], last: 0, hasOverrun: false, timeoutAt: Infinity, isStale: false };
  private readonly timeout: Alarm;

  constructor(
    private readonly clock: Clock,
    private readonly console: Console,
    private readonly settings: ReceiverSettings,
    onTimeout: () => void,
  ) {
    this.timeout = clock.createAlarm(() => {
      Object.assign(this.state, { timeoutAt: Infinity, isStale: true });
      onTimeout();
    });
  }

  /** The bytes that can be read. */
  get count(): number {
    return this.state.looped.length + (this.settings.isLooped() ? 0 : this.console.available);
  }

  get hasTimedOut(): boolean {
    return this.state.isStale && this.count > 0;
  }

  /** `take` would change nothing. */
  get isIdle(): boolean {
    return this.count === 0 && !this.state.isStale && this.state.timeoutAt === Infinity;
  }

  peek(): number {
    if (this.count === 0) return this.settings.hasFifo() ? 0 : this.state.last;
    return this.state.looped.at(0) ?? this.console.peek() ?? 0;
  }

  take(): void {
    const { state } = this;
    if (state.looped.length > 0) state.looped = state.looped.slice(1);
    else if (this.count > 0) {
      this.console.read();
      state.last = 0;
    }
    state.isStale = false;
    this.restartTimeout();
  }

  /** An overrun loses the new byte if there is a FIFO, and otherwise the old one. */
  loopBack(byte: number): void {
    const { state } = this;
    const hasFifo = this.settings.hasFifo();
    const isFull = state.looped.length >= (hasFifo ? FIFO_BYTES : 1);
    state.hasOverrun ||= isFull;
    if (!hasFifo) Object.assign(state, { looped: [byte], last: byte });
    else if (!isFull) state.looped = [...state.looped, byte];
    this.restartTimeout();
  }

  clear(): void {
    Object.assign(this.state, { looped: [], isStale: false });
    this.restartTimeout();
  }

  /** To be called when bytes have come. */
  restartTimeout(): void {
    const { clock, settings, state } = this;
    const waits = settings.hasFifo() && this.count > 0;
    state.timeoutAt = waits
      ? clock.cycleAt(clock.seconds + TIMEOUT_CHARACTERS * settings.characterSeconds())
      : Infinity;
  }

  /** Sets the alarm by the state. */
  refresh(): void {
    if (this.timeout.at !== this.state.timeoutAt) this.clock.set(this.timeout, this.state.timeoutAt);
  }
}
