/** How much output the editor has yet to work through. The protocol has no flow control, so the extension sends receipts. */

/** The editor's work is counted in characters. An event and a line each cost it about as much as this many. */
const EVENT_COST = 200;
const LINE_COST = 50;
/** A receipt is asked for after this much work. */
const RECEIPT_INTERVAL = 10_000;
/** A run waits while more than this is not confirmed. A stop is shown after this and one more piece of output. */
const LARGEST_BACKLOG = 2 * RECEIPT_INTERVAL;

export class Backlog {
  private sent = 0;
  private asked = 0;
  private confirmed = 0;

  constructor(private readonly askForReceipt: (position: number) => void) {}

  get isFull(): boolean {
    return this.sent - this.confirmed > LARGEST_BACKLOG;
  }

  /** To be called after each `output` event. */
  add(output: string): void {
    this.sent += EVENT_COST + output.length + LINE_COST * (output.split('\n').length - 1);
    if (this.sent - this.asked < RECEIPT_INTERVAL) return;
    this.asked = this.sent;
    this.askForReceipt(this.asked);
  }

  /** A receipt also stands for all before it. */
  confirm(position: number): void {
    if (position > this.confirmed) this.confirmed = Math.min(position, this.asked);
  }
}
