/** The section that splits the time on a device into set-up, waiting and computing. */

import { TIME_COLUMNS, type TimeRow, TRANSFERS_BESIDE, timeRowsOf } from '../../../simulator/profile/event-rows';
import type { FullProfile } from '../../../simulator/profile/model';
import { grouped } from '../../../simulator/support/format';
import { html } from '../elements';
import { section, withShare } from './parts';
import { type Column, table } from './table';

export function deviceSection(profile: FullProfile, device: string): HTMLElement {
  const title = `Cycles on device ${device}`;
  const columns: Column<TimeRow>[] = [
    { title: 'In', isText: true, cell: ({ where }) => where },
    ...TIME_COLUMNS.map(
      ([key, heading]): Column<TimeRow> => ({
        title: heading,
        key: (row) => row[key],
        cell: (row) => withShare(row[key], row.cycles),
      }),
    ),
    { title: 'Transfers', key: ({ transferring }) => transferring, cell: ({ transferring }) => grouped(transferring) },
  ];
  return section(
    title,
    html('p', { class: 'quiet source' }, TRANSFERS_BESIDE),
    table(title, columns, timeRowsOf(profile, device)).element,
  );
}
