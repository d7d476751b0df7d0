/** The small parts that the sections of the Profile view are made of. */

import type { Histogram, Placed, StallCycles } from '../../../simulator/profile/model';
import { onHart, shortPlace } from '../../../simulator/profile/words';
import { grouped, percent } from '../../../simulator/support/format';
import { rankedStalls } from '../../../simulator/timing/stalls';
import { html, styled } from '../elements';
import { KIND_NAMES, type Kind } from '../kinds';
import type { FromProfile } from '../messages';

/** What the view can have done. A page of its own has no editor to `send` to. */
export interface Actions {
  /** Present while the profile of one hart is shown. */
  readonly shownHart?: number | undefined;
  open(place: Placed): void;
  readonly send: ((message: FromProfile) => void) | undefined;
}

export type Content = Node | string;

export function section(title: string, ...children: Content[]): HTMLElement {
  return html('section', { 'aria-label': title }, html('h2', {}, title), ...children);
}

export function button(text: string, onClick: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const element = html('button', attributes, text);
  element.addEventListener('click', onClick);
  return element;
}

/** Plain text where there is no source. */
export function link(text: string, place: Placed, actions: Actions): HTMLElement {
  if (place.file === undefined) return html('span', { title: text }, text);
  return button(text, () => actions.open(place), {
    class: 'link',
    role: 'link',
    title: `${text}\n${shortPlace(place)}`,
  });
}

export function debugButton(text: string, cycle: number, of: number | undefined, actions: Actions): Content {
  const { send } = actions;
  const hart = of ?? actions.shownHart;
  const title = `Start the debugger, and stop at cycle ${grouped(cycle)}${onHart(hart)}`;
  return send ? button(text, () => send({ kind: 'debug', cycle, hart }), { title }) : '';
}

export function figure(label: string, value: string, below = ''): HTMLElement {
  return html(
    'div',
    { class: 'figure' },
    html('dt', {}, label),
    html('dd', {}, value),
    html('dd', { class: 'quiet' }, below),
  );
}

/** One cycle for each instruction, and then the stalls. */
export function kindsOf(instructions: number, stalls: StallCycles): [Kind, number][] {
  return [['run', instructions], ...rankedStalls(stalls).map((reason): [Kind, number] => [reason, stalls[reason]])];
}

export function stallBar(instructions: number, stalls: StallCycles): HTMLElement {
  const kinds = kindsOf(instructions, stalls);
  const label = kinds.map(([kind, cycles]) => `${grouped(cycles)} ${KIND_NAMES[kind]}`).join(', ');
  const total = kinds.reduce((sum, [, cycles]) => sum + cycles, 0);
  const parts = kinds.map(([kind, cycles]) =>
    styled(html('span', { 'data-kind': kind }), { flex: (100 * cycles) / total }),
  );
  return html('div', { class: 'stalls', role: 'img', 'aria-label': label, title: label }, ...parts);
}

/** A number over a bar of its share. */
export function withShare(cycles: number, whole: number, show = grouped): HTMLElement {
  const share = percent(cycles, whole);
  return styled(html('span', { class: 'share', title: share }, show(cycles)), { '--share': share });
}

/** A bin with anything in it has a bar that can be seen. */
export function histogram({ start, width, counts }: Histogram, [least, most]: readonly number[]): HTMLElement {
  const highest = Math.max(...counts);
  const texts = counts.map((count, bin) => {
    const [from, to] = [Math.max(least, start + bin * width), Math.min(most, start + (bin + 1) * width - 1)];
    return `${from === to ? grouped(from) : `${grouped(from)} to ${grouped(to)}`} cycles: ${grouped(count)}`;
  });
  const bars = counts.map((count, bin) =>
    styled(html('span', { title: texts[bin] }), {
      '--height': count === 0 ? '0px' : `max(2px, ${(100 * count) / highest}%)`,
    }),
  );
  const label = `Histogram. ${texts.filter((_, bin) => counts[bin] > 0).join('; ')}`;
  return html(
    'div',
    { class: 'histogram', role: 'img', 'aria-label': label },
    html('div', { class: 'bins' }, ...bars),
    html('div', { class: 'axis' }, html('span', {}, grouped(least)), html('span', {}, `${grouped(most)} cycles`)),
  );
}
