/** Checks the paths of one function against the calling convention, and words what it finds. */

import type { Note, Problem } from '../assembler/problems';
import type { Span } from '../assembler/source/text';
import { spanOf } from '../assembler/source/tokens';
import { ABI_NAMES, RA, registerNumber, SP } from '../isa/register-names';
import { counted } from '../support/format';
import { bit, membersOf } from './effects';
import { type FlowFunction, type Functions, SAVED } from './functions';
import type { Step } from './graph';
import type { Paths, Way } from './paths';
import { baseOf, type State, UNKNOWN, valueAtStart } from './state';
import { notesOn, searchBack, spanOfStep, stepsOf } from './trail';
import { clobberedBy, usesOf } from './transfer';

export type Finding = Pick<Problem, 'message' | 'span' | 'notes'>;

/** Each needs a search for its path. */
const MOST_PER_FUNCTION = 20;

export class Checker {
  private readonly findings: Finding[] = [];
  private readonly before = new Map<Step, Step[]>();
  /** For each step, the registers that it leaves with other than their first value. */
  private readonly spoils = new Map<Step, number>();
  private readonly unsetUses: [Step, number, boolean][] = [];
  private readonly unbalanced = new Map<Step, [Way, number]>();
  private readonly lost: [Step, number][] = [];
  private readonly reported = new Set<string>();

  constructor(
    private readonly owner: FlowFunction,
    private readonly functions: Functions,
    private readonly paths: Paths,
  ) {}

  check(): Finding[] {
    const { paths, before, spoils } = this;
    paths.replay({
      before: (step, state) => this.noteUses(step, state),
      leave: (way, state, isDirect) => this.noteExit(way, state, isDirect),
    });
    if (this.unsetUses.length + this.lost.length > 0) {
      paths.replay({
        edge: (from, to) => {
          const earlier = before.get(to) ?? [];
          before.set(to, earlier);
          earlier.push(from);
        },
        after: (step, { values }) => {
          const changed = membersOf(step.effect.writes).filter((each) => values[each] !== valueAtStart(each));
          for (const register of changed) spoils.set(step, (spoils.get(step) ?? 0) | bit(register));
        },
      });
    }
    for (const use of this.unsetUses.slice(0, MOST_PER_FUNCTION)) this.reportUnset(...use);
    for (const [way, depth] of this.unbalanced.values()) this.reportStack(way, depth);
    for (const [exit, register] of this.lost.slice(0, MOST_PER_FUNCTION)) this.reportLost(exit, register);
    return this.findings;
  }

  /** A compiler may know that a path cannot be taken, so in its output a register has to be unset on all. */
  private noteUses(step: Step, state: State): void {
    const unset = step.unit.isGenerated ? state.surelyUnset : state.maybeUnset;
    if ((step.effect.reads & unset) === 0) return;
    for (const register of membersOf(usesOf(step, state) & unset)) {
      this.unsetUses.push([step, register, (state.surelyUnset & bit(register)) !== 0]);
    }
  }

  private noteExit(way: Way, { depth, values, escaped }: State, isDirect: boolean): void {
    if (this.owner.isStart || this.paths.hasCountedStack || depth === undefined) return;
    const checked = (SAVED | (isDirect ? 0 : bit(RA))) & ~escaped;
    // Adding to the return address skips data after the call.
    const isKept = (register: number): boolean =>
      values[register] === UNKNOWN ||
      (register === RA ? baseOf(values[RA]) === RA : values[register] === valueAtStart(register));
    if (values[RA] === UNKNOWN) return;
    if (depth !== 0 && !this.unbalanced.has(way.last)) this.unbalanced.set(way.last, [way, depth]);
    for (const register of depth === 0 ? membersOf(checked) : []) {
      if (!isKept(register)) this.lost.push([way.last, register]);
    }
  }

