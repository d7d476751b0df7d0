/** Times each interrupt: from its request to its handler's first instruction, and from its trap to its return. */

import type { Bus } from '../../board/bus';
import type { Clock } from '../../board/clock';
import type { PicoInterrupts } from '../../cores/picorv32/interrupts';
import { causeName, Interrupt, SupervisorInterrupt, type Trap } from '../../hart/causes';
import type { Hart } from '../../hart/hart';
import { lowestBit } from '../../support/bit-sets';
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

  /** Forgets all that it has counted. */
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
    // A line that stays high asks again now.
    this.requestedAt ??= cycle;
  }
}

export class Interrupts {
  readonly meters = new Map<string, InterruptMeter>();
  /** The bits of `mip` that are also enabled, and for each since when. */
  private ready = 0;
  private readonly readyAt = new Array<number>(32).fill(0);

  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    clock: Clock,
    private readonly pico: PicoInterrupts | undefined,
  ) {
    const request = (meter: InterruptMeter): void => {
      meter.requestedAt = clock.eventTime;
    };
    hart.onReview = () => {
      const ready = hart.csr.mip & hart.csr.mie;
      for (let risen = ready & ~this.ready; risen !== 0; risen &= risen - 1) {
        const code = lowestBit(risen);
        this.readyAt[code] = clock.eventTime;
        request(this.named(causeName({ isInterrupt: true, code })));
      }
      this.ready = ready;
    };
    if (pico) pico.onRequest = (line) => request(this.ofLine(line));
    else
      for (const [line, signal] of bus.lines) signal.listeners.push(() => signal.level && request(this.ofLine(line)));
  }

  /** An external interrupt goes by the source that a claim would give now. */
  meterOf(trap: Trap): InterruptMeter {
    if (this.pico) return this.ofLine(trap.code);
    const source =
      trap.code === Interrupt.external || trap.code === SupervisorInterrupt.external
        ? this.bus.nextSource(this.hart.id, trap.code !== Interrupt.external)
        : 0;
    return source > 0 ? this.ofLine(source) : this.named(causeName(trap));
  }

  enabledAt({ code }: Trap): number {
    return this.readyAt[code];
  }

  private ofLine(line: number): InterruptMeter {
    const device = this.bus.lines.get(line)?.name.replace(/\.irq$/, '');
    return this.named(`interrupt ${line}${device ? ` (${device})` : ''}`);
  }

  private named(name: string): InterruptMeter {
    const meter = this.meters.get(name) ?? new InterruptMeter(name);
    this.meters.set(name, meter);
    return meter;
  }
}
