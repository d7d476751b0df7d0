/** The Board view's page: lays out its parts, and hands each the state that the extension sends. */

import { type ButtonState, DEFAULT_WINDOW } from '../../debug-adapter/board-protocol';
import { html, listOf, setText } from './elements';
import type { Send, ToBoard } from './messages';
import { button, led } from './parts';
import { pinGrid } from './pins';
import { formatLength, waveformChart } from './waveform';

declare function acquireVsCodeApi(): { postMessage: Send };

/** In seconds. */
const WINDOWS = [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, DEFAULT_WINDOW, 20, 60];

const vscode = acquireVsCodeApi();
const send: Send = (message) => vscode.postMessage(message);

const title = html('h1');
const time = html('span', { class: 'time' });
const realTime = html('input', { type: 'checkbox' });
const leds = listOf(html('div', { class: 'parts', role: 'group', 'aria-label': 'LEDs' }), led);
const buttons = listOf(html('div', { class: 'parts', role: 'group', 'aria-label': 'Buttons' }), (each: ButtonState) =>
  button(each, send),
);
const pins = pinGrid(send);
const pinHint = html('p', { class: 'hint' });
const inputs = html('fieldset', {}, buttons.element, html('h2', {}, 'Pins'), pins.element, pinHint);
const windows = html('select', {}, ...WINDOWS.map((value) => html('option', { value }, formatLength(value))));
const exporter = html('button', {}, 'Export VCD…');
const waveform = waveformChart();
const idle = html('p', {}, 'Start a program to see its board.');
const main = html(
  'main',
  { hidden: true },
  html('header', {}, title, time, html('label', {}, realTime, 'Real time')),
  leds.element,
  inputs,
  html('header', {}, html('h2', {}, 'Waveform'), html('label', {}, 'Window', windows), exporter),
  waveform.element,
);

/** What the controls were last set to. A state that was on its way must not undo what the user has just chosen. */
let shown: { isRealTime?: boolean; length?: number } = {};

function show({ state, isLive, canExport }: ToBoard): void {
  idle.hidden = state !== undefined;
  main.hidden = state === undefined;
  if (!state) return;
  const {
    isRealTime,
    waveform: { length },
  } = state;
  setText(title, state.board);
  setText(time, `${state.seconds.toFixed(6)} s${isLive ? '' : ', ended'}`);
  if (isRealTime !== shown.isRealTime) realTime.checked = isRealTime;
  if (length !== shown.length) windows.value = String(length);
  shown = { isRealTime, length };
  for (const control of [realTime, inputs, windows]) control.disabled = !isLive;
  exporter.disabled = !canExport;
  leds.update(state.leds);
  buttons.update(state.buttons);
  pins.update(state.pins);
  const hint = state.pins.some(({ canBeDriven }) => canBeDriven)
    ? 'A filled pin is high. Click one to drive it; Shift+click or Delete lets go.'
    : 'This board has no input pins.';
  setText(pinHint, hint);
  waveform.update(state.waveform);
}

realTime.addEventListener('change', () => send({ kind: 'realTime', isOn: realTime.checked }));
windows.addEventListener('change', () => send({ kind: 'window', seconds: Number(windows.value) }));
exporter.addEventListener('click', () => send({ kind: 'export' }));
window.addEventListener('message', ({ data }: MessageEvent<ToBoard>) => show(data));
document.body.append(idle, main);
send({ kind: 'ready' });
