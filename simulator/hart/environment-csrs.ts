/** `menvcfg` and `senvcfg`, and the supervisor's own timer that the first turns on (privileged specification, "Sstc Extension"). */

import { type Csr, fixed, highWord, joinWords, lowWord } from './csr';
import { type Hart, Privilege, STCE } from './hart';

/**
 * The `FIOM` bit: fences of I/O also order memory, as they always do here. The other fields of `menvcfg` are for
 * extensions that no core has.
 */
const FIOM = 1;
const COUNTEREN_TIME = 2;

/** `onTimerChange` is absent if the board has no timer. */
export function environmentCsrs(hart: Hart, onTimerChange: (() => void) | undefined): Csr[] {
  const { csr, isa } = hart;
  if (!hart.hasSupervisor) return [fixed(0x30a, 'menvcfg'), ...(isa.xlen === 32 ? [fixed(0x31a, 'menvcfgh')] : [])];
  /** A register of 64 bits, whose high word RV32 has at the number 0x10 above. */
  const pair = (number: number, name: 'menvcfg' | 'stimecmp', masks: number[], isEnabled = () => true): Csr[] => {
    const high = `${name}High` as const;
    const set = (lowBits: number, highBits: number): void => {
      csr[name] = (lowBits & masks[0]) >>> 0;
      csr[high] = (highBits & masks[1]) >>> 0;
      onTimerChange?.();
    };
    const wide = {
      read: () => joinWords(csr[name], csr[high]),
      write: (value: bigint) => set(lowWord(value), highWord(value)),
    };
    const halves: Csr[] = [
      { number, name, isEnabled, wide, read: () => csr[name], write: (value) => set(value, csr[high]) },
      {
        number: number + 0x10,
        name: `${name}h`,
        isEnabled,
        read: () => csr[high],
        write: (value) => set(csr[name], value),
      },
    ];
    return halves.slice(0, 64 / isa.xlen);
  };
  const maySetTimer = (): boolean =>
    hart.privilege === Privilege.machine || (csr.menvcfgHigh === STCE && (csr.mcounteren & COUNTEREN_TIME) !== 0);
  const writeSupervisor = (value: number): void => {
    csr.senvcfg = value & FIOM;
  };
  return [
    ...pair(0x30a, 'menvcfg', [FIOM, onTimerChange ? STCE : 0]),
    { number: 0x10a, name: 'senvcfg', read: () => csr.senvcfg, write: writeSupervisor },
    ...(onTimerChange ? pair(0x14d, 'stimecmp', [-1, -1], maySetTimer) : []),
  ];
}
