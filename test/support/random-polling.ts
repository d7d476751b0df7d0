/**
 * Writes a random loop that waits for a device or a counter. Most change nothing while they wait, so translated code
 * may repeat their reads by itself; the others only look like those. A loop uses `t0` to `t2` and `a0` to `a6`, and may
 * never end.
 */

import { type DeviceBoard, MTIME, type Polled } from './device-boards';

/** `awaitChange` and `awaitCount` read the address in `a0`, which differs from call to call. */
export const POLLING_ROUTINES = `
  awaitChange: lw a3, 0(a0); and a3, a3, a1
    1: lw a2, 0(a0); and a2, a2, a1; beq a2, a3, 1b; ret
  awaitCount: lw a3, 0(a0)
    1: lw a2, 0(a0); sub a2, a2, a3; bltu a2, a1, 1b; ret
  readWord: lw a2, 0(a0); ret`;

/** A wait for a counter lasts at least `fewestCycles`, unless something else ends it. */
export function randomPolling({ below, pick }, board: DeviceBoard, fewestCycles = 0) {
  const ticks = (tick) => 1 + Math.floor((fewestCycles + pick([below(40), below(1000), below(2500)])) / tick);

  /** What else a round does. `2f` is the end of the loop. */
  const beside = () =>
    below(2) === 0
      ? ''
      : pick([
          'nop',
          'addi a5, a5, 1',
          'addi a6, a6, -1; beqz a6, 2f',
          'add a5, a5, a2',
          'mv a5, a2',
          'sw a2, 0(s0)',
          'lw a5, 0(s0); addi a5, a5, 1; sw a5, 0(s0)',
          // The handler of interrupts counts them in this word.
          'lw a5, 4(s0); bne a5, t2, 2f',
          'andi a5, a2, 4; beqz a5, 3f; nop; 3:',
          'div a5, a2, a6',
          `csrr a5, ${pick(['mcycle', 'minstret', 'mip'])}`,
          `li t0, ${pick(board.polled).address}; lw a5, 0(t0)`,
          `li t0, ${pick(board.banged)}; sw a6, 0(t0)`,
        ]);
  const loop = (read, leaves, stays) => {
    const end = below(4) === 0 ? `${leaves}, 2f; j 1b` : `${stays}, 1b`;
    return `li a6, ${1 + below(400)}; lw t2, 4(s0)\n1: ${beside()}\n${read}; ${end}\n2:`;
  };

  /** `read` puts a counter in `a2`. */
  const untilCounted = (read, tick) => {
    const start = `${read}; mv a3, a2; li a1, ${ticks(tick)}`;
    return pick([
      () => `${start}; ${loop(`${read}; sub a4, a2, a3`, 'bgeu a4, a1', 'bltu a4, a1')}`,
      () => `${start}; add a1, a1, a3; ${loop(read, 'bgeu a2, a1', 'bltu a2, a1')}`,
      () => `${start}; add a1, a1, a3; ${loop(`${read}; sub a4, a1, a2`, 'bltz a4', 'bgez a4')}`,
      () => `${start}; add a1, a1, a3; ${loop(read, 'beq a2, a1', 'bne a2, a1')}`,
      () => `${start}; ${loop(read, 'bne a2, a3', 'beq a2, a3')}`,
      () => loop(`${read}; andi a4, a2, ${1 << below(Math.ceil(Math.log2(2000 / tick)))}`, 'bnez a4', 'beqz a4'),
    ])();
  };

  const untilFlag = ({ address, mask, before = '' }: Polled) => {
    const lowest = 31 - Math.clz32(mask & -mask);
    const [load, size] = pick([
      ['lw', 4],
      ['lw', 4],
      ['lhu', 2],
      ['lb', 1],
      ['lbu', 1],
    ]);
    const offset = (lowest >> 3) & -size;
    const read = `${load} a2, ${offset}(a0); and a4, a2, a1`;
    const start = `${before} li a0, ${address}; li a1, ${(mask >>> (8 * offset)) | 0}; ${read}; mv a3, a4`;
    const other = pick(['zero', 'a1', 'a3', 'a3']);
    const [leaves, stays] = other === 'a3' ? ['bne', 'beq'] : ['beq', 'bne'];
    return `${start}; ${loop(read, `${leaves} a4, ${other}`, `${stays} a4, ${other}`)}`;
  };

  const onRegister = () => {
    const polled = pick(board.polled);
    if (polled.mask) return untilFlag(polled);
    const read = pick(['lw a2, 0(a0)', 'lw a2, 0(a0)', 'lhu a2, 0(a0)', 'lb a2, 0(a0)', 'jal readWord']);
    return `li a0, ${polled.address}; ${untilCounted(read, polled.tick)}`;
  };

  const onCsr = () => {
    const name = pick(['mcycle', 'mcycle', 'cycle', 'time', 'minstret', 'instret']);
    return untilCounted(`csrr a2, ${name}`, name === 'time' ? board.tick : 2);
  };

  /** Reads both halves, and again if the upper one has changed. */
  const onWideCounter = () => {
    const [high, low, tick] = pick([
      [(to) => `lw ${to}, 4(a0)`, 'lw a2, 0(a0)', board.tick],
      [(to) => `csrr ${to}, mcycleh`, 'csrr a2, mcycle', 1],
    ]);
    const read = `4: ${high('t0')}; ${low}; ${high('t1')}; bne t0, t1, 4b`;
    return `li a0, ${MTIME}; ${read}; li a1, ${ticks(tick)}; add a1, a1, a2; sltu a3, a1, a2; add a3, a3, t1
      1: ${read}; bltu t1, a3, 1b; bne t1, a3, 2f; bltu a2, a1, 1b; 2:`;
  };

  const throughRoutine = () => {
    const { address, mask, tick, before = '' } = pick([...board.polled, { address: board.page + 4, mask: -1 }]);
    return `${before} li a0, ${address}; li a1, ${mask ?? ticks(tick)}; jal ${mask ? 'awaitChange' : 'awaitCount'}`;
  };

  return () =>
    pick([onRegister, onRegister, onRegister, onCsr, onCsr, onWideCounter, throughRoutine, throughRoutine])();
}
