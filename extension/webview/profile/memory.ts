/** The section on memory: how deep the stacks go, what is never touched, and addresses against time. */

import type { AccessBand, FullProfile, MemoryProfile, MemoryUse, StackUse } from '../../../simulator/profile/model';
import { ownerOf } from '../../../simulator/profile/words';
import { byteSize, counted, grouped, hex } from '../../../simulator/support/format';
import { html, styled } from '../elements';
import { legend } from '../kinds';
import { accessPlot } from './access-plot';
import { type Actions, button, debugButton, link, section, withShare } from './parts';
import { table } from './table';

const MOST_BANDS = 64;

export function memorySection({ memory, hart }: FullProfile, actions: Actions): HTMLElement | string {
  const { send } = actions;
  const shared =
    hart === undefined ? '' : html('p', { class: 'quiet' }, 'All but the stacks is of all harts together.');
  if (memory) return section('Memory', shared, ...partsOf(memory, actions));
  if (!send) return '';
  const about =
    'A second, slower run finds how deep the stacks go, the RAM that is never touched, and each address over time.';
  return section(
    'Memory',
    html('p', { class: 'quiet' }, about),
    button('Profile memory', () => send({ kind: 'memory' })),
  );
}

function partsOf(memory: MemoryProfile, actions: Actions): HTMLElement[] {
  const { loads, stores, stacks, memories, bands, cycles, columnCycles } = memory;
  const plot = (band: AccessBand): HTMLElement => accessPlot(band, cycles, columnCycles);
  const left = bands.length > MOST_BANDS ? `${grouped(bands.length - MOST_BANDS)} more ranges are in the JSON` : '';
  const isWide = bands.some(({ address }) => address >= 2 ** 32);
  const axis = ['cycle 0', left, grouped(cycles)].map((text) => html('span', {}, text));
  return [
    html('h3', {}, 'Addresses over time'),
    legend([
      ['load', counted(loads, 'load')],
      ['store', counted(stores, 'store')],
      ['both', 'both'],
    ]),
    html(
      'div',
      { class: isWide ? 'bands wide' : 'bands' },
      ...bands.slice(0, MOST_BANDS).map(plot),
      html('div', { class: 'axis' }, ...axis),
    ),
    ...(stacks.length > 0 ? [html('h3', {}, 'Stack high-water marks'), stackTable(stacks, actions)] : []),
    ...memories.flatMap(untouchedPart),
  ];
}

function stackTable(stacks: readonly StackUse[], actions: Actions): HTMLElement {
  return table<StackUse>(
    'Stacks',
    [
      { title: 'Task', isText: true, cell: ownerOf },
      { title: 'Bytes', cell: ({ size, within }) => (within ? withShare(size, within.size) : grouped(size)) },
      { title: 'Top', cell: ({ address, size }) => hex(address + size) },
      {
        title: 'Within',
        isText: true,
        cell: ({ within }) => (within ? `${within.name} (${byteSize(within.size)})` : ''),
      },
      { title: 'Deepest in', isText: true, cell: (row) => link(row.function, row, actions) },
      { title: '', cell: ({ cycle, hart }) => debugButton('Debug', cycle, hart, actions) },
    ],
    stacks,
  ).element;
}

function untouchedPart({ name, size, touched, untouched }: MemoryUse): HTMLElement[] {
  const gaps = table<MemoryUse['untouched'][number]>(
    `Never touched in ${name}`,
    [
      { title: 'From', isText: true, cell: ({ address }) => hex(address) },
      { title: 'Bytes', cell: (gap) => grouped(gap.size) },
      {
        title: 'Variables',
        isText: true,
        cell: ({ symbols }) => styled(html('span', {}, symbols.join(', ')), { 'white-space': 'normal' }),
      },
    ],
    untouched,
  );
  const title = html('h3', {}, `Never touched in ${name}: ${grouped(size - touched)} of ${counted(size, 'byte')}`);
  return touched > 0 && untouched.length > 0 ? [title, gaps.element] : [title];
}
