/** The flame graph. Each bar is a call stack, as wide as its cycles, under the one that called it. */

import { type FullProfile, nameOfStack, type Placed, totalsOf } from '../../../simulator/profile/model';
import { shortPlace } from '../../../simulator/profile/words';
import { counted, grouped, percent } from '../../../simulator/support/format';
import { html, moveFocus, styled } from '../elements';
import type { Actions } from './parts';

/** Bars of a smaller share of the width, or deeper below the one that is zoomed to, appear on zooming in. */
const NARROWEST = 0.002;
const DEEPEST = 60;
const HINT = 'Click or Enter: source. Double-click or Space: zoom. Escape: zoom out. Arrows: move.';

interface Bar {
  readonly name: string;
  readonly place: Placed;
  readonly parent: Bar | undefined;
  readonly children: Bar[];
  readonly total: number;
  readonly self: number;
  readonly calls: number;
  readonly isInterrupt: boolean;
}

function barsOf(profile: FullProfile): Bar {
  const totals = totalsOf(profile.stacks);
  const root = { name: 'all', place: {}, parent: undefined, children: [], total: profile.cycles, self: 0, calls: 0 };
  const bars: Bar[] = [{ ...root, isInterrupt: false }];
  for (const [index, stack] of profile.stacks.entries()) {
    const parent = bars[stack.parent + 1];
    const name = nameOfStack(profile, stack);
    const interrupt =
      typeof stack.function === 'string' ? profile.interrupts.find((each) => each.name === name) : undefined;
    const place = typeof stack.function === 'number' ? profile.functions[stack.function] : (interrupt ?? {});
    const isInterrupt = parent.isInterrupt || interrupt !== undefined;
    const bar = {
      name,
      place,
      parent,
      children: [],
      total: totals[index],
      self: stack.self,
      calls: stack.calls,
      isInterrupt,
    };
    bars.push(bar);
    parent.children.push(bar);
  }
  return bars[0];
}

export class FlameGraph {
  readonly element: HTMLElement;
  private readonly canvas = html('div', { class: 'flame', role: 'tree', 'aria-label': 'Call stacks' });
  private readonly details = html('p', { class: 'details' });
  private readonly root: Bar;
  private readonly drawn = new Map<Bar, HTMLElement>();
  private zoomed: Bar;
  private matches: ((name: string) => boolean) | undefined;

  constructor(
    private readonly profile: FullProfile,
    private readonly actions: Actions,
  ) {
    this.root = barsOf(profile);
    this.zoomed = this.root;
    this.element = html('div', {}, this.canvas, this.details);
    this.canvas.addEventListener('mouseleave', () => this.describe(undefined));
    this.draw();
    this.describe(undefined);
  }

  highlight(matches: ((name: string) => boolean) | undefined): void {
    this.matches = matches;
    for (const [{ name }, element] of this.drawn) element.classList.toggle('dim', matches?.(name) === false);
  }

  private draw(): void {
    const { zoomed, drawn, canvas } = this;
    drawn.clear();
    const above: Bar[] = [];
    for (let bar = zoomed.parent; bar; bar = bar.parent) above.unshift(bar);
    // The root stays, so that there is always a way back.
    above.splice(1, Math.max(0, above.length - DEEPEST));
    for (const [depth, bar] of above.entries()) this.add(bar, depth, 0, 1).classList.add('above');
    let rows = 0;
    const place = (bar: Bar, depth: number, left: number): void => {
      this.add(bar, depth, left, bar.total / (zoomed.total || 1));
      rows = Math.max(rows, depth + 1);
      let start = left;
      for (const child of depth - above.length < DEEPEST ? bar.children : []) {
        if (child.total >= NARROWEST * zoomed.total) place(child, depth + 1, start);
        start += child.total / zoomed.total;
      }
    };
    place(zoomed, above.length, 0);
    styled(canvas, { '--rows': rows }).replaceChildren(...drawn.values());
    (drawn.get(zoomed) as HTMLElement).tabIndex = 0;
    this.highlight(this.matches);
  }

  private add(bar: Bar, depth: number, left: number, width: number): HTMLElement {
    const { name, total, self, isInterrupt } = bar;
    const { cycles } = this.profile;
    const attributes = {
      class: bar === this.root ? 'bar root' : isInterrupt ? 'bar interrupt' : 'bar',
      role: 'treeitem',
      tabindex: -1,
      'aria-level': depth + 1,
      'aria-label': `${name}, ${counted(total, 'cycle')}, ${percent(total, cycles)}`,
    };
    const element = html('div', attributes, name, html('span', { class: 'percent' }, percent(total, cycles)));
    // The more of the run is a bar's own, the hotter it is.
    const heat = `${72 * Math.sqrt(self / (cycles || 1))}%`;
    styled(element, { left: `${100 * left}%`, width: `${100 * width}%`, '--depth': depth, '--strength': heat });
    element.addEventListener('mouseenter', () => this.describe(bar));
    element.addEventListener('focus', () => this.describe(bar));
    element.addEventListener('click', () => (bar.place.file ? this.actions.open(bar.place) : this.zoom(bar)));
    element.addEventListener('dblclick', () => this.zoom(bar));
    element.addEventListener('keydown', (event) => this.press(bar, event));
    this.drawn.set(bar, element);
    return element;
  }

  private press(bar: Bar, event: KeyboardEvent): void {
    const siblings = bar.parent?.children ?? [];
    const moveTo = (other: Bar | undefined): void => {
      if (other && !this.drawn.has(other)) this.zoom(other);
      else if (other) moveFocus(this.canvas, this.drawn.get(other));
    };
    const keys: Record<string, (() => void) | undefined> = {
      Enter: () => this.actions.open(bar.place),
      ' ': () => this.zoom(bar),
      Escape: () => this.zoom(this.root),
      ArrowUp: () => moveTo(bar.parent),
      ArrowDown: () => moveTo(bar.children.find((child) => this.drawn.has(child)) ?? bar.children[0]),
      ArrowLeft: () => moveTo(siblings[siblings.indexOf(bar) - 1]),
      ArrowRight: () => moveTo(siblings[siblings.indexOf(bar) + 1]),
    };
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]?.();
  }

  private zoom(bar: Bar): void {
    this.zoomed = bar;
    this.draw();
    moveFocus(this.canvas, this.drawn.get(bar));
  }

  private describe(bar: Bar | undefined): void {
    if (!bar?.parent) {
      this.details.replaceChildren(html('span', { class: 'quiet' }, HINT));
      return;
    }
    const { name, total, self, calls, place } = bar;
    const figures = [
      `${counted(total, 'cycle')} (${percent(total, this.profile.cycles)})`,
      `${grouped(self)} of its own`,
      calls > 0 && counted(calls, 'call'),
      shortPlace(place),
    ];
    this.details.replaceChildren(html('strong', {}, name), ` ${figures.filter(Boolean).join(' · ')}`);
  }
}
