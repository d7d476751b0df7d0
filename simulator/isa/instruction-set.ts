/** Builds a core's instructions, registers and decoder from the standard descriptions. */

import { collectDefinitions, type Source } from '../coredsl/imports';
import type { Warn } from '../coredsl/lower-expression';
import type { CustomCsr } from '../coredsl/scope';
import { ArchitecturalState } from '../coredsl/state';
import type { ValueType } from '../coredsl/values';
import type { RegisterFile } from '../ir/expression';
import { isStandardCsr } from './csr-names';
import { Decoder } from './decoder';
import { Instruction, isEnabled } from './instruction';
import { impliedExtensions, parseIsaString, resolveStandardImport, standardSource } from './standard';

/** Registers of a user's description, as a debugger shows them. */
export interface CustomRegisters {
  readonly file: RegisterFile;
  readonly signed: boolean;
  readonly isArray: boolean;
  readonly lane: ValueType | undefined;
}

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
  /** Present with the F extension: its registers, and the fields of its CSRs. */
  readonly floats: Readonly<Record<'registers' | 'flags' | 'rounding' | 'status', RegisterFile>> | undefined;
  /** The bytes that one hart's registers take. */
  readonly stateSize: number;
  readonly customRegisters: readonly CustomRegisters[];
  readonly customCsrs: readonly CustomCsr[];
}

const standardSets = new Map<string, InstructionSet>();

/** The set that an ISA string such as `rv32imc_zicsr` names. */
export function standardInstructionSet(isa: string): InstructionSet {
  const set = standardSets.get(isa) ?? buildStandardSet(isa, () => {}).set;
  standardSets.set(isa, set);
  return set;
}

/** Further descriptions can be declared in `state`. */
export function buildStandardSet(isa: string, warn: Warn): { set: InstructionSet; state: ArchitecturalState } {
  const { xlen, extensions } = parseIsaString(isa);
  const compressedFloats = [...impliedExtensions(extensions)].filter((name) => name === 'zcf' || name === 'zcd');
  const sources = [...new Set([...extensions, ...compressedFloats].map(standardSource))];
  const definitions = collectDefinitions([...sources], {
    resolve(path) {
      const source = resolveStandardImport(path);
      if (source) sources.push(source);
      return source;
    },
    supplies: () => false,
  });
  const state = new ArchitecturalState(xlen, warn, isStandardCsr);
  state.declare(definitions);
  const { scope, size: stateSize } = state;
  const instructions = definitions
    .flatMap((definition) => definition.instructions)
    .filter((instruction) => isEnabled(instruction, scope, warn))
    .map((instruction) => new Instruction(instruction, scope, warn));
  const registerFiles = state.registers.map(({ file }) => file);
  const [mainRegisters] = registerFiles.filter((file) => file.isMain);
  const parts = { instructions, sources, decoder: new Decoder(instructions), registerFiles, mainRegisters, stateSize };
  const [registers, flags, rounding, status] = ['F', 'FFLAGS', 'FRM', 'FS'].flatMap((name) =>
    registerFiles.filter((file) => file.name === name),
  );
  const floats = registers && { registers, flags, rounding, status };
  return { set: { xlen, extensions, floats, ...parts, customRegisters: [], customCsrs: [] }, state };
}
