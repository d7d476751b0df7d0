/** Adds users' descriptions to a standard instruction set, and finds all that is wrong with them. */

import { collectDefinitions, descriptionOf, type Source } from '../../coredsl/imports';
import type { Cast, Warn } from '../../coredsl/lower-expression';
import type { Registers } from '../../coredsl/scope';
import type { ArchitecturalState, Attempt } from '../../coredsl/state';
import type * as syntax from '../../coredsl/syntax';
import { formatPlace, InputError, type Place } from '../../support/errors';
import { counted, grouped, hex } from '../../support/format';
import { Decoder, overlapOf } from '../decoder';
import { type Instruction, isEnabled } from '../instruction';
import {
  buildStandardSet,
  type CustomRegisters,
  type InstructionSet,
  standardInstructionSet,
} from '../instruction-set';
import { extensionDefinedIn } from '../standard';
import usual from '../Usual.core_desc';
import { warnOfIneffective } from './ineffective';
import { castsSizeAccesses } from './inference';
import { CustomInstruction, hasCustomInstructions } from './instruction';
import { type Unsaved, UserLibrary } from './library';
import { isInCustomSpace } from './opcode-space';

export interface DescriptionProblem {
  readonly severity: 'error' | 'warning';
  readonly reason: string;
  readonly place: Place;
  readonly cast?: Cast | undefined;
}

/** A path, or a text that has been read. */
export type Extension = string | Source;

export interface Extended {
  /** With errors, it has only the instructions that had none. */
  readonly set: InstructionSet;
  readonly custom: readonly CustomInstruction[];
  readonly definitions: readonly syntax.Definition[];
  readonly problems: readonly DescriptionProblem[];
  /** Every file that it depends on, even one that is missing. */
  readonly files: ReadonlySet<string>;
}

const MOST_INSTRUCTIONS = 4096;
const MOST_STATEMENTS_IN_ALL = 200_000;
const MOST_ERRORS = 50;
const MOST_WARNINGS = 1000;
const MOST_PRINTED = 5;

/** Designs without these extensions often reuse their encodings and names, so a custom instruction may hide theirs. */
const GIVING_WAY = ['F', 'D', 'Zcf', 'Zcd', 'Zicond', 'Ss'];

const widenedSets = new WeakMap<InstructionSet, Map<string, InstructionSet>>();

export function instructionSetWith(
  isa: string,
  extensions: readonly Extension[] = [],
  onWarning?: (message: string) => void,
): InstructionSet {
  return extensions.length === 0 ? standardInstructionSet(isa) : extendOrThrow(isa, extensions, onWarning).set;
}

/** Throws the first error, and passes on the first few warnings. */
export function extendOrThrow(
  isa: string,
  extensions: readonly Extension[],
  onWarning?: (message: string) => void,
): Extended {
  const extended = extend(isa, extensions);
  const { problems } = extended;
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new InputError(error.reason, error.place);
  for (const { reason, place } of problems.slice(0, MOST_PRINTED)) onWarning?.(`${formatPlace(place)}: ${reason}`);
  if (problems.length > MOST_PRINTED)
    onWarning?.(`the descriptions have ${counted(problems.length - MOST_PRINTED, 'more warning')}`);
  return extended;
}

export function extend(isa: string, extensions: readonly Extension[], unsaved?: Unsaved): Extended {
  const { problems, warn, attempt } = problemLog(extensions);
  const { set: standard, state } = buildStandardSet(isa, warn);
  const library = new UserLibrary(standard, unsaved);
  const standardRegisters = state.registers.length;
  state.declare(descriptionOf(usual).definitions);
  const opened = (): Source[] =>
    extensions.flatMap((each) => (typeof each === 'string' ? library.open(each) : library.add(each)));
  const definitions = attempt(() => collectDefinitions(opened(), library, warn)) ?? [];
  state.declare(definitions, attempt);
  attempt(() => warnOfIneffective(definitions, state.scope, warn));

  const ranges = new Map<number, Map<number, number>>();
  const onRange = (whole: number, width: number): void => {
    const counts = ranges.get(whole) ?? new Map<number, number>();
    ranges.set(whole, counts.set(width, (counts.get(width) ?? 0) + 1));
  };
  const custom: CustomInstruction[] = [];
  const hidden = new Set<Instruction>();
  let work = 0;
  for (const definition of definitions) {
    const setting = { warn, onRange, castsSizeAccesses: castsSizeAccesses(definition) };
    for (const source of definition.instructions) {
      if (work > MOST_STATEMENTS_IN_ALL) break;
      const instruction = attempt(() => {
        if (!isEnabled(source, state.scope, warn)) return undefined;
        if (custom.length < MOST_INSTRUCTIONS) return new CustomInstruction(source, state.scope, setting);
        throw new InputError(`there can be at most ${MOST_INSTRUCTIONS} custom instructions`, source.place);
      });
      if (!instruction) continue;
      attempt(() => {
        const clashing = standard.instructions.filter((other) => givesWay(other, instruction));
        check(
          instruction,
          [standard.instructions.filter((other) => !clashing.includes(other)), custom],
          warn,
          clashing,
        );
        for (const other of clashing) hidden.add(other);
        custom.push(instruction);
      });
      work += instruction.work;
      attempt(() => checkWork(work, source.place));
    }
  }
  const instructions = [...standard.instructions.filter((each) => !hidden.has(each)), ...custom];
  const set: InstructionSet = {
    ...standard,
    instructions,
    sources: [...standard.sources, usual, ...library.sources.values()],
    decoder: new Decoder(instructions),
    ...registersOf(state, standardRegisters, ranges),
  };
  return { set, custom, definitions, problems, files: library.used };
}

