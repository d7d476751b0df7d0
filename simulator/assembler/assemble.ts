/** Assembles and links source files for a board and a core. */

import { BOARDS } from '../chips';
import { type Board, isaOn, startOf } from '../chips/board';
import { findBoard } from '../chips/boards';
import type { Core } from '../cores';
import { findCore } from '../cores/core-file';
import { Firmware } from '../firmware/firmware';
import type { Dialect } from '../firmware/hosting';
import { instructionSetWith, widened } from '../isa/custom/extend';
import { type InstructionSet, standardInstructionSet } from '../isa/instruction-set';
import { fullIsa } from '../isa/standard';
import { isaFor } from '../machine/isa';
import type { Settings } from '../machine/settings';
import { InputError } from '../support/errors';
import type { Setting } from './context';
import { survey } from './dialect';
import { type Vocabulary, vocabularyOf } from './instructions/vocabulary';
import { link, type Program } from './link/link';
import { elfOf } from './output/elf';
import { AssemblyError, Problems, type Sieve } from './problems';
import { type FileAccess, SourceFiles } from './source/files';
import { assembleUnit } from './statements';
import { targetOf } from './target';
import type { Unit } from './unit';

export interface AssemblyOptions extends Omit<Settings, 'board' | 'core'>, FileAccess {
  readonly board?: string | Board;
  readonly core?: string | Core;
  /** An ISA string. By default it is the core's, and only a program for GNU as is compressed. */
  readonly march?: string;
  /** The core's instructions with those of `extensions`, if they have been read already. */
  readonly instructionSet?: (isa: string) => InstructionSet;
  readonly sieve?: Sieve;
  /** Leave out the debug sections, where only the problems matter. */
  readonly isCheckOnly?: boolean;
}

export interface Assembly {
  readonly units: readonly Unit[];
  /** Absent if a file was given up at a limit. With errors, its bytes mean nothing. */
  readonly program: Program | undefined;
  readonly problems: Problems;
  readonly files: SourceFiles;
  readonly vocabulary: Vocabulary;
  readonly dialect: Dialect;
  readonly board: Board;
  readonly core: Core;
  /** What the core has for this program. */
  readonly coreIsa: string;
}

/** What is wrong in the sources is in the result. It throws an `InputError` for a bad option or an unreadable file. */
export function assemble(paths: readonly string[], options: AssemblyOptions = {}): Assembly {
  const files = new SourceFiles(options);
  const sources = new Set(paths.map((path) => files.open(path)));
  const found = survey([...sources], files);
  const dialect = options.dialect && options.dialect !== 'auto' ? options.dialect : found.dialect;
  const board = findBoard(options.board ?? (found.usesAddressesOf(dialect) ? 'classroom' : BOARDS[0].name));
  const core = findCore(options.core ?? board.core);
  const target = targetOf(board, core, options.march, found);
  const { xlen, extensions } = target;
  const compresses = options.march !== undefined || options.dialect === 'gnu' || (dialect === 'gnu' && found.isForGnu);
  const setWith = options.instructionSet ?? ((isa) => instructionSetWith(isa, options.extensions));
  const known = isaOn(board, fullIsa(xlen, target.compressesDoubles));
  // Whether the core can run the program is for the machine to say.
  const coreIsa = isaFor(board, { ...core, eitherXlen: true }, target);
  const isa = options.extensions?.length ? widened(setWith(coreIsa), known) : standardInstructionSet(known);
  const vocabulary = vocabularyOf(isa);
  const problems = new Problems(options.sieve);
  const codeAddress = startOf(board);
  const setting: Setting = {
    vocabulary,
    extensions,
    compresses,
    dialect,
    codeAddress,
    files,
    problems,
    link: (source) => sources.add(source),
  };

  const defines = [...target.predefined, ...(options.define ?? [])];
  const units: Unit[] = [];
  // `.import` adds to the sources meanwhile.
  for (const source of sources) units.push(assembleUnit(source, setting, defines));
  const linking = {
    board,
    xlen,
    vocabulary,
    dialect,
    problems,
    callsServices: found.callsServices,
    hasDebugInfo: !options.isCheckOnly,
  };
  const program = units.some(({ isCutShort }) => isCutShort) ? undefined : link(units, linking);
  return { units, program, problems, files, vocabulary, dialect, board, core, coreIsa };
}

/** Throws an `AssemblyError` if there is any error. */
export function programOf({ program, problems }: Assembly): Program {
  if (problems.hasErrors || !program) throw new AssemblyError(problems.all);
  return program;
}

/** The program, ready for a `Machine`. */
export function firmwareOf(assembly: Assembly): Firmware {
  const program = programOf(assembly);
  const { file } = assembly.units[0].source;
  if (!program.entry) throw new InputError('there are no instructions to run; code belongs after .text', { file });
  return new Firmware(elfOf(program), file);
}
