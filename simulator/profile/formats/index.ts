/** The formats in which a profile can be written. */

import type { Sources } from '../../debug/sources';
import { baseName } from '../../support/file-name';
import type { FileCoverage } from '../coverage';
import type { FullProfile } from '../model';
import { formatCpuProfile } from './cpuprofile';
import { formatFolded } from './folded';
import { formatPage, sourcesForPage } from './html';
import { formatLcov } from './lcov';
import { formatTable } from './table';

export interface Surroundings {
  readonly sources: Sources;
  coverage(): readonly FileCoverage[];
}

const WRITERS = {
  table: (profile, { sources }) => formatTable(profile, (file, line) => sources.textOf(file, line)),
  json: (profile) => `${JSON.stringify(profile, undefined, 2)}\n`,
  cpuprofile: (profile, { sources }) => formatCpuProfile(profile, (file) => sources.find(file)),
  folded: formatFolded,
  lcov: (_, { coverage }) => formatLcov(coverage()),
  html: (profile, { sources }) =>
    formatPage(`Profile of ${baseName(profile.program)}`, { profile, sources: sourcesForPage(profile, sources) }),
} satisfies Record<string, (profile: FullProfile, surroundings: Surroundings) => string>;

export type ProfileFormat = keyof typeof WRITERS;
export const PROFILE_FORMATS = Object.keys(WRITERS) as ProfileFormat[];

export function formatProfile(format: ProfileFormat, profile: FullProfile, surroundings: Surroundings): string {
  return WRITERS[format](profile, surroundings);
}
