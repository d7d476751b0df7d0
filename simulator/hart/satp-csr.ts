/** The CSR that turns address translation on, and names the page table. */

import { type Csr, lowWord } from './csr';
import { type Hart, Mstatus, Privilege } from './hart';

const SV39 = 8;

export function satpCsr(hart: Hart, asidBits: number): Csr {
  const set = (isPaged: boolean, asid: number, root: number): void => {
    hart.satp = { isPaged, asid: asid % 2 ** asidBits, root };
    hart.reviewState();
  };
  const wide = (): bigint => {
    const { isPaged, asid, root } = hart.satp;
    return (BigInt(isPaged ? SV39 : 0) << 60n) | (BigInt(asid) << 44n) | BigInt(root);
  };
  return {
    number: 0x180,
    name: 'satp',
    isEnabled: () => hart.privilege === Privilege.machine || !(hart.csr.mstatus & Mstatus.TVM),
    read() {
      const { isPaged, asid, root } = hart.satp;
      return hart.isa.xlen === 64 ? lowWord(wide()) : ((Number(isPaged) << 31) | (asid << 22) | root) >>> 0;
    },
    write: (value) => set(value >>> 31 === 1, (value >>> 22) & 0x1ff, value & 0x3fffff),
    wide: {
      read: wide,
      // Software finds the modes that exist by writing them: any other changes nothing.
      write(value) {
        const mode = Number(value >> 60n);
        if (mode === 0 || mode === SV39)
          set(mode === SV39, Number(BigInt.asUintN(16, value >> 44n)), Number(BigInt.asUintN(44, value)));
      },
    },
  };
}
