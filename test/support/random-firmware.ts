/**
 * Writes a random program that polls, bit-bangs, sleeps, takes interrupts and runs into PMP guards, and the inputs that
 * reach it from outside. It always ends, because the timer's handler takes it out of a wait that lasts too long.
 *
 * s0 points to a page of RAM, s4 is a checksum, s8 has the return address of `main` and s9 counts rounds. During a wait,
 * s11 is its end and s10 the timer interrupts that it may still last. tp and t3 to t6 belong to the handler.
 */

import { DEVICE_BOARDS, MSIP, MTIME, MTIMECMP, PLIC, PLIC_CLAIM, PLIC_ENABLE, write } from './device-boards';
import { seeded } from './random';
import { GUARDED_ROUTINES, OPEN_MEMORY, randomGuards, TABLE_WORDS } from './random-guards';
import { POLLING_ROUTINES, randomPolling } from './random-polling';

export type Input = { readonly cycle: number } & (
  | { readonly kind: 'pin'; readonly pin: string; readonly level: boolean | undefined }
  | { readonly kind: 'text'; readonly text: string }
);

const [STEPS, INPUTS] = [24, 80];
/** Over all rounds, a wait of this many cycles makes its loop hot at the default threshold. */
const [LONG_WAITS, LONG_WAIT] = [2, 20_000];

/** Sets the timer to interrupt after that many ticks. */
const setTimer = (ticks) => `
  li t3, ${MTIME}; 8: lw t5, 4(t3); lw t4, 0(t3); lw t6, 4(t3); bne t5, t6, 8b
  li t6, ${ticks}; add t4, t4, t6; sltu t6, t4, t6; add t5, t5, t6
  li t3, ${MTIMECMP}; sw t5, 4(t3); sw t4, 0(t3)`;

/** Mixes the place and time of each trap into tp. A device interrupts once, until the program enables it again. */
const handler = (ticks) => `
  .balign 64
  handler: csrr t5, mepc; slli t6, tp, 5; add tp, tp, t6; add tp, tp, t5; csrr t6, mcycle; xor tp, tp, t6
    csrr t6, mcause; add tp, tp, t6; bltz t6, interrupt
    csrr t4, mtval; add tp, tp, t4
    li t4, 1; bne t6, t4, 1f; csrw mepc, ra; mret
    1: li t4, 8; bne t6, t4, 1f; li t4, 3 << 11; csrs mstatus, t4
    1: lbu t4, 0(t5); andi t4, t4, 3; addi t5, t5, 2; li t6, 3; bne t4, t6, 1f; addi t5, t5, 2
    1: csrw mepc, t5; mret
  interrupt: lw t4, 4(s0); addi t4, t4, 1; sw t4, 4(s0)
    andi t6, t6, 15; li t4, 7; beq t6, t4, timer
    li t3, ${MSIP}; sw zero, 0(t3); li t3, ${PLIC_CLAIM}; lw t4, 0(t3); add tp, tp, t4; sw t4, 0(t3)
    li t3, ${PLIC_ENABLE}; sw zero, 0(t3); sw zero, 4(t3); mret
  timer: ${setTimer(ticks)}
    beqz s11, 1f; addi s10, s10, -1; bgtz s10, 1f; csrw mepc, s11
    1: mret`;

