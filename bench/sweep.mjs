/** A sweep of short runs against a process for each. `SWEEP_POINTS` gives a quicker trial with fewer. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { HARTBEAT, medians, megabytesOf, row, timeProcess, verdict, WITH_PEAK } from './measure.mjs';

const POINTS = Number(process.env.SWEEP_POINTS ?? 1024);
const PROGRAM = 'examples/sort/sort.elf';
const MACHINE = ['--core', 'picorv32'];
const REPEATS = 3;

export async function benchmarkSweep() {
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-sweep-'));
  try {
    await compare(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function compare(folder) {
  const saved = join(folder, 'sweep.json');
  const counts = [...new Set([1, availableParallelism()])];
  const peaks = new Map();
  const sweeping = (workers) => () => {
    const words = [
      'sweep',
      PROGRAM,
      ...MACHINE,
      '--set',
      `seed=1..${POINTS}`,
      '--workers',
      String(workers),
      '-o',
      saved,
    ];
    const { seconds, stderr } = timeProcess(process.execPath, [...WITH_PEAK, ...words]);
    peaks.set(workers, Math.max(...stderr.split('\n').map(megabytesOf)));
    return seconds;
  };
  const sweeps = await medians(REPEATS, ...counts.map(sweeping));
  const processes = runEach(folder, JSON.parse(readFileSync(saved, 'utf8')).points);

  console.log();
  row(`${POINTS} runs`, ['s', 'ms each', 'share', 'peak MB']);
  row('processes', [processes, (1000 * processes) / POINTS]);
  for (const [index, workers] of counts.entries()) {
    const seconds = sweeps[index];
    row(`--workers ${workers}`, [
      seconds,
      (1000 * seconds) / POINTS,
      (seconds / processes).toFixed(3),
      peaks.get(workers),
    ]);
  }
  console.log();
  // The processes run one at a time, so it is one worker that is like them.
  const share = sweeps[0] / processes;
  verdict(
    `${POINTS} short runs on one worker: ${share.toFixed(3)} of the time of as many processes (under 0.1)`,
    share < 0.1,
  );
}

/** A plain `hartbeat run` of a copy of the program that has the point's seed in it. It must give the point's result. */
function runEach(folder, points) {
  const image = readFileSync(PROGRAM);
  const seedAt = offsetOfSeed(image);
  const copy = join(folder, 'sort.elf');
  let total = 0;
  for (const { point, values, cycles, output } of points) {
    image.writeUInt32LE(values.seed, seedAt);
    writeFileSync(copy, image);
    const { seconds, stdout, stderr } = timeProcess(process.execPath, [HARTBEAT, 'run', copy, ...MACHINE]);
    if (stdout !== output || !stderr.replaceAll(',', '').includes(`after ${cycles} cycles`))
      throw new Error(`point ${point} has ${cycles} cycles and "${output}", but its own process: ${stdout}${stderr}`);
    total += seconds;
  }
  return total;
}

function offsetOfSeed(image) {
  const { Firmware } = createRequire(import.meta.url)('../dist/index.js');
  const program = new Firmware(image, PROGRAM);
  const { address } = program.symbols.named('seed');
  const segment = program.imageAt(0).segments.findLast((each) => each.address <= address);
  return segment.bytes.byteOffset - image.byteOffset + address - segment.address;
}
