/** The core-local interruptor: `mtime`, and for each hart a timer comparator and a software interrupt. */

import type { Device, DeviceRegister } from '../../board/device';
import { type DeviceContext, defineDevice } from '../../board/device-model';
import { fieldsOf, forever } from '../../board/registers';
import type { InterruptInputs } from '../../board/wiring';

const MSIP = 0x0000;
const MTIMECMP = 0x4000;
const MTIME = 0xbff8;

const SOFTWARE_INTERRUPT = 3;
const TIMER_INTERRUPT = 7;
const WORD = 2 ** 32;

/** A 64-bit value as its low and high word. */
type Words = [number, number];

interface HartPart {
  readonly software: { msip: number };
  readonly deadline: { mtimecmp: Words };
  readonly registers: readonly DeviceRegister[];
}

export const CLINT = defineDevice({
  description: 'Timer and software interrupts',
  size: 0x10000,
  options: {},
  clock: 'timebase',
  treeBinding: {
    name: 'clint',
    properties: ({ toEachHart }) => ({
      compatible: ['sifive,clint0', 'riscv,clint0'],
      'interrupts-extended': toEachHart(SOFTWARE_INTERRUPT, TIMER_INTERRUPT),
    }),
  },
  create,
});

function create({ clock, clockLine, harts }: DeviceContext<object>): Device {
  /** `mtime` was `written` at the tick `writtenAt`. */
  const timer = { written: [0, 0] as Words, writtenAt: 0 };
  const ticks = (): number => clockLine.ticks();
  const time = (half: number): number => {
    const low = timer.written[0] + ticks() - timer.writtenAt;
    return half === 0 ? low >>> 0 : (timer.written[1] + Math.floor(low / WORD)) % WORD;
  };

  const updates: (() => void)[] = [];
  const updateAll = (): void => {
    for (const update of updates) update();
  };
  clockLine.onRateChange.push(updateAll);
  const addComparator: NonNullable<Device['addComparator']> = (hartId, interrupt, deadline) => {
    const update = (): void => {
      const words = deadline();
      const ticksLeft = words ? (words[1] - time(1)) * WORD + (words[0] - time(0)) : Infinity;
      harts[hartId].setPending(interrupt, ticksLeft <= 0);
      clock.set(alarm, words && ticksLeft > 0 ? clockLine.cycleOfTick(ticks() + ticksLeft) : Infinity);
    };
    const alarm = clock.createAlarm(update);
    updates.push(update);
    update();
    return update;
  };

  const createHartRegisters = (hart: InterruptInputs, id: number): HartPart => {
    const [software, deadline] = [{ msip: 0 }, { mtimecmp: [0, 0] as Words }];
    const update = addComparator(id, TIMER_INTERRUPT, () => deadline.mtimecmp);
    const msip: DeviceRegister = {
      name: `MSIP${id}`,
      description: 'The software interrupt.',
      fields: fieldsOf({ msip: [0, 'It is pending.'] }),
      offset: MSIP + 4 * id,
      size: 4,
      value: () => software.msip,
      steadyUntil: forever,
      write(value) {
        software.msip = value & 1;
        hart.setPending(SOFTWARE_INTERRUPT, software.msip === 1);
      },
    };
    const mtimecmp = wordPair(
      `MTIMECMP${id}`,
      'the time from which the timer interrupt is pending',
      MTIMECMP + 8 * id,
      (half) => deadline.mtimecmp[half],
      (half, value) => {
        deadline.mtimecmp = half === 0 ? [value, deadline.mtimecmp[1]] : [deadline.mtimecmp[0], value];
        update();
      },
    );
    return { software, deadline, registers: [msip, ...mtimecmp.map((half) => ({ steadyUntil: forever, ...half }))] };
  };

  const perHart = harts.map(createHartRegisters);
  const setTime = (written: Words): void => {
    Object.assign(timer, { written, writtenAt: ticks() });
    updateAll();
  };
  const mtime = wordPair('MTIME', 'the real-time counter', MTIME, time, (half, value) =>
    setTime(half === 0 ? [value, time(1)] : [time(0), value]),
  ).map(
    (register, half): DeviceRegister => ({
      followsTime: true,
      steadyUntil: () => clockLine.cycleOfTick(ticks() + (half === 0 ? 1 : WORD - time(0))),
      cyclesPerCount: half === 0 ? () => clockLine.cyclesPerTick() : undefined,
      ...register,
    }),
  );
  return {
    registers: [...perHart.flatMap(({ registers }) => registers), ...mtime],
    states: perHart.map(({ software }) => software),
    // As on the FE310 and in QEMU, a reset clears `msip` and `mtime`, and leaves `mtimecmp`.
    retained: [timer, ...perHart.map(({ deadline }) => deadline)],
    time,
    timeRegister: (half) => mtime[half],
    addComparator,
    reset() {
      for (const hart of harts) hart.setPending(SOFTWARE_INTERRUPT, false);
      setTime([0, 0]);
    },
  };
}

function wordPair(
  name: string,
  meaning: string,
  offset: number,
  read: (half: number) => number,
  write: (half: number, value: number) => void,
): DeviceRegister[] {
  return [0, 1].map((half) => ({
    name: half === 0 ? name : `${name}H`,
    description: `The ${half === 0 ? 'low' : 'high'} word of ${meaning}.`,
    offset: offset + 4 * half,
    size: 4,
    value: () => read(half),
    write: (value) => write(half, value),
  }));
}
