/** Reads the files of users' descriptions. The usual base sets are Hartbeat's own, wherever an import looks for them. */

import { readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Library, Source } from '../../coredsl/imports';
import { InputError, type Place } from '../../support/errors';
import { baseName } from '../../support/file-name';
import { decodeText, readInputFile } from '../../support/files';
import { ascending } from '../../support/order';
import { CPP_FILE, CPP_MODEL, REGISTER_ACCESS, readCppFile } from '../cpp/read';
import type { InstructionSet } from '../instruction-set';
import { resolveStandardImport } from '../standard';

const LARGEST_DESCRIPTION = 4 * 2 ** 20;
const DEEPEST_FOLDER = 3;

const SUPPLIED =
  /^(RISCV(Base|Encoding)|RV(32|64)?(I|E|M|A|C|IC|[FD]C?)|RV(NMode|SMode|Debug|Privileged)|Z(icond|icsr|ifencei|mmul|b[abs]|bkb|bCommon|c[abdf]|cmp))$/;

/** The standard set that the descriptions add to. */
type Base = Pick<InstructionSet, 'xlen' | 'floats'>;

const LACKED: readonly [RegExp, string, (base: Base) => boolean][] = [
  [/^RV128[A-Z]+$/, 'is for RV128, which Hartbeat does not have', () => true],
  [
    /^RV64[A-Z]+$/,
    'is for RV64, and this is read for RV32; choose a 64-bit ISA with "march" or --march',
    ({ xlen }) => xlen === 32,
  ],
  [/^RV(32|64)?[FD]C?$/, 'has floating point, which this ISA does not have', ({ floats }) => !floats],
];

/** Gives the text of a file that is open in an editor. */
export type Unsaved = (file: string) => string | undefined;

export class UserLibrary implements Library {
  /** By file. */
  readonly sources = new Map<string, Source>();
  /** Every file that was looked for, even in vain. */
  readonly used = new Set<string>();

  constructor(
    private readonly base: Base,
    private readonly unsaved: Unsaved = () => undefined,
  ) {}

  /** A folder stands for the descriptions in and below it. */
  open(path: string): Source[] {
    const files = isFolder(path) ? descriptionsIn(path, DEEPEST_FOLDER) : [path];
    if (files.length === 0) throw new InputError('this folder has no .core_desc or C++ file', { file: path });
    return files.map((file) => this.read(file));
  }

  add(source: Source): Source {
    this.sources.set(source.file, source);
    return source;
  }

  resolve(path: string, importer: Source, place: Place): Source | undefined {
    if (path === REGISTER_ACCESS.file) return this.add(REGISTER_ACCESS);
    const name = baseName(path).replace(/\.core_desc$/, '');
    if (SUPPLIED.test(name) || LACKED.some(([pattern]) => pattern.test(name)) || resolveStandardImport(path))
      return undefined;
    if (!path.endsWith('.core_desc') && !CPP_FILE.test(path))
      throw new InputError(`cannot import "${path}": it is neither a .core_desc nor a C++ file`, place);
    // A network path in a workspace's file must not make this machine contact a server.
    const file = /^[\\/]{2}/.test(path) ? undefined : resolve(dirname(importer.file), path.replaceAll('\\', '/'));
    try {
      if (file) return this.read(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`cannot import "${path}": ${error.reason.replace('cannot read it: ', '')}`, place);
    }
    throw new InputError(`cannot import "${path}": it is a network path`, place);
  }

  supplies(name: string, place: Place): boolean {
    const [, reason] = LACKED.find(([pattern, , isLacked]) => pattern.test(name) && isLacked(this.base)) ?? [];
    if (reason) throw new InputError(`${name} ${reason}`, place);
    return SUPPLIED.test(name);
  }

  private read(file: string): Source {
    this.used.add(resolve(file));
    const known = [...this.sources.values()].find((source) => identityOf(source.file) === identityOf(file));
    if (known) return known;
    const text = this.unsaved(resolve(file)) ?? decodeText(readInputFile(file, LARGEST_DESCRIPTION));
    const source: Source = { file, text };
    const include = (path: string, place: Place): Source | undefined => this.resolve(path, source, place);
    return this.add(CPP_FILE.test(file) ? readCppFile(source, include) : source);
  }
}

function identityOf(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return resolve(file);
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function descriptionsIn(folder: string, depth: number): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => ascending(a.name, b.name));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return depth > 1 && !entry.name.startsWith('.') ? descriptionsIn(path, depth - 1) : [];
    return entry.name.endsWith('.core_desc') || CPP_MODEL.test(entry.name) || /^registers\.h/.test(entry.name)
      ? path
      : [];
  });
}
