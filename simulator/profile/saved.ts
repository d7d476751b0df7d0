/** Reads a profile that was saved as JSON, to compare with. */

import type { Node } from 'jsonc-parser';
import { unlessRefused } from '../support/errors';
import { JsonFile } from '../support/json-file';
import { STALL_NAMES } from '../timing/stalls';
import { type Anchor, isAnchor } from './anchors/fingerprint';
import type { AnchoredRegion } from './anchors/follow-region';
import type { Compared } from './comparison-model';
import type { Ending } from './model';
import { type Point, parseWhere, type RegionRequest } from './regions/where';
import type { ProfileSpan } from './span';

const LARGEST_SAVED_PROFILE = 64 * 2 ** 20;

export interface SavedProfile extends Compared {
  /** Those of its regions that are functions, and so can be found in another build. */
  readonly functionRegions: readonly RegionRequest[];
  /** All that can be found in another build: also those between symbols, and those of lines that have anchors. */
  readonly lastingRegions: readonly AnchoredRegion[];
  /** The simulated time that it covers, if the user chose its end. */
  readonly span: ProfileSpan | undefined;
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
  const optional = <Key extends string>(object: Node, keys: readonly Key[]): Partial<Record<Key, number>> =>
    Object.fromEntries(
      keys.flatMap((key) => {
        const value = member(object, key, 'number');
        return value ? [[key, value.value]] : [];
      }),
    ) as Partial<Record<Key, number>>;
  const anchorsOf = (region: Node): Anchor[] | undefined =>
    member(region, 'anchors', 'array')?.children?.map((node) => {
      const anchor = { file: needed(node, 'file', 'string').value, lines: needed(node, 'lines', 'string').value };
      if (isAnchor(anchor)) return anchor;
      throw json.error(node, 'the "lines" of this anchor are not as Hartbeat wrote them');
    });
  const endingOf = (object: Node): Ending => ({
    kind: needed(object, 'kind', 'string').value,
    text: needed(object, 'text', 'string').value,
  });
  const figuresOf = (object: Node): Record<'count' | 'total' | 'max', number> => ({
    count: count(object, 'count'),
    total: count(object, 'total'),
    max: count(object, 'max'),
  });
  const [end, start] = ['ending', 'start'].map((key) => member(root, key, 'object'));
  const ending = end && endingOf(end);
  const seconds: number | undefined = member(root, 'seconds', 'number')?.value;
  const isChosen = ending?.kind === 'span' || ending?.kind === 'cancel';
  const savedRegions = regions.map((each) => ({
    name: nameOf(each),
    ...figuresOf(each),
    min: count(each, 'min'),
    ...optional(each, ['mean']),
    where: (member(each, 'where', 'string')?.value ?? '') as string,
    anchors: anchorsOf(each),
    passesUnknown: member(each, 'passesUnknown', 'string')?.value,
    energy: energyOf(each),
  }));
  const requests = savedRegions.map(({ name, where, anchors }) => ({ name, where, ...(anchors && { anchors }) }));
  return {
    program: file,
    core: member(root, 'core', 'string')?.value ?? '',
    board: member(root, 'board', 'string')?.value ?? '',
    cycles: count(root, 'cycles'),
    instructions: count(root, 'instructions'),
    stalls: stalls && { sleep: 0, ...optional(stalls, Object.keys(STALL_NAMES)) },
    seconds,
    isComplete: member(root, 'isComplete', 'boolean')?.value,
    ending,
    span: isChosen && seconds ? { after: start && count(start, 'seconds'), seconds } : undefined,
    optimization: member(root, 'optimization', 'string')?.value,
    ...(harts && { harts: { length: harts.length } }),
    ...(energy && {
      energy: { isEstimate: true, sources: sourcesOf(energy), picojoules: count(energy, 'picojoules') },
    }),
    functions: functions.map((each) => ({
      name: nameOf(each),
      self: count(each, 'self'),
      ...optional(each, ['total', 'calls', 'asleep', 'cutCalls']),
      energy: energyOf(each),
    })),
    regions: savedRegions,
    interrupts: member(root, 'interrupts', 'array')?.children?.map((each) => ({
      name: nameOf(each),
      latency: figuresOf(needed(each, 'latency', 'object')),
      duration: figuresOf(needed(each, 'duration', 'object')),
    })),
    functionRegions: requests.filter(
      ({ where }) => /^[A-Za-z_][\w:]{0,255}$/.test(where) && parseWhere(where).kind === 'name',
    ),
    lastingRegions: requests.filter(isLasting),
  };
}

/** An address or an offset means nothing in another build, and nor does a line number without an anchor. */
function isLasting({ where, anchors = [] }: AnchoredRegion): boolean {
  const parsed = where === '' ? undefined : unlessRefused(() => parseWhere(where));
  const lasts = (point: Point): boolean =>
    point.kind === 'lines'
      ? anchors.some(({ file }) => file === point.file)
      : point.kind === 'name' && point.offset === 0;
  if (parsed?.kind === 'span') return lasts(parsed.from) && lasts(parsed.to);
  return parsed !== undefined && (parsed.kind === 'name' || lasts(parsed));
}
