/** The standard CSRs by name (privileged specification, "CSR Listing"), whether or not a given core has them. */

export interface NamedCsr {
  readonly name: string;
  readonly number: number;
  readonly meaning: string;
}

type Row = [name: string, number: number, meaning: string];

/** `#` stands for the index, which is also added to the number. */
function family([name, number, meaning]: Row, first: number, last: number): Row[] {
  return Array.from({ length: last - first + 1 }, (_, offset) => {
    const index = String(first + offset);
    return [name.replace('#', index), number + first + offset, meaning.replace('#', index)];
  });
}

function withUpperHalves(distance: number, rows: Row[]): Row[] {
  return [...rows, ...rows.map(([name, number]): Row => [`${name}h`, number + distance, `The upper half of ${name}.`])];
}

const ROWS: Row[] = [
  ['fflags', 0x001, 'The floating-point exceptions that have occurred.'],
  ['frm', 0x002, 'The floating-point rounding mode.'],
  ['fcsr', 0x003, 'frm and fflags together.'],
  ['seed', 0x015, 'A source of entropy.'],
  ['jvt', 0x017, 'The address of the table of jump targets.'],
  ...withUpperHalves(0x80, [
    ['cycle', 0xc00, 'The cycles so far.'],
    ['time', 0xc01, 'The real-time counter.'],
    ['instret', 0xc02, 'The instructions retired so far.'],
    ...family(['hpmcounter#', 0xc00, 'Event counter #.'], 3, 31),
    ['mcycle', 0xb00, 'The cycles so far. Machine mode can set it.'],
    ['minstret', 0xb02, 'The instructions retired so far. Machine mode can set it.'],
    ...family(['mhpmcounter#', 0xb00, 'Event counter #. Machine mode can set it.'], 3, 31),
  ]),
  ['sstatus', 0x100, 'The part of mstatus that supervisor mode sees.'],
  ['sie', 0x104, 'The interrupts enabled for supervisor mode.'],
  ['stvec', 0x105, 'The address of the supervisor trap handler.'],
  ['scounteren', 0x106, 'The counters that user mode may read.'],
  ['senvcfg', 0x10a, 'Configures the environment of user mode.'],
  ['sscratch', 0x140, 'A spare register for the supervisor trap handler.'],
  ['sepc', 0x141, 'The address at which the last supervisor trap was taken.'],
  ['scause', 0x142, 'The cause of the last supervisor trap.'],
  ['stval', 0x143, 'The address or instruction at fault in the last supervisor trap.'],
  ['sip', 0x144, 'The interrupts pending for supervisor mode.'],
  ['satp', 0x180, 'The mode and the root table of address translation.'],
  ...withUpperHalves(0x10, [
    ['stimecmp', 0x14d, 'The time of the next supervisor timer interrupt.'],
    [
      'mstatus',
      0x300,
      'The global interrupt enable (MIE, bit 3), and what mret restores (MPIE, bit 7; MPP, bits 12:11).',
    ],
    ['medeleg', 0x302, 'The exceptions that supervisor mode handles.'],
    ['menvcfg', 0x30a, 'Configures the environment of the lower modes.'],
    ['mseccfg', 0x747, 'Configures security features.'],
  ]),
  ['misa', 0x301, 'The width of the registers, and a bit for each one-letter extension.'],
  ['mideleg', 0x303, 'The interrupts that supervisor mode handles.'],
  ['mie', 0x304, 'The enabled interrupts: software (bit 3), timer (bit 7) and external (bit 11).'],
  ['mtvec', 0x305, 'The address of the trap handler. Bit 0 gives each interrupt its own entry.'],
  ['mcounteren', 0x306, 'The counters that the next lower mode may read.'],
  ['mcountinhibit', 0x320, 'Stops counters: mcycle (bit 0) and minstret (bit 2).'],
  ...family(['mhpmevent#', 0x320, 'The event that counter # counts.'], 3, 31),
  ['mscratch', 0x340, 'A spare register for the trap handler.'],
  ['mepc', 0x341, 'The address at which the last trap was taken, and to which mret returns.'],
  ['mcause', 0x342, 'The cause of the last trap. The top bit is set for an interrupt.'],
  ['mtval', 0x343, 'The address or instruction at fault in the last trap.'],
  ['mip', 0x344, 'The pending interrupts: software (bit 3), timer (bit 7) and external (bit 11).'],
  ['mtinst', 0x34a, 'The instruction that trapped, transformed.'],
  ['mtval2', 0x34b, 'A second value about the last trap.'],
  ...family(['pmpcfg#', 0x3a0, 'The permissions and address modes of four PMP entries.'], 0, 15),
  ...family(['pmpaddr#', 0x3b0, 'The address of PMP entry #, divided by 4.'], 0, 63),
  ['tselect', 0x7a0, 'Chooses a debug trigger.'],
  ...family(['tdata#', 0x7a0, 'Word # of the chosen debug trigger.'], 1, 3),
  ['tinfo', 0x7a4, 'The types that the chosen debug trigger can have.'],
  ['tcontrol', 0x7a5, 'Enables debug triggers in machine mode.'],
  ['dcsr', 0x7b0, 'The control and status of debug mode.'],
  ['dpc', 0x7b1, 'The address at which debug mode was entered.'],
  ...family(['dscratch#', 0x7b2, 'A spare register for debug mode.'], 0, 1),
  ['mvendorid', 0xf11, "The JEDEC number of the core's vendor."],
  ['marchid', 0xf12, "The number of the core's microarchitecture."],
  ['mimpid', 0xf13, 'The version of the core.'],
  ['mhartid', 0xf14, 'The number of this hart.'],
  ['mconfigptr', 0xf15, 'The address of a description of the system.'],
  // Names from earlier versions of the specification, which older firmware still uses.
  ['mbadaddr', 0x343, 'The earlier name of mtval.'],
  ['sbadaddr', 0x143, 'The earlier name of stval.'],
  ['sptbr', 0x180, 'The earlier name of satp.'],
];

export const CSRS: ReadonlyMap<string, NamedCsr> = new Map(
  ROWS.map(([name, number, meaning]) => [name, { name, number, meaning }]),
);

const NAMES = new Map(ROWS.toReversed().map(([name, number]) => [number, name]));

export function csrName(number: number): string | undefined {
  return NAMES.get(number);
}

export function isStandardCsr(number: number): boolean {
  return NAMES.has(number);
}

/** Those of the floating-point unit. */
export const FLOAT_CSRS: readonly string[] = ['fflags', 'frm', 'fcsr'];
