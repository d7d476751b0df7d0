/** Compares the library's declarations in dist/types with the checked-in report of its API. `--write` rewrites the report. */

import { readFileSync, writeFileSync } from 'node:fs';
import { apiReport } from './api-report.mjs';

const REPORT = 'simulator/api-report.txt';
const HEADING =
  '// The public API of the library. "npm run api" writes this file, and "npm run check" compares it.\n\n';

/** Each line, with a member's line after the heading of its type. */
const linesOf = (report) =>
  report.split('\n\n').flatMap((entry) => {
    const [heading, ...members] = entry.trim().split('\n');
    return [heading, ...members.filter((line) => line !== '}').map((line) => `${heading} ${line.trim()}`)];
  });

const today = HEADING + apiReport('dist/types/index.d.ts');
if (process.argv.includes('--write')) writeFileSync(REPORT, today);

const reported = readFileSync(REPORT, 'utf8');
if (reported !== today) {
  const [before, after] = [linesOf(reported), linesOf(today)];
  console.error(`The library's public API differs from ${REPORT}:\n`);
  for (const line of before.filter((each) => !after.includes(each))) console.error(`- ${line}`);
  for (const line of after.filter((each) => !before.includes(each))) console.error(`+ ${line}`);
  console.error('\nIf that is meant, run "npm run api" and commit the report.');
  console.error('What was released must stay: mark it @deprecated, as simulator/deprecated.ts does.');
  process.exitCode = 1;
}
