/** What a random program can do with the devices of `hifive1` and of `virt`: read them, write them and set them up. */

import type { seeded } from './random';

type Choices = ReturnType<typeof seeded>;

/** A register that changes by itself: a counter with the cycles of one `tick`, or flags with a `mask`. */
export interface Polled {
  readonly address: number;
  readonly tick?: number;
  readonly mask?: number;
  /** Assembly that makes the flags change soon. It uses `t0` and `t1`. */
  readonly before?: string;
}

export interface DeviceBoard {
  /** The cycles of one tick of `mtime`. */
  readonly tick: number;
  /** A page of RAM with no code and no stack. */
  readonly page: number;
  readonly polled: readonly Polled[];
  /** Registers that take any value, and read it back. */
  readonly banged: readonly number[];
  readonly inputPins: readonly string[];
  readonly interruptSources: readonly number[];
  readonly start: string;
  /** Prints `a0`, and uses `t0` and `t1`. */
  readonly put: string;
  /** Each writes assembly that changes a device, and uses `t0` and `t1`. */
  readonly changes: readonly (() => string)[];
}

export const [MSIP, MTIMECMP, MTIME] = [0x2000000, 0x2004000, 0x200bff8];
export const [PLIC, PLIC_PENDING, PLIC_ENABLE, PLIC_CLAIM] = [0xc000000, 0xc001000, 0xc002000, 0xc200004];

export const write = (address, value) => `li t0, ${address}; li t1, ${value | 0}; sw t1, 0(t0)\n`;

const [GPIO, UART0, UART1, QSPI0] = [0x10012000, 0x10013000, 0x10023000, 0x10014000];
const [INPUT_EN, OUTPUT_EN, OUTPUT_VAL, PUE] = [GPIO + 4, GPIO + 8, GPIO + 0xc, GPIO + 0x10];
const [RISE_IE, RISE_IP, FALL_IE, FALL_IP] = [GPIO + 0x18, GPIO + 0x1c, GPIO + 0x20, GPIO + 0x24];
const [IOF_EN, IOF_SEL, OUT_XOR] = [GPIO + 0x38, GPIO + 0x3c, GPIO + 0x40];
const PWMS = [0x10015000, 0x10025000];
const [INPUTS, PWM_PINS, UART_PINS] = [0x204, 0x78000b, 0x3030000];
const [STICKY, ZERO_ON_COMPARE, DEGLITCH, ALWAYS, ONE_SHOT] = [1 << 8, 1 << 9, 1 << 10, 1 << 12, 1 << 13];

