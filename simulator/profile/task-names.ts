/** Names the running task: as FreeRTOS does, or else by the order in which the call tracker met its stack. */

import { At, Tag } from '../firmware/dwarf/constants';
import type { Firmware } from '../firmware/firmware';
import type { Hart } from '../hart/hart';
import type { Machine } from '../machine/machine';
import { addressOfWords } from '../support/address';
import { decodeName } from '../support/files';
import { hex } from '../support/format';
import type { CallTracker } from './calls/tracker';

const LONGEST_NAME = 32;

export class TaskNames {
  private readonly pointer: DataView | undefined;
  private readonly isScheduling: DataView | undefined;
  private readonly nameOffset: number | undefined;
  private last = { key: Number.NaN, name: '' };

  constructor(
    private readonly machine: Machine,
    hart: Hart,
    private readonly tracker: CallTracker,
  ) {
    const [program] = machine.programs;
    const wordAt = (name: string): DataView | undefined => {
      const symbol = program.symbols.named(name);
      const bytes = symbol && machine.system.bus.bytesAt(symbol.address, hart.isa.xlen / 8);
      return bytes && new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    };
    // A kernel that has this pointer runs on one hart.
    this.pointer = hart.id === 0 ? wordAt('pxCurrentTCB') : undefined;
    this.isScheduling = wordAt('xSchedulerRunning');
    this.nameOffset = this.pointer && offsetOfName(program);
  }

  get current(): string {
    const { id } = this.tracker.stack.task;
    // The kernel points to a task well before it first runs one.
    const isStartingUp = id === 0 && this.isScheduling?.getUint32(0, true) === 0;
    const block = isStartingUp || !this.pointer ? 0 : addressIn(this.pointer);
    const key = block || -id;
    if (key !== this.last.key) this.last = { key, name: block ? this.nameOf(block) : id === 0 ? 'main' : `task${id}` };
    return this.last.name;
  }

  private nameOf(block: number): string {
    const { programs, system } = this.machine;
    const text = this.nameOffset === undefined ? undefined : system.bus.peek(block + this.nameOffset, LONGEST_NAME);
    const name = text && decodeName(text.subarray(0, text.includes(0) ? text.indexOf(0) : undefined));
    return name || (programs[0].symbols.describe(block) ?? hex(block));
  }
}

function addressIn(word: DataView): number {
  return addressOfWords(word.getUint32(0, true), word.byteLength === 8 ? word.getUint32(4, true) : 0);
}

function offsetOfName({ debugInfo, tolerate }: Firmware): number | undefined {
  const variable = debugInfo.find('pxCurrentTCB', undefined, ({ tag }) => tag === Tag.variable);
  return tolerate(() => {
    let type = variable?.reference(At.type);
    for (let depth = 0; depth < 16 && type && type.tag !== Tag.structure_type; depth++) type = type.reference(At.type);
    return type?.children.find(({ name }) => name === 'pcTaskName')?.number(At.data_member_location);
  });
}
