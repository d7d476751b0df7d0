/** Says where in the source each instruction of a function comes from, and how far that can be trusted. */

import { ASSEMBLY_LANGUAGE, At } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { callSiteOf, isFunction, type SourceLine } from '../../firmware/dwarf/functions';
import type { LineRow } from '../../firmware/dwarf/line-program';
import type { Firmware } from '../../firmware/firmware';
import type { CodeNode, Host } from './graph';
import { type Block, type Flow, flowOf, lastOf } from './loops';
import type { Lines } from './setting';

/** A line in one copy of a function. Assembly has no scope. */
export interface Site extends SourceLine {
  readonly scope: Entry | undefined;
}

const PRODUCER = 0x25;
/** `DW_AT_call_all_calls` and its GNU forerunner, which LLVM gives to optimised functions alone. */
const ALL_CALLS = [0x7a, 0x2117];
/** `DW_OP_reg8`. */
const FRAME_POINTER = 0x58;

export class Origins {
  readonly flow: Flow;
  readonly function: Entry | undefined;
  readonly isOptimised: boolean;
  /** GCC notes where each statement starts, in each copy that it makes of it. Others note only that the line changes. */
  readonly marksStatements: boolean;
  private readonly chains = new Map<CodeNode, Site[]>();
  private readonly inherited = new Set<CodeNode>();

  constructor(
    readonly program: Firmware,
    readonly host: Host,
  ) {
    const { debugInfo, lines, tolerate } = program;
    this.flow = flowOf(host);
    const outermost = debugInfo.scopesAt(host.address).at(0);
    const isAssembly = tolerate(() => outermost?.unit.root.number(At.language)) === ASSEMBLY_LANGUAGE;
    this.function = isAssembly ? undefined : outermost;
    const producer = tolerate(() => this.function?.unit.root.string(PRODUCER)) ?? '';
    const isGcc = producer.startsWith('GNU ');
    this.isOptimised = tolerate(() => this.function && isOptimised(this.function, isGcc, producer)) ?? false;
    this.marksStatements = isGcc && this.isOptimised;
    for (const { nodes } of this.flow.blocks) {
      for (const node of nodes) {
        const row = lines.at(node.address);
        const scopes = this.function ? debugInfo.scopesAt(node.address).filter(isFunction) : [];
        const calls = scopes
          .slice(1)
          .map((call, depth) => ({ ...NOWHERE, ...callSiteOf(program, call), scope: scopes[depth] }));
        const { file, line } = row ?? NOWHERE;
        this.chains.set(node, [...calls, { file, line, scope: scopes.at(-1) }]);
        if (!row || (row.address < nodes[0].address && !(isGcc && isAnchor(node)))) this.inherited.add(node);
      }
    }
  }

  /** The calls that it was inlined through, from the outside in, and then its own line. */
  chainOf(node: CodeNode): readonly Site[] {
    return this.chains.get(node) ?? [];
  }

  /** Code that the compiler gave no line has that of the code before it, which in another block says nothing. */
  isLocated(node: CodeNode): boolean {
    return !this.inherited.has(node);
  }

  /** The rows of the line table at which statements start. */
  marksIn(block: Block): LineRow[] {
    const rows = this.program.lines.rowsIn({ address: block.nodes[0].address, end: lastOf(block).end });
    return rows.filter(({ isStatement }) => isStatement);
  }

  /** The lines at which statements of one copy of a function start, each with its instruction. */
  startsIn(block: Block, scope: Entry): { node: CodeNode; line: number }[] {
    return this.marksIn(block).flatMap(({ address, file, line }) => {
      const node = block.nodes.find((each) => each.address === address);
      return node && this.chainOf(node).find((site) => site.scope === scope)?.file === file ? { node, line } : [];
    });
  }

  lineIn(node: CodeNode, scope: Entry): number | undefined {
    return this.chainOf(node).find((site) => site.scope === scope)?.line;
  }

  isIn(node: CodeNode, { scope, first, last }: Lines): boolean {
    const line = this.lineIn(node, scope) ?? -1;
    return line >= first && line <= last;
  }

  /** Whether a block ends in a branch that has one of the lines. */
  branchesOn(block: Block, lines: Lines): boolean {
    return lastOf(block).kind === 'branch' && this.isIn(lastOf(block), lines);
  }
}

const NOWHERE: SourceLine = { file: '', line: 0 };

/** Compilers do not run these on a way on which the source does not. */
export function isAnchor({ kind }: CodeNode): boolean {
  return kind === 'branch' || kind === 'call' || kind === 'store';
}

function isOptimised(entry: Entry, isGcc: boolean, producer: string): boolean {
  if (isGcc) return !producer.includes(' -') || ([...producer.matchAll(/ -O(\S*)/g)].at(-1)?.[1] ?? '0') !== '0';
  const frameBase = entry.expression(At.frame_base, entry.ranges[0].address)?.bytes[0];
  return ALL_CALLS.some((name) => entry.has(name)) || frameBase !== FRAME_POINTER;
}
