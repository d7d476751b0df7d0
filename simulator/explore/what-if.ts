/** Turns a what-if into the prices of a machine, and says afterwards what each of its changes did. */

import { Sources } from '../debug/sources';
import { INSTRUCTION_CLASSES } from '../isa/instruction';
import type { Machine } from '../machine/machine';
import type { AppliedChange } from '../profile/comparison-model';
import { type FullProfile, totalsOf } from '../profile/model';
import { SOURCES } from '../profile/options';
import { listed, Names } from '../profile/regions/names';
import { parseWhere } from '../profile/regions/where';
import { InputError } from '../support/errors';
import { hex } from '../support/format';
import { nearestNames } from '../support/nearest';
import { checkedOptions } from '../support/options';
import { CALLBACK, group, type MembersFor } from '../support/schema';
import { type Fused, LARGEST_GROUP, type Prices, uncompressed } from '../timing/repriced';
import { instructionAt, talliesOf } from './blocks';
import { formulaOf } from './dataflow';
import { type Lookup, lookupOf } from './lookup';
import { sumOf } from './timing';
import type { Change } from './what-if-text';

/** As much of a candidate of `suggest` as is needed. */
export interface NamedGroup {
  readonly name: string;
  readonly sites: readonly { readonly addresses: readonly number[] }[];
}

export interface WhatIfOptions {
  /** Called if a name is that of no instruction. */
  readonly groups?: () => readonly NamedGroup[];
  readonly sources?: Sources;
  readonly onWarning?: (message: string) => void;
}

const OPTIONS = group('', {
  groups: CALLBACK,
  sources: SOURCES,
  onWarning: CALLBACK,
} satisfies MembersFor<WhatIfOptions>);

type Subject =
  | { readonly kind: 'instruction'; readonly name: string }
  | { readonly kind: 'function'; readonly addresses: readonly number[] }
  | { readonly kind: 'group'; readonly sites: NamedGroup['sites'] };

interface Resolved {
  readonly what: string;
  readonly subject: Subject;
  readonly cycles: number;
  readonly lookup: Lookup | undefined;
}

interface Use {
  readonly count: number;
  readonly cycles: number;
}

const totalOf = (uses: readonly Use[]): Use => ({
  count: sumOf(uses.map(({ count }) => count)),
  cycles: sumOf(uses.map(({ cycles }) => cycles)),
});

/** The stacks that end in one of these functions and pass through none. A call from within one costs nothing more. */
function outermostCalls(
  { stacks, functions }: FullProfile,
  priced: Prices['functions'],
): (Use & { address: number })[] {
  const totals = totalsOf(stacks);
  const within = new Set<number>();
  return stacks.flatMap(({ parent, function: key, calls }, index) => {
    const address = typeof key === 'number' ? functions[key].address : undefined;
    const isPriced = address !== undefined && priced.has(address);
    if (isPriced || within.has(parent)) within.add(index);
    return isPriced && !within.has(parent) ? [{ address, count: calls, cycles: totals[index] }] : [];
  });
}

export class WhatIf {
  /** For the option `prices` of a machine like the one that was given. */
  readonly prices: Prices;
  private readonly changes: readonly Resolved[];

  constructor(
    private readonly machine: Machine,
    changes: readonly Change[],
    private readonly options: WhatIfOptions = {},
  ) {
    this.options = checkedOptions(OPTIONS, options);
    this.changes = changes.map(({ what, price }) => {
      const subject = this.subjectOf(what);
      if (typeof price === 'number') return { what, subject, cycles: price, lookup: undefined };
      const lookup = lookupOf(machine, price, subject.kind === 'function');
      return { what, subject, cycles: lookup.cycles, lookup };
    });
    const instructions = new Map<string, number>();
    const functions = new Map<number, number>();
    const groups = new Map<number, Fused>();
    const absorbed = new Set<number>();
    for (const { what, subject, cycles } of this.changes) {
      if (subject.kind === 'instruction') instructions.set(subject.name, cycles);
      else if (subject.kind === 'function') for (const address of subject.addresses) functions.set(address, cycles);
      else {
        for (const { addresses } of subject.sites) {
          // Where two groups have a member in common, the first has it.
          if (addresses.some((address) => groups.has(address) || absorbed.has(address))) continue;
          groups.set(addresses[addresses.length - 1], { cycles, reads: this.inputsOf(what, addresses) });
          for (const address of addresses.slice(0, -1)) absorbed.add(address);
        }
      }
    }
    this.prices = { instructions, functions, groups, absorbed };
  }

