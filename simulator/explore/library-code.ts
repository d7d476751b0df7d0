/** Tells a library's code from the program's own, which is what has a source on this machine outside the toolchain. */

import { sourceFilesOf } from '../debug/program-sources';
import { Sources } from '../debug/sources';
import { locate } from '../machine/location';
import type { Machine } from '../machine/machine';
import { takerOf } from '../toolchain/header/taken-names';

/** In a program with no source at all, it goes by the name of the function. */
export function libraryTestFor(
  machine: Machine,
  sources = new Sources({ program: machine.programs[0].file }),
): (address: number) => boolean {
  const own = new Set<string | undefined>(machine.programs.flatMap((each) => sourceFilesOf(each, sources)));
  const hasLines = machine.programs.some(({ lines }) => !lines.isEmpty);
  return (address) => {
    const { function: within, line } = locate(machine, address);
    if (hasLines && own.size > 0) return !line || !own.has(sources.find(line.file));
    const name = within?.name ?? '';
    return name.startsWith('__') || takerOf(name.replace(/^_(\w+)_r$/, '$1')) === 'a name of the C library';
  };
}
