/** The control and status registers of a hart, and who may use which. */

import { hasCustomInstructions } from '../isa/custom/instruction';
import { bytesOf, integerOf } from '../support/bytes';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { Counter } from './counter';
import { type Csr, fixed, highWord, joinWords, lowWord } from './csr';
import { environmentCsrs } from './environment-csrs';
import { floatCsrs } from './float/csrs';
import { type Hart, Privilege } from './hart';
import { PMP_ENTRIES } from './protection';
import { satpCsr } from './satp-csr';

export type { Csr } from './csr';

type Outlook = Pick<Csr, 'steadyUntil' | 'cyclesPerCount'>;

export interface TimeSources {
  cycles(): number;
  /** A word of the board's real-time counter, if it has one. */
  readonly time: ((half: number) => number) | undefined;
  /** How long a word of that counter stays as it is, if it says. */
  readonly timeOutlook: ((half: number) => Outlook) | undefined;
  /** Called when `stimecmp` has changed or been turned on or off. Absent if the board has no real-time counter. */
  readonly onTimerChange: (() => void) | undefined;
  readonly firstCounts: { readonly cycle: number; readonly instret: number };
  readonly areStopped: boolean;
}

const USER_COUNTERS = 0xc00;
const MACHINE_COUNTERS = 0xb00;
const HIGH_HALVES = 0x80;
const INHIBIT_CYCLE = 1;
const INHIBIT_INSTRET = 4;

export class CsrFile {
  private readonly counters: readonly Counter[];
  private readonly byNumber = new Map<number, Csr>();

  constructor(
    private readonly hart: Hart,
    sources: TimeSources,
    asidBits: number,
  ) {
    const { cycles, firstCounts, areStopped } = sources;
    this.counters = [
      new Counter(cycles, firstCounts.cycle, areStopped),
      new Counter(() => hart.retired, firstCounts.instret, areStopped),
    ];
    const ofController = hart.interrupts.csrs();
    const all = [
      ...ofController,
      ...(hart.hasSupervisor ? [satpCsr(hart, asidBits)] : []),
      ...environmentCsrs(hart, sources.onTimerChange),
      ...floatCsrs(hart),
      ...counterCsrs(this.counters, sources, hart.isa.xlen),
      ...identityCsrs(hart),
      ...protectionCsrs(hart),
      ...customCsrs(hart),
    ];
    // The interrupt controller's CSRs come first in lists, and win where a number is taken twice.
    for (const csr of [...all, ...ofController]) this.byNumber.set(csr.number, csr);
  }

  get all(): Csr[] {
    return [...this.byNumber.values()];
  }

  named(name: string): Csr | undefined {
    return this.all.find((csr) => csr.name === name);
  }

  numbered(number: number): Csr | undefined {
    return this.byNumber.get(number);
  }

  /** The register, if it exists and the hart may access it in its present mode. */
  accessible(number: number, toWrite: boolean): Csr | undefined {
    const { privilege, csr } = this.hart;
    if (((number >> 8) & 3) > privilege || (toWrite && number >> 10 === 3)) return undefined;
    const isUserCounter = (number & ~HIGH_HALVES & ~31) === USER_COUNTERS;
    const allowed = privilege === Privilege.user ? csr.mcounteren & csr.scounteren : csr.mcounteren;
    if (isUserCounter && privilege !== Privilege.machine && !((allowed >> (number & 31)) & 1)) return undefined;
    const found = this.byNumber.get(number);
    return (toWrite && found?.isReadOnly) || found?.isEnabled?.() === false ? undefined : found;
  }

  save(): Restore {
    return saveAll(...this.counters.map((counter) => saveFields(counter)));
  }
}