  /**
   * `machine` has run with these prices, and `profile` is its own. `before` is that of the machine that was given, if that
   * has run too. The counts are those of the priced run, since a profile folds the calls of a recursion together.
   */
  changesTo(machine: Machine, profile: FullProfile, before?: FullProfile): AppliedChange[] {
    const priced = this.measure(machine, profile);
    const built = before && this.measure(this.machine, before);
    return this.changes.map(({ what, subject, cycles, lookup }, index) => ({
      what,
      kind: subject.kind,
      cycles,
      ...(lookup && { table: { bytes: lookup.bytes, memory: lookup.memory, fits: lookup.fits } }),
      count: priced[index].count,
      ...(built && { cyclesBefore: built[index].cycles }),
    }));
  }

  private measure(machine: Machine, profile: FullProfile): Use[] {
    const tallies = [...talliesOf(machine)];
    const calls = outermostCalls(profile, this.prices.functions);
    return this.changes.map(({ subject }) => {
      if (subject.kind === 'function')
        return totalOf(calls.filter(({ address }) => subject.addresses.includes(address)));
      const members = new Set(subject.kind === 'group' ? subject.sites.flatMap(({ addresses }) => addresses) : []);
      const own = tallies.filter(([address]) => {
        if (subject.kind === 'group') return members.has(address);
        const { name, class: kind } = instructionAt(machine, address);
        return [name, uncompressed(name), kind].includes(subject.name);
      });
      const size = subject.kind === 'group' ? (subject.sites[0]?.addresses.length ?? 1) : 1;
      const { count, cycles } = totalOf(own.map(([, tally]) => tally));
      return { count: Math.round(count / size), cycles };
    });
  }

  /** A name is that of an instruction or a class, or else of a function, or else of a group. With `()` it is a function's. */
  private subjectOf(what: string): Subject {
    const { programs, system } = this.machine;
    const { groups, sources = new Sources({ program: programs[0].file }), onWarning } = this.options;
    const instructions = [...system.hart.isa.instructions.map(({ mnemonic }) => mnemonic), ...INSTRUCTION_CLASSES];
    const names = new Names(programs, sources);
    if (instructions.includes(what)) {
      if (names.has(what)) onWarning?.(`"${what}" is taken for the instruction. For the function, write ${what}()`);
      return { kind: 'instruction', name: what };
    }
    const place = parseWhere(what.replace(/\(\)$/, ''));
    if (place.kind === 'address' && system.bus.memoryAt(place.address, 2))
      return { kind: 'function', addresses: [place.address] };
    if (place.kind === 'name' && names.has(place.name)) {
      const { addresses, inlined } = names.function(place);
      const advice = 'Mark it __attribute__((noinline)), or price a group that hartbeat suggest finds in it';
      if (addresses.size === 0)
        throw new InputError(`"${what}" is always inlined, so there is no call to price. ${advice}.`);
      if (inlined.length > 0) onWarning?.(`"${what}" is also inlined, and those copies keep their cost. ${advice}`);
      return { kind: 'function', addresses: [...addresses] };
    }
    const suggested = groups?.() ?? [];
    const group = suggested.find(({ name }) => name === what.replace(/[+.]/g, '_'));
    if (group) return { kind: 'group', sites: group.sites };
    const nearest = nearestNames(what, [...instructions, ...names.allFunctions, ...suggested.map(({ name }) => name)]);
    throw new InputError(
      `"${what}" is no instruction, class, function or suggested group. Nearest: ${listed(nearest)}.`,
    );
  }

  private inputsOf(what: string, addresses: readonly number[]): number {
    let [reads, writes] = [0, 0];
    for (const address of addresses) {
      const instruction = instructionAt(this.machine, address);
      if (!formulaOf(instruction) || addresses.length > LARGEST_GROUP)
        throw new InputError(`the group "${what}" is not at ${hex(address)}. Profile the program again.`);
      reads |= instruction.reads & ~writes;
      writes |= instruction.writes;
    }
    return reads;
  }
}
