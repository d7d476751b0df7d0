/** Drives a board's devices with random accesses, as firmware might, while no hart runs. */

import { bootSource, FE310 } from './devices';

const WATCHDOG_KEY = 0x51f15e;

/** Values that start something in a control register, lie near a wrap, or are small enough to be reached soon. */
function valueFor({ name }, { word, below, pick }) {
  if (name === 'pwmcfg')
    return (pick([0, 0, word()]) & 0xff0f0500) | pick([0x1000, 0x1200, 0x1200, 0x2200, 0]) | below(3);
  if (/^(rtc|wdog)cfg$/.test(name)) return pick([0x1000, 0x1200, 0]) | below(3);
  if (name === 'txctrl') return pick([0, 1, 1, 1, 3]) | (below(8) << 16);
  if (/^(ie|.*_ie|ENABLE.*)$/.test(name)) return pick([0, 0, 0, word()]);
  if (/^(div|pwmcmp.|pwmcount)$/.test(name)) return pick([below(4), below(40), below(300)]);
  return pick([word(), word(), below(4), below(300), 0, 2 ** 32 - 1 - below(20)]);
}

export function randomBoard(random, options) {
  const { machine, output } = bootSource('1: j 1b', options);
  const { system } = machine;
  const { bus, clock, signals } = system;
  const devices = bus.devices.filter(({ device }) => device.registers.some(({ name }) => name !== 'FINISHER'));
  const inputs = signals.all.filter(({ onDriven }) => onDriven);
  /** One access, or something from outside. */
  const act = (placed = random.pick(devices)) => {
    const register = random.pick(placed.device.registers);
    const address = placed.base + register.offset;
    const choice = random.below(20);
    if (placed.name === 'WDOG') placed.write(FE310.WDOG + 0x1c, 4, WATCHDOG_KEY);
    if (choice === 0) machine.type(Uint8Array.of(random.below(256)));
    else if (choice === 1 && inputs.length > 0) random.pick(inputs).drive(random.pick([true, false, undefined]));
    else if (choice < 6) return placed.read(address, register.size);
    else placed.write(address, register.size, valueFor(register, random) >>> 0);
  };
  const wait = (cycles) => {
    clock.now += cycles;
    clock.ringDueAlarms();
  };
  return { machine, output, devices, act, wait };
}
