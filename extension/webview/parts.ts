/** The LEDs and the buttons of a board. */

import type { ButtonState, LedState } from '../../debug-adapter/board-protocol';
import { html, setAttributes, type Widget } from './elements';
import type { Send } from './messages';

/** In milliseconds. Firmware that polls or debounces would miss a shorter press. */
const SHORTEST_PRESS = 100;
/** The eye sees a short duty as brighter than it is. */
const GAMMA = 2.2;

export function led({ name }: LedState): Widget<LedState> {
  const light = html('span', { class: 'light' });
  const element = html('div', { class: 'led', role: 'img' }, html('span', { class: 'lens' }, light), name);
  const update = ({ pin, color = 'red', brightness }: LedState): void => {
    const shown = brightness === 0 ? 'off' : brightness === 1 ? 'on' : `${Math.ceil(100 * brightness)}%`;
    setAttributes(element, { 'aria-label': `LED ${name}: ${shown}`, title: pin, 'data-color': color });
    light.style.opacity = String(brightness ** (1 / GAMMA));
  };
  return { element, update };
}

/** It is down for as long as the pointer, Space or Enter is. */
export function button(initial: ButtonState, send: Send): Widget<ButtonState> {
  const element = html('button', { class: 'push' }, initial.name);
  let state = initial;
  let pressedAt: number | undefined;
  let releasing: number | undefined;

  const press = (): void => {
    if (pressedAt !== undefined) return;
    clearTimeout(releasing);
    pressedAt = performance.now();
    send({ kind: 'drive', pin: state.pin, level: !state.activeLow });
  };
  const release = (): void => {
    if (pressedAt === undefined) return;
    const rest = pressedAt + SHORTEST_PRESS - performance.now();
    releasing = setTimeout(() => send({ kind: 'drive', pin: state.pin }), rest);
    pressedAt = undefined;
  };
  const onKey = (action: () => void) => (event: KeyboardEvent) => {
    if (event.key !== ' ' && event.key !== 'Enter') return;
    event.preventDefault();
    action();
  };

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || element.matches(':disabled')) return;
    element.setPointerCapture(event.pointerId);
    press();
  });
  for (const name of ['pointerup', 'pointercancel', 'blur']) element.addEventListener(name, release);
  element.addEventListener('keydown', onKey(press));
  element.addEventListener('keyup', onKey(release));
  // A screen reader clicks with neither a pointer nor a key.
  element.addEventListener('click', ({ detail }) => {
    if (detail > 0) return;
    press();
    release();
  });

  const update = (latest: ButtonState): void => {
    state = latest;
    setAttributes(element, { 'aria-pressed': state.isPressed, title: state.pin });
  };
  return { element, update };
}
