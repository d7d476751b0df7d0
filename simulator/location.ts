/** Names the place of an address in a machine's programs. */

import { demangle } from './firmware/demangle';
import type { LineRow } from './firmware/dwarf/line-program';
import type { FirmwareFunction } from './firmware/symbols';
import type { Machine } from './machine';
import { hex, printable } from './support/format';
import { baseName } from './support/paths';

export interface Location {
  readonly function: FirmwareFunction | undefined;
  readonly line: LineRow | undefined;
}

const names = new WeakMap<FirmwareFunction, string>();

function readableName(within: FirmwareFunction): string {
  const name = names.get(within) ?? demangle(within.name);
  names.set(within, name);
  return name;
}

export function locate({ programs }: Machine, address: number): Location {
  for (const { symbols, lines } of programs) {
    const [within, line] = [symbols.functionAt(address), lines.at(address)];
    if (within || line) return { function: within && { ...within, name: readableName(within) }, line };
  }
  return { function: undefined, line: undefined };
}

/** As `0x80000010 in main (main.c:14)`, or as much of that as is known. */
export function describeAddress(machine: Machine, address: number): string {
  const { function: within, line } = locate(machine, address);
  return printable(
    hex(address) + (within ? ` in ${within.name}` : '') + (line ? ` (${baseName(line.file)}:${line.line})` : ''),
  );
}
