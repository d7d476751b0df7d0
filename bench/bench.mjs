/** `npm run bench`: speed as a ratio to a peer in the same run. Arguments choose parts, as in `npm run bench -- cores`. */

import { cpus } from 'node:os';
import { benchmarkActivation } from './activation.mjs';
import { benchmarkAwkward } from './awkward.mjs';
import { benchmarkBuilding } from './building.mjs';
import { benchmarkCores } from './cores.mjs';
import { benchmarkCustom } from './custom.mjs';
import { benchmarkDebugger } from './debugger.mjs';
import { benchmarkEditing } from './editing.mjs';
import { timeProcess } from './measure.mjs';
import { benchmarkProfiler } from './profiler.mjs';
import { benchmarkRunning } from './running.mjs';
import { benchmarkScaling } from './scaling.mjs';
import { benchmarkStopping } from './stopping.mjs';
import { benchmarkSweep } from './sweep.mjs';
import { benchmarkSystems } from './systems.mjs';
import { REFERENCE_NAMES, workloads } from './workloads.mjs';

const PARTS = {
  running: () => benchmarkRunning(workloads()),
  cores: () => benchmarkCores(workloads()),
  systems: benchmarkSystems,
  awkward: benchmarkAwkward,
  profiler: () => benchmarkProfiler(REFERENCE_NAMES),
  custom: benchmarkCustom,
  sweep: benchmarkSweep,
  debugger: () => benchmarkDebugger(REFERENCE_NAMES),
  stopping: benchmarkStopping,
  building: benchmarkBuilding,
  editing: benchmarkEditing,
  scaling: benchmarkScaling,
  activation: benchmarkActivation,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`there is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}`);
  process.exit(2);
}

const qemu = timeProcess('qemu-system-riscv32', ['--version']).stdout.split(' (')[0];
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, ${qemu}`);
for (const name of chosen) await PARTS[name]();
