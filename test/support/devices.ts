/** Helps to write short assembly programs that drive a board's devices. */

import { firmwareOf } from '../../simulator/assembler';
import { assembled } from './assembly';
import { boot } from './run';

export const FE310 = {
  CLINT: 0x2000000,
  PLIC: 0xc000000,
  WDOG: 0x10000000,
  RTC: 0x10000040,
  PRCI: 0x10008000,
  GPIO: 0x10012000,
  UART0: 0x10013000,
  QSPI0: 0x10014000,
  I2C: 0x10016000,
  SPI1: 0x10024000,
  PWM1: 0x10025000,
};
export const [PLIC_ENABLE, PLIC_THRESHOLD, PLIC_CLAIM] = [0xc002000, 0xc200000, 0xc200004];

/** These use `t5` and `t6`. */
export const store = (address, value) => `li t6, ${address}; li t5, ${value}; sw t5, 0(t6)\n`;
export const load = (register, address) => `li t6, ${address}; lw ${register}, 0(t6)\n`;
export const untilSet = (address, mask) => `li t6, ${address}; 9: lw t5, 0(t6); andi t5, t5, ${mask}; beqz t5, 9b\n`;
export const untilClear = (address, mask) => `li t6, ${address}; 9: lw t5, 0(t6); andi t5, t5, ${mask}; bnez t5, 9b\n`;

/** Makes one source of the PLIC end a `wfi`. */
export const enableSource = (source) =>
  `${store(FE310.PLIC + 4 * source, 1)} ${store(PLIC_ENABLE + 4 * (source >> 5), 2 ** (source % 32))}
  li t5, 0x800; csrs mie, t5\n`;

/** By default an instruction takes one cycle, so that the times are the devices' own. */
export function bootSource(source, options = {}) {
  const settings = { board: 'hifive1-revb', core: 'ideal', ...options };
  const { machine, output } = boot(firmwareOf(assembled(`.globl main\nmain: ${source}\n`, settings)), settings);
  /** Runs to the next `ebreak`, and goes past it. */
  const toBreak = () => {
    const stop = machine.run({ maxCycles: machine.cycles + 100_000_000 });
    if (stop.reason !== 'ebreak') throw new Error(`no ebreak was reached: ${JSON.stringify(stop)}`);
    const { engine } = machine.system;
    const { stopsFor } = engine;
    const { registers } = machine;
    engine.stopsFor = () => false;
    machine.run({ quantum: 1 });
    engine.stopsFor = stopsFor;
    return registers;
  };
  return { machine, output, toBreak };
}

/** The changes of a pin so far. A `cycle` is right only while the clock's rate has not changed. */
export function changesOf(machine, pin) {
  const { signals, clock } = machine.system;
  return signals
    .changesSince(0)
    .changes.filter(({ signal }) => signal.name === pin)
    .map(({ seconds, level }) => ({ seconds, level, cycle: Math.round(seconds * clock.hertz) }));
}

export const gapsOf = (numbers) => numbers.slice(1).map((each, index) => each - numbers[index]);
