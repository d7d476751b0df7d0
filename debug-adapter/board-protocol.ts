/** The requests and events about a board's pins. It imports nothing, so that a webview can share it. */

/** `auto` is on if the board has LEDs. */
export type RealTime = boolean | 'auto';

export interface LedState {
  readonly name: string;
  readonly pin: string;
  readonly color?: string;
  /** From 0 to 1: the share of the time since the last look for which it was lit. At a stop, whether it is lit. */
  readonly brightness: number;
}

export interface ButtonState {
  readonly name: string;
  readonly pin: string;
  readonly activeLow: boolean;
  readonly isPressed: boolean;
}

export interface PinState {
  readonly name: string;
  readonly level: boolean;
  readonly canBeDriven: boolean;
  /** The level that it is given from outside. An output takes no notice of it. */
  readonly driven?: boolean;
}

export interface Trace {
  readonly name: string;
  readonly kind: 'pin' | 'interrupt';
  /** A character for each equal part of the window: `0` or `1` at its end, `x` for several changes, `-` if unknown. */
  readonly columns: string;
}

export interface Waveform {
  /** The window, in simulated seconds. */
  readonly start: number;
  readonly length: number;
  readonly traces: readonly Trace[];
  /** The signals that have changed too, but for which there is no room. */
  readonly omitted: number;
}

export interface BoardState {
  readonly board: string;
  readonly seconds: number;
  readonly isRealTime: boolean;
  readonly leds: readonly LedState[];
  readonly buttons: readonly ButtonState[];
  readonly pins: readonly PinState[];
  readonly waveform: Waveform;
}

export interface BoardRequests {
  /** `window` is the waveform's length in seconds. By default it stays as it was. */
  'hartbeat.board': { readonly window?: number };
  /** With no `level`, lets go of the pin. */
  'hartbeat.drivePin': { readonly pin: string; readonly level?: boolean };
  'hartbeat.setRealTime': { readonly realTime: RealTime };
  'hartbeat.vcd': Record<string, never>;
}

export interface BoardEvents {
  /** What can no longer be asked for once a run has ended. Only for a board with pins. */
  'hartbeat.boardAtEnd': { readonly state: BoardState; readonly vcd: string };
}

/** In seconds. */
export const DEFAULT_WINDOW = 5;
