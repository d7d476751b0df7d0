/**
 * The page tables of Sv32 and Sv39 (privileged specification, "Virtual Address Translation Process"). Nothing here has
 * a side effect.
 */

import type { Bus } from '../board/bus';
import { type Hart, Mstatus, Privilege } from './hart';
import { Permission } from './protection';

export const PAGE_SIZE = 4096;

export const Pte = { V: 1, R: 2, W: 4, X: 8, U: 16, G: 32, A: 64, D: 128 } as const;

export type AccessKind = 'fetch' | 'load' | 'store';

/** A page table entry that a walk has read. Level 0 is the last. */
export interface WalkStep {
  readonly level: number;
  readonly address: number;
  readonly low: number;
  readonly high: number;
}

/** The translation of one 4 KiB page, even if that is part of a superpage. `page` and `frame` are page numbers. */
export interface Mapping {
  readonly page: number;
  readonly frame: number;
  /** The number of pages that the leaf entry covers. */
  readonly extent: number;
  /** The low byte of the leaf, with G if any level has it. */
  readonly flags: number;
  readonly asid: number;
  readonly hartId: number;
  readonly steps: readonly WalkStep[];
}

export type WalkFailure = 'notCanonical' | 'unreadable' | 'invalid' | 'reserved' | 'misaligned' | 'noLeaf';

/** The result of a walk. In a failure, `address` is that of the last entry that the walk tried to read. */
export type Walk =
  Mapping | { readonly failure: WalkFailure; readonly steps: readonly WalkStep[]; readonly address: number };

/** Why a mapping does not allow an access. */
export type Refusal = 'notForUser' | 'onlyForUser' | 'notExecutable' | 'notReadable' | 'notWritable';

const SV32 = { levels: 2, entries: 1024, entrySize: 4 };
const SV39 = { levels: 3, entries: 512, entrySize: 8 };
/** The number of pages in each half of Sv39's address space, and in the whole 48-bit space of folded addresses. */
const [HALF, ALL_PAGES] = [2 ** 26, 2 ** 36];
/** The reserved bits in an entry's high word. No extension that uses them is present. */
const RESERVED_BITS = 0xffc00000;

export const pageOf = (address: number): number => Math.floor(address / PAGE_SIZE);

export function walk(hart: Hart, bus: Bus, page: number): Walk {
  const { levels, entries, entrySize } = hart.isa.xlen === 32 ? SV32 : SV39;
  const { words } = hart.linear;
  const steps: WalkStep[] = [];
  let address = 0;
  const fail = (failure: WalkFailure): Walk => ({ failure, steps, address });
  if (page >= HALF && (page < ALL_PAGES - HALF || page >= ALL_PAGES)) return fail('notCanonical');
  let table = hart.satp.root;
  let inherited = 0;
  for (
    let level = levels - 1, extent = level === 1 ? entries : entries * entries;
    level >= 0;
    level--, extent /= entries
  ) {
    address = table * PAGE_SIZE + (Math.floor(page / extent) & (entries - 1)) * entrySize;
    const memory = bus.memoryAt(address, entrySize);
    if (!memory || !hart.protection.allows(address, entrySize, Permission.read, false)) return fail('unreadable');
    const index = (memory.offset + address - memory.base) / 4;
    const low = words[index];
    const high = entrySize === 8 ? words[index + 1] : 0;
    steps.push({ level, address, low, high });
    if (!(low & Pte.V)) return fail('invalid');
    if ((low & (Pte.R | Pte.W)) === Pte.W || high & RESERVED_BITS) return fail('reserved');
    table = high * 2 ** 22 + (low >>> 10);
    if (low & (Pte.R | Pte.X)) {
      if (table % extent !== 0) return fail('misaligned');
      const frame = table + (page & (extent - 1));
      return { page, frame, extent, flags: (low & 0xff) | inherited, asid: hart.satp.asid, hartId: hart.id, steps };
    }
    if (low & (Pte.U | Pte.A | Pte.D)) return fail('reserved');
    inherited |= low & Pte.G;
  }
  return fail('noLeaf');
}

export function refusalOf(
  { flags }: Mapping,
  kind: AccessKind,
  privilege: number,
  mstatus: number,
): Refusal | undefined {
  if (privilege === Privilege.user && !(flags & Pte.U)) return 'notForUser';
  if (privilege !== Privilege.user && flags & Pte.U && (kind === 'fetch' || !(mstatus & Mstatus.SUM)))
    return 'onlyForUser';
  if (kind === 'fetch') return flags & Pte.X ? undefined : 'notExecutable';
  if (kind === 'store') return flags & Pte.W ? undefined : 'notWritable';
  return flags & (mstatus & Mstatus.MXR ? Pte.R | Pte.X : Pte.R) ? undefined : 'notReadable';
}
