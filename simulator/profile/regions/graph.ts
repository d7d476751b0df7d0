/** The ways through a program's code within one call: it steps over calls, and ends at returns and tail calls. */

import type { CodeCache } from '../../engine/code-cache';
import type { Predecoded } from '../../engine/predecoded';
import type { Firmware } from '../../firmware/firmware';
import type { AddressRange } from '../../firmware/image';
import { sizeOfInstruction } from '../../isa/encoding';
import { SP, T0 } from '../../isa/register-names';
import { lastAtOrBelow } from '../../support/search';
import { uncompressed } from '../../timing/repriced';

export interface CodeNode {
  readonly address: number;
  readonly end: number;
  /** Its mnemonic, as if it were not compressed. */
  readonly name: string;
  /**
   * A tail call is a `call`, and the jump of a `switch` a `branch`. A `clock` reads the cycle counter, and a `spill`
   * accesses the stack frame.
   */
  readonly kind: 'branch' | 'call' | 'jump' | 'store' | 'load' | 'spill' | 'clock' | 'other';
  /** A bit for each register that it reads. */
  readonly reads: number;
  /** It calls, or chooses where to go. */
  readonly decides: boolean;
  /** Nothing but the next instruction can follow it. */
  readonly isPlain: boolean;
  readonly next: readonly number[];
}

/** A function, or a row of labels, between which assembly flows freely. */
export interface Host extends AddressRange {
  readonly starts: readonly number[];
  readonly nodes: readonly CodeNode[];
}

/** How far a walk goes in code that has no symbols. */
const MOST_VISITED = 1 << 18;
/** How many bytes of a function are read if it lies in no section of code. */
const MOST_UNFILED = 1 << 16;
/** `cycle` and `mcycle`. */
const CYCLE_COUNTERS = [0xc00, 0xb00];

/** Code that start-up copies to RAM may not be there yet, so it is read from the file. */
export function decodeIn(program: Firmware, code: CodeCache, address: number): Predecoded {
  const bytes = program.codeAt(address);
  return bytes ? code.peekAs(address, bytes.subarray(0, sizeOfInstruction(bytes[0]))) : code.peek(address);
}

export class CodeGraph {
  private readonly nodes = new Map<number, CodeNode | undefined>();
  private readonly hosts: Host[] = [];

  constructor(
    private readonly program: Firmware,
    private readonly code: CodeCache,
  ) {}

  /** Absent where there is no instruction. */
  at(address: number): CodeNode | undefined {
    if (!this.nodes.has(address)) this.hostAt(address);
    return this.nodes.has(address) ? this.nodes.get(address) : this.add(address, []);
  }

  hostAt(address: number): Host | undefined {
    const known = this.hosts.find((host) => address >= host.address && address < host.end);
    const { symbols } = this.program;
    if (known || !symbols.functionAt(address)) return known;
    const { functions } = symbols;
    const joins = (index: number): boolean => {
      const [before, after] = [functions[index], functions[index + 1]];
      return before?.isSized === false && after?.isSized === false && before.end === after.address;
    };
    let first = lastAtOrBelow(functions, address);
    let last = first;
    while (joins(first - 1)) first--;
    while (joins(last)) last++;
    const parts = functions.slice(first, last + 1);
    const starts = parts.map((part) => part.address);
    const host = { address: starts[0], end: functions[last].end, starts, nodes: this.sweep(parts) };
    this.hosts.push(host);
    return host;
  }

  /** All that can follow `starts`, with them. It goes no further from an address that `passes` refuses. */
  reach(starts: Iterable<number>, passes: (address: number) => boolean = () => true): Set<number> {
    const found = new Set(starts);
    for (const address of found) {
      if (found.size < MOST_VISITED && passes(address))
        for (const next of this.at(address)?.next ?? []) found.add(next);
    }
    return found;
  }