export function randomFirmware(
  seed,
  boardName: keyof typeof DEVICE_BOARDS,
  rounds = 4,
): { source: string; inputs: Input[] } {
  const choices = seeded(seed);
  const { word, below, pick } = choices;
  const board = DEVICE_BOARDS[boardName](choices);
  const [poll, pollLong] = [0, LONG_WAIT].map((cycles) => randomPolling(choices, board, cycles));
  const { setGuard, access, accessRegister } = randomGuards(choices, board.banged);
  const period = Math.ceil((2000 + below(3000)) / board.tick);

  const bounded = (loop, interrupts) => `li s10, ${interrupts}; la s11, 9f; ${loop}\n9: li s11, 0; jal stir`;
  const wait = () => bounded(poll(), pick([1, 2, 2, 2]));
  const waitLong = () => bounded(pollLong(), 2 + Math.ceil(LONG_WAIT / (period * board.tick)));
  const bang = () => {
    const [address, mask] = [pick(board.banged), pick([1 << 19, 1 << below(32), word() & word() & word()])];
    const body = pick([
      'lw a2, 0(a0); xor a2, a2, a3; sw a2, 0(a0)',
      'sw a3, 0(a0); nop; sw zero, 0(a0)',
      'lbu a2, 2(a0); xori a2, a2, 8; sb a2, 2(a0)',
      'srl a2, s4, a1; and a2, a2, a3; sw a2, 0(a0)',
      `sw a1, 0(a0); li t0, ${pick(board.polled).address}; lw a2, 0(t0); add s4, s4, a2`,
    ]);
    return `li a0, ${address}; li a3, ${mask | 0}; li a1, ${5 + below(100)}; 1: ${body}; addi a1, a1, -1; bnez a1, 1b`;
  };
  const compute = () => `li a1, ${below(500) + 1}; 1: add a5, a5, a1; xor s4, s4, a5; addi a1, a1, -1; bnez a1, 1b`;
  const print = () => `li a1, ${1 + below(14)}; 2: andi a0, s4, 15; add a0, a0, a1; addi a0, a0, 65; jal put
    addi a1, a1, -1; bnez a1, 2b`;
  const sleep = () => pick(['wfi', 'csrci mstatus, 8; wfi; csrr a2, mip; add s4, s4, a2; csrsi mstatus, 8']);
  /** Some values are just short of a carry into the upper half. */
  const count = (tick) => pick([below(5000), -1 - Math.floor(below(4000) / tick)]);
  const setCounter = () =>
    pick([
      `li t0, ${count(1)}; csrw ${pick(['mcycle', 'mcycle', 'minstret'])}, t0`,
      `csrwi mcountinhibit, ${pick([0, 0, 1, 4, 5])}`,
      `csrci mstatus, 8; ${write(MTIME, count(board.tick))} ${setTimer(period)}; csrsi mstatus, 8`,
    ]);
  const askForInterrupt = () => {
    const source = pick(board.interruptSources);
    const enable = write(PLIC + 4 * source, 1) + write(PLIC_ENABLE + 4 * (source >> 5), 1 << source);
    return pick([enable, enable, enable, write(MSIP, 1)]);
  };
  const changeDevice = () => pick(board.changes)();
  const weights: [() => string, number][] = [
    [wait, 9],
    [changeDevice, 4],
    [bang, 2],
    [access, 5],
    [accessRegister, 1],
    [setGuard, 1],
    [compute, 1],
    [print, 1],
    [sleep, 1],
    [setCounter, 2],
    [askForInterrupt, 3],
  ];
  const weighted = weights.flatMap(([kind, weight]) => new Array(weight).fill(kind));
  const steps = Array.from({ length: STEPS }, () => pick(weighted)());
  for (let count = 0; count < LONG_WAITS; count++) steps.splice(below(STEPS), 0, waitLong());

  const source = `.globl main
    main: mv s8, ra; li s0, ${board.page}; li s4, ${word() | 0}; li s9, ${rounds}; li s11, 0; li tp, 0
      ${board.start}
      ${OPEN_MEMORY}
      ${below(4) === 0 ? '' : [setGuard(), setGuard()].join('\n')}
      la t0, handler; csrrw s7, mtvec, t0; ${setTimer(period)}; li t0, 0x888; csrw mie, t0; csrsi mstatus, 8
    round: csrwi mcountinhibit, 0
      ${steps.join('\n')}
      addi s9, s9, -1; beqz s9, finish; j round
    finish: csrw mie, zero; csrw mtvec, s7; add s4, s4, tp; li a1, 8
      2: andi a0, s4, 15; addi a0, a0, 65; jal put; srli s4, s4, 4; addi a1, a1, -1; bnez a1, 2b
      li a0, 0; jr s8
    put: ${board.put}; ret
    stir: slli t0, s4, 5; add s4, s4, t0; add s4, s4, a2; xor s4, s4, a5; add s4, s4, a6
      csrr t0, mcycle; add s4, s4, t0; csrr t0, minstret; xor s4, s4, t0; ret
    ${POLLING_ROUTINES}
    ${GUARDED_ROUTINES}
    table: .word ${Array.from({ length: TABLE_WORDS }, word).join(', ')}
    ${handler(period)}
  `;

  let cycle = 0;
  const inputs = Array.from({ length: INPUTS }, (): Input => {
    cycle += 1 + below(pick([300, 2000, 2000, 24_000]));
    if (board.inputPins.length === 0 || below(8) === 0) return { cycle, kind: 'text', text: String(below(100)) };
    return { cycle, kind: 'pin', pin: pick(board.inputPins), level: pick([true, true, true, false, false, undefined]) };
  });
  return { source, inputs };
}
