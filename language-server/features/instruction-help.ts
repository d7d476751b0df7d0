/** Explains an instruction or a pseudo-instruction: its meaning, its behaviour, its encoding and its cycles. */

import type { Assembly } from '../../simulator/assembler/assemble';
import { type Form, syntaxOf } from '../../simulator/assembler/instructions/vocabulary';
import { addressOf } from '../../simulator/assembler/section';
import { spell } from '../../simulator/assembler/source/tokens';
import type { Placed } from '../../simulator/assembler/unit';
import { type Core, createTimingModel } from '../../simulator/cores';
import { registersOf } from '../../simulator/ir/behaviour';
import { upperBound } from '../../simulator/ir/range';
import { csrName } from '../../simulator/isa/csr-names';
import { CustomInstruction } from '../../simulator/isa/custom/instruction';
import { disassemble } from '../../simulator/isa/disassemble';
import { sizeOfInstruction } from '../../simulator/isa/encoding';
import type { Instruction } from '../../simulator/isa/instruction';
import { type InstructionSet, standardInstructionSet } from '../../simulator/isa/instruction-set';
import { extensionDefinedIn, parseIsaString } from '../../simulator/isa/standard';
import { counted, hex } from '../../simulator/support/format';
import { code, plain } from './protocol';

export function meaningOf({ pseudo, steps }: Form, isa: InstructionSet): string {
  const { definition } = steps[0].encoder;
  return pseudo?.meaning ?? (definition ? describedAs(definition, isa).meaning : '');
}

/** `placed` is what the statement under the pointer became, if it assembled. */
export function explainInstruction(forms: readonly Form[], placed: readonly Placed[], assembly: Assembly): string[] {
  const { isa } = assembly.vocabulary;
  const form = placed.at(0)?.form ?? forms[0];
  const words = placed.flatMap((each) => (each.linked ?? [each.word]).map((word) => ({ word, placed: each })));
  const decoded = words.map(({ word }) => ({ word, definition: isa.decoder.decode(word) }));
  const known = decoded.length > 0 ? decoded : form.steps.map(({ encoder }) => ({ ...encoder, word: undefined }));
  const cycles = cyclesOf(known, assembly);
  const head = [code(syntaxOf(form)), plain(meaningOf(form, isa))];
  const listing = words.length > 0 ? code(listed(words, isa)) : undefined;
  const { definition } = form.steps[0].encoder;
  if (form.pseudo || !definition) {
    const pattern = form.pseudo?.expansion.replaceAll('; ', '\n').replaceAll('%pair_lo', '%pcrel_lo') ?? '';
    const isShortened = decoded.some(
      ({ word }, index) => sizeOfInstruction(word) < (form.steps[index]?.encoder.size ?? 0),
    );
    const expansion =
      listing && isShortened ? [code(pattern), 'Here it becomes:', listing] : [listing ?? code(pattern)];
    return [...head, 'A pseudo-instruction. It expands to:', ...expansion, cycles];
  }
  const extension = extensionDefinedIn(definition.place.file);
  const isAsWritten = decoded.length === 1 && decoded[0].definition === definition;
  return [
    head[0],
    `${head[1]}${extension && extension !== 'I' ? ` It is from ${extension === 'Ss' ? 'supervisor mode' : `the ${extension} extension`}.` : ''}`,
    code(describedAs(definition, isa).behaviour, 'c'),
    isAsWritten ? `Encoding: \`${hex(decoded[0].word, 2 * definition.encoding.size)}\`` : 'Encoding:',
    encodingTable(definition, isAsWritten ? decoded[0].word : undefined),
    ...(listing && !isAsWritten ? ['Here it becomes:', listing] : []),
    cycles,
  ];
}

function listed(words: readonly { word: number; placed: Placed }[], isa: InstructionSet): string {
  let address = addressOf(words[0].placed);
  const lines = words.map(({ word, placed }) => {
    const size = sizeOfInstruction(word);
    const { first, last } = placed.operands.at(-1) ?? {};
    const written = spell(
      placed.statement.filter(({ start }) => first && last && start >= first.start && start <= last.start),
    );
    const isHop = placed.linked?.length === 2 && word === placed.linked[0];
    const target = (to: number): string => (isHop ? `. + ${to - address}` : written);
    const text = disassemble(
      { word, size, address, definition: isa.decoder.decode(word) },
      { target, csr: csrName, xlen: isa.xlen },
      false,
    );
    address += size;
    return [text, hex(word, 2 * size)];
  });
  const width = Math.max(...lines.map(([text]) => text.length));
  return lines.map(([text, word]) => `${text.padEnd(width)}  # ${word}`).join('\n');
}

/** From its description: the `///` comment above it, and the text after `behavior:`. */
export function describedAs(
  { place }: Instruction,
  { sources }: InstructionSet,
): { meaning: string; behaviour: string } {
  const lines = sources.find(({ file }) => file === place.file)?.text.split('\n') ?? [];
  const first = (place.line ?? 1) - 1;
  const above = lines.slice(0, first).findLastIndex((line) => !line.trimStart().startsWith('///'));
  const meaning = lines.slice(above + 1, first).map((line) => line.trim().slice(3).trim());
  const rest = lines.slice(first).join('\n');
  // In C++, the body follows the parameters.
  const clause = rest.search(/(?<=behaviou?r\s*:)/);
  const start = clause >= 0 ? clause : rest.indexOf(')') + 1;
  let end = start;
  for (let depth = 0; end < rest.length && depth >= 0; end++)
    depth += Number(rest[end] === '{') - Number(rest[end] === '}');
  const body = rest
    .slice(start, clause >= 0 ? end - 1 : end)
    .trim()
    .replace(/^\{(.*)\}$/s, '$1')
    .replace(/^\n+/, '')
    .trimEnd();
  const indent = /^ */.exec(body)?.[0] ?? '';
  return { meaning: meaning.join(' '), behaviour: body.replaceAll(`\n${indent}`, '\n').trim() || '// no effect' };
}

