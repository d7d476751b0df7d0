/** The conditionals that are open. The C preprocessor and the assembler each keep their own. */

import { Fault, type Problems } from '../problems';
import { spanOf, type Token } from './tokens';

interface Open {
  readonly opener: Token;
  /** `waiting` for a branch to hold, `taking` one, or `done` with it. */
  state: 'waiting' | 'taking' | 'done';
  hasElse: boolean;
}

export class Conditions {
  private readonly open: Open[] = [];

  /** `prefix` starts the directives' names. */
  constructor(private readonly prefix: '#' | '.') {}

  get depth(): number {
    return this.open.length;
  }

  get isSkipping(): boolean {
    return this.open.length > 0 && this.open[this.open.length - 1].state !== 'taking';
  }

  /** `holds` is not called in a part that is skipped. If it throws, no branch is taken. */
  begin(opener: Token, holds: () => boolean): void {
    const { isSkipping } = this;
    const open: Open = { opener, state: 'done', hasElse: false };
    this.open.push(open);
    if (!isSkipping) open.state = holds() ? 'taking' : 'waiting';
  }

  /** An `else`, or with `holds` an `elseif`. */
  alternative(token: Token, holds?: () => boolean): void {
    const open = this.innermost(token);
    if (open.hasElse) throw new Fault(`this follows the ${this.prefix}else of its ${this.prefix}if`, spanOf(token));
    open.hasElse = !holds;
    const wasWaiting = open.state === 'waiting';
    open.state = 'done';
    if (wasWaiting) open.state = !holds || holds() ? 'taking' : 'waiting';
  }

  end(token: Token): void {
    this.innermost(token);
    this.open.pop();
  }

  /** Closes all but the outermost `depth`. Each is an error, if `problems` is given. */
  closeTo(depth: number, problems?: Problems): void {
    for (const { opener } of this.open.splice(depth)) {
      problems?.report(new Fault(`this has no ${this.prefix}endif`, spanOf(opener)));
    }
  }

  private innermost(token: Token): Open {
    const open = this.open.at(-1);
    if (!open) throw new Fault(`there is no ${this.prefix}if before this`, spanOf(token));
    return open;
  }
}