/** The custom instructions of `own` among all those of a wider set that do not get in their way. */
export function widened(own: InstructionSet, isa: string): InstructionSet {
  if (own.customCsrs.length === 0 && !hasCustomInstructions(own)) return standardInstructionSet(isa);
  const byIsa = widenedSets.get(own) ?? new Map<string, InstructionSet>();
  const set = byIsa.get(isa) ?? widen(own, standardInstructionSet(isa));
  widenedSets.set(own, byIsa.set(isa, set));
  return set;
}

function widen(own: InstructionSet, wide: InstructionSet): InstructionSet {
  const custom = own.instructions.filter((each) => each instanceof CustomInstruction);
  const owned = new Set(
    own.instructions.filter((each) => !(each instanceof CustomInstruction)).map(({ name }) => name),
  );
  const clashes = (standard: Instruction): boolean =>
    custom.some(
      (each) =>
        overlapOf(standard, each) !== undefined ||
        (each.spellings.includes(standard.mnemonic) && !owned.has(standard.name)),
    );
  const instructions = [...wide.instructions.filter((standard) => !clashes(standard)), ...custom];
  const sources = [...new Set([...wide.sources, ...own.sources])];
  return { ...own, instructions, sources, decoder: new Decoder(instructions) };
}

function checkWork(statements: number, place: Place): void {
  if (statements <= MOST_STATEMENTS_IN_ALL) return;
  const most = grouped(MOST_STATEMENTS_IN_ALL);
  throw new InputError(`with their loops unrolled, the behaviours up to here have over ${most} statements`, place);
}

function givesWay(standard: Instruction, custom: CustomInstruction): boolean {
  const clashes = overlapOf(standard, custom) !== undefined || custom.spellings.includes(standard.mnemonic);
  return clashes && GIVING_WAY.includes(extensionDefinedIn(standard.place.file) ?? '');
}

function check(
  instruction: CustomInstruction,
  [standard, custom]: readonly (readonly Instruction[])[],
  warn: Warn,
  hidden: readonly Instruction[],
): void {
  const { name, place, mnemonic, encoding } = instruction;
  void instruction.behaviour;
  void instruction.syntax;
  for (const other of [...standard, ...custom]) {
    const word = overlapOf(other, instruction);
    if (word === undefined) continue;
    throw new InputError(
      `the encodings of ${name} and ${other.name} overlap: both match ${hex(word, 2 * encoding.size)}`,
      place,
    );
  }
  if (standard.some((other) => other.mnemonic === mnemonic)) {
    warn(`${mnemonic} is also a standard instruction, which the assembler takes first`, place);
  }
  if (hidden.length > 0) {
    const names = hidden.map((other) => other.mnemonic).join(', ');
    warn(`${name} takes the encoding or the mnemonic of the standard ${names}, which programs then cannot use`, place);
  } else if (!isInCustomSpace(encoding)) {
    const advice = encoding.size === 4 ? '; the custom opcodes are 0001011, 0101011, 1011011 and 1111011' : '';
    warn(`${name} is outside the custom opcode space, so a standard extension may have its encoding${advice}`, place);
  }
}

/** A register that does not declare its lanes has those that behaviours most often take from values of its width. */
function registersOf(
  { registers, csrs, size }: ArchitecturalState,
  firstCustom: number,
  ranges: ReadonlyMap<number, ReadonlyMap<number, number>>,
): Pick<InstructionSet, 'registerFiles' | 'stateSize' | 'customRegisters' | 'customCsrs'> {
  const shown = ({ file, signed, isArray, lane }: Registers): CustomRegisters => {
    const used = [...(ranges.get(file.width) ?? [])].filter(
      ([width]) => [8, 16, 32, 64].includes(width) && width < file.width,
    );
    const [[width] = [32]] = used.sort(([, a], [, b]) => b - a);
    const isPacked = file.width > 64 || (file.width === 64 && width <= 16);
    return { file, signed, isArray, lane: lane ?? (isPacked ? { width, signed: false } : undefined) };
  };
  return {
    registerFiles: registers.map(({ file }) => file),
    stateSize: size,
    customRegisters: registers.slice(firstCustom).map(shown),
    customCsrs: csrs.all,
  };
}

/** Unrolling repeats a problem, and each is kept once. */
function problemLog([first]: readonly Extension[]): { problems: DescriptionProblem[]; warn: Warn; attempt: Attempt } {
  const problems: DescriptionProblem[] = [];
  const seen = new Set<string>();
  const counts = { error: 0, warning: 0 };
  const add = (problem: DescriptionProblem): void => {
    const key = `${problem.severity} ${formatPlace(problem.place)} ${problem.cast ? '' : problem.reason}`;
    if (seen.has(key)) return;
    seen.add(key);
    counts[problem.severity]++;
    problems.push(problem);
  };
  return {
    problems,
    warn: (reason, place, cast) => counts.warning < MOST_WARNINGS && add({ severity: 'warning', reason, place, cast }),
    attempt(step) {
      try {
        return counts.error < MOST_ERRORS ? step() : undefined;
      } catch (error) {
        if (!(error instanceof InputError || error instanceof RangeError)) throw error;
        const whole = { file: typeof first === 'string' ? first : first.file };
        const { reason = 'this is nested too deep', place = whole } = error as Partial<InputError>;
        add({ severity: 'error', reason, place });
        return undefined;
      }
    },
  };
}
