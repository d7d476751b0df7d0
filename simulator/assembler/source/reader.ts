/** Hands out a file's statements in order, with those of the macros, repeats and files that it calls for. */

import { Fault } from '../problems';
import { type Budget, checkNesting } from './budget';
import { afterLabels, allStatementsOf, type Line, spanOf, type Token } from './tokens';

export interface Expansion {
  readonly kind: 'file' | 'macro' | 'repeat';
  /** The directive, or the use of the macro. */
  readonly cause: Token;
  /** It is read this many times. */
  readonly rounds: number;
  linesOf(round: number): readonly Line[];
  /** Called at its end. */
  readonly finish?: (wasCutShort: boolean) => void;
}

interface Frame {
  readonly expansion: Expansion | undefined;
  readonly site: Token | undefined;
  statements: readonly Line[];
  index: number;
  round: number;
}

export class Reader {
  private readonly frames: Frame[];

  constructor(
    lines: readonly Line[],
    private readonly budget: Budget,
  ) {
    this.frames = [{ expansion: undefined, site: undefined, statements: allStatementsOf(lines), index: 0, round: 0 }];
  }

  /** The use of the outermost macro that the last statement came from. */
  get site(): Token | undefined {
    return this.frames.at(-1)?.site;
  }

  next(): Line | undefined {
    for (let frame = this.frames.at(-1); frame; frame = this.frames.at(-1)) {
      if (frame.index < frame.statements.length) return frame.statements[frame.index++];
      const { expansion } = frame;
      if (expansion && frame.round < expansion.rounds) {
        frame.statements = allStatementsOf(expansion.linesOf(frame.round++));
        frame.index = 0;
        if (expansion.kind !== 'repeat') this.budget.spend(frame.statements, expansion.cause);
      } else {
        this.frames.pop();
        expansion?.finish?.(false);
      }
    }
    return undefined;
  }

  /** The expansion is read next. A repeat pays for itself beforehand, so that a huge one is refused at once. */
  push(expansion: Expansion): void {
    checkNesting(this.frames.length - 1, expansion.cause);
    const site = this.site ?? (expansion.kind === 'macro' ? expansion.cause : undefined);
    this.frames.push({ expansion, site, statements: [], index: 0, round: 0 });
  }

  close(): void {
    for (const { expansion } of this.frames.splice(0).reverse()) expansion?.finish?.(true);
  }

  /** Leaves the innermost macro. Returns false if there is none. */
  leaveMacro(): boolean {
    const index = this.frames.findLastIndex(({ expansion }) => expansion?.kind === 'macro');
    if (index < 0) return false;
    for (const { expansion } of this.frames.splice(index).reverse()) expansion?.finish?.(true);
    return true;
  }

  /** Takes the statements up to the end of the block that `opener` starts. `end` is the directive that ends it. */
  block(opener: Token, openers: readonly string[], closers: readonly string[]): { body: Line[]; end: string } {
    const frame = this.frames[this.frames.length - 1];
    const { statements, index: first } = frame;
    for (let depth = 1; frame.index < statements.length; ) {
      const statement = statements[frame.index++];
      const head = afterLabels(statement);
      const name = statement[head]?.text.toLowerCase();
      depth += Number(openers.includes(name)) - Number(closers.includes(name));
      if (depth > 0) continue;
      const labels = head > 0 ? [statement.slice(0, head)] : [];
      return { body: [...statements.slice(first, frame.index - 1), ...labels], end: name };
    }
    throw new Fault(`this ${opener.text} has no ${closers[0]}`, spanOf(opener));
  }
}
