/** The devices' interrupt lines, and the controller that they lead to: a device such as a PLIC, or else the harts' own. */

import type { Device } from './device';
import type { Signal, Signals } from './signals';

const isHigh = ({ level }: Signal): boolean => level;

export class InterruptLines {
  /** Devices may share a number. That line is high while any of their signals is. */
  readonly byNumber = new Map<number, Signal[]>();
  /** Receives the lines if no device does. */
  toHarts: (line: number, level: boolean) => void = () => {};
  private controller: Device | undefined = undefined;

  constructor(private readonly signals: Signals) {}

  get goToDevice(): boolean {
    return this.controller !== undefined;
  }

  /** Makes the `count` lines of a device, from the number `first` on. */
  add(device: string, first: number, count: number): Signal[] {
    return Array.from({ length: count }, (_, index) => {
      const signal = this.signals.named(`${device}.irq${count > 1 ? index : ''}`, 'interrupt');
      const sharing = this.byNumber.get(first + index) ?? [];
      sharing.push(signal);
      this.byNumber.set(first + index, sharing);
      signal.follow(
        () => this.deliver(first + index, sharing.some(isHigh)),
        () => !this.controller?.ignoresInterrupt?.(first + index),
      );
      return signal;
    });
  }

  /** The first device that takes interrupt lines gets them all. */
  offerTo(device: Device): void {
    if (device.setInterrupt) this.controller ??= device;
  }

  /** Tells the controller again which lines are high, since a reset has made it forget. */
  repeat(): void {
    for (const [line, sharing] of this.byNumber) if (sharing.some(isHigh)) this.deliver(line, true);
  }

  /** The line that the controller would serve next, or 0. */
  nextSource(hartId: number, isSupervisor: boolean): number {
    return this.controller?.nextSource?.(hartId, isSupervisor) ?? 0;
  }

  deliver(line: number, level: boolean): void {
    if (this.controller) this.controller.setInterrupt?.(line, level);
    else this.toHarts(line, level);
  }
}