function hifive1({ word, below, pick }: Choices): DeviceBoard {
  const seldom = (bits) => (below(4) === 0 ? bits : 0);
  const startPwm = (base) => {
    const period = 60 + below(190);
    const comparators = [period, below(period), below(period), below(300)];
    const mode = pick([ALWAYS, ALWAYS, ALWAYS, ONE_SHOT]) | pick([ZERO_ON_COMPARE, ZERO_ON_COMPARE, 0]);
    const shape = seldom(STICKY) | seldom(DEGLITCH) | seldom(word() & 0xf0000) | seldom(word() & 0xf000000);
    const settings = comparators.map((value, channel) => write(base + 0x20 + 4 * channel, value));
    return settings.join('') + write(base, mode | shape | below(4));
  };
  const route = () => write(IOF_EN, pick([0, PWM_PINS, UART_PINS, word() & (PWM_PINS | UART_PINS)]));
  const baud = (uart) => write(uart + 0x18, 3 + below(60));
  const send = (count) => `li t0, ${UART0}; li t1, ${97 + below(26)}\n${'sw t1, 0(t0)\n'.repeat(count)}`;
  return {
    tick: 440,
    page: 0x80002000,
    polled: [
      { address: MTIME, tick: 440 },
      { address: GPIO, mask: 1 << 2 },
      { address: GPIO, mask: 1 << 9 },
      { address: GPIO, mask: pick([1 << 1, 1 << 17, 1 << 19]) },
      { address: pick([RISE_IP, FALL_IP]), mask: INPUTS, before: write(RISE_IP, -1) + write(FALL_IP, -1) },
      { address: UART0, mask: 1 << 31, before: send(10) },
      { address: UART0 + 4, mask: 1 << 31 },
      { address: UART0 + 0x14, mask: pick([1, 1, 2]), before: send(3) },
      { address: PLIC_PENDING + 4, mask: 0xff00 },
      ...PWMS.flatMap((base) => [
        { address: base + pick([8, 0x10]), tick: 16 },
        { address: base, mask: 1 << (28 + below(4)), before: startPwm(base) },
      ]),
    ],
    banged: [OUTPUT_VAL, OUTPUT_VAL, OUTPUT_VAL, OUTPUT_EN, OUT_XOR, PUE],
    inputPins: ['GPIO0.2', 'GPIO0.9'],
    interruptSources: [3, 8 + 2, 8 + 9, 8 + 19, 40, 41, 44, 45],
    start: [
      write(QSPI0, 0),
      write(INPUT_EN, INPUTS | word()),
      write(OUTPUT_EN, ~INPUTS & word()),
      write(IOF_SEL, PWM_PINS),
      baud(UART0),
      write(UART0 + 8, 0x10001),
      write(UART0 + 0xc, 1),
      ...PWMS.map((base) => (below(4) === 0 ? '' : startPwm(base))),
      route(),
    ].join(''),
    put: `li t0, ${UART0}; 1: lw t1, 0(t0); bltz t1, 1b; sw a0, 0(t0)`,
    changes: [
      () => startPwm(pick(PWMS)),
      () => write(pick(PWMS) + pick([8, 0x20, 0x24, 0x28]), 20 + below(230)),
      () => write(pick(PWMS), pick([0, ALWAYS | ZERO_ON_COMPARE | STICKY])),
      route,
      () => write(pick([INPUT_EN, PUE, RISE_IE, FALL_IE]), INPUTS | word()),
      () => write(RISE_IP, -1) + write(FALL_IP, word()),
      () => baud(UART0) + write(UART0 + 8, 1 | (word() & 0x70002)) + write(UART0 + 0x10, below(4)),
      () => baud(UART1) + write(UART1 + 8, 1) + write(UART1, word()),
      () => send(1 + below(10)),
      () => write(QSPI0, below(2)),
    ],
  };
}

const UART16550 = 0x10000000;

function virt({ below, pick }: Choices): DeviceBoard {
  const writeByte = (offset, value) => `li t0, ${UART16550}; li t1, ${value}; sb t1, ${offset}(t0)\n`;
  const drain = `li t0, ${UART16550}; 6: lbu t1, 0(t0); lbu t1, 5(t0); andi t1, t1, 1; bnez t1, 6b\n`;
  return {
    tick: 10,
    page: 0x80100000,
    polled: [
      { address: MTIME, tick: 10 },
      { address: MTIME, mask: 1 << (5 + below(4)) },
      // The line status is the second byte of this word.
      { address: UART16550 + 4, mask: 1 << 8, before: drain },
      { address: UART16550 + 4, mask: pick([1 << 8, 1 << 13]), before: drain },
      { address: PLIC_PENDING, mask: 1 << 10 },
    ],
    banged: [PLIC + 4],
    inputPins: [],
    interruptSources: [10],
    start: '',
    put: `li t0, ${UART16550}; 1: lbu t1, 5(t0); andi t1, t1, 0x20; beqz t1, 1b; sb a0, 0(t0)`,
    changes: [
      () => writeByte(1, below(4)),
      () => writeByte(2, pick([0, 1, 0x41, 7])),
      () => writeByte(0, 97 + below(26)),
      () => `li t0, ${UART16550}; lbu t1, ${pick([0, 0, 2])}(t0); add s4, s4, t1`,
    ],
  };
}

export const DEVICE_BOARDS = { hifive1, virt };
