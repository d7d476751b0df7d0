/** Names the runs of a comparison by what tells them apart. */

import { baseName } from '../support/file-name';
import { counted } from '../support/format';
import type { Compared, CompareOptions } from './comparison-model';

/** Two runs that differ in nothing else are `before` and `after`. */
export function namesOfRuns(profiles: readonly Compared[], { isBeforeAndAfter }: CompareOptions): string[] {
  const differ = (values: readonly string[]): boolean => new Set(values).size > 1;
  const paths = profiles.map(({ program }) => program);
  const short = paths.map(baseName);
  const traits = [
    isBeforeAndAfter ? ['before', 'after'] : new Set(short).size === new Set(paths).size ? short : paths,
    profiles.map(({ core }) => core),
    profiles.map(({ board }) => board),
    profiles.map(({ harts }) => counted(harts?.length ?? 1, 'hart')),
    profiles.map(({ whatIf }) => whatIf?.text ?? 'as built'),
  ].filter(differ);
  const names = profiles.map((_, index) => traits.map((values) => values[index]).join(', ') || short[index]);
  if (new Set(names).size === names.length) return names;
  return names.length === 2 ? ['before', 'after'] : names.map((name, index) => `${index + 1}: ${name}`);
}
