/**
 * RISC-V semihosting, whose operations are those of Arm's specification: the console, the clock, exit, and the files of a
 * folder that the user has allowed. Commands are never run.
 */

import type { Wiring } from '../board/wiring';
import type { AddressSpace } from '../engine/memory/address-space';
import type { AddressRange } from '../firmware/image';
import type { Hart } from '../hart/hart';
import { A0, A1 } from '../isa/register-names';
import { addressOfBits } from '../support/address';
import { bytesOf, integerOf } from '../support/bytes';
import { decodeName } from '../support/files';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { ErrorNumber } from './host-folder';
import { MOST_OPEN_FILES, OpenFiles } from './open-files';
import { BLOCKED, type Host } from './services/host';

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
  temporaryName: 0x0d,
  remove: 0x0e,
  rename: 0x0f,
  clock: 0x10,
  time: 0x11,
  errorNumber: 0x13,
  commandLine: 0x15,
  heapInfo: 0x16,
  exit: 0x18,
  exitExtended: 0x20,
  elapsed: 0x30,
  tickFrequency: 0x31,
  // The specification leaves the numbers from 0x100 to applications. These are for toolchain/glue.ts.
  readLine: 0x100,
  microseconds: 0x101,
} as const;

const APPLICATION_EXIT = 0x20026;
/**
 * The handles up to `error` are the console, whether or not they were opened, and each both reads and writes. Opening
 * never gives 0.
 */
const Handle = { input: 1, output: 2, error: 3, firstFile: 4, features: 4 + MOST_OPEN_FILES } as const;
/** The handle that opening `:tt` gives, by the mode divided by 4: to read, to write and to append. */
const CONSOLE_HANDLES = [Handle.input, Handle.output, Handle.error];
/** The file `:semihosting-features`: "SHFB", and the bits for the extended exit and for a separate standard error. */
const FEATURES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 0x03);
/**
 * The firmware's command line. QEMU gives the program's path, but with a fixed word no cycle count depends on where a
 * file lies.
 */
const COMMAND_LINE = 'firmware';
const LONGEST_NAME = 1024;

const isConsole = (handle: number): boolean => handle <= Handle.error;

export class Semihosting {
  readonly files = new OpenFiles(Handle.firstFile, () => this.wiring.console.isMuted);
  /** The memory that `SYS_HEAPINFO` offers for the heap and the stack. */
  freeMemory = (): AddressRange => ({ address: 0, end: 0 });
  private errorNumber = 0;
  private featuresPosition = 0;

  constructor(
    private readonly hart: Hart,
    private readonly space: AddressSpace,
    private readonly wiring: Wiring,
    /** The `ecall` services' host, which holds the line that is being typed. */
    private readonly host: Host,
  ) {}

  save(): Restore {
    return saveAll(saveFields(this), this.files.save());
  }

  isCallAt(address: number): boolean {
    return CALL_SEQUENCE.every((word, index) => this.integerAt(address - 4 + 4 * index, 4) === word);
  }

  /** Carries out the call. Returns false if it has to wait for input, and has done nothing. */
  call(): boolean {
    const result = this.perform(this.hart.readRegister(A0), this.hart.readRegister(A1));
    if (result !== BLOCKED) this.hart.writeRegister(A0, result);
    return result !== BLOCKED;
  }

  private perform(operation: number, parameter: number): number | typeof BLOCKED {
    const { clock, console } = this.wiring;
    const width = this.hart.isa.xlen / 8;
    const field = (index: number): number => this.integerAt(parameter + width * index, width) ?? 2 ** 32 - 1;
    switch (operation) {
      case Operation.open:
        return this.open(this.nameAt(field(0), field(2)), field(1));
      case Operation.close:
        return isConsole(field(0)) || field(0) === Handle.features ? 0 : this.checked(this.files.close(field(0)));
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
        return (this.space.bytesAt(parameter + width - 1, 1)?.[0] ?? 0xff) >> 7;
      case Operation.isTerminal:
        if (isConsole(field(0))) return 1;
        return this.isFile(field(0)) ? this.fail(ErrorNumber.ENOTTY, 0) : this.fail(ErrorNumber.EBADF);
      case Operation.seek:
        if (field(0) !== Handle.features) return this.checked(this.files.seek(field(0), field(1)));
        this.featuresPosition = field(1);
        return 0;
      case Operation.fileLength:
        if (isConsole(field(0))) return 0;
        return field(0) === Handle.features ? FEATURES.length : this.checked(this.files.size(field(0)));
      case Operation.temporaryName:
        return this.storeString(field(0), field(2), `hartbeat-${field(1) & 0xff}.tmp`);
      case Operation.remove:
        return this.checked(this.files.remove(this.nameAt(field(0), field(1))));
      case Operation.rename:
        return this.checked(this.files.rename(this.nameAt(field(0), field(1)), this.nameAt(field(2), field(3))));
      case Operation.clock:
        return clock.ticks(100);
      case Operation.time:
        return clock.ticks(1);
      case Operation.errorNumber:
        return this.errorNumber;
      case Operation.commandLine:
        return (
          this.storeString(field(0), field(1), COMMAND_LINE) ||
          this.storeInteger(parameter + width, width, COMMAND_LINE.length)
        );
      case Operation.heapInfo:
        return this.heapInfo(field(0), width);
      case Operation.exit:
        return width === 8 ? this.exit(field(0), field(1)) : this.exit(parameter, 0);
      case Operation.exitExtended:
        return this.exit(field(0), field(1));
      case Operation.elapsed:
        return this.storeInteger(parameter, 8, clock.now);
      case Operation.tickFrequency:
        return clock.hertz;
      case Operation.readLine:
        return this.readLine(field(0), field(1));
      case Operation.microseconds:
        return this.storeInteger(parameter, 8, clock.ticks(1e6));
      default:
        return this.fail(ErrorNumber.ENOSYS);
    }
  }

