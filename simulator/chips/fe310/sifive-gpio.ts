/** SiFive's GPIO: 32 pins, each with its own interrupt and two hardware functions. */

import type { Device, DeviceRegister } from '../../board/device';
import { type DeviceContext, defineDevice } from '../../board/device-model';
import type { Driver, Net } from '../../board/nets';
import { bitsIn, describeRegister, eachBit, forever } from '../../board/registers';
import type { Signal } from '../../board/signals';
import { lowestBit } from '../../support/bit-sets';
import { mapOf } from '../../support/schema';

const PINS = 32;
const ALL_PINS = -1;

/** In the order of their addresses. */
const DESCRIPTIONS = {
  input_val: 'The level of each pin whose input is enabled.',
  input_en: 'The pins that are inputs.',
  output_en: 'The pins that are outputs.',
  output_val: 'The levels of the outputs.',
  pue: 'The pins with a pull-up.',
  ds: 'The pins with the stronger drive.',
  rise_ie: 'The pins that interrupt on a rise.',
  rise_ip: 'The pins that have risen. A written 1 clears it.',
  fall_ie: 'The pins that interrupt on a fall.',
  fall_ip: 'The pins that have fallen. A written 1 clears it.',
  high_ie: 'The pins that interrupt when high.',
  high_ip: 'The pins that have been high. A written 1 clears it.',
  low_ie: 'The pins that interrupt when low.',
  low_ip: 'The pins that have been low. A written 1 clears it.',
  iof_en: 'The pins that a peripheral controls.',
  iof_sel: 'Which of its two functions each of those has.',
  out_xor: 'The outputs that are inverted.',
};

/** What a pin can be given to: a `line` of a port, or else a plain output. */
interface HardwareFunction {
  readonly signal: Signal;
  readonly line: Net | undefined;
}

type Name = keyof typeof DESCRIPTIONS;
type Context = DeviceContext<{ readonly functions: Readonly<Record<string, readonly (string | null)[]>> | undefined }>;

const NAMES = Object.keys(DESCRIPTIONS) as Name[];
/** The index of each register. */
const At = Object.fromEntries(NAMES.map((name, index) => [name, index])) as Readonly<Record<Name, number>>;

export const SIFIVE_GPIO = defineDevice({
  description: 'General-purpose pins',
  size: 0x1000,
  interrupts: PINS,
  pins: () => ({ count: PINS, canBeInputs: true }),
  options: {
    functions: {
      ...mapOf(
        { type: 'array', maxItems: 2, items: { type: ['string', 'null'] } },
        'By pin, the signals of its two hardware functions, such as PWM1.0 or UART0.tx.',
      ),
      names: 'signal',
    },
  },
  create: (context) => new Gpio(context),
});

/** Firmware that toggles a pin comes here at each store. So the registers lie in a typed array, and only the pins that change are visited. */
class Gpio implements Device {
  readonly registers: readonly DeviceRegister[];
  readonly states: readonly object[];
  private readonly kept = new Int32Array(NAMES.length);
  /** As last applied: the pins that are outputs, their values or else the pull-ups, the levels, and the interrupts. */
  private readonly state = { outputs: 0, own: 0, levels: 0, raised: 0 };
  private readonly drivers: readonly Driver[];
  /** By pin, and then by its bit of `iof_sel`. */
  private readonly functions: readonly (readonly (HardwareFunction | undefined)[])[];
  /** While it sets its pins, it samples them once at the end and not at each change. */
  private isDriving = false;

  constructor(private readonly context: Context) {
    const { pins, nets, signals, options } = context;
    this.states = [this.state, this.kept];
    this.drivers = pins.map((pin) => pin.addDriver());
    this.functions = pins.map((_, number) =>
      (options.functions?.[number] ?? []).map((name) =>
        name ? { signal: signals.named(name), line: nets.find(name) } : undefined,
      ),
    );
    this.registers = NAMES.map((name, index) => this.registerFor(name, index));
    for (const [number, pin] of pins.entries()) this.connect(pin, number);
  }

  refresh(): void {
    this.state.levels = this.context.pins.reduce((levels, { level }, number) => levels | (Number(level) << number), 0);
    this.update(ALL_PINS);
  }

  private registerFor(name: Name, index: number): DeviceRegister {
    const { kept } = this;
    const { clock } = this.context;
    const [isInput, isFlags] = [name === 'input_val', name.endsWith('_ip')];
    const choosesWatchers = name.endsWith('_ie') || name.startsWith('iof_');
    const sampled = (): number => {
      clock.catchUp();
      return kept[index] >>> 0;
    };
    /** Deferred alarms reach the inputs only through the pins that peripherals control. */
    const nextSample = (): number => {
      clock.catchUp();
      return kept[At.iof_en] & kept[At.input_en] ? clock.nextDeferred : Infinity;
    };
    const write = (value: number): void => {
      if (choosesWatchers) clock.reviewDeferrals();
      else clock.catchUp();
      kept[index] = isFlags ? kept[index] & ~value : value;
      this.update(0);
    };
    return {
      ...describeRegister(name, {
        offset: 4 * index,
        description: DESCRIPTIONS[name],
        fields: eachBit('pin', PINS),
        access: isInput ? 'read-only' : undefined,
        actsOnOne: isFlags ? -1 : 0,
      }),
      value: isInput || isFlags ? sampled : () => kept[index] >>> 0,
      steadyUntil: isInput || isFlags ? nextSample : forever,
      write: isInput ? undefined : name === 'output_val' ? this.outputWriter() : write,
      quietBits: name === 'output_val' ? () => this.quietOutputs() : undefined,
    };
  }

