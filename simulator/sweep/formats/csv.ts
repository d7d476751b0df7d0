/** A sweep as CSV (RFC 4180), with a row for each point. In a spreadsheet its numbers are numbers and its text is text. */

import { printable } from '../../support/format';
import { type Column, measuresOf, settingsOf } from '../columns';
import type { AxisValue, Sweep } from '../model';

/** Quotes do not keep a spreadsheet from making a formula, a number, a date or an error of whatever starts otherwise. */
const PLAIN_START = /^(\p{L}|_|\.{0,2}\/|$)/u;
const MONTH = 'jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec';
const WORDY_VALUE = new RegExp(`^((true|false)\\s*$|(${MONTH})[a-z]*[\\s./,-]*\\d)`, 'i');
/** Where the list separator is a semicolon, a spreadsheet does not see our quotes, and starts a cell at any of these. */
const LATER_FORMULA = /(?<=[;\t\r\n][ "]{0,16})(?=[=+@-])(?!-\d+(?:\.\d+)?(?:[;\t\r\n]|$))/g;

export function formatCsv(sweep: Sweep): string {
  const columns: Column[] = [
    { title: 'point', of: ({ point }) => point },
    ...settingsOf(sweep),
    { title: 'end', of: ({ end }) => end },
    { title: 'exitCode', of: ({ exitCode }) => exitCode },
    ...measuresOf(sweep),
    { title: 'outputBytes', of: ({ outputBytes }) => outputBytes },
    { title: 'output', of: ({ output }) => output },
    { title: 'message', of: ({ message }) => message },
    { title: 'warnings', of: ({ warnings }) => warnings?.join('\n') },
  ];
  const rows = [
    columns.map(({ title }) => title),
    ...sweep.points.map((result) => columns.map(({ of }) => of(result))),
  ];
  return rows.map((row) => `${row.map(csvCell).join(',')}\r\n`).join('');
}

export function csvCell(value: AxisValue | undefined): string {
  if (typeof value !== 'string') return value === undefined ? '' : String(value);
  // Other control characters end the file for some readers, and could drive a terminal.
  const text = value.replace(/[^\t\r\n]+/g, printable).replace(LATER_FORMULA, "'");
  const guarded = PLAIN_START.test(value) && !WORDY_VALUE.test(value) ? text : `'${text}`;
  return /^[\w.:-]*$/.test(guarded) ? guarded : `"${guarded.replaceAll('"', '""')}"`;
}
