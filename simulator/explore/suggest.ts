/** Finds in a profiled run the custom instructions that would save most, and the work that memory could do itself. */

import { createTimingModel } from '../cores';
import type { Sources } from '../debug/sources';
import { freeEncoding, R_TYPE } from '../isa/custom/opcode-space';
import type { Pattern } from '../isa/pattern';
import { locate } from '../machine/location';
import type { Machine } from '../machine/machine';
import { SOURCES } from '../profile/options';
import { countedOn } from '../profile/origin';
import { InputError } from '../support/errors';
import { checkedOptions } from '../support/options';
import { ascending } from '../support/order';
import { group, type ValueOf, whole } from '../support/schema';
import { uncompressed } from '../timing/repriced';
import { type Block, blocksOf } from './blocks';
import { dataflowOf, type Operation } from './dataflow';
import { descriptionOf, mnemonicsOf } from './description';
import { type Group, groupsIn } from './groups';
import { inMemoryGroupsIn } from './in-memory';
import { libraryTestFor } from './library-code';
import { Liveness } from './liveness';
import type { Candidate, InMemoryGroup, Site, Suggestions } from './suggestions';
import { savingIn, sumOf } from './timing';
import { usageOf } from './usage';

export const MOST_CANDIDATES = 100;
const MOST_CYCLES = 256;

const OPTIONS = group('', {
  top: whole(1, MOST_CANDIDATES, 'The most candidates. By default 10.'),
  cycles: whole(1, MOST_CYCLES, 'The `cycles` attribute of each. By default 1.'),
  inputs: whole(2, 3, 'The most registers that one reads: 2, or 3 if it may also read that of its result.'),
  sources: SOURCES,
  file: { type: 'string' },
});

export interface SuggestOptions extends Omit<ValueOf<typeof OPTIONS>, 'sources' | 'file'> {
  /** Finds the program's sources. Code that has none counts as a library's. */
  readonly sources?: Sources | undefined;
  /** The file that the descriptions will go into, after which their header is named. By default each has `NAME.core_desc`. */
  readonly file?: string | undefined;
}

type Counts = Required<Pick<SuggestOptions, 'top' | 'cycles' | 'inputs'>>;

/** The dearest blocks are searched, up to this many instructions. */
const MOST_SEARCHED = 20_000;

interface Searched {
  readonly block: Block;
  readonly operations: readonly Operation[];
}

/** Equal groups, none of which has a member of another. Those of a library are kept apart from the program's own. */
interface Merged {
  readonly uses: readonly {
    readonly group: Group;
    readonly count: number;
    readonly saved: number;
    readonly cycles: number;
  }[];
  readonly saved: number;
  readonly isInLibrary: boolean;
}

export function checkSuggestOptions(options: SuggestOptions): Counts {
  const { top = 10, cycles = 1, inputs = 2 } = checkedOptions(OPTIONS, options);
  return { top, cycles, inputs };
}

/** The machine must have been made with `profile: true`, and have run. */
export function suggest(machine: Machine, options: SuggestOptions = {}): Suggestions {
  const settings = checkSuggestOptions(options);
  const { system } = machine;
  const blocks = blocksOf(machine);
  if (blocks.length === 0 && machine.instructions > 0)
    throw new InputError('instructions can be suggested only for a machine that was made with "profile: true"');
  const liveness = new Liveness(machine, blocks);
  const searched = dearestOf(blocks).map((block) => ({ block, operations: dataflowOf(block, liveness) }));
  const groups = inMemoryGroups(machine, searched);
  const accesses = sumOf(groups.map((group) => group.accesses));
  const allAccesses = sumOf(
    blocks.map(({ instructions, count }) => count * sumOf(instructions.map((each) => each.accesses))),
  );
  const best = bestOf(merge(machine, searched, settings, libraryTestFor(machine, options.sources)), settings.top);
  return {
    version: 1,
    core: machine.core.name,
    board: machine.board.name,
    cycles: countedOn(machine, system.processors, 'cycles'),
    candidates: candidatesOf(machine, best, settings.cycles, options.file),
    inMemory: { accesses, allAccesses, share: accesses / (allAccesses || 1), groups: groups.slice(0, settings.top) },
  };
}

function dearestOf(blocks: readonly Block[]): Block[] {
  let room = MOST_SEARCHED;
  return blocks
    .toSorted((a, b) => b.cycles - a.cycles)
    .filter(({ instructions }) => {
      room -= instructions.length;
      return room >= 0;
    });
}

