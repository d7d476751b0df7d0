/** `npm run bench`: speed as a ratio to QEMU in the same run, peak memory, start-up time, the profiler, the debugger and editing. */

import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { benchmarkCores } from './cores.mjs';
import { benchmarkCustom } from './custom.mjs';
import { benchmarkDebugger } from './debugger.mjs';
import { benchmarkEditing } from './editing.mjs';
import { geometricMean, HARTBEAT, medians, megabytesOf, timeProcess, verdict, WITH_PEAK } from './measure.mjs';
import { benchmarkProfiler } from './profiler.mjs';

const QEMU = ['-M', 'virt', '-bios', 'none', '-nographic', '-monitor', 'none', '-kernel'];
const REPEATS = 3;
const PROGRAMS = readdirSync('bench/programs').flatMap((file) => /(.*)\.elf$/.exec(file)?.[1] ?? []);

async function compareWithQemu(name) {
  const program = `bench/programs/${name}.elf`;
  const expected = readFileSync(`bench/programs/${name}.txt`, 'utf8').trim();
  let megabytes = 0;
  const checked = (command, words) => () => {
    const { stdout, stderr, seconds } = timeProcess(command, words);
    if (stdout.split('\n')[0] !== expected)
      throw new Error(`${command} printed the wrong result for ${name}: ${stdout}`);
    megabytes = Math.max(megabytes, megabytesOf(stderr));
    return seconds;
  };
  const [hartbeat, qemu] = await medians(
    REPEATS,
    checked(process.execPath, [...WITH_PEAK, 'run', program, '--core', 'picorv32']),
    checked('qemu-system-riscv32', [...QEMU, program]),
  );
  const ratio = qemu / hartbeat;
  console.log(
    `${name.padEnd(12)}${[hartbeat, qemu, ratio].map((value) => value.toFixed(2).padStart(10)).join('')}${megabytes.toFixed(0).padStart(10)}`,
  );
  return { ratio, megabytes };
}

console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, ${timeProcess('qemu-system-riscv32', ['--version']).stdout.split(' (')[0]}`,
);
console.log(
  `Whole process, median of ${REPEATS}, core picorv32.\n\nworkload    Hartbeat s    QEMU s     speed   peak MB`,
);
const results = [];
for (const name of PROGRAMS) results.push(await compareWithQemu(name));

const [trivial, bare] = await medians(
  15,
  () => timeProcess(process.execPath, [HARTBEAT, 'run', 'examples/timer/timer.elf']).seconds,
  () => timeProcess(process.execPath, ['-e', '0']).seconds,
);
const speed = geometricMean(results.map(({ ratio }) => ratio));
const peak = Math.max(...results.map(({ megabytes }) => megabytes));
const startUp = 1000 * (trivial - bare);
console.log();
verdict(`speed: ${speed.toFixed(2)} times QEMU as a geometric mean (at least 1.0)`, speed >= 1);
verdict(`memory: ${peak.toFixed(0)} MB (under 200)`, peak < 200);
verdict(`start-up: ${startUp.toFixed(0)} ms more than node -e 0 (under 100)`, startUp < 100);

await benchmarkCores(PROGRAMS, QEMU);
await benchmarkProfiler(PROGRAMS);
await benchmarkCustom();
await benchmarkDebugger(PROGRAMS);
await benchmarkEditing();
