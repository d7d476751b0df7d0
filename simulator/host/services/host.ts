/** What the `ecall` services of every convention work with: registers, memory, the console and a heap. */

import type { Bus } from '../../board/bus';
import type { Wiring } from '../../board/wiring';
import type { MemoryPort } from '../../engine/memory/port';
import type { Hart } from '../../hart/hart';
import { A0, SP } from '../../isa/register-names';
import { decodeName } from '../../support/files';
import { hex, printable } from '../../support/format';

/** Thrown by a service that has to wait for input. The service is later called again from its start. */
export const BLOCKED = Symbol('blocked');

/** Thrown by a service that cannot be carried out. */
export class Refusal {
  constructor(readonly reason: string) {}
}

/** A service's result, if it has one, goes in `a0`. */
export type Service = (host: Host) => number | undefined;
export type Convention = Readonly<Record<number, Service>>;

const LONGEST_LINE = 65536;
const ERASERS = '\b\x7f';

/** The mutable fields hold only immutable values, so that a shallow copy is a snapshot. */
export class Host {
  heapStart = 0;
  heapEnd = 0;
  /** The number of blocks that `malloc` has given out and that are not freed. */
  blocks = 0;
  millisecondsSlept = 0;
  /** The state of each random number generator, by its number. */
  generators: ReadonlyMap<number, bigint> = new Map();
  /** Venus's terminal has been asked for input, and has not been polled since. */
  awaitsPoll = false;
  /** Whether to echo the input, because the user has no terminal that shows it. */
  echoes = false;
  /** Bytes as Latin-1: the line being typed, and what `read` has left of the last one. */
  private typed = '';
  private unread = '';
  private followsReturn = false;
  private hasPrompted = false;

  constructor(
    readonly hart: Hart,
    private readonly bus: Bus,
    private readonly port: MemoryPort,
    readonly wiring: Wiring,
  ) {}

  /** `a0` to `a7`, unsigned. */
  argument(index: number): number {
    return this.hart.readRegister(A0 + index);
  }

  get milliseconds(): number {
    return this.wiring.clock.ticks(1000) + this.millisecondsSlept;
  }

  bytes(address: number, length: number): Uint8Array {
    const bytes = length === 0 ? new Uint8Array(0) : this.bus.bytesAt(address, length);
    if (bytes) return bytes;
    throw new Refusal(`the service was given ${hex(address)}, where there is no memory`);
  }

  /** The bytes of a string, up to its terminating zero. */
  string(address: number): Uint8Array {
    this.bytes(address, 1);
    const { base, size } = this.bus.memoryAt(address, 1) as { base: number; size: number };
    const rest = this.bytes(address, base + size - address);
    return rest.subarray(0, Math.max(0, rest.indexOf(0)));
  }

  store(address: number, bytes: Uint8Array): void {
    if (this.bytes(address, bytes.length).length > 0) this.port.write(address, bytes);
  }

  print(text: Uint8Array | string): undefined {
    for (const byte of typeof text === 'string' ? Buffer.from(text, 'latin1') : text) this.wiring.console.write(byte);
  }

  /** `wanted` says what a service reads, and `line` is what it got. */
  badInput(wanted: string, line: string): Refusal {
    const shown = printable(decodeName(Buffer.from(line.trim().slice(0, 40), 'latin1')));
    return new Refusal(`${wanted}, but ${line === '' ? 'the input has ended' : `got "${shown}"`}`);
  }

  exit(status: number): undefined {
    this.wiring.exit(status | 0);
  }

  /** Moves the end of the heap, unless that would run into the stack or out of memory. */
  setHeapEnd(end: number): boolean {
    const stack = this.hart.readRegister(SP);
    const fits = end >= this.heapStart && this.bus.memoryAt(this.heapStart, end - this.heapStart) !== undefined;
    if (!fits || (stack >= this.heapEnd && stack < end)) return false;
    this.heapEnd = end;
    return true;
  }

  /** The address of that many more bytes of heap, if there is room. */
  allocate(size: number): number | undefined {
    const start = this.heapEnd;
    return this.setHeapEnd(start + Math.ceil(size / 4) * 4) ? start : undefined;
  }

  /** Reads one byte without waiting for a whole line. Returns nothing at the end of the input. */
  readCharacter(): number | undefined {
    const next = this.unread === '' ? this.nextTyped() : this.take(1);
    if (next !== undefined && this.echoes) this.print(next);
    return next?.charCodeAt(0);
  }

  /** Reads a line, with its line feed if it has one. The line is empty at the end of the input. */
  readLine(prompt: Uint8Array | string = ''): string {
    if (!this.hasPrompted) this.print(prompt);
    this.hasPrompted = true;
    if (this.unread === '') this.awaitLine();
    this.hasPrompted = false;
    return this.take(this.unread.length);
  }

  /** Reads at most one line, as from a terminal. Returns the number of bytes. */
  read(address: number, length: number): number {
    this.bytes(address, length);
    const bytes = this.takeFromLine(length);
    this.store(address, bytes);
    return bytes.length;
  }

  /** Takes up to `length` bytes of a line. Waits for a whole line, unless some of the last one is left. */
  takeFromLine(length: number): Uint8Array {
    if (this.unread === '' && length > 0) this.awaitLine();
    return Buffer.from(this.take(length), 'latin1');
  }

  private take(length: number): string {
    const text = this.unread.slice(0, length);
    this.unread = this.unread.slice(length);
    return text;
  }

  private awaitLine(): void {
    while (!this.typed.endsWith('\n') && this.typed.length < LONGEST_LINE) {
      const next = this.nextTyped();
      if (next === undefined) break;
      if (this.echoes && ERASERS.includes(next)) {
        if (this.typed !== '') this.print('\b \b');
        this.typed = this.typed.replace(/.[\x80-\xbf]*$/s, '');
      } else {
        if (this.echoes) this.print(next);
        this.typed += next;
      }
    }
    this.unread = this.typed;
    this.typed = '';
  }

  /** CR, LF and the two together all come out as LF. */
  private nextTyped(): string | undefined {
    const { console } = this.wiring;
    for (let byte = console.read(); byte !== undefined; byte = console.read()) {
      const isRest = byte === 10 && this.followsReturn;
      this.followsReturn = byte === 13;
      if (!isRest) return byte === 13 ? '\n' : String.fromCharCode(byte);
    }
    if (console.isInputClosed) return undefined;
    throw BLOCKED;
  }
}

/** A whole number of 32 bits, in decimal or hexadecimal. */
export function integerIn(text: string): number | undefined {
  const [, sign, digits] = /^\s*([-+]?)(\d{1,10}|0x[\da-f]{1,8})\s*$/i.exec(text) ?? [];
  const value = Number(digits) * (sign === '-' ? -1 : 1);
  return value >= -(2 ** 31) && value < 2 ** 32 ? value : undefined;
}
