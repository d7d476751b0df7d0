/** Reads a profile that was saved as JSON, to compare with. */

import type { Node } from 'jsonc-parser';
import { JsonFile } from '../support/json-file';
import type { Compared } from './compare';
import { parseWhere, type RegionRequest } from './regions/where';

const LARGEST_SAVED_PROFILE = 64 * 2 ** 20;

export interface SavedProfile extends Compared {
  /** Those of its regions that are functions, and so can be found in another build. */
  readonly functionRegions: readonly RegionRequest[];
}

/** It goes by the name of its file. Members that a comparison does not use are passed over. */
export function readSavedProfile(file: string): SavedProfile {
  const json = new JsonFile(file, LARGEST_SAVED_PROFILE);
  const member = (object: Node, key: string, type: Node['type']): Node | undefined => {
    if (object.type !== 'object') throw json.error(object, 'expected an object in braces');
    const value = object.children?.find(({ children }) => children?.[0].value === key)?.children?.[1];
    const isRight = value?.type === type && (type !== 'number' || (value.value >= 0 && value.value < Infinity));
    if (!value || isRight) return value;
    const wanted =
      { number: 'a number that is not negative', array: 'a list', object: 'an object' }[type as string] ?? `a ${type}`;
    throw json.error(value, `"${key}" must be ${wanted}`);
  };
  const needed = (object: Node, key: string, type: Node['type']): Node => {
    const value = member(object, key, type);
    if (value) return value;
    throw json.error(object, `"${key}" is missing. Save a profile with "hartbeat profile --format json".`);
  };
  const count = (object: Node, key: string): number => needed(object, key, 'number').value;

  const { root } = json;
  const version = needed(root, 'version', 'number');
  if (version.value !== 1) throw json.error(version, 'this release of Hartbeat reads profiles of "version": 1 only');
  const functions = needed(root, 'functions', 'array').children ?? [];
  const regions = member(root, 'regions', 'array')?.children ?? [];
  const stalls = member(root, 'stalls', 'object');
  const harts = member(root, 'harts', 'array')?.children;
  const energy = member(root, 'energy', 'object');
  const nameOf = (object: Node): string => needed(object, 'name', 'string').value;
  const energyOf = (object: Node): { picojoules: number } | undefined => {
    const own = energy && member(object, 'energy', 'object');
    return own && { picojoules: count(own, 'picojoules') };
  };
  const sourcesOf = (object: Node): string[] =>
    (needed(object, 'sources', 'array').children ?? []).map((source) => {
      if (source.type !== 'string') throw json.error(source, 'each of "sources" must be a string');
      return source.value;
    });
  return {
    program: file,
    core: member(root, 'core', 'string')?.value ?? '',
    board: member(root, 'board', 'string')?.value ?? '',
    cycles: count(root, 'cycles'),
    instructions: count(root, 'instructions'),
    stalls: stalls && { sleep: member(stalls, 'sleep', 'number')?.value ?? 0 },
    seconds: member(root, 'seconds', 'number')?.value,
    isComplete: member(root, 'isComplete', 'boolean')?.value,
    ...(harts && { harts: { length: harts.length } }),
    ...(energy && {
      energy: { isEstimate: true, sources: sourcesOf(energy), picojoules: count(energy, 'picojoules') },
    }),
    functions: functions.map((each) => ({
      name: nameOf(each),
      self: count(each, 'self'),
      total: member(each, 'total', 'number')?.value,
      calls: member(each, 'calls', 'number')?.value,
      energy: energyOf(each),
    })),
    regions: regions.map((each) => ({
      name: nameOf(each),
      count: count(each, 'count'),
      total: count(each, 'total'),
      min: count(each, 'min'),
      max: count(each, 'max'),
      energy: energyOf(each),
    })),
    functionRegions: regions.flatMap((each) => {
      const where: string = member(each, 'where', 'string')?.value ?? '';
      return /^[A-Za-z_][\w:]{0,255}$/.test(where) && parseWhere(where).kind === 'name'
        ? { name: nameOf(each), where }
        : [];
    }),
  };
}
