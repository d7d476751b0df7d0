/** Serves the requests about the board: its LEDs, buttons and pins, their history, and the pace. */

import { InputError } from '../simulator';
import type { Signal } from '../simulator/board/signals';
import { vcdOf } from '../simulator/board/vcd';
import type { Button } from '../simulator/chips/board';
import { inputNaming } from '../simulator/support/options';
import { checked } from '../simulator/support/validation';
import { type BoardState, DEFAULT_WINDOW, type LedState, type RealTime, type Waveform } from './board-protocol';
import { waveformOf } from './board-waveform';
import type { Client } from './client';
import type { Execution } from './execution';
import type { Target } from './launch';
import { REAL_TIME } from './launch-schema';
import type { Pause } from './stops';

/** In seconds. */
const SHORTEST_WINDOW = 1e-6;
const LONGEST_WINDOW = 3600;

export class BoardAccess {
  realTime: RealTime = false;
  private window = DEFAULT_WINDOW;
  /** The time of the last look, and for how long each LED's pin had been high by then. */
  private lastLook = { seconds: Infinity, secondsHigh: [] as number[] };
  /** A client keeps asking at a stop, and a full log is slow to go through. An edit makes a new `Pause`. */
  private drawn: { pause: Pause | undefined; seconds: number; waveform: Waveform } | undefined;

  constructor(
    private readonly client: Client,
    private readonly target: Target,
    private readonly execution: Execution,
    private readonly onEdited: () => void,
  ) {}

  state(window: unknown = this.window): BoardState {
    if (typeof window !== 'number' || window < SHORTEST_WINDOW || window > LONGEST_WINDOW)
      throw new InputError(`"window" must be a number of seconds from ${SHORTEST_WINDOW} to ${LONGEST_WINDOW}`);
    this.window = window;
    const { board, seconds } = this.target.machine;
    return {
      board: board.name,
      seconds,
      isRealTime: this.execution.pace.isOn,
      leds: this.lookAtLeds(),
      buttons: (board.buttons ?? []).map((button) => {
        const { name, pin, activeLow = false } = button;
        return { name, pin, activeLow, isPressed: this.pinOf(button).driven === !activeLow };
      }),
      pins: this.pins.map(({ name, level, driven, onDriven }) => ({
        name,
        level,
        driven,
        canBeDriven: onDriven !== undefined,
      })),
      waveform: this.waveform(),
    };
  }

  drivePin(pin: unknown, level: unknown): void {
    this.target.inputs.drive(pin, level);
    if (this.execution.pause) this.onEdited();
  }

  setRealTime(given: unknown): void {
    const realTime = checked(REAL_TIME, inputNaming(given), '"realTime"');
    this.realTime = realTime;
    this.execution.pace.turn(realTime === 'auto' ? Boolean(this.target.machine.board.leds?.length) : realTime);
  }

  vcd(): string {
    const { system, board, seconds } = this.target.machine;
    return vcdOf(system.signals, board.name, seconds);
  }

  reportEnd(): void {
    if (this.pins.length > 0) this.client.send('hartbeat.boardAtEnd', { state: this.state(), vcd: this.vcd() });
  }

  private get pins(): Signal[] {
    return this.target.machine.system.signals.all.filter(({ kind }) => kind === 'pin');
  }

  private pinOf({ pin }: Button): Signal {
    return this.target.machine.system.signals.named(pin);
  }

  private waveform(): Waveform {
    const { drawn, window } = this;
    const { pause } = this.execution;
    const { system, seconds } = this.target.machine;
    const isSameMoment = pause && drawn?.pause === pause && drawn.seconds === seconds;
    if (isSameMoment && drawn.waveform.length === window) return drawn.waveform;
    this.drawn = { pause, seconds, waveform: waveformOf(system.signals, seconds, window) };
    return this.drawn.waveform;
  }

  private lookAtLeds(): LedState[] {
    const { board, seconds } = this.target.machine;
    const { leds = [] } = board;
    const before = this.lastLook;
    const pins = leds.map((led) => this.pinOf(led));
    const secondsHigh = pins.map((pin) => pin.secondsHigh + (pin.level ? seconds - pin.changedAt : 0));
    this.lastLook = { seconds, secondsHigh };
    const elapsed = this.execution.isRunningForwards ? seconds - before.seconds : 0;
    return leds.map(({ name, pin, color, activeLow }, index) => {
      const duty = elapsed > 0 ? (secondsHigh[index] - before.secondsHigh[index]) / elapsed : Number(pins[index].level);
      const lit = Math.min(1, Math.max(0, activeLow ? 1 - duty : duty));
      return { name, pin, color, brightness: Math.round(lit * 1000) / 1000 };
    });
  }
}
