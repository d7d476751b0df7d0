/** The macros of the C preprocessor: their definitions and their expansion (C17, 6.10.3). */

import { counted } from '../../support/format';
import { Fault } from '../problems';
import { type Budget, checkNesting } from './budget';
import type { Cursor } from './cursor';
import { carried } from './encoding';
import { isName, type Line, relex, retoken, spanOf, spell, type Token } from './tokens';

interface Macro {
  /** Absent if it is used without brackets. */
  readonly parameters: readonly string[] | undefined;
  /** The index of each parameter, by name. */
  readonly indices?: ReadonlyMap<string, number>;
  readonly isVariadic: boolean;
  readonly body: Line | ((use: Token) => string);
  /** It is being expanded, so its name stands for itself. */
  isActive: boolean;
}

/** The tokens still to be scanned, last first. A macro among them marks the end of its expansion. */
type Pending = (Token | Macro)[];

export class CMacros {
  private readonly macros = new Map<string, Macro>();
  /** Names that were met within their own expansion, and so are never expanded. */
  private readonly inert = new WeakSet<Token>();
  /** By name, what `#pragma push_macro` has kept. */
  private readonly saved = new Map<string, (Macro | undefined)[]>();
  private depth = 0;

  constructor(private readonly budget: Budget) {}

  has(name: string): boolean {
    return this.macros.has(name);
  }

  undefine(name: string): void {
    this.macros.delete(name);
  }

  save(name: string): void {
    const saved = this.saved.get(name) ?? [];
    saved.push(this.macros.get(name));
    this.saved.set(name, saved);
  }

  restore(name: string): void {
    const saved = this.saved.get(name);
    if (!saved?.length) return;
    const macro = saved.pop();
    if (macro) this.macros.set(name, macro);
    else this.macros.delete(name);
  }

  defineAs(name: string, text: (use: Token) => string): void {
    this.macros.set(name, { parameters: undefined, isVariadic: false, body: text, isActive: false });
  }

  /** The cursor is after `#define`. */
  define(cursor: Cursor): void {
    const name = cursor.name('the name of a macro').text;
    const hasParameters = !cursor.current?.isSpaced && cursor.accept('(');
    const parameters: string[] = [];
    let isVariadic = false;
    while (hasParameters && !cursor.accept(')')) {
      if (parameters.length > 0) cursor.expect(',');
      const { text } = cursor.name('a parameter');
      isVariadic = text.endsWith('...') || cursor.accept('...');
      parameters.push(text.replace(/\.\.\.$/, '') || '__VA_ARGS__');
    }
    const indices = new Map(parameters.map((parameter, index) => [parameter, index]));
    const body = cursor.rest().flatMap((token) => splitAround(token, (part) => indices.has(part)));
    this.macros.set(name, {
      parameters: hasParameters ? parameters : undefined,
      indices,
      isVariadic,
      body,
      isActive: false,
    });
  }

  /** `nextLine` supplies the rest of a call that runs past the end of the line. */
  expand(line: Line, nextLine: () => Line | undefined = () => undefined): Line {
    if (!line.some((token) => this.mayExpand(token))) return line;
    const pending: Pending = line.toReversed();
    try {
      return rejoin(this.scan(pending, nextLine));
    } finally {
      for (const item of pending) if ('isActive' in item) item.isActive = false;
    }
  }

  private mayExpand({ kind, text }: Token): boolean {
    if (kind !== 'word') return false;
    return this.macros.has(text) || (text.includes('.') && text.split('.').some((part) => this.macros.has(part)));
  }

  private scan(pending: Pending, nextLine: () => Line | undefined): Token[] {
    const output: Token[] = [];
    for (let token = take(pending); token; token = take(pending)) {
      if (!this.mayExpand(token) || this.inert.has(token)) {
        output.push(token);
        continue;
      }
      const macro = this.macros.get(token.text);
      if (!macro) {
        pending.push(...splitAround(token, () => true).reverse());
      } else if (macro.isActive) {
        output.push(retoken(token, {}));
        this.inert.add(output[output.length - 1]);
      } else if (macro.parameters && pending.findLast((item): item is Token => 'text' in item)?.text !== '(') {
        output.push(token);
      } else {
        const expansion = this.substitute(
          macro,
          token,
          macro.parameters ? collect(macro, token, pending, nextLine) : [],
        );
        macro.isActive = true;
        pending.push(macro);
        for (let index = expansion.length - 1; index >= 0; index--) pending.push(expansion[index]);
      }
    }
    return output;
  }