  private open(name: string, mode: number): number {
    if (name === ':tt') return CONSOLE_HANDLES.at(mode >>> 2) ?? this.fail(ErrorNumber.EINVAL);
    if (name !== ':semihosting-features') return this.checked(this.files.open(name, mode));
    if (mode > 1) return this.fail(ErrorNumber.EACCES);
    this.featuresPosition = 0;
    return Handle.features;
  }

  private isFile(handle: number): boolean {
    return handle === Handle.features || this.files.has(handle);
  }

  /** The base and the limit of the heap, and those of the stack, which grows towards it. */
  private heapInfo(block: number, width: number): number {
    const { address, end } = this.freeMemory();
    return this.store(block, Buffer.concat([address, end, end, address].map((each) => bytesOf(each, width))));
  }

  /** Like `read`, it returns the number of bytes that it did not transfer. */
  private write(handle: number, address: number, length: number): number {
    const bytes = this.space.bytesAt(address, length);
    if (!isConsole(handle) && !this.files.has(handle)) return this.fail(ErrorNumber.EBADF, length);
    if (!bytes) return this.fail(ErrorNumber.EFAULT, length);
    if (!isConsole(handle)) return this.checked(this.files.write(handle, bytes), length);
    if (handle === Handle.error) this.wiring.console.writeError(bytes);
    else for (const byte of bytes) this.wiring.console.write(byte);
    return 0;
  }

  private read(handle: number, address: number, length: number): number | typeof BLOCKED {
    const { console } = this.wiring;
    if (!isConsole(handle) && !this.isFile(handle)) return this.fail(ErrorNumber.EBADF, length);
    if (!this.space.reaches(address, length, false)) return this.fail(ErrorNumber.EFAULT, length);
    let bytes: Uint8Array | number;
    if (this.files.has(handle)) {
      bytes = this.files.read(handle, length);
      if (typeof bytes === 'number') return this.checked(bytes, length);
    } else if (handle === Handle.features) {
      bytes = FEATURES.subarray(this.featuresPosition, this.featuresPosition + length);
      this.featuresPosition += bytes.length;
    } else {
      if (length > 0 && console.available === 0 && !console.isInputClosed) return BLOCKED;
      bytes = Uint8Array.from({ length: Math.min(length, console.available) }, () => console.read() ?? 0);
    }
    this.space.write(address, bytes);
    return length - bytes.length;
  }

  /** Reads as from a terminal, where a line can be edited until Enter. Returns the number of bytes that it did read. */
  private readLine(address: number, length: number): number | typeof BLOCKED {
    if (!this.space.reaches(address, length, false)) return this.fail(ErrorNumber.EFAULT);
    try {
      const bytes = this.host.takeFromLine(length);
      this.space.write(address, bytes);
      return bytes.length;
    } catch (thrown) {
      if (thrown === BLOCKED) return BLOCKED;
      throw thrown;
    }
  }

  private exit(reason: number, status: number): number {
    this.wiring.exit(reason === APPLICATION_EXIT ? status | 0 : 1);
    return 0;
  }

  private checked(result: number, failure = -1): number {
    return result < 0 ? this.fail(-result, failure) : result;
  }

  /** Reads a file name. A name that is too long, or not in memory, comes out empty, which names no file. */
  private nameAt(address: number, length: number): string {
    const bytes = length <= LONGEST_NAME ? this.space.bytesAt(address, length) : undefined;
    return bytes ? decodeName(bytes) : '';
  }

  private fail(errorNumber: number, result = -1): number {
    this.errorNumber = errorNumber;
    return result;
  }

  private integerAt(address: number, size: number): number | undefined {
    const bytes = this.space.bytesAt(address, size);
    return bytes && addressOfBits(integerOf(bytes));
  }

  private storeInteger(address: number, size: number, value: number): number {
    return this.store(address, bytesOf(value, size));
  }

  /** Stores a string with its terminating zero, and fails if there is no room for both. */
  private storeString(address: number, room: number, text: string): number {
    return text.length < room ? this.store(address, Buffer.from(`${text}\0`)) : this.fail(ErrorNumber.E2BIG);
  }

  private store(address: number, bytes: Uint8Array): number {
    return this.space.write(address, bytes) ? 0 : this.fail(ErrorNumber.EFAULT);
  }

  private stringLength(address: number): number {
    let length = 0;
    while (this.space.bytesAt(address + length, 1)?.[0]) length++;
    return length;
  }
}
