/** What optimised code says about its calls (DWARF 5, section 3.4): which were tail calls, and what they passed. */

import { At, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import type { Firmware } from '../../firmware/firmware';

const LONGEST_CHAIN = 4;
/** The ways multiply at each link of the chain. A search that follows more calls than this gives up. */
const MOST_FOLLOWED = 1000;

export interface CallSite {
  readonly entry: Entry;
  /** The address after the call. */
  readonly returnsTo: number;
  readonly isTailCall: boolean;
  /** The callee's symbol, unless the call is through a pointer. */
  readonly callee: string | undefined;
}

export function symbolOf(entry: Entry | undefined): string | undefined {
  return entry?.string(At.linkage_name) ?? entry?.name;
}

function callSitesIn(scope: Entry): CallSite[] {
  return scope.children.flatMap((entry): CallSite[] => {
    if (entry.tag === Tag.lexical_block || entry.tag === Tag.inlined_subroutine) return callSitesIn(entry);
    if (entry.tag !== Tag.call_site && entry.tag !== Tag.GNU_call_site) return [];
    const returnsTo = entry.number(entry.has(At.call_return_pc) ? At.call_return_pc : At.low_pc);
    const isTailCall = entry.has(At.call_tail_call) || entry.has(At.GNU_tail_call);
    const callee = symbolOf(entry.has(At.call_origin) ? entry.reference(At.call_origin) : entry.origin);
    return returnsTo === undefined ? [] : [{ entry, returnsTo, isTailCall, callee }];
  });
}

export function callSiteAt({ debugInfo }: Firmware, returnsTo: number): CallSite | undefined {
  const caller = debugInfo.scopesAt(returnsTo - 1).at(0);
  return caller && callSitesIn(caller).find((site) => site.returnsTo === returnsTo);
}

/** The tail calls that led from a call to the function `reached`, last first, if only one way is possible. */
export function tailCallsBetween(program: Firmware, returnsTo: number, reached: Entry): CallSite[] {
  let followed = 0;
  const ways = (site: CallSite | undefined, depth: number): CallSite[][] => {
    if (!site?.callee || depth > LONGEST_CHAIN) return [];
    if (site.callee === symbolOf(reached)) return [[]];
    if (++followed > MOST_FOLLOWED) return [];
    const address = program.symbols.named(site.callee)?.address;
    const callee = address === undefined ? undefined : program.debugInfo.scopesAt(address).at(0);
    const onward = callee ? callSitesIn(callee).filter(({ isTailCall }) => isTailCall) : [];
    return onward.flatMap((next) => ways(next, depth + 1).map((way) => [...way, next]));
  };
  const found = ways(callSiteAt(program, returnsTo), 0);
  return found.length === 1 && followed <= MOST_FOLLOWED ? found[0] : [];
}
