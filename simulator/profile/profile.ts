/** Sums the cost of each address into functions and source lines. Every cycle is counted, not sampled. */

import { type Location, locate } from '../location';
import type { Machine } from '../machine';
import { ascending } from '../support/order';
import { addStalls, allReasons, type Stalls, stalls } from '../timing/stalls';
import { type Profile, type StallCycles, UNKNOWN } from './model';

/** A debugger asks for the profile at every stop. */
const locations = new WeakMap<object, Location>();

/** The profile so far of a machine that was made with `profile: true`. */
export function profileOf(machine: Machine): Profile {
  type Sums = { instructions: number; stalls: Stalls };
  const functions = new Map<number | undefined, { name: string; address?: number; self: number } & Sums>();
  const lines = new Map<string, { file: string; line: number; cycles: number } & Sums>();
  const total = stalls({});
  for (const [address, tally] of machine.system.engine.tallies()) {
    const { cycles, instructions } = tally;
    if (cycles === 0) continue;
    const location = locations.get(tally) ?? locate(machine, address);
    locations.set(tally, location);
    const start = location.function?.address;
    const inFunction = functions.get(start) ?? {
      name: location.function?.name ?? UNKNOWN,
      address: start,
      self: 0,
      instructions: 0,
      stalls: stalls({}),
    };
    functions.set(start, inFunction);
    inFunction.self += cycles;
    inFunction.instructions += instructions;

    const { file, line } = location.line ?? { file: UNKNOWN, line: 0 };
    const key = `${line}:${file}`;
    const onLine = lines.get(key) ?? { file, line, cycles: 0, instructions: 0, stalls: stalls({}) };
    lines.set(key, onLine);
    onLine.cycles += cycles;
    onLine.instructions += instructions;
    for (const sum of [total, inFunction.stalls, onLine.stalls]) addStalls(sum, tally, 1);
  }
  const explained = <Row extends Sums>(row: Row, cycles: number): Row & { stalls: StallCycles } => ({
    ...row,
    stalls: allReasons(cycles, row.instructions, row.stalls),
  });
  return {
    version: 1,
    core: machine.core.name,
    board: machine.board.name,
    cycles: machine.cycles,
    instructions: machine.instructions,
    stalls: allReasons(machine.cycles, machine.instructions, total),
    functions: [...functions.values()]
      .map((row) => explained(row, row.self))
      .sort((a, b) => b.self - a.self || ascending(a.name, b.name)),
    lines: [...lines.values()]
      .map((row) => explained(row, row.cycles))
      .sort((a, b) => b.cycles - a.cycles || ascending(a.file, b.file) || a.line - b.line),
    regions: [],
  };
}
