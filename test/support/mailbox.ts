/** Two harts that pass messages through a device, in the several ways in which firmware waits for one. */

import { declareRegisters } from '../../simulator';

const [MAILBOX, MSIP] = [0x40000000, 0x2000000];
const FINISH = 'li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)';

/** Each hart sees its own inbox and the other's, as with the FIFOs of an RP2350. An empty inbox reads as 0. */
const model = {
  description: 'Mailbox',
  size: 8,
  create({ accessingHart }) {
    const inbox = { 0: 0, 1: 0 };
    const { registers } = declareRegisters({
      receive: {
        offset: 0,
        description: '',
        read: () => inbox[accessingHart()],
        afterRead: () => Object.assign(inbox, { [accessingHart()]: 0 }),
      },
      send: { offset: 4, description: '', write: (value) => Object.assign(inbox, { [1 - accessingHart()]: value }) },
    });
    return { registers, states: [inbox] };
  },
};

export const mailbox = { devices: [{ name: 'MAILBOX', model, base: String(MAILBOX) }] };

/** `s2` is the mailbox, `s3` the hart's own `msip` and `s4` the other's. A message goes from `a2`, and comes into it. */
const RINGING = 'sw a2, 4(s2); sw s5, 0(s4)';
export const WAITS = {
  'polling the mailbox': { send: 'sw a2, 4(s2)', receive: '5: lw a2, 0(s2); beqz a2, 5b' },
  'polling msip': { send: RINGING, receive: '5: lw t0, 0(s3); beqz t0, 5b; sw zero, 0(s3); lw a2, 0(s2)' },
  'polling mip': {
    send: RINGING,
    receive: '5: csrr t0, mip; andi t0, t0, 8; beqz t0, 5b; sw zero, 0(s3); lw a2, 0(s2)',
  },
  sleeping: { send: RINGING, receive: 'wfi; sw zero, 0(s3); lw a2, 0(s2)' },
  'spinning until a handler has run': {
    start: 'csrsi mstatus, 8',
    send: RINGING,
    receive: '5: beqz s6, 5b; mv a2, s6; li s6, 0',
  },
};

const busy = (rounds) => (rounds > 0 ? `li t1, ${rounds}; 6: addi t1, t1, -1; bnez t1, 6b` : '');

/** Each hart adds 1 to a message and returns it, so hart 0 ends with the number of messages in `a2`, and its cycles in `s1`. */
export function exchange({ start = '', send, receive }, messages, work = [0, 0]) {
  return `.globl _start
  _start: li s2, ${MAILBOX}; li t0, ${MSIP}; slli t1, a0, 2; add s3, t0, t1; xori s4, s3, 4; li s5, 1; li s6, 0; li a2, 0
    la t0, handler; csrw mtvec, t0; csrwi mie, 8; csrwi mcountinhibit, 0; ${start}
    bnez a0, 2f
    li s0, ${messages / 2}
  1: addi a2, a2, 1; ${send}; ${receive}; ${busy(work[0])}
    addi s0, s0, -1; bnez s0, 1b
    rdcycle s1; ${FINISH}
  2: ${receive}; ${busy(work[1])}
    addi a2, a2, 1; ${send}; j 2b
  .balign 4
  handler: sw zero, 0(s3); lw s6, 0(s2); mret`;
}
