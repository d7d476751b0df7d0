/**
 * Runs a second system on the interpreter alone, in lockstep with one that translates. Each translated instruction
 * is compared as it ran, in the same regions as without verification, and the whole state after every run.
 */

import type { RunLimits } from './engine/engine';
import type { Stop } from './engine/stop';
import type { TracedInstruction } from './engine/translator/trace';
import type { RegisterFile } from './ir/expression';
import { ABI_NAMES } from './isa/register-names';
import { grouped, hex } from './support/format';
import type { System } from './system';

/** The whole state is compared at least this often, in cycles. */
const LONGEST_RUN = 1 << 12;

interface Moment {
  readonly pc: number;
  readonly cycle: number;
  readonly retired: number;
}

export class Verifier {
  private mismatch: Stop | undefined;
  /** The last translated instruction, which is to blame if what follows it is not where and when it should be. */
  private lastAddress: number | undefined;
  private stores: number[] = [];

  constructor(
    private readonly subject: System,
    private readonly reference: System,
  ) {
    reference.engine.port.onStore = (address) => this.stores.push(address);
  }

  run({ maxCycles, quantum = Infinity }: RunLimits): Stop {
    const { clock, engine, hart } = this.subject;
    for (let left = quantum; !this.mismatch; left -= LONGEST_RUN) {
      const stop = engine.run({ maxCycles, quantum: Math.min(left, LONGEST_RUN) });
      if (this.catchUp({ pc: hart.pc, cycle: clock.now, retired: hart.retired })) this.compareState();
      if (stop.reason !== 'yield' || left <= LONGEST_RUN) return this.mismatch ?? stop;
    }
    return this.mismatch;
  }

  check({ instruction, cycle, retired, writes, stores }: TracedInstruction): void {
    const { address } = instruction;
    if (!this.catchUp({ pc: address, cycle, retired })) return;
    const { engine, hart } = this.reference;
    this.lastAddress = address;
    this.stores = [];
    engine.run({ quantum: 1 });
    if (hart.retired === retired) this.report('the interpreter takes a trap there, and translated code does not');
    for (const { file, index, value } of writes) this.compareRegister(file, index, value);

    const made = stores.map(({ offset }) => this.addressOf(offset));
    const shown = (addresses: number[]): string => addresses.map((each) => hex(each)).join(' and ') || 'nowhere';
    this.compare('it stores to', shown(made), shown(this.stores));
    stores.forEach(({ offset, after }, position) => {
      const expected = hart.linear.readInteger(offset, 8);
      this.compare(`after its store, the 8 bytes at ${hex(made[position])} are`, hex(after, 16), hex(expected, 16));
    });
  }

  /** Brings the reference to the same moment. Returns whether all has agreed so far. */
  private catchUp({ pc, cycle, retired }: Moment): boolean {
    if (this.mismatch) return false;
    const { clock, engine, hart } = this.reference;
    while (hart.retired < retired) {
      if (engine.run({ quantum: 1, maxCycles: cycle + LONGEST_RUN }).reason !== 'yield') break;
      this.stores = [];
    }
    let seen = { pc: hart.pc, cycle: clock.now, retired: hart.retired };
    if (clock.now < cycle) {
      // Traps and sleep take time without completing an instruction.
      engine.run({ maxCycles: cycle });
      if (hart.retired === retired) seen = { pc: hart.pc, cycle: clock.now, retired };
    }
    this.compare('the instructions completed are', grouped(retired), grouped(seen.retired));
    this.compare('the next instruction is at', hex(pc), hex(seen.pc));
    this.compare('the cycle count after it is', grouped(cycle), grouped(seen.cycle));
    return !this.mismatch;
  }

  private compareState(): void {
    const { hart } = this.subject;
    for (const file of hart.isa.registerFiles) {
      for (let index = 0; index < file.count; index++)
        this.compareRegister(file, index, hart.readFromFile(file, index));
    }
    const expected: Record<string, number> = this.reference.hart.csr;
    for (const [name, value] of Object.entries(hart.csr)) this.compare(`${name} is`, hex(value), hex(expected[name]));
  }

  private compareRegister(file: RegisterFile, index: number, value: bigint): void {
    const expected = this.reference.hart.readFromFile(file, index);
    if (value !== expected)
      this.compare(`${file.isMain ? ABI_NAMES[index] : `${file.name}[${index}]`} is`, hex(value), hex(expected));
  }

  private compare(what: string, translated: string, interpreted: string): void {
    if (translated !== interpreted)
      this.report(`${what} ${translated} in translated code and ${interpreted} in the interpreter`);
  }

  private report(difference: string): void {
    this.mismatch ??= { reason: 'mismatch', address: this.lastAddress ?? this.subject.hart.pc, difference };
    this.subject.engine.halt(this.mismatch);
  }

  private addressOf(offset: number): number {
    const { memories } = this.reference.bus;
    const memory = memories.findLast((each) => each.offset <= offset) ?? memories[0];
    return memory.base + offset - memory.offset;
  }
}
