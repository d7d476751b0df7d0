/** Times whole processes. */

import { spawnSync } from 'node:child_process';

export const HARTBEAT = process.env.HARTBEAT_COMMAND ?? 'dist/hartbeat.js';

/** The file beside the command that `cli/launcher.ts` starts from. */
export const CODE_CACHE = 'command.cache';

/** The arguments of Node that run the command and print its peak memory, which `megabytesOf` reads. */
export const WITH_PEAK = ['-r', './bench/peak-memory.cjs', HARTBEAT];

export const megabytesOf = (stderr) => ((/peak (\d+)/.exec(stderr)?.[1] ?? 0) * 1024) / 1e6;

export function timeProcess(command, words, status = 0) {
  const started = performance.now();
  const result = spawnSync(command, words, { encoding: 'utf8', input: '', maxBuffer: 2 ** 28 });
  if (result.error) throw new Error(`cannot run ${command}: ${result.error.message}`);
  if (result.status !== status) throw new Error(`${command} ${words.join(' ')} failed:\n${result.stderr}`);
  return { ...result, seconds: (performance.now() - started) / 1000 };
}

/** Takes the measurements in turn, so that a slow spell of the machine hits all alike, and returns their medians. */
export async function medians(repeats, ...measurements) {
  const samples = measurements.map(() => []);
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [index, measure] of measurements.entries()) samples[index].push(await measure());
  }
  return samples.map((values) => values.sort((a, b) => a - b)[repeats >> 1]);
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export function row(title, cells) {
  const texts = cells.map((cell) => (typeof cell === 'number' ? cell.toFixed(2) : cell));
  console.log(title.padEnd(14) + texts.map((text) => text.padStart(14)).join(''));
}

/** Prints a result beside its target. A miss makes the benchmark fail. */
export function verdict(text, isMet) {
  console.log(`${isMet ? 'met   ' : 'MISSED'}  ${text}`);
  if (!isMet) process.exitCode = 1;
}
