/** Times each interrupt: from its request to its handler's first instruction, and from its trap to its return. */

import type { Clock } from '../../board/clock';
import type { InterruptLines } from '../../board/interrupt-lines';
import { causeName, Interrupt, SupervisorInterrupt, type Trap } from '../../hart/causes';
import type { Hart } from '../../hart/hart';
import { Distribution } from './distribution';

export class InterruptMeter {
  readonly latency = new Distribution();
  readonly duration = new Distribution();
  /** The cycles at which the longest wait and the longest run began. */
  latestAt = 0;
  slowestAt = 0;
  /** When the request that has not been served was made. */
  requestedAt: number | undefined = undefined;

  constructor(readonly name: string) {}

  /** Forgets the statistics, and keeps a request that has not been served. */
  clear(): void {
    Object.assign(this, new InterruptMeter(this.name), { requestedAt: this.requestedAt });
  }

  started(cycle: number, enabledAt: number): void {
    const since = Math.min(cycle, Math.max(this.requestedAt ?? 0, enabledAt));
    if (cycle - since > this.latency.max) this.latestAt = since;
    this.latency.add(cycle - since);
    this.requestedAt = undefined;
  }

  returned(enteredAt: number, ownCycles: number, cycle: number): void {
    if (ownCycles > this.duration.max) this.slowestAt = enteredAt;
    this.duration.add(ownCycles);
    // A line that stays high counts as a new request from now.
    this.requestedAt ??= cycle;
  }
}

export class Interrupts {
  readonly meters = new Map<string, InterruptMeter>();
  /** The cycle since which each cause has been both pending and enabled. */
  private readonly readyAt = new Array<number>(32).fill(0);

  constructor(
    private readonly hart: Hart,
    private readonly lines: InterruptLines,
    clock: Clock,
  ) {
    const request = (meter: InterruptMeter): void => {
      meter.requestedAt = clock.eventTime;
    };
    hart.interrupts.onRequest = ({ code, line }) => {
      if (line === undefined) this.readyAt[code] = clock.eventTime;
      request(line === undefined ? this.named(causeName({ isInterrupt: true, code })) : this.ofLine(line));
    };
    if (!lines.goToDevice) return;
    for (const [line, sharing] of lines.byNumber)
      for (const signal of sharing)
        signal.follow(
          () => signal.level && request(this.ofLine(line)),
          () => false,
        );
  }

  /** The meter for an interrupt. An external one counts under the source that a claim would give now. */
  meterOf(trap: Trap): InterruptMeter {
    if (trap.line !== undefined) return this.ofLine(trap.line);
    const source =
      trap.code === Interrupt.external || trap.code === SupervisorInterrupt.external
        ? this.lines.nextSource(this.hart.id, trap.code !== Interrupt.external)
        : 0;
    return source > 0 ? this.ofLine(source) : this.named(causeName(trap));
  }

  enabledAt({ code, line }: Trap): number {
    return line === undefined ? this.readyAt[code] : 0;
  }

  private ofLine(line: number): InterruptMeter {
    const device = this.lines.byNumber
      .get(line)
      ?.map(({ name }) => name.replace(/\.irq$/, ''))
      .join(', ');
    return this.named(`interrupt ${line}${device ? ` (${device})` : ''}`);
  }

  private named(name: string): InterruptMeter {
    const meter = this.meters.get(name) ?? new InterruptMeter(name);
    this.meters.set(name, meter);
    return meter;
  }
}
