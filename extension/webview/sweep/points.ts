/** The table of a sweep's points, and the card that has all about one of them. */

import { counted } from '../../../simulator/support/format';
import { describePoint, endOf, measuresOf, shortened, spelt, splitSettings } from '../../../simulator/sweep/columns';
import { hasFailed, type PointResult, type Sweep } from '../../../simulator/sweep/model';
import { html } from '../elements';
import { button, type Content, figure } from '../profile/parts';
import { type Column, table } from '../profile/table';

/** Absent in a page of its own, which has no debugger. */
export type Debug = ((point: number) => void) | undefined;

const WIDEST_CELL = 60;

export function pointTable(sweep: Sweep, choose: (point: number) => void, debug: Debug): HTMLElement {
  const settings = splitSettings(sweep).varied.map(({ title, of }): Column<PointResult> => {
    const isText = sweep.points.some((result) => typeof of(result) !== 'number');
    const key = (result: PointResult): string | number => (isText ? spelt(of(result)) : Number(of(result)));
    return { title, isText, key, cell: (result) => shortened(spelt(of(result)), WIDEST_CELL) };
  });
  const measures = measuresOf(sweep)
    .filter(({ isDetail }) => !isDetail)
    .map(({ title, of, spell }): Column<PointResult> => {
      const cell = (result: PointResult): string => (of(result) === undefined ? '' : spell(of(result) as number));
      return { title, cell, key: (result) => of(result) ?? -1 };
    });
  const columns: Column<PointResult>[] = [
    {
      title: 'point',
      key: ({ point }) => point,
      cell: ({ point }) =>
        button(String(point), () => choose(point), { class: 'link', 'aria-label': `Show point ${point}` }),
    },
    ...(debug ? [{ title: '', cell: (result: PointResult) => debugButton(result, debug) }] : []),
    ...settings,
    ...measures,
    {
      title: 'end',
      isText: true,
      key: endOf,
      cell: (result) => html('span', hasFailed(result) ? { class: 'problem' } : {}, endOf(result)),
    },
    {
      title: 'output',
      isText: true,
      cell: ({ message, output }) => shortened(message ?? spelt(output?.trimEnd()), WIDEST_CELL),
    },
  ];
  return table('Points', columns, sweep.points).element;
}

export function pointCard(sweep: Sweep, result: PointResult, isSlowest: boolean, debug: Debug): HTMLElement {
  const { point, core, board, message, warnings = [], output = '', outputBytes = 0 } = result;
  const figures = measuresOf(sweep).flatMap(({ title, of, spell }) => {
    const value = of(result);
    return value === undefined ? [] : figure(title === 'seconds' ? 'time' : title, spell(value));
  });
  const words = [isSlowest ? 'the slowest' : '', endOf(result), core ? `on ${core}, board ${board}` : ''];
  const isCut = new TextEncoder().encode(output).length < outputBytes;
  return html(
    'article',
    { 'aria-label': `Point ${point}` },
    html(
      'header',
      {},
      html('h3', {}, describePoint(result, splitSettings(sweep).varied).replace('p', 'P')),
      html('span', { class: 'quiet grow' }, words.filter(Boolean).join(', ')),
      debugButton(result, debug),
    ),
    html('dl', {}, ...figures),
    message ? html('p', hasFailed(result) ? { class: 'problem' } : {}, message) : '',
    ...warnings.map((warning) => html('p', { class: 'notice' }, warning)),
    output ? html('pre', { tabindex: 0, 'aria-label': 'Output' }, output) : '',
    isCut ? html('p', { class: 'quiet' }, `This is the start of ${counted(outputBytes, 'byte')}.`) : '',
  );
}

/** A point that is invalid has no machine. */
function debugButton({ point, end }: PointResult, debug: Debug): Content {
  if (!debug || end === 'invalid') return '';
  return button('Debug', () => debug(point), { 'aria-label': `Debug point ${point}` });
}
