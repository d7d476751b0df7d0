/** Finds calls in the source of which the compiler has left no trace, so that nothing could count them. */

import { Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { callSiteOf } from '../../firmware/dwarf/functions';
import type { Host } from './graph';
import { type Statement, within } from './outline';
import { callerOf, type SourceCode } from './source-code';

/** The functions that have lost a call which would have led to one of `copies`, if those were inlined. */
export function hostsWithLostCalls(code: SourceCode, copies: readonly Entry[]): Set<Host> {
  const inlined = new Set(copies.filter(isInlined));
  for (const call of inlined) {
    const caller = callerOf(call);
    if (caller && isInlined(caller)) inlined.add(caller);
  }
  const names = new Set([...inlined].map((call) => code.nameOf(call)));
  const scopes = [...new Set([...inlined].map(({ unit }) => unit))].flatMap((unit) => code.scopesIn(unit));
  const made = new Map<Entry | undefined, Entry[]>();
  for (const call of scopes.filter((scope) => isInlined(scope) && names.has(code.nameOf(scope))))
    made.set(callerOf(call), [...(made.get(callerOf(call)) ?? []), call]);

  const hosts = scopes.flatMap((scope) => {
    const own = code.definitionOf(scope);
    const written = own?.calls.filter(({ text }) => names.has(text)) ?? [];
    const host = written.length > 0 && code.graph.hostAt(scope.ranges[0].address);
    if (!own || !host) return [];
    const origins = code.originsOf(host);
    const nodesOn = (line: number) => host.nodes.filter((node) => origins.lineIn(node, scope) === line);
    const isLeftOut = (line: number, { kind, head, end }: Statement): boolean =>
      kind !== 'loop' && !!head && head.start.line <= line && end.line >= line && nodesOn(head.start.line).length === 0;
    const isLost = (line: number): boolean => {
      const found = made.get(scope)?.filter((call) => callSiteOf(code.program, call)?.line === line) ?? [];
      if (found.length >= written.filter((each) => each.line === line).length) return false;
      if (nodesOn(line).length > 0) return !nodesOn(line).some(({ kind }) => kind === 'call');
      // What a constant condition or the preprocessor leaves out is not called in the source either.
      return !own.hasDirectives && !within(own.body).some((statement) => isLeftOut(line, statement));
    };
    return written.some(({ line }) => isLost(line)) ? host : [];
  });
  return new Set(hosts);
}

function isInlined({ tag }: Entry): boolean {
  return tag === Tag.inlined_subroutine;
}
