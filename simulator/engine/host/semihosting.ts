/**
 * The console and exit calls of RISC-V semihosting, whose operations are those of Arm's specification. No host file
 * is in reach: only the console (`:tt`) and the list of features can be opened.
 */

import type { Bus } from '../../board/bus';
import type { Wiring } from '../../board/device';
import type { Hart } from '../../hart/hart';
import { A0, A1 } from '../../isa/register-names';
import { type Restore, saveFields } from '../../support/saving';
import type { MemoryPort } from '../memory-port';

/** `slli zero, zero, 0x1f; ebreak; srai zero, zero, 7` */
const CALL_SEQUENCE = [0x01f01013, 0x00100073, 0x40705013];

const Operation = {
  open: 0x01,
  close: 0x02,
  writeCharacter: 0x03,
  writeString: 0x04,
  write: 0x05,
  read: 0x06,
  readCharacter: 0x07,
  isError: 0x08,
  isTerminal: 0x09,
  seek: 0x0a,
  fileLength: 0x0c,
  clock: 0x10,
  time: 0x11,
  errorNumber: 0x13,
  commandLine: 0x15,
  exit: 0x18,
  exitExtended: 0x20,
  elapsed: 0x30,
  tickFrequency: 0x31,
} as const;

const APPLICATION_EXIT = 0x20026;
const ErrorNumber = { badHandle: 9, denied: 13, badAddress: 14, unsupported: 88 } as const;
/** Handles 0 to 2 are the console, whether or not they were opened. */
const Handle = { input: 0, output: 1, error: 2, features: 3 } as const;
/** "SHFB", and the bit for the extended exit. */
const FEATURES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 0x01);
const LONGEST_NAME = 64;

const BLOCKED = Symbol('blocked');

export class Semihosting {
  private errorNumber = 0;
  private featuresPosition = 0;

  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    private readonly port: MemoryPort,
    private readonly wiring: Wiring,
  ) {}

  save(): Restore {
    return saveFields(this);
  }

  isCallAt(address: number): boolean {
    return CALL_SEQUENCE.every((word, index) => this.word(address - 4, index) === word);
  }

  /** Carries out the call. Returns false if it has to wait for input, and has done nothing. */
  call(): boolean {
    const result = this.perform(this.hart.readRegister(A0), this.hart.readRegister(A1));
    if (result !== BLOCKED) this.hart.writeRegister(A0, result);
    return result !== BLOCKED;
  }

  private perform(operation: number, parameter: number): number | typeof BLOCKED {
    const { clock, console } = this.wiring;
    const field = (index: number): number => this.word(parameter, index) ?? 2 ** 32 - 1;
    switch (operation) {
      case Operation.open:
        return this.open(field(0), field(1), field(2));
      case Operation.close:
        return field(0) <= Handle.features ? 0 : this.fail(ErrorNumber.badHandle);
      case Operation.writeCharacter:
        return this.write(Handle.output, parameter, 1);
      case Operation.writeString:
        return this.write(Handle.output, parameter, this.stringLength(parameter));
      case Operation.write:
        return this.write(field(0), field(1), field(2));
      case Operation.read:
        return this.read(field(0), field(1), field(2));
      case Operation.readCharacter:
        return console.read() ?? (console.isInputClosed ? -1 : BLOCKED);
      case Operation.isError:
        return Number((field(0) | 0) < 0);
      case Operation.isTerminal:
        return Number(field(0) <= Handle.error);
      case Operation.seek:
        if (field(0) !== Handle.features) return this.fail(ErrorNumber.badHandle);
        this.featuresPosition = field(1);
        return 0;
      case Operation.fileLength:
        return field(0) === Handle.features ? FEATURES.length : this.fail(ErrorNumber.badHandle);
      case Operation.clock:
        return clock.ticks(100);
      case Operation.time:
        return clock.ticks(1);
      case Operation.errorNumber:
        return this.errorNumber;
      case Operation.commandLine:
        return this.port.write(field(0), Uint8Array.of(0)) ? this.storeWords(parameter + 4, 0) : -1;
      case Operation.exit:
        return this.exit(parameter, 0);
      case Operation.exitExtended:
        return this.exit(field(0), field(1));
      case Operation.elapsed:
        return this.storeWords(parameter, clock.now % 2 ** 32, Math.floor(clock.now / 2 ** 32));
      case Operation.tickFrequency:
        return clock.hertz;
      default:
        return this.fail(ErrorNumber.unsupported);
    }
  }

  private open(address: number, mode: number, length: number): number {
    const name = Buffer.from(this.bus.bytesAt(address, Math.min(length, LONGEST_NAME)) ?? []).toString('latin1');
    // A handle of zero would read as a failure, so the console's is that of its output, which also reads.
    if (name === ':tt') return mode < 8 ? Handle.output : Handle.error;
    if (name !== ':semihosting-features') return this.fail(ErrorNumber.denied);
    this.featuresPosition = 0;
    return Handle.features;
  }

  /** Like `read`, it returns the number of bytes that it did not transfer. */
  private write(handle: number, address: number, length: number): number {
    const bytes = this.bus.bytesAt(address, length);
    if (handle > Handle.error) return this.fail(ErrorNumber.badHandle, length);
    if (!bytes) return this.fail(ErrorNumber.badAddress, length);
    for (const byte of bytes) this.wiring.console.write(byte);
    return 0;
  }

  private read(handle: number, address: number, length: number): number | typeof BLOCKED {
    const { console } = this.wiring;
    if (handle > Handle.features) return this.fail(ErrorNumber.badHandle, length);
    if (!this.bus.memoryAt(address, length)) return this.fail(ErrorNumber.badAddress, length);
    let bytes: Uint8Array;
    if (handle === Handle.features) {
      bytes = FEATURES.subarray(this.featuresPosition, this.featuresPosition + length);
      this.featuresPosition += bytes.length;
    } else {
      if (length > 0 && console.available === 0 && !console.isInputClosed) return BLOCKED;
      bytes = Uint8Array.from({ length: Math.min(length, console.available) }, () => console.read() ?? 0);
    }
    this.port.write(address, bytes);
    return length - bytes.length;
  }

  private exit(reason: number, status: number): number {
    this.wiring.exit(reason === APPLICATION_EXIT ? status | 0 : 1);
    return 0;
  }

  private fail(errorNumber: number, result = -1): number {
    this.errorNumber = errorNumber;
    return result;
  }

  private word(address: number, index: number): number | undefined {
    const bytes = this.bus.bytesAt(address + 4 * index, 4);
    return bytes && Buffer.from(bytes).readUInt32LE();
  }

  private storeWords(address: number, ...words: number[]): number {
    const isStored = this.port.write(address, new Uint8Array(Uint32Array.from(words).buffer));
    return isStored ? 0 : this.fail(ErrorNumber.badAddress);
  }

  private stringLength(address: number): number {
    const memory = this.bus.memoryAt(address, 1);
    const rest = memory && this.bus.bytesAt(address, memory.base + memory.size - address);
    return Math.max(0, rest?.indexOf(0) ?? 0);
  }
}
