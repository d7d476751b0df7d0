/** The flow analysis: warnings about registers and the stack that break the calling convention. */

import type { Assembly } from '../assembler/assemble';
import type { Fix, Problem } from '../assembler/problems';
import { lexOnce } from '../assembler/source/files';
import { type Span, textOf } from '../assembler/source/text';
import { writtenAt } from '../assembler/unit';
import { HOSTING_PREFIX } from '../firmware/hosting';
import { A0, A1, RA, SP } from '../isa/register-names';
import { bit } from './effects';
import { Checker, startOf } from './findings';
import { ARGUMENTS, type FlowFunction, Functions, SAVED, VOLATILE } from './functions';
import { Graph } from './graph';
import { Paths } from './paths';
import { State } from './state';

const SWITCH = 'hartbeat: ignore flow';
const MOST_FINDINGS = 100;
/** GCC passes a nested function its surroundings here. */
const STATIC_CHAIN = 7;

export function analyseFlow({ program, vocabulary, dialect }: Assembly): Problem[] {
  if (!program) return [];
  const graph = new Graph(program, vocabulary.isa);
  markExempt(graph);
  const start = graph.at(program.entry);
  const functions = new Functions(graph, start);
  const hasStack = program.provided.some(({ name }) => name === `${HOSTING_PREFIX}sp`);
  // The outermost code may keep values for all the rest in s registers.
  const shared = functions.at(start)?.ownWrites ?? 0;
  const problems: Problem[] = [];
  for (const each of functions.calleesFirst()) {
    if (each.body.length === 0) continue;
    each.unsetAtStart = each.isStart ? unsetAtReset(hasStack) : unsetAtCall(each, each.entry === start ? 0 : shared);
    const paths = new Paths(each, functions, dialect, State.atStart(each.unsetAtStart));
    each.returns = paths.returns || each.body.some(({ isExempt }) => isExempt);
    // A trap handler is given every register, and has rules of its own.
    const isLeftAlone = each.body.some(({ isExempt, kind }) => isExempt || (kind === 'resume' && !each.isStart));
    if (isLeftAlone || problems.length >= MOST_FINDINGS) continue;
    for (const finding of new Checker(each, functions, paths).check()) {
      problems.push({ ...finding, severity: 'warning', code: 'flow', fixes: [switchOff(each)] });
    }
  }
  return problems;
}

/** A boot loader may leave the number of the hart and the address of a device tree in the first two arguments. */
function unsetAtReset(hasStack: boolean): number {
  return ((VOLATILE | SAVED) & ~(bit(A0) | bit(A1))) | (hasStack ? 0 : bit(SP) | bit(RA));
}

function unsetAtCall({ entry: { unit, label } }: FlowFunction, shared: number): number {
  const temporaries = VOLATILE & ~ARGUMENTS;
  if (unit.isGenerated) return temporaries & ~bit(STATIC_CHAIN);
  return temporaries | (SAVED & (label?.type === 'function' ? -1 : ~shared));
}

/** The comment counts for the instruction on its line, or else for the next. */
function markExempt({ steps }: Graph): void {
  const switches = new Map<Span['source'], number[]>();
  for (const step of steps) {
    const { source, start } = writtenAt(step.placed);
    let starts = switches.get(source);
    if (!starts) {
      const comments = source.text.includes(SWITCH) ? lexOnce(source, 'none').comments : [];
      const lines = comments.filter((each) => textOf(each).includes(SWITCH)).map((each) => source.lineAt(each.start));
      starts = lines.map((line) => source.lineStarts[line]).reverse();
      switches.set(source, starts);
    }
    while (starts.length > 0 && starts[starts.length - 1] <= start) {
      starts.pop();
      step.isExempt = true;
    }
  }
}

function switchOff(owner: FlowFunction): Fix {
  const { source, start: within } = startOf(owner);
  const start = source.lineStarts[source.lineAt(within)];
  return {
    title: `Turn off the flow analysis for ${owner.name}`,
    span: { source, start, end: start },
    text: `# ${SWITCH}\n`,
  };
}
