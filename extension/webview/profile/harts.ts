/** The choice of a hart, and the section that sets the harts side by side. */

import type { FullProfile } from '../../../simulator/profile/model';
import { busiestFunction, cyclesPerInstruction } from '../../../simulator/profile/words';
import { grouped } from '../../../simulator/support/format';
import { html, styled } from '../elements';
import { button, section, stallBar } from './parts';
import { type Column, table } from './table';

/** With no hart, it chooses all. */
export type ChooseHart = (hart: number | undefined) => void;

export function hartChoice(count: number, chosen: number | undefined, choose: ChooseHart): HTMLElement {
  const names = ['All harts', ...Array.from({ length: count }, (_, hart) => `Hart ${hart}`)];
  const select = html('select', { 'aria-label': 'Hart' }, ...names.map((name) => html('option', {}, name)));
  select.selectedIndex = (chosen ?? -1) + 1;
  select.addEventListener('change', () => choose(select.selectedIndex === 0 ? undefined : select.selectedIndex - 1));
  return select;
}

export function hartSection(harts: readonly FullProfile[], choose: ChooseHart): HTMLElement {
  const misses: Column<FullProfile> = {
    title: 'TLB misses',
    cell: ({ tlb }) => (tlb ? grouped(tlb.fetch + tlb.data) : ''),
  };
  const columns: Column<FullProfile>[] = [
    { title: 'Hart', isText: true, cell: ({ hart }) => button(`Hart ${hart}`, () => choose(hart), { class: 'link' }) },
    { title: 'Cycles', cell: ({ cycles }) => grouped(cycles) },
    { title: 'Instructions', cell: ({ instructions }) => grouped(instructions) },
    { title: 'CPI', cell: ({ cycles, instructions, stalls }) => cyclesPerInstruction(cycles, instructions, stalls) },
    ...(harts.some(({ tlb }) => tlb) ? [misses] : []),
    {
      title: 'Spent on',
      isText: true,
      cell: ({ instructions, stalls }) => styled(stallBar(instructions, stalls), { 'min-width': '12em' }),
    },
    { title: 'Busiest in', isText: true, cell: busiestFunction },
  ];
  return section('Harts', table('Harts', columns, harts).element);
}