/** The fields from the highest bit down, with the bits of `word` if it is known. */
export function encodingTable({ encoding }: Instruction, word: number | undefined): string {
  const parts = encoding.fields.flatMap(({ name, parts: own }) =>
    own.map(({ position, low, width }) => {
      const bits = width === 1 ? `${low}` : `${low + width - 1}:${low}`;
      return { position, width, name: own.length > 1 || low > 0 ? `${name}[${bits}]` : name };
    }),
  );
  const columns: string[][] = [];
  for (let high = 8 * encoding.size - 1; high >= 0; ) {
    const part = parts.find(({ position, width }) => position + width - 1 === high);
    const below = parts.filter(({ position }) => position <= high).map(({ position, width }) => position + width);
    const low = part?.position ?? Math.max(0, ...below);
    const bits = ((word ?? encoding.value) >>> low)
      .toString(2)
      .padStart(32, '0')
      .slice(low - high - 1);
    columns.push([
      high === low ? `${high}` : `${high}-${low}`,
      part?.name ?? '',
      part && word === undefined ? '' : bits,
    ]);
    high = low - 1;
  }
  const widths = columns.map((cells) => Math.max(...cells.map(({ length }) => length)));
  const rows = [0, 1, 2].map((row) => columns.map((cells, index) => cells[row].padEnd(widths[index])).join(' │ '));
  return code(rows.join('\n'), 'text');
}

interface Timed {
  readonly definition: Instruction | undefined;
  readonly word: number | undefined;
}

function cyclesOf(instructions: readonly Timed[], { core, coreIsa, vocabulary }: Assembly): string {
  const names = new Set(standardInstructionSet(coreIsa).instructions.map(({ name }) => name));
  const on = `on core **${core.name}**`;
  if (
    (!core.eitherXlen && parseIsaString(core.isa).xlen !== vocabulary.isa.xlen) ||
    instructions.some(
      ({ definition }) => !definition || !(definition instanceof CustomInstruction || names.has(definition.name)),
    )
  )
    return `It does not run ${on}.`;
  const all = instructions as readonly (Timed & { definition: Instruction })[];
  const isBranch = all[0].definition.class === 'branch';
  const total = (parts: typeof all, isTaken: boolean): string => {
    const ranges = parts.map(({ definition, word }) => rangeOfCycles(definition, word, core, isTaken));
    const [least, most] = [0, 1].map((end) => ranges.reduce((sum, range) => sum + range[end], 0));
    return `**${least === most ? least : `${least} to ${most}`}** ${most === 1 ? 'cycle' : 'cycles'}`;
  };
  const { cost } = all[0].definition as Partial<CustomInstruction>;
  const later = cost?.interval === undefined ? '' : ` Its result is there after ${counted(cost.cycles, 'cycle')}.`;
  if (!isBranch) return `${total(all, false)} ${on}.${later}`;
  // A far branch is the opposite branch over a jump.
  const [taken, notTaken] =
    all.length > 1 ? [total(all, false), total(all.slice(0, 1), true)] : [total(all, true), total(all, false)];
  return taken === notTaken ? `${taken} ${on}.` : `${taken} if taken and ${notTaken} if not, ${on}.`;
}

/** At the start of a word, with one of its own size after it. The range is over its timed operand and the prediction. */
function rangeOfCycles(
  definition: Instruction,
  word: number | undefined,
  core: Core,
  isTaken: boolean,
): [number, number] {
  const model = createTimingModel(core);
  const { size } = definition.encoding;
  const accesses = Number(definition.class === 'load' || definition.class === 'store');
  const behaviour = word === undefined ? undefined : definition.specialise(definition.fieldsOf(word), 0);
  const token = {
    ...{ class: definition.class, name: definition.mnemonic, word: word ?? definition.encoding.value, size },
    ...{ address: 0, directTarget: 0, fetchWait: 0, byteAfter: () => (size === 4 ? 3 : 0) },
    ...(behaviour ? registersOf(behaviour) : { reads: 0, writes: 0 }),
    accesses: behaviour
      ? behaviour.stores.length + behaviour.actions.filter(({ kind }) => kind === 'load').length
      : accesses,
    custom: definition instanceof CustomInstruction ? definition.cost : undefined,
    flow: { linksIn: undefined, through: undefined, isReturn: false },
  };
  const { timedOperand } = behaviour ?? definition.behaviour;
  const most = timedOperand ? Number(upperBound(timedOperand)) : 0;
  const operands = timedOperand?.kind === 'constant' ? [most] : Array.from({ length: most + 1 }, (_, each) => each);
  const { state, cycles: wait } = model.issue(model.afterJump, token);
  const jumps = isTaken || definition.class.startsWith('jump');
  const costs = [false, true].flatMap((isMispredicted) =>
    operands.map((operand) => wait + model.execute(state, token, jumps, operand, isMispredicted).cycles),
  );
  return [Math.min(...costs), Math.max(...costs)];
}