  private reportUnset(use: Step, register: number, isAlways: boolean): void {
    const { owner, functions, before } = this;
    const name = ABI_NAMES[register];
    const isClear = ({ effect, kind }: Step): boolean => !(effect.writes & bit(register)) && kind !== 'millicode';
    const clobbers = (step: Step): boolean =>
      step.kind === 'call' && (clobberedBy(step, functions.at(step.target)) & bit(register)) !== 0;
    const fromStart = (): Step[] | undefined =>
      use === owner.entry ? [use] : searchBack(use, before, (step) => step === owner.entry && isClear(step), isClear);
    const fromCall = searchBack(use, before, clobbers, isClear);
    const isEverSet =
      !(owner.unsetAtStart & bit(register)) || owner.body.some((step) => step !== use && !isClear(step));
    const path = isEverSet ? (fromCall ?? fromStart()) : (fromStart() ?? fromCall);
    if (!path || !this.isNew(path[0], register, 'unset')) return;
    const span = operandSpan(use, register);
    if (path === fromCall) {
      const callee = path[0].targetName ? `the call of ${path[0].targetName}` : 'a call';
      const message = `${name} is read after ${callee}, which may change it; keep the value in an s register or on the stack`;
      this.add(
        message,
        span,
        notesOn(path, (_, index) => (index === 0 ? `this call may change ${name}` : undefined)),
      );
    } else {
      const start = { span: startOf(owner), message: `${owner.name} starts here, with nothing in ${name}` };
      const message = `${name} is read before it is set${isAlways ? '' : ' on one path'}`;
      this.add(message, span, [start, ...notesOn(path, () => undefined)]);
    }
  }

  private reportLost(exit: Step, register: number): void {
    const name = ABI_NAMES[register];
    const spoils = (step: Step): boolean => ((this.spoils.get(step) ?? 0) & bit(register)) !== 0;
    const path = searchBack(exit, this.before, spoils, ({ effect }) => !(effect.writes & bit(register)));
    if (!path || !this.isNew(path[0], register, 'lost')) return;
    const [culprit] = path;
    const { name: owner } = this.owner;
    const isReload = culprit.effect.loadsFrom?.first === SP;
    const cause = isReload
      ? `this loads ${name} from a place where it was not saved, or has been overwritten`
      : `this ${culprit.kind === 'call' ? 'call ' : ''}overwrites ${name}`;
    const advice = isReload
      ? 'load it from where it was saved'
      : 'save it on the stack and restore it before the return';
    const notes = notesOn(path, (step, index) =>
      index === 0 ? cause : step === exit ? `${owner} ends here` : undefined,
    );
    if (register === RA)
      this.add(`ra no longer holds the return address of ${owner}; ${advice}`, spanOfStep(exit), notes);
    else this.add(`${owner} loses its caller's ${name}; ${advice}`, operandSpan(culprit, register), notes);
  }

  private reportStack(way: Way, depth: number): void {
    const { name } = this.owner;
    const remarkOn = ({ effect: { writes, sum } }: Step): string | undefined => {
      if (!(writes & bit(SP))) return undefined;
      if (sum?.first !== SP || sum.second !== 0) return 'sp changes here';
      return `sp goes ${sum.offset < 0 ? 'down' : 'up'} by ${Math.abs(sum.offset)}`;
    };
    const amount = `${counted(Math.abs(depth), 'byte')} ${depth < 0 ? 'below' : 'above'}`;
    const notes = [{ span: startOf(this.owner), message: `${name} starts here` }, ...notesOn(stepsOf(way), remarkOn)];
    this.add(`the stack is unbalanced: ${name} ends with sp ${amount} where it started`, spanOfStep(way.last), notes);
  }

  private isNew(cause: Step, register: number, kind: string): boolean {
    const { size } = this.reported;
    return this.reported.add(`${kind} ${cause.index} ${register}`).size > size;
  }

  private add(message: string, span: Span, notes: Note[]): void {
    this.findings.push({ message, span, notes });
  }
}

export function startOf({ entry }: FlowFunction): Span {
  return entry.label?.definedAt ? spanOf(entry.label.definedAt) : spanOfStep(entry);
}

/** Where a register is written in an instruction, the last time if that is twice. */
function operandSpan(step: Step, register: number): Span {
  const { site, statement } = step.placed;
  const token = site ? undefined : statement.findLast(({ text }) => registerNumber(text) === register);
  return token ? spanOf(token) : spanOfStep(step);
}
