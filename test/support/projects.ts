/** Copies of the sample projects, for tests to build and edit. */

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fixture } from './run';

const LEFT_OUT = { Make: ['CMakeLists.txt', 'cmake'], CMake: ['Makefile'] };

/** The firmware with `src/`, `include/` and a linker script, and with one of its two builds. It prints 20. */
export function copyProject(folder, system) {
  cpSync(fixture('projects/firmware'), folder, { recursive: true });
  for (const name of LEFT_OUT[system]) rmSync(`${folder}/${name}`, { recursive: true });
  return folder;
}

export function edit(file, from, to) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(from)) throw new Error(`${file} has no ${from}`);
  writeFileSync(
    file,
    text.replace(from, () => to),
  );
}