  /** The bits of `output_val` whose change would show only in the waveform. */
  private quietOutputs(): number {
    const { kept, state, drivers } = this;
    const driven = state.outputs & ~kept[At.iof_en];
    let heard = driven & kept[At.input_en];
    for (let rest = driven & ~heard; rest !== 0; rest &= rest - 1)
      if (!drivers[lowestBit(rest)].isAlone) heard |= rest & -rest;
    return ~heard;
  }

  /** Pins that nothing else is wired to are flipped directly. Any other pin takes the general path. */
  private outputWriter(): (value: number) => void {
    const { kept, state, drivers } = this;
    const { clock } = this.context;
    const { output_val, iof_en, input_en } = At;
    return (value) => {
      clock.catchUp();
      const flipped = (kept[output_val] ^ value) & state.outputs & ~kept[iof_en];
      kept[output_val] = value;
      let rest = flipped;
      while (rest !== 0 && drivers[lowestBit(rest)].flipIfAlone()) rest &= rest - 1;
      state.own ^= flipped ^ rest;
      state.levels ^= flipped ^ rest;
      if (rest !== 0 || (flipped & kept[input_en]) !== 0) this.update(0);
    };
  }

  private connect(pin: Net, number: number): void {
    const { kept, state } = this;
    const bit = 1 << number;
    pin.routedLine = () => this.functionOf(number)?.line;
    pin.signal.follow(
      () => {
        state.levels = pin.signal.isHigh ? state.levels | bit : state.levels & ~bit;
        if (!this.isDriving) this.sample(0);
      },
      () => ((kept[At.rise_ie] | kept[At.fall_ie] | kept[At.high_ie] | kept[At.low_ie]) & bit) !== 0,
    );
    for (const source of this.functions[number]) {
      const isChosen = (): boolean => this.functionOf(number) === source;
      source?.signal.follow(
        () => isChosen() && this.update(0),
        () => isChosen() && pin.signal.isWatched,
      );
    }
  }

  private functionOf(number: number): HardwareFunction | undefined {
    const { kept } = this;
    return bitsIn(kept[At.iof_en], number) ? this.functions[number][bitsIn(kept[At.iof_sel], number)] : undefined;
  }

  /** The `stale` pins are set even if they have not changed. */
  private update(stale: number): void {
    this.setPins(stale);
    this.sample(stale);
  }

  private setPins(stale: number): void {
    const { kept, state } = this;
    const given = kept[At.iof_en];
    let outputs = kept[At.output_en] & ~given;
    let values = kept[At.output_val] & ~given;
    for (let rest = given; rest !== 0; rest &= rest - 1) {
      const number = lowestBit(rest);
      const source = this.functionOf(number);
      if (source && (source.line?.isOutput ?? true)) outputs |= 1 << number;
      if (source?.signal.isHigh) values |= 1 << number;
    }
    const own = ((values ^ kept[At.out_xor]) & outputs) | (kept[At.pue] & ~outputs);
    const changed = stale | (outputs ^ state.outputs) | (own ^ state.own);
    state.outputs = outputs;
    state.own = own;
    this.isDriving = true;
    for (let rest = changed; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      const driver = this.drivers[lowestBit(rest)];
      if (outputs & bit) driver.drive((own & bit) !== 0);
      else if (own & bit) driver.pull(true);
      else driver.release();
    }
    this.isDriving = false;
  }

  private sample(stale: number): void {
    const { kept, state } = this;
    const was = kept[At.input_val];
    const is = state.levels & kept[At.input_en];
    kept[At.input_val] = is;
    kept[At.rise_ip] |= is & ~was;
    kept[At.fall_ip] |= was & ~is;
    kept[At.high_ip] |= is;
    kept[At.low_ip] |= ~is;
    const raised =
      (kept[At.rise_ip] & kept[At.rise_ie]) |
      (kept[At.fall_ip] & kept[At.fall_ie]) |
      (kept[At.high_ip] & kept[At.high_ie]) |
      (kept[At.low_ip] & kept[At.low_ie]);
    const changed = stale | (raised ^ state.raised);
    state.raised = raised;
    for (let rest = changed; rest !== 0; rest &= rest - 1)
      this.context.interrupt((raised & rest & -rest) !== 0, lowestBit(rest));
  }
}
