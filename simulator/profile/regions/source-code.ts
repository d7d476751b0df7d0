/** Holds a program's code beside its source. Each function and each file is read when it is first asked for. */

import type { Sources } from '../../debug/sources';
import { Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import {
  callSiteOf,
  definitionOf,
  isFunction,
  type SourceLine,
  withInlinedCalls,
} from '../../firmware/dwarf/functions';
import type { Unit } from '../../firmware/dwarf/unit';
import type { Firmware } from '../../firmware/firmware';
import type { CodeGraph, Host } from './graph';
import { Origins } from './origins';
import { isBefore, type Outline, outlineOf, type Statement, type Token, within } from './outline';
import type { LineRange } from './pieces';
import { bodyOf, type Level, pathToCall, pathToLines, type Setting, settingOf } from './setting';

const CALL_COLUMN = 0x57;

/** A function as its source has it. */
interface Definition extends LineRange {
  readonly body: Statement;
  /** No other function is written on its lines. */
  readonly isAlone: boolean;
  readonly calls: readonly Token[];
  /** The preprocessor may leave some of it out. */
  readonly hasDirectives: boolean;
}

export class SourceCode {
  private readonly origins = new Map<Host, Origins>();
  private readonly outlines = new Map<string, Outline>();
  private readonly definitions = new Map<string, Definition | undefined>();
  private readonly scopes = new Map<Unit, Entry[]>();

  constructor(
    readonly program: Firmware,
    readonly graph: CodeGraph,
    private readonly sources: Sources,
  ) {}

  originsOf(host: Host): Origins {
    const origins = this.origins.get(host) ?? new Origins(this.program, host);
    this.origins.set(host, origins);
    return origins;
  }

  /** The functions with code, and the inlined calls. */
  scopesIn(unit: Unit): readonly Entry[] {
    const { debugInfo, tolerate } = this.program;
    const scopes = this.scopes.get(unit) ?? tolerate(() => debugInfo.functionsIn(unit).flatMap(withInlinedCalls)) ?? [];
    this.scopes.set(unit, scopes);
    return scopes;
  }

  /** Whether some of the lines are a function's. Absent if there is no source to tell by. */
  overlaps(scope: Entry, { files, first, last }: LineRange): boolean | undefined {
    const place = definitionOf(this.program, scope);
    if (place && !files.includes(place.file)) return undefined;
    const own = this.definitionOf(scope);
    return own && own.first <= last && own.last >= first;
  }

  /** The lines of a function, if they are its alone. */
  linesOf(scope: Entry): LineRange | undefined {
    const own = this.definitionOf(scope);
    return own?.isAlone ? own : undefined;
  }

  /** That of some lines of a function, or without a range of all of it. */
  settingOf(scope: Entry, range: LineRange | undefined): Setting | 'noSource' | 'partial' {
    const levels: Level[] = [];
    if (range) {
      const own = this.definitionOf(scope);
      if (!own || !range.files.includes(own.files[0])) return 'noSource';
      const path = pathToLines(own.body, range.first, range.last);
      if (!path) return 'partial';
      levels.push({ scope, path });
    } else {
      levels.push({ scope, path: [] });
    }
    for (let call = scope; call.tag === Tag.inlined_subroutine; ) {
      const caller = callerOf(call);
      const [site, outer] = [callSiteOf(this.program, call), caller && this.definitionOf(caller)];
      const column = this.program.tolerate(() => call.number(CALL_COLUMN)) ?? 0;
      const path = site && outer?.files.includes(site.file) && pathToCall(outer.body, { line: site.line, column });
      // Once a loop is found, those further out only help to tell it from them.
      if (!caller || !path) {
        if (levels.some((level) => level.path.slice(0, -1).some(({ kind }) => kind === 'loop'))) break;
        return outer ? 'partial' : 'noSource';
      }
      levels.push({ scope: caller, path });
      call = caller;
    }
    return settingOf(levels, range);
  }

  nameOf(scope: Entry): string | undefined {
    return this.program.tolerate(() => scope.name);
  }

  definitionOf(scope: Entry): Definition | undefined {
    // GCC gives a lambda no line, but it gives one to its class.
    const closure = this.program.tolerate(() => scope.declaration.parent);
    const isLambda = closure?.tag === Tag.structure_type && this.nameOf(scope) === 'operator()';
    const place = definitionOf(this.program, scope) ?? (isLambda ? definitionOf(this.program, closure) : undefined);
    const key = `${place?.line}:${place?.file}`;
    if (place && !this.definitions.has(key)) this.definitions.set(key, this.findDefinition(place));
    return this.definitions.get(key);
  }

  private findDefinition({ file, line: first }: SourceLine): Definition | undefined {
    const text = this.sources.linesOf(file) ?? [];
    const whole = this.outlines.get(file) ?? outlineOf(text, file.endsWith('.rs'));
    this.outlines.set(file, whole);
    const outline = whole.statements;
    const body = bodyOf(outline, first);
    if (!body) return undefined;
    const last = body.end.line;
    const bodiesOn = (line: number, statements: readonly Statement[]): Statement[] =>
      statements
        .filter(({ start, end }) => start.line <= line && end.line >= line)
        .flatMap((each) => (each === body ? [] : [each, ...bodiesOn(line, each.children)]))
        .filter(({ kind, start, end }) => kind === 'body' && (start.line >= first || end.line <= last));
    const isAlone = bodiesOn(first, outline).length + bodiesOn(last, outline).length === 0;
    const inner = within(body).filter((each) => each !== body && each.kind === 'body');
    const isIn = (call: Token, { start, end }: Statement): boolean => isBefore(start, call) && isBefore(call, end);
    const calls = whole.calls.filter((call) => isIn(call, body) && !inner.some((each) => isIn(call, each)));
    const hasDirectives = text.slice(first, last).some((line) => /^\s*#\s*if/.test(line));
    return { files: [file], first, last, body, isAlone, calls, hasDirectives };
  }
}

/** The function, or the copy of one, that a call was inlined into. */
export function callerOf(call: Entry): Entry | undefined {
  let caller = call.parent;
  while (caller && !isFunction(caller)) caller = caller.parent;
  return caller;
}
