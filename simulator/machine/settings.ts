/** Finds and reads `hartbeat.json`, which gives the editor and the command line the same machine. */

import { dirname, resolve } from 'node:path';
import { findBoard } from '../chips/boards';
import { findCore } from '../cores/core-file';
import { DIALECT_CHOICES, type DialectChoice } from '../firmware/hosting';
import { parseIsaString } from '../isa/standard';
import { InputError } from '../support/errors';
import { resolveName } from '../support/extending';
import { JsonFile } from '../support/json-file';
import { settingsFileFor } from '../support/settings-file';

const VERSION = 1;
export const OPTIMIZE_LEVELS = ['0', '1', '2', '3', 's', 'g'];

export interface Settings {
  readonly board?: string;
  readonly core?: string;
  readonly svd?: string;
  /** The files or folders that describe custom instructions and registers. */
  readonly extensions?: readonly string[];
  readonly checkFenceI?: boolean;
  readonly checkSfence?: boolean;
  readonly harts?: number;
  readonly turn?: number;
  /** The ISA to build sources for, and that of an image which does not say. */
  readonly march?: string;
  readonly dialect?: DialectChoice;
  /** The folders in which the assembler looks for included files. */
  readonly include?: readonly string[];
  /** For the C preprocessor, as `NAME` or `NAME=text`. */
  readonly define?: readonly string[];
  /** What follows `-O` when Hartbeat has a compiler build C. */
  readonly optimize?: string;
}

/** A line for the shell with the folder that it runs in, or `false` for no project's build. */
export type BuildSetting = { readonly line: string; readonly folder: string } | false;

/** How a source or a folder is to be built. They have no effect on a program that is given as such. */
export interface BuildSettings {
  readonly build?: BuildSetting | undefined;
  readonly target?: string | undefined;
}

export function buildSettingsFor(path: string): BuildSettings {
  const { build, target } = storedFor(path);
  return { build, target };
}

function storedFor(path: string): Settings & BuildSettings {
  const file = settingsFileFor(path);
  return file ? readSettings(file) : {};
}

/** The settings in the nearest file in or above the program's folder, under those that are `given`. Lists add up. */
export function settingsFor(program: string, given: Settings = {}): Settings {
  const stored = storedFor(program);
  return {
    board: given.board ?? stored.board,
    core: given.core ?? stored.core,
    svd: given.svd ?? stored.svd,
    extensions: joined(stored.extensions, given.extensions),
    checkFenceI: given.checkFenceI ?? stored.checkFenceI,
    checkSfence: given.checkSfence ?? stored.checkSfence,
    harts: given.harts ?? stored.harts,
    turn: given.turn ?? stored.turn,
    march: given.march ?? stored.march,
    dialect: given.dialect ?? stored.dialect,
    include: joined(given.include, stored.include),
    define: joined(stored.define, given.define),
    optimize: given.optimize ?? stored.optimize,
  };
}

function joined(first?: readonly string[], second?: readonly string[]): readonly string[] | undefined {
  return first && second ? [...first, ...second] : (first ?? second);
}

export function findDialect(name: string): DialectChoice {
  const dialect = DIALECT_CHOICES.find((choice) => choice === name);
  if (dialect) return dialect;
  throw new InputError(`there is no dialect "${name}". The choices are ${DIALECT_CHOICES.join(', ')}.`);
}

export function findOptimizeLevel(name: string): string {
  if (OPTIMIZE_LEVELS.includes(name)) return name;
  throw new InputError(`there is no level of optimisation "${name}". The choices are ${OPTIMIZE_LEVELS.join(', ')}.`);
}

function readSettings(file: string): Settings & BuildSettings {
  const json = new JsonFile(file);
  const members = json.members(json.root, [
    '$schema',
    'version',
    'board',
    'core',
    'svd',
    'extensions',
    'checkFenceI',
    'checkSfence',
    'harts',
    'turn',
    'march',
    'dialect',
    'include',
    'define',
    'optimize',
    'build',
    'target',
  ]);
  const version = members.get('version');
  if (version && version.value !== VERSION) {
    throw json.error(version, `this release of Hartbeat reads "version": ${VERSION} only`);
  }
  const named = <Found>(key: string, find: (name: string) => Found): Found | undefined => {
    const node = members.get(key);
    if (!node) return undefined;
    if (node.type !== 'string') throw json.error(node, `"${key}" must be a name in quotes`);
    try {
      return find(node.value);
    } catch (error) {
      throw error instanceof InputError && error.place?.line === undefined ? json.error(node, error.message) : error;
    }
  };
  const located = (key: string, find: (name: string) => unknown): string | undefined =>
    named(key, (written) => {
      const name = resolveName(dirname(file), written);
      find(name);
      return name;
    });
  const list = (key: string): string[] | undefined => {
    const node = members.get(key);
    const wrong = node?.type === 'array' ? node.children?.find(({ type }) => type !== 'string') : node;
    if (wrong) throw json.error(wrong, `"${key}" must be a list of strings, such as ["one", "two"]`);
    return node?.children?.map(({ value }) => value);
  };
  const flag = (key: string): boolean | undefined => {
    const node = members.get(key);
    if (node && node.type !== 'boolean') throw json.error(node, `"${key}" must be true or false`);
    return node?.value;
  };
  const count = (key: string): number | undefined => {
    const node = members.get(key);
    if (node && !(Number.isSafeInteger(node.value) && node.value > 0))
      throw json.error(node, `"${key}" must be a whole number above 0`);
    return node?.value;
  };
  const build = members.get('build');
  if (build && build.value !== false && (build.type !== 'string' || build.value.trim() === ''))
    throw json.error(build, '"build" must be a command in quotes, or false');
  return {
    build: build?.value && { line: build.value, folder: dirname(file) },
    target: named('target', String),
    svd: named('svd', (path) => resolve(dirname(file), path)),
    checkFenceI: flag('checkFenceI'),
    checkSfence: flag('checkSfence'),
    harts: count('harts'),
    turn: count('turn'),
    march: named('march', (isa) => parseIsaString(isa) && isa),
    board: located('board', findBoard),
    core: located('core', findCore),
    dialect: named('dialect', findDialect),
    include: list('include')?.map((folder) => resolve(dirname(file), folder)),
    extensions: list('extensions')?.map((path) => resolve(dirname(file), path)),
    define: list('define'),
    optimize: named('optimize', findOptimizeLevel),
  };
}
