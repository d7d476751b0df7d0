/** Reads a sweep that was saved as JSON. Nothing in it is trusted, and what follows from the rest is worked out again. */

import { findNodeAtLocation, getNodeValue } from 'jsonc-parser';
import { InputError } from '../support/errors';
import { decodeText, readInputFile } from '../support/files';
import { grouped } from '../support/format';
import { JsonFile } from '../support/json-file';
import { countOf, resultAt, shardOf } from './grid';
import { ENDINGS, type Outcome, SWEEP_LIMITS, type Sweep } from './model';
import { checkedPlan, checkedShard } from './plan';
import { Untrusted } from './untrusted';

/** A syntax tree takes many times the room of its text, so only a file up to this length has comments, or errors with a line. */
const LONGEST_WITH_PLACES = 8 * 2 ** 20;

export function readSavedSweep(file: string): Sweep {
  const root = parse(file);
  if (!root.keys.includes('plan'))
    throw root.error('this is not a saved sweep. Save one with "hartbeat sweep --format json".');
  if (root.at('version').whole() !== 1)
    throw root.at('version').error('this release of Hartbeat reads sweeps of "version": 1 only');
  const plan = checkedPlan(root.at('plan'));
  const shard = root.at('shard').optional(checkedShard);
  const count = countOf(plan.axes);
  const seen = new Set<number>();
  const rows = root.at('points').list(SWEEP_LIMITS.points);
  const points = rows.map((row) => {
    const point = row.at('point').whole();
    const refuse = (reason: string): InputError => row.at('point').error(`point ${point} ${reason}`);
    if (point < 1 || point > count) throw refuse(`is not in the grid, which has 1 to ${grouped(count)}`);
    if (shard && shardOf(point, shard.count) !== shard.index)
      throw refuse(`is not of shard ${shard.index}/${shard.count}`);
    if (seen.has(point)) throw refuse('is here twice');
    seen.add(point);
    return resultAt(plan.axes, point, outcomeOf(row));
  });
  const hashes = root.at('files');
  return {
    version: 1,
    hartbeat: root.at('hartbeat').text(),
    plan,
    files: Object.fromEntries(hashes.keys.map((path) => [path, hashes.at(path).text()])),
    shard,
    points: points.sort((a, b) => a.point - b.point),
  };
}

function outcomeOf(row: Untrusted): Outcome {
  const text = (key: string, longest?: number): string | undefined =>
    row.at(key).optional((each) => each.text(longest));
  const whole = (key: string, least?: number): number | undefined => row.at(key).optional((each) => each.whole(least));
  const end = row.at('end').oneOf(ENDINGS);
  const hasRun = end !== 'invalid' && end !== 'crashed';
  return {
    end,
    exitCode: whole('exitCode', -Infinity),
    core: text('core'),
    board: text('board'),
    cycles: hasRun ? row.at('cycles').whole() : undefined,
    instructions: whole('instructions'),
    seconds: row.at('seconds').optional((each) => each.amount()),
    regions: row.at('regions').optional((all) =>
      all.list(SWEEP_LIMITS.regions).map((each) => {
        const [count, total, min, max] = ['count', 'total', 'min', 'max'].map((key) => each.at(key).whole());
        const passesUnknown = each.at('passesUnknown').optional((reason) => reason.text());
        return { name: each.at('name').text(), count, total, min, max, ...(passesUnknown && { passesUnknown }) };
      }),
    ),
    output: text('output', SWEEP_LIMITS.output),
    outputBytes: whole('outputBytes'),
    message: text('message'),
    warnings: row.at('warnings').optional((all) => all.list(SWEEP_LIMITS.warnings).map((each) => each.text())),
  };
}

function parse(file: string): Untrusted {
  const text = decodeText(readInputFile(file, SWEEP_LIMITS.saved));
  const hasPlaces = text.length <= LONGEST_WITH_PLACES;
  const errorAt = (path: readonly (string | number)[], reason: string): InputError => {
    if (!hasPlaces) return new InputError(`${reason}, at ${path.join('.') || 'the top'}`, { file });
    const json = new JsonFile({ file, text });
    for (let length = path.length; ; length--) {
      const node = length > 0 ? findNodeAtLocation(json.root, path.slice(0, length)) : json.root;
      if (node) return json.error(node, reason);
    }
  };
  try {
    return new Untrusted(JSON.parse(text), errorAt);
  } catch (error) {
    if (!hasPlaces) throw new InputError(`this is not valid JSON: ${(error as Error).message}`, { file });
    return new Untrusted(getNodeValue(new JsonFile({ file, text }).root), errorAt);
  }
}
