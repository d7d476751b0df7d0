/** The standard CSRs by name (privileged specification, "CSR Listing"), whether or not a given core has them. */

export interface NamedCsr {
  readonly name: string;
  readonly number: number;
  readonly meaning: string;
  /** It is of an extension that no core here has, so a custom CSR may take its name or its number. */
  readonly isForeign: boolean;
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

/** The CSRs of supervisor mode that a guest of a hypervisor has its own copies of, and user mode once had. */
const copiesOf = (names: string, prefix: string, distance: number, whose: string): Row[] =>
  ROWS.filter(([name]) => names.split(' ').includes(name)).map(([name, number]) => [
    prefix + name.slice(1),
    number + distance,
    `${whose} ${name}.`,
  ]);

const TRAP_CSRS = 'sstatus sie stvec sscratch sepc scause stval sip';

const FOREIGN_ROWS: Row[] = [
  // Vectors
  ['vstart', 0x008, 'The element at which a vector instruction starts.'],
  ['vxsat', 0x009, 'Whether a fixed-point vector instruction has saturated.'],
  ['vxrm', 0x00a, 'The rounding mode of fixed-point vector instructions.'],
  ['vcsr', 0x00f, 'vxrm and vxsat together.'],
  ['vl', 0xc20, 'The number of elements that vector instructions work on.'],
  ['vtype', 0xc21, 'The width and the grouping of vector elements.'],
  ['vlenb', 0xc22, 'The bytes of a vector register.'],
  // The hypervisor
  ['hstatus', 0x600, 'The status of the hypervisor.'],
  ['hedeleg', 0x602, 'The exceptions that a guest handles.'],
  ['hie', 0x604, 'The interrupts enabled for the hypervisor.'],
  ['hcounteren', 0x606, 'The counters that a guest may read.'],
  ['hgeie', 0x607, "The guests' external interrupts that are enabled."],
  ['htval', 0x643, "The guest's physical address at fault in the last trap."],
  ['hip', 0x644, 'The interrupts pending for the hypervisor.'],
  ['htinst', 0x64a, 'The instruction of a guest that trapped, transformed.'],
  ['hgatp', 0x680, "The mode and the root table for translating a guest's physical addresses."],
  ['hgeip', 0xe12, "The guests' external interrupts that are pending."],
  ...withUpperHalves(0x10, [
    ['hideleg', 0x603, 'The interrupts that a guest handles.'],
    ['htimedelta', 0x605, "The difference between a guest's time and the host's."],
    ['henvcfg', 0x60a, 'Configures the environment of a guest.'],
    ['hvip', 0x645, 'The virtual interrupts pending for a guest.'],
  ]),
  ...copiesOf(`${TRAP_CSRS} satp stimecmp stimecmph`, 'vs', 0x100, "A guest's"),
  // The advanced interrupt architecture
  ...(
    [
      ['m', 0x300, 0xfb0],
      ['s', 0x100, 0xdb0],
      ['vs', 0x200, 0xeb0],
    ] as const
  ).flatMap(([mode, base, top]): Row[] => [
    [`${mode}ieh`, base + 0x14, `The upper half of ${mode}ie.`],
    [`${mode}iph`, base + 0x54, `The upper half of ${mode}ip.`],
    [`${mode}iselect`, base + 0x50, `Chooses the register that ${mode}ireg reaches.`],
    [`${mode}ireg`, base + 0x51, `The register that ${mode}iselect has chosen.`],
    [`${mode}topei`, base + 0x5c, 'The pending external interrupt of the highest priority.'],
    [`${mode}topi`, top, 'The pending interrupt of the highest priority.'],
  ]),
  ['midelegh', 0x313, 'The upper half of mideleg.'],
  ['hvictl', 0x609, "Controls a guest's virtual interrupts."],
  ...withUpperHalves(0x10, [
    ['mvien', 0x308, 'The virtual interrupts enabled for supervisor mode.'],
    ['mvip', 0x309, 'The virtual interrupts pending for supervisor mode.'],
    ['hvien', 0x608, 'The virtual interrupts enabled for a guest.'],
    ...family(['hviprio#', 0x645, "Priorities of a guest's interrupts."], 1, 2),
    // State enables
    ...family(['mstateen#', 0x30c, 'The state of extensions that the lower modes may reach.'], 0, 3),
    ...family(['hstateen#', 0x60c, 'The state of extensions that a guest may reach.'], 0, 3),
  ]),
  ...family(['sstateen#', 0x10c, 'The state of extensions that user mode may reach.'], 0, 3),
  // Counters that overflow
  ...family(['mhpmevent#h', 0x720, 'The upper half of mhpmevent#.'], 3, 31),
  ['scountovf', 0xda0, 'The counters that have overflowed.'],
  // Non-maskable interrupts that can be resumed
  ['mnscratch', 0x740, 'A spare register for the handler of non-maskable interrupts.'],
  ['mnepc', 0x741, 'The address at which the last non-maskable interrupt was taken.'],
  ['mncause', 0x742, 'The cause of the last non-maskable interrupt.'],
  ['mnstatus', 0x744, 'The enable of non-maskable interrupts, and what mnret restores.'],
  // Debug triggers
  ...Object.entries({ mcontext: 0x7a8, scontext: 0x5a8, hcontext: 0x6a8, mscontext: 0x7aa }).map(
    ([name, number]): Row => [name, number, 'A number of the running context, for debug triggers to match.'],
  ),
  ...['mcontrol', 'mcontrol6', 'icount', 'itrigger', 'etrigger', 'tmexttrigger'].map(
    (name): Row => [name, 0x7a1, 'tdata1, for one type of trigger.'],
  ),
  ...['textra32', 'textra64'].map((name): Row => [name, 0x7a3, 'tdata3, as the context that a trigger matches.']),
  // Earlier versions of the specifications
  ['dscratch', 0x7b2, 'The earlier name of dscratch0.'],
  ...copiesOf(`${TRAP_CSRS} sbadaddr`, 'u', -0x100, "For traps in user mode, which were withdrawn: that mode's"),
  ['sedeleg', 0x102, 'The exceptions that user mode handles. It was withdrawn.'],
  ['sideleg', 0x103, 'The interrupts that user mode handles. It was withdrawn.'],
  ...['mucounteren', 'mscounteren', 'mhcounteren'].map(
    (name, index): Row => [name, 0x320 + index, 'The counters that a lower mode may read. It was withdrawn.'],
  ),
  ...['mbase', 'mbound', 'mibase', 'mibound', 'mdbase', 'mdbound'].map(
    (name, index): Row => [name, 0x380 + index, 'For translation by a base and a bound, which was withdrawn.'],
  ),
];

const ALL_ROWS = [...ROWS, ...FOREIGN_ROWS];

export const CSRS: ReadonlyMap<string, NamedCsr> = new Map(
  ALL_ROWS.map(([name, number, meaning], index) => [name, { name, number, meaning, isForeign: index >= ROWS.length }]),
);

/** The first name of each number. */
const NAMES = new Map(ALL_ROWS.toReversed().map(([name, number]) => [number, name]));

export function csrName(number: number): string | undefined {
  return NAMES.get(number);
}

/** No custom CSR may have its number. */
export function isStandardCsr(number: number): boolean {
  return CSRS.get(NAMES.get(number) ?? '')?.isForeign === false;
}

/** Those of the floating-point unit. */
export const FLOAT_CSRS: readonly string[] = ['fflags', 'frm', 'fcsr'];
