/** The entries that describe functions, and the copies of them that were inlined. */

import type { Firmware } from '../firmware';
import { At, Tag } from './constants';
import type { Entry } from './entry';

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

export function isFunction({ tag }: Entry): boolean {
  return tag === Tag.subprogram || tag === Tag.inlined_subroutine;
}

export function entryAddress(entry: Entry): number {
  return (entry.has(At.entry_pc) ? entry.number(At.entry_pc) : undefined) ?? entry.ranges[0].address;
}

/** A function, and the calls with code that were inlined into it at any depth. */
export function withInlinedCalls(entry: Entry): Entry[] {
  const inner = entry.children.filter(({ tag }) => tag === Tag.lexical_block || tag === Tag.inlined_subroutine);
  return [...(isFunction(entry) && entry.ranges.length > 0 ? [entry] : []), ...inner.flatMap(withInlinedCalls)];
}

/** All functions with code, and all inlined calls. */
export function allFunctions({ debugInfo, tolerate }: Pick<Firmware, 'debugInfo' | 'tolerate'>): Entry[] {
  return debugInfo.units.flatMap((unit) => tolerate(() => debugInfo.functionsIn(unit).flatMap(withInlinedCalls)) ?? []);
}

/** The line of the call that was inlined. */
export function callSiteOf({ lines, tolerate }: Firmware, entry: Entry): SourceLine | undefined {
  return tolerate(() => {
    const file = lines.fileOf(entry.unit, entry.number(At.call_file) ?? -1);
    return file ? { file, line: entry.number(At.call_line) ?? 0 } : undefined;
  });
}

/** The line on which a function is defined. */
export function definitionOf({ lines, tolerate }: Firmware, entry: Entry): SourceLine | undefined {
  return tolerate(() => {
    const holder = [entry, entry.origin, entry.declaration].find((each) => each?.has(At.decl_file));
    const file = holder && lines.fileOf(holder.unit, holder.number(At.decl_file) ?? -1);
    const line = entry.number(At.decl_line);
    return file && line ? { file, line } : undefined;
  });
}

/** Whether a function goes by `name`. A C++ name may leave out namespaces, classes and parameters. */
export function goesBy(full: string, name: string): boolean {
  return [full, full.replace(/\(.*/, ''), full.replace(/[(<].*/, '')].some(
    (form) => form === name || form.endsWith(`::${name}`) || form.endsWith(` ${name}`),
  );
}