  /** Those of `among` from which one of `goals` can be reached without leaving `among`. */
  leadingTo(goals: Iterable<number>, among: Iterable<number>): Set<number> {
    const before = new Map<number, number[]>();
    for (const address of among) {
      for (const next of this.at(address)?.next ?? []) {
        const earlier = before.get(next) ?? [];
        before.set(next, earlier);
        earlier.push(address);
      }
    }
    const found = new Set([...goals].flatMap((goal) => before.get(goal) ?? []));
    for (const address of found) for (const earlier of before.get(address) ?? []) found.add(earlier);
    return found;
  }

  /** What directly follows `addresses` and is not among them. */
  exitsOf(addresses: ReadonlySet<number>): number[] {
    const following = [...addresses].flatMap((address) => this.at(address)?.next ?? []);
    return [...new Set(following)].filter((address) => !addresses.has(address));
  }

  /** An indirect jump is taken to lead to whatever nothing else leads to, as the cases of a jump table. */
  private sweep(parts: readonly AddressRange[]): CodeNode[] {
    const orphans: number[] = [];
    const nodes: CodeNode[] = [];
    for (const { address: start, end: claimed } of parts) {
      // A label has no size, and a size can be wrong, so either may seem to reach far beyond the code.
      const end = Math.min(claimed, start + (this.program.codeAt(start)?.length ?? MOST_UNFILED));
      for (let address = start; address < end; ) {
        // After an auipc, an indirect jump is a tail call.
        const node = this.add(address, nodes.at(-1)?.name === 'auipc' ? undefined : orphans);
        if (node) nodes.push(node);
        address = node?.end ?? address + 2;
      }
    }
    const targets = new Set(nodes.flatMap(({ next }) => next));
    for (const { address } of nodes.slice(1)) if (!targets.has(address)) orphans.push(address);
    return nodes;
  }

  private add(address: number, orphans: readonly number[] | undefined): CodeNode | undefined {
    const instruction = decodeIn(this.program, this.code, address);
    const node = instruction.definition && this.nodeOf(instruction, orphans);
    this.nodes.set(address, node);
    return node;
  }

  private nodeOf(instruction: Predecoded, orphans: readonly number[] | undefined): CodeNode {
    const { address, nextAddress: end, directTarget, flow } = instruction;
    const within = (target: number): number[] => (this.startsOtherFunction(target, address) ? [] : [target]);
    const made = (kind: CodeNode['kind'], next: readonly number[], decides: boolean): CodeNode => {
      const isPlain = !instruction.behaviour?.jump;
      return {
        address,
        end,
        name: uncompressed(instruction.name),
        kind,
        reads: instruction.reads,
        decides,
        isPlain,
        next,
      };
    };
    if (!instruction.behaviour?.jump) return made(plainKindOf(instruction), [end], false);
    if (instruction.class === 'branch') return made('branch', [end, ...within(directTarget ?? end)], true);
    if (flow.linksIn !== undefined) return made(flow.linksIn === T0 ? 'jump' : 'call', within(end), true);
    if (directTarget !== undefined) {
      const next = within(directTarget);
      return made(next.length > 0 ? 'jump' : 'call', next, false);
    }
    if (flow.isReturn || flow.through === T0 || instruction.class === 'system') return made('jump', [], true);
    return orphans ? made('branch', orphans, true) : made('call', [], true);
  }

  private startsOtherFunction(target: number, from: number): boolean {
    const found = this.program.symbols.functionAt(target);
    return found?.isSized === true && found.address === target && !(from >= target && from < found.end);
  }
}

function plainKindOf({ class: kind, word, accesses, loads, reads }: Predecoded): CodeNode['kind'] {
  if (kind === 'csr' && CYCLE_COUNTERS.includes(word >>> 20)) return 'clock';
  if (accesses > 0 && reads & (1 << SP)) return 'spill';
  return accesses > loads ? 'store' : loads > 0 ? 'load' : 'other';
}
