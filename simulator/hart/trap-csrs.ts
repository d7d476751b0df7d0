/** The registers of status, interrupts and traps, for machine and supervisor mode. */

import { Interrupt, SupervisorInterrupt } from './causes';
import { type Csr, fixed, highWord, joinWords, lowWord } from './csr';
import { type Hart, INTERRUPT_BIT, MPP_SHIFT, Mstatus, Privilege } from './hart';

type Kept = keyof Hart['csr'];

const bitsOf = (codes: object): number => Object.values(codes).reduce((all, code) => all | (1 << code), 0);
const MACHINE_INTERRUPTS = bitsOf(Interrupt);
const SUPERVISOR_INTERRUPTS = bitsOf(SupervisorInterrupt);
/** The exceptions that can be delegated: all but an `ecall` from machine mode. */
const DELEGABLE = 0xb3ff;

const MACHINE_STATUS = Mstatus.MIE | Mstatus.MPIE | Mstatus.MPP | Mstatus.MPRV | Mstatus.TW;
const SUPERVISOR_STATUS = Mstatus.SIE | Mstatus.SPIE | Mstatus.SPP | Mstatus.SUM | Mstatus.MXR;
const FS_SHIFT = 13;
const FS = 3 << FS_SHIFT;
/** The fields in the high word of `mstatus` that give user and supervisor mode an XLEN of 64. */
const [UXL, SXL] = [2, 2 << 2];

export function trapCsrs(hart: Hart): Csr[] {
  const { csr, hasSupervisor, isa } = hart;
  const delegable = hasSupervisor ? SUPERVISOR_INTERRUPTS : 0;
  const status = MACHINE_STATUS | (hasSupervisor ? SUPERVISOR_STATUS | Mstatus.TVM | Mstatus.TSR : 0);
  return [
    statusCsr(hart, 0x300, 'mstatus', status, UXL | (hasSupervisor ? SXL : 0)),
    stored(hart, 0x304, 'mie', (value) => value & (MACHINE_INTERRUPTS | delegable)),
    ...modeCsrs(hart, 'm', 0x300),
    {
      number: 0x344,
      name: 'mip',
      read: () => csr.mip,
      steadyUntil: () => Infinity,
      // A bit that is only read and written back, as by csrs, must not latch a device's line.
      ...(hasSupervisor && {
        write: (value: number) => post(hart, value, (value ^ csr.mip) & delegable & hart.postable),
      }),
    },
    ...(isa.xlen === 32 ? [fixed(0x310, 'mstatush')] : []),
  ];
}

export function supervisorCsrs(hart: Hart): Csr[] {
  const { csr } = hart;
  const writeEnabled = (value: number): void => {
    csr.mie = (csr.mie & ~csr.mideleg) | (value & csr.mideleg);
    hart.reviewState();
  };
  const software = 1 << SupervisorInterrupt.software;
  return [
    statusCsr(hart, 0x100, 'sstatus', SUPERVISOR_STATUS, UXL),
    { number: 0x104, name: 'sie', read: () => csr.mie & csr.mideleg, write: writeEnabled },
    ...modeCsrs(hart, 's', 0x100),
    {
      number: 0x144,
      name: 'sip',
      read: () => csr.mip & csr.mideleg,
      write: (value) => post(hart, value, csr.mideleg & software),
    },
    stored(hart, 0x302, 'medeleg', (value) => value & DELEGABLE),
    stored(hart, 0x303, 'mideleg', (value) => value & SUPERVISOR_INTERRUPTS),
  ];
}

function stored(hart: Hart, number: number, name: Kept, legalise = (value: number): number => value): Csr {
  const { csr } = hart;
  return {
    number,
    name,
    read: () => csr[name],
    write(value) {
      csr[name] = legalise(value);
      hart.reviewState();
    },
  };
}

function post(hart: Hart, value: number, mask: number): void {
  hart.csr.posted = (hart.csr.posted & ~mask) | (value & mask);
  hart.reviewState();
}

/** The CSRs that machine and supervisor mode both have, at the same distances from `base`. */
function modeCsrs(hart: Hart, mode: 'm' | 's', base: number): Csr[] {
  const { csr } = hart;
  const alignment = hart.isa.extensions.includes('c') ? 2 : 4;
  const [vector, scratch, cause] = [`${mode}tvec`, `${mode}scratch`, `${mode}cause`] as const;
  return [
    stored(hart, base + 0x05, vector, (value) => {
      if (value & 2) return csr[vector];
      hart[mode === 'm' ? 'hasTrapVector' : 'hasSupervisorVector'] = true;
      return value;
    }),
    stored(hart, base + 0x06, `${mode}counteren`, (value) => value >>> 0),
    {
      ...stored(hart, base + 0x40, scratch),
      wide: {
        read: () => joinWords(csr[scratch], csr[`${scratch}High`]),
        write(value) {
          csr[scratch] = lowWord(value);
          csr[`${scratch}High`] = highWord(value);
        },
      },
    },
    stored(hart, base + 0x41, `${mode}epc`, (value) => value - (value % alignment)),
    {
      ...stored(hart, base + 0x42, cause),
      wide: {
        read: () => joinWords(csr[cause] % INTERRUPT_BIT, csr[cause] & INTERRUPT_BIT),
        write(value) {
          csr[cause] = (lowWord(value) % INTERRUPT_BIT) + (value >> 63n ? INTERRUPT_BIT : 0);
        },
      },
    },
    stored(hart, base + 0x43, `${mode}tval`),
  ];
}

function statusCsr(hart: Hart, number: number, name: string, mask: number, widths: number): Csr {
  const { csr, linear, isa } = hart;
  const unitAt = isa.floats && (hart.stateOffset + isa.floats.status.offset) / 4;
  const low = (): number => (csr.mstatus & mask) | (unitAt === undefined ? 0 : linear.words[unitAt] << FS_SHIFT);
  /** SD, which is the top bit. */
  const summary = (): number => ((low() & FS) === FS ? INTERRUPT_BIT : 0);
  return {
    number,
    name,
    read: () => low() + (isa.xlen === 32 ? summary() : 0),
    write(value) {
      const mode = (value & Mstatus.MPP) >> MPP_SHIFT;
      const exists = mode === Privilege.machine || (mode === Privilege.supervisor && hart.hasSupervisor);
      csr.mstatus = (csr.mstatus & ~mask) | (value & mask & (exists ? ~0 : ~Mstatus.MPP));
      if (unitAt !== undefined) linear.words[unitAt] = (value & FS) >> FS_SHIFT;
      hart.reviewState();
    },
    wide: { read: () => joinWords(low(), widths + summary()) },
  };
}
