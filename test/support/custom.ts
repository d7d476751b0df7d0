/** Writes descriptions of custom instructions, and runs assembly that uses them. */

import { firmwareOf } from '../../simulator/assembler';
import { extend } from '../../simulator/isa/custom/extend';
import { assembled } from './assembly';
import { boot } from './run';

const bits = (value, width) => `${width}'b${value.toString(2).padStart(width, '0')}`;

/**
 * `instructions` gives behaviours by name, and a name may have attributes after it. Each instruction takes `rd, rs1, rs2`
 * and lies on a line of its own, from line 5.
 */
export function description(instructions, { state = '', functions = '' } = {}) {
  const lines = Object.entries(instructions).map(
    ([name, behaviour], index) =>
      `${name} { encoding: ${bits(index >> 3, 7)} :: rs2[4:0] :: rs1[4:0] :: ${bits(index & 7, 3)} :: rd[4:0] :: 7'b0001011; ` +
      `assembly: "{name(rd)}, {name(rs1)}, {name(rs2)}"; behavior: { ${behaviour} } }`,
  );
  return `InstructionSet XTest extends RV32I {
architectural_state { ${state} }
functions { ${functions} }
instructions {
${lines.join('\n')}
}
}
`;
}

const sourceOf = (text) => ({ file: 'test.core_desc', text });

/** Each as `line severity: reason`. */
export const problemsIn = (text) =>
  extend('rv32imc', [sourceOf(text)]).problems.map(
    ({ severity, reason, place }) => `${place.line} ${severity}: ${reason}`,
  );

/** Runs until an `ebreak`, which is added at the end. `text` is a description, or a list of files. */
export function runCustom(text, program, options = {}) {
  const all = { extensions: Array.isArray(text) ? text : [sourceOf(text)], march: 'rv32im_zicsr', ...options };
  const firmware = firmwareOf(assembled(`.globl _start\n_start: ${program}\n.text\nebreak\n`, all));
  const { machine, output } = boot(firmware, all);
  const stop = machine.run({ maxCycles: 20_000_000 });
  return { machine, stop, output: output(), registers: machine.registers };
}

/** The share of a run with `profile` that was in translated code. */
export const translatedShare = ({ system, instructions }) =>
  system.engine.translator.statistics.instructions / instructions;
