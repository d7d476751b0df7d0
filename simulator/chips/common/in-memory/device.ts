/**
 * A memory that computes on its rows, with a unit that transfers stencils to them (Mambu, Charles and Kooli, 2021 and 2022).
 * A transfer moves its data when it starts, and then keeps the unit and its rows busy for as long as that would have taken.
 */

import type { Device, DeviceWindow, Verdict } from '../../../board/device';
import { type DeviceContext, defineDevice } from '../../../board/device-model';
import type { Phase } from '../../../board/phases';
import { declareRegisters, type RegisterSpec } from '../../../board/registers';
import { hex } from '../../../support/format';
import { saveAll, saveArray } from '../../../support/saving';
import { oneOf, whole } from '../../../support/schema';
import { type Command, DEFAULT_SHAPE, decodeCommand, Offset, PATTERNS, TransferOpcode, WINDOW_SIZE } from './encoding';
import { Rows } from './rows';
import { type Latched, move, planTransfer, type Transfer, touches, wordsOf } from './transfer';
import { compute, FIRST_VECTOR_OPCODE, refusalOfVector, rowsUsedBy, VECTOR_OPERATIONS } from './vector-unit';

/** An access that the device takes, and what makes it happen. That returns the value of a load. */
interface Accepted extends Verdict {
  readonly perform: () => unknown;
}

const UNSET: Latched = { base: undefined, width: 0, row: 0, line: 0, column: 0 };
const REGISTER_BYTES = 28;

export const IN_MEMORY = defineDevice({
  description: 'In-memory computing',
  size: WINDOW_SIZE,
  operations: ['compute', 'rowAccess', 'rowTransfer'],
  splitsTime: true,
  alignment: 64,
  sizeIsFixed: 'its commands are addresses',
  options: {
    rows: { ...whole(1, 1024, 'Its rows.'), default: DEFAULT_SHAPE.rows },
    rowBytes: { ...oneOf([8, 16, 32, 64], 'The length of a row.'), default: DEFAULT_SHAPE.rowBytes },
  },
  create: (context) => new InMemoryDevice(context).device,
});

class InMemoryDevice implements DeviceWindow {
  private readonly rows: Rows;
  private readonly patterns = new Uint8Array(8 * PATTERNS);
  /** The last transfer has the rows from `busyFrom` up to `busyTo`, until the cycle `busyUntil`. */
  private readonly state = { input: UNSET, output: UNSET, busyUntil: 0, busyFrom: 0, busyTo: 0 };

  constructor(private readonly context: DeviceContext<{ readonly rows: number; readonly rowBytes: number }>) {
    const { rows, rowBytes } = context.options;
    this.rows = new Rows(rows, rowBytes);
  }

  /** The rows are memory, and so keep their contents through a reset. */
  get device(): Device {
    const { rows, patterns, state } = this;
    const shown = (index: number, description: string, read: () => number): RegisterSpec => ({
      offset: Offset.registers + 4 * index,
      access: 'read-only',
      description,
      read,
      isSteady: true,
    });
    const { registers } = declareRegisters({
      busy: {
        ...shown(0, 'The cycles until the transfer ends.', () => Math.max(0, state.busyUntil - this.now)),
        steadyUntil: () => (state.busyUntil > this.now ? 0 : Infinity),
      },
      rows: shown(1, 'The number of rows.', () => rows.count),
      rowBytes: shown(2, 'The length of a row.', () => rows.bytes),
      inputBase: shown(3, 'The array of setr.', () => state.input.base ?? 0),
      inputWidth: shown(4, 'The elements in each of its lines.', () => state.input.width),
      outputBase: shown(5, 'The array of setw.', () => state.output.base ?? 0),
      outputWidth: shown(6, 'The elements in each of its lines.', () => state.output.width),
    });
    return {
      registers,
      window: this,
      rows,
      states: [state],
      save: () => saveAll(rows.save(), saveArray(patterns)),
      reset: () => void patterns.fill(0),
    };
  }

  judge(offset: number, size: number, stored: number | undefined): Verdict {
    const isRegister = offset >= Offset.registers && offset + size <= Offset.registers + REGISTER_BYTES;
    if (isRegister) return stored === undefined ? {} : { refusal: 'its registers are read-only' };
    const outcome = this.accept(offset, size, stored);
    return typeof outcome === 'string' ? { refusal: outcome } : outcome;
  }

  read(offset: number, size: number): number {
    return this.perform(offset, size, undefined) & (-1 >>> (32 - 8 * size));
  }

  write(offset: number, size: number, value: number): void {
    this.perform(offset, size, value);
  }

  peek(offset: number): number {
    return this.rows.contents[offset] ?? this.patterns[offset - Offset.patterns] ?? 0;
  }

  poke(offset: number, byte: number): void {
    if (offset < this.rows.contents.length) this.rows.contents[offset] = byte;
    else if (offset >= Offset.patterns + 8 && offset < Offset.registers) this.patterns[offset - Offset.patterns] = byte;
  }

  /** With the cycles for which the present instruction has been held up. */
  private get now(): number {
    return this.context.clock.now + this.context.clock.held;
  }

  /** An instruction with several stores has them all judged before the first is made, so this may still refuse one. */
  private perform(offset: number, size: number, stored: number | undefined): number {
    const outcome = this.accept(offset, size, stored);
    return typeof outcome === 'string' ? 0 : Number(outcome.perform() ?? 0);
  }

