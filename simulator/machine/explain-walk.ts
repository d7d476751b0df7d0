/** Puts the walk of a page table that failed into words (privileged specification, "Virtual Address Translation Process"). */

import { Exception } from '../hart/causes';
import { joinWords } from '../hart/csr';
import {
  type AccessKind,
  PAGE_SIZE,
  Pte,
  pageOf,
  type Refusal,
  refusalOf,
  type WalkFailure,
  type WalkStep,
  walk,
} from '../hart/paging';
import { hex } from '../support/format';
import type { Machine } from './machine';

export const PAGE_FAULT_KINDS: Readonly<Record<number, AccessKind>> = {
  [Exception.fetchPageFault]: 'fetch',
  [Exception.loadPageFault]: 'load',
  [Exception.storePageFault]: 'store',
};

const REFUSALS: Readonly<Record<Refusal, string>> = {
  notForUser: 'its page has no U, so user mode may not use it',
  onlyForUser: 'its page has U, so supervisor mode may not run it, and may use its data only with sstatus.SUM',
  notExecutable: 'its page is not executable',
  notReadable: 'its page is not readable',
  notWritable: 'its page is not writable',
};

const FAILURES: Readonly<Record<WalkFailure, (level: number, address: number) => string>> = {
  notCanonical: () => 'Sv39 needs bits 63 to 39 to equal bit 38',
  unreadable: (_, address) => `the entry at ${hex(address)} is not in memory, or PMP forbids reading it`,
  invalid: (level) => `the entry at level ${level} is not valid`,
  reserved: (level) => `the entry at level ${level} has reserved bits, or a reserved combination of flags`,
  misaligned: (level) => `the large page at level ${level} is not aligned to its size`,
  noLeaf: () => 'the entry at level 0 has none of R, W and X, and there is no further level',
};

/** For the selected hart, which has not yet entered the trap. */
export function explainWalk(machine: Machine, address: number, kind: AccessKind): string {
  const { hart, bus } = machine.system;
  const { xlen } = machine;
  const found = walk(hart, bus, pageOf(address));
  const privilege = kind === 'fetch' ? hart.privilege : hart.dataPrivilege;
  const refusal = 'failure' in found ? undefined : refusalOf(found, kind, privilege, hart.csr.mstatus);
  const reason =
    'failure' in found
      ? `is not mapped: ${FAILURES[found.failure](found.steps.at(-1)?.level ?? 0, found.address)}`
      : refusal
        ? `is mapped, but ${REFUSALS[refusal]}`
        : 'is mapped now, so the page table has changed since';
  const { asid, root } = hart.satp;
  const satp = `satp = ${hex(machine.readBits('satp') ?? 0n, xlen / 4)} (${xlen === 32 ? 'Sv32' : 'Sv39'}, ASID ${asid}, table at ${hex(root * PAGE_SIZE)})`;
  return `${hex(address)} ${reason}. The walk: ${[satp, ...found.steps.map((step) => describeStep(step, xlen))].join('; ')}`;
}

function describeStep({ level, address, low, high }: WalkStep, xlen: number): string {
  const flags = Object.entries(Pte).flatMap(([name, bit]) => (low & bit ? name : []));
  return `level ${level} at ${hex(address)} = ${hex(joinWords(low, high), xlen / 4)} (${flags.join(' ') || 'no flags'})`;
}
