/**
 * Finds thread-local variables, which lie at an offset from `tp`. The offset is taken from the symbol table: GCC gives
 * such a variable no location, and linkers disagree on what the one from Clang holds.
 */

import { demangle } from '../../firmware/demangle';
import { At, Op, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { canonicalName } from '../../firmware/dwarf/names';
import type { Firmware } from '../../firmware/firmware';
import type { FirmwareSymbol } from '../../firmware/symbols';
import { InputError } from '../../support/errors';
import { baseName } from '../../support/file-name';
import type { Frame } from '../stack/call-stack';
import { addressIn } from '../stack/physical-frame';

const TP = 4;

/** In the thread of the frame. */
export function threadLocalAddress({ physical }: Frame, symbol: FirmwareSymbol): number {
  const base = addressIn(physical.registers[TP]);
  if (!base) throw new InputError('this variable is thread-local, and the thread pointer tp has not been set');
  return base + symbol.address;
}

/** The symbol of a variable, if that is thread-local. */
export function threadLocalSymbol(program: Firmware, variable: Entry): FirmwareSymbol | undefined {
  const location = variable.value(At.location);
  const isMarked =
    location instanceof Uint8Array &&
    (location[0] === Op.const4u || location[0] === Op.const8u || location[0] === Op.constx) &&
    (location.at(-1) === Op.form_tls_address || location.at(-1) === Op.GNU_push_tls_address);
  if (variable.tag !== Tag.variable || (location !== undefined && !isMarked)) return undefined;
  const found = symbolsFor(program, variable);
  const within = functionAround(variable);
  // GCC numbers the static variables of functions, so its symbol does not say in which function one is.
  const isNumbered = found.length > 0 && !isMarked && within && /\.\d+$/.test(found[0].name);
  if (found.length > 1 || (isNumbered && namesakesOf(variable).size > 1))
    throw new InputError(`the debug information does not say which "${variable.name}" is this thread-local variable`);
  if (isMarked && found.length === 0)
    throw new InputError('this thread-local variable has no symbol: the linker discarded it, or it was stripped');
  return found.at(0);
}

function symbolsFor(program: Firmware, variable: Entry): FirmwareSymbol[] {
  const { threadLocals } = program.symbols;
  const { name } = variable;
  if (threadLocals.length === 0 || !name) return [];
  const within = functionAround(variable);
  const linkageName = variable.string(At.linkage_name);
  const named = threadLocals.filter((symbol) => {
    if (linkageName) return symbol.name.split('.')[0] === linkageName;
    if (within) return isStaticOf(symbol.name, name, within);
    const plain = demangle(symbol.name.replace(/\.(lto_priv|llvm)\..*/, ''));
    return canonicalName(plain) === canonicalName(variable.qualifiedName ?? '');
  });
  const shared = named.filter(({ isGlobal }) => isGlobal);
  if (shared.length > 0 && (within || variable.number(At.external))) return shared;
  // Link-time optimisation puts local symbols under the name of a file of its own.
  const fileOf = ({ root }: Entry['unit']): string => baseName(root.name ?? '');
  const isOfAnother = ({ file }: FirmwareSymbol): boolean =>
    file !== fileOf(variable.unit) && program.debugInfo.units.some((unit) => fileOf(unit) === file);
  return named.filter((symbol) => !symbol.isGlobal && !isOfAnother(symbol));
}

/** `count.0` from GCC, `main.count` from Clang, or `f(int)::count` once it is demangled. */
function isStaticOf(symbol: string, name: string, within: Entry): boolean {
  if (!symbol.startsWith('_ZZ')) {
    const [first, second] = symbol.split('.');
    return (first === name && /^\d+$/.test(second ?? '')) || (first === within.name && second === name);
  }
  const readable = demangle(symbol);
  const mangled = within.string(At.linkage_name)?.slice(2);
  const owner = within.qualifiedName;
  const isOwn = mangled
    ? symbol.startsWith(`_ZZ${mangled}E`)
    : readable.startsWith(`${owner}(`) || readable.startsWith(`${owner}::`);
  return isOwn && readable.endsWith(`::${name}`);
}

function functionAround(variable: Entry): Entry | undefined {
  let scope = variable.declaration.parent;
  while (scope?.tag === Tag.lexical_block) scope = scope.parent;
  return scope?.tag === Tag.subprogram ? scope : undefined;
}

/** The variables of that name in all the functions of the unit that have no location. */
function namesakesOf(variable: Entry): Set<Entry> {
  const inside = (scope: Entry): Entry[] =>
    scope.children.flatMap((entry) => {
      if (entry.tag === Tag.subprogram || entry.tag === Tag.lexical_block) return inside(entry);
      const isNamesake = entry.tag === Tag.variable && scope.parent && entry.name === variable.name;
      return isNamesake && !entry.has(At.location) && !entry.has(At.const_value) ? entry.declaration : [];
    });
  return new Set(inside(variable.unit.root));
}
