/** The `extern` functions that descriptions call. Arguments and results are words, signed or not. */

import { Exception } from '../../hart/causes';
import type { CsrFile } from '../../hart/csrs';
import { type Hart, Mstatus, Privilege } from '../../hart/hart';

export type Extern = (...values: number[]) => number;

export function createExterns(
  hart: Hart,
  csrs: CsrFile,
  raise: (code: number, value: number) => void,
): Map<string, Extern> {
  const illegal = (): number => {
    raise(Exception.illegalInstruction, 0);
    return 0;
  };
  return new Map<string, Extern>(
    Object.entries({
      privilege: () => hart.privilege,
      csr_read: (number: number) => csrs.accessible(number, false)?.read() ?? illegal(),
      csr_write(number: number, value: number) {
        const csr = csrs.accessible(number, true);
        if (!csr) return illegal();
        csr.write?.(value >>> 0, true);
        return 0;
      },
      return_from_trap: () => (hart.privilege === Privilege.machine ? hart.leaveTrap() : illegal()),
      wait_for_interrupt() {
        if (hart.privilege !== Privilege.machine && hart.csr.mstatus & Mstatus.TW) return illegal();
        hart.isWaiting = true;
        hart.needsAttention();
        return 0;
      },
    }),
  );
}
