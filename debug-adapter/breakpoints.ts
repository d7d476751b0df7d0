/** The client's source breakpoints. Those set before the launch are placed once there is a program. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import { baseName, placeOnLine, statementsIn } from '../simulator';
import type { Client } from './client';
import type { Target } from './launch';

interface SourceBreakpoint {
  readonly id: number;
  readonly line: number;
  addresses: readonly number[];
}

export class Breakpoints {
  private readonly byPath = new Map<string, SourceBreakpoint[]>();
  private lastId = 0;
  private target: Target | undefined;

  constructor(private readonly client: Client) {}

  attach(target: Target): void {
    this.target = target;
    for (const [path, breakpoints] of this.byPath) {
      for (const breakpoint of this.place(path, breakpoints))
        this.client.send('breakpoint', { reason: 'changed', breakpoint });
    }
  }

  set({ source, breakpoints, lines }: DebugProtocol.SetBreakpointsArguments): DebugProtocol.Breakpoint[] {
    const path = this.client.fromPath(source.path ?? source.name ?? '');
    for (const address of this.byPath.get(path)?.flatMap(({ addresses }) => addresses) ?? []) {
      this.target?.debugger.removeBreakpoint(address);
    }
    const wanted = breakpoints?.map(({ line }) => line) ?? lines ?? [];
    const added = wanted.map((line) => ({ id: ++this.lastId, line: this.client.fromLine(line), addresses: [] }));
    this.byPath.set(path, added);
    return this.place(path, added);
  }

  idsAt(address: number): number[] {
    return [...this.byPath.values()].flat().flatMap(({ id, addresses }) => (addresses.includes(address) ? id : []));
  }

  private place(path: string, breakpoints: readonly SourceBreakpoint[]): DebugProtocol.Breakpoint[] {
    const { target, client } = this;
    if (!target || target.isFreeRunning) return breakpoints.map(({ id }) => ({ id, verified: false }));
    const [program] = target.machine.programs;
    const statements = statementsIn(program, target.sources, path);
    return breakpoints.map((breakpoint) => {
      const { id } = breakpoint;
      const placement = placeOnLine(program, statements, breakpoint.line);
      breakpoint.addresses = placement?.addresses ?? [];
      for (const address of breakpoint.addresses) target.debugger.addBreakpoint(address);
      if (placement) return { id, verified: true, line: client.toLine(placement.line) };
      const name = baseName(program.file);
      if (program.lines.rows.length === 0)
        return { id, verified: false, message: `${name} has no line information. Build it with -g.` };
      const where = statements.length > 0 ? 'at or after this line' : 'from this file';
      return { id, verified: false, message: `${name} has no code ${where}.` };
    });
  }
}
