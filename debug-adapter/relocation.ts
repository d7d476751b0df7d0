/** Follows a breakpoint that is given by its address into the next build, in which its variable or its code has moved. */

import { type Firmware, InputError } from '../simulator';
import { addressOf, callStack, evaluate } from '../simulator/debug';
import { demangle } from '../simulator/firmware/demangle';
import type { FirmwareSymbol } from '../simulator/firmware/symbols';
import { unlessRefused } from '../simulator/support/errors';
import { hex } from '../simulator/support/format';
import type { Target } from './launch';

export interface Span {
  readonly address: number;
  readonly size: number;
}

/** What an address was taken from. */
export interface Origin {
  readonly programs: readonly Firmware[];
  /** The expression that gave it, if one did. */
  readonly expression?: string | undefined;
}

/** Throws an `InputError` if the variable has no place that is known in the new build. */
export function relocateData(span: Span, origin: Origin, target: Target): Span {
  const { programs, system } = target.machine;
  if (isSameBuild(origin.programs, programs) || !system.bus.memoryAt(span.address, 1)) return span;
  const name = origin.expression ?? hex(span.address);
  const holder = holderOf(origin.programs, span.address, 'data');
  if (!holder) throw new InputError(`${name} was on the stack or the heap of another build. Set the breakpoint again.`);
  const twins = namesakesOf(holder, programs);
  const named = origin.expression === undefined ? undefined : spanOf(origin.expression, target);
  // The same expression may name another variable now, such as a global that a local static had hidden.
  if (named && twins.some((twin) => holds(twin, named.address))) return named;
  // An array that is a heap or a task's stack holds the variable, but is not it.
  const isPartOfIt = origin.expression === undefined || demangle(holder.name).includes(/\w*/.exec(name)?.[0] || '?');
  if (isPartOfIt && twins.length === 1 && twins[0].size === holder.size)
    return { ...span, address: moved(span.address, holder, twins[0]) };
  throw new InputError(`${name} is not in this build as it was. Set the breakpoint again.`);
}

/** Throws an `InputError` if its function has changed. */
export function relocateCode(address: number, origin: Origin, { machine: { programs } }: Target): number {
  const holder = holderOf(origin.programs, address, 'function');
  if (isSameBuild(origin.programs, programs) || !origin.programs.some((program) => program.codeAt(address)))
    return address;
  const [twin, ...more] = holder ? namesakesOf(holder, programs) : [];
  if (holder && twin?.size === holder.size && more.length === 0) return moved(address, holder, twin);
  throw new InputError(`The code at ${hex(address)} is not in this build as it was. Set the breakpoint again.`);
}

function isSameBuild(before: readonly Firmware[], after: readonly Firmware[]): boolean {
  const contents = (programs: readonly Firmware[]): Buffer =>
    Buffer.concat(
      programs.flatMap((each) =>
        each.imageAt(0).segments.flatMap(({ address, size, bytes }) => [Buffer.from(`${address} ${size}`), bytes]),
      ),
    );
  return before === after || contents(before).equals(contents(after));
}

/** A label of assembly has no size, and reaches to the next. */
function extentsOf({ symbols }: Firmware): FirmwareSymbol[] {
  const all = symbols.all.filter(({ isAbsolute }) => !isAbsolute).sort((a, b) => a.address - b.address);
  const starts = [...new Set(all.map(({ address }) => address))];
  const next = new Map(starts.map((address, index) => [address, starts[index + 1] ?? Infinity]));
  return all.map((symbol) => {
    const { address, size, sectionEnd, name } = symbol;
    // Those of a linker script, such as __bss_start, mark a place and name nothing in it.
    return size > 0 || name.startsWith('_')
      ? symbol
      : { ...symbol, size: Math.min(next.get(address) ?? 0, sectionEnd) - address };
  });
}

function holderOf(
  programs: readonly Firmware[],
  address: number,
  kind: 'data' | 'function',
): FirmwareSymbol | undefined {
  const fitting = programs.flatMap(extentsOf).filter((symbol) => (symbol.kind === 'data') === (kind === 'data'));
  return fitting.find((symbol) => holds(symbol, address));
}

/** GCC numbers its local statics, as in `count.0`, and an edit changes the numbers. */
function namesakesOf({ name }: FirmwareSymbol, programs: readonly Firmware[]): FirmwareSymbol[] {
  const stem = (text: string): string => text.replace(/\.\d+$/, '');
  return programs.flatMap(extentsOf).filter((symbol) => stem(symbol.name) === stem(name));
}

/** An expression that goes through a pointer or a variable index has no meaning before the program has run. */
function spanOf(expression: string, { debugger: session }: Target): Span | undefined {
  if (!/^[\w:]+(\.\w+|\[\d+\])*$/.test(expression)) return undefined;
  return unlessRefused(() => {
    const { value } = evaluate(callStack(session).first(1)[0], expression);
    const address = addressOf(value);
    return address === undefined ? undefined : { address, size: value.type.size };
  });
}

function holds({ address, size }: Span, inner: number): boolean {
  return inner >= address && inner < address + size;
}

function moved(address: number, from: Span, to: Span): number {
  return address - from.address + to.address;
}
