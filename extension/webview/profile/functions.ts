/** The sections of the flame graph, the functions and the lines, which one box filters. */

import { type CalledFunction, type FullProfile, type LineCost, UNKNOWN } from '../../../simulator/profile/model';
import { cyclesPerInstruction, NO_LINES, shortPlace } from '../../../simulator/profile/words';
import { counted, grouped } from '../../../simulator/support/format';
import { rankedStalls, STALL_NAMES } from '../../../simulator/timing/stalls';
import { html } from '../elements';
import { FlameGraph } from './flame';
import { type Actions, link, section, withShare } from './parts';
import { type Column, table } from './table';

export function codeSections(profile: FullProfile, actions: Actions): HTMLElement[] {
  const { cycles, functions } = profile;
  const awake = profile.stalls.sleep > 0 ? ' awake' : '';
  const number = <Row>(title: string, key: (row: Row) => number): Column<Row> => ({
    title,
    key,
    cell: (row) => (key(row) === 0 ? '' : grouped(key(row))),
  });
  // Sleep has a column of its own.
  const share = <Row>(title: string, key: (row: Row) => number): Column<Row> => ({
    title,
    key,
    cell: (row) => withShare(key(row), cycles - profile.stalls.sleep),
  });
  const causes = <Row extends CalledFunction | LineCost>(own: (row: Row) => number): Column<Row>[] => [
    {
      title: 'CPI',
      key: (row) => (own(row) - row.stalls.sleep) / (row.instructions || 1),
      cell: (row) => cyclesPerInstruction(own(row), row.instructions, row.stalls),
    },
    ...rankedStalls(profile.stalls).map((reason) =>
      number<Row>(
        reason === 'tlbMiss' ? 'TLB cycles' : STALL_NAMES[reason].replace(/^./, (first) => first.toUpperCase()),
        (row) => row.stalls[reason],
      ),
    ),
    ...(profile.tlb ? [number<Row>('TLB misses', (row) => row.tlbMisses ?? 0)] : []),
  ];

  const drawFlame = (): FlameGraph => new FlameGraph(hidesSleep.checked ? whileAwake(profile) : profile, actions);
  const hidesSleep = html('input', { type: 'checkbox', checked: true });
  let flame = drawFlame();
  hidesSleep.addEventListener('change', () => {
    const { element } = flame;
    flame = drawFlame();
    element.replaceWith(flame.element);
    applySearch();
  });
  const sleep = html('label', {}, hidesSleep, `Leave out ${counted(profile.stalls.sleep, 'cycle')} of sleep`);
  const byFunction = table<CalledFunction>(
    'Functions',
    [
      { title: 'Function', isText: true, key: ({ name }) => name, cell: (row) => link(row.name, row, actions) },
      share(`Self${awake}`, ({ self, stalls }) => self - stalls.sleep),
      share(`Total${awake}`, ({ total, asleep = 0 }) => total - asleep),
      number('Calls', ({ calls }) => calls),
      ...causes<CalledFunction>(({ self }) => self),
    ],
    functions,
    `Self${awake}`,
  );
  const lines = profile.lines.filter(({ file }) => file !== UNKNOWN);
  const placeKey = ({ file, line }: LineCost): string => `${file}:${String(line).padStart(9)}`;
  const byLine = table<LineCost>(
    'Lines',
    [
      { title: 'Line', isText: true, key: placeKey, cell: (row) => link(shortPlace(row), row, actions) },
      share(`Cycles${awake}`, (row) => row.cycles - row.stalls.sleep),
      number('Instructions', ({ instructions }) => instructions),
      ...causes<LineCost>((row) => row.cycles),
    ],
    lines,
    `Cycles${awake}`,
  );

  const search = html('input', { type: 'search', placeholder: 'Find a function', 'aria-label': 'Find a function' });
  const applySearch = (): void => {
    const matches = (name: string): boolean => name.toLowerCase().includes(search.value.toLowerCase());
    flame.highlight(search.value === '' ? undefined : matches);
    byFunction.filter(({ name }) => matches(name));
  };
  search.addEventListener('input', applySearch);
  return [
    section('Flame graph', search, profile.stalls.sleep > 0 ? sleep : '', flame.element),
    section('Functions', byFunction.element),
    section('Lines', lines.length > 0 ? byLine.element : html('p', {}, NO_LINES)),
  ];
}

function whileAwake(profile: FullProfile): FullProfile {
  const stacks = profile.stacks.map((stack) => ({ ...stack, self: stack.self - (stack.asleep ?? 0) }));
  return { ...profile, cycles: profile.cycles - profile.stalls.sleep, stacks };
}
