/**
 * Runs a second system on the interpreter alone, in lockstep with one that translates. Each translated instruction is
 * compared as it ran, in the same translation units as without verification, and the whole state after every run.
 */

import type { RunLimits } from '../engine/engine';
import type { Stop } from '../engine/stop';
import type { TracedInstruction } from '../engine/translator/runtime/trace';
import type { Hart } from '../hart/hart';
import type { RegisterFile } from '../ir/expression';
import { ABI_NAMES } from '../isa/register-names';
import { grouped, hex } from '../support/format';
import type { System } from './system';

/** The whole state is compared at least this often, in cycles. */
const LONGEST_RUN = 1 << 12;

/** `moment` and `retired` are sums over all harts. */
interface Point {
  readonly pc: number;
  readonly moment: number;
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
    for (const { engine } of reference.processors)
      engine.port.onStore = (address) => this.stores.push(reference.bus.addressesOf(address)[0]);
  }

  run({ quantum = Infinity, ...limits }: RunLimits): Stop {
    const { subject } = this;
    for (let left = quantum; !this.mismatch; left -= LONGEST_RUN) {
      const stop = subject.run({ ...limits, interprets: false, quantum: Math.min(left, LONGEST_RUN) });
      // A hart that has stopped for good may be past the end of its turn, and the reference has then gone on to the next.
      const { hart } = subject;
      if (this.catchUp({ pc: hart.pc, moment: subject.moment, retired: subject.retired }, hart.id)) this.compareState();
      if (stop.reason !== 'yield' || left <= LONGEST_RUN) return this.mismatch ?? stop;
    }
    return this.mismatch;
  }

  check({ instruction, cycle, retired, writes, stores }: TracedInstruction): void {
    const { subject, reference } = this;
    const { address } = instruction;
    const { id, retired: settled } = subject.running.hart;
    const point = {
      pc: address,
      moment: subject.moment - subject.clock.now + cycle,
      retired: subject.retired - settled + retired,
    };
    if (!this.catchUp(point, id)) return;
    const { hart } = reference.processors[id];
    this.lastAddress = address;
    this.stores = [];
    reference.run({ quantum: 1 });
    if (hart.retired === retired) this.report('the interpreter takes a trap there, and translated code does not');
    for (const { file, index, value } of writes) this.compareRegister(hart, file, index, value);

    const made = stores.map(({ offset }) => this.addressOf(offset));
    const shown = (addresses: number[]): string => addresses.map((each) => hex(each)).join(' and ') || 'nowhere';
    this.compare('it stores to', shown(made), shown(this.stores));
    stores.forEach(({ offset, after }, position) => {
      const expected = hart.linear.readInteger(offset, 8);
      this.compare(`after its store, the 8 bytes at ${hex(made[position])} are`, hex(after, 16), hex(expected, 16));
    });
  }

  /** Brings the reference to the same moment. Returns whether all has agreed so far. */
  private catchUp({ pc, moment, retired }: Point, id: number): boolean {
    if (this.mismatch) return false;
    const { reference } = this;
    const { hart } = reference.processors[id];
    while (reference.retired < retired) {
      if (reference.run({ quantum: 1, maxMoment: moment + LONGEST_RUN }).reason !== 'yield') break;
      this.stores = [];
    }
    let seen = { pc: hart.pc, moment: reference.moment, retired: reference.retired };
    if (reference.moment < moment) {
      // Traps and sleep take time without completing an instruction.
      reference.run({ maxMoment: moment });
      if (reference.retired === retired) seen = { pc: hart.pc, moment: reference.moment, retired };
    }
    this.compare('the instructions completed are', grouped(retired), grouped(seen.retired));
    this.compare('the next instruction is at', hex(pc), hex(seen.pc));
    this.compare('the cycle count after it is', grouped(moment), grouped(seen.moment));
    return !this.mismatch;
  }

  private compareState(): void {
    for (const { hart, engine } of this.subject.processors) {
      const other = this.reference.processors[hart.id];
      for (const file of hart.isa.registerFiles) {
        for (let index = 0; index < file.count; index++)
          this.compareRegister(other.hart, file, index, hart.readFromFile(file, index));
      }
      const expected: Record<string, number> = other.hart.csr;
      for (const [name, value] of Object.entries(hart.csr)) this.compare(`${name} is`, hex(value), hex(expected[name]));
      this.compare(
        'the misses of the TLBs are',
        JSON.stringify(engine.mmu.misses),
        JSON.stringify(other.engine.mmu.misses),
      );
    }
  }

  private compareRegister(reference: Hart, file: RegisterFile, index: number, value: bigint): void {
    const expected = reference.readFromFile(file, index);
    if (value !== expected)
      this.compare(`${file.isMain ? ABI_NAMES[index] : `${file.name}[${index}]`} is`, hex(value), hex(expected));
  }

  private compare(what: string, translated: string, interpreted: string): void {
    if (translated !== interpreted)
      this.report(`${what} ${translated} in translated code and ${interpreted} in the interpreter`);
  }

  private report(difference: string): void {
    this.mismatch ??= { reason: 'mismatch', address: this.lastAddress ?? this.subject.running.hart.pc, difference };
    this.subject.running.engine.halt(this.mismatch);
  }

  private addressOf(offset: number): number {
    const { originals: memories } = this.reference.bus;
    const memory = memories.findLast((each) => each.offset <= offset) ?? memories[0];
    return memory.base + offset - memory.offset;
  }
}
