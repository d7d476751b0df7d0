/** A profile as text for a terminal. */

import { counted, grouped, percent, printable } from '../support/format';
import { baseName } from '../support/paths';
import { describeStalls } from '../timing/stalls';
import { type Profile, UNKNOWN } from './profile';

const MOST_ROWS = 20;
const LONGEST_SOURCE = 64;

interface Row {
  readonly cycles: number;
  readonly instructions: number;
  readonly label: string;
  readonly source?: () => string | undefined;
}

/** `sourceOf` gives the text of a line, if its file can be found. */
export function formatTable(profile: Profile, sourceOf: (file: string, line: number) => string | undefined): string {
  const { cycles, instructions, core, board, functions, lines } = profile;
  const names = shortNames(lines.map(({ file }) => file));
  const byFunction = functions.map((each) => ({
    cycles: each.self,
    instructions: each.instructions,
    label: each.name,
  }));
  const byLine = lines.map(({ file, line, ...cost }) => ({
    ...cost,
    label: file === UNKNOWN ? file : `${names.get(file)}:${line}`,
    source: () => sourceOf(file, line),
  }));
  const hasLines = lines.some(({ file }) => file !== UNKNOWN);
  return [
    `${counted(cycles, 'cycle')} and ${counted(instructions, 'instruction')} on core ${core}, board ${board}\n`,
    ...(cycles > instructions ? [`Cycles beyond one for each instruction: ${describeStalls(profile.stalls)}\n`] : []),
    formatRows('Function', byFunction, cycles),
    hasLines
      ? formatRows('Line', byLine, cycles)
      : 'The program has no line information. Build it with -g for cycles by line.\n',
  ].join('\n');
}

function formatRows(heading: string, rows: readonly Row[], total: number): string {
  const shown = rows.slice(0, MOST_ROWS);
  const rest = rows.slice(MOST_ROWS);
  if (rest.length > 0) {
    const sum = (key: 'cycles' | 'instructions'): number => rest.reduce((all, row) => all + row[key], 0);
    shown.push({ cycles: sum('cycles'), instructions: sum('instructions'), label: `(${grouped(rest.length)} more)` });
  }
  const cells = [
    ['Self cycles', 'Share', 'Instructions', heading, ''],
    ...shown.map(({ cycles, instructions, label, source }) => [
      grouped(cycles),
      percent(cycles, total),
      grouped(instructions),
      printable(label),
      shortened(printable(source?.()?.trim().replace(/\s+/g, ' ') ?? '')),
    ]),
  ];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < 3 ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

function shortened(text: string): string {
  return text.length > LONGEST_SOURCE ? `${text.slice(0, LONGEST_SOURCE - 3)}...` : text;
}

/** A file goes by its name alone, unless another has the same. */
function shortNames(files: readonly string[]): Map<string, string> {
  const distinct = [...new Set(files)];
  const uses = new Map<string, number>();
  for (const file of distinct) uses.set(baseName(file), (uses.get(baseName(file)) ?? 0) + 1);
  return new Map(distinct.map((file) => [file, uses.get(baseName(file)) === 1 ? baseName(file) : file]));
}
