/** The section of the custom instructions that ran. */

import type { CustomInstructionCost } from '../../../simulator/profile/model';
import { grouped } from '../../../simulator/support/format';
import { type Actions, link, section, withShare } from './parts';
import { type Column, table } from './table';

export function customSection(costs: readonly CustomInstructionCost[], all: number, actions: Actions): HTMLElement {
  const each = ({ cycles, count }: CustomInstructionCost): number => cycles / count;
  const columns: Column<CustomInstructionCost>[] = [
    { title: 'Instruction', isText: true, key: ({ name }) => name, cell: (row) => link(row.name, row, actions) },
    { title: 'Cycles', key: ({ cycles }) => cycles, cell: ({ cycles }) => withShare(cycles, all) },
    { title: 'Count', key: ({ count }) => count, cell: ({ count }) => grouped(count) },
    { title: 'Cycles each', key: each, cell: (row) => each(row).toFixed(2) },
  ];
  return section('Custom instructions', table('Custom instructions', columns, costs, 'Cycles').element);
}