function merge(
  machine: Machine,
  searched: readonly Searched[],
  { cycles, inputs }: Counts,
  isLibraryCode: (address: number) => boolean,
): Merged[] {
  const timing = createTimingModel(machine.core);
  const byShape = new Map<string, { uses: Merged['uses'][number][]; isInLibrary: boolean }>();
  for (const { block, operations } of searched) {
    const isInLibrary = block.instructions.every(({ address }) => isLibraryCode(address));
    const inBlock = new Map<string, Group[]>();
    for (const group of groupsIn(operations, inputs)) {
      const equal = inBlock.get(group.shape) ?? [];
      inBlock.set(group.shape, equal);
      if (!equal.some(({ members }) => members.some((member) => group.members.includes(member)))) equal.push(group);
    }
    for (const [shape, groups] of inBlock) {
      const { count } = block;
      const { saved, ofFused } = savingIn(timing, block, groups, cycles);
      if (saved <= 0) continue;
      const key = `${isInLibrary} ${shape}`;
      const uses = byShape.get(key)?.uses ?? [];
      byShape.set(key, { uses, isInLibrary });
      const each = { count, saved: (count * saved) / groups.length, cycles: (count * ofFused) / groups.length };
      uses.push(...groups.map((group) => ({ group, ...each })));
    }
  }
  return [...byShape.values()].map((each) => ({
    ...each,
    saved: Math.round(sumOf(each.uses.map(({ saved }) => saved))),
  }));
}

/** One that only ever lies within a better one is left out. */
function bestOf(all: readonly Merged[], top: number): Merged[] {
  const sizeOf = ({ uses }: Merged): number => uses[0].group.members.length;
  const best: { merged: Merged; covered: Set<Operation> }[] = [];
  const ranked = all.toSorted(
    (a, b) => Number(a.isInLibrary) - Number(b.isInLibrary) || b.saved - a.saved || sizeOf(a) - sizeOf(b),
  );
  for (const merged of ranked) {
    if (best.length === top) break;
    const members = merged.uses.flatMap(({ group }) => group.members);
    const isPart = best.some(({ covered }) => members.every((member) => covered.has(member)));
    if (!isPart) best.push({ merged, covered: new Set(members) });
  }
  return best.map(({ merged }) => merged);
}

/** Each gets a name and an encoding that neither the machine nor another has, so they can be used together. */
function candidatesOf(machine: Machine, best: readonly Merged[], cycles: number, target?: string): Candidate[] {
  const { instructions, xlen } = machine.system.hart.isa;
  const taken: Pattern[] = instructions.map(({ encoding }) => encoding);
  const names = new Set(instructions.map(({ mnemonic }) => mnemonic.replaceAll('.', '_')));
  return best.map(({ uses, saved, isInLibrary }) => {
    const [{ group }] = uses;
    const stem = mnemonicsOf(group).join('_').replaceAll('.', '') + (group.inputs.length > 2 ? '_acc' : '');
    let name = stem;
    for (let number = 2; names.has(name); number++) name = `${stem}_v${number}`;
    names.add(name);
    const encoding = freeEncoding(taken, false);
    if (!encoding) throw new InputError('the custom instructions of this machine leave no encoding free');
    const value = (encoding.funct7 << 25) | (encoding.funct3 << 12) | encoding.opcode;
    taken.push({ mask: R_TYPE, value });
    const count = sumOf(uses.map((use) => use.count));
    const file = target ?? `${name}.core_desc`;
    const { include, call, meaning } = usageOf(group, name, file);
    return {
      name,
      instructions: mnemonicsOf(group),
      cyclesSaved: saved,
      count,
      cyclesEach: sumOf(uses.map((use) => use.cycles)) / count,
      description: descriptionOf(group, { name, encoding, cycles, xlen, file }),
      usage: `In C, add ${include} and call ${call}. That gives ${meaning}.`,
      isInLibrary,
      sites: uses
        .toSorted((a, b) => b.saved - a.saved)
        .map((use) => ({ ...siteOf(machine, use.group.members, use.count), cyclesSaved: Math.round(use.saved) })),
    };
  });
}

function inMemoryGroups(machine: Machine, searched: readonly Searched[]): InMemoryGroup[] {
  const byNames = new Map<string, { instructions: string[]; count: number; accesses: number; sites: Site[] }>();
  for (const { block, operations } of searched) {
    for (const members of inMemoryGroupsIn(operations, machine.system.hart.isa)) {
      const instructions = members.map(({ instruction }) => uncompressed(instruction.name));
      const group = byNames.get(instructions.join()) ?? { instructions, count: 0, accesses: 0, sites: [] };
      byNames.set(instructions.join(), group);
      group.count += block.count;
      group.accesses += block.count * sumOf(members.map(({ instruction }) => instruction.accesses));
      group.sites.push(siteOf(machine, members, block.count));
    }
  }
  for (const { sites } of byNames.values()) sites.sort((a, b) => b.count - a.count);
  return [...byNames.values()].sort(
    (a, b) => b.accesses - a.accesses || ascending(a.instructions.join(), b.instructions.join()),
  );
}

function siteOf(machine: Machine, members: readonly Operation[], count: number): Site {
  const addresses = members.map(({ instruction }) => instruction.address);
  const locations = addresses.map((address) => locate(machine, address));
  const { file, line } = locations.find((location) => location.line)?.line ?? {};
  return { function: locations[0].function?.name, file, line, addresses, count };
}
