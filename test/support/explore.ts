/** Runs assembly for its suggestions, and again with other prices. */

import { type MachineOptions, Profiler, parseWhatIf, suggest, WhatIf } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { assembled } from './assembly';
import { boot } from './run';

export const programOf = (source, options: MachineOptions = {}) =>
  firmwareOf(assembled(source, { march: 'rv32im_zicsr', ...options }));

/** `body` runs so many times, counted in s11. After it come `after` and an `ebreak`, and then `rest`. */
export const looped = (body, { times = 100, before = '', after = '', rest = '' } = {}) => `.globl _start
  _start: li sp, 0x80100000; li s11, ${times}; ${before}
  loop: ${body}
  addi s11, s11, -1; bnez s11, loop
  ${after}
  ebreak
  9: j 9b
  ${rest}
`;

export function profiled(firmware, options: MachineOptions = {}, regions = []) {
  const { machine, output } = boot(firmware, { ...options, profile: true });
  const profiler = new Profiler(machine, { regions });
  const stop = machine.run({ maxCycles: 200_000_000 });
  return { machine, stop, output: output(), profile: profiler.report(stop) };
}

export const suggestionsFor = (source, options: MachineOptions = {}, settings = {}) =>
  suggest(profiled(programOf(source, options), options).machine, settings);

/** The run as built, and the one with the prices of `text`. */
export function whatIf(firmware, text, options: MachineOptions = {}, regions = []) {
  const before = profiled(firmware, options, regions);
  const warnings = [];
  const asked = new WhatIf(before.machine, parseWhatIf(text), {
    groups: () => suggest(before.machine, { top: 100 }).candidates,
    onWarning: (warning) => warnings.push(warning),
  });
  const after = profiled(firmware, { ...options, prices: asked.prices }, regions);
  return { before, after, warnings, changes: asked.changesTo(after.machine, after.profile, before.profile) };
}
