/** The variables that are in scope in a frame, and where each is at that point of the program. */

import { At, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import {
  evaluateBits,
  evaluateLocation,
  evaluateNumber,
  type Piece,
  registerNamedBy,
  type Surroundings,
} from '../../firmware/dwarf/expression';
import type { Unit } from '../../firmware/dwarf/unit';
import type { Firmware } from '../../firmware/firmware';
import { addressOfBits } from '../../support/address';
import { callSiteAt, symbolOf } from '../stack/call-sites';
import type { Frame } from '../stack/call-stack';
import { lookupAddress, surroundingsOf } from '../stack/physical-frame';
import { constantOf, typeOf } from './dwarf-types';
import { type Depend, noting, remembered } from './remembered';
import { threadLocalAddress, threadLocalSymbol } from './thread-locals';
import { INT, type Type, untypedObject } from './types';
import { bitsOf, piecesStorage, temporary, type Value, valueAt } from './value';

/** A value passed on from caller to caller is followed through this many. */
const DEEPEST_ENTRY_VALUE = 8;
/** For one variable. An expression may ask for many entry values, and each of those for many more. */
const MOST_ENTRY_VALUES = 256;
const MISSING: Piece[] = [{ place: { kind: 'missing' }, bits: Infinity, skip: 0 }];

/** How far the search for a value has gone through callers. `asked` is shared by all its branches. */
interface Search {
  readonly depth: number;
  readonly asked: { count: number };
}

const newSearch = (): Search => ({ depth: 0, asked: { count: 0 } });

export function isVariable({ tag }: Entry): boolean {
  return tag === Tag.variable || tag === Tag.formal_parameter;
}

/** Whether an entry outside any function gives a value, and does not only declare one. */
export function isDefinition(entry: Entry): boolean {
  return entry.has(At.const_value) || (isVariable(entry) && !entry.has(At.declaration) && !isDiscarded(entry));
}

/** Whether a function or a variable was compiled, and then left out by the linker. */
export function isDiscarded(entry: Entry): boolean {
  if (entry.tag === Tag.subprogram) return entry.has(At.low_pc) && entry.ranges.length === 0;
  return entry.tag === Tag.variable && !entry.unit.info.discards.keepsVariable(entry);
}

/** What one function or block declares, with what optimisation has left only in its abstract form. */
export function declaredIn(scope: Entry): Entry[] {
  // In an abstract function no block has code. In a real one, a block without any only groups what is in it.
  const flatten = (entries: readonly Entry[], isReal: boolean): Entry[] =>
    entries.flatMap((entry) => {
      const isEmptyBlock = isReal && entry.tag === Tag.lexical_block && !entry.has(At.low_pc) && !entry.has(At.ranges);
      return isEmptyBlock || entry.tag === Tag.GNU_formal_parameter_pack ? flatten(entry.children, isReal) : entry;
    });
  const own = flatten(scope.children, true);
  const origin = scope.has(At.abstract_origin) ? scope.origin : undefined;
  const covered = new Set(own.map((entry) => entry.origin));
  const abstract = flatten(origin?.children ?? [], false);
  const order = (entry: Entry): number => abstract.indexOf(entry.origin ?? entry) >>> 0;
  return [...own, ...abstract.filter((entry) => !covered.has(entry))].sort((a, b) => order(a) - order(b));
}

/** Arguments first, and then the locals from the outermost block in. */
export function localsOf({ entry, blocks }: Frame): Entry[] {
  const all = entry ? [entry, ...blocks].flatMap(declaredIn) : [];
  const named = all.filter((each) => isVariable(each) && each.name !== undefined && !each.has(At.declaration));
  return [Tag.formal_parameter, Tag.variable].flatMap((tag) => named.filter((each) => each.tag === tag));
}

/** The variables that a unit defines outside functions. */
export function globalsOf(unit: Unit): Entry[] {
  const isUsed = (entry: Entry): boolean =>
    entry.tag === Tag.variable && isDefinition(entry) && !entry.has(At.declaration);
  return [...unit.info.namesIn(unit).values()].flatMap((entries) => entries.find(isUsed) ?? []);
}

export function variableValue(frame: Frame, variable: Entry): Value {
  return bindVariable(frame, variable)();
}

/** For a live frame: the result gives the variable at each visit, and looks up again only what can have changed. */
export function bindVariable(frame: Frame, variable: Entry): () => Value {
  const { session } = frame.stack;
  const program = session.machine.programs.find(({ debugInfo }) => debugInfo === variable.unit.info) ?? frame.program;
  // With -g1, GCC gives a variable a place but no type.
  const isUntyped = variable.value(At.type) === undefined;
  const findType = remembered((depend): Type | { readonly unsized: Type } => {
    let isSized = true;
    const described = typeOf(variable, (subrange, attribute) => {
      const bound = depend(() => boundOf(frame, subrange, attribute));
      isSized &&= bound !== undefined;
      return bound;
    });
    const type = isUntyped ? untypedObject(program.symbols.named(symbolOf(variable) ?? '')?.size ?? 0) : described;
    return !isSized && type.kind === 'array' ? { unsized: type } : type;
  });
  let place: ((type: Type) => Value) | undefined;
  return () => {
    session.lookThrough(frame.physical.view);
    const type = findType();
    // An array whose length is gone is of no use.
    if ('unsized' in type) {
      const storage = piecesStorage(session, frame.physical, MISSING);
      return { type: { ...INT, spell: type.unsized.spell }, storage, position: 0 };
    }
    place ??= bindPlace(frame, variable, program, isUntyped);
    return place(type);
  };
}

function bindPlace(frame: Frame, variable: Entry, program: Firmware, prefersHex: boolean): (type: Type) => Value {
  const { physical, stack } = frame;
  if (variable.value(At.const_value) !== undefined && !variable.has(At.location)) {
    const constant = constantOf(variable);
    return (type) => temporary(type, constant);
  }
  const threadLocal = threadLocalSymbol(program, variable);
  if (threadLocal) return (type) => valueAt(stack.session, type, threadLocalAddress(frame, threadLocal));
  const location = !isDiscarded(variable) && variable.expression(At.location, lookupAddress(physical));
  const findStorage = remembered((depend) => {
    const around = surroundingsIn(frame, newSearch(), depend);
    const pieces = location ? evaluateLocation(location.bytes, location.unit, around) : MISSING;
    return piecesStorage(stack.session, physical, pieces);
  });
  return (type) => ({ type, storage: findStorage(), position: 0, prefersHex });
}

function boundOf(frame: Frame, subrange: Entry, attribute: number): number | undefined {
  const holder = subrange.reference(attribute);
  if (!holder) return numberFrom(frame, subrange, attribute, newSearch());
  // Clang refers to the abstract variable of an inlined or optimised function.
  const variable =
    [frame.entry ?? [], frame.blocks]
      .flat()
      .flatMap(declaredIn)
      .find((each) => each.origin === holder) ?? holder;
  const bound = typeOf(variable).kind === 'integer' ? bitsOf(variableValue(frame, variable)) : undefined;
  return bound === undefined ? undefined : Number(bound);
}

function numberFrom(frame: Frame, holder: Entry, attribute: number, search: Search): number | undefined {
  const bits = bitsFrom(frame, holder, attribute, search);
  return bits === undefined ? undefined : addressOfBits(bits);
}

function bitsFrom(frame: Frame, holder: Entry, attribute: number, search: Search): bigint | undefined {
  const expression = holder.expression(attribute, lookupAddress(frame.physical));
  return expression && evaluateBits(expression.bytes, expression.unit, surroundingsIn(frame, search));
}

function surroundingsIn(frame: Frame, search: Search, depend: Depend = (read) => read()): Surroundings {
  const { physical, outermost } = frame;
  const around = noting(surroundingsOf(physical), depend);
  const { xlen, register, memory, cfa } = around;
  return {
    xlen,
    register,
    memory,
    cfa,
    frameBase() {
      const base = outermost?.expression(At.frame_base, lookupAddress(physical));
      return base && evaluateNumber(base.bytes, base.unit, around);
    },
    entryValue(passed) {
      // To check it would cost as much as to start again.
      depend(() => Symbol());
      return entryValue(frame, passed, search);
    },
  };
}

/** What the caller passed in a register or for a parameter, if its call site says so (DWARF 5, section 3.4.2). */
function entryValue(frame: Frame, passed: number | Entry, search: Search): bigint | undefined {
  if (search.depth >= DEEPEST_ENTRY_VALUE || ++search.asked.count > MOST_ENTRY_VALUES) return undefined;
  const deeper = { ...search, depth: search.depth + 1 };
  const { stack, index, inlineDepth, outermost } = frame;
  const caller = stack.first(index + inlineDepth + 2).at(index + inlineDepth + 1);
  const site = caller?.physical.isCalling ? callSiteAt(caller.program, caller.physical.pc) : undefined;
  if (!caller || !site) return undefined;
  const target = [At.call_target, At.GNU_call_site_target].find((attribute) => site.entry.has(attribute));
  const isThisCall = target
    ? numberFrom(caller, site.entry, target, deeper) === outermost?.ranges[0].address
    : site.callee === symbolOf(outermost);
  const parameter = site.entry.children.find((each) => {
    if (typeof passed !== 'number') return (each.reference(At.call_parameter) ?? each.origin) === passed;
    const location = each.value(At.location);
    return location instanceof Uint8Array && location.length > 0 && registerNamedBy(location) === passed;
  });
  if (!isThisCall || !parameter) return undefined;
  return bitsFrom(caller, parameter, parameter.has(At.call_value) ? At.call_value : At.GNU_call_site_value, deeper);
}