  private substitute({ body: whole, indices, isVariadic }: Macro, use: Token, given: readonly Line[]): Token[] {
    this.budget.spendOn([use], use);
    if (typeof whole === 'function') return relex(whole(use), use);
    const body = isVariadic ? withOptionalParts(whole, given[given.length - 1].length > 0) : whole;
    const origin = use.origin ?? use;
    const expanded: Line[] = [];
    const output: Token[] = [];
    let hasLeftOperand = false;
    for (let index = 0; index < body.length; index++) {
      const token = body[index];
      if (token.text === '##') continue;
      const isPasted = body[index - 1]?.text === '##';
      const stringified = token.text === '#' ? (indices?.get(body[index + 1]?.text) ?? -1) : -1;
      const parameter = indices?.get(token.text) ?? -1;
      let tokens: Line = [retoken(token, { origin })];
      if (stringified >= 0) {
        const text = JSON.stringify(spell(given[stringified]));
        tokens = [retoken(token, { kind: 'string', text: carried(text, given[stringified], token), origin })];
        index++;
      } else if (parameter >= 0 && (isPasted || body[index + 1]?.text === '##')) {
        tokens = given[parameter];
      } else if (parameter >= 0) {
        expanded[parameter] ??= this.expandArgument(given[parameter], use);
        tokens = expanded[parameter];
      }
      this.budget.spendOn(tokens, use);
      const left = isPasted && hasLeftOperand ? output.at(-1) : undefined;
      // GNU's `, ## __VA_ARGS__` drops the comma if there are no arguments, and otherwise pastes nothing.
      const isOptionalComma = left?.text === ',' && parameter >= 0;
      if (isOptionalComma && tokens.length === 0) output.pop();
      tokens.forEach((each, position) => {
        if (position > 0) output.push(each);
        else if (left && !isOptionalComma) output.splice(-1, 1, ...relex(left.text + each.text, left));
        else output.push(this.spaced(each, output.length === 0 ? use.isSpaced : token.isSpaced));
      });
      hasLeftOperand = tokens.length > 0 || (isPasted && hasLeftOperand);
    }
    return output;
  }

  private spaced(token: Token, isSpaced: boolean): Token {
    const copy = retoken(token, { isSpaced });
    if (this.inert.has(token)) this.inert.add(copy);
    return copy;
  }

  private expandArgument(tokens: Line, use: Token): Line {
    checkNesting(this.depth++, use);
    try {
      return this.expand(tokens);
    } finally {
      this.depth--;
    }
  }
}

/** Keeps or drops what stands in each `__VA_OPT__(...)`. */
function withOptionalParts(body: Line, areKept: boolean): Line {
  let depth = 0;
  return body.filter(({ text }, index) => {
    if (text === '__VA_OPT__') return false;
    if (depth === 0 && body[index - 1]?.text !== '__VA_OPT__') return true;
    const isOpener = depth === 0;
    depth += Number(text === '(') - Number(text === ')');
    return areKept && !isOpener && depth > 0;
  });
}

function take(pending: Pending): Token | undefined {
  for (let item = pending.pop(); item; item = pending.pop()) {
    if ('text' in item) return item;
    item.isActive = false;
  }
  return undefined;
}

/** Takes the arguments of a call, with their brackets, off `pending`. */
function collect(
  { parameters = [], isVariadic }: Macro,
  use: Token,
  pending: Pending,
  nextLine: () => Line | undefined,
): Line[] {
  const given: Token[][] = [[]];
  take(pending);
  for (let depth = 0; ; ) {
    const token = take(pending);
    if (!token) {
      const line = nextLine();
      if (!line) throw new Fault(`the arguments of ${use.text} have no closing ")"`, spanOf(use));
      for (const each of line.toReversed()) pending.push(each);
      continue;
    }
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (depth < 0) break;
    if (token.text === ',' && depth === 0 && !(isVariadic && given.length === parameters.length)) given.push([]);
    else given[given.length - 1].push(token);
  }
  if (parameters.length === 0 && given.length === 1 && given[0].length === 0) return [];
  if (isVariadic && given.length === parameters.length - 1) given.push([]);
  if (given.length === parameters.length) return given;
  throw new Fault(`${use.text} takes ${counted(parameters.length, 'argument')}, not ${given.length}`, spanOf(use));
}

/** To C, the dots of `.text.NAME` or `amoadd.SIZE` divide words. This splits a word if a part is of interest. */
function splitAround(token: Token, isWanted: (part: string) => boolean): Token[] {
  if (token.kind !== 'word' || !token.text.includes('.')) return [token];
  const parts = token.text.split(/(\.)/).filter((part) => part !== '');
  if (parts.length > 100 || !parts.some(isWanted)) return [token];
  return parts.map((text, index) => retoken(token, { text, isSpaced: index === 0 && token.isSpaced }));
}

/** Puts together again what `splitAround` split. */
function rejoin(tokens: readonly Token[]): Token[] {
  const joined: Token[] = [];
  for (const token of tokens) {
    const last = joined.at(-1);
    const touches = last && !token.isSpaced && isName(last) && isName(token);
    if (touches && (last.text.endsWith('.') || token.text.startsWith('.'))) {
      joined[joined.length - 1] = retoken(last, { text: last.text + token.text });
    } else {
      joined.push(token);
    }
  }
  return joined;
}
