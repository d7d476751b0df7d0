/** Which events go into a trace. An event has to pass each kind of condition, and one of those of each kind. */

import type { Sources } from '../../debug/sources';
import { demangle } from '../../firmware/demangle';
import type { AddressRange } from '../../firmware/image';
import type { Machine } from '../../machine/machine';
import { InputError } from '../../support/errors';
import { nearestNames } from '../../support/nearest';
import { checkedOptions } from '../../support/options';
import { group, type MembersFor } from '../../support/schema';
import { listed, Names } from '../regions/names';
import { parseAddress, parseWhere } from '../regions/where';
import { EVENT_KINDS, type EventKind, MODES, type Mode } from './events';

export interface TraceFilter {
  /** By default all, or with `addresses` the loads and stores. */
  readonly events?: readonly EventKind[];
  /** Their own code, and the copies of it that were inlined. */
  readonly functions?: readonly string[];
  /** What is accessed: a variable, a device, a memory, an address, or `FROM..TO` as addresses, which are virtual. */
  readonly addresses?: readonly string[];
  readonly tasks?: readonly string[];
  readonly mode?: Mode;
}

const TEXTS = { type: 'array', items: { type: 'string' } } as const;

const FILTER = group('', {
  events: { type: 'array', items: { enum: EVENT_KINDS } },
  functions: TEXTS,
  addresses: TEXTS,
  tasks: TEXTS,
  mode: { enum: MODES },
} satisfies MembersFor<TraceFilter>);

/** Devices and memories have physical addresses, and all else virtual ones. */
export interface DataRange extends AddressRange {
  readonly isPhysical?: boolean;
}

/** What is absent lets everything pass. */
export interface Conditions extends Pick<TraceFilter, 'tasks' | 'mode'> {
  readonly events: ReadonlySet<EventKind>;
  readonly code: readonly AddressRange[] | undefined;
  readonly data: readonly DataRange[] | undefined;
}

export function conditionsOf(machine: Machine, sources: Sources, filter: TraceFilter): Conditions {
  const { events, functions, addresses, tasks, mode } = checkedOptions(FILTER, filter);
  const names = new Names(machine.programs, sources);
  return {
    events: new Set(events ?? (addresses ? (['loads', 'stores'] as const) : EVENT_KINDS)),
    code: functions?.flatMap((name) => codeOf(names, name)),
    data: addresses?.flatMap((text) => dataOf(machine, text)),
    tasks,
    mode,
  };
}

function codeOf(names: Names, text: string): AddressRange[] {
  const where = parseWhere(text);
  if (where.kind !== 'name') throw new InputError(`"${text}" is not the name of a function`);
  const { program, addresses, inlined } = names.function(where);
  const own = [...addresses].flatMap((address) => program.symbols.functionAt(address) ?? []);
  return [...own, ...inlined.flatMap(({ ranges }) => ranges)];
}

function dataOf({ programs, system }: Machine, text: string): DataRange[] {
  const [, from, to] = /^(0x[\da-f]+|\d+)(?:\.\.(0x[\da-f]+|\d+))?$/i.exec(text) ?? [];
  if (from !== undefined) {
    const address = parseAddress(from);
    const end = to === undefined ? address + 1 : parseAddress(to);
    if (end > address) return [{ address, end }];
    throw new InputError(`the addresses ${text} hold no byte: the range ends before the second`);
  }
  const places = [
    ...programs.flatMap(({ symbols }) => {
      const data = symbols.all.filter(({ kind, isAbsolute }) => kind === 'data' && !isAbsolute);
      // A label in assembly has no size, and stands for all up to the next.
      const endOf = (address: number, limit: number): number =>
        data.reduce((end, other) => (other.address > address ? Math.min(end, other.address) : end), limit);
      return data.map(({ name, address, size, sectionEnd }) => ({
        name: demangle(name).replace(/\.\d+$/, ''),
        range: () => ({ address, end: size > 0 ? address + size : endOf(address, sectionEnd) }),
      }));
    }),
    ...[...system.bus.memories, ...system.bus.devices].map(({ name, base, size }) => ({
      name,
      range: () => ({ address: base, end: base + size, isPhysical: true }),
    })),
  ];
  const found = places.filter(({ name }) => name === text);
  if (found.length > 0) return found.map(({ range }) => range());
  const nearest = nearestNames(
    text,
    places.map(({ name }) => name),
  );
  throw new InputError(`there is no variable, device or memory "${text}". Nearest: ${listed(nearest)}.`);
}