  private accept(offset: number, size: number, stored: number | undefined): Accepted | string {
    if (offset % size !== 0) return 'an access to it must be aligned';
    if (offset >= Offset.commands) {
      if (stored === undefined) return 'its commands cannot be read';
      return size === 4 ? this.acceptCommand(decodeCommand(offset, stored)) : 'a command is a store of one word';
    }
    if (offset < Offset.patterns) return this.acceptRowAccess(offset, size, stored);
    if (offset >= Offset.registers) return `it has nothing at offset ${hex(offset)}`;
    const at = offset - Offset.patterns;
    if (stored !== undefined && at < 8) return 'pattern 0 is the single stream, and cannot be changed';
    return this.setUp(() => {
      const bytes = this.patterns.subarray(at, at + size);
      if (stored !== undefined) bytes.set(bytes.map((_, index) => stored >>> (8 * index)));
      return bytes.reduceRight((value, byte) => (value << 8) | byte, 0);
    });
  }

  private acceptRowAccess(offset: number, size: number, stored: number | undefined): Accepted | string {
    const { rows } = this;
    const row = Math.floor(offset / rows.bytes);
    return (
      rows.refusalOf(row) ??
      this.setUp(() => {
        this.waitForRows([row]);
        this.context.count('rowAccess', 1);
        if (stored === undefined) return rows.get(offset, size);
        rows.set(offset, size, stored);
        return rows.noteLanes(row, 1, size);
      })
    );
  }

  private acceptCommand(command: Command): Accepted | string {
    const { opcode, target, data, first, second } = command;
    const { rows, state } = this;
    const latch = (side: 'input' | 'output', values: Partial<Latched>): Accepted =>
      this.setUp(() => {
        state[side] = { ...state[side], ...values };
      });
    const place = { row: target, line: second, column: first };
    switch (opcode) {
      case TransferOpcode.setr:
        return latch('input', { base: data, width: target });
      case TransferOpcode.setw:
        return latch('output', { base: data, width: target });
      case TransferOpcode.read0:
        return refused('read0', rows.refusalOf(target)) ?? latch('input', place);
      case TransferOpcode.write0:
        return refused('write0', rows.refusalOf(target)) ?? latch('output', place);
      case TransferOpcode.read1:
      case TransferOpcode.write1:
        return this.acceptTransfer(command, opcode === TransferOpcode.write1);
      case TransferOpcode.wait:
        return this.setUp(() => this.wait());
      default:
        return this.acceptVector(command);
    }
  }

  private acceptVector(command: Command): Accepted | string {
    const operation = VECTOR_OPERATIONS[command.opcode - FIRST_VECTOR_OPCODE];
    if (!operation) return `there is no command with opcode ${command.opcode}`;
    const perform = (): void => {
      this.waitForRows(rowsUsedBy(operation, command));
      compute(operation, command, this.rows);
      this.context.count('compute', 1);
      this.spend('computing', 1 + this.context.waitStates);
    };
    return refused(operation.name, refusalOfVector(operation, command, this.rows)) ?? { perform };
  }

  private acceptTransfer(command: Command, isWrite: boolean): Accepted | string {
    const { rows, patterns, state, context } = this;
    const latched = isWrite ? state.output : state.input;
    const transfer = planTransfer({ isWrite, command, latched, patterns }, rows, context.memoryAt);
    if (typeof transfer === 'string') return `${isWrite ? 'write1' : 'read1'}: ${transfer}`;
    return {
      ...this.setUp(() => this.start(transfer)),
      touches: (address, size, isStore) => isStore === isWrite && touches(transfer, address, size),
    };
  }

  /** It takes a cycle for each row, and for each word of memory a cycle and the wait states. */
  private start(transfer: Transfer): void {
    const { isWrite, memory, firstRow, rowCount } = transfer;
    const { context } = this;
    const access = isWrite ? 'write' : 'read';
    const words = wordsOf(transfer);
    const cycles = rowCount + words * (1 + memory.waitStates[access]);
    this.wait();
    move(transfer, this.rows);
    const busyUntil = this.now + 1 + context.waitStates + cycles;
    Object.assign(this.state, { busyUntil, busyFrom: firstRow, busyTo: firstRow + rowCount });
    memory.count(access, words);
    context.count('rowTransfer', rowCount);
    this.spend('transferring', cycles);
  }

  private setUp(perform: Accepted['perform']): Accepted {
    return {
      perform: () => {
        this.spend('setUp', 1 + this.context.waitStates);
        return perform();
      },
    };
  }

  private waitForRows(used: readonly number[]): void {
    const { busyFrom, busyTo } = this.state;
    if (used.some((row) => row >= busyFrom && row < busyTo)) this.wait();
  }

  /** This is no wait state of the bus, so it also holds up a core that ignores those. */
  private wait(): void {
    const cycles = this.state.busyUntil - this.now;
    if (cycles <= 0) return;
    this.context.clock.held += cycles;
    this.spend('waiting', cycles);
  }

  private spend(phase: Phase, cycles: number): void {
    this.context.count(phase, cycles);
  }
}

function refused(command: string, reason: string | undefined): string | undefined {
  return reason && `${command}: ${reason}`;
}
