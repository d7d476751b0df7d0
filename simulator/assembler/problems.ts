/** What the assembler and the flow analysis find wrong, with enough detail for an editor. */

import { InputError } from '../support/errors';
import { printable } from '../support/format';
import { LIMITS } from './limits';
import { placeOf, type Span, textOf } from './source/text';
import type { Token } from './source/tokens';

/** The problems that may be none in a file which another build gives its headers, symbols and options. */
export type OutsideCause =
  'missing-file' | 'undefined-symbol' | 'unknown-name' | 'extension' | 'wide-value' | 'requested' | 'layout';

export interface Fix {
  readonly title: string;
  readonly span: Span;
  /** It replaces the span. */
  readonly text: string;
  /** It is one of several readings of the source, so an editor must not apply it unasked. */
  readonly isGuess?: boolean;
}

export interface Note {
  readonly span: Span;
  readonly message: string;
}

export interface Details {
  readonly code?: OutsideCause | 'flow';
  readonly fixes?: readonly Fix[];
  readonly notes?: readonly Note[];
}

export interface Problem extends Note, Details {
  readonly severity: 'error' | 'warning' | 'information';
}

/** Thrown to give up on one statement. It is no `Error`, since a stack trace costs more than the statement. */
export class Fault {
  constructor(
    readonly message: string,
    readonly span: Span,
    readonly details: Details = {},
  ) {}
}

/** Thrown at a limit, to give up on the whole file. */
export class FatalFault extends Fault {}

/** Drops a problem, or passes it on as it is or changed. */
export type Sieve = (problem: Problem) => Problem | undefined;

export class Problems {
  readonly all: Problem[] = [];
  /** This counts errors that were sieved out too, since no program can be made with them. */
  hasErrors = false;
  private readonly seen = new Set<string>();

  constructor(private readonly sieve: Sieve = (problem) => problem) {}

  get isFull(): boolean {
    return this.all.length >= LIMITS.problems;
  }

  add(found: Problem): void {
    this.hasErrors ||= found.severity === 'error';
    const isFirstError = found.severity === 'error' && !this.all.some(({ severity }) => severity === 'error');
    const problem = this.isFull && !isFirstError ? undefined : this.sieve(found);
    if (!problem) return;
    // A line of a macro or a repeat is reported once.
    const key = `${problem.span.source.file}:${problem.span.start}:${problem.code ?? problem.message.replace(/-?\d+/g, '')}`;
    if (!this.seen.has(key) || problem.code === 'flow') this.all.push(problem);
    this.seen.add(key);
  }

  /** Reports what was thrown if it is a fault. `site` is the use of the macro in which it happened. */
  report(error: unknown, site?: Span): void {
    if (!(error instanceof Fault)) throw error;
    const { message, span, details } = error;
    const isElsewhere = site && (site.source !== span.source || placeOf(site).line !== placeOf(span).line);
    const notes = [
      ...(details.notes ?? []),
      ...(isElsewhere ? [{ span: site, message: 'the macro is used here' }] : []),
    ];
    this.add({ severity: 'error', message, span, ...details, notes });
  }

  warn(message: string, span: Span, details: Details = {}): void {
    this.add({ severity: 'warning', message, span, ...details });
  }
}

/** The first error is its message. */
export class AssemblyError extends InputError {
  constructor(problems: readonly Problem[]) {
    const first = problems.find(({ severity }) => severity === 'error') ?? problems[0];
    super(first.message, placeOf(first.span));
  }
}

const LONGEST_QUOTED_LINE = 200;

/** File by file, from top to bottom. */
export function formatProblems(problems: readonly Problem[]): string {
  const sources = [...new Set(problems.map(({ span }) => span.source))];
  const ordered = problems.toSorted(
    (a, b) => sources.indexOf(a.span.source) - sources.indexOf(b.span.source) || a.span.start - b.span.start,
  );
  return ordered.map(formatProblem).join('');
}

/** As a compiler prints it: the place and the cause, the line with the place marked, and the notes. */
function formatProblem({ severity, message, span, notes = [] }: Problem): string {
  const head = (kind: string, { span: where, message: text }: Note): string => {
    const { file, line, column } = placeOf(where);
    return `${printable(`${file}:${line}:${column}: ${kind}: ${text}`)}\n`;
  };
  const { line, column } = placeOf(span);
  const text = span.source.line(line - 1).replaceAll('\t', ' ');
  const marked = text.slice(column - 1, column - 1 + span.end - span.start);
  const marks = ' '.repeat(printable(text.slice(0, column - 1)).length) + '^'.padEnd(printable(marked).length, '~');
  const quote = text.length <= LONGEST_QUOTED_LINE ? `    ${printable(text)}\n    ${marks}\n` : '';
  return head(severity, { span, message }) + quote + notes.map((note) => head('note', note)).join('');
}

/** Source text for a message, cut short if it is long. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** Replaces a token, unless a macro made it: its place then holds other text, which may stand for more than the token. */
export function respelt(token: Token, text: string): Fix[] {
  const { source, start, end, origin } = token;
  if (origin || textOf(token) !== token.text) return [];
  return [{ title: `Change to ${text}`, span: { source, start, end }, text }];
}

const MOST_OFFERED = 4;

/** The end of a message, and the fixes, that offer other spellings of a token. */
export function offer(spellings: readonly string[], token: Token): { hint: string; fixes: Fix[] } {
  const offered = spellings.slice(0, MOST_OFFERED);
  if (offered.length === 0) return { hint: '', fixes: [] };
  const fixes = offered.flatMap((text) => respelt(token, text)).map((fix) => ({ ...fix, isGuess: offered.length > 1 }));
  return { hint: `; did you mean ${offered.map((text) => `"${text}"`).join(' or ')}?`, fixes };
}
