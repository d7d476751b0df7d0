/** A full profile against a plain run, and the memory of profiles and traces of two lengths. */

import { devNull } from 'node:os';
import { geometricMean, HARTBEAT, medians, megabytesOf, timeProcess, verdict, WITH_PEAK } from './measure.mjs';

const REPEATS = 3;
const LONGER = 10;
/** The garbage collector's heap differs by about this much between runs. */
const MOST_GROWTH = 1.25;

/** The command, the cycles of the shorter run, and the exit status at the limit. */
const LENGTHS = [
  [['profile', '--region', 'quicksort'], 8e8, 124],
  [['profile', '--memory'], 2e7, 124],
  [['trace'], 2e6, 0],
  [['trace', '--format', 'perfetto'], 2e6, 0],
];

export async function benchmarkProfiler(programs) {
  const columns = (values) => values.map((value) => value.padStart(10)).join('');
  console.log(`\nworkload    ${columns(['run s', 'profile s', 'speed'])}`);
  const ratios = [];
  for (const name of programs) {
    const timed =
      (...words) =>
      () =>
        timeProcess(process.execPath, [HARTBEAT, ...words, `bench/programs/${name}.elf`, '--core', 'picorv32']).seconds;
    const [run, profile] = await medians(REPEATS, timed('run'), timed('profile', '--format', 'json'));
    ratios.push(run / profile);
    console.log(name.padEnd(12) + columns([run, profile, run / profile].map((value) => value.toFixed(2))));
  }
  console.log();
  const speed = geometricMean(ratios);
  verdict(`profile with call stacks: ${speed.toFixed(2)} times run as a geometric mean (at least 0.7)`, speed >= 0.7);

  for (const [words, cycles, status] of LENGTHS) {
    const [short, long] = [cycles, LONGER * cycles].map((limit) => {
      const rest = ['bench/programs/sort.elf', '--core', 'picorv32', '--max-cycles', String(limit), '-o', devNull];
      return timeProcess(process.execPath, [...WITH_PEAK, ...words, ...rest], status);
    });
    const [before, after] = [short, long].map(({ stderr }) => megabytesOf(stderr));
    const rate = (LONGER * cycles) / long.seconds / 1e6;
    const figures = `${before.toFixed(0)} MB, and ${after.toFixed(0)} MB for ${LONGER} times as long`;
    verdict(`${words.join(' ')}: ${figures}, at ${rate.toFixed(1)} M cycles/s`, after < MOST_GROWTH * before);
  }
}
