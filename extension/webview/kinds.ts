/** What a cycle can go on, and a legend of the colours for that. */

import { STALL_NAMES, type StallReason } from '../../simulator/timing/stalls';
import { html } from './elements';

export type Kind = 'run' | StallReason;

export const KIND_NAMES: Readonly<Record<Kind, string>> = { run: 'executing', ...STALL_NAMES };

export function legend(entries: readonly (readonly [kind: string, text: string])[]): HTMLElement {
  return html('div', { class: 'legend' }, ...entries.map(([kind, text]) => html('span', { 'data-kind': kind }, text)));
}
