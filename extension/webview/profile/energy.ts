/** The section of the estimated energy: by region, by function, by hart and by event. */

import { byEnergy, type EventRow, eventRowsOf } from '../../../simulator/profile/event-rows';
import type { CalledFunction, Energy, EnergyUse, FullProfile, RegionCost } from '../../../simulator/profile/model';
import { grouped, joules, percent } from '../../../simulator/support/format';
import { html } from '../elements';
import { type Actions, link, section, withShare } from './parts';
import { type Column, table } from './table';

export function sourceNotes(sources: readonly string[]): HTMLElement[] {
  return sources.map((source) => html('p', { class: 'quiet source' }, `Prices of ${source}`));
}

export function energySection(profile: FullProfile, energy: Energy, actions: Actions): HTMLElement {
  const amount = <Row>(key: (row: Row) => number): Column<Row>[] => [
    { title: 'Energy', key, cell: (row) => withShare(key(row), energy.picojoules, joules) },
    { title: 'Share', cell: (row) => percent(key(row), energy.picojoules) },
  ];
  type Place = (CalledFunction | RegionCost) & { energy: EnergyUse };
  const places = <Row extends Place>(title: string, rows: readonly Row[], ...more: Column<Row>[]): HTMLElement | '' => {
    const columns: Column<Row>[] = [
      { title, isText: true, key: ({ name }) => name, cell: (row) => link(row.name, row, actions) },
      ...amount<Row>((row) => row.energy.picojoules),
      ...more,
      {
        title: 'Most on',
        isText: true,
        cell: (row) => {
          const events = eventRowsOf(row.energy, energy);
          const all = events.map(
            ({ name, count, picojoules }) => `${name}, ${grouped(count)} times: ${joules(picojoules)}`,
          );
          return html(
            'span',
            { title: all.join('\n') },
            `${events[0].name}, ${percent(events[0].picojoules, row.energy.picojoules)}`,
          );
        },
      },
    ];
    return rows.length > 0 ? table(`Energy by ${title.toLowerCase()}`, columns, rows, 'Energy').element : '';
  };
  const ofPass = (region: RegionCost & Place): number => region.energy.picojoules / region.count;
  const events: Column<EventRow>[] = [
    { title: 'Event', isText: true, key: ({ name }) => name, cell: ({ name }) => name },
    ...amount<EventRow>(({ picojoules }) => picojoules),
    { title: 'Count', key: ({ count }) => count, cell: ({ count }) => grouped(count) },
    { title: 'pJ each', key: ({ price }) => price, cell: ({ price }) => String(price) },
  ];
  const harts: Column<FullProfile>[] = [
    { title: 'Hart', isText: true, cell: ({ hart }) => `Hart ${hart}` },
    ...amount<FullProfile>((each) => each.energy?.picojoules ?? 0),
  ];
  return section(
    'Energy (estimate)',
    ...sourceNotes(energy.sources),
    places('Region', byEnergy(profile.regions), {
      title: 'Each pass',
      key: ofPass,
      cell: (row) => joules(ofPass(row)),
    }),
    places('Function', byEnergy(profile.functions)),
    profile.harts ? table('Energy by hart', harts, profile.harts).element : '',
    table('Energy by event', events, eventRowsOf(energy, energy), 'Energy').element,
  );
}
