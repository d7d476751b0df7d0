/** Random programs for a HiFive1 that run PWMs and UARTs, bit-bang, look at them now and then, sleep and take interrupts. */

import { FE310, load, PLIC_CLAIM, PLIC_ENABLE, store } from './devices';

const { CLINT, GPIO, PLIC, PRCI, UART0, WDOG } = FE310;
const PWMS = [0x10015000, 0x10025000, 0x10035000];
const UARTS = [UART0, 0x10023000];
const PWM_PINS = 0x783c0f;
const UART_PINS = 0x870000;
const [MTIME, MTIMECMP] = [CLINT + 0xbff8, CLINT + 0x4000];

/** `s0` sums up all that is read. */
const look = (address) => `${load('t0', address)} slli t1, s0, 5; sub s0, t1, s0; add s0, s0, t0\n`;

/** It serves one interrupt and turns them off, since a line that stays high would starve the program. */
const HANDLER = `.balign 64; handler: csrr s2, mcycle; add s1, s1, s2; li s3, ${PLIC_CLAIM}; lw s2, 0(s3); add s1, s1, s2
  sw s2, 0(s3); li s2, 0x80; csrc mstatus, s2; mret`;

function stepsOf({ word, below, pick }) {
  const rarely = (value) => pick([0, 0, 0, value]) >>> 0;
  const limit = () => pick([below(8), below(256), below(256), 255, below(2000)]);
  const configure = (pwm) =>
    store(
      pwm,
      (rarely(word() & 0xff0f0500) | pick([0x1000, 0x1200, 0x1200, 0x1200, 0x2200, 0x3200, 0]) | rarely(below(4))) >>>
        0,
    );
  const startPwm = (pwm = pick(PWMS)) =>
    [pick([255, 255, 127, limit()]), limit(), limit(), limit()]
      .map((value, index) => store(pwm + 0x20 + 4 * index, value))
      .join('') + configure(pwm);
  const route = () => store(GPIO + 0x3c, PWM_PINS) + store(GPIO + 0x38, (word() | word()) & (PWM_PINS | UART_PINS));
  const compute = () =>
    `li t0, ${1 + pick([below(30), below(1000), below(20_000)])}; 1: addi t0, t0, -1; bnez t0, 1b\n`;
  const sleep = () =>
    `${store(MTIMECMP + 4, 0)} ${load('t0', MTIME)} addi t0, t0, ${1 + below(pick([10, 500]))}
    li t6, ${MTIMECMP}; sw t0, 0(t6); wfi; ${store(MTIMECMP + 4, 1)}`;
  const print = (uart = pick(UARTS)) =>
    `${store(uart + 8, pick([1, 3]) | (below(8) << 16))} li t6, ${uart}; li t0, ${1 + below(14)}
    1: lw t5, 0(t6); bltz t5, 1b; addi t5, t0, ${below(200)}; sw t5, 0(t6); addi t0, t0, -1; bnez t0, 1b\n`;
  const poll = (address) =>
    `li t6, ${address}; li t0, ${1 + below(2000)}; 1: lw t5, 0(t6); add s0, s0, t5; addi t0, t0, -1; bnez t0, 1b\n`;
  const bitBang = () =>
    `${store(GPIO + 8, word() | word())} li t6, ${GPIO}; li t1, ${pick([2 ** below(32), word() & word()])}; li t0, ${1 + below(300)}
    1: lw t5, 12(t6); xor t5, t5, t1; sw t5, 12(t6); lw t5, 0(t6); add s0, s0, t5; addi t0, t0, -1; bnez t0, 1b\n`;
  const seen = () =>
    pick([
      pick(PWMS) + pick([0, 8, 0x10]),
      GPIO + pick([0, 0x1c, 0x24, 0x2c, 0x34]),
      PLIC + pick([0x1000, 0x1004]),
      pick(UARTS) + pick([0, 0x14]),
    ]);
  const source = () => pick([3, 4, 8 + below(24), 40 + below(12)]);
  const enable = (line = source()) =>
    `${store(PLIC + 4 * line, 1)} ${store(PLIC_ENABLE + 4 * (line >> 5), 2 ** (line % 32))} csrsi mstatus, 8\n`;
  const steps = [
    ...[compute, compute, compute, compute, sleep, sleep, startPwm, route, print, print, bitBang],
    ...[() => look(seen()), () => look(seen()), () => poll(seen())],
    () => configure(pick(PWMS)),
    () => store(pick(PWMS) + pick([8, 0x20, 0x24, 0x28]), limit()),
    () => store(GPIO + pick([4, 4, 8, 0xc, 0xc, 0x10, 0x1c, 0x24, 0x2c, 0x34, 0x40]), word()),
    () => store(GPIO + pick([0x18, 0x20, 0x28, 0x30]), rarely(word() & word())),
    () => store(pick(UARTS) + pick([0x18, 0x18, 0x10]), pick([below(4), below(200)])),
    () => store(pick(UARTS) + 8, below(4) | (below(8) << 16)),
    () => pick([enable(), store(PLIC_ENABLE, 0) + store(PLIC_ENABLE + 4, 0), look(PLIC_CLAIM)]),
    () => pick([store(PRCI, 0x40100000 | below(8)), store(CLINT, below(2))]),
  ];
  return { first: [route(), startPwm()], steps };
}

/** It ends in `wfi`, perhaps after the watchdog has reset the chip. */
export function randomOutputs(random, length = 40) {
  const { first, steps } = stepsOf(random);
  const unlocked = (offset, value) => store(WDOG + 0x1c, 0x51f15e) + store(WDOG + offset, value);
  const watchdog = random.below(5) === 0 ? unlocked(0x20, 1 + random.below(900)) + unlocked(0, 0x1100) : '';
  const body = Array.from({ length }, () => random.pick(steps)());
  const stop = random.below(2) === 0 ? PWMS.map((pwm) => store(pwm, random.pick([0, 0x2200]))).join('') : '';
  return `${load('t0', WDOG + 0x80)} beqz t0, 1f; ${store(WDOG + 0x1c, 0x51f15e)} ${store(WDOG, 0)} j 2f
    1: ${store(WDOG + 0x80, 1)} ${watchdog}
    2: la t0, handler; csrw mtvec, t0; ${store(MTIMECMP + 4, 1)} li t0, 0x880; csrw mie, t0
    ${[...first, ...body].join('')} ${stop} ${store(MTIMECMP + 4, -1)} csrw mie, zero; 1: wfi; j 1b
    ${HANDLER}`;
}

/** All that a user can see of a run and of the devices. */
export function outcomeOf(machine) {
  const { signals, bus } = machine.system;
  const { changes, from } = signals.changesSince(0);
  return {
    cycles: machine.cycles,
    registers: machine.registers,
    devices: bus.devices.map(({ name, device }) => `${name} ${device.registers.map((each) => each.value())}`),
    signals: signals.all.map(({ name, level, changedAt }) => `${name} ${level} ${changedAt}`),
    from,
    changes: Buffer.from(
      Float64Array.from(changes.flatMap(({ signal, seconds, level }) => [signal.index + Number(level) / 2, seconds]))
        .buffer,
    ).toString('latin1'),
  };
}