function counterCsrs([cycle, instret]: readonly Counter[], { time, timeOutlook }: TimeSources, xlen: number): Csr[] {
  const csrs: Csr[] = [
    {
      number: 0x320,
      name: 'mcountinhibit',
      read: () => (cycle.isInhibited ? INHIBIT_CYCLE : 0) | (instret.isInhibited ? INHIBIT_INSTRET : 0),
      write(value) {
        cycle.inhibit((value & INHIBIT_CYCLE) !== 0);
        instret.inhibit((value & INHIBIT_INSTRET) !== 0);
      },
    },
  ];
  const add = (
    index: number,
    name: string,
    read: (half: number) => number,
    counter?: Counter,
    outlookOf?: (half: number) => Outlook,
  ): void => {
    const wide = {
      read: () => joinWords(read(0), read(1)),
      write: (value: bigint, isByInstruction: boolean) =>
        counter?.set(lowWord(value), highWord(value), isByInstruction),
    };
    for (const [half, suffix] of (xlen === 32 ? ['', 'h'] : ['']).entries()) {
      const offset = half * HIGH_HALVES + index;
      const { steadyUntil, cyclesPerCount } = outlookOf?.(half) ?? {};
      const user = {
        number: USER_COUNTERS + offset,
        name: name + suffix,
        read: () => read(half),
        wide,
        steadyUntil,
        cyclesPerCount,
      };
      const write: Csr['write'] = counter && ((value, isByInstruction) => counter.write(half, value, isByInstruction));
      csrs.push(user);
      if (name !== 'time')
        csrs.push({
          number: MACHINE_COUNTERS + offset,
          name: `m${user.name}`,
          read: user.read,
          wide,
          write,
          steadyUntil,
          cyclesPerCount,
        });
    }
  };
  add(
    0,
    'cycle',
    (half) => cycle.read(half),
    cycle,
    (half) => ({
      steadyUntil: () => cycle.steadyUntil(half),
      cyclesPerCount: half === 0 ? () => 1 : undefined,
    }),
  );
  if (time) add(1, 'time', time, undefined, timeOutlook);
  add(2, 'instret', (half) => instret.read(half), instret);
  for (let index = 3; index < 32; index++) add(index, `hpmcounter${index}`, () => 0);
  for (let index = 3; index < 32; index++) csrs.push(fixed(0x320 + index, `mhpmevent${index}`));
  return csrs;
}

function identityCsrs({ id, isa, hasSupervisor }: Hart): Csr[] {
  const letters = [
    ...isa.extensions.filter((extension) => extension.length === 1),
    'u',
    ...(hasSupervisor ? 's' : ''),
    ...(hasCustomInstructions(isa) ? 'x' : ''),
  ];
  const misa = letters.reduce((bits, letter) => bits | (1 << (letter.charCodeAt(0) - 'a'.charCodeAt(0))), 0);
  return [
    {
      ...fixed(0x301, 'misa', isa.xlen === 32 ? misa | (1 << 30) : misa),
      wide: { read: () => joinWords(misa, 2 << 30) },
    },
    // A trigger module with no triggers, which is how a debug monitor learns that there are none.
    fixed(0x7a0, 'tselect'),
    fixed(0x7a1, 'tdata1'),
    fixed(0x7a2, 'tdata2'),
    fixed(0x7a3, 'tdata3'),
    fixed(0x7a4, 'tinfo', 1),
    fixed(0xf11, 'mvendorid'),
    fixed(0xf12, 'marchid'),
    fixed(0xf13, 'mimpid'),
    fixed(0xf14, 'mhartid', id),
    fixed(0xf15, 'mconfigptr'),
  ];
}

function customCsrs(hart: Hart): Csr[] {
  return hart.isa.customCsrs.map(({ number, name, file, index, isReadOnly }) => ({
    number,
    name,
    isReadOnly,
    read: () => lowWord(hart.readFromFile(file, index)),
    write: (value) => hart.writeToFile(file, index, BigInt(value)),
    wide: { read: () => hart.readFromFile(file, index), write: (value) => hart.writeToFile(file, index, value) },
  }));
}

function protectionCsrs(hart: Hart): Csr[] {
  const { protection } = hart;
  const bytes = hart.isa.xlen / 8;
  const csrOf = (number: number, name: string, read: () => bigint, set: (value: bigint) => void): Csr => {
    const write = (value: bigint): void => {
      set(value);
      hart.reviewState();
    };
    return { number, name, read: () => lowWord(read()), write: (value) => write(BigInt(value)), wide: { read, write } };
  };
  const csrs: Csr[] = [];
  for (let first = 0; first < PMP_ENTRIES; first += bytes) {
    const read = (): bigint => integerOf(protection.configurations.subarray(first, first + bytes));
    const set = (value: bigint): void => {
      for (const [index, byte] of bytesOf(value, bytes).entries()) protection.configure(first + index, byte);
    };
    csrs.push(csrOf(0x3a0 + first / 4, `pmpcfg${first / 4}`, read, set));
  }
  for (let entry = 0; entry < PMP_ENTRIES; entry++) {
    const set = (value: bigint): void => protection.setAddress(entry, value);
    csrs.push(csrOf(0x3b0 + entry, `pmpaddr${entry}`, () => protection.addresses[entry], set));
  }
  return csrs;
}
