/** What F5 adds to a project's own build when nothing has changed: from starting the adapter to the first stop. */

import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withAdapter } from './debugger.mjs';
import { medians, row, timeProcess, verdict } from './measure.mjs';
import { SCRATCH } from './workloads.mjs';

const REPEATS = 7;
const MORE_SOURCES = 200;

const PROJECTS = {
  Make: { leftOut: 'CMakeLists.txt', build: (folder) => ['make', ['-C', folder, 'out', 'out/app']] },
  CMake: { leftOut: 'Makefile', build: (folder) => ['cmake', ['--build', join(folder, 'build'), '--target', 'app']] },
};

/** The sample of the tests, with more sources. */
function makeProject(name, leftOut) {
  const folder = join(SCRATCH, name);
  rmSync(folder, { recursive: true, force: true });
  cpSync('test/fixtures/projects/firmware', folder, { recursive: true });
  const names = Array.from({ length: MORE_SOURCES }, (_, index) => `part${index}`);
  for (const part of names)
    writeFileSync(join(folder, 'src', `${part}.c`), `#include "config.h"\nint ${part}(int n) { return n * SCALE; }\n`);
  const sources = names.map((part) => `src/${part}.c`).join(' ');
  writeFileSync(join(folder, 'CMakeLists.txt'), `target_sources(app PRIVATE ${sources})\n`, { flag: 'a' });
  rmSync(join(folder, leftOut));
  return folder;
}

async function secondsToStop(program) {
  const started = performance.now();
  await withAdapter(program, ({ go }) => go('configurationDone'), { stopOnEntry: true });
  return (performance.now() - started) / 1000;
}

export async function benchmarkBuilding() {
  console.log();
  row('no change, s', ['own build', 'F5', 'added']);
  const added = [];
  for (const [name, { leftOut, build }] of Object.entries(PROJECTS)) {
    const folder = makeProject(name, leftOut);
    const main = join(folder, 'src', 'main.c');
    await secondsToStop(main);
    const [own, whole] = await medians(
      REPEATS,
      () => timeProcess(...build(folder)).seconds,
      () => secondsToStop(main),
    );
    row(name, [own, whole, whole - own]);
    added.push(whole - own);
  }
  const most = Math.max(...added);
  verdict(`F5 adds ${most.toFixed(2)} s to a build with nothing to do (under 0.5)`, most < 0.5);
}
