/** The sections of the regions and the interrupts: a card for each, with its figures and a histogram. */

import { breachOf } from '../../../simulator/profile/budgets';
import type { InterruptCost, RegionCost, Summary } from '../../../simulator/profile/model';
import { onHart, passesOf, remarksOn } from '../../../simulator/profile/words';
import { counted, duration, rounded } from '../../../simulator/support/format';
import { html } from '../elements';
import { type Actions, type Content, debugButton, figure, histogram, link, section } from './parts';

const LABELS = { min: 'Min', mean: 'Mean', max: 'Max', total: 'Total' } as const;
type Key = keyof typeof LABELS;

function spread(summary: Summary, keys: readonly Key[], below: (key: Key) => string): HTMLElement {
  const figures = keys.map((key) => figure(LABELS[key], rounded(summary[key]), below(key)));
  const { min, max } = summary;
  const picture = min < max ? histogram(summary.histogram, [min, max]) : '';
  return html('div', { class: 'spread' }, html('dl', {}, ...figures), picture);
}

function card(name: string, title: Content[], ...body: Content[]): HTMLElement {
  return html('article', { 'aria-label': name }, html('header', {}, ...title), ...body);
}

export function regionSection(regions: readonly RegionCost[], actions: Actions): HTMLElement {
  const cards = regions.map((region) => {
    const { name, count, seconds, slowestAt, slowestHart, budget } = region;
    const breach = breachOf(region);
    const title = [
      html('h3', {}, link(name, region, actions)),
      html(
        'span',
        { class: 'quiet grow' },
        passesOf(region) + (slowestHart === undefined ? '' : `, the slowest${onHart(slowestHart)}`),
      ),
      count > 0 ? debugButton('Debug the slowest pass', slowestAt, slowestHart, actions) : '',
    ];
    const keys: Key[] = count > 0 ? ['min', 'mean', 'max', 'total'] : ['total'];
    const kept = budget === undefined ? [] : [`Within its budget of ${counted(budget, 'cycle')}.`];
    return card(
      name,
      title,
      count > 0 || region.total > 0 ? spread(region, keys, (key) => duration(seconds[key])) : '',
      ...[...remarksOn(region), ...(breach ? [] : kept)].map((remark) => html('p', {}, remark)),
      breach ? html('p', { class: 'problem' }, `The ${breach}.`) : '',
    );
  });
  return section('Regions', ...cards);
}

export function interruptSection(interrupts: readonly InterruptCost[], actions: Actions): HTMLElement {
  const cards = interrupts.map((interrupt) => {
    const { name, latency, duration: run, latestAt, slowestAt, latestHart, slowestHart } = interrupt;
    const part = (title: string, summary: Summary, hart: number | undefined, debug: Content): Content[] =>
      summary.count === 0
        ? []
        : [
            html('header', {}, html('h4', { class: 'grow' }, title), debug),
            spread(summary, ['min', 'mean', 'max'], (key) => (key === 'max' ? onHart(hart).trim() : '')),
          ];
    const taken = `taken ${counted(latency.count, 'time')}, ${counted(run.total, 'cycle')} in all`;
    return card(
      name,
      [html('h3', {}, link(name, interrupt, actions)), html('span', { class: 'quiet' }, taken)],
      ...part(
        'Latency in cycles',
        latency,
        latestHart,
        debugButton('Debug the longest wait', latestAt, latestHart, actions),
      ),
      ...part(
        'Duration in cycles',
        run,
        slowestHart,
        debugButton('Debug the longest run', slowestAt, slowestHart, actions),
      ),
    );
  });
  return section('Interrupts', ...cards);
}
