/** Profiles programs in this process. */

import { Firmware, Profiler, Sources } from '../../simulator';
import { assemble, firmwareOf } from '../../simulator/assembler';
import { nameOfStack } from '../../simulator/profile/model';
import { parseRegion } from '../../simulator/profile/regions/where';
import { boot } from './run';

/** `program` is an ELF file, an assembly file, or firmware. `regions` are as on the command line, `requests` as in the library. */
export function profiled(
  program,
  { regions = [], optionalRegions, sources, maxCycles = 50_000_000, requests, budgets, memory, span, ...options } = {},
) {
  const read = (file) => (file.endsWith('.elf') ? Firmware.read(file) : firmwareOf(assemble([file], options)));
  const firmware = typeof program === 'string' ? read(program) : program;
  const { machine, output } = boot(firmware, { profile: true, ...options });
  const warnings = [];
  const profiler = new Profiler(machine, {
    regions: requests ?? regions.map(parseRegion),
    optionalRegions,
    budgets: budgets && new Map(Object.entries(budgets)),
    sources: sources ?? new Sources({ program: typeof program === 'string' ? program : firmware.file }),
    memory,
    span,
    onWarning: (warning) => warnings.push(warning),
  });
  const stop = machine.run({ maxCycles });
  const profile = profiler.report(stop);
  const named = (rows) => (name) => rows.find((row) => row.name === name);
  return {
    ...{ machine, profiler, stop, profile, warnings, output: output() },
    region: named(profile.regions),
    fn: named(profile.functions),
  };
}

/** The cycles of each stack, by its functions between spaces. */
export function stacksOf(profile) {
  const paths = [];
  for (const stack of profile.stacks) {
    paths.push([...(stack.parent < 0 ? [] : [paths[stack.parent]]), nameOfStack(profile, stack)].join(' '));
  }
  return Object.fromEntries(paths.map((path, index) => [path, profile.stacks[index].self]));
}

export const sum = (rows, key) => rows.reduce((all, row) => all + row[key], 0);

/** What holds for every profile, as pairs of what is and what should be. */
export function sumsOf(profile) {
  const { cycles, functions, lines, stacks } = profile;
  const inStacks = (index) =>
    sum(
      stacks.filter((stack) => stack.function === index),
      'self',
    );
  return [
    [sum(functions, 'self'), sum(lines, 'cycles'), sum(stacks, 'self'), functions.map((_, index) => inStacks(index))],
    [cycles, cycles, cycles, functions.map(({ self }) => self)],
  ];
}
