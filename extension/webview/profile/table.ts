/** A table that is sorted by a click on a heading, and shows its rows a page at a time. */

import { grouped } from '../../../simulator/support/format';
import { ascending } from '../../../simulator/support/order';
import { html, setAttributes } from '../elements';
import { button, type Content } from './parts';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => Content;
  /** Absent if the table cannot be sorted by it. Numbers sort downwards at first, and text upwards. */
  readonly key?: (row: Row) => number | string;
  readonly isText?: boolean;
}

export interface Table<Row> {
  readonly element: HTMLElement;
  filter(keeps: (row: Row) => boolean): void;
}

const PAGE = 25;

/** `sortedBy` is the title of the column in whose order the rows come. */
export function table<Row>(
  label: string,
  columns: readonly Column<Row>[],
  all: readonly Row[],
  sortedBy?: string,
): Table<Row> {
  const state = { rows: all, keeps: (_: Row): boolean => true, limit: PAGE, title: sortedBy, isDescending: true };
  const classOf = ({ isText }: Column<Row>): Record<string, string> => (isText ? { class: 'words' } : {});
  const body = html('tbody');
  const more = button('', () => {
    state.limit *= 4;
    render();
  });
  const sort = ({ title, isText }: Column<Row>, key: NonNullable<Column<Row>['key']>): void => {
    state.isDescending = state.title === title ? !state.isDescending : !isText;
    state.title = title;
    const sign = state.isDescending ? -1 : 1;
    state.rows = all.toSorted((a, b) => sign * ascending(key(a), key(b)));
    render();
  };
  const headings = columns.map((column) => {
    const { title, key } = column;
    return html('th', { scope: 'col', ...classOf(column) }, key ? button(title, () => sort(column, key)) : title);
  });
  const render = (): void => {
    const kept = state.rows.filter(state.keeps);
    const cellsOf = (row: Row): HTMLElement[] => columns.map((column) => html('td', classOf(column), column.cell(row)));
    body.replaceChildren(...kept.slice(0, state.limit).map((row) => html('tr', {}, ...cellsOf(row))));
    more.hidden = kept.length <= state.limit;
    more.textContent = `Show more (${grouped(kept.length - state.limit)} left)`;
    const order = state.isDescending ? 'descending' : 'ascending';
    for (const [index, heading] of headings.entries()) {
      setAttributes(heading, { 'aria-sort': columns[index].title === state.title ? order : 'none' });
    }
  };
  render();
  const element = html('table', { 'aria-label': label }, html('thead', {}, html('tr', {}, ...headings)), body);
  return {
    element: html('div', { class: 'table' }, element, more),
    filter(keeps) {
      state.keeps = keeps;
      render();
    },
  };
}
