/** Finds and reads the files that a source includes. */

import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../support/errors';
import { readInputFile } from '../../support/files';
import { LIMITS } from '../limits';
import { Fault, quoted } from '../problems';
import { readSource } from './encoding';
import type { SourceText, Span } from './text';
import { type Directives, type Lexed, lex } from './tokens';

export interface FileAccess {
  /** The folders to search after that of the including file. */
  readonly include?: readonly string[];
  /** The text of a file that is open in an editor. */
  readonly unsaved?: (file: string) => SourceText | undefined;
  /** A last resort for a name that no folder has. */
  readonly search?: (name: string, from: string) => string | undefined;
}

export interface Inclusion {
  /** The file's name where it is included. */
  readonly span: Span;
  readonly source: SourceText;
}

/**
 * Where a name is looked for first: beside the file that has it, in the include folders as for `<name>`, or as for
 * `#include_next` only in the folders after the one that has that file.
 */
export type Search = 'beside' | 'folders' | 'next';

const FOR_PREPROCESSOR = /^[ \t]*#[ \t]*(?:define|undef|include|if|el|endif|error|warning|pragma|line)|\\[ \t]*$/m;

const lexed = new WeakMap<SourceText, Partial<Record<Directives, Lexed>>>();

/** The tokens of a source, which are made once however many parts ask. */
export function lexOnce(source: SourceText, directives: Directives): Lexed {
  const known = lexed.get(source) ?? {};
  lexed.set(source, known);
  // Most files hold nothing that the modes differ in.
  const mode = directives !== 'none' && FOR_PREPROCESSOR.test(source.text) ? directives : 'none';
  known[mode] ??= lex(source, mode);
  return known[mode];
}

export class SourceFiles {
  readonly inclusions: Inclusion[] = [];
  /** Every file that has been read, as a source or as bytes. */
  readonly used = new Set<string>();
  private readonly opened = new Map<string, SourceText>();
  private readonly found = new Map<string, string>();

  constructor(private readonly access: FileAccess) {}

  get sources(): Iterable<SourceText> {
    return this.opened.values();
  }

  open(file: string): SourceText {
    const key = resolve(file);
    const source = this.opened.get(key) ?? this.access.unsaved?.(key) ?? readSource(file);
    this.opened.set(key, source);
    this.used.add(key);
    return source;
  }

  /** The file that `name` means where `span` names it. */
  read(name: string, span: Span, search?: Search): SourceText {
    return this.reading(span, () => this.open(this.find(name, span, search)));
  }

  include(name: string, span: Span, search?: Search): SourceText {
    const source = this.read(name, span, search);
    if (this.inclusions.length < LIMITS.statements) this.inclusions.push({ span, source });
    return source;
  }

  bytes(name: string, span: Span): Uint8Array {
    const file = this.find(name, span);
    this.used.add(resolve(file));
    return this.reading(span, () => readInputFile(file, LIMITS.bytes));
  }

  locate(written: string, from: string, search: Search = 'beside'): string | undefined {
    const key = `${from}\0${written}\0${search}`;
    const name = written.replaceAll('\\', '/');
    const { include = [] } = this.access;
    const isOwn = (file: string): boolean => resolve(file) === resolve(from);
    const candidates = (): string[] => {
      if (isAbsolute(name)) return [name];
      const [beside, ...others] = [dirname(from), ...include].map((folder) => join(folder, name));
      if (search === 'next') return others.slice(others.findLastIndex(isOwn) + 1);
      return search === 'beside' ? [beside, ...others, join(name)] : [...others, beside, join(name)];
    };
    const file = this.found.get(key) ?? candidates().find(exists) ?? this.access.search?.(name, from);
    if (search === 'next' && file && isOwn(file)) return undefined;
    if (file) this.found.set(key, file);
    return file;
  }

  private find(name: string, span: Span, search?: Search): string {
    const file = this.locate(name, span.source.file, search);
    if (file) return file;
    const advice = 'If it is in another folder, name that with -I, or under "include" in hartbeat.json.';
    throw new Fault(`cannot find ${quoted(name)} beside this file. ${advice}`, span, { code: 'missing-file' });
  }

  private reading<Result>(span: Span, read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? new Fault(error.message, span) : error;
    }
  }
}

function exists(file: string): boolean {
  try {
    return !statSync(file).isDirectory();
  } catch {
    return false;
  }
}
