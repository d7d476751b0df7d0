/** Builds a core's instructions, registers and decoder from CoreDSL descriptions. */

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { collectDefinitions, type ResolveImport, type Source } from '../coredsl/imports';
import { Lowering, type Warn } from '../coredsl/lower';
import { declareState } from '../coredsl/state';
import type { RegisterFile } from '../ir/expression';
import { readSourceFile } from '../support/files';
import { Decoder } from './decoder';
import { attributeValue, Instruction } from './instruction';
import { parseIsaString, resolveStandardImport, standardSource } from './standard';

export interface InstructionSet {
  readonly xlen: number;
  /** The standard extensions, in lower case: `i`, `m`, `zicsr`. */
  readonly extensions: readonly string[];
  readonly instructions: readonly Instruction[];
  /** The descriptions that it was built from. */
  readonly sources: readonly Source[];
  readonly decoder: Decoder<Instruction>;
  readonly registerFiles: readonly RegisterFile[];
  readonly mainRegisters: RegisterFile;
  /** The bytes that one hart's registers take. */
  readonly stateSize: number;
}

const standardSets = new Map<string, InstructionSet>();

/** The set that an ISA string such as `rv32imc_zicsr` names. */
export function standardInstructionSet(isa: string): InstructionSet {
  const set = standardSets.get(isa) ?? buildInstructionSet(isa, []);
  standardSets.set(isa, set);
  return set;
}

/** The standard extensions of an ISA string together with further descriptions. */
export function buildInstructionSet(isa: string, further: readonly Source[], warn: Warn = () => {}): InstructionSet {
  const { xlen, extensions } = parseIsaString(isa);
  const sources = [...new Set([...extensions.map(standardSource), ...further])];
  const resolveImport: ResolveImport = (path, importer) => {
    const source = resolveStandardImport(path) ?? describedBeside(importer, path);
    if (source) sources.push(source);
    return source;
  };
  const definitions = collectDefinitions([...sources], resolveImport);
  const { scope, registerFiles, size } = declareState(definitions, { XLEN: xlen }, warn);
  const { expressions } = new Lowering(warn);
  const instructions = definitions.flatMap((definition) =>
    definition.instructions
      .filter((instruction) => {
        const condition = attributeValue(instruction, 'enable');
        return !condition || expressions.constant(condition, scope) !== 0n;
      })
      .map((instruction) => new Instruction(instruction, definition.name, scope, warn)),
  );
  const [mainRegisters] = registerFiles.filter((file) => file.isMain);
  const decoder = new Decoder(instructions);
  return { xlen, extensions, instructions, sources, decoder, registerFiles, mainRegisters, stateSize: size };
}

export function readDescription(file: string): Source {
  return { file, text: readSourceFile(file) };
}

function describedBeside(importer: Source, path: string): Source | undefined {
  const file = resolve(dirname(importer.file), path);
  return existsSync(file) ? readDescription(file) : undefined;
}
