/** The grid of pins, in which an input can be driven high or low and be let go of. */

import type { PinState } from '../../debug-adapter/board-protocol';
import { html, listOf, setAttributes, type Widget } from './elements';
import type { Send } from './messages';

interface Port {
  readonly name: string;
  readonly pins: PinState[];
}

const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

export function pinGrid(send: Send): Widget<readonly PinState[]> {
  const ports = listOf(html('div'), (each: Port) => port(each, send));
  return { element: ports.element, update: (pins) => ports.update(portsOf(pins)) };
}

function portsOf(pins: readonly PinState[]): Port[] {
  const portOf = ({ name }: PinState): string => name.slice(0, name.lastIndexOf('.'));
  return [...new Set(pins.map(portOf))].map((name) => ({ name, pins: pins.filter((each) => portOf(each) === name) }));
}

/** A port is one stop for Tab, and the arrow keys move within it. */
function port({ name }: Port, send: Send): Widget<Port> {
  const row = html('div', { class: 'pins', role: 'toolbar', 'aria-label': `Pins of ${name}` });
  const list = listOf(row, (each: PinState) => pin(each, send));
  const cells = (): HTMLButtonElement[] => [...row.querySelectorAll('button')];
  row.addEventListener('keydown', (event) => {
    if (!Object.hasOwn(MOVES, event.key)) return;
    event.preventDefault();
    const all = cells();
    const index = all.indexOf(event.target as HTMLButtonElement) + MOVES[event.key];
    all[Math.max(0, Math.min(all.length - 1, index))].focus();
  });
  row.addEventListener('focusin', ({ target }) => {
    for (const cell of cells()) cell.tabIndex = cell === target ? 0 : -1;
  });
  const update = ({ pins }: Port): void => {
    list.update(pins);
    if (!row.querySelector('[tabindex="0"]')) cells()[0].tabIndex = 0;
  };
  return { element: html('div', { class: 'port' }, html('span', { class: 'name' }, name), row), update };
}

function pin(initial: PinState, send: Send): Widget<PinState> {
  const { name } = initial;
  const element = html('button', { class: 'pin', tabindex: -1 }, name.slice(name.lastIndexOf('.') + 1));
  let state = initial;
  const drive = (level: boolean | undefined): void => {
    if (state.canBeDriven) send({ kind: 'drive', pin: name, level });
  };
  element.addEventListener('click', ({ shiftKey }) => drive(shiftKey ? undefined : !(state.driven ?? state.level)));
  element.addEventListener('keydown', ({ key }) => {
    if (key === 'Delete' || key === 'Backspace') drive(undefined);
  });
  const update = (latest: PinState): void => {
    state = latest;
    const { level, driven, canBeDriven } = state;
    const label = `${name}: ${levelName(level)}${driven === undefined ? '' : `, driven ${levelName(driven)}`}`;
    setAttributes(element, { 'aria-label': label, title: label, 'aria-disabled': !canBeDriven });
    element.classList.toggle('high', level);
    element.classList.toggle('driven', driven !== undefined);
  };
  return { element, update };
}

function levelName(level: boolean): string {
  return level ? 'high' : 'low';
}
