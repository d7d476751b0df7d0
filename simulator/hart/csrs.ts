/** The control and status registers of a hart with machine and user mode. */

import { hasCustomInstructions } from '../isa/custom/instruction';
import { type Restore, saveAll, saveFields } from '../support/saving';
import { Interrupt } from './causes';
import { Counter } from './counter';
import { type Hart, Mstatus, Privilege } from './hart';
import { PMP_ENTRIES } from './protection';

/** Values are unsigned. A register without `write` ignores writes, unless its number makes it read-only. */
export interface Csr {
  readonly number: number;
  readonly name: string;
  /** For instructions, whatever its number. */
  readonly isReadOnly?: boolean;
  read(): number;
  write?(value: number, isByInstruction: boolean): void;
}

export interface TimeSources {
  cycles(): number;
  /** A word of the board's real-time counter, if it has one. */
  readonly time: ((half: number) => number) | undefined;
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
  private readonly byNumber: ReadonlyMap<number, Csr>;

  constructor(
    private readonly hart: Hart,
    sources: TimeSources,
  ) {
    const { cycles, firstCounts, areStopped } = sources;
    this.counters = [
      new Counter(cycles, firstCounts.cycle, areStopped),
      new Counter(() => hart.retired, firstCounts.instret, areStopped),
    ];
    const all = [
      ...trapCsrs(hart),
      ...counterCsrs(this.counters, sources),
      ...identityCsrs(hart),
      ...protectionCsrs(hart),
      ...customCsrs(hart),
    ];
    this.byNumber = new Map(all.map((csr) => [csr.number, csr]));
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
    if (isUserCounter && privilege === Privilege.user && !((csr.mcounteren >> (number & 31)) & 1)) return undefined;
    const found = this.byNumber.get(number);
    return toWrite && found?.isReadOnly ? undefined : found;
  }

  save(): Restore {
    return saveAll(...this.counters.map((counter) => saveFields(counter)));
  }
}

function fixed(number: number, name: string, value = 0): Csr {
  return { number, name, read: () => value };
}

function trapCsrs(hart: Hart): Csr[] {
  const { csr } = hart;
  const stored = (number: number, name: keyof typeof csr, legalise = (value: number): number => value): Csr => ({
    number,
    name,
    read: () => csr[name],
    write(value) {
      csr[name] = legalise(value) >>> 0;
      hart.reviewState();
    },
  });
  const statusBits = Object.values(Mstatus).reduce((all, field) => all | field);
  const interruptBits = Object.values(Interrupt).reduce<number>((all, code) => all | (1 << code), 0);
  const alignment = hart.isa.extensions.includes('c') ? 2 : 4;
  return [
    // MPP holds only the modes that exist.
    stored(
      0x300,
      'mstatus',
      (value) => value & statusBits & ((value & Mstatus.MPP) === Mstatus.MPP ? ~0 : ~Mstatus.MPP),
    ),
    stored(0x304, 'mie', (value) => value & interruptBits),
    stored(0x305, 'mtvec', (value) => {
      if (value & 2) return csr.mtvec;
      hart.hasTrapVector = true;
      return value;
    }),
    stored(0x306, 'mcounteren'),
    fixed(0x30a, 'menvcfg'),
    fixed(0x310, 'mstatush'),
    fixed(0x31a, 'menvcfgh'),
    stored(0x340, 'mscratch'),
    stored(0x341, 'mepc', (value) => value & -alignment),
    stored(0x342, 'mcause'),
    stored(0x343, 'mtval'),
    { number: 0x344, name: 'mip', read: () => csr.mip },
  ];
}

function counterCsrs([cycle, instret]: readonly Counter[], { time }: TimeSources): Csr[] {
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
  for (const [half, suffix] of ['', 'h'].entries()) {
    const add = (index: number, name: string, read: Csr['read'], write?: Csr['write']): void => {
      const offset = half * HIGH_HALVES + index;
      csrs.push({ number: USER_COUNTERS + offset, name: name + suffix, read });
      if (name !== 'time') csrs.push({ number: MACHINE_COUNTERS + offset, name: `m${name}${suffix}`, read, write });
    };
    const addCounter = (index: number, name: string, counter: Counter): void => {
      add(
        index,
        name,
        () => counter.read(half),
        (value, isByInstruction) => counter.write(half, value, isByInstruction),
      );
    };
    addCounter(0, 'cycle', cycle);
    if (time) add(1, 'time', () => time(half));
    addCounter(2, 'instret', instret);
    for (let index = 3; index < 32; index++) add(index, `hpmcounter${index}`, () => 0);
  }
  for (let index = 3; index < 32; index++) csrs.push(fixed(0x320 + index, `mhpmevent${index}`));
  return csrs;
}

function identityCsrs({ id, isa }: Hart): Csr[] {
  const letters = [
    ...isa.extensions.filter((extension) => extension.length === 1),
    'u',
    ...(hasCustomInstructions(isa) ? 'x' : ''),
  ];
  const misa = letters.reduce((bits, letter) => bits | (1 << (letter.charCodeAt(0) - 'a'.charCodeAt(0))), 1 << 30);
  return [
    fixed(0x301, 'misa', misa),
    // A trigger module with no triggers, which is how a debug monitor learns that there are none.
    fixed(0x7a0, 'tselect'),
    fixed(0x7a1, 'tdata1'),
    fixed(0x7a2, 'tdata2'),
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
    read: () => Number(hart.readFromFile(file, index)),
    write: (value) => hart.writeToFile(file, index, BigInt(value)),
  }));
}

function protectionCsrs(hart: Hart): Csr[] {
  const { protection } = hart;
  const configurations = new DataView(protection.configurations.buffer);
  const csrs: Csr[] = [];
  for (let group = 0; group < PMP_ENTRIES / 4; group++) {
    csrs.push({
      number: 0x3a0 + group,
      name: `pmpcfg${group}`,
      read: () => configurations.getUint32(4 * group, true),
      write(value) {
        for (let byte = 0; byte < 4; byte++) protection.configure(4 * group + byte, value >>> (8 * byte));
        hart.needsAttention();
      },
    });
  }
  for (let entry = 0; entry < PMP_ENTRIES; entry++) {
    csrs.push({
      number: 0x3b0 + entry,
      name: `pmpaddr${entry}`,
      read: () => protection.addresses[entry],
      write(value) {
        protection.setAddress(entry, value);
        hart.needsAttention();
      },
    });
  }
  return csrs;
}
