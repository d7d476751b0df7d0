/** The rules and variables that `make -p` prints, with Make's own search for the pattern rule of a file. */

import { existsSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { localSpellings } from '../support/paths';

export interface Rule {
  readonly name: string;
  readonly prerequisites: readonly string[];
  /** As written, with its variables. */
  readonly recipe: string;
  readonly isPhony: boolean;
  readonly isBuiltIn: boolean;
}

/** The most pattern rules in a chain, and the most variables inside one another. */
const LONGEST_CHAIN = 3;
const DEEPEST = 20;
const LONGEST_RECIPE = 2 ** 20;
const NEVER_MADE = /\.(c|cc|cpp|cxx|h|hh|hpp|s|S|ld|lds|mk|d)$/;

/** Make prints one for itself, after one for each Make that it has started. */
export function databasesIn(text: string): MakeDatabase[] {
  return text
    .split(/^# Make data base, printed on .*\n/m)
    .slice(1)
    .map((part) => new MakeDatabase(part));
}

export class MakeDatabase {
  readonly rules = new Map<string, Rule>();
  readonly patterns: Rule[] = [];
  readonly folder: string;
  private readonly variables = new Map<string, string>();
  private readonly searchPaths: string[] = [];
  private readonly below = new Map<string, ReadonlySet<string>>();
  private readonly commands = new Map<Rule, string>();
  private readonly found = new Map<string, Rule | undefined>();

  constructor(text: string) {
    const [ofVariables, ofRules = ''] = text.split(/^# Implicit Rules$/m);
    for (const [, long, body, name, value] of ofVariables.matchAll(
      /^define (\S+)\n(.*?)\nendef$|^([^\s#]+) :?= ([^\n]*)/gms,
    ))
      this.variables.set(long ?? name, body ?? value);
    // The Make of MSYS spells a drive its own way.
    this.folder = resolve(localSpellings(this.variable('CURDIR'))[0]);
    for (const block of ofRules.split(/\n\n+/)) this.readRule(block);
    for (const [, folders] of ofRules.matchAll(/^(?:vpath \S+|# General .* search path:\n#) (.*)/gm))
      this.searchPaths.push(...folders.split(process.platform === 'win32' ? /;|:(?![\\/])/ : ':'));
  }

  /** What this run of Make was asked for. */
  get goals(): string[] {
    return wordsOf(this.variable('MAKECMDGOALS') || this.defaultGoal);
  }

  get defaultGoal(): string {
    return this.variable('.DEFAULT_GOAL');
  }

  get makefiles(): string[] {
    return wordsOf(this.variable('MAKEFILE_LIST')).map((name) => resolve(this.folder, name));
  }

  /** The absolute path of a file that is there, also by `vpath`. */
  locate(name: string): string | undefined {
    return ['', ...this.searchPaths].map((path) => resolve(this.folder, path, name)).find(existsSync);
  }

  /** The rules that making these goals could run. */
  closureOf(goals: readonly string[]): readonly Rule[] {
    const names = new Set(goals.flatMap((goal) => [...this.namesBelow(goal)]));
    return [...names].flatMap((name) => this.ruleFor(name) ?? []);
  }

  /** The goal, its prerequisites, theirs, and so on. */
  namesBelow(goal: string): ReadonlySet<string> {
    const known = this.below.get(goal);
    if (known) return known;
    const names = new Set([goal]);
    for (const name of names) for (const each of this.ruleFor(name)?.prerequisites ?? []) names.add(each);
    this.below.set(goal, names);
    return names;
  }

  ruleFor(name: string): Rule | undefined {
    if (!this.found.has(name)) {
      const own = this.rules.get(name);
      const implied = own?.recipe || own?.isPhony || NEVER_MADE.test(name) ? undefined : this.implicitRule(name, 1);
      const prerequisites = [...(implied?.prerequisites ?? []), ...(own?.prerequisites ?? [])];
      this.found.set(name, implied ? { ...implied, prerequisites } : own);
    }
    return this.found.get(name);
  }

  /** With its variables filled in. A function gives its arguments, which is enough to see what it would run. */
  commandsOf(rule: Rule): string {
    if (!this.commands.has(rule)) this.commands.set(rule, this.expandRecipe(rule));
    return this.commands.get(rule) ?? '';
  }

  private expandRecipe({ name, prerequisites, recipe }: Rule): string {
    const all = prerequisites.join(' ');
    const automatic = {
      '@': name,
      '<': prerequisites[0] ?? '',
      '^': all,
      '+': all,
      '?': all,
      '@D': posix.dirname(name),
    };
    return this.expand(recipe, new Map(Object.entries(automatic)), { left: LONGEST_RECIPE }, 0);
  }

  private variable(name: string): string {
    return this.variables.get(name)?.trim() ?? '';
  }

  private expand(text: string, own: ReadonlyMap<string, string>, budget: { left: number }, depth: number): string {
    budget.left -= text.length + 1;
    if (depth > DEEPEST || budget.left < 0) return '';
    const inner = (part: string, scope = own): string => this.expand(part, scope, budget, depth + 1);
    const lookUp = (name: string, scope = own): string =>
      scope.get(name) ?? inner(this.variables.get(name) ?? '', scope);
    let result = '';
    for (let at = 0; at < text.length; ) {
      const start = text.indexOf('$', at);
      if (start < 0) return result + text.slice(at);
      const end = endOfReference(text, start);
      const reference = inner(text.slice(start + 2, end - 1)) || text.slice(start + 1, end);
      const [, call, rest] = /^([a-z-]+)\s(.*)/s.exec(reference) ?? [];
      result += text.slice(at, start);
      if (call === 'call') {
        const [name, ...given] = rest.split(',');
        const numbered = given.map((value, index) => [String(index + 1), value] as const);
        result += lookUp(name.trim(), new Map([...own, ...numbered]));
      } else if (call === 'shell') result += `$(${rest.replace(/[;&|]/g, ' ')})`;
      else result += call ? rest.replaceAll(',', ' ') : reference === '$' ? '$' : lookUp(reference.split(':')[0]);
      at = end;
    }
    return result;
  }

  private readRule(block: string): void {
    const lines = block.split('\n');
    // A line that sets a variable for the target comes before the rule.
    const head = lines.find((line) => /^[^#\t]/.test(line) && !/^[^=]*: *\S+ [:+?]?= /.test(line));
    const [, names, after = ''] = /^(.*?)(?<!\\)::?(?: (.*))?$/.exec(head ?? '') ?? [];
    if (names === undefined || (block.startsWith('# Not a target') && names.startsWith('.'))) return;
    const title = lines.findIndex((line) => /^# +(recipe|commands) to execute/.test(line));
    const recipe = title < 0 ? '' : lines.slice(title + 1).join('\n');
    const prerequisites = wordsOf(after).filter((word) => word !== '|');
    const flags = { isPhony: block.includes('#  Phony target'), isBuiltIn: /built-in/.test(lines[title] ?? '') };
    for (const name of names.includes('%') ? wordsOf(names) : [names]) {
      // Each rule with two colons has a block of its own.
      const earlier = this.rules.get(name);
      const rule = {
        ...flags,
        name,
        prerequisites: [...(earlier?.prerequisites ?? []), ...prerequisites],
        recipe: earlier?.recipe ? `${earlier.recipe}\n${recipe}` : recipe,
      };
      if (!name.includes('%')) this.rules.set(name, rule);
      else if (recipe !== '') this.patterns.push(rule);
    }
  }

  private implicitRule(name: string, length: number): Rule | undefined {
    for (const pattern of this.patterns) {
      if (pattern.name === '%' && (length > 1 || pattern.prerequisites.length === 0)) continue;
      const prerequisites = instanceOf(pattern, name);
      const canBeHad = (each: string): boolean =>
        this.rules.has(each) ||
        this.locate(each) !== undefined ||
        (length < LONGEST_CHAIN && !NEVER_MADE.test(each) && this.implicitRule(each, length + 1) !== undefined);
      if (prerequisites?.every(canBeHad)) return { ...pattern, name, prerequisites };
    }
    return undefined;
  }
}

function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== '');
}

/** The prerequisites of a pattern rule for a file, if it matches. A pattern with no slash is for the name in any folder. */
function instanceOf({ name: pattern, prerequisites }: Rule, file: string): string[] | undefined {
  const folder = pattern.includes('/') ? '' : file.slice(0, file.lastIndexOf('/') + 1);
  const name = file.slice(folder.length);
  const [prefix, suffix] = pattern.split('%');
  if (!name.startsWith(prefix) || !name.endsWith(suffix) || name.length <= prefix.length + suffix.length)
    return undefined;
  const stem = name.slice(prefix.length, name.length - suffix.length);
  return prerequisites.map((each) => (each.includes('%') ? folder + each.replace('%', () => stem) : each));
}

/** Just after the `$X`, `$(...)` or `${...}` at `start`. */
function endOfReference(text: string, start: number): number {
  const open = text[start + 1];
  const close = { '(': ')', '{': '}' }[open];
  if (!close) return start + 2;
  let at = start + 2;
  for (let depth = 1; at < text.length && depth > 0; at++)
    depth += Number(text[at] === open) - Number(text[at] === close);
  return at;
}
